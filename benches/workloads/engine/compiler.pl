% Reads a small program from codes, compiles it for a stack machine and runs that, N times over. Prints its result.

run(N) :- ( between(2, N, _), result(_), fail ; result(Value), write(Value), nl ).

source('n = 12; a = 0; b = 1; while (0 < n) { t = a + b * (1 + 0); a = b; b = t; n = n - 1; } if (a < b) { r = a * 2 - (b - a); } if (b < a) { r = 0; }').

result(Value) :-
    source(Text), atom_codes(Text, Codes),
    tokens(Tokens, Codes, []),
    statements(Tree, Tokens, []), !,
    code(Tree, Code, []),
    execute(Code, [], [], Memory),
    fetch(Memory, r, Value).

tokens(Ts) --> [32], !, tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].

token(number(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(T) --> letter(L), letters(Ls), { atom_codes(A, [L|Ls]), ( keyword(A) -> T = A ; T = name(A) ) }.
token(T) --> [C], { char_code(T, C) }.

keyword(while).
keyword(if).

digit(D) --> [D], { D >= 48, D =< 57 }.
letter(L) --> [L], { L >= 97, L =< 122 }.

digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> [].

letters([L|Ls]) --> letter(L), !, letters(Ls).
letters([]) --> [].

statements([S|Ss]) --> statement(S), statements(Ss).
statements([]) --> [].

statement(let(X, E)) --> [name(X), =], sum(E), [;].
statement(while(C, Body)) --> [while], condition(C), ['{'], statements(Body), ['}'].
statement(if(C, Body)) --> [if], condition(C), ['{'], statements(Body), ['}'].

condition(less(A, B)) --> ['('], sum(A), [<], sum(B), [')'].

sum(E) --> product(A), addends(A, E).

addends(A, E) --> [+], product(B), addends(add(A, B), E).
addends(A, E) --> [-], product(B), addends(sub(A, B), E).
addends(E, E) --> [].

product(mul(A, B)) --> factor(A), [*], product(B).
product(E) --> factor(E).

factor(number(N)) --> [number(N)].
factor(name(X)) --> [name(X)].
factor(E) --> ['('], sum(E), [')'].

code([]) --> !, [].
code([S|Ss]) --> !, code(S), code(Ss).
code(let(X, E)) --> !, code(E), [store(X)].
code(if(C, Body)) --> !, { code(Body, Inner, []) }, code(C), [when(Inner)].
code(while(C, Body)) --> !, { code(C, Test, []), code(Body, Inner, []) }, [loop(Test, Inner)].
code(number(N)) --> !, [push(N)].
code(name(X)) --> !, [load(X)].
code(E) --> { E =.. [Op, A, B] }, code(A), code(B), [Op].

execute([], [], Memory, Memory).
execute([], [V], Memory, V-Memory).
execute([I|Is], Stack0, Memory0, End) :- step(I, Stack0, Stack, Memory0, Memory), execute(Is, Stack, Memory, End).

step(push(N), S, [N|S], M, M).
step(load(X), S, [V|S], M, M) :- fetch(M, X, V).
step(store(X), [V|S], S, M0, M) :- store(M0, X, V, M).
step(add, [B, A|S], [C|S], M, M) :- C is A + B.
step(sub, [B, A|S], [C|S], M, M) :- C is A - B.
step(mul, [B, A|S], [C|S], M, M) :- C is A * B.
step(less, [B, A|S], [C|S], M, M) :- ( A < B -> C = yes ; C = no ).
step(when(Code), [C|S], S, M0, M) :- ( C = yes -> execute(Code, [], M0, M) ; M = M0 ).
step(loop(Test, Code), S, S, M0, M) :- execute(Test, [], M0, yes-_), !, execute(Code, [], M0, M1), step(loop(Test, Code), S, S, M1, M).
step(loop(_, _), S, S, M, M).

fetch([X-V|_], X, V) :- !.
fetch([_|M], X, V) :- fetch(M, X, V).

store([], X, V, [X-V]).
store([X-_|M], X, V, [X-V|M]) :- !.
store([P|M0], X, V, [P|M]) :- store(M0, X, V, M).
