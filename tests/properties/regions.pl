% Counting regions against slices, on sizes that both can take, and against arithmetic on larger ones.

property(regions_agree_with_slices, 60, engines_agree).
property(regions_agree_with_arithmetic, 40, survey_agrees).

set_expression(Leaves, E) :-
    random_member(E, [A, A, A /\ B, A \/ B, A - B, A # B, A /\ B /\ C, A # B # C, (A \/ B) - C]),
    random_permutation(Leaves, [A, B, C|_]).

size_formula(Leaves, Most, F) :-
    set_expression(Leaves, E), random_between(0, Most, N), random_member(Relation, [=, =, =, \=, =<, >=]), F =.. [Relation, card(E), N].

formula(Sets, F) :-
    append(Sets, [{1..3}], Leaves), maplist(size_formula(Leaves, 5), [A, B]), random_member(S, Sets),
    random_member(F, [A, A, A, A, (A ; B), iff(A, B), 1 in S, card(S) < inf]).

engines_agree :-
    Sets = [S, T, _], several(2, 5, formula(Sets), Formulas), set_expression(Sets, Asked),
    random_member(Bound, [[], S \/ T subset {1..5}, union(Sets) subset {1..5}]),
    findall(Facts, ( member(Engine, [regions, cdcl]), set_prolog_flag(boolean_engine, Engine), facts([Bound|Formulas], Sets, Asked, Facts) ), [Own, Other]),
    expect(Own == Other).

facts(Formulas, Sets, Asked, Facts) :-
    Sets = [S, T, _],
    (   maplist(set, Formulas)
    ->  set_count([S, T], Count), set_bounds(Asked, Sure, Possible), findall(N, set_minimum(Asked, N), Least),
        findall(N, set_maximum(Asked /\ {1..9}, N), Most), copy_term_nat(Sets, Values), numbervars(Values),
        (   Count == inf -> Solutions = [] ; findall(S-T, set_labeling([S, T]), Found), msort(Found, Solutions), expect(length(Found, Count)) ),
        Facts = [Count, Sure, Possible, Least, Most, Values, Solutions]
    ;   Facts = none
    ).

% Sizes holds the number of elements in S alone, in T alone and in both.
survey_agrees :-
    random_between(20, 40, Total), several(1, 3, size_formula([s, t, s], Total), Formulas), set_expression([s, t, t], Asked),
    findall(N, ( between(0, Total, A), Rest is Total - A, between(0, Rest, B), Last is Rest - B, between(0, Last, C),
                 maplist(true_of([A, B, C]), Formulas), size([A, B, C], Asked, N) ), Sizes),
    set_prolog_flag(boolean_engine, regions), instance(S-T, Formulas-Asked, Posted-Set),
    agree(set([S \/ T subset {1..Total}|Posted]), Sizes \== []),
    (   Sizes == [] -> true ; min_list(Sizes, Least), max_list(Sizes, Most), expect(\+ \+ set_minimum(Set, Least)), expect(set_maximum(Set, Most)) ).

true_of(Sizes, F) :- F =.. [Relation, card(E), N], size(Sizes, E, Size), call(Relation, Size, N).

size([A, B, C], E, Size) :- has(E, 1, 0, InA), has(E, 0, 1, InB), has(E, 1, 1, InC), Size is A*InA + B*InB + C*InC.

has(s, S, _, S).
has(t, _, T, T).
has(A /\ B, S, T, In) :- has(A, S, T, X), has(B, S, T, Y), In is X /\ Y.
has(A \/ B, S, T, In) :- has(A, S, T, X), has(B, S, T, Y), In is X \/ Y.
has(A # B, S, T, In) :- has(A, S, T, X), has(B, S, T, Y), In is X xor Y.
has(A - B, S, T, In) :- has(A, S, T, X), has(B, S, T, Y), In is X*(1 - Y).

instance(S-T, F, G) :- ( memberchk(F-Var, [s-S, t-T]) -> G = Var ; F =.. [Name|Fs], maplist(instance(S-T), Fs, Gs), G =.. [Name|Gs] ).
