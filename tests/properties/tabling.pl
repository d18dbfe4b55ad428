% Tabled programs on random graphs against a plain search.

property(recursion_of_each_shape_finds_all_paths, 60, paths_agree).
property(every_table_that_a_call_leaves_is_complete, 150, tables_are_complete).
property(random_rules_derive_what_saturation_does, 200, rules_agree).
property(modes_find_the_shortest_paths, 40, distances_agree).
property(an_exception_leaves_no_half_filled_table, 40, exceptions_are_harmless).

:- dynamic edge/3, fuse/1.
:- table left/2, right/2, double/2, odd/2, even/2, guarded/2, distance(_, _, min), route(_, _, lattice(shorter/3)).

left(X, Z) :- left(X, Y), step(Y, Z).
left(X, Y) :- step(X, Y).

right(X, Z) :- step(X, Y), ( Z = Y ; right(Y, Z) ).

double(X, Y) :- step(X, Y).
double(X, Z) :- double(X, Y), double(Y, Z).

odd(X, Z) :- even(X, Y), step(Y, Z).
odd(X, Y) :- step(X, Y).
even(X, Z) :- step(X, Y), odd(Y, Z).

either(X, Y) :- ( odd(X, Y) ; even(X, Y) ).

guarded(X, Z) :- edge(X, Y, _), ( Z = Y ; catch(retried(Y, Z), blown, guarded(Y, Z)) ).

retried(Y, Z) :- guarded(Y, Z), step(_, _).

distance(X, Z, D) :- edge(X, Y, A), ( Z = Y, D = A ; distance(Y, Z, B), D is A + B ).

route(X, Z, D-[Y|Ys]) :- edge(X, Y, A), ( Z = Y, D = A, Ys = [] ; route(Y, Z, B-Ys), D is A + B ).

shorter(A-P, B-Q, Best) :- ( B < A -> Best = B-Q ; Best = A-P ).

step(X, Y) :- edge(X, Y, _), ( retract(fuse(N)) -> ( N =:= 0 -> throw(blown) ; M is N - 1, assertz(fuse(M)) ) ; true ).

random_graph :- random_between(1, 14, Count), random_graph(7, Count).

random_graph(Nodes, Count) :-
    retractall(edge(_, _, _)), retractall(fuse(_)), abolish_all_tables,
    forall(between(1, Count, _), ( maplist(random_between(1), [Nodes, Nodes, 7], [X, Y, Length]), assertz(edge(X, Y, Length)) )).

walk(X, Seen, Z, D) :- edge(X, Y, A), \+ memberchk(Y, Seen), ( Z = Y, D = A ; walk(Y, [Y|Seen], Z, B), D is A + B ).

same_pairs(Relation) :-
    random_member(X, [_, 1, 2, 3]), random_member(Y, [_, _, 4]),
    findall(X-Y, walk(X, [], Y, _), Walks), findall(X-Y, call(Relation, X, Y), Found), sort(Walks, Expected),
    (   Relation == either -> expect(sort(Found, Expected)) ; expect(msort(Found, Expected)) ).

paths_agree :- random_graph, forall(( between(1, 3, _), member(Relation, [left, right, double, either]) ), same_pairs(Relation)).

% Cycles inside cycles need a larger graph. Each call but the first reads tables that earlier ones have left.
tables_are_complete :-
    random_graph(24, 40), findall(X-Y, edge(X, Y, _), Edges), vertices_edges_to_ugraph([], Edges, Graph),
    transitive_closure(Graph, Closure), random_member(Relation, [right, double, either]),
    forall(member(X-Expected, Closure), ( findall(Y, call(Relation, X, Y), Found), expect(sort(Found, Expected)) )).

distances_agree :-
    random_graph, random_member(X, [_, 1, 2]), findall(X-Y-D, aggregate(min(L), walk(X, [], Y, L), D), Expected),
    findall(X-Y-D, distance(X, Y, D), Distances), expect(msort(Distances, Expected)),
    findall(X-Y-D, route(X, Y, D-_), Routes), expect(msort(Routes, Expected)).

exceptions_are_harmless :-
    random_graph, random_member(Relation, [left, right, double, either, guarded]), random_between(0, 20, N), assertz(fuse(N)),
    catch(forall(call(Relation, _, _), true), blown, true), retractall(fuse(_)), same_pairs(Relation), same_pairs(Relation).

% Random rules, whose calls stand in places that can wait for later answers and in places that cannot.
:- dynamic rule_for/3, chain/2, known/3.
:- table derived/3.

derived(Name, X, Y) :- rule_for(Name, X, Y).

rules_agree :-
    random_graph, retractall(rule_for(_, _, _)), retractall(chain(_, _)), retractall(known(_, _, _)),
    forall(between(1, 8, _), random_rule), saturate,
    forall(( between(1, 3, _), member(Name, [p, q, r, s]), random_member(X, [_, 1, 2, 3, 4]) ),
           ( findall(X-Y, known(Name, X, Y), Known), sort(Known, Expected),
             findall(X-Y, derived(Name, X, Y), Found), expect(msort(Found, Expected)) )).

random_rule :-
    random_member(Name, [p, q, r, s]), random_between(1, 3, Length), length(Links, Length),
    maplist([Link]>>random_member(Link, [edge, edge, edge, p, q, r, s]), Links), assertz(chain(Name, Links)),
    foldl(random_call, Links, Calls, X, Y), foldl(conjoin, Calls, true, Body), assertz((rule_for(Name, X, Y) :- Body)).

conjoin(Last, First, ( First, Last )).

random_call(edge, edge(X, Y, _), X, Y) :- !.
random_call(Name, Call, X, Y) :-
    Goal = derived(Name, X, Y),
    Waiting = [Goal, indirectly(Goal), ( fail ; Goal ), ( X == none -> fail ; Goal ), ( Goal, ( Y > 0 -> true ; fail ) )],
    Others = [catch(Goal, never, fail), ( findall(X-Y, Goal, All), member(X-Y, All) ), maplist(call, [Goal, true]), ( Goal *-> true ; fail ),
              call(( Goal, true )), ( between(1, 7, X), between(1, 7, Y), \+ \+ Goal ), ( dif(Z, other), Goal, Z = none )],
    (   maybe(0.8) -> random_member(Call, Waiting) ; random_member(Call, Others) ).

indirectly(Goal) :- call(Goal), nonvar(Goal).

saturate :-
    findall(known(Name, X, Y), ( chain(Name, Links), foldl(follow, Links, X, Y), \+ known(Name, X, Y) ), Found), sort(Found, New),
    (   New == [] -> true ; maplist(assertz, New), saturate ).

follow(edge, X, Y) :- edge(X, Y, _).
follow(Name, X, Y) :- known(Name, X, Y).
