% Ursula Martin and Tobias Nipkow, "Boolean Unification - The Story So Far": its worked examples.
% "+" is exclusive or, except inside unsatisfiable/3.

% Example 1: Boole's method, with a constant.
?- mgu([X+Y+X*Y+a = 0], [trace(true)], Unifier).

% Equation 5: the order of elimination decides how many parameters are left.
?- mgu([X*Y+Z = 0], Three), mgu([X*Y+Z = 0], [order(fewest_parameters)], Two).

% Equation 9: Löwenheim's formula.
?- mgu([a*X+b*Y+a = 0], [method(loewenheim), solution([X = 1, Y = 0])], Unifier).

% Examples 2, 4 and 5: a presented ring.
?- orthogonal_basis([a,b,c], [a*b+a*c+b*c = 0], Basis).
?- equal_modulo([a*b+a*c+b*c = 0], a*b*c = 0).
?- mgu([a*X+b*X+b = 0], [modulo([a*b+a*c+b*c = 0])], Unifier).

% Examples 6 and 7: quantifier-free formulas.
?- unify_formulas(p(X)*p(a) + p(X)*p(b), 0).
?- unify_formulas(p(X) + p(X)*p(b) + p(a)*p(b) + p(X)*p(a)*p(b), 0).

% Examples 8 and 9: the semi-decision of first-order logic.
?- unsatisfiable(all(X, p(X) # p(X)*p(a)), 3, Copies).
?- unsatisfiable(all(X, p(X) # p(a)*p(b)*p(c)), 5, Copies).
