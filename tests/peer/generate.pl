% Prints a random program whose main/0 prints all that it finds, to be run here and on SWI-Prolog.

prolog_program(Seed) :-
    set_random(seed(Seed)),
    portray_clause((:- dynamic(d/1))),
    forall(between(1, 40, Group), group(Group)),
    portray_clause((show(G) :- copy_term_nat(G, C), numbervars(C, 0, _), ( acyclic_term(C) -> print(C) ; write(cyclic) ), nl)),
    portray_clause((has_room :- findall(x, d(_), Facts), length(Facts, Count), Count < 4)),
    portray_clause((try(G) :- retractall(d(_)), assertz(d(1)), assertz(d(2)),
                        catch(forall(limit(30, G), show(G)), E, ( E = error(F, _) -> functor(F, N, _), show(N) ; show(E) )),
                        forall(d(X), show(X)))),
    portray_clause((main :- forall(case(G), ( show(G), try(G) )))),
    forall(( between(1, 40, Group), name_of(Group, 3, Name), member(A, [_, 1, f(_)]) ), ( Goal =.. [Name, A, _], portray_clause(case(Goal)) )).

name_of(Group, Level, Name) :- format(atom(Name), "p~d_~d", [Group, Level]).

% A predicate calls only those of lower levels, so every program ends.
group(Group) :-
    forall(( between(1, 3, Level), random_between(1, 3, Count), between(1, Count, _) ),
           (   length(Vars, 4), name_of(Group, Level, Name), maplist(data(Vars), [A, B]), Head =.. [Name, A, B],
               body(at(Group, Level, Vars), 3, Body), portray_clause((Head :- Body))
           )).

data(Vars, Term) :- random_member(V, Vars), random_member(Term, [V, V, V, V, V, V, 1, 2, a, f(1), f(_), [1|_]]).

body(at(Group, Level, Vars), 0, Goal) :- !,
    maplist(data(Vars), [A, B]), random_member(V, Vars), random_member(W, Vars), random_between(1, 3, N),
    (   Level > 1, maybe(0.35) -> Below is Level - 1, random_between(1, Below, Called), name_of(Group, Called, Name), Goal =.. [Name, A, B]
    ;   random_member(Goal, [true, !, !, fail, A = B, A = B, A \= B, V == B, var(V), integer(V), member(V, [1, 2, 3]), member(V, [a, 2]),
                             between(1, 2, V), ( integer(W) -> V is W + N ; true ), ( integer(V), V < N ), d(V), d(V), ( has_room -> assertz(d(N)) ; true ), ( has_room -> asserta(d(N)) ; true ),
                             once(retract(d(V))), ( d(V), integer(V), V < 3, has_room, assertz(d(3)) ), throw(ball(N)), dif(V, N), freeze(V, V \== N)])
    ).
body(At, Depth, Goal) :-
    Below is Depth - 1, At = at(_, _, Vars), random_member(V, Vars),
    random_member(Goal, [A, (A, B), (A, B), (A, B), (A ; B), (A ; B), (A -> B ; C), (A *-> B ; C), (A -> B), \+ A, call((A, B)), once(A),
                         catch(A, ball(1), B), catch(A, ball(_), B), ( findall(x, A, L), length(L, N), V = N ), forall(A, B)]),
    maplist(body(At, Below), [A, B, C]).

clpb_program(Seed) :-
    set_random(seed(Seed)),
    portray_clause((:- use_module(library(clpb)))),
    portray_clause((show(T) :- copy_term_nat(T, C), numbervars(C, 0, _), print(C), nl)),
    portray_clause((main :- forall(case(G), ( G -> true ; show(failed) )))),
    forall(between(1, 60, _), clpb_case).

% In SWI-Prolog 9.0.4, labeling can lose solutions after taut/2 or sat_count/2, so those are undone first.
% Its weighted_maximum/3 can give a maximum that is not the weight of its solution, so only solutions are shown.
clpb_case :-
    length(Vars, 6), length(Weights, 6), maplist(random_between(-5, 5), Weights), maplist(expression(Vars, 2), [A, B, C, D]),
    portray_clause(case((
        sat(A), sat(B), sat(C), \+ \+ ( taut(D, T) -> show(T) ; show(open) ), \+ \+ ( sat_count(D, N), show(N) ),
        findall(Vars, labeling(Vars), Solutions), msort(Solutions, Sorted), show(Sorted),
        include(integer, Vars, Forced), show(Forced),
        (   maplist(var, Vars), sort(Vars, Distinct), same_length(Distinct, Vars)
        ->  findall(Vars, weighted_maximum(Weights, Vars, _), Best), msort(Best, Optima), show(Optima)
        ;   true
        )))).

expression(Vars, 0, Var) :- !, random_member(Var, Vars).
expression(Vars, Depth, E) :-
    Below is Depth - 1,
    random_member(E, [A+B, A+B, A*B, A#B, ~A, A =< B, A >= B, A =:= B, A =\= B, +([A, B, C]), card([1, 2-3], [A, B, C]), card([0-1], [A, B, C])]),
    maplist(expression(Vars, Below), [A, B, C]).

% The domains are narrow, since SWI-Prolog 9.0.4 labels slowly.
clpfd_program(Seed) :-
    set_random(seed(Seed)),
    portray_clause((:- use_module(library(clpfd)))),
    portray_clause((main :- forall(case(Vars, G), ( findall(Vars, G, Found), print(Found), nl )))),
    forall(between(1, 60, _), clpfd_case).

clpfd_case :-
    Vars = [X,Y,Z,W], maplist(integer_goal(Vars), [A, B]), integer_expression(Vars, 1, Cost),
    random_member(Options, [[], [down], [bisect], [enum, down], [min(X-Y)], [max(Cost), down], [min(Z), max(W)]]),
    portray_clause(case(Vars, ( Vars ins -2..3, A, B, labeling(Options, Vars) ))).

% SWI-Prolog 9.0.4 loses solutions of a reified // whose divisor is negative.
integer_goal(Vars, Goal) :-
    maplist(integer_expression(Vars, 2), [A, B]), maplist(integer_expression(Vars, 1), [C, D]), random_permutation(Vars, [X,Y,Z,W]),
    random_member(Goal, [A #= B, A #< B, A #\= B, A #>= B #<==> C #= D, A #= C #\/ B #< D, X // (abs(Y) + 1) #= C #==> Z mod W #> 0, X div Y #= Z rem W,
                         all_different([X,Y,Z]), element(X, [Y,2,Z], W), sum([X,Y,Z], #=, C), lex_chain([[X,Y],[Z,W]]),
                         global_cardinality([X,Y,Z], [0-W,1-_,2-_]), serialized([X,Y,Z], [1,2,1]), circuit([X,Y,Z])]).

integer_expression(Vars, 0, Leaf) :- !, random_member(Leaf, [2,-1|Vars]).
integer_expression(Vars, Depth, E) :-
    Below is Depth - 1, maplist(integer_expression(Vars, Below), [A, B]), random_member(E, [A, A+B, A-B, A*B, abs(A), min(A,B), max(A,B)]).
