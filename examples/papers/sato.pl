% Sato's paper on solving set constraints with Boolean Gröbner bases: the example of its section 4.
% The element that the paper calls a9 is an argument here.

example(A9, [X3,X2,X1], [S1,S2,S11,S12], [
    {a1,A9} /\ (X2 \/ ~X1) = {a2,a5,a7} /\ S5,
    S1 /\ (S2 /\ ~{a5} \/ (S3 /\ (S4 /\ ~(X1 \/ {a6})))) = (S5 /\ S6) \/ (S4 /\ S7 /\ S2) \/ S8,
    S5 /\ S4 /\ S9 /\ S6 /\ S2 /\ (S10 \/ X3 \/ {a7}) /\ ({A9} \/ X2) = 0,
    S5 /\ S8 /\ ~(X3 \/ {a5,a8}) = 0,
    S2 /\ ~{a6,a8} = S4 \/ S8,
    S2 /\ ~{A9} = S11 \/ S10 \/ X2 \/ {a5,a7} \/ S7,
    S11 /\ S3 = 0,
    S10 /\ S3 = 0,
    S12 = S9 \/ S7,
    S9 /\ S7 /\ _S15 /\ ~(X1 \/ X2 \/ X3 \/ {a4,a5,a6,a7,a8,A9,a10}) = 0,
    {a4} /\ S6 = {a4},
    X1 /\ S9 = X1,
    X3 /\ S7 = X3,
    S1 \/ S10 \/ X1 \/ X2 = (S12 \/ _S13) /\ {a4} \/ X2 \/ S10,
    (S1 \/ S12 \/ S2) /\ X1 \/ X2 \/ S6 = (S10 \/ S9) \/ (S7 /\ X3) \/ S2,
    (S5 \/ S3 \/ {a4}) /\ (S2 \/ S4 \/ S3 \/ S6) = (S1 \/ (X1 \/ X2 /\ (S3 \/ S10))) /\ S1 \/ _S14
]).

% With a9 as a constant there is a contradiction.
?- example(a9, [X3,X2,X1], _, _Equations), solve_set_element(_Equations, [X3,X2,X1], []).

% Method 1: with a9 as an element variable, it must be a2 or a4.
?- example(a9, _, _, _Equations), solve_set_element(_Equations, [], [a9]).

% The basis for each of the two values.
?- example(a2, [X3,X2,X1], _, _Equations), solve_set_element(_Equations, [X3,X2,X1], []).
?- example(a4, [X3,X2,X1], _, _Equations), solve_set_element(_Equations, [X3,X2,X1], []).

% Method 2: one parametric basis for both.
?- example(a9, [X3,X2,X1], _, _Equations), solve_set_element(_Equations, [X3,X2,X1], [a9]).

% For which values of a9 do further equations follow?
?- example(a9, _, [S1,S2,S11,S12], _Equations), get_gb(_Equations, [a9], _Basis),
   make_valid_under_gb({a9} /\ (S1 \/ S2) = 0, _Basis),
   make_valid_under_gb({a9} /\ (S11 \/ S12) = {a9}, _Basis).

% The store gives the same two values.
?- example(A9, _, _, _Equations), set(_Equations), set_labeling([A9]).

% Section 5 compares three forms of the solution for a4. The first is the basis above. Boole's method has
% parameters, and solves for one set after another; Löwenheim's formula depends on a particular solution.
projected([X3,X2,X1], Basis) :- example(a4, [X3,X2,X1], _, Equations), set_basis(Equations, [X3,X2,X1], Basis).

?- projected([X3,X2,X1], _Basis), set_mgu(_Basis, [order([X3,X2,X1])], Boole).
?- projected([X3,X2,X1], _Basis), set_mgu(_Basis, [method(loewenheim), order([X3,X2,X1])], Loewenheim).
