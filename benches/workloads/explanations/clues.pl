% Steps, chances, wishes, a patch and tables of members. run(Job) prints the job's answer.

run(Job) :- job(Job, Answer), writeln(Answer).

job(zebra, Solved) :-
    Houses = {1..5},
    set([ bijection(Man, {english, spaniard, ukrainian, norwegian, japanese}, Houses),
          bijection(Colour, {red, green, ivory, yellow, blue}, Houses),
          bijection(Drink, {coffee, tea, milk, juice, water}, Houses),
          bijection(Smoke, {old_gold, kools, chesterfield, lucky_strike, parliament}, Houses),
          bijection(Pet, {dog, snails, fox, horse, zebra}, Houses) ]),
    Clues = [ Man@english = Colour@red, Man@spaniard = Pet@dog, Drink@coffee = Colour@green,
              Man@ukrainian = Drink@tea, Colour@green = Colour@ivory + 1, Smoke@old_gold = Pet@snails,
              Smoke@kools = Colour@yellow, Drink@milk = 3, Man@norwegian = 1,
              abs(Smoke@chesterfield - Pet@fox) = 1, abs(Smoke@kools - Pet@horse) = 1,
              Smoke@lucky_strike = Drink@juice, Man@japanese = Smoke@parliament,
              abs(Man@norwegian - Colour@blue) = 1 ],
    set_steps(Clues, [Man, Colour, Drink, Smoke, Pet], Steps),
    values_found(Steps, Solved).

% The rules are in the store and the digits are clues, or else the other way round.
job(sudoku(Grid, AsClues), Solved) :-
    grid(Grid, Digits),
    length(Cells, 81),
    Cells ins 1..9,
    findall(Unit, unit(Unit), Units),
    maplist(cells_at(Cells), Units, Groups),
    atom_chars(Digits, Marks),
    foldl(given, Marks, Cells, Givens, []),
    (   AsClues == digits
    ->  maplist(all_different, Groups),
        Clues = Givens
    ;   maplist(call, Givens),
        maplist(all_digits, Groups, Clues)
    ),
    include(var, Cells, Open),
    set_steps(Clues, Open, Steps),
    values_found(Steps, Found),
    length(Open, Count),
    Solved is 81 - Count + Found.

job(mines(Question, Width, Height), Digits) :-
    mines(Width, Height, Mines),
    (   Question == count -> set_count([Mines], Total) ; set_chances([Mines], Total, _) ),
    atom_length(Total, Digits).

job(wishes(Way, People), Cost) :-
    set([partition([A,B,C], {1..People}), all(Team in [A,B,C], card(Team) = People // 3)]),
    findall(Weight-(P-Q), friends(People, P, Q, Weight), Friends),
    maplist(together([A,B,C]), Friends, Wishes),
    (   Way == wishes
    ->  once(set_wishes(Wishes, Dropped)),
        aggregate_all(sum(Weight), member(wish(Weight, _), Dropped), Cost)
    ;   foldl(add_loss, Wishes, 0, Sum),
        minimize(Sum, Cost)
    ).

% One carry of a ripple adder is unknown.
job(patch(Bits), Wires) :-
    findall(A-B, ( between(1, Bits, I), atom_concat(a, I, A), atom_concat(b, I, B) ), Inputs),
    Middle is Bits // 2,
    foldl(full_adder(none, _), Inputs, Right, 1-0, _),
    foldl(full_adder(Middle, Gate), Inputs, Built, 1-0, _),
    maplist([X, Y, X =:= Y]>>true, Right, Built, Equations),
    sat(*(Equations)),
    length(Below, Middle),
    append(Below, _, Inputs),
    findall(Wire, ( member(A-B, Below), member(Wire, [A,B]) ), Allowed),
    sat_bounds(Gate, Allowed, _, _),
    length(Allowed, Wires).

job(table(Reader, Rows, Columns), Count) :-
    tmp_file(members, File),
    setup_call_cleanup(open(File, write, Out), write_table(Out, Rows, Columns), close(Out)),
    (   Reader == sets
    ->  csv_sets(File, name, Found)
    ;   findall(Name, ( between(1, Columns, C), atom_concat(c, C, Name) ), Names),
        csv_columns(File, Names, [Found|_])
    ),
    length(Found, Count).

values_found(Steps, Count) :- aggregate_all(count, ( member(step(Found, _, _), Steps), member(_ = _, Found) ), Count).

% Arto Inkala's puzzle of 2012, and one with seventeen digits from Gordon Royle's collection.
grid(inkala, '800000000003600000070090200050007000000045700000100030001000068008500010090000400').
grid(royle, '000000010400000000020000000000050407008000300001090000300400200050100000000806000').

unit(Places) :-
    member(Key, [I // 9, I mod 9, I // 27 * 3 + I mod 9 // 3]),
    between(0, 8, Number),
    findall(I, ( between(0, 80, I), Key =:= Number ), Places).

cells_at(Cells, Places, Group) :- maplist(cell_at(Cells), Places, Group).
cell_at(Cells, Place, Cell) :- nth0(Place, Cells, Cell).

given(Mark, Cell, Givens, Rest) :-
    atom_number(Mark, Digit),
    (   Digit == 0 -> Givens = Rest ; Givens = [Cell #= Digit|Rest] ).

all_digits(Group, all(X-Y in pairs(Group), X #\= Y)).

% A fifth of the squares are mines, and the safe ones in the left two thirds are open in patches.
is_mine(R-C) :- (R * 7919 + C * 104729 + R * C * 31) mod 97 < 20.
is_open(Width, R-C) :- \+ is_mine(R-C), 3 * C =< 2 * Width, (R // 3 + C // 4) mod 3 > 0.
square(Width, Height, R-C) :- between(1, Height, R), between(1, Width, C).

around(Width, Height, R-C, Row-Column) :-
    between(-1, 1, Down),
    between(-1, 1, Across),
    Row is R + Down,
    Column is C + Across,
    square(Width, Height, Row-Column).

mines(Width, Height, Mines) :-
    aggregate_all(count, ( square(Width, Height, S), is_mine(S) ), Count),
    findall(Near-Shown,
            ( square(Width, Height, S),
              is_open(Width, S),
              findall(T, around(Width, Height, S, T), Squares),
              set_list(Near, Squares),
              aggregate_all(count, ( member(T, Squares), is_mine(T) ), Shown)
            ),
            Hints),
    findall(S, ( square(Width, Height, S), \+ is_open(Width, S) ), Closed),
    set_list(Covered, Closed),
    set([Mines subset Covered, card(Mines) = Count, all(Near-Shown in Hints, card(Mines /\ Near) = Shown)]).

friends(People, P, Q, Weight) :-
    between(1, People, P),
    between(1, 2, Nth),
    Q is (P * P * Nth + 7 * Nth) mod People + 1,
    Q =\= P,
    Weight is (P + Q) mod 3 + 1.

together(Teams, Weight-(P-Q), wish(Weight, some(Team in Teams, {P,Q} subset Team))).
add_loss(wish(Weight, Formula), Sum, Sum + Weight * count(_ in [1], \+ Formula)).

full_adder(Broken, Gate, A-B, A # B # In, Place-In, Next-Out) :-
    Next is Place + 1,
    (   Place == Broken -> Out = Gate ; Out = A*B + In*(A # B) ).

write_table(Out, Rows, Columns) :-
    write(Out, name),
    forall(between(1, Columns, C), format(Out, ",c~d", [C])),
    forall(between(1, Rows, R),
           ( format(Out, "~np~d", [R]),
             forall(between(1, Columns, C), ( (R + C) mod 3 =:= 0 -> write(Out, ',x') ; write(Out, ',') ))
           )).
