% One problem as a function, and by hand in library(clpfd). run(Name, N, function) and run(Name, N, integers) agree.

run(Name, N, Way) :-
    model(Name, N, Way, Answer),
    writeln(Answer).

model(queens, N, function, Count) :-
    Rows = {1..N},
    set([bijection(Queen, Rows, Rows), all([I in Rows, J in Rows, I < J], abs(Queen@I - Queen@J) #\= J - I)]),
    aggregate_all(count, set_labeling([Queen]), Count).
model(queens, N, integers, Count) :-
    length(Queens, N),
    Queens ins 1..N,
    all_different(Queens),
    findall(I-J, ( between(1, N, I), between(I, N, J), I < J ), Pairs),
    maplist(off_diagonal(Queens), Pairs),
    aggregate_all(count, label(Queens), Count).

model(latin, N, function, solved) :-
    S = {1..N},
    set([function(Entry, cross(S, S), S), all(I in S, [{Entry@(I-J) | J in S} = S, {Entry@(J-I) | J in S} = S])]),
    once(set_labeling([Entry])).
model(latin, N, integers, solved) :-
    length(Rows, N),
    maplist(same_length(Rows), Rows),
    append(Rows, Entries),
    Entries ins 1..N,
    transpose(Rows, Columns),
    maplist(all_different, Rows),
    maplist(all_different, Columns),
    once(labeling([ff], Entries)).

model(colouring, N, function, solved) :-
    set([function(Colour, {1..N}, {1..4}), all(edge(N, A, B), Colour@A \= Colour@B)]),
    once(set_labeling([Colour])).
model(colouring, N, integers, solved) :-
    functor(Colours, colours, N),
    Colours =.. [_|List],
    List ins 1..4,
    findall(A-B, edge(N, A, B), Edges),
    maplist(differ(Colours), Edges),
    once(labeling([ff], List)).

off_diagonal(Queens, I-J) :-
    nth1(I, Queens, A),
    nth1(J, Queens, B),
    abs(A - B) #\= J - I.

differ(Colours, A-B) :-
    arg(A, Colours, X),
    arg(B, Colours, Y),
    X #\= Y.

% About three edges for each vertex, none within a class modulo 4.
edge(N, A, B) :-
    set_random(seed(1)),
    between(1, N, A),
    between(1, 4, _),
    random_between(1, N, B),
    A mod 4 =\= B mod 4.
