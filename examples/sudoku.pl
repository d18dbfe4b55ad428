% Sudoku.
%
% Fill the grid so that each row, column and box has every digit once. Said with sets, the nine cells of
% each of them are a partition of {1..9} into singletons.

sudoku(Rows) :-
    findall(R-C, ( between(0, 8, R), between(0, 8, C) ), Places),
    append(Rows, Digits), pairs_keys_values(Cells, Places, Digits),
    findall(Kind-K, ( member(Kind, [row, column, box]), between(0, 8, K) ), Units),
    maplist(has_every_digit(Cells), Units),
    set_labeling(Digits).

has_every_digit(Cells, Unit) :- convlist(singleton_in(Unit), Cells, Singletons), set(partition(Singletons, {1..9})).

singleton_in(row-K, K-_-Digit, {Digit}).
singleton_in(column-K, _-K-Digit, {Digit}).
singleton_in(box-K, R-C-Digit, {Digit}) :- K =:= 3*(R // 3) + C // 3.

puzzle([[5,3,_, _,7,_, _,_,_],
        [6,_,_, 1,9,5, _,_,_],
        [_,9,8, _,_,_, _,6,_],
        [8,_,_, _,6,_, _,_,3],
        [4,_,_, 8,_,3, _,_,1],
        [7,_,_, _,2,_, _,_,6],
        [_,6,_, _,_,_, 2,8,_],
        [_,_,_, 4,1,9, _,_,5],
        [_,_,_, _,8,_, _,7,9]]).

?- puzzle(_Rows), sudoku(_Rows), forall(member(_Row, _Rows), writeln(_Row)).
