% The libraries, and the errors and corners of the constraint predicates.

written(Goal, Text) :- with_output_to(string(Found), Goal), Found == Text.

sample(X, Y) :- ( X > 1 -> Y = [X|_] ; \+ Y, ! ).

case(lists, ( nth1(2, [a,b], b), nth0(I, [a,b], b), I == 1, last([1,2], 2), reverse(R, [1,2]), R == [2,1], subtract([a,b], [a], [b]),
              list_to_set([b,a,b], [b,a]), sum_list([1,2], 3), max_list([1,3], 3), delete([a,b,a], a, [b]), clumped([a,a,b], [a-2,b-1]),
              findall(P, permutation([1,2,3], P), [_,[1,3,2],_,_,_,_]), select(b, [a,b], c, [a,c]) )).
case(apply, ( partition(<(1), [1,2], [2], [1]), partition(compare, [], [], [], []), scanl(plus, [1,2], 0, [0,1,3]),
              predsort(compare, [c,a,b,a], [a,b,c]), convlist([X,Y]>>(X > 1, Y is -X), [1,2], [-2]) )).
case(assoc_stays_ordered, ( numlist(1, 300, Ns), random_permutation(Ns, Mixed), pairs_keys_values(Ps, Mixed, Mixed), list_to_assoc(Ps, A),
                            foldl([K,A0,A1]>>(K mod 3 > 0 -> del_assoc(K, A0, K, A1) ; A1 = A0), Mixed, A, B),
                            assoc_to_keys(B, Keys), findall(K, (member(K, Ns), K mod 3 =:= 0), Keys), max_assoc(B, 300, _) )).
case(ordsets, ( ord_union([a,c], [b,c], [a,b,c]), ord_symdiff([a,c], [b,c], [a,b]), ord_subset([a], [a,b]), \+ ord_memberchk(c, [a,d]) )).
case(aggregates, ( aggregate_all(count, member(_, [a,b]), 2), aggregate_all(max(X, W), member(X-W, [1-a,3-b]), max(3, b)), \+ aggregate_all(min(_), fail, _) )).
case(sequences, ( findall(X, limit(2, between(1, inf, X)), [1,2]), findall(X, distinct(X, member(X, [a,b,a])), [a,b]), call_nth(member(b, [b,a,b]), 2) )).
case(strings, ( split_string("/a//b", "/", "", ["","a","","b"]), split_string(" a  b ", " ", " ", ["a","b"]), atomic_list_concat(L, ', ', 'a, b'), L == [a,b],
                term_to_atom(f(X,X), 'f(A,A)'), char_type(a, lower('A')), number_string(N, " 4 "), N == 4, sub_string("abc", 1, 1, _, "b") )).
case(format, written(format("~a~t~20|~n~2d ~D ~8r ~e ~s ~*c~`-t~5+", [x, 314, 1234567, 8, 1.5, `ok`, 2, 0'!]), "x                   \n3.14 1,234,567 10 1.500000e+00 ok !!")).
case(format_errors, ( raises(format("~w", []), format(_)), raises(format("", [a]), format(_)), raises(format("~d", [a]), type_error(integer, a)) )).
case(listing, written(listing(sample/2), "sample(X, Y) :-\n    (   X > 1\n    ->  Y = [X|_]\n    ;   \\+Y,\n        !\n    ).\n\n")).
case(globals, ( b_setval(v, 1), ( b_setval(v, 2), fail ; b_getval(v, 1) ), ( nb_setval(w, f(_)), fail ; nb_getval(w, f(_)) ) )).
case(cleanup_after_an_exception, written(catch(setup_call_cleanup(write(a), throw(x), write(b)), x, write(c)), "abc")).
case(cleanup_after_a_cut, written(( \+ \+ call_cleanup(member(_, [1,2]), write(a)), write(b) ), "ab")).
case(when, ( when((nonvar(X) ; ground(Y)), Z = 1), var(Z), Y = a, Z == 1, var(X) )).
case(suspensions_are_copied, ( dif(X, a), freeze(X, true), copy_term(X, Y), Y \= a, copy_term(X, _, [dif(_, a), freeze(_, true)]) )).
case(logical_update_view_with_an_index, ( forall(between(1, 20, I), assertz(row(k, I))), assertz(row(_, 0)),
                                          findall(I, ( row(k, I), retractall(row(_, _)), assertz(row(k, 99)) ), Is), length(Is, 21) )).
case(unifying_a_hidden_alias, ( sat(X+Y), X = Z*W, sat(W), Y = 0, Z == 1 )).
case(sets_are_copied, ( set([S subset _T, a in S]), findall(S, true, [C]), set(b in C), \+ set(a notin C), \+ set_valid(b in S) )).
case(labeling_order_is_by_age, ( sat(B+A), findall([A,B,C], labeling([A,B,C]), [[1,0,0],[0,1,0],[1,1,0],[1,0,1]|_]) )).
case(a_bad_order_of_posting, ( length(As, 64), length(Bs, 64), sat(+As), sat(+Bs), maplist([A,B]>>sat(A =< B), As, Bs), append(As, Bs, Vs),
                               sat_count(+[1|Vs], N), N =:= 3**64 - 2**64 )) :- current_prolog_flag(boolean_engine, auto).
case(large_ranges_share_a_slice, ( set([S subset {1..100000}, 7 in S]), set_count([S], N), N =:= 2**99999, set(card(S) = 2), set(9 in S), S == {7,9} )).
case(infinite_maximum, ( set(a notin S), set_maximum(S, inf), \+ set(card(S) < 9), set_minimum(S, inf) )).
case(too_many_constants, ( numlist(1, 13, Ns), maplist(atom_concat(c), Ns, Cs), raises(ring(d(Cs, _) = 1), resource_error(derivative_constants)) )).
case(quantifiers_and_derivatives, ( raises(sat(X^d(X)), domain_error(_, _)), raises(sat(d(X^X)), domain_error(_, _)), sat(X^(X*d(_))) )).
case(set_slips, ( raises(set(_ + _ = {}), type_error(set_expression, _)), raises(set(_ = {1..3-1}), type_error(set_range, _)),
                  raises(set(card(_) = 2.5), type_error(integer, 2.5)), raises(set(a), type_error(set_formula, a)), raises(set(_), instantiation_error) )).
case(mgu_errors, ( raises(mgu([_ = 0], [method(guess)], _), domain_error(mgu_option, _)), raises(mgu([X = 0], [solution([X = 1])], _), domain_error(solution, _)),
                   raises(mgu([], [modulo([a = ~a])], _), domain_error(consistent_relations, _)), raises(set_basis([], [], [order(x)], _), domain_error(_, _)) )).
case(the_store_survives_an_error, ( sat(X+Y), catch(sat(~X * 2), _, true), sat_count(+[1,X,Y], 3) )).
case(foreach_keeps_constraints, (length(Vs, 3), foreach(between(1, 2, I), nth1(I, Vs, 1)), Vs = [1,1,V], var(V),
    foreach(member(N, [1,2]), dif(X, N)), \+ X = 1, \+ X = 2, X = 3)).
case(sub_terms, (findall(P, sub_term(P, f(g(a), b)), Ps), Ps == [f(g(a), b), g(a), a, b])).
case(term_variables_with_a_tail, (term_variables(f(X, Y, X), Vs, T), Vs == [X,Y|T])).
case(members, ( findall(V, member(k-V, [k-1, j-2, k-3]), [1,3]), memberchk(c, [a|T]), T = [c|_], dif(X, a), memberchk(a, [X, Y]), Y == a,
                sat(P+Q), P = 0, \+ memberchk(0, [Q]), \+ memberchk(a, [b|c]), memberchk(1.5, [1, 1.5]), \+ member(f(_), [g(_)]) )).
case(more_lists, ( transpose([[1,2,3],[4,5,6]], [[1,4],[2,5],[3,6]]), \+ transpose([[1],[2,3]], _), max_member(=<, 3, [1,3,2]), min_member(=<, 1, [2,1,3]) )).
case(grouped_aggregates, ( findall(K-S, aggregate(sum(V), member(K-V, [a-1,b-2,a-3]), S), [a-4,b-2]), \+ aggregate(count, fail, _),
                           aggregate(count, X^member(X, [a,a]), 2), aggregate_all(count, Y, member(Y, [a,b,a]), 2), aggregate(max(Z), Z, member(Z, [1,3]), 3) )).
case(ordered_solutions, findall(X-Y, order_by([asc(X), desc(Y)], member(X-Y, [2-a,1-a,1-b])), [1-b,1-a,2-a])).
case(solutions_in_chunks, ( findall(L, findnsols(2, X, between(1, 5, X), L), [[1,2],[3,4],[5]]), findall(L, findnsols(2, X, member(X, [a,b]), L), [[a,b]]),
                            findnsols(1, X, between(1, inf, X), [3]), var(X), findnsols(2, _, fail, []) )).
case(arguments_that_outlast_backtracking, ( State = seen([]), ( between(1, 2000, N), arg(1, State, Old), ( N mod 500 =:= 0 -> New = [f(N, _)|Old] ; New = Old ),
                                              nb_setarg(1, State, New), length(_, 50), fail ; numlist(1, 500, _) ),
                                            State = seen([f(2000, A), f(1500, B), f(1000, _), f(500, _)]), A \== B )).
case(small_helpers, ( divmod(-7, 2, -4, 1), sub_var(X, f([X])), \+ sub_var(X, f(_)), occurrences_of_var(X, f(X, _, X), 2), occurrences_of_term(a, f(a, _), 2),
                      mapargs(succ, f(1, 2), f(2, 3)), normalize_space(atom('a b'), "  a \n b "), debug(quiet, "~w", [x]), debug(loud), debugging(loud), nodebug(loud), \+ debugging(loud) )).
