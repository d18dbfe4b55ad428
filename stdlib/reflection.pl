% What a program can learn of itself.
:- module(reflection, [predicate_property/2, current_predicate/2]).
:- meta_predicate predicate_property(:, ?), current_predicate(?, :).

%! predicate_property(:Head, ?Property)
%  Properties: defined, visible, dynamic, static, built_in, library, multifile, discontiguous, tabled,
%  number_of_clauses(Count) and implementation_module(Module).
predicate_property(Qualified, Property) :-
    strip_module(Qualified, _, Head),
    (   var(Head) -> current_predicate(_, Qualified) ; true ),
    '$predicate_properties'(Qualified, Properties),
    (   nonvar(Property) -> memberchk(Property, Properties) ; member(Property, Properties) ).

%! current_predicate(?Name, :Head)
%  The program has a predicate with this name and head.
current_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Head),
    (   nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity), functor(Head, Name, Arity).
