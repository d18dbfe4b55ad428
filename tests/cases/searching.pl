% The search for the best at sizes where the crew works. The optima are those that CP-SAT proves, or follow from a sum.

weights(N, Weights) :- findall(I-W, ( between(1, N, I), W is 5 + I*I*7 mod 31 ), Weights).

shares(N, Count, Shares, Heaviest) :-
    weights(N, Weights),
    length(Shares, Count),
    set([partition(Shares, {1..N}), all(S in Shares, sum(S, Weights) =< Heaviest)]).

mean(N, Count, Mean) :-
    weights(N, Weights),
    aggregate_all(sum(W), member(_-W, Weights), Total),
    Mean is ceiling(Total / Count).

% Towns on the edge of a square, in a mixed order. The best trip goes round the edge.
trip(Next, Length) :-
    findall(X-Y, ( between(0, 23, I), K is I*7 mod 24, on_edge(K, X, Y) ), Towns),
    findall(Row, ( member(A-B, Towns), findall(D, ( member(X-Y, Towns), D is abs(A-X) + abs(B-Y) ), Row) ), Rows),
    same_length(Rows, Next),
    circuit(Next),
    maplist(element, Next, Rows, Legs),
    sum(Legs, #=, Length).

on_edge(K, X, Y) :-
    Along is K mod 6,
    Back is 6 - Along,
    Side is K // 6,
    nth0(Side, [Along-0, 6-Along, Back-6, 0-Back], X-Y).

% No ruler with so many marks is proved the shortest in a moment.
ruler(Marks, Length) :-
    length(Marks, 14),
    Marks ins 0..400,
    chain(Marks, #<),
    last(Marks, Length),
    findall(I-J, ( between(1, 14, I), between(1, 14, J), I < J ), Pairs),
    maplist(distance(Marks), Pairs, Distances),
    all_different(Distances).

distance(Marks, I-J, Distance) :-
    nth1(I, Marks, A),
    nth1(J, Marks, B),
    Distance #= B - A.

light(Weights, Limit, Share) :- set(sum(Share, Weights) =< Limit).

posted_singly(Limit) :-
    weights(40, Weights),
    length(Shares, 10),
    set(partition(Shares, {1..40})),
    maplist(light(Weights, Limit), Shares).

in_order(Terms, Orders) :- set(all(A-B in Orders, some(Early-Late in pairs(Terms), [A in Early, B in Late]))).

shifted(Row, Up, Down, Column, Next) :-
    Up #= Row + Column,
    Down #= Row - Column,
    Next is Column + 1.

case(the_heaviest_share_is_the_mean,
     (shares(40, 10, Shares, H), minimize(H, Best, [proved(true), bound(Bound)]), mean(40, 10, Best), Bound == Best,
      once(set_labeling(Shares)), weights(40, Weights), set(all(S in Shares, sum(S, Weights) =< Best)))).
case(a_trip_round_the_edge, (trip(Next, Length), minimize(Length, 24), once(set_labeling(Next)), circuit(Next))).
case(a_bound_is_below_what_was_found,
     (ruler(Marks, Length), minimize(Length, Best, [time_limit(0.2), proved(false), bound(Bound)]),
      Bound =< 127, Best >= 127, once(set_labeling(Marks)), last(Marks, Best))).
case(the_bound_of_a_maximum_is_above, (X in 1..9, Y in 1..9, X + Y #=< 12, maximize(X*Y, 36, [bound(36)]))).
case(no_bound, (X #> 0, maximize(X, inf, [bound(inf), proved(true)]))).

case(parts_that_cannot_hold_the_whole, (length(Bins, 8), \+ set([partition(Bins, {1..30}), all(B in Bins, sum(B) =< 58)]))).
case(more_places_than_turns,
     (set_random(seed(1)), findall(Able-_, ( between(1, 28, _), randseq(22, 60, People), set_list(Able, People) ), Pairs),
      pairs_values(Pairs, Shifts),
      \+ set([all(A-S in Pairs, [S subset A, card(S) = 5]), all(P in {1..60}, count(S in Shifts, P in S) =< 2)]))).
case(sums_in_a_row_share_a_search, (mean(40, 10, Mean), posted_singly(Mean), Less is Mean - 1, \+ posted_singly(Less))).
case(nothing_is_seen_after_sums_that_clash,
     (mean(40, 10, Mean), Less is Mean - 1, with_output_to(string(Seen), \+ ( posted_singly(Less), write(seen) )), Seen == "")).

case(symmetry_costs_no_best_solution,
     (length(Bins, 4), set([partition(Bins, {1..8}), all(B in Bins, sum(B) =< H)]), minimize(H, 9), set_count(Bins, 24),
      aggregate_all(count, set_labeling(Bins), 24))).
case(pairs_of_a_long_list,
     (length(Terms, 14), set(partition(Terms, {a,b,c})), in_order(Terms, [a-b, b-c]), set_count(Terms, 364),
      \+ in_order(Terms, [c-a]))).
case(no_pair_of_a_long_list,
     (length(Terms, 14), set([partition(Terms, {a,b}), all(E-L in pairs(Terms), \+ [a in E, b in L])]), set_count(Terms, 105))).
case(the_truth_of_a_long_formula,
     (length(Teams, 20), set([partition(Teams, {a,b}), N = count(P in [{a,b}], some(T in Teams, P subset T))]),
      \+ \+ ( N = 1, set_count(Teams, 20) ), \+ \+ ( N = 0, set_count(Teams, 380) ), Teams = [{a,b}|_], N == 1)).

case(any_solution_is_easier_than_the_first,
     (length(Rows, 60), Rows ins 1..60, foldl(shifted, Rows, Ups, Downs, 1, _), maplist(all_different, [Rows, Ups, Downs]),
      once(set_labeling(Rows)), sort(Downs, Sorted), length(Sorted, 60), ground(Ups))).
