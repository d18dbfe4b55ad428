% A Minesweeper position.
%
% A digit says how many of its neighbours are mines, and ? is a covered square. There are six mines in all.
% How likely is each covered square to be one, in per cent?

board([ "01????",
        "02????",
        "01?2??",
        "122???",
        "??????" ]).

square(Row-Column, Mark) :-
    board(Rows),
    nth1(Row, Rows, Text),
    string_chars(Text, Marks),
    nth1(Column, Marks, Mark).

shows(Square, Count) :-
    square(Square, Mark),
    atom_number(Mark, Count).

mines(Mines) :-
    set([ Mines subset {Square | square(Square, ?)},
          card(Mines) = 6,
          all(shows(Row-Column, Count),
              card({R-C in Mines | [abs(R - Row) =< 1, abs(C - Column) =< 1]}) = Count) ]).

print_chances :-
    mines(Mines),
    set_chances([Mines], Total, [Chances]),
    forall(square(Square, Mark), print_square(Square, Mark, Total, Chances)).

print_square(Row-Column, Mark, Total, Chances) :-
    (   Mark \== (?) -> Text = Mark
    ;   memberchk((Row-Column)-Count, Chances) -> format(atom(Text), "~0f%", [100 * Count / Total])
    ;   Text = safe
    ),
    format("~|~t~w~6+", [Text]),
    (   Column =:= 6 -> nl ; true ).

?- print_chances.
