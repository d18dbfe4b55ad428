% Counts the pairs that a path joins in a ring of N nodes, by a rule that calls itself twice.
:- table joined/2.

run(N) :- nb_setval(nodes, N), aggregate_all(count, joined(_, _), Count), write(Count), nl.

joined(X, Y) :- nb_getval(nodes, N), between(1, N, X), Y is X mod N + 1.
joined(X, Z) :- joined(X, Y), joined(Y, Z).
