% Boolean problems of twelve more kinds, posted one constraint at a time: run(colourings, 40).
% kinds.py gives the same formula to a specialist.
:- ensure_loaded(draw).

run(Kind, N) :-
    problem(Kind, N, Question, Exprs, 7, _),
    (   maplist(sat, Exprs), answer(Question, Answer) -> writeln(Answer) ; writeln(impossible) ).

answer(count(Vars), Count) :- sat_count(+[1|Vars], Count).
answer(solve(Vars), solved) :- labeling(Vars).
answer(best(Weight, Vars), Best) :- same_length(Vars, Weights), maplist(=(Weight), Weights), weighted_maximum(Weights, Vars, Best).
answer(steps(Vars, Exprs), Count) :- foldl(step(Vars), Exprs, 0, Count).

% Keeps each constraint that can still be posted, and looks at a solution.
step(Vars, Expr, Count0, Count) :- ( sat(Expr) -> \+ \+ labeling(Vars), Count is Count0 + 1 ; Count = Count0 ).

% Writes the conjunction as the first item, then the variables, then the constraints of the steps.
export(Kind, N, File) :-
    problem(Kind, N, Question, Exprs, 7, _), Question =.. [Name|Parts],
    (   Parts = [Weight, Vars], integer(Weight) -> Later = [] ; Parts = [Vars, Later] -> Weight = 0 ; Parts = [Vars], Weight-Later = 0-[] ),
    append([*(Exprs)|Vars], Later, Items), sat_dimacs(Items, File), length(Vars, Count), format("~w ~d ~d~n", [Name, Weight, Count]).

many(Count, Rule, Items) --> { Length is floor(Count), length(Items, Length) }, foldl(Rule, Items).

distinct_ones(Count, Array, Chosen) -->
    { functor(Array, _, N) }, many(Count, next(N), Places),
    (   { is_set(Places) } -> { maplist(item(Array), Places, Chosen) } ; distinct_ones(Count, Array, Chosen) ).

item(Array, Place, Item) :- I is Place + 1, arg(I, Array, Item).

groups(Count, Size, Items, Groups) --> { Array =.. [v|Items] }, many(Count, distinct_ones(Size, Array), Groups).

row(Length, Row) :- length(Row, Length).

rows(Count, Length, Rows) :- length(Rows, Count), maplist(row(Length), Rows).

one(Xs, card([1], Xs)).

some(Xs, +Xs).

% For each of the numbers from 1 to N, the variables whose group has it.
holders(N, Groups, Vars, Holders) :-
    same_length(Groups, Vars), numlist(1, N, Numbers), maplist(holders_of(Groups, Vars), Numbers, Holders).

holders_of(Groups, Vars, Number, Holders) :- foldl(held(Number), Groups, Vars, Holders, []).

held(Number, Group, Var, Holders, Rest) :- ( memberchk(Number, Group) -> Holders = [Var|Rest] ; Holders = Rest ).

problem(colourings, N, count(Vars), Exprs) -->
    { rows(N, 3, Vertices), append(Vertices, Vars) }, groups(1.6*N, 2, Vertices, Edges),
    { maplist(one, Vertices, Ones), maplist(differ, Edges, Differences), append([Ones|Differences], Exprs) }.
problem(reliability, N, count(Links), [Last|Exprs]) -->
    { length(Reached, N), last(Reached, Last) }, network(Reached, [1], Links, Exprs).
problem(vertex_cover, N, best(-1, Vars), Exprs) --> { length(Vars, N) }, groups(3*N, 2, Vars, Edges), { maplist(some, Edges, Exprs) }.
problem(hitting_set, N, best(-1, Vars), Exprs) --> { length(Vars, N) }, groups(2.5*N, 3, Vars, Triples), { maplist(some, Triples, Exprs) }.
problem(dominating_set, N, best(-1, Vars), Exprs) -->
    { length(Vars, N) }, groups(N, 4, Vars, Friends), { maplist([X, Xs, +[X|Xs]]>>true, Vars, Friends, Exprs) }.
problem(largest_cut, N, best(1, Cut), Exprs) -->
    { length(Sides, N) }, groups(2.5*N, 2, Sides, Edges), { maplist([[A, B], X, X =:= A # B]>>true, Edges, Cut, Exprs) }.
problem(exact_cover, N, count(Vars), Exprs) -->
    { numlist(1, N, Numbers) }, groups(3*N, 3, Numbers, Triples),
    { holders(N, Triples, Vars, Holders), exclude(==([]), Holders, Held), maplist(one, Held, Exprs) }.
problem(matchings, N, count(Vars), Exprs) -->
    { numlist(1, N, Numbers) }, groups(2*N, 2, Numbers, Edges),
    { holders(N, Edges, Vars, Holders), maplist([Xs, card([0, 1], Xs)]>>true, Holders, Exprs) }.
problem(equivalence, N, solve(Xs), Exprs) -->
    { rows(2, N, [Xs, Ys]), times(Xs, Ys, Ps, Exprs, Rest), times(Ys, Xs, Qs, Rest, [+Differences]),
      maplist([P, Q, P # Q]>>true, Ps, Qs, Differences) }.
problem(cipher, N, solve(Key), Exprs) -->
    many(N, next(2), Secret), { length(Key, N), Length is 2*N, stream(Length, Secret, Key, Exprs) }.
problem(decoding, N, best(-1, Errors), Exprs) -->
    { length(Errors, N) }, groups(N/2, 6, Errors, Checks), foldl(check, Checks, Exprs).
problem(interleaved, N, steps(Vars, Exprs), []) -->
    { length(Vars, N), Array =.. [v|Vars] }, many(4.2*N, clause_over(Array), Exprs).

clause_over(Array, +Literals) --> many(3, literal(Array), Literals).

check(Bits, Sum) --> next(2, Odd), { foldl([X, Y, X # Y]>>true, Bits, Odd, Sum) }.

differ([As, Bs], Exprs) :- maplist([A, B, ~(A*B)]>>true, As, Bs, Exprs).

% Each node has links from two of the twelve before it.
network([], _, [], []) --> [].
network([Node|Nodes], Earlier, [L, M|Links], [Node =:= A*L + B*M|Exprs]) -->
    { length(Earlier, Count), Near is min(12, Count) }, next(Near, I), next(Near, J), { nth0(I, Earlier, A), nth0(J, Earlier, B) },
    network(Nodes, [Node|Earlier], Links, Exprs).

% The low half of a product, with a variable for each gate.
times(Xs, Ys, Bits) --> { same_length(Xs, Zeros), maplist(=(0), Zeros) }, shifted(Ys, Xs, Zeros, Bits).

shifted([], _, [], []) --> [].
shifted([Y|Ys], Xs, Sums0, [Low|Bits]) --> added(Sums0, Xs, Y, 0, [Low|Sums]), shifted(Ys, Xs, Sums, Bits).

added([], _, _, _, []) --> [].
added([In|Ins], [X|Xs], Y, Carry0, [Sum|Sums]) -->
    [P =:= X*Y, Sum =:= In # P # Carry0, Carry =:= In*P + Carry0*(In + P)], added(Ins, Xs, Y, Carry, Sums).

% A shift register, whose output is a sum of two of its bits and two products.
stream(0, _, _, []) :- !.
stream(Left, Secret, State, [Output =:= Known, New =:= Feedback|Exprs]) :-
    taps(Secret, Known, Value), taps(State, Output, Feedback), ( taut(Value, 1) -> Bit = 1 ; Bit = 0 ),
    Secret = [_|Older], State = [_|Rest], append(Older, [Bit], Secret1), append(Rest, [New], State1), Fewer is Left - 1,
    stream(Fewer, Secret1, State1, Exprs).

taps(State, A # G # B*E # C*F, A # C # D # G) :- State = [A, _, B, C, _, _, _, D, _, _, E, _, _, F|_], last(State, G).
