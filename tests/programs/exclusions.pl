% N+1 pigeons in N holes, as clauses about pairs. No method sees the counts in them, so it takes exponential time.

run(N) :-
    Pigeons is N + 1, length(Rows, Pigeons), maplist(row(N), Rows), transpose(Rows, Holes),
    ( maplist(apart, Holes) -> writeln(possible) ; writeln(impossible) ).

row(N, Row) :- length(Row, N), sat(+Row).

apart([]).
apart([First|Others]) :- maplist(not_both(First), Others), apart(Others).

not_both(A, B) :- sat(~(A*B)).
