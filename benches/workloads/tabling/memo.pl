% The edit distance of two made-up texts of N letters, by plain recursion.
:- table distance/3.

run(N) :- distance(N, N, D), write(D), nl.

distance(0, J, J) :- !.
distance(I, 0, I) :- !.
distance(I, J, D) :-
    A is I - 1, B is J - 1, distance(A, J, X), distance(I, B, Y), distance(A, B, Z),
    (   I*I mod 7 =:= J*5 mod 7 -> D is min(min(X, Y) + 1, Z) ; D is min(min(X, Y), Z) + 1 ).
