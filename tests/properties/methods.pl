% Each method for counting, drawing and optimising against truth tables, and on larger problems against the others.

property(counts_and_optima_agree_with_truth_tables, 60, small_problem).
property(methods_agree_with_each_other, 6, larger_problem).
property(counts_are_added_up, 12, pigeons_and_holes).
property(draws_are_uniform, 2, uniform_draws).
property(posts_in_a_row_fail_where_one_post_would, 40, posts_in_a_row).
property(alike_elements_are_counted_as_slices_are, 25, alike_elements).

engines([diagram, cdcl, components, cores, bounds, elimination, first_fit, structure]).

% Forced, it is too slow for the larger problems.
all_engines([tallies|Engines]) :- engines(Engines).

literal(Width, Literal) :- random_between(1, Width, I), random_member(Literal, [v(I), ~v(I)]).

rule(Width, Rule) :-
    several(2, 4, literal(Width), Literals), foldl([X, Y, X # Y]>>true, Literals, 0, Sum), Literals = [A, B|Rest],
    random_member(Rule, [+Literals, +Literals, A + B, Sum, card([1-2], Literals), card([0, 2], Literals), A =:= *([B|Rest]), A =< card([1], [B|Rest])]).

instance(Vars, v(I), Var) :- !, nth1(I, Vars, Var).
instance(Vars, Rule, Term) :- Rule =.. [Name|Parts], maplist(instance(Vars), Parts, Terms), Term =.. [Name|Terms].

post(Vars, Rule) :- instance(Vars, Rule, Term), sat(Term).

bit(0).
bit(1).

weight(Weights, Bits, Weight) :- foldl([W, B, S0, S]>>(S is S0 + W*B), Weights, Bits, 0, Weight).

% The count and the first optima, for the variables that have a weight.
findings(Engine, Width, Rules, Weights, Found) :-
    set_prolog_flag(boolean_engine, Engine), length(Vars, Width), same_length(Weights, Some), append(Some, _, Vars),
    sat(+[1|Vars]), maplist([X]>>sat(X + ~X), Vars),
    (   maplist(post(Vars), Rules)
    ->  sat_count(+[1|Some], Count), findall(Best-Some, limit(70, weighted_maximum(Weights, Some, Best)), Optima), Found = Count-Optima
    ;   Found = 0-[]
    ).

small_problem :-
    several(3, 11, rule(8), Rules), several(3, 6, random_between(-4, 6), Weights), length(Bits, 8), same_length(Weights, Some), append(Some, _, Bits),
    findall(Some, ( maplist(bit, Bits), maplist(post(Bits), Rules) ), All), sort(All, Solutions), length(Solutions, Count),
    findall(W-Solution, ( member(Solution, Solutions), weight(Weights, Solution, W) ), Weighed),
    findall(W-Solution, ( max_member(W-_, Weighed), member(W-Solution, Weighed) ), Optima), all_engines(Engines),
    forall(member(Engine, Engines), ( findings(Engine, 8, Rules, Weights, Found-Best), expect(Engine-Found == Engine-Count), expect(msort(Best, Optima)) )).

larger_problem :-
    several(14, 22, rule(26), Rules), several(20, 26, random_between(-9, 30), Weights), engines(Engines),
    findall(Count-Best, ( member(Engine, Engines), findings(Engine, 26, Rules, Weights, Count-Optima), pairs_keys(Optima, Best) ), All),
    expect(sort(All, [_])).

% Too large for a diagram, and for clause learning where there is no solution.
pigeons_and_holes :-
    set_prolog_flag(boolean_engine, auto),
    random_between(9, 16, Holes), random_between(1, 2, Room), random_between(-1, 1, Extra), Pigeons is Holes*Room + Extra,
    length(Rows, Pigeons), maplist(row_of(Holes), Rows), transpose(Rows, Columns),
    (   maplist(counted([1]), Rows), maplist(counted([0-Room]), Columns) -> expect(Extra =< 0) ; expect(Extra > 0) ).

row_of(Length, Row) :- length(Row, Length).

counted(Counts, Vars) :- sat(card(Counts, Vars)).

% Seven solutions, of which one branch has six. Each is drawn 100 times on average.
uniform_draws :-
    set_prolog_flag(boolean_engine, components), Vars = [A, B, C, D], sat(A =< B*C*D), sat(A + B + C*Hidden + C), sat(Hidden + D + B),
    findall(Vars, ( between(1, 700, _), random_between(1, 1000000000, Seed), random_labeling(Seed, Vars) ), Draws),
    msort(Draws, Sorted), clumped(Sorted, Counts), expect(length(Counts, 7)), forall(member(_-Count, Counts), expect(between(60, 140, Count))).

posts_in_a_row :-
    several(5, 16, rule(6), Rules), length(Bits, 6), length(Vars, 6), length(Padding, 250),
    (   maplist(bit, Bits), maplist(post(Bits), Rules) -> Expected = yes ; Expected = no ),
    set_prolog_flag(boolean_engine, cdcl), append(Vars, Padding, All), sat(+(All) + Padding0), sat(Padding0 + +(Padding)),
    maplist(instance(Vars), Rules, Terms), random_member(Ending, [cut, condition, error, choice, effect]),
    findall(Outcome, outcome(Ending, Terms, Outcome), Outcomes), expect(Ending-Outcomes == Ending-[Expected]).

outcome(cut, Terms, yes) :- maplist(sat, Terms), !.
outcome(cut, _, no).
outcome(condition, Terms, Outcome) :- ( maplist(sat, Terms) *-> Outcome = yes ; Outcome = no ).
outcome(error, Terms, Outcome) :- catch(( maplist(sat, Terms), _ is foo + 1 ; Outcome = no ), error(type_error(_, _), _), Outcome = yes).
outcome(choice, Terms, Outcome) :- findall(X, ( maplist(sat, Terms), member(X, [a, b]) ), Xs), memberchk(Xs-Outcome, [[a, b]-yes, []-no]).
outcome(effect, Terms, Outcome) :- nb_setval(seen, no), ( maplist(sat, Terms), nb_setval(seen, yes), fail ; nb_getval(seen, Outcome) ).

size_of(Sets, card(Set) = Size) :- random_member(A, Sets), random_member(B, Sets), random_between(0, 4, Size), random_member(Set, [A, A, A /\ B, A \/ B, A - B, A /\ {1..3}]).

alike_elements :-
    length(Sets, 3), several(1, 3, size_of(Sets), Sizes), Sets = [A, B, C],
    random_member(Shape, [union(Sets) = {1..6}, [union(Sets) subset {1..6}, A subset B \/ C], [union(Sets) subset {1..6}, card(B # C) >= 2]]),
    findall(Count, ( member(Engine, [regions, diagram]), set_prolog_flag(boolean_engine, Engine), ( set([Shape|Sizes]) -> set_count(Sets, Count) ; Count = 0 ) ), Counts),
    expect(Counts = [Same, Same]).
