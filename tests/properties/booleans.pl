% The Boolean store against truth tables, over random posts, bindings, aliases and backtracking.
% A world(Width, Leaves, Derivatives) says what expressions have. A point is A-Functions: the value of
% the constant a, and for each variable its values at z = 0 and z = 1.

property(plain, 60, store_agrees(world(6, [], no))).
property(constants, 60, store_agrees(world(4, [a], no))).
property(derivatives, 40, store_agrees(world(3, [z], yes))).
property(derivatives_and_constants, 15, store_agrees(world(3, [z, a], yes))).
property(unifiers_are_equally_general, 60, unifiers_agree(world(4, [a], ring))).
property(unifiers_with_derivatives, 30, unifiers_agree(world(2, [z], ring))).
property(sums_in_a_large_component, 6, large_sums).
property(wide_counts, 30, wide_counts).

expression(world(Width, Leaves, _), 0, E) :- !,
    (   maybe(0.15) -> random_member(E, [0, 1|Leaves]) ; maybe(0.1), Leaves \== [] -> random_member(E, Leaves)
    ;   random_between(1, Width, I), E = v(I)
    ).
expression(World, Depth, E) :-
    World = world(_, Leaves, Kind), Below is Depth - 1,
    (   Kind == ring -> Shapes0 = [A*B, A#B, A#B, ~A, A]
    ;   Shapes0 = [A*B, A+B, A+B, A#B, ~A, A, A =< B, A =:= B, A =:= B, card([0-1], [A, B, C]), card([1, 3], [A, B, C]), card([2], [A, B, C])]
    ),
    (   memberchk(z, Leaves) -> Shapes = [d(A), d(A)|Shapes0] ; Kind == no -> Shapes = [v(1)^A|Shapes0] ; Shapes = Shapes0 ),
    random_member(E, Shapes), maplist(expression(World, Below), [A, B, C]).

value(v(I), _-Fs, Z, V) :- !, nth1(I, Fs, F), nth0(Z, F, V).
value(a, A-_, _, A) :- !.
value(z, _, Z, Z) :- !.
value(N, _, _, N) :- integer(N), !.
value(d(E), P, _, V) :- !, value(E, P, 0, V0), value(E, P, 1, V1), V is V0 xor V1.
value(~E, P, Z, V) :- !, value(E, P, Z, W), V is 1 - W.
value(v(1)^E, A-[_|Fs], Z, V) :- !, value(E, A-[[0,0]|Fs], Z, V0), value(E, A-[[1,1]|Fs], Z, V1), V is V0 \/ V1.
value(card(Counts, Es), P, Z, V) :- !,
    aggregate_all(count, ( member(E, Es), value(E, P, Z, 1) ), N),
    (   member(C, Counts), ( C = Low-High -> between(Low, High, N) ; C =:= N ) -> V = 1 ; V = 0 ).
value(E, P, Z, V) :- E =.. [Op, A, B], value(A, P, Z, X), value(B, P, Z, Y), combined(Op, X, Y, W), V is W.

combined(*, X, Y, X /\ Y).
combined(+, X, Y, X \/ Y).
combined(#, X, Y, X xor Y).
combined(=<, X, Y, (1 - X) \/ Y).
combined(=:=, X, Y, 1 - (X xor Y)).

true_at(E, Point) :- value(E, Point, 0, 1), value(E, Point, 1, 1).

points(world(Width, Leaves, _), Points) :-
    (   memberchk(z, Leaves) -> Functions = [[0,0], [0,1], [1,0], [1,1]] ; Functions = [[0,0], [1,1]] ),
    length(Fs, Width), findall(A-Fs, ( member(A, [0, 1]), maplist({Functions}/[F]>>member(F, Functions), Fs) ), Points).

solvable(Points) :- memberchk(0-_, Points), memberchk(1-_, Points).

% An expression with v(I) replaced by the variables, and the other way round.
instance(Vars, v(I), Var) :- !, nth1(I, Vars, Var).
instance(Vars, E, T) :- E =.. [F|Es], maplist(instance(Vars), Es, Ts), T =.. [F|Ts].

template(Vars, T, E) :- copy_term_nat(Vars-T, Copies-E), foldl([V, I, J]>>( ignore(V = v(I)), J is I + 1 ), Copies, 1, _).

usable(E, Vars) :- ( Vars = [First|_], nonvar(First) -> \+ has_quantifier(E) ; has_quantifier(E) -> \+ ( Vars = [F|Rest], member(V, Rest), V == F ) ; true ).

has_quantifier(E) :- compound(E), ( E = _^_ -> true ; arg(_, E, Part), has_quantifier(Part) -> true ).

store_agrees(World) :- World = world(Width, _, _), length(Vars, Width), points(World, Points), steps(7, World, Vars, Points).

steps(0, _, _, _) :- !.
steps(Left, World, Vars, Points) :-
    Next is Left - 1,
    (   maybe(0.2) -> Few is min(Next, 2), expect(\+ \+ steps(Few, World, Vars, Points)) ; true ),
    step(World, Vars, E, Goal), include(true_at(E), Points, Narrowed), agree(Goal, solvable(Narrowed)),
    (   solvable(Narrowed) -> Now = Narrowed ; Now = Points ),
    check(World, Vars, Now), steps(Next, World, Vars, Now).

step(World, Vars, E, Goal) :-
    expression(World, 0, Leaf), World = world(Width, _, _), random_between(1, Width, I), nth1(I, Vars, Var),
    random_between(1, 3, Depth), expression(World, Depth, Posted),
    (   maybe(0.75), usable(Posted, Vars) -> E = Posted, instance(Vars, E, Term), Goal = sat(Term)
    ;   E = (v(I) =:= Leaf), instance(Vars, Leaf, Term), Goal = (sat(Var + ~Var), Var = Term)
    ).

check(World, Vars, Points) :-
    World = world(_, Leaves, _),
    forall(( nth1(I, Vars, Var), ( member(E, [0, 1|Leaves]) ; nth1(J, Vars, _), E = v(J) ), instance(Vars, E, Term) ),
           agree(Var == Term, maplist(true_at(v(I) =:= E), Points))),
    expression(World, 2, Asked),
    (   usable(Asked, Vars)
    ->  instance(Vars, Asked, Question), include(true_at(Asked), Points, Fitting),
        agree(taut(Question, 1), Fitting == Points), agree(taut(Question, 0), \+ solvable(Fitting))
    ;   true
    ),
    findall(I, ( nth1(I, Vars, Var), var(Var), maybe(0.7) ), Chosen), maplist({Vars}/[I, V]>>nth1(I, Vars, V), Chosen, Some),
    check_labeling(Chosen, Some, Points), check_unifier(World, Vars, Points), \+ \+ check_answer(Leaves, Some).

check_labeling(Chosen, Some, Points) :-
    findall(A-Bits, ( member(A-Fs, Points), maplist({Fs}/[I, B]>>nth1(I, Fs, [B, B]), Chosen, Bits) ), Pairs), sort(Pairs, Sorted),
    findall(Bits, ( member(0-Bits, Sorted), memberchk(1-Bits, Sorted) ), Expected), length(Expected, Count),
    findall(Some, labeling(Some), Found), expect(msort(Found, Expected)), expect(sat_count(+[1|Some], Count)),
    agree(\+ \+ ( random_labeling(Count, Some), memberchk(Some, Expected) ), Count > 0),
    same_length(Some, Weights), maplist(random_between(-3, 3), Weights),
    findall(W-Bits, ( member(Bits, Expected), foldl([B, X, S0, S]>>(S is S0 + B*X), Bits, Weights, 0, W) ), Weighed),
    findall(W-Bits, ( max_member(W-_, Weighed), member(W-Bits, Weighed) ), Best),
    findall(W-Some, weighted_maximum(Weights, Some, W), Optima), expect(msort(Optima, Best)).

% The unifier maps every point to a solution, and every solution to itself.
check_unifier(World, Vars, Solutions) :-
    store_mgu(Vars, Unifier), apply_unifier(Unifier, Vars, Terms), template(Vars, Terms, Images), points(World, Points),
    forall(( member(A-Fs, Points), maybe(0.25) ),
           (   maplist({A, Fs}/[E, [V0, V1]]>>( value(E, A-Fs, 0, V0), value(E, A-Fs, 1, V1) ), Images, Mapped),
               expect(memberchk(A-Mapped, Solutions)), agree(Mapped == Fs, memberchk(A-Fs, Solutions))
           )).

% The newest post decides the notation of an answer.
check_answer(Constants, Some) :-
    (   maybe(0.5), Some = [First|_], last(Some, Last) -> ignore(ring(First*Last = 0)) ; true ),
    pasted(Some, Copies), bdr_count(Constants, Some, Count), expect(bdr_count(Constants, Copies, Count)),
    forall(limit(4, bdr_labeling(Constants, Some)), expect(maplist([X, Y]>>ring(X = Y), Some, Copies))).

unifiers_agree(World) :-
    World = world(Width, _, _), length(Vars, Width), several(1, 2, expression(World, 3), Es),
    maplist({Vars}/[E, T = 0]>>instance(Vars, E, T), Es, Equations), term_variables(Equations, Used),
    agree(mgu(Equations, Boole), \+ \+ ring(Equations)),
    (   var(Boole) -> expect(\+ mgu(Equations, [method(loewenheim)], _))
    ;   mgu(Equations, [method(loewenheim)], Loewenheim), mgu(Equations, [order(fewest_parameters)], Fewest),
        findall(Found, ( ring(Equations), store_mgu(Used, U), apply_unifier(U, Used, Ts), template(Used, Ts, Found) ), [Images]),
        maplist({Used}/[V, E, V = T]>>instance(Used, E, T), Used, Images, Store),
        forall(member(Other, [Loewenheim, Fewest, Store]), expect(( more_general(Boole, Other), more_general(Other, Boole) ))),
        forall(member(L = _, Equations), expect(( apply_unifier(Boole, L, Solved), polynomial(Solved, 0) )))
    ).

% Counts over more operands than the pairwise encoding takes, with most of them given.
wide_counts :-
    random_between(17, 30, Width), length(Vars, Width), several(1, 2, count_range(Width), Counts), random_member(Sign, [0, 1]),
    random_between(0, 100, Percent), same_length(Vars, Bits), maplist({Percent}/[B]>>( random(0, 100, R), R < Percent -> B = 1 ; B = 0 ), Bits),
    value(card(Counts, Bits), _, 0, Value),
    agree(( sat(card(Counts, Vars) =:= Sign), foldl([X, B, E, E + (X # B)]>>true, Vars, Bits, 0, Differs), \+ taut(Differs, 1) ), Value =:= Sign).

count_range(Width, Low-High) :- random_member(Low, [0, 0, 1, 2, 9, 15]), random_member(High, [Low, 1, 1, 12, Width]).

% Sums and values one by one, beside a count that is too wide for a post's budget, against the same as one post.
large_sums :-
    length(Vars, 10), length(Others, 400), Vars = [First|_], sat(card([150-250], [First|Others])), sat(+[1|Vars]),
    several(4, 14, sum_over(Vars), Sums), foldl(post_sum, Sums, [], Posted),
    copy_term_nat(Vars-Posted, Copies-Again), sat_count(+[1|Copies] * *(Again), Count),
    expect(aggregate_all(count, labeling(Vars), Count)).

sum_over(Vars, Sum) :- several(1, 4, [X]>>random_between(1, 10, X), Is), foldl(add_item(Vars), Is, 0, Sum).

add_item(Vars, I, Sum, Sum # X) :- nth1(I, Vars, X).

post_sum(Sum, Before, After) :-
    copy_term_nat([Sum|Before], Copy), agree(sat(Sum), sat(*(Copy))), ( taut(Sum, 1) -> After = [Sum|Before] ; After = Before ).
