% Labeling that only ends if the methods take turns, so plain propagation cannot be forced on it.

case(different_values_differ,
     (A in 2\/5, [B,C] ins 4..5, D in 1\/3\/5\/6, E in 1\/2\/4\/5, all_different([C,A,D,E]), all_different([C,B,A,D]),
      B #\= D #<==> B #\= A, forall(limit(40, label_after_a_dead_end([A,B,C,D,E])), is_set([C,A,D,E])))).
case(distinct_and_linked,
     ([A,C] ins 0..4, B in 0..3, D in 0\/2\/3\/5, E in 2..4, all_different([C,D,B,E,A]), B+C #=< A, A #\= B #<==> A #= E,
      \+ label_after_a_dead_end([A,B,C,D,E]))).
case(absolute_value_of_itself, \+ (X in 2\/3\/6, Y in 3\/5, X #= abs(Y-X), label_after_a_dead_end([X,Y]))).
case(few_values_far_apart,
     (tuples_in([[X,Y]], [[1,1],[5,2],[7,4000000000]]), label_after_a_dead_end([X,Y]), X-Y == 1-1)).
case(sum_and_distinct,
     \+ (A in 3\/6, B in 1\/3, C in 1..3\/6, F in 1\/4, C+B #= A+2, all_different([F,B,A]), label_after_a_dead_end([A,B,C,F]))).
case(two_plain_equations, ([A,B] ins 1..9, B #= A+1, A+B #= 7, label_after_a_dead_end([A,B]), A-B == 3-4)).
case(remainder_of_a_wide_range, (X in 0..1000000000, Y #= X mod 7, Y #> 2, label_after_a_dead_end([Y,X]), X == 3)).
case(few_counted_among_many_hidden,
     (set([S subset {1..6}, X in {1..6}, Y in {1..6}, (B ; \+ B), I #>= -1, I #=< 3]),
      set(or([some(P in S, [disjoint([{2}, {X,P}]), disjoint([{X,4,P}, S])]), card(S) #> 4 - count(_ in {Y,X,3}, S = {Y,X})])),
      set(all(_ in S, I >= 3)), B = 1, set_count([X,I], N), N == 6)).

% A dead end that plain search needs 2^30 steps to leave, so that the other methods get their turns.
label_after_a_dead_end(Vars) :-
    length(Free, 30), [F|Free] ins 0..1, [P,Q,R] ins 0..2, P #\= Q, Q #\= R, P #\= R, max(P, max(Q,R)) #=< 1+F,
    append([[F|Free], [P,Q,R], Vars], All), label(All).
