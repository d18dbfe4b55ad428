% A rule and a sum over N facts.
:- dynamic needs/2.

run(N) :-
    forall(between(2, N, Task), ( Earlier is Task // 2, assertz(needs(Task, Earlier)) )),
    set([Done subset {1..N}, all(needs(A, B), implies(A in Done, B in Done)), N in Done]),
    set(count(needs(_, Other), Other > 1) = Count),
    writeln(Count).
