:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2, listing/2, portray_clause/3]).
:- meta_predicate listing(:), listing(:, +).

%! listing
%! listing(:What)
%! listing(:What, +Options)
%  Prints the clauses of the whole program, or of Name, Name/Arity, Name//Arity or a list of these.
listing :- forall(current_predicate(user:Indicator), list_predicate(user, Indicator)).

listing(Qualified) :-
    strip_module(Qualified, Module, What), must_be(nonvar, What),
    (   is_list(What) -> forall(member(One, What), listing(Module:One))
    ;   pattern(What, Name/Arity),
        findall(Name/Arity, defined(Module, Name, Arity), Indicators),
        (   Indicators == [] -> existence_error(procedure, What) ; maplist(list_predicate(Module), Indicators) )
    ).

listing(What, _) :- listing(What).

pattern(Name/Arity, Name/Arity) :- !.
pattern(Name//Visible, Name/Arity) :- !, Arity is Visible + 2.
pattern(Name, Name/_) :- must_be(atom, Name).

defined(Module, Name, Arity) :-
    (   current_predicate(Module:Name/Arity) *-> true
    ;   atom(Name), between(0, 8, Arity), functor(Head, Name, Arity), predicate_property(Module:Head, library)
    ).

list_predicate(Module, Name/Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, dynamic) -> format(":- dynamic ~q.~n~n", [Name/Arity]) ; true ),
    '$clauses_as_written'(Module:Head, Clauses), current_output(Stream),
    (   last(Clauses, (_ :- '$no_rule'(_))-_), '$clauses_as_written'(Module:(_ => _), Rules)
    ->  forall(( member(Rule-Sources, Rules), is_rule_for(Head, Rule) ), list_rule(Stream, Rule, Sources))
    ;   forall(member(Clause-Sources, Clauses), list_clause(Stream, Clause, Sources))
    ),
    nl.

is_rule_for(Head, ((Left => _) :- _)) :- nonvar(Left), \+ \+ ( Left = (Head, _) ; Left = Head ).

list_rule(Stream, (Rule :- _), Sources) :-
    ( member(Term-Names, Sources), Term =@= Rule -> true ; Term-Names = Rule-[] ),
    Term = (Left => Body), portray(Stream, '$rule'(Left, Body), Names).

% The variables get their names from the text of the clause, where that is still at hand.
list_clause(Stream, Clause, Sources) :-
    (   member(Term-Names, Sources), as_loaded(Term, Loaded), Loaded =@= Clause -> portray(Stream, Loaded, Names) ; portray(Stream, Clause, []) ).

as_loaded(Term, (Head :- Body)) :-
    (   subsumes_term((_ --> _), Term) -> dcg_translate_rule(Term, Rule) ; Rule = Term ),
    (   subsumes_term((_ :- _), Rule) -> Rule = (Head :- Written), catch('$body'(Written, Body), error(_, _), fail) ; Head = Rule, Body = true ).

%! portray_clause(+Clause)
%! portray_clause(+Stream, +Clause)
%! portray_clause(+Stream, +Clause, +Options)
%  Prints a clause with named variables, one goal a line, so that it reads back. The option is variable_names(Names).
portray_clause(Clause) :- current_output(Stream), portray_clause(Stream, Clause).

portray_clause(Stream, Clause) :- portray_clause(Stream, Clause, []).

portray_clause(Stream, Clause, Options) :-
    must_be(acyclic, Clause), option(variable_names(Given), Options, []), copy_term_nat(Clause-Given, Copy-Names), portray(Stream, Copy, Names).

portray(Stream, Copy, Written) :-
    variable_names(Copy, Written, Names),
    with_output_to(string(Text), clause_text(Copy, Names)),
    (   sub_atom(Text, _, 1, 0, Last), sub_atom('+-*/\\^<>=~:.?@#&$', _, 1, _, Last) -> Stop = ' .' ; Stop = '.' ),
    format(Stream, "~w~w~n", [Text, Stop]).

clause_text(Clause, Names) :-
    (   nonvar(Clause), Clause = '$rule'(Left, Body) -> term(Left, 1199, Names), write(' =>'), new_line(4), body(Body, 4, Names)
    ;   \+ subsumes_term((_ :- _), Clause) -> term(Clause, 1200, Names)
    ;   Clause = (Head :- Body), term(Head, 1199, Names),
        (   Body == true -> true ; write(' :-'), new_line(4), body(Body, 4, Names) )
    ).

variable_names(Term, Written, Names) :-
    term_singletons(Term, Singletons), pairs_keys(Pairs, Singletons), list_to_assoc(Pairs, Table),
    term_variables(Term, Variables), foldl(variable_name(Table, Written), Variables, Names, 0, _).

variable_name(Table, Written, Variable, Name = Variable, Number, Next) :-
    (   member(Name = Own, Written), Own == Variable -> Next = Number
    ;   get_assoc(Variable, Table, _) -> Name = '_', Next = Number
    ;   between(Number, inf, Free), format(atom(Name), "~q", ['$VAR'(Free)]), \+ memberchk(Name = _, Written) -> Next is Free + 1
    ).

term(Term, Priority, Names) :-
    write_term(Term, [quoted(true), numbervars(true), spacing(next_argument), priority(Priority), variable_names(Names)]).

new_line(Indent) :- nl, tab(Indent).

body(Goal, _, Names) :- var(Goal), !, term(Goal, 999, Names).
body((A, B), Indent, Names) :- \+ subsumes_term((_, _), A), !, body(A, Indent, Names), write(','), new_line(Indent), body(B, Indent, Names).
body(Goal, Indent, Names) :- is_branching(Goal, _, _, _), !, write('(   '), branches(Goal, Indent, Names), new_line(Indent), write(')').
body(Goal, _, Names) :- term(Goal, 999, Names).

is_branching((A ; B), ';   ', A, B).
is_branching((A -> B), '->  ', A, B).
is_branching((A *-> B), '*-> ', A, B).

branches(Goal, Indent, Names) :-
    is_branching(Goal, Mark, A, B),
    branch(A, Mark == ';   ', \+ A = (_ ; _), Indent, Names), new_line(Indent), write(Mark),
    branch(B, Mark == ';   ', true, Indent, Names).

% A part of a disjunction goes on in the same brackets where the priorities allow it.
branch(Goal, InDisjunction, Fits, Indent, Names) :-
    (   nonvar(Goal), is_branching(Goal, _, _, _), InDisjunction, Fits -> branches(Goal, Indent, Names)
    ;   Inner is Indent + 4, body(Goal, Inner, Names)
    ).
