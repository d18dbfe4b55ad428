% Differentiates a formula four times and simplifies it, N times over. Prints the size of the result.

run(N) :- repeated(N, Size), write(Size), nl.

repeated(N, Size) :-
    formula(F),
    derivatives(4, F, D),
    (   N =< 1 -> size(D, Size) ; M is N - 1, repeated(M, Size) ).

formula((x^3 + 2*x) / (log(x) + 1) - sin(x*x) * exp(-x)).

derivatives(0, F, F) :- !.
derivatives(K, F, D) :-
    slope(F, x, Raw),
    simplify(Raw, Simple),
    J is K - 1,
    derivatives(J, Simple, D).

slope(U + V, X, A + B) :- !, slope(U, X, A), slope(V, X, B).
slope(U - V, X, A - B) :- !, slope(U, X, A), slope(V, X, B).
slope(U * V, X, A*V + U*B) :- !, slope(U, X, A), slope(V, X, B).
slope(U / V, X, (A*V - U*B) / V^2) :- !, slope(U, X, A), slope(V, X, B).
slope(U ^ N, X, N * U^M * A) :- integer(N), !, M is N - 1, slope(U, X, A).
slope(-U, X, -A) :- !, slope(U, X, A).
slope(exp(U), X, exp(U) * A) :- !, slope(U, X, A).
slope(log(U), X, A / U) :- !, slope(U, X, A).
slope(sin(U), X, cos(U) * A) :- !, slope(U, X, A).
slope(cos(U), X, -(sin(U) * A)) :- !, slope(U, X, A).
slope(X, X, 1) :- !.
slope(_, _, 0).

simplify(E, E) :- atomic(E), !.
simplify(E, S) :- E =.. [Op, A, B], !, simplify(A, SA), simplify(B, SB), rule(Op, SA, SB, S).
simplify(E, S) :- E =.. [F, A], simplify(A, SA), rule(F, SA, S).

rule(+, 0, X, X) :- !.
rule(+, X, 0, X) :- !.
rule(+, X, Y, Z) :- integer(X), integer(Y), !, Z is X + Y.
rule(+, X, X, 2*X) :- !.
rule(-, X, 0, X) :- !.
rule(-, X, X, 0) :- !.
rule(*, 0, _, 0) :- !.
rule(*, _, 0, 0) :- !.
rule(*, 1, X, X) :- !.
rule(*, X, 1, X) :- !.
rule(*, X, Y, Z) :- integer(X), integer(Y), !, Z is X * Y.
rule(/, 0, _, 0) :- !.
rule(^, X, 1, X) :- !.
rule(^, _, 0, 1) :- !.
rule(Op, X, Y, E) :- E =.. [Op, X, Y].

rule(-, 0, 0) :- !.
rule(-, -X, X) :- !.
rule(F, X, E) :- E =.. [F, X].

size(E, 1) :- atomic(E), !.
size(E, Size) :- functor(E, _, N), sizes(N, E, 1, Size).

sizes(0, _, Size, Size) :- !.
sizes(I, E, Size0, Size) :- arg(I, E, A), size(A, Own), Size1 is Size0 + Own, J is I - 1, sizes(J, E, Size1, Size).
