% Exact cover: count the tilings of a 6 by N board with L-shaped trominoes.
:- use_module(library(clpb)).
:- use_module(library(lists)).

run(N) :-
    findall(tile(Squares, _), placement(N, Squares), Tiles),
    findall(R-C, (between(1, N, R), between(1, 6, C)), Board),
    maplist(covered_once(Tiles), Board),
    maplist(arg(2), Tiles, Vars),
    sat_count(+[1|Vars], Count),
    write(Count), nl.

placement(N, Squares) :-
    between(2, N, R), between(2, 6, C), Above is R - 1, Left is C - 1,
    select(_, [Above-Left, Above-C, R-Left, R-C], Squares).

covered_once(Tiles, Square) :- include(covers(Square), Tiles, Covering), maplist(arg(2), Covering, Vars), sat(card([1], Vars)).

covers(Square, tile(Squares, _)) :- memberchk(Square, Squares).
