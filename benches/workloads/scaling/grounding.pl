% Formulas whose reading should cost in proportion to their size. grow(Name, N) prints done.

grow(Name, N) :-
    formula(Name, N, Formula),
    set(Formula),
    writeln(done).

path(N) := {X-Y | X in {2..N}, Y is X-1}.

formula(lookup, N, [E = path(N), all(X in {2..N}, some(X-Y in E, Y < X))]).
formula(image, N, [E = path(N), all(X in {2..N}, card(image(E, {X})) = 1)]).
formula(backwards, N, [all(Y in {1..(N-1)}, count(_-Y in E, true) = 1), E = path(N)]).
formula(equation, N, [E = path(N), all(X in {2..N}, some([A-B in E, A = X], B < A))]).
formula(two_steps, N, [E = path(N), all([X-Y in E, Y-Z in E], X - Z #= 2)]).
formula(application, N, [E = path(N), all(X in {3..N}, E@(E@X) = X - 2)]).

% values(Kind, N) shares N shifts out fairly, where a shift's value is an integer or a name.
values(Kind, N) :-
    kinds(Kind, [First|Others]),
    set_list(Values, [First|Others]),
    Quarter is N // 4,
    set([ function(F, {1..N}, Values),
          all(I in {2..N}, F@I \= F@(I-1)),
          all(I in {1..Quarter}, F@(4*I) \= First),
          count(I in {1..N}, F@I = First) =< Quarter + 1 ]),
    once(set_labeling([F])),
    writeln(done).

kinds(integers, [1, 2, 3, 4, 5]).
kinds(names, [a, b, c, d, e]).

% involution(N) posts a function that is its own inverse.
involution(N) :-
    set([function(F, {1..N}, {1..N}), all(X in {1..N}, F@(F@X) = X)]),
    writeln(done).
