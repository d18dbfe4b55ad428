% Fabian Lukas Grubmüller, "Unification of Boolean Differential Rings Is Unitary": its worked examples.
% "+" is exclusive or, and d(X) is the paper's derivative.

% Example 31: one equation.
?- mgu([X+Y+1 = 0], [trace(true)], Unifier).

% Example 32: no unifier.
?- mgu([X*Y*(X*Y+X)+1 = 0], [trace(true)], Unifier).

% Examples 33 and 34: systems, solved by composition.
?- mgu([X+Y+1 = 0, A+X = 0], [order([X,A,Y])], Unifier).
?- mgu([X+Y+1 = 0, X*Y+1 = 0], Unifier).

% Flat forms: the product rule, and the second derivative.
?- polynomial(d(X*Y), Product), polynomial(d(d(X)), Second).

% The example of Algorithm 79. Its result is as general as the unifier that one expects.
?- mgu([d(X) = Y], [trace(true)], Unifier), more_general(Unifier, [Y = d(X)]), more_general([Y = d(X)], Unifier).

% The store solves the same equation.
?- ring(d(X) = Y).
