% Constraints on integers, against trying all values with plain arithmetic.
property(arithmetic, 50, same_solutions(comparison)).
property(reified, 40, same_solutions(formula(2))).
property(globals, 90, same_solutions(global)).
property(best_first, 20, best_first).
property(pasted_back, 45, pasted_back).
property(bound_later, 40, bound_later).
property(beyond_64_bits, 10, beyond_64_bits).

value(X) :- between(-2, 3, X).

expression(Vars, 0, E) :- !, ( random(R), R < 0.75 -> random_member(E, Vars) ; random_between(-3, 4, E) ).
expression(Vars, Depth, E) :-
    Below is Depth - 1, maplist(expression(Vars, Below), [A, B]), expression(Vars, 0, C),
    random_member(E, [A, A+B, A-B, A*B, -A, A//B, A div B, A mod B, A rem B, A^C, min(A,B), max(A,B), abs(A), 2*A+B]).

comparison(Vars, Goal) :-
    random_between(0, 2, Depth), expression(Vars, Depth, A), expression(Vars, 1, B),
    random_member(Goal, [A #= B, A #\= B, A #< B, A #> B, A #=< B, A #>= B]).

formula(0, Vars, F) :- !,
    random_member(X, Vars), comparison(Vars, C), random_member(F, [C, C, C, X in -1..0 \/ 2, tuples_in([[X]], [[1],[3]])]).
formula(Depth, Vars, F) :-
    Below is Depth - 1, formula(Below, Vars, A), formula(0, Vars, B),
    random_member(F, [#\ A, A #/\ B, A #\/ B, A #\ B, A #<==> B, A #==> B, A #<== B]).

global(Vars, Goal) :-
    several(4, 4, expression(Vars, 0), [A,B,C,D]), random_permutation(Vars, [X,Y,Z,W]), several(0, 9, several(2, 2, random_between(-2, 3)), Tuples),
    random_member(Goal, [all_different([A,B,C]), all_distinct([X,Y,Z,D]), sum([A,B,C], #=<, D), scalar_product([2,-3,1], [A,B,C], #=, D),
        element(A, [B,C,2], D), tuples_in([[A,B],[C,D]], Tuples), chain([A,B,C], #=<), lex_chain([[A,B],[C,D]]), circuit([X,Y,Z]),
        global_cardinality([X,Y,Z], [0-D,1-_,3-1]), serialized([A,B,C], [1,2,0]), disjoint2([r(A,2,B,1), r(C,1,D,2)]),
        cumulative([task(X,2,_,1,_), task(Y,W,_,2,_), task(Z,1,_,D,_)], [limit(2)]), zcompare(<, A, B),
        automaton([A,B,C], [source(a),sink(b)], [arc(a,0,a),arc(a,1,b),arc(b,2,a),arc(b,1,b),arc(a,1,a)])]).

evaluated(E, _) :- sub_term(A^B, E), evaluated(A, Base), evaluated(B, Exponent), Exponent < 0, abs(Base) =\= 1, !, fail.
evaluated(E, Value) :- catch(Value is E, error(_, _), fail).

holds(Goal) :- Goal =.. [Name, A, B], memberchk(Name-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#>)-(>), (#=<)-(=<), (#>=)-(>=)]), !,
    evaluated(A, X), evaluated(B, Y), call(Test, X, Y).
holds(X in _) :- memberchk(X, [-1,0,2]).
holds(#\ A) :- \+ holds(A).
holds(A #/\ B) :- holds(A), holds(B).
holds(A #\/ B) :- ( holds(A) -> true ; holds(B) ).
holds(A #\ B) :- ( holds(A) -> \+ holds(B) ; holds(B) ).
holds(A #<==> B) :- \+ holds(A #\ B).
holds(A #==> B) :- holds(#\ A #\/ B).
holds(A #<== B) :- holds(B #==> A).
holds(all_different(L)) :- sort(L, S), same_length(L, S).
holds(all_distinct(L)) :- holds(all_different(L)).
holds(sum(L, _, D)) :- sum_list(L, S), S =< D.
holds(scalar_product(_, [A,B,C], _, D)) :- D =:= 2*A - 3*B + C.
holds(element(I, L, V)) :- I > 0, nth1(I, L, V).
holds(tuples_in(Rows, Tuples)) :- subset(Rows, Tuples).
holds(chain(L, _)) :- msort(L, L).
holds(lex_chain(L)) :- msort(L, L).
holds(circuit(L)) :- memberchk(L, [[2,3,1], [3,1,2]]).
holds(global_cardinality(L, [0-D|_])) :- subset(L, [0,1,3]), include(==(0), L, Zeros), length(Zeros, D), include(==(3), L, [_]).
holds(serialized([A,B,C], _)) :- apart(A, 1, B, 2), apart(A, 1, C, 0), apart(B, 2, C, 0).
holds(disjoint2([r(A,_,B,_), r(C,_,D,_)])) :- ( apart(A, 2, C, 1) -> true ; apart(B, 1, D, 2) ).
holds(cumulative(Tasks, _)) :-
    forall(member(task(_,D,_,U,_), Tasks), ( D > 0, U >= 0 )),
    forall(between(-4, 8, T), ( aggregate_all(sum(U), ( member(task(S,D,_,U,_), Tasks), S =< T, T < S + D ), Used), Used =< 2 )).
holds(zcompare(_, A, B)) :- A < B.
holds(automaton(L, _, Arcs)) :- once(foldl(follows(Arcs), L, a, b)).

follows(Arcs, X, From, To) :- member(arc(From, X, To), Arcs).
apart(S, D, T, E) :- ( S + D =< T -> true ; T + E =< S ).

problem(Kind, Vars, Goals, Expected) :-
    length(Vars, 4), several(1, 3, call(Kind, Vars), Goals), findall(Vars, ( maplist(value, Vars), once(maplist(holds, Goals)) ), Expected).

posted(Vars, Goals) :- Vars ins -2..3, maplist(call, Goals).

same_solutions(Kind) :-
    problem(Kind, Vars, Goals, Expected), random_member(Selection, [ff, ffc, min, max]), reverse(Expected, Reversed), length(Expected, Count),
    findall(Vars, ( posted(Vars, Goals), label(Vars) ), Ordered), expect(Goals-Ordered == Goals-Expected),
    findall(Vars, ( maplist(call, Goals), Vars ins -2..3, labeling([down], Vars) ), Down), expect(Goals-Down == Goals-Reversed),
    findall(Vars, ( posted(Vars, Goals), labeling([Selection], Vars) ), Any), expect(msort(Any, Expected)),
    ( posted(Vars, Goals) -> expect(set_count(Vars, Count)) ; expect(Count == 0) ).

best_first :-
    problem(formula(1), Vars, Goals, Expected), Vars = [A,B,C,_], Cost = A*B - 2*C,
    findall(Value-Vars, ( member(Vars, Expected), Value is Cost ), Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Wanted),
    findall(Vars, ( posted(Vars, Goals), labeling([min(Cost)], Vars) ), Found), expect(Found == Wanted).

pasted_back :-
    random_member(Kind, [global, formula(1)]), problem(Kind, Vars, Goals, Expected),
    findall(Copies, ( posted(Vars, Goals), pasted(Vars, Copies), label(Copies) ), Pasted), expect(Goals-Pasted == Goals-Expected),
    findall(Copies, ( posted(Vars, Goals), copy_term(Vars, Copies), label(Copies) ), Copied), expect(Goals-Copied == Goals-Expected).

% Propagation alone decides a constraint whose variables all get values, whichever two are the same.
bound_later :-
    random_member(Kind, [global, formula(1)]), problem(Kind, Vars, Goals, All), Vars = [A,_,C,_],
    findall([X,Y,X,Z], member([X,Y,X,Z], All), Expected),
    findall(Vars, ( posted(Vars, Goals), A = C, maplist(value, Vars) ), Found), expect(Goals-Found == Goals-Expected).

beyond_64_bits :-
    problem(comparison, Vars, Goals, Expected), Vars = [A,B|_], Low is 2^63 - 2,
    findall(Vars, ( posted(Vars, Goals), Big #= A*2^70 + B + Low, label([Big|Vars]), Big =:= A*2^70 + B + Low ), Found),
    expect(Found == Expected).
