% Ring notation, in which + is exclusive or. The predicates without clauses here are written in Rust.
:- module(ring, [apply_unifier/3]).

%! ring(+Equations)
%  Posts L = R, or a list of these, into the same store as sat/1. Expressions: 0, 1, variables, atoms
%  (constants), E+F and E#F (both exclusive or), E*F, ~E, and the derivatives d(E), d(Constant, E) and
%  d(Constants, E). d(E) is d(z, E).

%! ring_valid(+Equation)
%  The equation holds in every solution.

%! polynomial(+Expr, -Polynomial)
%  The normal form of Expr, whatever the store holds. Equal expressions give identical terms.

%! store_mgu(+Variables, -Unifier)
%  The store's reproductive most general unifier on Boolean and set variables, as a list of Variable = Term.

%! apply_unifier(+Unifier, +Term, -Result)
%  Term with the unifier's variables replaced, all at once.
apply_unifier(Unifier, Term, Result) :-
    must_be(list, Unifier), maplist(pair, Unifier, Pairs), sort(1, @<, Pairs, Distinct), list_to_assoc(Distinct, Images),
    term_variables(Term, Variables), maplist(image(Images), Variables, Values),
    copy_term_nat(Variables-Term, Values-Copy), Result = Copy.

pair(Equation, Variable-Image) :-
    must_be(nonvar, Equation), ( Equation = (Variable = Image), var(Variable) -> true ; domain_error(substitution, Equation) ).

image(Images, Variable, Value) :- ( get_assoc(Variable, Images, Image) -> Value = Image ; Value = Variable ).

%! bdr_labeling(+Constants, +Variables)
%  Binds the variables to each solution among the functions of the constants, as polynomials.

%! bdr_count(+Constants, +Variables, -Count)
%  The number of solutions of bdr_labeling/2.
