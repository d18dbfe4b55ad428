% Counts the pairs of the same generation in a binary tree of N nodes.
:- table cousins/2.
:- dynamic parent/2, node/1.

run(N) :-
    forall(between(1, N, I), assertz(node(I))), forall(between(2, N, I), ( J is I // 2, assertz(parent(I, J)) )),
    aggregate_all(count, cousins(_, _), Count), write(Count), nl.

cousins(X, X) :- node(X).
cousins(X, Y) :- parent(X, P), cousins(P, Q), parent(Y, Q).
