% Boolean constraints. The predicates without clauses here are written in Rust.
:- module(clpb, [labeling/1, weighted_maximum/3, random_labeling/2]).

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
weighted_maximum(Weights, Variables, Maximum) :-
    (   '$watched'(Variables, [_|_])
    ->  heaviest_possible(Weights, Variables, none, Best), Best \== none, of_weight(Weights, Variables, Best)
    ;   '$weighted_maximum'(Weights, Variables, Best)
    ),
    Maximum = Best.

% The store knows nothing of waiting goals, so its optimum is only a bound. Where they refuse it, this branches.
heaviest_possible(Weights, Variables, Best0, Best) :-
    (   '$heaviest'(Weights, Variables, Bound, Values), ( Best0 == none -> true ; Bound > Best0 )
    ->  (   \+ Variables \= Values -> Best = Bound
        ;   branching_variable(Variables, X), foldl(heaviest_given(Weights, Variables, X), [0,1], Best0, Best)
        )
    ;   Best = Best0
    ).

heaviest_given(Weights, Variables, X, Value, Best0, Best) :-
    findall(Own, ( X = Value, heaviest_possible(Weights, Variables, Best0, Own), Own \== none ), Found),
    (   max_list(Found, Best) -> true ; Best = Best0 ).

of_weight(Weights, Variables, Weight) :-
    '$heaviest'(Weights, Variables, Bound, _),
    (   Bound =:= Weight -> '$weighted_maximum'(Weights, Variables, _)
    ;   Bound > Weight, branching_variable(Variables, X), ( X = 0 ; X = 1 ), of_weight(Weights, Variables, Weight)
    ).

branching_variable(Variables, X) :-
    term_variables(Variables, Open), '$watched'(Open, Watched),
    (   member(X, Watched), member(Own, Open), Own == X -> true ; Open = [X|_] ).

%! random_labeling(+Seed, +Variables)
%  Labels Booleans, sets, elements or integers with one solution, drawn uniformly. The same seed gives the same one.
random_labeling(Seed, Variables) :-
    (   '$watched'(Variables, [_|_]) -> once(accepted_draw(Seed, Variables)) ; draw(Seed, Variables) ).

draw(Seed, Variables) :-
    (   are_booleans(Variables) -> '$random_labeling'(Seed, Variables)
    ;   term_variables(Variables, Unknowns), '$draw'(Seed, Unknowns)
    ).

are_booleans(Items) :-
    must_be(list, Items),
    \+ ( member(Item, Items), nonvar(Item), Item \== 0, Item \== 1 ),
    '$are_booleans'(Items).

drawn_below(Seed, Count, Index) :-
    Length is msb(Count) + 60, length(Bits, Length), '$random_labeling'(Seed, Bits),
    foldl([Bit, Above, Number]>>(Number is 2*Above + Bit), Bits, 0, Drawn), Index is Drawn mod Count.

% Waiting goals may refuse a draw. If they refuse many, what they accept is listed.
accepted_draw(Seed, Variables) :- draw(Seed, Variables).
accepted_draw(Seed, Variables) :- between(1, 200, Try), atom_concat(Seed, Try, Own), draw(Own, Variables).
accepted_draw(Seed, Variables) :-
    (   are_booleans(Variables) -> Goal = labeling(Variables) ; Goal = set_labeling(Variables) ),
    findall(Variables, Goal, Solutions), length(Solutions, Count), Count > 0,
    drawn_below(Seed, Count, Index), nth0(Index, Solutions, Variables).

%! sat_bounds(+Variable, -Lower, -Upper)
%! sat_bounds(+Variable, +Constants, -Lower, -Upper)
%  The strongest polynomials in the constants with Lower =< Variable and Variable =< Upper in every solution. With
%  Constants, the variable may depend on these alone, and it fails if that cannot be. It posts nothing.

%! sat_support(+Variable, -Constants)
%  Each sorted list of constants on which the variable can depend alone, with none to spare; the shortest first.

%! sat_dimacs(+Variables, +File)
%  Writes the constraints on the variables as DIMACS CNF. Comment lines give each variable's number.

%! sat_diagram(+Variables, +File)
%  Writes the decision diagram of the variables for Graphviz. An item Name = Variable sets the label.

%! dimacs_load(+File, -Variables)
%  Posts the clauses of a DIMACS CNF file, on a list of new Booleans. A line that starts with x is a parity.
