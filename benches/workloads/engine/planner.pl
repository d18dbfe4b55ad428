% Plans how to restack blocks by iterative deepening, N times over. Prints the length of the plan.

run(N) :- ( between(2, N, _), shortest(_), fail ; shortest(Length), write(Length), nl ).

shortest(Length) :-
    start(State), wanted(Goals),
    between(0, 12, Length),
    plan(Length, State, Goals, [State], _), !.

start(State) :- sort([on(a, b), on(b, floor), on(c, a), on(d, e), on(e, floor), clear(c), clear(d)], State).

wanted([on(a, b), on(b, c), on(c, e)]).

plan(_, State, Goals, _, []) :- all_hold(Goals, State), !.
plan(Left, State, Goals, Seen, [Action|Actions]) :-
    Left > 0,
    action(Action, Needs, Adds, Drops),
    all_hold(Needs, State),
    sensible(Action),
    without(State, Drops, Kept),
    with(Adds, Kept, Next),
    \+ holds(Next, Seen),
    Fewer is Left - 1,
    plan(Fewer, Next, Goals, [Next|Seen], Actions).

action(stack(X, Z), [clear(X), on(X, floor), clear(Z)], [on(X, Z)], [on(X, floor), clear(Z)]).
action(unstack(X, Y), [clear(X), on(X, Y)], [on(X, floor), clear(Y)], [on(X, Y)]).
action(move(X, Y, Z), [clear(X), on(X, Y), clear(Z)], [on(X, Z), clear(Y)], [on(X, Y), clear(Z)]).

sensible(stack(X, Z)) :- X \== Z.
sensible(unstack(_, Y)) :- Y \= floor.
sensible(move(X, Y, Z)) :- X \== Z, Y \= floor.

all_hold([], _).
all_hold([Fact|Facts], State) :- holds(Fact, State), all_hold(Facts, State).

holds(Fact, [Fact|_]).
holds(Fact, [_|State]) :- holds(Fact, State).

without([], _, []).
without([Fact|State], Drops, Kept) :- holds(Fact, Drops), !, without(State, Drops, Kept).
without([Fact|State], Drops, [Fact|Kept]) :- without(State, Drops, Kept).

with([], State, State).
with([Fact|Facts], State0, State) :- insert(State0, Fact, State1), with(Facts, State1, State).

insert([], Fact, [Fact]).
insert([First|Rest], Fact, State) :-
    compare(Order, Fact, First),
    insert(Order, First, Rest, Fact, State).

insert(<, First, Rest, Fact, [Fact, First|Rest]).
insert(=, First, Rest, _, [First|Rest]).
insert(>, First, Rest, Fact, [First|State]) :- insert(Rest, Fact, State).
