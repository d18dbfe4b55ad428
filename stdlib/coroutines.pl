% Goals that wait for variables. A suspension is s(Done, Goal, Shown): binding one of its variables
% runs Goal unless Done is bound, and an answer shows Shown until then.
:- module(coroutines, [dif/2, freeze/2, when/2, (?=)/2]).
:- meta_predicate freeze(?, 0), when(+, 0).

%! dif(?X, ?Y)
%  X and Y are different terms, now and whatever is bound later.
dif(X, Y) :-
    (   unifiable(X, Y, Bindings) -> Bindings \== [], suspend(Bindings, dif(X, Y), dif(X, Y)) ; true ).

%! freeze(?Variable, :Goal)
%  Calls Goal as soon as Variable is bound.
freeze(X, Goal) :- ( var(X) -> shown(Goal, Shown), suspend(X, freeze(X, Goal), freeze(X, Shown)) ; Goal ).

%! when(+Condition, :Goal)
%  Calls Goal as soon as Condition holds. It is made of nonvar/1, ground/1, ?=/2, "," and ";".
when(Condition, Goal) :-
    must_be(acyclic, Condition), check_condition(Condition),
    (   Condition -> Goal ; shown(Goal, Shown), suspend(Condition, when(Condition, Goal), when(Condition, Shown)) ).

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
