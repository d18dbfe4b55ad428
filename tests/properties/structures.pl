% Binders, families, relations and functions, against an evaluator on ordered lists and every assignment.
property(families, 150, compared(families)).
property(relations, 150, compared(relations)).
property(functions, 200, compared(functions)).
property(rewritten_posts, 120, rewritten).
property(cited_clashes, 60, cited).

:- dynamic((:=)/2).

weight(1, 2).
weight(2, -1).
weight(3, 2).

% The unknowns of each kind, with their declarations. Values are ordered lists inside s/1.
unknowns(families, v(S, T, F, {1-2,2-3}, {1-1,2-3,3-3}, X),
         [S, T, F, X], [S subset {1..3}, T subset {1,2}, F subset {{}, {1}, {2,1}, {3}}, X in {1,3}]).
unknowns(relations, v(S, {1,2}, {{1},{2,3}}, R, R, X),
         [S, R, X], [S subset {1..3}, R subset {1-1,1-2,2-1,2-3,3-1}, X in {1,3}]).
unknowns(functions, v(S, {2}, {{1},{2,3}}, G, G, X), [S, G, X], [S subset {1,2}, X in {1,3}, Declaration]) :-
    random_member(Declaration, [function(G, {1..3}, {1..3}), function(G, {1,2}, {0..3}), injection(G, {1,2}, {1..3}),
                                bijection(G, {1..3}, {1..3}), surjection(G, {1..3}, S), partial_function(G, {1,2}, {1,3}),
                                function(G, S, {1,2}), injection(G, {1,2}, S \/ {3})]).

compared(Kind) :-
    unknowns(Kind, V, Variables, Declarations),
    formula(V, 2, Formula),
    findall(Variables, ( maplist(candidate(Declarations), Variables), holds([Formula|Declarations]) ), Assignments),
    maplist(maplist(written), Assignments, Wanted),
    msort(Wanted, Expected),
    findall(Variables, ( set([Formula|Declarations]), set_labeling(Variables) ), Found),
    msort(Found, Sorted),
    ( Sorted == Expected -> true ; throw(differ([Formula|Declarations], Sorted, Expected)) ),
    length(Expected, Count),
    (   maplist(set, Declarations),
        set(Formula)
    ->  expect(set_count(Variables, Count)),
        pasted(Variables, Copies),
        expect(set_count(Copies, Count))
    ;   expect(Count == 0)
    ).

drawn_formula(V, Formula) :- formula(V, 1, Formula).

solutions_of(Variables, Goal, Sorted) :- findall(Variables, ( Goal, set_labeling(Variables) ), Found), msort(Found, Sorted).

% Shuffling the items, posting them one by one, and naming one by a definition change no solution.
rewritten :-
    random_member(Kind, [families, relations, functions]),
    unknowns(Kind, V, Variables, Declarations),
    several(1, 3, drawn_formula(V), [First|Others]),
    append(Declarations, [First|Others], Items),
    solutions_of(Variables, set(Items), Expected),
    random_permutation(Items, Shuffled),
    expect(solutions_of(Variables, set(Shuffled), Expected)),
    expect(solutions_of(Variables, maplist(set, Items), Expected)),
    retractall(named(_) := _),
    assertz(named(Variables) := First),
    append([named(Variables)|Others], Declarations, Named),
    expect(solutions_of(Variables, set(Named), Expected)),
    expect(solutions_of(Variables, set([\+ \+ named(Variables), Others|Declarations]), Expected)).

% The clues that why/0 cites clash when nothing else is posted, so the declarations are clues too.
% A long list of clues is cut short, and then tells nothing.
cited :-
    random_member(Kind, [families, relations]),
    unknowns(Kind, V, Variables, Declarations),
    several(6, 9, drawn_formula(V), Formulas),
    append(Declarations, Formulas, Items),
    findall(Place, nth1(Place, Items, _), Places),
    maplist(numbered_clue, Places, Items, Clues),
    ( maybe -> Goal = set(Clues) ; Goal = maplist(set, Clues) ),
    (   \+ ( Goal, set_labeling(Variables) )
    ->  with_output_to(string(Text), why),
        include(is_cited(Text), Clues, Cited),
        (   sub_string(Text, _, _, _, " more") -> true
        ;   expect(\+ ( set(Cited), set_count(Variables, Count), Count \== 0 ))
        )
    ;   true
    ).

numbered_clue(Place, Formula, clue(k(Place), Formula)).

is_cited(Text, clue(Name, _)) :- term_string(Name, Written), sub_string(Text, _, _, _, Written), !.

candidate(Declarations, Variable) :-
    once(( member(Declaration, Declarations), arg(1, Declaration, Own), Own == Variable )),
    (   Declaration = (_ in Range) -> value(Range, s(All)), member(Variable, All)
    ;   Declaration = (_ subset Bound) -> value(powerset(Bound), s(All)), member(Variable, All)
    ;   Declaration =.. [_, _, From, To],
        value(From, s(Keys)),
        value(To, s(Values)),
        foldl(perhaps_mapped(Values), Keys, Pairs, []),
        Variable = s(Pairs)
    ).

perhaps_mapped(_, _, Pairs, Pairs).
perhaps_mapped(Values, Key, [Key-Value|Pairs], Pairs) :- member(Value, Values).

written(s(Values), Set) :- !,
    maplist(written, Values, Terms),
    msort(Terms, Sorted),
    ( Sorted == [] -> Set = {} ; comma_list(Content, Sorted), Set = {Content} ).
written(Value, Value).

% Drawing. V has two sets, a family, a relation, a function and an element.

formula(V, 0, Formula) :- !,
    maplist(numbers(V, 1), [A, B]),
    maplist(family(V), [F, H]),
    maplist(relation(V, 1), [R, Q]),
    maplist(number_term(V), [M, N]),
    V = v(_, _, _, _, G, X),
    random_member(Kind, [function, partial_function, injection, surjection, bijection]),
    Mapping =.. [Kind, R, A, B],
    random_member(Formula, [A subset B, A = B, difference(A, {}) in F, F subset H, F = H, disjoint(F), partition(F, A),
                            R subset Q, R = Q, X-2 in R, 1-X notin R, Mapping, connected(A, R), ascending([A, B]),
                            sorted([B, A]), ascending([1, X, 3]), M #< N, M #= N, M #\= N, G@X = 1, G@2 \= X, G@X in A,
                            G@1 notin A, X in intersection(F), G@(G@X) = G@1, {G@Y | Y in {1,2}} = {1,3}, {1..3} = {G@1, G@2, X}]).
formula(V, Depth, Formula) :-
    Below is Depth - 1,
    (   maybe(0.3)
    ->  binders(V, Binders, Inner),
        formula(Inner, Below, Body),
        random_member(Formula, [all(Binders, Body), some(Binders, Body)])
    ;   formula(V, Below, A),
        formula(V, 0, B),
        random_member(Formula, [A, A, (A ; B), \+ A, iff(A, B)])
    ).

binders(V, Binders, Inner) :-
    V = v(S, T, F, R, G, X),
    numbers(V, 0, A),
    WithElement = v(S, T, F, R, G, Y),
    WithSet = v(S, C, F, R, G, X),
    random_member(Binders-Inner, [[Y in A]-WithElement, [weight(Y, K), K > 0, Y in A]-WithElement,
                                  [_-Y in R, \+ weight(Y, -1)]-WithElement, [X-Y in R]-WithElement,
                                  [C subset A]-WithSet, [C in F, C \= T]-WithSet, [_-C in indexed([S, T])]-WithSet,
                                  [Y-_ in adjacent([3, 1, 2])]-WithElement]).

numbers(v(S, T, _, _, _, _), 0, Set) :- !, random_member(Set, [S, S, T, {1..3}]).
numbers(V, _, Set) :-
    numbers(V, 0, A),
    relation(V, 0, R),
    family(V, F),
    binders(V, Binders, v(_, C, _, _, _, Y)),
    random_member(Set, [A, A, domain(R), range(R), image(R, A), union(F), {Y | Binders}, union(Binders, C),
                        intersection(Binders, C) /\ A]).

family(V, Family) :-
    V = v(S, T, F, _, _, _),
    numbers(V, 0, A),
    random_member(Family, [F, F, powerset(A), subsets(A, 2), {S, T}, {C /\ A | C in F}]).

relation(v(_, _, _, R, _, _), 0, R) :- !.
relation(V, _, Relation) :-
    V = v(S, T, _, R, G, X),
    random_member(Relation, [R, R, inverse(R), compose(R, G), closure(R), identity(S), cross(S, T), {X-1, 2-X},
                             {Y-Z | Z-Y in R, Y in S}, R /\ inverse(G)]).

number_term(V, Number) :-
    V = v(_, _, F, R, G, X),
    binders(V, Binders, v(_, C, _, _, _, Y)),
    random_member(Number, [2, X, card(F), card(closure(R)), G@X, G@1 + G@2, [1-2, 3-0]@X, count(Binders, Y in C),
                           sum(Binders, G@Y), min(Binders, Y), max(Binders, card(C) + Y)]).

% The evaluator. A value that is undefined fails, and so makes the smallest formula around it false.

holds(Formulas) :- is_list(Formulas), !, maplist(holds, Formulas).
holds((A ; B)) :- !, ( holds(A) -> true ; holds(B) ).
holds(\+ A) :- !, \+ holds(A).
holds(iff(A, B)) :- !, ( holds(A) -> holds(B) ; \+ holds(B) ).
holds(all(Binders, Body)) :- !, forall(bound(Binders), holds(Body)).
holds(some(Binders, Body)) :- !, \+ \+ ( bound(Binders), holds(Body) ).
holds(weight(X, K)) :- !, weight(X, K).
holds(Formula) :-
    Formula =.. [Name|Terms],
    maplist(value, Terms, Values),
    once(relates(Name, Values)).

relates(=, [A, A]).
relates(#=, [A, A]).
relates(\=, [A, B]) :- A \== B.
relates(#\=, [A, B]) :- A \== B.
relates(#<, [A, B]) :- A < B.
relates(>, [A, B]) :- A > B.
relates(in, [X, s(Set)]) :- memberchk(X, Set).
relates(notin, [X, s(Set)]) :- \+ memberchk(X, Set).
relates(subset, [s(A), s(B)]) :- ord_subset(A, B).
relates(disjoint, [s(Sets)]) :- findall(X, ( member(s(Set), Sets), member(X, Set) ), All), is_set(All).
relates(partition, [Family, Whole]) :- relates(disjoint, [Family]), relates(notin, [s([]), Family]), value(union(Family), Whole).
relates(ascending, [List]) :- sort(List, List).
relates(sorted, [List]) :- msort(List, List).
relates(partial_function, [R, A, B]) :- holds(R subset cross(A, B)), value(card(R), N), value(card(domain(R)), N).
relates(function, [R, A, B]) :- relates(partial_function, [R, A, B]), value(domain(R), A).
relates(injection, [R, A, B]) :- holds([function(R, A, B), partial_function(inverse(R), B, A)]).
relates(surjection, [R, A, B]) :- holds([function(R, A, B), range(R) = B]).
relates(bijection, [R, A, B]) :- holds([injection(R, A, B), surjection(R, A, B)]).
relates(connected, [S, R]) :- holds(cross(S, S) subset identity(S) \/ closure((R \/ inverse(R)) /\ cross(S, S))).

bound([]).
bound([Binder|Binders]) :-
    (   Binder = (Pattern in Range) -> ranged(Range, Pattern)
    ;   Binder = (Part subset Whole) -> ranged(powerset(Whole), Part)
    ;   holds(Binder)
    ),
    bound(Binders).

ranged(indexed(List), Place-Value) :- !, nth1(Place, List, Item), value(Item, Value).
ranged(adjacent(List), A-B) :- !, nextto(A, B, List).
ranged(Set, Member) :- value(Set, s(Members)), member(Member, Members).

value(Term, Value) :- once(value_of(Term, Own)), Value = Own.

set_of(Template, Goal, s(Set)) :- findall(Template, Goal, All), sort(All, Set).

% The values of a term for each way to meet the binders. It fails if one is undefined.
each(Binders, Term, Values) :-
    findall(Own, ( bound(Binders), ( value(Term, Value) -> Own = [Value] ; Own = undefined ) ), Lists),
    \+ memberchk(undefined, Lists),
    append(Lists, Values).

value_of(Term, Term) :- ( integer(Term) ; Term = s(_) ), !.
value_of(List, Values) :- is_list(List), !, maplist(value, List, Values).
value_of({}, s([])) :- !.
value_of({Term | Binders}, s(Set)) :- !,
    ( is_list(Binders) -> List = Binders ; comma_list(Binders, List) ),
    each(List, Term, Values),
    sort(Values, Set).
value_of({Low..High}, s(Set)) :- !, numlist(Low, High, Set).
value_of({Content}, s(Set)) :- !, comma_list(Content, Terms), maplist(value, Terms, Values), sort(Values, Set).
value_of(count(Binders, Body), Count) :- !, aggregate_all(count, ( bound(Binders), holds(Body) ), Count).
value_of(sum(Binders, Term), Sum) :- !, each(Binders, Term, Values), sum_list(Values, Sum).
value_of(min(Binders, Term), Min) :- !, each(Binders, Term, Values), min_member(Min, Values).
value_of(max(Binders, Term), Max) :- !, each(Binders, Term, Values), max_member(Max, Values).
value_of(union(Binders, Term), Set) :- !, each(Binders, Term, Sets), value(union(s(Sets)), Set).
value_of(intersection(Binders, Term), Set) :- !, each(Binders, Term, Sets), value(intersection(s(Sets)), Set).
value_of(Term, Value) :-
    Term =.. [Name|Terms],
    maplist(value, Terms, Values),
    operation(Name, Values, Value).

operation(-, [A, B], A-B).
operation(+, [A, B], Sum) :- Sum is A + B.
operation(card, [s(Set)], Size) :- length(Set, Size).
operation(\/, [s(A), s(B)], s(Set)) :- ord_union(A, B, Set).
operation(/\, [s(A), s(B)], s(Set)) :- ord_intersection(A, B, Set).
operation(difference, [s(A), s(B)], s(Set)) :- ord_subtract(A, B, Set).
operation(union, [s(Sets)], Set) :- set_of(X, ( member(s(Own), Sets), member(X, Own) ), Set).
% No formula looks beyond these elements of the universe.
operation(intersection, [s(Sets)], Set) :- set_of(X, ( between(0, 3, X), forall(member(s(Own), Sets), memberchk(X, Own)) ), Set).
operation(powerset, [s(Whole)], Set) :- set_of(s(Part), part_of(Whole, Part), Set).
operation(subsets, [s(Whole), Size], Set) :- set_of(s(Part), ( part_of(Whole, Part), length(Part, Size) ), Set).
operation(cross, [s(A), s(B)], Set) :- set_of(X-Y, ( member(X, A), member(Y, B) ), Set).
operation(domain, [s(R)], Set) :- set_of(X, member(X-_, R), Set).
operation(range, [s(R)], Set) :- set_of(Y, member(_-Y, R), Set).
operation(image, [s(R), s(A)], Set) :- set_of(Y, ( member(X-Y, R), memberchk(X, A) ), Set).
operation(inverse, [s(R)], Set) :- set_of(Y-X, member(X-Y, R), Set).
operation(identity, [s(A)], Set) :- set_of(X-X, member(X, A), Set).
operation(compose, [s(R), s(Q)], Set) :- set_of(X-Z, ( member(X-Y, R), member(Y-Z, Q) ), Set).
operation(closure, [R], Set) :- value(R \/ compose(R, R), Next), ( Next == R -> Set = R ; operation(closure, [Next], Set) ).
operation(@, [F, X], Y) :- ( F = s(Pairs) -> true ; Pairs = F ), findall(Own, member(X-Own, Pairs), [Y]).

part_of([], []).
part_of([X|Xs], Part) :-
    ( Part = [X|Rest] ; Part = Rest ),
    part_of(Xs, Rest).

comma_list(Term, List) :-
    (   ( subsumes_term((_, _), Term) ; subsumes_term([_,_|_], List) )
    ->  Term = (First, Others),
        List = [First|Rest],
        comma_list(Others, Rest)
    ;   List = [Term]
    ).
