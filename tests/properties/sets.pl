% Sets against brute force. Formulas have the sets s and t, the element x, the names a and b, and sizes
% up to 2. A model lists e(Name, InS, InT, IsX, Count): the names, perhaps x as an unnamed element, and
% for each region 0, 1, 2 or "many" unnamed elements. No such formula tells other models from these.

% The formulas are drawn blindly, so some have 0 or 1 for a set with nothing to say so.
:- set_prolog_flag(set_warnings, silent).

property(equations, 25, sets_agree(equation)).
property(formulas, 25, sets_agree(formula)).
property(equivalent_stores_read_the_same, 60, canonical).
property(infinite_sizes_are_pasted_back, 40, infinite_answers).
property(unifiers_are_reproductive, 60, unifiers).
property(conditions_of_validity_are_weakest, 40, validity).
property(names_may_arrive_one_by_one, 10, late_names).
property(bases, 60, bases).
property(larger_bases_are_complete, 15, larger_bases).

set_expression(Leaves, 0, E) :- !, random_member(E, [s, s, s, t, t, t, {a}, {b}, {a,b}, {}|Leaves]).
set_expression(Leaves, Depth, E) :-
    Below is Depth - 1, random_member(E, [A, A, A /\ B, A \/ B, A - B, A # B, ~A]), maplist(set_expression(Leaves, Below), [A, B]).

atomic_formula(Leaves, Extra, F) :-
    random_between(0, 1, Depth), maplist(set_expression(Leaves, Depth), [A, B, C]), random_member(E, [a, b]), random_between(0, 2, N),
    (   Extra == yes -> More = [A \= B, x in A, x in A, x notin A, card(A) = N, card(A) =< N, card(A) >= N, card(A) \= N, card(A) < N] ; More = [] ),
    random_member(F, [A = B, A subset B, A subset B, A subset {a,b}, E in A, E notin A, disjoint([A, B]), partition([A, B], C)|More]).

equation(F) :- atomic_formula([], no, F).

formula(F) :- random_member(F, [A, A, A, A, (A ; B), \+ A, implies(A, B), iff(A, B)]), maplist(atomic_formula([{x}], yes), [A, B]).

model(Kind, [e(a, SA, TA, XA, 1), e(b, SB, TB, XB, 1)|Unnamed]) :-
    maplist(between(0, 1), [SA, TA, SB, TB]),
    (   Kind == equation -> Sizes = [0, 3], XA-XB = 1-0, Own = []
    ;   Sizes = [0, 1, 2, 3], ( member(XA-XB, [1-0, 0-1]), Own = [] ; XA-XB = 0-0, between(0, 1, S), between(0, 1, T), Own = [e(_, S, T, 1, 1)] )
    ),
    Regions = [e(_, 0, 0, 0, _), e(_, 0, 1, 0, _), e(_, 1, 0, 0, _), e(_, 1, 1, 0, _)],
    maplist({Sizes}/[e(_, _, _, _, N)]>>member(N, Sizes), Regions), memberchk(e(_, _, _, _, 3), Regions),
    exclude([e(_, _, _, _, 0)]>>true, Regions, Inhabited), append(Own, Inhabited, Unnamed).

has(s, e(_, 1, _, _, _)).
has(t, e(_, _, 1, _, _)).
has({x}, e(_, _, _, 1, _)) :- !.
has({a,b}, e(Name, _, _, _, _)) :- !, nonvar(Name).
has({Own}, e(Name, _, _, _, _)) :- Own == Name.
has(~A, E) :- \+ has(A, E).
has(A /\ B, E) :- has(A, E), has(B, E).
has(A \/ B, E) :- ( has(A, E) -> true ; has(B, E) ).
has(A - B, E) :- has(A, E), \+ has(B, E).
has(A # B, E) :- ( has(A, E) -> \+ has(B, E) ; has(B, E) ).

size([], _, N, N).
size([E|Es], Set, N0, N) :- ( has(Set, E) -> arg(5, E, Count), N1 is N0 + Count ; N1 = N0 ), size(Es, Set, N1, N).

true_in(F, M) :- F =.. [Op, card(A), N], !, size(M, A, 0, Size), call(Op, Size, N).
true_in(A = B, M) :- size(M, A # B, 0, 0).
true_in(A \= B, M) :- \+ true_in(A = B, M).
true_in(A subset B, M) :- size(M, A - B, 0, 0).
true_in(E in A, M) :- true_in({E} subset A, M).
true_in(E notin A, M) :- \+ true_in(E in A, M).
true_in(disjoint([A, B]), M) :- size(M, A /\ B, 0, 0).
true_in(partition([A, B], C), M) :- true_in(disjoint([A, B]), M), true_in(A \/ B = C, M).
true_in((F ; G), M) :- ( true_in(F, M) -> true ; true_in(G, M) ).
true_in(\+ F, M) :- \+ true_in(F, M).
true_in(implies(F, G), M) :- true_in((\+ F ; G), M).
true_in(iff(F, G), M) :- ( true_in(F, M) -> true_in(G, M) ; \+ true_in(G, M) ).

instance(v(S, T, X), F, G) :-
    (   memberchk(F-Var, [s-S, t-T, x-X]) -> G = Var ; F =.. [Name|Fs], maplist(instance(v(S, T, X)), Fs, Gs), G =.. [Name|Gs] ).

:- dynamic(models/2).

sets_agree(Kind) :-
    (   models(Kind, All) -> true ; findall(M, model(Kind, M), All), assertz(models(Kind, All)) ),
    several(2, 5, Kind, Formulas), Vars = v(_, _, _), foldl(post(Kind, Vars), Formulas, All-[], Models-Posted),
    random_permutation(Posted, Shuffled), Others = v(_, _, _), instance(Others, Shuffled, Again), expect(set(Again)),
    check(Kind, Others, Models), check(Kind, Vars, Models).

post(_, Vars, F, Models0-Posted0, Models-Posted) :-
    include(true_in(F), Models0, Fitting), instance(Vars, F, G), agree(set(G), Fitting \== []),
    (   Fitting == [] -> Models-Posted = Models0-Posted0 ; Models-Posted = Fitting-[F|Posted0] ).

check(Kind, Vars, Models) :-
    Vars = v(S, T, X), call(Kind, F), instance(Vars, F, G), agree(set_valid(G), maplist(true_in(F), Models)),
    agree(S == T, maplist(true_in(s = t), Models)),
    (   member(M, Models), member(In, M), In = e(N1, 1, _, _, _), var(N1), member(Out, M), Out = e(N2, 0, _, _, _), var(N2) -> Count = inf
    ;   findall(A-B-U, ( member([e(_, A, _, _, _), e(_, B, _, _, _), e(_, U, _, _, _)|_], Models) ), Values), sort(Values, Distinct), length(Distinct, Count)
    ),
    expect(set_count([S], Count)), agree(nonvar(S), Count == 1),
    (   Count == inf -> true ; findall(S, set_labeling([S]), Found), sort(Found, Different), expect(( length(Found, Count), length(Different, Count) )) ),
    (   Kind == formula -> agree(X == a, maplist(true_in(x in {a}), Models)) ; true ),
    aggregate_all(min(Size), ( member(M1, Models), size(M1, s, 0, Size) ), Least), expect(\+ \+ ( set_minimum(S, Min), ( Least < 3 -> Min == Least ; Min @>= 3 ) )),
    pasted([S], [S1]), pasted(Vars, Copies),
    forall(between(1, 6, _),
           (   formula(Q), instance(Vars, Q, Q0), instance(Copies, Q, Q1), agree(set(Q1), \+ \+ set(Q0))
           )),
    forall(between(1, 6, _),
           (   formula(Q), instance(v(S, _, _), Q, Q0), instance(v(S1, _, _), Q, Q1), agree(set(Q1), \+ \+ set(Q0))
           )).

% The same equations in another order, and with one of their consequences.
equivalent(Equations, Others) :-
    several(1, 4, equation, Equations), random_permutation(Equations, Shuffled), equation(Extra),
    instance(v(_, _, _), Equations-Extra, Posted-Asked),
    (   \+ \+ ( set(Posted), set_valid(Asked) ) -> Others = [Extra|Shuffled] ; Others = Shuffled ).

answer_text(Equations, Text) :-
    instance(v(S, T, _), Equations, Posted),
    (   maplist(set, Posted) -> copy_term(S-T, Copy, Goals), term_to_atom(Copy-Goals, Text) ; Text = false ).

canonical :- equivalent(Equations, Others), answer_text(Equations, Text), answer_text(Others, Same), expect(Text == Same).

bases :-
    equivalent(Equations, Others), Vars = v(S, T, _), instance(Vars, Equations-Others, Posted-Same),
    random_member(Kept-Order, [[S,T]-degree, [T,S]-lex, [S]-degree, [S,T]-blocks([[T], [S]])]),
    agree(set_basis(Posted, Kept, [order(Order)], Basis), \+ \+ set(Posted)),
    (   var(Basis) -> true
    ;   set_basis(Same, Kept, [order(Order)], Again), expect(Basis == Again),
        copy_term(Kept-Basis, Copies-Rules), set(Posted), set(Rules),
        copy_term(Kept, Plain1, Goals1), copy_term(Copies, Plain2, Goals2), expect(Plain1-Goals1 =@= Plain2-Goals2)
    ).

% Enough sets that critical pairs form chains.
larger_bases :-
    length(Sets, 6), random_member(Order, [degree, lex]), several(3, 5, cubic_equation(Sets), Equations),
    set_basis(Equations, Sets, [order(Order)], Basis),
    solutions_in_one_slice(Equations, Sets, Points), irreducible_products(Basis, Sets, Products),
    expect(Points =:= Products).

cubic_equation(Sets, (A /\ B /\ C) # (D /\ E) # F = {}) :- maplist(random_item(Sets), [A,B,C,D,E,F]).
random_item(List, Item) :- random_member(Item, List).

solutions_in_one_slice(Equations, Sets, Count) :-
    aggregate_all(count, ( set([union(Sets) subset {a}|Equations]), set_labeling(Sets) ), Count).

% A Gröbner basis leaves as many products that no leading product divides as there are solutions.
irreducible_products(Basis, Sets, Count) :-
    aggregate_all(count, ( maplist(between(0, 1), Sets), \+ ( member(Leader = _, Basis), Leader =:= 1 ) ), Count).

% Sizes that only the store can tell apart, and a hidden set.
infinite_answers :-
    Vars = v(S, _, _), several(1, 3, unbounded_formula, Formulas), instance(Vars, Formulas, Posted),
    (   set(Posted)
    ->  pasted(S, Copy),
        forall(member(Set/Q, [X/(card(X) = inf), X/(card(~X) < inf), X/(card(X) = 3), X/(a in X), X/(X = {})]),
               agree(\+ \+ ( Set = Copy, set(Q) ), \+ \+ ( Set = S, set(Q) )))
    ;   true
    ).

unbounded_formula(F) :- set_expression([], 1, A), formula(Other), random_member(F, [card(A) < inf, card(A) = inf, s subset t, Other]).

% A unifier solves the equations whatever its parameters are, and maps each solution to itself.
unifiers :-
    several(1, 4, equation, Equations), instance(v(S, T, _), Equations, Own), instance(v(S1, T1, _), Equations, Posted),
    random_member(Options, [[], [method(loewenheim)], [order([T,S])]]),
    agree(set_mgu(Own, Options, Unifier), maplist(set, Posted)),
    (   var(Unifier) -> true
    ;   expect(is_reproductive(Unifier, Own, [S,T])),
        store_mgu([S1,T1], Open), maplist(with_value(Open), [S1,T1], Images), copy_term([S1,T1]-Images, Copies-[ImageS,ImageT], _),
        maplist(rename_if_open, Copies, [S,T]), expect(is_reproductive([S = ImageS, T = ImageT], Own, [S,T]))
    ).

with_value(Unifier, Set, Image) :- apply_unifier(Unifier, Set, Image).

% Two sets that were bound to each other take the first one's name.
rename_if_open(Copy, Own) :- ( var(Copy), \+ attvar(Copy) -> Copy = Own, freeze(Own, true) ; true ).

is_reproductive(Unifier, Equations, Vars) :-
    apply_unifier(Unifier, Equations-Vars, Solved-Images), set_valid(Solved),
    \+ \+ ( set(Equations), maplist([X, Y]>>set_valid(X = Y), Vars, Images) ).

validity :-
    several(1, 2, formula, Formulas), formula(Claim), instance(v(_, _, X), Formulas-Claim, Posted-Asked),
    (   set([X in ~{}|Posted])
    ->  forall(member(Value, [a, b, c]), agree(\+ \+ ( set_valid_when([X], Asked), X = Value ), \+ \+ ( X = Value, set_valid(Asked) )))
    ;   true
    ).

late_names :-
    random_member(N, [2, 3, 12, 20]), random_member(First, [card(s) =< N, card(s - t) = N, (card(s) = N ; card(t) < N)]),
    numlist(1, 40, Is), maplist(late_name, Is, Names), instance(v(S, T, _), [First|Names], Posts), foldl(post_if_possible, Posts, [], _),
    forall(member(Q, [card(S) = N, card(S /\ T) > 1, card(S) < 2]), ( set_valid(Q) -> \+ set(\+ Q) ; set(\+ Q) )).

late_name(I, F) :- J is I + 1, random_member(E, [I, I, J]), random_member(Set, [s, t, s - t, s \/ t]), random_member(F, [E in Set, E notin Set]).

% Each post succeeds exactly if the whole list so far can be posted on new sets.
post_if_possible(Post, Before, After) :-
    copy_term_nat([Post|Before], Copy), agree(set(Post), \+ \+ set(Copy)), ( set_valid(Post) -> After = [Post|Before] ; After = Before ).
