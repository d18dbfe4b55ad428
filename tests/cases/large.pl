% Large, deep and cyclic terms, and the limits.

nested(0, Term, Term) :- !.
nested(N, Inner, Term) :- M is N - 1, nested(M, Inner+1, Term).

churn(0) :- !.
churn(N) :- Term = f(N, [N, N]), ( arg(1, Term, N) -> M is N - 1 ; M = 0 ), churn(M).

endless(N) :- M is N + 1, endless(M), atom(M).

% The resident size grows by less than this many megabytes while Goal runs.
stays_flat(Goal, Megabytes) :- statistics(resident, Before), Goal, statistics(resident, After), After - Before < Megabytes << 20.

pigeons(N) :-
    Count is N + 1, length(Rows, Count), maplist({N}/[Row]>>( length(Row, N), sat(+Row) ), Rows),
    findall(H, between(1, N, H), Holes), maplist({Rows}/[H]>>( maplist(nth1(H), Rows, Column), sat(card([0,1], Column)) ), Holes).

case(loops_run_in_flat_memory, stays_flat(churn(3000000), 16)).
case(posts_run_in_flat_memory, stays_flat(forall(between(1, 20000, _), ( sat(X+_Y), set(a in _S), X = 0 )), 24)).
case(clauses_come_and_go_in_flat_memory, stays_flat(forall(between(1, 100000, I), ( assertz((p(X) :- X is I)), p(_), retract((p(_) :- _)) )), 16)).
case(deep_terms, ( nested(1000000, 0, T), 1000000 is T, term_to_atom(T, A), term_to_atom(U, A), U == T, assertz(deep(T)), deep(T), ground(T), msort([T, U], _) )).
case(deep_source_text, ( numlist(1, 200000, Ns), foldl([_, X, f([X])]>>true, Ns, a, T), term_to_atom(T, A), term_to_atom(U, A), U == T )).
case(long_lists, ( length(L, 2000000), maplist(=(a), L), atomic_list_concat(L, A), atom_chars(A, L), sort(L, [a]), T =.. [f|L], copy_term(T, T) )).
case(long_bodies, ( length(Gs, 20000), maplist(=(atom(a)), Gs), foldl([G, B, (G, B)]>>true, Gs, true, Body), Body, assertz((long :- Body)), long )).
case(wide_expressions, ( length(Vs, 200000), sat(+Vs), sat_count(+[1|Vs], N), N =:= 2**200000 - 1, once(labeling(Vs)), sum_list(Vs, 1) )).
case(cyclic_terms_work, ( X = f(X, Y), Z = f(Z, Y), X = Z, X == Z, copy_term(X, C), C =@= X, findall(X, true, [_]), term_variables(X, [Y]),
                          L = [a|L], format(atom(A), "~q", [L]), A == '@(_S1,[_S1=[a|_S1]])' )).
case(cyclic_terms_raise, ( X = X+X, L = [a|L], G = (G, G),
                           forall(member(Goal, [_ is X, sat(X), polynomial(X, _), assertz(c(X)), length(L, _), atom_chars(_, L), sort([X], _), G, set(L), set(_ = {G})]),
                                  raises(Goal, type_error(_, _))) )).
case(cyclic_lists_raise, ( L = [a-1, b-2|L], memberchk(b-2, L),
                           forall(member(Goal, [member(z, L), memberchk(z-_, L), append(L, [], _), last(L, _), reverse(L, _), delete(L, _, _), maplist(nonvar, L),
                                                foldl([_, S, S]>>true, L, 0, _), exclude(var, L, _), same_length(L, L), clumped(L, _), pairs_keys(L, _)]),
                                  raises(Goal, type_error(list, _))) )).
case(runaway_recursion, raises(endless(0), resource_error(memory))).
case(large_allocations, forall(member(Goal, [length(_, 10000000000), functor(_, f, 10000000000), _ is 7^7^77, set(_ = {1..10000000000}), ( set([S subset {1..10000000000}, card(S) = 100]), set_labeling([S]) )]),
                               raises(Goal, resource_error(_)))).
case(large_polynomials, ( length(Vs, 60), foldl([V, P, P*(V+1)]>>true, Vs, 1, E), raises(polynomial(E, _), resource_error(memory)) )).
case(time_limits_stop_slow_built_ins, ( numlist(1, 500000, L), numlist(1, 500000, K), X is 7**1500000, Y is 3**2500000 + 1,
    forall(member(Goal, [msort(L, _), copy_term(L, _), L == K, memberchk(x, L), _ is gcd(X, Y)]),
           ( Tries = tries(0),
             catch(call_with_time_limit(0.1, ( between(1, inf, N), nb_setarg(1, Tries, N), Goal, fail )), time_limit_exceeded, true),
             Tries = tries(Made), Made < 1000 )) )).
case(long_sorts_are_stable, ( findall(K-N, ( between(1, 700000, N), K is N*7919 mod 1000 ), Pairs), keysort(Pairs, Sorted), msort(Pairs, Sorted), Sorted = [0-1000, 0-2000|_] )).
case(time_limits, forall(member(Goal, [(repeat, fail), pigeons(120), sleep(100)]), catch(( call_with_time_limit(0.3, Goal), fail ), time_limit_exceeded, true))).

case(cyclic_list_that_fails, (L = [a|L], \+ append(L, _, [a]))).
case(cyclic_lists_that_fail, ( L = [a,b|L], forall(member(Goal, [same_length([a], L), same_length(L, [a]), maplist(=, L, [a]), maplist(==(a), L), reverse(L, [a]),
                                                             foldl([_, _, S, S]>>true, L, [a], 0, _), include(atom, L, []), pairs_keys(_, [a|b]), pairs_keys([], L)]), \+ Goal) )).
case(long_cycles_unify, ( cycle(100003, A), cycle(100019, B), A == B, A = B )).
case(long_sorts_can_be_stopped, ( numlist(1, 100000, A), numlist(1, 100000, B), length(L, 50000), maplist(=(f(A)-f(B)), L), pairs_keys_values(L, As, Bs), append(As, Bs, All),
                                  catch(( call_with_time_limit(0.05, msort(All, _)), fail ), time_limit_exceeded, true) )).
cycle(Length, List) :- length(Items, Length), maplist(=(a), Items), append(Items, List, List).
