% The cheapest way across a grid of N by N squares, with one table for each square, all in one cycle.
:- table cost(_, min).

run(N) :- nb_setval(side, N), cost(N-N, Cost), write(Cost), nl.

cost(1-1, 0).
cost(Square, Cost) :- neighbour(Square, Other, Toll), cost(Other, Before), Cost is Before + Toll.

neighbour(X-Y, A-B, Toll) :-
    nb_getval(side, N), member(Across-Down, [0-1, 1-0, 0-(-1), (-1)-0]), A is X + Across, B is Y + Down,
    between(1, N, A), between(1, N, B), Toll is (A*A*7 + B*13 + A*B) mod 9 + 1.
