% Freudenthal's puzzle: of two numbers from 2 to N with a sum of at most N+1, one person knows the product and one the sum.

run(N) :-
    set(All = {X-Y | X in {2..N}, Y in {2..N}, X < Y, X + Y =< N + 1}),
    set(Unsure = {X-Y in All | count(A-B in All, A*B = X*Y) > 1}),
    set(Knew = {X-Y in All | all(A-B in All, implies(A+B = X+Y, A-B in Unsure))}),
    set(ProductKnows = {X-Y in Knew | count(A-B in Knew, A*B = X*Y) = 1}),
    set(SumKnows = {X-Y in ProductKnows | count(A-B in ProductKnows, A+B = X+Y) = 1}),
    writeln(SumKnows).
