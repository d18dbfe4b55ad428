% Work that should grow in proportion to N, and loops whose memory should not grow at all.
:- dynamic(fact/2).

booleans(N) :- length(Pairs, N), maplist(either, Pairs), length(Pairs, N), writeln(done).
either(X-Y) :- sat(X+Y).

sets(N) :- length(Pairs, N), maplist(included, Pairs), length(Pairs, N), writeln(done).
included(S-T) :- set([S subset T, a in S]).

facts(N) :- forall(between(1, N, I), assertz(fact(I, I))), forall(between(1, N, I), fact(_, I)), writeln(done).

cells(N) :- numlist(1, N, List), reverse(List, Reversed), sum_list(Reversed, _), writeln(done).

posts(N) :- sat(X+Y), set(a in S), forall(between(1, N, _), (sat(X # Y*_), set(S subset _))), writeln(done).

steps(0) :- !, writeln(done).
steps(N) :- Term = f(N, [N]), arg(1, Term, Own), M is Own - 1, steps(M).
