% The least cost of stations at some of N towns, such that each town is near one. A weighted cover.
run(N) :-
    findall(I-Cost, ( between(1, N, I), Cost is 5 + (I*I*17 + I*3) mod 23 ), Costs), numlist(1, N, Towns),
    set(Built subset {1..N}), maplist(served(N, Built), Towns), minimize(sum(Built, Costs), Least), once(set_labeling([Built])), writeln(Least).
served(N, Built, Town) :- findall(Near, ( between(0, 4, K), Near is 1 + (Town*(K*K*6 + 1) + K*K*K*11) mod N ), Nears), set(some(X in Nears, X in Built)).
