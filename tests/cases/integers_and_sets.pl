% Integers beside sets and Booleans, under every method.
:- discontiguous case/2.

job(End, Time-Use, Start, task(Start,Time,_,Use,_)) :- Start in -20..20, Start+Time #=< End.

case(negative_starts,
     (maplist(job(End), [2-3,4-2,4-2,4-3,5-2,5-3], Starts, Tasks), cumulative(Tasks, [limit(4)]), End #=< 30,
      once(labeling([min(End)], [End|Starts])), End == -1)).
case(count_with_an_element,
     (set([S subset {1..8}, T subset {1..8}, X in {1..8}, card({X}) >= card(S-T)]), set_count([S,T,X], N), N == 192456)).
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
case(arithmetic_as_an_element, ( set(1+1 in {2}), set(1+1 in {1+1, a}) )).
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

% Where elements are alike, the sizes of regions are counted. Weights of 1 make each element one of its own.
case(alike_elements_count_as_single_ones,
     (findall(E-1, between(1, 12, E), Ones),
      set([S \/ T subset {1..12}, card(S) + 2*card(S /\ T) >= card(T) + 9]), set_count([S,T], N),
      set([U \/ V subset {1..12}, sum(U, Ones) + 2*sum(U /\ V, Ones) >= sum(V, Ones) + 9]), set_count([U,V], N))).
case(a_named_size_is_a_bound, (set(S subset {1..30}), card(S) #= K, K in 2..3, set_count([S], 4495), maximize(10 - 2*K, 6))).
case(a_named_sum_has_no_say, (sat(A#B#C), A + B #= _, sat_count(+[1,A,B,C], 4))).
case(a_narrowed_sum_has_a_say, (sat(A#B#C), A + B #= N, N #> 0, sat_count(+[1,A,B,C], 3))).
case(nested_quantifiers_over_many_elements,
     (set(S subset {1..300}), Other = all(Q in S, some(P in S, Q \= P)), \+ set_valid(Other), \+ set([Other, card(S) = 1]),
      set(card(S) \= 1), set_valid(Other))).
