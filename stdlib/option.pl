:- module(option, [option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3]).
:- meta_predicate meta_options(1, :, ?).

%! option(?Option, +Options)
%! option(?Option, +Options, +Default)
%  Option is the first of its name in a list of Name(Value) or Name = Value; or has the default value.
option(Option, Options) :- Option =.. [Name, Value], first_value(Options, Name, Found), Value = Found.

option(Option, Options, Default) :-
    Option =.. [Name, Value], ( first_value(Options, Name, Found) -> Value = Found ; Value = Default ).

first_value(Options, Name, Value) :-
    must_be(list, Options), member(Option, Options), ( Option = (Name = Value) ; Option =.. [Name, Value] ), !.

%! select_option(?Option, +Options, -Rest)
%! select_option(?Option, +Options, -Rest, +Default)
%! merge_options(+New, +Old, -Merged)
%  Take an option out of a list; and join two lists, where the new options win.
select_option(Option, Options, Rest) :- Option =.. [Name, Value], ( selectchk(Option, Options, Rest) -> true ; selectchk(Name = Value, Options, Rest) ).
select_option(Option, Options, Rest, Default) :- ( select_option(Option, Options, Left) -> Rest = Left ; arg(1, Option, Default), Rest = Options ).
merge_options(New, Old, Merged) :- append(New, Old, All), maplist(named, All, Pairs), sort(1, @<, Pairs, Firsts), pairs_values(Firsts, Merged).

named(Given, Name-Option) :- ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given, functor(Option, Name, _) ).

%! meta_options(:IsGoal, :Options, -Qualified)
%  The options, with the caller's module before the value of each whose name meets IsGoal.
meta_options(IsGoal, Given, Qualified) :- strip_module(Given, Module, Options), maplist(qualified(IsGoal, Module), Options, Qualified).

qualified(IsGoal, Module, Given, Option) :-
    named(Given, Name-Plain), ( Plain =.. [Name, Value], call(IsGoal, Name) -> Option =.. [Name, Module:Value] ; Option = Given ).
