% Boolean constraints. The predicates without clauses here are written in Rust.
:- module(clpb, [labeling/1, weighted_maximum/3]).

%! sat(+Expr)
%  Posts Expr, and fails if the constraints then have no solution. Expressions: 0, 1, variables, atoms
%  (constants), ~E, E+F (or), E*F, E#F (exclusive or), V^E (exists), =:=, =\=, =<, >=, <, >,
%  card(Counts, Exprs), +(List), *(List) and derivatives.

%! taut(+Expr, -Truth)
%  Truth is 0 if Expr cannot be posted, and 1 if it holds in every solution. Otherwise it fails.

%! labeling(+Variables)
%  Gives the variables each assignment of 0 and 1 that extends to a solution: unconstrained variables
%  first, then the oldest first, and 0 before 1.
labeling(Variables) :-
    (   is_list(Variables) -> true ; must_be(list, Variables) ),
    label_unconstrained(Variables),
    '$labeling'(Variables).

label_unconstrained([]).
label_unconstrained([X|Xs]) :-
    (   var(X), \+ '$is_constrained'(X) -> ( X = 0 ; X = 1 ) ; true ),
    label_unconstrained(Xs).

%! sat_count(+Expr, -Count)
%  The number of assignments to the variables of Expr that satisfy it and extend to a solution.

%! weighted_maximum(+Weights, +Variables, -Maximum)
%  Labels the variables with each assignment for which the weights of the true ones add up to the most.
weighted_maximum(Weights, Variables, Maximum) :- '$weighted_maximum'(Weights, Variables, Best), Maximum = Best.

%! random_labeling(+Seed, +Variables)
%  Labels the variables with one solution, drawn uniformly. The same seed gives the same one.

%! sat_dimacs(+Variables, +File)
%  Writes the constraints on the variables as DIMACS CNF. Comment lines give each variable's number.

%! sat_diagram(+Variables, +File)
%  Writes the decision diagram of the variables for Graphviz. An item Name = Variable sets the label.
