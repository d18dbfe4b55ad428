:- module(main, [main/0, argv_options/3]).

%! main
%  Calls the program's main/1 with the flag argv, for scripts that start with initialization(main, main).
main :-
    (   current_predicate(user:main/1) -> current_prolog_flag(argv, Arguments), user:main(Arguments)
    ;   existence_error(procedure, main/0)
    ).

%! argv_options(+Arguments, -Positional, -Options)
%  Up to --, the arguments --name=Value, --name and --no-name become name(Value), name(true) and name(false).
argv_options([], [], []).
argv_options([Argument|Arguments], Positional, Options) :-
    (   Argument == (--) -> Positional = Arguments, Options = []
    ;   atom_concat(--, Text, Argument) -> long_option(Text, Option), Options = [Option|Others], argv_options(Arguments, Positional, Others)
    ;   Positional = [Argument|Others], argv_options(Arguments, Others, Options)
    ).

long_option(Text, Option) :-
    (   sub_atom(Text, Before, 1, After, =)
    ->  sub_atom(Text, 0, Before, _, Words), sub_atom(Text, _, After, 0, Given), ( atom_number(Given, Value) -> true ; Value = Given )
    ;   atom_concat('no-', Words, Text) -> Value = false
    ;   Words = Text, Value = true
    ),
    atomic_list_concat(Parts, -, Words), atomic_list_concat(Parts, '_', Name), Option =.. [Name, Value].
