% Infers the types of functional programs with polymorphic let, N times over. Prints how many have one.

run(N) :- ( between(2, N, _), typed(_), fail ; findall(T, typed(T), Ts), length(Ts, Count), write(Count), nl ).

typed(Type) :- program(P), basis(Basis), once(type(P, Basis, Type)).

basis([nil-all(list(_)), cons-all(fn(A, fn(list(A), list(A)))), head-all(fn(list(B), B)), tail-all(fn(list(C), list(C))),
       null-all(fn(list(_), bool)), add-one(fn(int, fn(int, int))), pair-all(fn(D, fn(E, both(D, E))))]).

program(let(id, fn(x, x), call(pair, [call(id, [1]), call(id, [true])]))).
program(fn(f, call(f, [f]))).
program(let(map, Map, call(map, [call(map, [call(add, [1])]), call(cons, [nil, nil])]))) :- map(Map).
program(let(fold, Fold, let(map, Map, fn(xs, call(fold, [add, 0, call(map, [head, xs])]))))) :- map(Map), fold(Fold).
program(let(fold, Fold, call(fold, [add, true, nil]))) :- fold(Fold).
program(let(two, fn(f, fn(x, call(f, [call(f, [x])]))), call(two, [two, two, call(add, [2]), 0]))).

map(rec(m, fn(f, fn(l, if(call(null, [l]), nil, call(cons, [call(f, [call(head, [l])]), call(m, [f, call(tail, [l])])])))))).

fold(rec(r, fn(f, fn(z, fn(l, if(call(null, [l]), z, call(r, [f, call(f, [z, call(head, [l])]), call(tail, [l])]))))))).

type(N, _, int) :- integer(N), !.
type(true, _, bool) :- !.
type(X, Env, T) :- atom(X), !, lookup(Env, X, Scheme), instance(Scheme, T).
type(fn(X, Body), Env, fn(A, B)) :- type(Body, [X-one(A)|Env], B).
type(rec(X, Body), Env, T) :- type(Body, [X-one(T)|Env], U), same(T, U).
type(if(C, A, B), Env, T) :-
    type(C, Env, TC), same(TC, bool),
    type(A, Env, T), type(B, Env, U), same(T, U).
type(let(X, Value, Body), Env, T) :-
    type(Value, Env, A),
    type(Body, [X-all(A)|Env], T).
type(call(F, Arguments), Env, T) :- type(F, Env, TF), applied(Arguments, Env, TF, T).

applied([], _, T, T).
applied([A|As], Env, TF, T) :- type(A, Env, TA), same(TF, fn(TA, TR)), applied(As, Env, TR, T).

lookup([X-S|_], X, S) :- !.
lookup([_|Env], X, S) :- lookup(Env, X, S).

instance(one(T), T).
instance(all(T), U) :- copy_term(T, U).

same(A, B) :- A == B, !.
same(A, B) :- var(A), !, \+ occurs(A, B), A = B.
same(A, B) :- var(B), !, \+ occurs(B, A), A = B.
same(A, B) :- functor(A, F, N), functor(B, F, N), same_parts(N, A, B).

same_parts(0, _, _) :- !.
same_parts(I, A, B) :- arg(I, A, X), arg(I, B, Y), same(X, Y), J is I - 1, same_parts(J, A, B).

occurs(V, T) :- var(T), !, V == T.
occurs(V, list(T)) :- occurs(V, T).
occurs(V, fn(A, B)) :- ( occurs(V, A) ; occurs(V, B) ).
occurs(V, both(A, B)) :- ( occurs(V, A) ; occurs(V, B) ).
