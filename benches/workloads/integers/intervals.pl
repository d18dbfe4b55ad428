% Counts the orders of 1..N in which the distances between neighbours all differ.
:- use_module(library(clpfd)).
run(N) :-
    length(Xs, N), Xs ins 1..N, all_different(Xs), Xs = [First|Rest], foldl(distance, Rest, Distances, First, _),
    all_different(Distances), aggregate_all(count, labeling([ff], Xs), Count), writeln(Count).
distance(X, Distance, Previous, X) :- Distance #= abs(X - Previous), Distance #> 0.
