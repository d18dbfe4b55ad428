% Two N-bit words are first constrained apart, and then compared bit by bit: a bad order of posting.
:- use_module(library(clpb)).
:- use_module(library(lists)).

run(N) :-
    length(As, N), length(Bs, N),
    sat(+As), sat(~ *(Bs)),
    maplist(at_most, As, Bs),
    append(As, Bs, Vars),
    sat_count(+[1|Vars], Count),
    write(Count), nl.

at_most(A, B) :- sat(A =< B).
