% Counts the magic squares of side N whose least corner is at the top left, each with one of its two mirror images.
:- use_module(library(clpfd)).
run(N) :-
    length(Rows, N), maplist(has_length(N), Rows), append(Rows, Cells), Top is N*N, Cells ins 1..Top, all_different(Cells),
    Sum is N*(Top+1) // 2, transpose(Rows, Columns), numlist(1, N, Is), reverse(Is, Js),
    maplist(nth1, Is, Rows, Falling), maplist(nth1, Js, Rows, Rising), append([[Falling, Rising], Rows, Columns], Lines), maplist(adds_to(Sum), Lines),
    Falling = [A|_], last(Falling, D), Rising = [B|_], last(Rising, C), A #< B, B #< C, A #< D,
    aggregate_all(count, labeling([ff], Cells), Count), writeln(Count).
has_length(N, List) :- length(List, N).
adds_to(Sum, Line) :- sum(Line, #=, Sum).
