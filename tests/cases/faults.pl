% Each kind of fault in corrections.pl, by other routes.

case(unwritable_elements, forall(member(Goal, [set((1,2) notin _), set(_ = {(1,2),3}), set(1..3 in _), set_list(_, [1..3]), set_list(_, [(1,2)]),
                                               set(1..3+1 in _), ( set(_ = {X,a}), X = (1,2) ), set_valid((a,b) in _), set_basis([(a,b) in S], [S], _)]),
                                 raises(Goal, type_error(_, _)))).
case(nested_commas_are_fine, ( set([f((1,2)) in S, card(S) = 1]), set_list(S, [f((1,2))]) )).

case(count_sees_hidden_goals, ( set([S subset {a,b}, T = S \/ {c}]), dif(T, {a,c}), set_count([S], 3) )).
case(count_sees_when, ( set([S subset {a,b}, T subset {a,b}]), when(ground(S-T), S @< T), set_count([S,T], 6) )).
case(count_lists_only_what_it_must, ( set([S subset {1..100}, X in {a,b}]), dif(X, a), set_count([S,X], N), N =:= 2^100 )).
case(sat_count_ignores_goals, ( sat(X+Y), dif(X, 1), sat_count(+[1,X,Y], 3) )).
case(maximum_sees_dif, ( set(S subset {a,b,c}), dif(S, {a,b,c}), set_maximum(S, N), N == 2, set_count([S], 3) )).
case(minimum_sees_freeze, ( set(S subset {a,b,c}), freeze(S, ( set_list(S, L), L = [_,_|_] )), set_minimum(S, N), N == 2 )).
case(no_optimum_is_left, \+ ( set([X in {a,b}, X in S]), freeze(X, fail), set_minimum(S, _) )).
case(one_goal_among_many_variables, ( length(Vs, 80), Vs = [X,Y|_], dif(X, Y), same_length(Vs, Ws), maplist(=(1), Ws), once(weighted_maximum(Ws, Vs, M)), M == 79 )).
case(draws_see_goals, forall(between(1, 20, Seed), ( sat(X+Y), dif(X, 1), random_labeling(Seed, [X,Y]), X-Y == 0-1 ))).

case(answers_keep_hidden_goals, ( sat(X =< Y), dif(Y, 1), copy_term(X, C, Goals), maplist(call, Goals), \+ C = 1, C = 0 )).
case(copies_keep_hidden_goals, ( set(S subset T), set(T subset {a}), dif(T, {a}), findall(S, true, [C]), \+ C = {a}, C = {}, copy_term(S, D), \+ D = {a} )).

case(notation_survives_copies_and_aliases, ( ring(X*Y = 0), copy_term(X-Y, A-B), A = C, C = B+1, B = 1, A == 0 )).
case(logic_notation_stays, ( sat(X+Z), X = Y+1, Y = 1, Z = 0 )).
case(logic_connectives_for_a_ring_variable, ( ring(X*Y = 0), X = (Y =< 0), Y = 1 )).

case(read_leaves_a_line_end, ( open_string("a.\nb", In), read(In, a), get_char(In, '\n') )).
case(padding_of_each_width, forall(member(N-Text, [4-'abcd', 5-'abc d', 6-'ab c d', 8-'a b c  d']), format(atom(Text), "a~tb~tc~td~*|", [N]))).
case(nearest_quotients, ( 1/10^400 =:= 0.0, (2^53+1)/(2^53+3) =:= 0.9999999999999998, -(10^400)/(3*10^399) =:= -10/3, raises(_ is 10^400/3, evaluation_error(float_overflow)) )).
case(flags_have_both_spellings, ( current_prolog_flag(debug, false), \+ current_prolog_flag(debug, on), current_prolog_flag(char_conversion, off) )).
case(only_minus_needs_a_space, ( format(atom(A), "~q ~q ~q", [+(2), \(2), -(2)]), A == '+2 \\2 - 2' )).
case(cyclic_lists_that_fail, ( L = [a,b|L], forall(member(Goal, [same_length([a], L), same_length(L, [a]), maplist(=, L, [a]), maplist(==(a), L), reverse(L, [a]),
                                                             foldl([_, _, S, S]>>true, L, [a], 0, _), include(atom, L, []), pairs_keys(_, [a|b]), pairs_keys([], L)]), \+ Goal) )).

case(overlapping_parts, findall(B, sub_atom('éaaéaaa', B, _, _, aa), [1,4,5])).
case(empty_parts, findall(B, sub_atom(aé, B, _, _, ''), [0,1,2])).
case(long_search, ( format(atom(Text), "~*c", [2000000, 0'a]), format(atom(Part), "~*cb", [1000000, 0'a]), \+ sub_atom(Text, _, _, _, Part) )).
case(long_cycles_unify, ( cycle(100003, A), cycle(100019, B), A == B, A = B )).
case(long_sorts_can_be_stopped, ( numlist(1, 100000, A), numlist(1, 100000, B), length(L, 50000), maplist(=(f(A)-f(B)), L), pairs_keys_values(L, As, Bs), append(As, Bs, All),
                                  catch(( call_with_time_limit(0.05, msort(All, _)), fail ), time_limit_exceeded, true) )).

case(derivatives_are_printed, forall(member(Post, [sat(card([1], [A,B,d(C)])), sat(B^(B*d(C)+A))]),
                                     ( Post, ring(A*C = 0), bdr_count([z], [A,C], N), copy_term([A,C], Copies, Goals), maplist(call, Goals), bdr_count([z], Copies, N) ))).
case(finite_sets_are_printed, ( set([card(T) < inf, S subset T]), copy_term(S, C, Goals), maplist(call, Goals), set_valid(card(C) < inf), set(card(C) = 7) )).
case(less_general, ( mgu([d(X) = Y], U), \+ more_general([X = z, Y = 1], U), more_general(U, [X = z, Y = 1]), \+ more_general(U, [X = z, Y = 0]) )).
case(sub_atom_at_a_known_place_agrees_with_its_search,
     forall(( maplist([N]>>member(N, [_, -1, 0, 1, 2, 3, 4]), [B, L, A]), member(Part, [_, '', a, ba, aba, abab]) ),
            ( findall(B-L-A-Part, sub_atom(aba, B, L, A, Part), Found),
              findall(B-L-A-Part, ( sub_atom(aba, B1, L1, A1, Part1), B-L-A-Part = B1-L1-A1-Part1 ), Found) ))).

cycle(Length, List) :- length(Items, Length), maplist(=(a), Items), append(Items, List, List).
