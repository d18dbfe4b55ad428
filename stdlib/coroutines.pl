% Goals that wait for variables. A suspension is s(Done, Goal, Shown): binding one of its variables
% runs Goal unless Done is bound, and an answer shows Shown until then.
:- module(coroutines, [dif/2, freeze/2, when/2, (?=)/2]).
:- meta_predicate freeze(?, 0), when(+, 0).

%! dif(?X, ?Y)
%  X and Y are different terms, now and whatever is bound later.
dif(X, Y) :-
    (   unifiable(X, Y, Bindings)
    ->  Bindings \== [],
        (   are_many(Bindings) -> one_differs(Bindings, dif(X, Y)) ; suspend(Bindings, dif(X, Y), dif(X, Y)) )
    ;   true
    ).

% A goal on so many variables waits for one at a time, or each binding would cost as much as all.
are_many(List) :- '$skip'(32, List, Left, Rest), Left == 0, Rest \== [].

one_differs([Left = Right|Others], Shown) :-
    (   unifiable(Left, Right, Bindings)
    ->  append(Bindings, Others, All),
        (   Bindings = [Variable = Value|_]
        ->  ( var(Value) -> Watched = Variable-Value ; Watched = Variable ),
            suspend(Watched, one_differs(All, Shown), Shown)
        ;   one_differs(Others, Shown)
        )
    ;   true
    ).

%! freeze(?Variable, :Goal)
%  Calls Goal as soon as Variable is bound.
freeze(X, Goal) :- ( var(X) -> shown(Goal, Shown), suspend(X, freeze(X, Goal), freeze(X, Shown)) ; Goal ).

%! when(+Condition, :Goal)
%  Calls Goal as soon as Condition holds. It is made of nonvar/1, ground/1, ?=/2, "," and ";".
when(Condition, Goal) :-
    must_be(acyclic, Condition), check_condition(Condition),
    (   Condition
    ->  Goal
    ;   shown(Goal, Shown),
        term_variables(Condition, Variables),
        (   are_many(Variables)
        ->  await(Condition, Goal, when(Condition, Shown))
        ;   suspend(Variables, when(Condition, Goal), when(Condition, Shown))
        )
    ).

await((First, Second), Goal, Shown) :- await(First, await(Second, Goal, Shown), Shown).
await((First ; Second), Goal, Shown) :-
    await(First, first_time(Done, Goal), Shown),
    (   var(Done) -> await(Second, first_time(Done, Goal), Shown) ; true ).
await(ground(Term), Goal, Shown) :- await_ground([Term], Goal, Shown).
await(nonvar(X), Goal, Shown) :- ( nonvar(X) -> Goal ; suspend(X, await(nonvar(X), Goal, Shown), Shown) ).
await(?=(X, Y), Goal, Shown) :- ( ?=(X, Y) -> Goal ; suspend(X-Y, await(?=(X, Y), Goal, Shown), Shown) ).

first_time(Done, Goal) :- ( var(Done) -> Done = true, Goal ; true ).

await_ground([], Goal, _) :- Goal.
await_ground([Term|Terms], Goal, Shown) :-
    (   var(Term)
    ->  suspend(Term, await_ground([Term|Terms], Goal, Shown), Shown)
    ;   term_variables(Term, Variables),
        append(Variables, Terms, Left),
        await_ground(Left, Goal, Shown)
    ).

check_condition(Condition) :-
    must_be(nonvar, Condition),
    (   ( Condition = (A, B) ; Condition = (A ; B) ) -> check_condition(A), check_condition(B)
    ;   memberchk(Condition, [nonvar(_), ground(_), ?=(_, _)]) -> true
    ;   domain_error(when_condition, Condition)
    ).

%! ?=(@X, @Y)
%  X and Y are identical, or can never be.
?=(X, Y) :- ( X == Y -> true ; \+ unifiable(X, Y, _) ).

shown(Goal, Shown) :- ( Goal = user:Plain -> Shown = Plain ; Shown = Goal ).

suspend(Term, Goal, Shown) :- term_variables(Term, Variables), suspend_all(Variables, s(_, '$coroutines':Goal, Shown)).

suspend_all([], _).
suspend_all([Variable|Variables], Suspension) :- '$suspend'(Variable, Suspension), suspend_all(Variables, Suspension).
