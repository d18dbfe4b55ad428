% An interpreter that builds proof trees from clause/2, with a bound on their depth. Prints their total size.

:- dynamic(sorted/2).
:- dynamic(insert/3).
:- dynamic(product/3).
:- dynamic(total/3).
:- dynamic(path/3).
:- dynamic(road/2).

run(N) :- rounds(N, 0, Size), write(Size), nl.

rounds(0, Size, Size) :- !.
rounds(N, _, Size) :-
    findall(Own, ( query(Goal), solve(Goal, 60, Proof), steps(Proof, Own) ), Sizes),
    add(Sizes, 0, Sum),
    M is N - 1,
    rounds(M, Sum, Size).

query(sorted([9, 4, 7, 1, 8, 2, 6, 3, 5, 12, 11, 10], _)).
query(product(s(s(s(s(s(z))))), s(s(s(s(s(s(z)))))), _)).
query(total(_, _, s(s(s(s(s(s(s(z))))))))).
query(path(a, f, _)).

solve(true, _, leaf) :- !.
solve((A, B), Depth, both(PA, PB)) :- !, solve(A, Depth, PA), solve(B, Depth, PB).
solve(Goal, _, leaf) :- primitive(Goal), !, call(Goal).
solve(Goal, Depth, by(Goal, Proof)) :-
    Depth > 0,
    Less is Depth - 1,
    clause(Goal, Body),
    solve(Body, Less, Proof).

primitive(_ =< _).
primitive(_ > _).
primitive(_ is _).

steps(leaf, 0).
steps(both(A, B), N) :- steps(A, NA), steps(B, NB), N is NA + NB.
steps(by(_, Proof), N) :- steps(Proof, M), N is M + 1.

add([], Sum, Sum).
add([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, add(Xs, Sum1, Sum).

sorted([], []).
sorted([X|Xs], Sorted) :- sorted(Xs, Rest), insert(Rest, X, Sorted).

insert([], X, [X]).
insert([Y|Ys], X, [X, Y|Ys]) :- X =< Y.
insert([Y|Ys], X, [Y|Zs]) :- X > Y, insert(Ys, X, Zs).

total(z, Y, Y).
total(s(X), Y, s(Z)) :- total(X, Y, Z).

product(z, _, z).
product(s(X), Y, Z) :- product(X, Y, W), total(Y, W, Z).

path(X, X, []).
path(X, Z, [Y|Rest]) :- road(X, Y), path(Y, Z, Rest).

road(a, b). road(a, c). road(b, c). road(b, d). road(c, d). road(c, e). road(d, e). road(d, f). road(e, f).
