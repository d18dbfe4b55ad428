:- module(option, [option/2, option/3]).

%! option(?Option, +Options)
%! option(?Option, +Options, +Default)
%  Option is the first of its name in a list of Name(Value) or Name = Value; or has the default value.
option(Option, Options) :- Option =.. [Name, Value], first_value(Options, Name, Found), Value = Found.

option(Option, Options, Default) :-
    Option =.. [Name, Value], ( first_value(Options, Name, Found) -> Value = Found ; Value = Default ).

first_value(Options, Name, Value) :-
    must_be(list, Options), member(Option, Options), ( Option = (Name = Value) ; Option =.. [Name, Value] ), !.
