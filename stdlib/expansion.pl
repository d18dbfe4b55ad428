:- module(expansion, [expand_goal/2, arithmetic_function/1, '$expand_goal'/3, '$expand_goals'/3,
    arithmetic_expression_value/2]).
:- meta_predicate expand_goal(:, ?), arithmetic_function(:), arithmetic_expression_value(:, ?).
:- dynamic function/3.

%! expand_goal(:Goal, -Expanded)
%  What loading turns a goal into: by the program's goal_expansion/2, again and again, and by its arithmetic functions.
expand_goal(Qualified, Expanded) :- strip_module(Qualified, Module, Goal), goal(Module, [], Goal, Expanded).

'$expand_goal'(Module, Goal, Expanded) :- goal(Module, [], Goal, Expanded).

'$expand_goals'(Module, Term, Expanded) :-
    (   var(Term) -> Expanded = Term
    ;   is_list(Term) -> maplist('$expand_goals'(Module), Term, Expanded)
    ;   Term =.. [Neck, Head, Body], memberchk(Neck, [:-, =>])
    ->  (   Neck == (=>), nonvar(Head), Head = (Name, Guard) -> goal(Module, [], Guard, Test), Left = (Name, Test) ; Left = Head ),
        goal(Module, [], Body, New), Expanded =.. [Neck, Left, New]
    ;   Expanded = Term
    ).

% A goal that turns up in its own expansion stays as it is.
goal(_, Done, Goal, Goal) :- ( \+ callable(Goal) ; member(Earlier, Done), Earlier =@= Goal ), !.
goal(Module, Done, Goal, Expanded) :-
    '$homes'(Module, Homes), member(Home, Homes), '$defines'(Home, goal_expansion/2), Home:goal_expansion(Goal, New), !,
    (   length(Done, 1000) -> resource_error(goal_expansion) ; goal(Module, [Goal|Done], New, Expanded) ).
goal(_, Done, Module:Goal, Module:Expanded) :- atom(Module), !, goal(Module, Done, Goal, Expanded).
% A branch that turns into an if-then must not take the other for its else.
goal(Module, Done, (First ; Second), (Left ; Right)) :-
    \+ is_if_then(First), !, goal(Module, Done, First, New), goal(Module, Done, Second, Right),
    (   is_if_then(New) -> Left = (New, true) ; Left = New ).
goal(Module, _, Goal, Expanded) :-
    Goal =.. [Name, A, B], memberchk(Name, [is, =:=, =\=, <, >, =<, >=]),
    foldl(evaluated(Module), [A, B], Values, Calls, []), Calls \== [], !,
    Last =.. [Name|Values], reverse(Calls, Reversed), foldl(before, Reversed, Last, Expanded).
goal(Module, Done, Goal, Expanded) :-
    (   '$goal_arguments'(Module:Goal, Kinds)
    ->  Goal =.. [Name|Parts], maplist(part(Module, Done), Kinds, Parts, New), Expanded =.. [Name|New]
    ;   Expanded = Goal
    ).

is_if_then(Goal) :- nonvar(Goal), ( Goal = (_ -> _) ; Goal = (_ *-> _) ), !.

part(_, _, data, Part, Part).
part(Module, Done, goal, Part, New) :-
    (   nonvar(Part), Part = V^Inner -> New = V^Own, part(Module, Done, goal, Inner, Own) ; goal(Module, Done, Part, New) ).

before(First, Rest, (First, Rest)).

%! arithmetic_function(:Indicator)
%  In the clauses that are loaded after it, the function Name/Arity is computed by the predicate with one more argument.
arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator), must_be(nonvar, Indicator),
    (   Indicator = Name/Arity -> must_be(atom, Name), must_be(nonneg, Arity) ; type_error(predicate_indicator, Indicator) ),
    assertz(function(Name, Arity, Module)), '$expand_from_now'.

evaluated(Module, Expr, Value, Calls, Rest) :-
    (   callable(Expr), Expr =.. [Name|Parts]
    ->  foldl(evaluated(Module), Parts, Values, Calls, Later), length(Parts, Arity),
        (   '$homes'(Module, Homes), member(Home, Homes), function(Name, Arity, Home)
        ->  foldl(number_of, Values, Numbers, Later, [Home:Call|Rest]), append(Numbers, [Value], All), Call =.. [Name|All]
        ;   Value =.. [Name|Values], Later = Rest
        )
    ;   Value = Expr, Calls = Rest
    ).

number_of(Expr, Number, [Number is Expr|Rest], Rest).

%! arithmetic_expression_value(:Expression, -Value)
%  Like is/2, with the program's own functions.
arithmetic_expression_value(Qualified, Value) :- strip_module(Qualified, Module, Expr), goal(Module, [], Value is Expr, Goal), Module:Goal.
