% Colour a graph of N nodes and about 4*N pseudo-random edges with four colours. A planted colouring exists.
run(N) :-
    functor(Colours, colours, N), Colours =.. [_|Nodes],
    findall(I-J, (between(1, N, I), between(1, 5, K), J is (I*I*K*7 + I*13 + K*K*K*31) mod N + 1, (I - J) mod 4 =\= 0), Edges),
    maplist(coloured, Nodes),
    maplist(apart(Colours), Edges),
    once(set_labeling(Nodes)),
    (   member(I-J, Edges), arg(I, Colours, C), arg(J, Colours, C) -> write(wrong) ; write(solved) ),
    nl.

coloured(Node) :- set(Node in {1..4}).

apart(Colours, I-J) :- arg(I, Colours, A), arg(J, Colours, B), set(A notin {B}).
