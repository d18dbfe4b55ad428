% Counts, optima, draws and copies, where goals wait for constrained variables.

case(count_sees_dif, (set([X in {1,2}, Y in {1,2}]), dif(X, Y), set_count([X,Y], N), N == 2)).
case(count_sees_freeze, (set(S subset {a,b,c}), freeze(S, S \== {}), set_count([S], N), N == 7)).
case(optimum_sees_dif, (dif(X, 1), sat(X+Y), weighted_maximum([5,1], [X,Y], M), M == 1)).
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
