:- module(date, [date_time_stamp/2, stamp_date_time/3, day_of_the_week/2]).

%! date_time_stamp(+Date, -Seconds)
%  The seconds since 1970 of date(Y, M, D, H, Mn, S, Offset, Zone, Summer) or date(Y, M, D). Fields may overflow, and
%  unbound ones are the least. Offset is in seconds west of Greenwich; without one, the time is UTC.
date_time_stamp(Date, Seconds) :-
    must_be(nonvar, Date),
    (   Date = date(Y, M, D) -> true ; Date = date(Y, M, D, H, Mn, S, Offset, _, _) -> true ; type_error(date, Date) ),
    maplist(given, [M, D, H, Mn, S, Offset], [1, 1, 0, 0, 0, 0], [Month, Day, Hour, Minute, Second, West]),
    days(Y, Month, Day, Days), Seconds is float(((Days*24 + Hour)*60 + Minute)*60 + Second + West).

given(Field, Default, Value) :- ( var(Field) -> Value = Default ; must_be(number, Field), Value = Field ).

% Years start in March here, so that the leap day is the last.
days(Y, M, D, Days) :-
    must_be(integer, Y), Months is 12*Y + M - 3, Year is Months div 12,
    Days is 365*Year + Year div 4 - Year div 100 + Year div 400 + (153*(Months mod 12) + 2) // 5 + D - 719469.

%! stamp_date_time(+Seconds, -Date, +Zone)
%  The other way round. Zone is 'UTC' or an offset.
stamp_date_time(Seconds, date(Y, M, D, H, Mn, S, Offset, Name, -), Zone) :-
    (   integer(Zone) -> Offset = Zone, Name = (-) ; Zone == 'UTC' -> Offset = 0, Name = Zone ; domain_error(time_zone, Zone) ),
    Minutes is floor(Seconds - Offset) div 60, S is float(Seconds - Offset - 60*Minutes), Mn is Minutes mod 60,
    H is Minutes div 60 mod 24, Days is Minutes div 1440, Guess is 1970*12 + Days*4800 div 146097 + 1,
    between(0, 3, Back), Year is (Guess - Back) div 12, Month is (Guess - Back) mod 12 + 1, days(Year, Month, 1, First), First =< Days, !,
    Y-M = Year-Month, D is Days - First + 1.

%! day_of_the_week(+Date, -Day)
%  The day of date(Y, M, D), from 1 for Monday to 7.
day_of_the_week(date(Y, M, D), Day) :- days(Y, M, D, Days), Day is (Days + 3) mod 7 + 1.
