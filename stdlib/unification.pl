% The unification algorithms themselves. They ignore the store. The predicates without clauses here are
% written in Rust; those for first-order formulas build on Prolog's own unification.
:- module(unification, [unify_formulas/2, unsatisfiable/3]).

%! mgu(+Equations, -Unifier)
%! mgu(+Equations, +Options, -Unifier)
%  A reproductive most general unifier of ring equations; fails if there is none. Options: method(boole),
%  method(loewenheim), solution(Pairs), order(Variables), order(fewest_parameters), modulo(Relations) and
%  trace(true).

%! more_general(+Unifier1, +Unifier2)
%  Unifier2 is an instance of Unifier1, as ring elements.

%! orthogonal_basis(+Constants, +Relations, -Basis)
%  The minterms that are not 0 in the ring that the relations present.

%! equal_modulo(+Relations, +Equation)
%  The equation holds in the ring that the relations present.

%! unify_formulas(?F, ?G)
%  F and G are ring expressions over first-order atoms. Binds their variables to each of a minimal complete
%  set of unifiers, with the occurs check (Martin and Nipkow, section 9).
unify_formulas(F, G) :-
    must_be(acyclic, F-G), term_variables(F-G, Variables), ring_formula(F#G, Difference),
    copy_term_nat(Variables-Difference, Copies-Copy),
    % The search's dif/2 goals only keep it from repeating itself; a unifier holds without them.
    findall(Unifier, ( vanishes(Copy), copy_term_nat(Copies, Unifier) ), Unifiers),
    foldl(keep_if_general, Unifiers, [], Reversed), reverse(Reversed, Minimal),
    member(Variables, Minimal).

keep_if_general(Unifier, Kept0, Kept) :-
    (   member(Other, Kept0), subsumes_term(Other, Unifier) -> Kept = Kept0
    ;   exclude(subsumes_term(Unifier), Kept0, Others), Kept = [Unifier|Others]
    ).

% A formula is 0, 1, atom(Atom), or op(Name, Formulas) with a connective of sat/1.
ring_formula(Term, Formula) :-
    (   nonvar(Term), Term =.. [Name0|Parts], length(Parts, Arity),
        memberchk(Name0/Arity-Name, [(+)/2-(#), (#)/2-(#), (*)/2-(*), (~)/1-(~)])
    ->  maplist(ring_formula, Parts, Formulas), Formula = op(Name, Formulas)
    ;   atomic_formula(Term, Formula)
    ).

atomic_formula(Term, Formula) :- ( ( Term == 0 ; Term == 1 ) -> Formula = Term ; must_be(callable, Term), Formula = atom(Term) ).

% Unifies atoms until the formula is 0. Each minterm of it must vanish, and a minterm vanishes exactly
% if one of its true atoms is made equal to one of its false ones.
vanishes(Formula) :-
    (   minterm(Formula, Trues, Falses)
    ->  findall(True-False, clash(Trues, Falses, True, False), Clashes), each_clash(Clashes, Trues, Falses), vanishes(Formula)
    ;   true
    ).

clash(Trues, Falses, I, J) :- nth1(I, Trues, True), nth1(J, Falses, False), \+ \+ unify_with_occurs_check(True, False).

% The later choices leave out the earlier ones, so that no unifier is reached twice.
each_clash([I-J|Clashes], Trues, Falses) :-
    nth1(I, Trues, True), nth1(J, Falses, False),
    (   unify_with_occurs_check(True, False) ; dif(True, False), each_clash(Clashes, Trues, Falses) ).

% The true and the false atoms of a product that implies the formula; fails if the formula is 0.
minterm(Formula, Trues, Falses) :-
    propositional(Formula, Expr, [], Table), pairs_values(Table, Bits),
    findall(Bits, once(( sat(Expr), labeling(Bits) )), [Values]),
    needed(Table, Values, Expr, Trues, Falses).

% An atom is left open if the formula holds without it, given the others.
needed([], [], _, [], []).
needed([Atom-Bit|Table], [Value|Values], Expr, Trues, Falses) :-
    pairs_values(Table, Later),
    (   \+ \+ ( Later = Values, taut(Expr, 1) ) -> Trues-Falses = Trues1-Falses1
    ;   Bit = Value, ( Value == 1 -> Trues-Falses = [Atom|Trues1]-Falses1 ; Trues-Falses = Trues1-[Atom|Falses1] )
    ),
    needed(Table, Values, Expr, Trues1, Falses1).

propositional(0, 0, Table, Table).
propositional(1, 1, Table, Table).
propositional(atom(Atom), Bit, Table0, Table) :-
    (   member(Known-Own, Table0), Known == Atom -> Bit = Own, Table = Table0 ; Table = [Atom-Bit|Table0] ).
propositional(op(Name, Formulas), Expr, Table0, Table) :-
    foldl(propositional, Formulas, Exprs, Table0, Table),
    (   Name = card(Counts) -> Expr = card(Counts, Exprs) ; Name = all(Operator) -> Expr =.. [Operator, Exprs] ; Expr =.. [Name|Exprs] ).

%! unsatisfiable(+Formula, +Limit, -Copies)
%  Formula has all(X, F), some(X, F) and the connectives of sat/1 over first-order atoms; its free variables
%  are universal. Copies is the least number of renamed copies of its Skolem form, at most Limit, whose
%  product unifies with 0 (Martin and Nipkow, section 10).
unsatisfiable(Formula, Limit, Copies) :-
    must_be(acyclic, Formula), must_be(nonneg, Limit),
    copy_term_nat(Formula, Own), free_variables(Own, Free), skolem(Own, true, Free, Matrix, 0, _),
    between(1, Limit, Count), length(Renamed, Count), maplist(copy_term(Matrix), Renamed),
    \+ \+ vanishes(op(all(*), Renamed)), !,
    Copies = Count.

free_variables(Term, Free) :-
    (   var(Term) -> Free = [Term]
    ;   quantifier(Term, _, Bound, Body) -> free_variables(Body, Inner), term_variables(Bound, Own), exclude(is_among(Own), Inner, Free)
    ;   Term =.. [_|Parts], maplist(free_variables, Parts, Lists), term_variables(Lists, Free)
    ).

is_among(Variables, Variable) :- member(Other, Variables), Other == Variable, !.

quantifier(all(X, F), true, X, F).
quantifier(some(X, F), false, X, F).

% skolem(+Term, +IsPositive, +Universals, -Formula, +Functions0, -Functions): the formula keeps its sign.
skolem(Term, Sign, Universals, Formula, N0, N) :-
    must_be(nonvar, Term),
    (   quantifier(Term, Kind, Bound, Body)
    ->  must_be(var, Bound), apply_unifier([Bound = New], Body, Renamed),
        (   Kind == Sign -> skolem(Renamed, Sign, [New|Universals], Formula, N0, N)
        ;   N1 is N0 + 1, skolem(Renamed, Sign, Universals, Formula, N1, N), New = '$skolem'(N0, Universals)
        )
    ;   monotone(Term, Name, Parts, Signs) -> foldl(skolem_part(Sign, Universals), Parts, Signs, Formulas, N0, N), Formula = op(Name, Formulas)
    ;   spelled_out(Term, Plain) -> skolem(Plain, Sign, Universals, Formula, N0, N)
    ;   atomic_formula(Term, Formula), N = N0
    ).

skolem_part(Sign, Universals, Part, Keeps, Formula, N0, N) :-
    (   Keeps == Sign -> Own = true ; Own = false ), skolem(Part, Own, Universals, Formula, N0, N).

% The connectives whose parts each keep or flip the sign. Without quantifiers the sign does not matter.
monotone(~A, ~, [A], [false]).
monotone(A*B, *, [A, B], [true, true]).
monotone(A+B, +, [A, B], [true, true]).
monotone(A =< B, =<, [A, B], [false, true]).
monotone(A >= B, >=, [A, B], [true, false]).
monotone(A < B, <, [A, B], [false, true]).
monotone(A > B, >, [A, B], [true, false]).
monotone(+List, all(+), List, Signs) :- all_true(List, Signs).
monotone(*(List), all(*), List, Signs) :- all_true(List, Signs).
monotone(card(Counts, List), card(Counts), List, Signs) :- \+ has_quantifier(List), all_true(List, Signs).
monotone(Term, Name, [A, B], [true, true]) :- Term =.. [Name, A, B], memberchk(Name, [#, =\=, =:=]), \+ has_quantifier(Term).

all_true(List, Signs) :- must_be(list, List), same_length(List, Signs), maplist(=(true), Signs).

has_quantifier(Term) :- compound(Term), ( quantifier(Term, _, _, _) -> true ; arg(_, Term, Part), has_quantifier(Part) -> true ).

spelled_out(A#B, A* ~B + ~A*B).
spelled_out(A =\= B, A#B).
spelled_out(A =:= B, ~(A#B)).
spelled_out(card(Counts, []), Value) :- taut(card(Counts, []), Value).
spelled_out(card(Counts, [A|As]), A*card(Fewer, As) + ~A*card(Counts, As)) :- maplist(one_fewer, Counts, Fewer).

one_fewer(Count, Low-High) :- ( Count = From-To -> true ; From-To = Count-Count ), Low is From - 1, High is To - 1.
