% Three puzzles that unification and backtracking solve, N times over. Prints their answers.

run(N) :- ( between(2, N, _), answers(_), fail ; answers(Answers), write(Answers), nl ).

answers([Owner, Sum, Count]) :-
    findall(Name, harpist(Name), [Owner]),
    once(addition(Sum)),
    findall(Qs, placed([1, 2, 3, 4, 5, 6], [], Qs), Boards),
    length(Boards, Count).

harpist(Name) :-
    Floors = [f(_, _, _, _), f(_, _, _, _), f(_, _, _, _), f(_, _, _, _), f(_, _, _, _)],
    on(f(ada, _, tea, _), Floors),
    on(f(bo, flute, _, _), Floors),
    above(f(_, _, _, cat), f(_, _, _, dog), Floors),
    on(f(_, _, milk, cat), Floors),
    beside(f(_, cello, _, _), f(cy, _, _, _), Floors),
    on(f(di, _, _, owl), Floors),
    above(f(_, drum, _, _), f(_, _, juice, _), Floors),
    beside(f(_, _, water, _), f(_, oboe, _, _), Floors),
    Floors = [f(ed, oboe, cocoa, _), _, f(bo, _, _, dog), _, f(_, _, _, fox)],
    on(f(_, _, _, eel), Floors),
    above(f(ada, _, _, _), f(cy, _, _, _), Floors),
    on(f(Name, harp, _, _), Floors).

on(X, [X|_]).
on(X, [_|Xs]) :- on(X, Xs).

above(A, B, [B, A|_]).
above(A, B, [_|Xs]) :- above(A, B, Xs).

beside(A, B, Xs) :- above(A, B, Xs).
beside(A, B, Xs) :- above(B, A, Xs).

% BASE + BALL = GAMES
addition([G, A, M, E, S]) :-
    take(E, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], D1), take(L, D1, D2),
    column(E, L, 0, S, C1), take(S, D2, D3),
    column(S, L, C1, E, C2), take(A, D3, D4),
    column(A, A, C2, M, C3), take(M, D4, D5), take(B, D5, D6),
    column(B, B, C3, A, G), G > 0, take(G, D6, _).

column(X, Y, Carry0, Digit, Carry) :- Sum is X + Y + Carry0, Digit is Sum mod 10, Carry is Sum // 10.

take(X, [X|Xs], Xs).
take(X, [Y|Xs], [Y|Ys]) :- take(X, Xs, Ys).

placed([], Qs, Qs).
placed(Free, Done, Qs) :- take(Q, Free, Rest), \+ attacks(Done, Q, 1), placed(Rest, [Q|Done], Qs).

attacks([R|_], Q, D) :- Q =:= R + D.
attacks([R|_], Q, D) :- Q =:= R - D.
attacks([_|Rs], Q, D) :- E is D + 1, attacks(Rs, Q, E).
