:- module(varnumbers, [numbervars/1, numbervars/3, numbervars/4, varnumbers/2, varnumbers/3, varnumbers_names/3,
    max_var_number/3]).

%! numbervars(?Term)
%! numbervars(?Term, +Start, -End)
%! numbervars(?Term, +Start, -End, +Options)
%  Binds the variables of Term to '$VAR'(Start), '$VAR'(Start+1) and so on, which print as A, B and so on. Options:
%  functor_name(Name), attvar(skip), and singletons(true), which binds those that occur once to '$VAR'('_').
numbervars(Term) :- numbervars(Term, 0, _).
numbervars(Term, Start, End) :- '$numbervars'(Term, Start, End).

numbervars(Term, Start, End, Options) :-
    must_be(integer, Start), option(functor_name(Name), Options, '$VAR'), Anonymous =.. [Name, '_'],
    (   option(singletons(true), Options) -> term_singletons(Term, Singletons), maplist(=(Anonymous), Singletons) ; true ),
    term_variables(Term, All), ( option(attvar(skip), Options) -> exclude(attvar, All, Variables) ; Variables = All ),
    foldl(numbered(Name), Variables, Start, End).

numbered(Name, Variable, Number, Next) :- Variable =.. [Name, Number], Next is Number + 1.

%! varnumbers(+Term, -Copy)
%! varnumbers(+Term, +Start, -Copy)
%! varnumbers_names(+Term, -Copy, -Names)
%! max_var_number(+Term, +Least, -Greatest)
%  Variables again for the numbers, or for those from Start; the same for names, with Name = Variable; the greatest number.
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).
varnumbers(Term, Start, Copy) :- restored(is_from(Start), Term, Copy, _).
varnumbers_names(Term, Copy, Names) :- restored(atom, Term, Copy, Table), assoc_to_list(Table, Pairs), maplist(as_equation, Pairs, Names).
max_var_number(Term, Least, Greatest) :- aggregate_all(max(N), ( N = Least ; sub_term(Part, Term), nonvar(Part), Part = '$VAR'(N), integer(N) ), Greatest).

restored(IsKey, Term, Copy, Table) :- must_be(acyclic, Term), empty_assoc(None), foldsubterms(variable_for(IsKey), Term, Copy, None, Table).

variable_for(IsKey, '$VAR'(Key), Variable, Table0, Table) :-
    call(IsKey, Key), ( get_assoc(Key, Table0, Variable) -> Table = Table0 ; put_assoc(Key, Table0, Variable, Table) ).

is_from(Start, Number) :- integer(Number), Number >= Start.

as_equation(Name-Variable, Name = Variable).
