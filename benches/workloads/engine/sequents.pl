% Proves propositional formulas in the sequent calculus, N times over. Prints how many are theorems.

run(N) :- rounds(N), findall(Name, theorem(Name), Names), length(Names, Count), write(Count), nl.

rounds(N) :- between(2, N, _), theorem(_), fail.
rounds(_).

theorem(Name) :- problem(Name, F), once(prove([], [F], [], [])).

problem(peirce, if(if(if(p, q), p), p)).
problem(converse, if(if(p, q), if(q, p))).
problem(morgan, iff(no(and(p, q)), or(no(p), no(q)))).
problem(spread, iff(or(p, and(q, r)), and(or(p, q), or(p, r)))).
problem(chain, iff(L, R)) :- nested([a, b, c, d, e], L), nested([e, c, a, d, b], R).
problem(broken, iff(L, R)) :- nested([a, b, c, d], L), nested([d, c, a, a], R).
problem(pigeons, if(Housed, Shared)) :- housed([1, 2, 3], Housed), shared([1-2, 1-3, 2-3], Shared).

nested([P], P) :- !.
nested([P|Ps], iff(P, F)) :- nested(Ps, F).

housed([], top).
housed([P|Ps], and(or(in(P, a), in(P, b)), F)) :- housed(Ps, F).

shared([], no(top)).
shared([P-Q|Pairs], or(or(and(in(P, a), in(Q, a)), and(in(P, b), in(Q, b))), F)) :- shared(Pairs, F).

% The formulas on each side, and then the atoms that have been taken from each.
prove([F|Left], Right, True, False) :- !, left(F, Left, Right, True, False).
prove([], [F|Right], True, False) :- right(F, Right, True, False).

left(top, L, R, T, F) :- !, prove(L, R, T, F).
left(no(A), L, R, T, F) :- !, prove(L, [A|R], T, F).
left(and(A, B), L, R, T, F) :- !, prove([A, B|L], R, T, F).
left(or(A, B), L, R, T, F) :- !,
    prove([A|L], R, T, F),
    prove([B|L], R, T, F).
left(if(A, B), L, R, T, F) :- !,
    prove(L, [A|R], T, F),
    prove([B|L], R, T, F).
left(iff(A, B), L, R, T, F) :- !, prove([if(A, B), if(B, A)|L], R, T, F).
left(Atom, _, _, _, F) :- among(Atom, F), !.
left(Atom, L, R, T, F) :- prove(L, R, [Atom|T], F).

right(top, _, _, _) :- !.
right(no(A), R, T, F) :- !, prove([A], R, T, F).
right(or(A, B), R, T, F) :- !, prove([], [A, B|R], T, F).
right(if(A, B), R, T, F) :- !, prove([A], [B|R], T, F).
right(and(A, B), R, T, F) :- !,
    prove([], [A|R], T, F),
    prove([], [B|R], T, F).
right(iff(A, B), R, T, F) :- !, right(and(if(A, B), if(B, A)), R, T, F).
right(Atom, _, T, _) :- among(Atom, T), !.
right(Atom, R, T, F) :- prove([], R, T, [Atom|F]).

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).
