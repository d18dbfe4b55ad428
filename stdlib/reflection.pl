% What a program can learn of itself.
:- module(reflection, [predicate_property/2, current_predicate/2, current_module/1, source_file/1,
    current_arithmetic_function/1, source_file/2, context_module/1, '$current_rule'/1]).
:- meta_predicate source_file(:, ?), context_module(:), predicate_property(:, ?), current_predicate(?, :).

%! predicate_property(:Head, ?Property)
%  Properties: defined, visible, dynamic, static, built_in, library, multifile, discontiguous, tabled,
%  number_of_clauses(Count), implementation_module(Module), and of the first clause file(Path) and line_count(Line).
predicate_property(Qualified, Property) :-
    strip_module(Qualified, _, Plain),
    (   var(Plain) -> current_predicate(_, Qualified)
    ;   Plain = Module:Head -> current_module(Module), current_predicate(_, Module:Head)
    ;   true
    ),
    '$predicate_properties'(Qualified, Properties),
    (   nonvar(Property) -> memberchk(Property, Properties) ; member(Property, Properties) ).

%! current_predicate(?Name, :Head)
%  The program has a predicate with this name and head.
current_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Head),
    (   nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity), functor(Head, Name, Arity).

'$current_rule'(Qualified) :-
    strip_module(Qualified, Module, Name//Visible),
    (   var(Visible) -> true ; must_be(nonneg, Visible), Arity is Visible + 2 ),
    current_predicate(Module:Name/Arity), Visible is Arity - 2, Visible >= 0.

%! current_module(?Module)
%! source_file(?File)
%! source_file(:Head, ?File)
%! context_module(?Module)
%  The modules that have predicates of the program; the paths of the files that are loaded; where a predicate starts; the
%  module of the calling clause.
current_module(Module) :- findall(Own, current_predicate(Own:_/_), All), sort([user|All], Modules), member(Module, Modules).
source_file(File) :- '$source_files'(Files), member(File, Files).
source_file(Head, File) :- predicate_property(Head, file(File)).
context_module(Qualified) :- strip_module(Qualified, Module, Module).

%! current_arithmetic_function(+Head)
%  is/2 knows a function of this name and arity.
current_arithmetic_function(Head) :-
    functor(Head, Name, Arity), length(Ones, Arity), maplist(=(1), Ones), Sample =.. [Name|Ones],
    catch(_ is Sample, error(Error, _), Error \= type_error(evaluable, _)).
