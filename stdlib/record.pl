:- module(record, [record/1]).
:- meta_predicate record(:).

%! record(:Declarations)
%  After :- record point(x:integer = 0, y), the program has point_x/2, set_x_of_point/2,3, nb_set_x_of_point/2 and the same
%  for y, and point_data/3, default_point/1, is_point/1, make_point/2,3, set_point_field/3 and set_point_fields/3,4.
%  Importing the library makes record an operator.
record(Qualified) :-
    strip_module(Qualified, Module, Declaration), must_be(compound, Declaration),
    (   Declaration = (First, Rest) -> record(Module:First), record(Module:Rest)
    ;   Declaration =.. [Name|Declared], maplist(field, Declared, Fields),
        findall((Head :- Body), ( generated(Module:Name, Fields, Words, Arguments, Body), head(Words, Arguments, Head) ), Clauses),
        forall(( member((Head :- _), Clauses), functor(Head, Predicate, Arity), functor(Any, Predicate, Arity) ), retractall(Module:Any)),
        forall(member(Clause, Clauses), assertz(Module:Clause))
    ).

field(Declared, field(Name, Type, Default)) :-
    must_be(nonvar, Declared), ( Declared = (Typed = Default) -> true ; Typed = Declared ),
    must_be(nonvar, Typed), ( Typed = Name:Type -> true ; Name = Typed, Type = any ), must_be(atom, Name).

head(Words, Arguments, Head) :- atomic_list_concat(Words, '_', Name), Head =.. [Name|Arguments].

generated(_:Name, Fields, [default, Name], [Record], true) :- maplist(arg(3), Fields, Defaults), Record =.. [Name|Defaults].
generated(_:Name, Fields, [is, Name], [Term], ( nonvar(Term), Term = Record, maplist('$record':fits, Types, Values) )) :-
    maplist(arg(2), Fields, Types), same_length(Fields, Values), Record =.. [Name|Values].
generated(_:Name, _, [make, Name], [Given, Record], Make) :- head([make, Name], [Given, Record, []], Make).
generated(_:Name, _, [make, Name], [Given, Record, Others], ( Default, Set )) :-
    head([default, Name], [Start], Default), head([set, Name, fields], [Given, Start, Record, Others], Set).
generated(_:Name, _, [set, Name, fields], [Given, Old, New], Set) :- head([set, Name, fields], [Given, Old, New, []], Set).
generated(Module:Name, _, [set, Name, fields], [Given, Old, New, Others], '$record':set_all(Given, Module:Setter, Old, New, Others)) :-
    head([set, Name, field], [], Setter).
generated(_:Name, Fields, Words, Arguments, Body) :-
    same_length(Fields, Olds), nth1(Index, Fields, field(Field, Type, _)), nth1(Index, Olds, Was, Rest), nth1(Index, News, Value, Rest),
    Old =.. [Name|Olds], New =.. [Name|News], Given =.. [Field, Value], Check = must_be(Type, Value),
    member(Words-Arguments-Body, [
        [Name, Field]-[Old, Was]-true,
        [Name, data]-[Field, Old, Was]-true,
        [set, Field, of, Name]-[Value, Old, New]-Check,
        [set, Name, field]-[Given, Old, New]-Check,
        [set, Field, of, Name]-[Value, Record]-( Check, setarg(Index, Record, Value) ),
        [nb_set, Field, of, Name]-[Value, Record]-( Check, nb_setarg(Index, Record, Value) )
    ]).

fits(Type, Value) :- ( var(Value) -> true ; is_of_type(Type, Value) ).

set_all([], _, Record, Record, []).
set_all([Given|Rest], Setter, Old, New, Others) :-
    (   call(Setter, Given, Old, Next) -> Others = Later ; Next = Old, Others = [Given|Later] ),
    set_all(Rest, Setter, Next, New, Later).
