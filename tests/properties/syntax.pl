% Writing a term with writeq and reading it back gives the same term, under random operator tables.

property(round_trip, 300, round_trip).

names([f, g, +, -, *, \, @, ~, mod, 'A b', =]).

random_operator(op(Priority, Specifier, Name)) :-
    names(Names), random_member(Name, Names), Name \== (=), !,
    random_member(Priority, [0, 100, 200, 200, 500, 500, 999, 1000, 1200]), random_member(Specifier, [fy, fx, xfx, xfy, yfx, xf, yf]).
random_operator(op(700, xfx, =)).

random_term(Vars, 0, Term) :- !,
    names(Names), append([Names, Vars, [0, 1, -1, 2.5, -0.0, 1.0e100, 123456789012345678901234567890, "a\"\n", [], {}, ',', '|', ;, '', 'it''s', '.', é]], Leaves),
    random_member(Term, Leaves).
random_term(Vars, Depth, Term) :-
    names(Names), random_member(Name, [',', ;, '|', :-, {}, '.', []|Names]), random_between(0, Depth, Below0), Below is max(0, Below0 - 1),
    several(1, 2, random_term(Vars, Below), Arguments), Term =.. [Name|Arguments].

round_trip :-
    several(0, 5, random_operator, Operators), forall(member(Operator, Operators), catch(Operator, error(permission_error(_, _, _), _), true)),
    forall(between(1, 40, _),
           (   random_term([_, _], 5, Term), format(atom(Text), "~q", [Term]),
               (   catch(term_to_atom(Read, Text), error(syntax_error(_), _), fail), Read =@= Term -> true
               ;   format("~k was written as ~w~n", [Term, Text]), fail
               )
           )).
