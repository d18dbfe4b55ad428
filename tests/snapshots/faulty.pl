first(a)
second(b).
third(X) :- write(x.
fourth(Name) :- write(Nmae).
fifth(S) :- set(S = {a} + {b}), set(S subset {1..9-1}).
sixth(X) :-
    apend([], [], X),
    first(1, 2).
seventh(X) :- Y is X + 1, write(Y).
clash(A, B) :-
    set(A subset B),
    set_valid(A subset B).
:- use_module(library(chr)).
?- write(ran).
eighth(X, Y) :- sat(X+Y), sat(\+ X), maplist({Y}/[Z]>>unheard_of(Y, Z), [X]).

undone(S) :- set(S subset {1..5}), forall(member(X, [1,2]), set(X in S)), \+ set(4 in S), set_labeling([S]).
copied(S, N) :- set(S subset {1..5}), maplist([X]>>set(X notin S), [3]), set(N+1 in S).
spread(S) :- set([S subset {1..5},
                  card(S) = 4,
                  sum(S) = 6]).
hidden(X, S) :- set([X in S, all(X in {1,2}, X > 0), all([unheard_fact(Y), \+ member(Y, [1])], Y in S)]).
