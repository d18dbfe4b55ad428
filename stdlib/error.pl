:- module(error, [must_be/2, is_of_type/2, instantiation_error/1, uninstantiation_error/1, type_error/2,
    domain_error/2, existence_error/2, permission_error/3, representation_error/1, resource_error/1, syntax_error/1,
    assertion/1, print_message/2, existence_error/3]).
:- meta_predicate assertion(0).

%! instantiation_error(+Term)
%! uninstantiation_error(+Culprit)
%! type_error(+Type, +Culprit)
%! domain_error(+Domain, +Culprit)
%! existence_error(+Kind, +Culprit)
%! permission_error(+Action, +Kind, +Culprit)
%! representation_error(+Limit)
%! resource_error(+Resource)
%! syntax_error(+Problem)
%  Throw the ISO error of this name.
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Place) :- throw(error(existence_error(Kind, Culprit, Place), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
syntax_error(Problem) :- throw(error(syntax_error(Problem), _)).

%! must_be(+Type, @Term)
%! is_of_type(+Type, @Term)
%  Term has Type; if not, must_be/2 throws the fitting error. Types: any, var, nonvar, ground, acyclic,
%  atom, atomic, callable, compound, number, integer, float, string, boolean, char, code, chars, codes, text, nonneg,
%  positive_integer, negative_integer, pair, list, list_or_partial_list, list(Type), oneof(List) and
%  between(Low, High). Clauses of error:has_type(Type, Term) add others.
must_be(Type, Term) :- ( Type == list, is_list(Term) -> true ; Type == integer, integer(Term) -> true ; is_of_type(Type, Term) -> true ; blame(Type, Term) ).

is_of_type(Type, Term) :-
    (   var(Type) -> instantiation_error(Type)
    ;   test(Type, Term, Test) -> call(Test)
    ;   '$defines'(error, has_type/2), \+ \+ clause(error:has_type(Type, _), _) -> once(error:has_type(Type, Term))
    ;   existence_error(type, Type)
    ).

test(any, _, true).
test(var, X, var(X)).
test(nonvar, X, nonvar(X)).
test(ground, X, ground(X)).
test(acyclic, X, acyclic_term(X)).
test(atom, X, atom(X)).
test(atomic, X, atomic(X)).
test(callable, X, callable(X)).
test(compound, X, compound(X)).
test(number, X, number(X)).
test(integer, X, integer(X)).
test(float, X, float(X)).
test(string, X, string(X)).
test(boolean, X, is_of_type(oneof([true, false]), X)).
test(bool, X, is_of_type(boolean, X)).
test(char, X, (atom(X), atom_length(X, 1))).
test(code, X, (integer(X), between(0, 0x10ffff, X))).
test(chars, X, is_of_type(list(char), X)).
test(codes, X, is_of_type(list(code), X)).
test(text, X, once((atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X)))).
test(symbol, X, atom(X)).
test(constant, X, atomic(X)).
test(rational, X, integer(X)).
test(cyclic, X, cyclic_term(X)).
test(stream, X, is_stream(X)).
test(list_of(Type), X, is_of_type(list(Type), X)).
test(nonneg, X, (integer(X), X >= 0)).
test(positive_integer, X, (integer(X), X > 0)).
test(negative_integer, X, (integer(X), X < 0)).
test(pair, X, (nonvar(X), X = _-_)).
test(list, X, is_list(X)).
test(proper_list, X, is_list(X)).
test(list_or_partial_list, X, ('$list_end'(X, End), ( var(End) -> true ; End == [] ))).
test(list(Type), X, (is_list(X), maplist(is_of_type(Type), X))).
test(oneof(Values), X, (nonvar(X), \+ \+ memberchk(X, Values))).
test(between(Low, High), X, (( integer(Low), ( integer(High) ; High == inf ) -> integer(X) ; number(X) ), X >= Low, X =< High)).

blame(var, X) :- !, uninstantiation_error(X).
blame(Type, X) :- ( var(X) ; Type == ground ), !, instantiation_error(X).
blame(list(Type), X) :- !, must_be(list, X), maplist(must_be(Type), X).
blame(list_of(Type), X) :- !, blame(list(Type), X).
blame(list, X) :- '$list_end'(X, End), var(End), !, instantiation_error(X).
blame(list_or_partial_list, X) :- !, type_error(list, X).
blame(acyclic, X) :- !, type_error(acyclic_term, X).
blame(oneof(Values), X) :- !, domain_error(oneof(Values), X).
blame(between(Low, High), X) :- !, must_be(integer, X), domain_error(between(Low, High), X).
blame(Type, X) :- memberchk(Type, [nonneg, positive_integer, negative_integer]), must_be(integer, X), fail.
blame(Type, X) :- type_error(Type, X).

%! assertion(:Goal)
%  Throws an error unless Goal succeeds. It binds nothing.
assertion(Goal) :- ( \+ Goal -> throw(error(assertion_failed(Goal), _)) ; true ).

%! print_message(+Kind, +Message)
%  Prints an error or a warning to standard error: a term, or format(Template, Arguments).
print_message(Kind, Message) :-
    (   \+ memberchk(Kind, [error, warning]) -> true
    ;   subsumes_term(format(_, _), Message)
    ->  Message = format(Template, Arguments), format(string(Text), Template, Arguments),
        format(user_error, "~N~w: ~w~n", [Kind, Text])
    ;   format(user_error, "~N~w: ~q~n", [Kind, Message])
    ).
