% Integers beside sets and Booleans, under every method.
:- discontiguous case/2.

% A dead end that plain search needs 2^30 steps to leave, so that the other methods get their turns.
label_after_a_dead_end(Vars) :-
    length(Free, 30), [F|Free] ins 0..1, [P,Q,R] ins 0..2, P #\= Q, Q #\= R, P #\= R, max(P, max(Q,R)) #=< 1+F,
    append([[F|Free], [P,Q,R], Vars], All), label(All).

job(End, Time-Use, Start, task(Start,Time,_,Use,_)) :- Start in -20..20, Start+Time #=< End.

case(different_values_differ,
     (A in 2\/5, [B,C] ins 4..5, D in 1\/3\/5\/6, E in 1\/2\/4\/5, all_different([C,A,D,E]), all_different([C,B,A,D]),
      B #\= D #<==> B #\= A, forall(limit(40, label_after_a_dead_end([A,B,C,D,E])), is_set([C,A,D,E])))).
case(negative_starts,
     (maplist(job(End), [2-3,4-2,4-2,4-3,5-2,5-3], Starts, Tasks), cumulative(Tasks, [limit(4)]), End #=< 30,
      once(labeling([min(End)], [End|Starts])), End == -1)).
case(count_with_an_element,
     (set([S subset {1..8}, T subset {1..8}, X in {1..8}, card({X}) >= card(S-T)]), set_count([S,T,X], N), N == 192456)).
case(distinct_and_linked,
     ([A,C] ins 0..4, B in 0..3, D in 0\/2\/3\/5, E in 2..4, all_different([C,D,B,E,A]), B+C #=< A, A #\= B #<==> A #= E,
      \+ label_after_a_dead_end([A,B,C,D,E]))).
case(absolute_value_of_itself, \+ (X in 2\/3\/6, Y in 3\/5, X #= abs(Y-X), label_after_a_dead_end([X,Y]))).
case(few_values_far_apart,
     (tuples_in([[X,Y]], [[1,1],[5,2],[7,4000000000]]), label_after_a_dead_end([X,Y]), X-Y == 1-1)).

case(size_of_an_alias, \+ (set([S subset {1,2}, T = S, card(T) #\= 1]), S = {1})).
case(sum_of_a_whole_filter, (set([S subset {1..5}, sum({X in S | X > 0}) =< 3]), set_count([S], N), N == 5)).
case(maximum_of_an_alias, (set([S subset {1..5}, T subset S, S subset T, card(T) #< 2]), set_maximum(S, N), N == 1)).
case(copy_with_a_product, (set([S subset {1,2}, card(cross(S,S)) #\= 1]), copy_term([S], C), set_count(C, N), N == 2)).
case(hidden_element_keeps_its_domain,
     (set([X in {1,2,3}, S = {X}]), X #>= 2, copy_term([S], Copy, Goals), maplist(call, Goals), set_count(Copy, N), N == 2)).

case(count_without_bounds, (X #= 1 #\/ X #= 2, set_count([X], N), N == 2)).
case(count_of_a_system, (X+Y #= 3, X-Y #= 1, set_count([X,Y], N), N == 1)).
case(optimum_without_bounds, (X-Y #=< 2, maximize(9*X-9*Y, Most), Most == 18)).

case(remainder_under_a_quantifier, (set(S = {X in {1..9} | X mod 3 = 0}), S == {3,6,9})).
case(sum_under_quantifiers, (set([S subset {1..4}, all(X in S, all(Y in S, X+Y \= 5))]), set_count([S], N), N == 9)).
case(arithmetic_against_an_integer, (set([X in {1..5}, Y in {1..5}, X+Y = 3]), set_count([X,Y], N), N == 2)).
case(pairs_stay_pairs, \+ set(some(X in {1,2}, X-1 = 3-2))).
case(a_boolean_alone, (sat(B+C), set(B), B == 1, var(C))).

case(bits, solutions(X, (X in 0..7, X /\ 5 #= 4, label([X])), [4,6])).
case(shifts, solutions(A, (A in 0..99, 96 #= A << 3, label([A])), [12])).
case(ones, solutions(X, (X in 0..15, popcount(X) #= 3, label([X])), [7,11,13,14])).

case(sum_and_distinct,
     \+ (A in 3\/6, B in 1\/3, C in 1..3\/6, F in 1\/4, C+B #= A+2, all_different([F,B,A]), label_after_a_dead_end([A,B,C,F]))).
case(two_plain_equations, ([A,B] ins 1..9, B #= A+1, A+B #= 7, label_after_a_dead_end([A,B]), A-B == 3-4)).
case(remainder_of_a_wide_range, (X in 0..1000000000, Y #= X mod 7, Y #> 2, label_after_a_dead_end([Y,X]), X == 3)).
case(boolean_keeps_its_domain, \+ ([P,Q] ins 0..1, sat(P+Q), Q = 1, copy_term(P, C, Goals), maplist(call, Goals), C = 5)).
case(sum_of_integer_variables, solutions(A-B, ([A,B] ins 1..4, set(sum({A,B}) = 4), label([A,B])), [1-3,3-1,4-4])).

case(size_of_an_alias_in_a_chain, \+ (set([S subset {1,2}, T = S, U = T, sum(U) #\= 1]), S = {1})).
case(count_of_an_unsolvable_system, (X+Y #= 3, X-Y #= 2, set_count([X,Y], N), N == 0)).
case(count_of_a_line, (X+Y #= 3, set_count([X,Y], N), N == inf)).
case(count_beside_a_clash, (X+Y #= 3, X-Y #= 2, set_count([_,X], N), N == 0)).
case(labeling_without_bounds, solutions(X-Y, (X+Y #= 3, X-Y #= 1, set_labeling([X,Y])), [2-1])).
case(label_still_needs_bounds, raises((X+Y #= 3, X-Y #= 1, label([X])), instantiation_error)).
case(optimum_far_away, (Far is 10^40, X-Y #=< Far, maximize(X-Y, Most), Most == Far)).
case(optimum_of_one_case, (X-Y #= 1 #\/ X-Y #>= 5, extremes(X-Y, Least, Most), Least-Most == 1-inf)).
case(thin_strip_without_a_point, (3*X-3*Y+Z #= 1, Z in 2..3, set_count([X,Y], N), N == 0)).

case(difference_against_zero, (set(S = {X-Y in cross({0,1},{0,1}) | X-Y = 0}), S == {0-0,1-1})).
case(pairs_of_zeros_and_ones, set(0-1 \= 1-1)).
case(bounds_after_the_arithmetic, (set([X*Y = Z, X in {2,3}, Y in {2,3}, Z in {6}]), set_count([X,Y,Z], N), N == 2)).
case(arithmetic_as_an_element, \+ set(1+1 in {2})).
case(members_that_are_no_integers, (set(S = {X in {1,a} | X+1 = 2}), S == {1})).
case(extremes_of_wide_integers, ([A,B] ins 0..1000000000, set([min({A,B}) = 3, max({A,B,7}) = 9]), A #< B, label([A,B]), A-B == 3-9)).
case(set_of_integer_variables, solutions(A-B, ([A,B] ins 1..2, set([S = {A,B}, sum(S) = 2]), label([A,B])), [2-2])).

% Each operation on bits gives what is/2 gives, wherever that has a value.
case(bits_agree_with_is,
     forall(member(E, [X/\Y, X\/Y, X xor Y, X<<Y, X>>Y, \X + Y, popcount(X)+Y, msb(X)+Y, lsb(X)+Y]),
            (   findall(X-Y-Z, (between(-9, 17, X), between(-5, 5, Y), catch(Z is E, _, fail)), Expected),
                solutions(X-Y-Z, (X in -9..17, Y in -5..5, Z #= E, label([X,Y])), Expected)
            ))).
case(undefined_bits_are_false, solutions(X, (X in -1..2, #\ msb(X) #= 1, label([X])), [-1,0,1])).
