% Few sets with large sizes.

survey(M, P, C, [card(M) = 50, card(P) = 40, card(C) = 30, card(M /\ P) = 20, card(M /\ C) = 15, card(P /\ C) = 10, card(M /\ P /\ C) = 5]).

case(inclusion_and_exclusion, ( survey(M, P, C, Facts), set(Facts), set_valid(card(M \/ P \/ C) = 80), set_minimum(M - P - C, 20) )).
case(least_overlap, ( set([union([A,B,C,D]) subset {1..100}, card(A) = 70, card(B) = 75, card(C) = 80, card(D) = 85]), set_minimum(intersection([A,B,C,D]), 10) )).
case(too_few_for_the_union, \+ set([card(S) = 50, card(T) = 40, card(S \/ T) = 91])).
case(a_wrong_parity, \+ set([card(S) = 1000000, card(T) = 1000000, card(U) = 1000000, card(S # T # U) = 777777])).
case(halves_are_no_elements, \+ set([card(S \/ T \/ U) >= 0, disjoint([S, T, U]), card(S \/ T) = 1001, card(T \/ U) = 1001, card(S \/ U) = 1001])).
case(millions, ( set([S \/ T subset {1..8000000000}, card(S) = 5000000000, card(T) = 4000000000]), set_minimum(S /\ T, 1000000000) )).
case(equal_sizes_alias, ( set([S subset T, card(S) = 500, card(T) = 500]), S == T )).
case(a_full_size_binds, ( set([S subset {1..200}, disjoint([S, T]), T subset {1..300}, card(T) = 300]), S == {} )).
case(names_come_late, ( set([card(S) = 60, card(T) = 60, card(S \/ T) = 61]), set(ann in S - T), \+ set(bob in S - T), set([X in S - T]), X == ann )).
case(either_size, ( set([(card(S) = 100 ; card(S) = 200), card(S /\ _) >= 150]), set_valid(card(S) = 200) )).
case(labeling, ( survey(M, P, C, Facts), set([M \/ P \/ C subset {1..100}|Facts]), once(set_labeling([M, P, C])), set_list(M /\ C, Both), length(Both, 15) )).
case(counting, ( set([S subset {1..100}, card(S) = 50]), set_count([S], 100891344545564193334812497256) )).
case(no_greatest_finite_size, ( set(card(S) < inf), raises(set_maximum(S, _), resource_error(set_range)) )).
case(hidden_sets_are_projected_away, ( set([S subset T, card(T) = 200]), copy_term(S, C, Goals), Goals == [set(card(C) =< 200)] )).
case(a_gap_in_a_hidden_size_stays, ( set([S subset T, card(T - S) = 7, (card(T) = 100 ; card(T) = 102)]), copy_term(S, C, Goals), maplist(call, Goals),
                                     \+ set(card(C) = 94), set(card(C) = 95) )).
case(many_sets, ( length(Sets, 11), set(union(Sets) subset {1..100}), maplist([S]>>set(card(S) = 95), Sets), set_minimum(intersection(Sets), 45) )).
case(one_too_many_for_the_teams, ( length(Teams, 20), maplist([T]>>set(card(T) = 3), Teams), \+ set(partition(Teams, {1..61})) )).
case(more_elements_than_values, ( length(Xs, 21), maplist([X, {X}]>>set(X in {1..20}), Xs, Singletons), \+ set(disjoint(Singletons)) )).
case(many_names, ( survey(M, P, C, Facts), set([M \/ P \/ C subset {1..100}|Facts]), numlist(1, 70, Named),
                   maplist({M, P}/[I]>>( I mod 2 =:= 0 -> set(I in M) ; set(I notin P) ), Named), set_maximum(M \/ P \/ C, 80) )).
case(labeling_with_few_alike, ( set([S subset {1..14}, card(S) >= 10]), numlist(1, 13, Ns), maplist({S}/[N]>>( M is N + 1, set(S /\ {N, M} \= {}) ), Ns),
                                findall(S, set_labeling([S]), All), sort(All, Distinct), length(All, 643), length(Distinct, 643) )).
