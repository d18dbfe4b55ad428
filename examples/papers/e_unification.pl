% The examples on Boolean rings from a set of notes on equational unification. "+" is exclusive or.

% Two terms are equal in every Boolean ring exactly if they have the same polynomial.
?- polynomial((Y+1)*(X+Y) + (Y+1)*X, Polynomial).

% A problem has a most general unifier, of which every other unifier is an instance.
?- mgu([X+Y+Z = Z+1], Unifier), more_general(Unifier, [X = 0, Y = 1, Z = 1]), more_general(Unifier, [Y = X+1, Z = 1]).

% Successive variable elimination splits a term into its two cofactors.
?- mgu([Y*X+Z = 0], [order([X]), trace(true)], Unifier).

% Löwenheim's formula turns any one solution into a reproductive unifier.
?- mgu([X+Y+Z = Z+1], [method(loewenheim), solution([X = 0, Y = 1, Z = 1]), trace(true)], Unifier).
