% What the store keeps, extends and frees.

prints(Goal, Part) :- with_output_to(string(Text), Goal), sub_string(Text, _, _, _, Part), !.

% Random clauses, which no diagram holds.
hard(Vars) :- set_random(seed(1)), length(Vars, 120), length(Clauses, 300), maplist(clause_over(Vars), Clauses), sat(*(Clauses)).
clause_over(Vars, A + ~B + C) :- maplist(one_of(Vars), [A,B,C]).
one_of(Vars, X) :- random_member(X, Vars).

spend(0) :- !.
spend(N) :- sat(X+Y), X = 1, sat(Y + _), set([_ subset S, card(S) =< 2]), ring(d(_) = Y), M is N - 1, spend(M).

add_name(S, I) :- set(name(I) in S).
ban_name(S, I) :- set(other(I) notin S).

case(sums_force_values_in_a_hard_component, ( hard([A,B,C|_]), sat(X =:= A#B#C), sat(Y =:= A#B), sat(Z =:= X#Y), Z == C )).
case(definitions_survive_the_switch, ( sat(X =:= P#Q#R), sat(Y =:= P#Q), hard([A|_]), sat(P+A), sat(X#Y), R == 1 )).
case(rows_follow_bindings, ( hard([A,B|_]), sat(A+P+Q), sat(X =:= P#Q#B), sat(Y =:= P#Q#R), B = 0, R = 0, sat(X#Y#W), W == 1 )).

case(live_constraints_outlast_a_sweep,
     ( sat(A =< H), sat(H =< B), set([S subset T, card(T) = 1]), sat(C =< W), dif(W, 1), spend(3000),
       taut(A =< B, 1), set(a in S), S == {a}, \+ C = 1 )).
case(backtracking_after_a_sweep, ( sat(A+B), ( spend(3000), A = 0, B == 1, fail ; spend(3000), B = 0, A == 1 ) )).
case(spent_constraints_are_freed, ( spend(10000), statistics(resident, Before), spend(40000), statistics(resident, After), After - Before < 20000000 )).

case(names_fill_a_size, ( set(card(S) =< 100), numlist(1, 100, Is), maplist(add_name(S), Is), nonvar(S), set_list(S, L), length(L, 100) )).
case(names_count_as_alike, ( set([S subset T, card(T) = 40, card(S) >= 10]), numlist(1, 30, Is), maplist(add_name(T), Is), maplist(ban_name(S), Is),
                             \+ \+ ( set_minimum(S /\ {name(1), name(2)}, 0) ), \+ set(card(T - S) = 31), set(card(T - S) = 30) )).
case(names_take_spare_slices, ( set([card(S) = 2, S subset T]), numlist(1, 30, Is), maplist(ban_name(T), Is), set(a in S), set(b in S), S == {a,b} )).

case(unifier_with_an_element, ( set([X in S, S subset T]), store_mgu([S,T], U), copy_term([X,S,T]-U, [Y,A,B]-Plain, _),
                                apply_unifier(Plain, [Y in A, A subset B], Solved), set_valid(Solved) )).
case(unifier_of_mixed_sorts, ( sat(P+Q), set(a in S), store_mgu([S,P,Q], [S1 = Image, P1 = _, Q1 = _]), [S1,P1,Q1] == [S,P,Q], Image == {a} \/ S )).
case(an_element_is_a_constant, \+ set_mgu([_ in S, S subset {a}], _)).
case(traced_unifier, prints(set_mgu([a in _], [trace(true)], _), "substitute")).
case(reduced_by_the_relations, ( mgu([a*X+b*X+b = 0], [modulo([a*b+a*c+b*c = 0])], [_ = T]), polynomial(X*a+X*b+X+b, T) )).
case(never_valid_for_an_element, prints(( get_gb([_ subset {a}], [x], GB), make_valid_under_gb({x} = {}, GB) ), "never valid")).
case(only_solvable_cases_are_printed, \+ prints(solve_set_element([(S = {} ; b in S), a in S], [S], []), "contradiction")).
case(two_cases, prints(solve_set_element([(S = {a} ; S = {b})], [S], []), "case 2")).
