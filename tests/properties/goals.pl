% Counts and optima against labeling, where goals wait for the variables; and first-order unifiers against all instances.

property(boolean_optima, 150, boolean_optima).
property(set_optima, 100, set_optima).
property(formula_unifiers, 150, formula_unifiers).

pick(List, Item) :- random_member(Item, List).

waiting_goal(Vars, Values) :-
    maplist(pick(Vars), [X, Y]), pick(Values, V),
    pick([dif(X, Y), dif(X, V), dif(X-Y, V-V), freeze(X, X \== V), when(ground(X-Y), X @=< Y), freeze(X, Y = V)], Goal), ignore(Goal).

boolean_optima :-
    length(Vars, 5), maplist(pick(Vars), [A,B,C,D]), ignore(sat(A + ~B)), ignore(sat(card([0-1], [C,D]))), sat(+[1|Vars]),
    waiting_goal(Vars, [0,1]), waiting_goal(Vars, [0,1]), same_length(Vars, Weights), maplist(random_between(-3, 4), Weights),
    findall(W-Vars, ( labeling(Vars), foldl([X, K, S0, S]>>(S is S0 + X*K), Vars, Weights, 0, W) ), All),
    findall(W-Values, ( max_member(W-_, All), member(W-Values, All) ), Best), msort(Best, Expected),
    findall(W-Vars, weighted_maximum(Weights, Vars, W), Found), expect(msort(Found, Expected)),
    agree(random_labeling(1, Vars), All \== []).

set_optima :-
    Vars = [S,T,R], set(union(Vars) subset {a,b}), pick([S subset T, disjoint([S,R]), a in T, card(S) = 1], Formula), set(Formula),
    Values = [{}, {a}, {a,b}], waiting_goal(Vars, Values), waiting_goal(Vars, Values),
    findall(N, ( set_labeling(Vars), set_list(S, L), length(L, N) ), Sizes), length(Sizes, Count), expect(set_count(Vars, Count)),
    (   Sizes == [] -> true
    ;   max_list(Sizes, Greatest), min_list(Sizes, Least),
        expect(\+ \+ set_maximum(S, Greatest)), expect(\+ \+ set_minimum(S, Least))
    ).

formula(Vars, 0, F) :- !, maplist(pick([a,b|Vars]), [X, Y]), pick([p(X), p(X), p(X), q(X, Y), 1], F).
formula(Vars, Depth, F) :- Below is Depth - 1, maplist(formula(Vars, Below), [A, B]), pick([A+B, A+B, A*B, A], F).

% Three constants more than the formulas have stand for all other terms.
formula_unifiers :-
    Vars = [_,_,_], formula(Vars, 2, F), formula(Vars, 2, G), findall(Vars, unify_formulas(F, G), Unifiers),
    expect(copy_term(Unifiers, _, [])),
    forall(maplist([X]>>member(X, [a,b,c,d,e]), Vars), agree(memberchk(Vars, Unifiers), are_equal(F, G))),
    forall(( select(One, Unifiers, Others), member(Other, Others) ), expect(\+ subsumes_term(One, Other))).

are_equal(F, G) :- with_constants(F+G, Sum), polynomial(Sum, 0).

with_constants(F, E) :-
    (   F =.. [Op, A, B], memberchk(Op, [+, *]) -> maplist(with_constants, [A, B], Parts), E =.. [Op|Parts]
    ;   F == 1 -> E = 1
    ;   term_to_atom(F, E)
    ).
