% Definitions with :=, and those of the library.
:- style_check(-singleton).

ways(Vars, Formula, Expected) :- set(Formula), set_count(Vars, N), N == Expected.

double(X) := 2*X.
colour(red).
evens(N) := {X in {1..N} | X mod 2 = 0}.
has_a_pair(S) := [T subset S, card(T) = 2].
factorial(0) := 1.
factorial(N) := N * factorial(M) :- M is N - 1.
cost(tea) := 3.
cost(jam) := 4.

case(as_a_set, ( set(S = evens(5)), S == {2,4} )).
case(as_a_range, ( set(sum(X in evens(5), double(X)) = N), N == 12 )).
case(in_an_objective, ( set(S subset {1..3}), maximize(double(card(S)), N), N == 6 )).
case(variables_are_new_at_each_use,
     ways([A,B], [A subset {1,2}, B subset {3,4}, has_a_pair(A), has_a_pair(B)], 1)).
case(clause_by_a_binder, ( set(sum(N in {1..4}, factorial(N)) = Total), Total == 33 )).
case(no_clause_applies, raises(set(cost(egg) = _), existence_error(matching_definition, cost(egg)))).
case(clause_by_an_unknown, raises(set([X in {tea,jam}, cost(X) = 3]), instantiation_error)).
case(they_are_clauses, ( double(a) := Body, Body == 2*a )).

case(acyclic, ways([R], [R subset cross({1..3}, {1..3}), acyclic(R)], 25)).
case(total_orders, ways([R], total_order(R, {1..4}), 24)).
case(graphs, ways([R], graph(R, {1..4}), 64)).
case(transitive, ways([R], [R subset cross({1..3}, {1..3}), transitive(R)], 171)).
case(antisymmetric, ways([R], [R subset cross({1..3}, {1..3}), antisymmetric(R)], 216)).
case(distinct_sets, ways([A,B], [A \/ B subset {1,2}, distinct([A,B])], 12)).
