% Counts the pairs that a path joins in a ring of N nodes with shortcuts, by left and by right recursion.
:- table left/2, right/2.
:- dynamic edge/2.

run(N) :-
    forall(between(1, N, I), ( J is I mod N + 1, K is I*I mod N + 1, assertz(edge(I, J)), assertz(edge(I, K)) )),
    aggregate_all(count, left(_, _), Left), aggregate_all(count, right(_, _), Right), write(Left-Right), nl.

left(X, Z) :- left(X, Y), edge(Y, Z).
left(X, Y) :- edge(X, Y).

right(X, Y) :- edge(X, Y).
right(X, Z) :- edge(X, Y), right(Y, Z).
