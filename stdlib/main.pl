:- module(main, [main/0]).

%! main
%  Calls the program's main/1 with the flag argv, for scripts that start with initialization(main, main).
main :-
    (   current_predicate(user:main/1) -> current_prolog_flag(argv, Arguments), user:main(Arguments)
    ;   existence_error(procedure, main/0)
    ).
