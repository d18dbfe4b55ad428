% Carries out N made-up transfers on facts, with exceptions for those that are refused. Prints the counts.

:- dynamic(balance/2).
:- dynamic(tally/2).

run(N) :-
    open_accounts(40),
    transfers(1, N),
    findall(Kind-Count, tally(Kind, Count), Pairs),
    keysort(Pairs, Sorted),
    write(Sorted), nl.

open_accounts(0) :- !.
open_accounts(I) :- assertz(balance(I, 500)), J is I - 1, open_accounts(J).

transfers(I, N) :- I > N, !.
transfers(I, N) :-
    request(I, Request),
    catch(( carry_out(Request), Outcome = done ), Ball, reason(Ball, Outcome)),
    count(Outcome),
    J is I + 1,
    transfers(J, N).

request(I, pay(From, To, Amount)) :-
    From is 1 + (I*17) mod 43,
    To is 1 + (I*I) mod 40,
    (   I mod 23 =:= 0 -> Amount = much / 2
    ;   I mod 29 =:= 0 -> Amount = I // (I - I)
    ;   Amount = (I*31) mod 300 + 1
    ).

carry_out(pay(From, To, Expression)) :-
    Amount is Expression,
    distinct(From, To),
    account(From, Have),
    account(To, _),
    covered(Have, Amount),
    change(From, -Amount),
    change(To, Amount).

distinct(X, X) :- !, throw(refused(same)).
distinct(_, _).

account(Id, Have) :- balance(Id, Have), !.
account(Id, _) :- throw(missing(Id)).

covered(Have, Amount) :- Have >= Amount, !.
covered(_, _) :- throw(refused(poor)).

change(Id, By) :- retract(balance(Id, Old)), !, New is Old + By, assertz(balance(Id, New)).

reason(refused(Why), Why).
reason(missing(_), missing).
reason(error(Error, _), Name) :- functor(Error, Name, _).

count(Kind) :-
    (   retract(tally(Kind, Old)) -> New is Old + 1 ; New = 1 ),
    assertz(tally(Kind, New)).
