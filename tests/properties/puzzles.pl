% Sizes, sums and quantifiers, with Booleans and integers mixed in, against trying every assignment.
property(bounded, 120, bounded).
property(best, 40, best).
property(open_universe, 80, open_universe).

% The variables are v(Sets, Elements, Numbers, Booleans). Below a quantifier, its variable is one more element.
set_term(v(Sets, _, _, _), 0, S) :- !, random_member(S, [{1,3}|Sets]).
set_term(V, _, S) :- set_term(V, 0, A), set_term(V, 0, B), V = v(_, Es, _, _), random_member(E, Es), random_member(S, [A, A, A /\ B, A \/ B, A - B, A - {E}]).

number_term(V, N) :-
    set_term(V, 1, S), V = v(Sets, Es, Ns, Bs), random_member(E, Es), random_member(K, Ns), random_between(0, 4, C), formula(v(Sets, [X|Es], Ns, Bs), 0, plain, F),
    random_member(N, [card(S), card(S), sum(S), sum(S, [1-2, 3-(-1)]), min(S), max(S), K, C, E, card(S) + K, 2*card(S), K*card(S), count(X in S, F), sum(X in S, X*K)]).

formula(V, 0, Kind, F) :- !,
    V = v(_, Es, _, Bs), maplist(set_term(V, 1), [S, T]), Es = [E|_], random_member(D, Es), random_between(0, 2, C),
    (   Kind == numbers, maybe -> maplist(number_term(V), [M, N]), random_member(F, [M #= N, M < N, M >= N, M #\= N])
    ;   Kind == monadic -> random_member(F, [E in S, D notin S, {E} = {D}, S subset T, card(S) >= C])
    ;   Kind == open -> random_member(F, [E in S, D notin S, {E} = {D}, S subset T, card(S) >= C, card(S) = card(T) + C, 2*card(S) < card(T)])
    ;   random_member(B, Bs), random_member(F, [E in S, D notin S, E = D, E < D, S subset T, card(S) = C, (B, true)])
    ).
formula(V, Depth, Kind, F) :-
    Below is Depth - 1, V = v(Sets, Es, Ns, Bs), set_term(V, 0, S), random_member(Shape, [1, 2, 3]),
    (   Shape == 1
    ->  ( Kind == open -> Inner = monadic ; Inner = Kind ), formula(v(Sets, [X|Es], Ns, Bs), Below, Inner, G),
        ( Kind == monadic -> Forms = [] ; Forms = [{X in S | G} \= {}] ), random_member(F, [all(X in S, G), some(X in S, G)|Forms])
    ;   formula(V, Below, Kind, A), formula(V, 0, Kind, B), random_member(F, [(A ; B), (A, B), \+ A, implies(A, B), iff(A, B)])
    ).

members(S, S) :- is_list(S).
members({}, []).
members({Content}, Members) :-
    (   Content = '|'(X in S, F) -> members(S, All), findall(X, ( member(X, All), holds(F) ), Members)
    ;   Content = (A, B) -> Members = [A, B] ; Members = [Content] ).
members(S, Members) :- S =.. [Op, A, B], memberchk(Op-Goal, [(/\)-ord_intersection, (\/)-ord_union, (-)-ord_subtract]), members(A, X), members(B, Y), call(Goal, X, Y, Members).

number_of(N, N) :- integer(N).
number_of(card(S), N) :- members(S, L), length(L, N).
number_of(sum(S), N) :- members(S, L), sum_list(L, N).
number_of(min(S), N) :- members(S, L), min_list(L, N).
number_of(max(S), N) :- members(S, L), max_list(L, N).
number_of(count(X in S, F), N) :- members(S, L), aggregate_all(count, ( member(X, L), holds(F) ), N).
number_of(sum(S, E), N) :-
    (   S = (X in R) -> members(R, L), aggregate_all(sum(E), member(X, L), N) ; members(S, L), aggregate_all(sum(W), ( member(X-W, E), memberchk(X, L) ), N) ).
number_of(E, N) :- E =.. [Op, A, B], memberchk(Op, [+, *, -]), number_of(A, X), number_of(B, Y), Plain =.. [Op, X, Y], N is Plain.

holds(F) :- \+ \+ is_true(F).
is_true(1).
is_true(true).
is_true((A, B)) :- holds(A), holds(B).
is_true((A ; B)) :- holds(A) ; holds(B).
is_true(\+ A) :- \+ holds(A).
is_true(implies(A, B)) :- holds((\+ A ; B)).
is_true(iff(A, B)) :- holds(A) -> holds(B) ; \+ holds(B).
is_true(all(X in S, F)) :- members(S, L), forall(member(X, L), holds(F)).
is_true(some(X in S, F)) :- members(S, L), member(X, L), holds(F).
is_true(E in S) :- members(S, L), memberchk(E, L).
is_true(E notin S) :- \+ holds(E in S).
is_true(S subset T) :- members(S - T, []).
is_true(S \= {}) :- \+ members(S, []).
is_true({E} = {E}).
is_true(F) :- F =.. [Op, A, B], memberchk(Op-Test, [(=)-(=:=), (#=)-(=:=), (#\=)-(=\=), (<)-(<), (>=)-(>=)]), number_of(A, X), number_of(B, Y), call(Test, X, Y).

sublist([], []).
sublist([X|Xs], Sub) :- ( Sub = Rest ; Sub = [X|Rest] ), sublist(Xs, Rest).

puzzle([S,T,E,K,B], Formulas, Expected) :-
    several(1, 2, formula(v([S,T], [E], [K], [B]), 2, numbers), Formulas),
    findall([S,T,E,K,B], ( sublist([1,2,3], S), sublist([2,3], T), member(E, [1,2]), member(K, [0,2]), member(B, [0,1]), maplist(holds, Formulas) ), Found),
    msort(Found, Expected).

posted([S,T,E,K,B], Formulas) :-
    K in 0\/2, sat(B + ~B),
    (   maybe -> append(Formulas, [S subset {1..3}, T subset {2,3}, E in {1,2}], All), set(All)
    ;   set([S subset {1..3}, T subset {2,3}, E in {1,2}]), maplist(set, Formulas)
    ).

listed([S,T|Others], [L,M|Others]) :- set_list(S, L), set_list(T, M).
solutions(Vars, Goal, Solutions) :- findall(Listed, ( Goal, set_labeling(Vars), listed(Vars, Listed) ), Found), msort(Found, Solutions).

bounded :-
    puzzle(Vars, Formulas, Expected), length(Expected, Count), Vars = [S,T,E,K,B], formula(v([S,T], [E], [K], [B]), 1, numbers, Claim),
    solutions(Vars, posted(Vars, Formulas), Found), expect(Formulas-Found == Formulas-Expected),
    solutions(Copies, ( posted(Vars, Formulas), pasted(Vars, Copies), last(Copies, C), sat(C + ~C) ), Pasted), expect(Formulas-Pasted == Formulas-Expected),
    solutions(Copies, ( posted(Vars, Formulas), copy_term(Vars, Copies) ), Copied), expect(Formulas-Copied == Formulas-Expected),
    ( forall(member(Vars, Expected), holds(Claim)) -> Truth = true ; Truth = fail ),
    (   posted(Vars, Formulas) -> expect(set_count(Vars, Count)), agree(set_valid(Claim), Truth) ; expect(Count == 0) ).

best :-
    puzzle(Vars, Formulas, Expected), Vars = [S,T,E,K,B], maplist(number_term(v([S,T], [E], [K], [B])), [M, N]),
    findall(Value, ( member(Vars, Expected), number_of(M - N, Value) ), Values),
    findall(Low-High, ( posted(Vars, Formulas), extremes(M - N, Low, High) ), Found),
    (   min_list(Values, Low), max_list(Values, High) -> expect(Formulas-Found == Formulas-[Low-High]) ; expect(Found == []) ).

% Two sets of at most three elements and one element fit in seven, beside the two that are named.
open_universe :-
    several(1, 3, formula(v([S,T], [E], [], []), 2, open), Formulas), Small = [card(S) =< 3, card(T) =< 3|Formulas],
    findall(Size, ( set([S \/ T \/ {E} subset {1..9}|Small]), between(0, 6, Size), \+ \+ set(card(S \/ T) = Size) ), Finite),
    findall(Size, ( set(Small), between(0, 6, Size), \+ \+ set(card(S \/ T) = Size) ), Open), expect(Formulas-Open == Formulas-Finite).
