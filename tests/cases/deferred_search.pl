% Posts in a row share one search, and nothing may show that it was put off.

% M seeded random clauses over N variables.
clauses(N, M, Clauses) :- set_random(seed(1)), length(Vars, N), length(Clauses, M), maplist(clause_over(Vars), Clauses).
clause_over(Vars, A+B+C) :- maplist(literal(Vars), [A,B,C]).
literal(Vars, Literal) :- random_member(V, Vars), random_member(Literal, [V, ~V]).
posts([]).
posts([C|Cs]) :- sat(C), posts(Cs).
unsolvable :- clauses(100, 600, Cs), posts(Cs).

% A search that was put off must not show. Only compiled clauses put it off.
then_catch(Cs) :- posts(Cs), catch(true, _, true).
then_count :- unsolvable, between(1, inf, _), fail.
draw_after(Cs) :- posts(Cs), X is random(100), X < 0.

case(time_limit_keeps_the_doubt, (clauses(250, 1200, Cs), \+ catch(call_with_time_limit(0.2, then_catch(Cs)), time_limit_exceeded, fail))).
case(doubt_before_an_endless_loop, \+ then_count).
case(doubt_before_a_draw,
     (clauses(100, 600, Cs), set_random(seed(2)), \+ draw_after(Cs), X is random(1000000), set_random(seed(2)), X =:= random(1000000))).
case(doubt_before_a_float_is_drawn,
     (clauses(100, 600, Cs), set_random(seed(2)), \+ float_after(Cs), X is random_float, set_random(seed(2)), X =:= random_float)).

float_after(Cs) :- posts(Cs), X is random_float, X < 0.
