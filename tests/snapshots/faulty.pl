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
:- use_module(library(clpfd)).
?- write(ran).
eighth(X, Y) :- sat(X+Y), sat(\+ X), maplist({Y}/[Z]>>unheard_of(Y, Z), [X]).
