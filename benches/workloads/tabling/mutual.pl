% Counts the even numbers up to N, by two predicates that give each other one answer at a time.
:- table even/1, odd/1.

run(N) :- nb_setval(last, N), aggregate_all(count, even(_), Count), write(Count), nl.

even(0).
even(X) :- odd(Y), X is Y + 1, nb_getval(last, N), X =< N.

odd(X) :- even(Y), X is Y + 1.
