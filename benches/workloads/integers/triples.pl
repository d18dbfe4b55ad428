% Counts the right triangles with whole sides up to N. Products of unknowns.
:- use_module(library(clpfd)).
run(N) :- [A,B,C] ins 1..N, A #=< B, A*A + B*B #= C*C, aggregate_all(count, label([A,B,C]), Count), writeln(Count).
