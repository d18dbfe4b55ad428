:- module(date, [date_time_stamp/2, stamp_date_time/3, day_of_the_week/2, day_of_the_year/2, date_time_value/3,
    parse_time/2, parse_time/3, format_time/3]).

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
%  The other way round. Zone is an offset, or 'UTC', which local stands for too.
stamp_date_time(Seconds, date(Y, M, D, H, Mn, S, Offset, Name, -), Zone) :-
    must_be(nonvar, Zone),
    (   integer(Zone) -> Offset = Zone, Name = (-) ; ( Zone == 'UTC' ; Zone == local ) -> Offset = 0, Name = 'UTC' ; domain_error(time_zone, Zone) ),
    Minutes is floor(Seconds - Offset) div 60, S is float(Seconds - Offset - 60*Minutes), Mn is Minutes mod 60,
    H is Minutes div 60 mod 24, Days is Minutes div 1440, Guess is 1970*12 + Days*4800 div 146097 + 1,
    between(0, 3, Back), Year is (Guess - Back) div 12, Month is (Guess - Back) mod 12 + 1, days(Year, Month, 1, First), First =< Days, !,
    Y-M = Year-Month, D is Days - First + 1.

%! day_of_the_week(+Date, -Day)
%  The day of date(Y, M, D), from 1 for Monday to 7.
day_of_the_week(date(Y, M, D), Day) :- days(Y, M, D, Days), Day is (Days + 3) mod 7 + 1.

%! day_of_the_year(+Date, -Day)
%! date_time_value(?Key, +Date, ?Value)
%  The day of date(Y, M, D), from 1; and a date's year, month, day, hour, minute, second, utc_offset, time_zone, date or time.
day_of_the_year(date(Y, M, D), Day) :- days(Y, M, D, Days), days(Y, 1, 0, Before), Day is Days - Before.

date_time_value(Key, Date, Value) :-
    (   Date = date(Y, M, D) -> Fields = []
    ;   Date = date(Y, M, D, H, Mn, S, Offset, Zone, Summer),
        Fields = [hour-H, minute-Mn, second-S, utc_offset-Offset, time_zone-Zone, daylight_saving-Summer, time-time(H, Mn, S)]
    ),
    All = [year-Y, month-M, day-D, date-date(Y, M, D)|Fields],
    (   var(Key) -> member(Key-Own, All) ; memberchk(Key-Own, All) ),
    Own \== (-), Value = Own.

%! parse_time(+Text, -Seconds)
%! parse_time(+Text, ?Form, -Seconds)
%  Reads a time in the form iso_8601, as 2020-03-01T10:00:05Z or a part of that, or rfc_1123, as Sun, 01 Mar 2020 10:00:05 GMT.
parse_time(Text, Seconds) :- parse_time(Text, _, Seconds).
parse_time(Text, Form, Seconds) :- string_codes(Text, Codes), written(Form, Date, Codes, []), !, date_time_stamp(Date, Seconds).

written(iso_8601, date(Y, M, D, H, Mn, S, Offset, -, -), S0, End) :-
    figures(4, Y, S0, S1), day(Y, M, D, S1, S3), ( S3 = [] -> End = [] ; S3 = [Gap|S4], memberchk(Gap, `T `), clock(H, Mn, S, Offset, S4, End) ).
written(rfc_1123, date(Y, M, D, H, Mn, S, Offset, -, -), [_, _, _, 0',, 0'\s|S0], End) :-
    integer(D, S0, [0'\s, A, B, C, 0'\s|S1]), atom_codes(Short, [A, B, C]), month(M, Name), sub_atom(Name, 0, 3, _, Short),
    figures(4, Y, S1, [0'\s|S2]), clock(H, Mn, S, Offset, S2, End).

% By month and day, by the day of the year, or by week and weekday. The first week has the fourth of January.
day(_, M, D, S0, S) :- field(`-`, M, S0, S1), field(`-`, D, S1, S), given(M, 1, Month), between(1, 12, Month), given(D, 1, Day), between(1, 31, Day).
day(_, 1, D, S0, S) :- marked(`-`, 3, D, S0, S), between(1, 366, D).
day(Y, 1, D, S0, S) :-
    member(Mark, [`-W`, `W`]), append(Mark, S1, S0), figures(2, Week, S1, S2), marked(`-`, 1, Weekday, S2, S),
    day_of_the_week(date(Y, 1, 4), Fourth), D is 7*Week + Weekday - Fourth - 3.

clock(H, Mn, S, Offset, S0, End) :-
    figures(2, H, S0, S1), field(`:`, Mn, S1, S2), field(`:`, Whole, S2, S3),
    (   S3 = [0'.|S4], digits([D|Ds], S4, S5) -> number_codes(Part, [0'0, 0'., D|Ds]), S is Whole + Part ; S = Whole, S5 = S3 ),
    whites(S5, S6),
    (   S6 = [Sign|S7], memberchk(Sign-West, [0'+ - -60, 0'- - 60])
    ->  figures(2, Hours, S7, S8), field(`:`, Given, S8, End), given(Given, 0, Minutes), Offset is West*(60*Hours + Minutes)
    ;   member(Zone, [`Z`, `GMT`, `UTC`, ``]), append(Zone, End, S6)
    ).

% Two figures, with or without their mark, or else nothing.
field(Mark, Value, S0, S) :- ( marked(Mark, 2, Value, S0, S1) -> S = S1 ; S = S0 ).

marked(Mark, Count, Value, S0, S) :- ( append(Mark, S1, S0) -> true ; S1 = S0 ), figures(Count, Value, S1, S).

figures(Count, Value, S0, S) :- length(Codes, Count), append(Codes, S, S0), maplist(is_digit, Codes), number_codes(Value, Codes).

month(Number, Name) :-
    nth1(Number, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December'], Name).

%! format_time(+Sink, +Template, +Time)
%  Writes seconds since 1970, or a date, with the directives of C's strftime, such as %F %T. Sink is as in format/3.
format_time(Sink, Template, Time) :-
    (   number(Time) -> Seconds = Time, Zone = 'UTC'
    ;   date_time_stamp(Time, Seconds), ( arg(7, Time, Offset), integer(Offset) -> Zone = Offset ; Zone = 'UTC' )
    ),
    stamp_date_time(Seconds, Date, Zone), with_output_to(string(Text), expand(Template, Date)), format(Sink, "~w", [Text]).

expand(Template, Date) :- string_chars(Template, Chars), fill(Chars, Date).

fill([], _).
fill([Char|Chars], Date) :-
    (   Char \== '%' -> put_char(Char), Rest = Chars
    ;   Chars = [Digit, f|Rest], char_type(Digit, digit(Places)) -> fraction(Places, Date)
    ;   Chars = [:, z|Rest] -> offset(:, Date)
    ;   Chars = [Letter|Rest], directive(Letter, Date) -> true
    ;   atom_chars(Unknown, [Char|Chars]), domain_error(time_directive, Unknown)
    ),
    fill(Rest, Date).

directive(f, Date) :- fraction(6, Date).
directive(z, Date) :- offset('', Date).
directive(Letter, Date) :-
    memberchk(Letter-Template, [c-"%a %b %e %T %Y", (+)-"%c", 'D'-"%m/%d/%y", x-"%D", 'F'-"%Y-%m-%d", 'T'-"%H:%M:%S", 'X'-"%T",
                                'R'-"%H:%M", r-"%I:%M:%S %p", h-"%b", n-"\n", t-"\t"]),
    expand(Template, Date).
directive(Letter, Date) :- word(Letter, Date, Word), write(Word).
directive(Letter, Date) :- figure(Letter, Date, Width, Fill, Expr), Value is Expr, format(string(Text), "~*t~d~*|", [Fill, Value, Width]), write(Text).

fraction(Places, Date) :- arg(6, Date, S), Value is min(round((S - floor(S))*10^Places), 10^Places - 1),
    format(string(Text), "~`0t~d~*|", [Value, Places]), write(Text).

offset(Mark, Date) :-
    arg(7, Date, West), ( West > 0 -> Sign = (-) ; Sign = (+) ), Hours is abs(West) // 3600, Minutes is abs(West) // 60 mod 60,
    write(Sign), directive('H', date(_, _, _, Hours, _, _, _, _, _)), write(Mark), directive('M', date(_, _, _, _, Minutes, _, _, _, _)).

word('%', _, '%').
word('A', Date, Name) :- weekday(Date, Day), nth1(Day, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Name).
word('B', Date, Name) :- arg(2, Date, M), month(M, Name).
word(a, Date, Short) :- word('A', Date, Name), sub_atom(Name, 0, 3, _, Short).
word(b, Date, Short) :- word('B', Date, Name), sub_atom(Name, 0, 3, _, Short).
word(p, Date, Half) :- arg(4, Date, H), ( H < 12 -> Half = 'AM' ; Half = 'PM' ).
word('P', Date, Half) :- word(p, Date, Upper), downcase_atom(Upper, Half).
word('Z', _, 'UTC').

figure(Letter, date(Y, M, D, H, Mn, S, _, _, _), Width, Fill, Expr) :-
    memberchk(Letter-Width-Fill-Expr, ['Y'-1-0'0-Y, 'C'-2-0'0-Y div 100, y-2-0'0-Y mod 100, m-2-0'0-M, d-2-0'0-D, e-2-0'\s-D,
        'H'-2-0'0-H, k-2-0'\s-H, 'I'-2-0'0-((H + 11) mod 12 + 1), l-2-0'\s-((H + 11) mod 12 + 1), 'M'-2-0'0-Mn, 'S'-2-0'0-floor(S)]).
figure(s, Date, 1, 0'0, floor(Seconds)) :- date_time_stamp(Date, Seconds).
figure(Letter, Date, Width, 0'0, Expr) :-
    Date = date(Y, M, D, _, _, _, _, _, _), weekday(Date, Day), day_of_the_year(date(Y, M, D), Nth),
    % An ISO week belongs to the year of its Thursday.
    Near is D + 4 - Day, date_time_stamp(date(Y, M, Near), Seconds), stamp_date_time(Seconds, Thursday, 0),
    date_time_value(date, Thursday, Own), day_of_the_year(Own, OwnNth), arg(1, Own, Year),
    memberchk(Letter-Width-Expr, [j-3-Nth, u-1-Day, w-1-Day mod 7, 'U'-2-((Nth + 6 - Day mod 7) // 7), 'W'-2-((Nth + 7 - Day) // 7),
        'V'-2-((OwnNth + 6) // 7), 'G'-1-Year, g-2-Year mod 100]).

weekday(Date, Day) :- date_time_value(date, Date, Plain), day_of_the_week(Plain, Day).
