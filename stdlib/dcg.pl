:- module(dcg, [phrase/2, phrase/3, expand_term/2, dcg_translate_rule/2, '$expand_term'/3, call_dcg/3]).
:- meta_predicate phrase(//, ?), phrase(//, ?, ?), call_dcg(//, ?, ?).

%! phrase(:Body, ?List)
%! phrase(:Body, ?List, ?Rest)
%  The grammar body describes List, up to Rest.
phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, List, Rest) :- must_start_list(List), must_start_list(Rest), call_dcg(Body, List, Rest).

must_start_list(List) :- ( \+ \+ ( List = [] ; List = [_|_] ) -> true ; type_error(list, List) ).

%! call_dcg(:Body, ?State0, ?State)
%  Like phrase/3, on any terms.
call_dcg(Qualified, State0, State) :-
    strip_module(Qualified, Module, Body), must_be(nonvar, Body), body(Body, S0, S, Goal), S0 = State0, S = State, Module:Goal.

%! expand_term(+Term, -Expanded)
%  What loading turns a term into: by term_expansion/2 if the program has it, as a grammar rule, and by expand_goal/2.
expand_term(Term, Expanded) :- '$expand_term'(user, Term, Expanded).

'$expand_term'(Module, Term, Expanded) :-
    '$homes'(Module, Homes), foldl(by_hook, Homes, Term, Result),
    (   is_list(Result) -> maplist(translated, Result, Clauses) ; translated(Result, Clauses) ),
    (   '$expands_goals'(Module) -> '$expand_goals'(Module, Clauses, Expanded) ; Expanded = Clauses ).

by_hook(Home, Term, Result) :-
    (   is_list(Term) -> maplist(by_hook(Home), Term, Nested), flatten(Nested, Result)
    ;   nonvar(Term), '$defines'(Home, term_expansion/2), Home:term_expansion(Term, New) -> Result = New
    ;   Result = Term
    ).

translated(Term, Clause) :- ( subsumes_term((_ --> _), Term) -> dcg_translate_rule(Term, Clause) ; Clause = Term ).

%! dcg_translate_rule(+Rule, -Clause)
%  The clause of a grammar rule.
dcg_translate_rule((Head --> Body), (Goal :- Goals)) :-
    must_be(acyclic, Body),
    (   nonvar(Head), Head = (Name, Pushed)
    ->  nonterminal(Name, S0, S, Goal), body(Body, S0, S1, First), body(Pushed, S, S1, Last), Goals = (First, Last)
    ;   nonterminal(Head, S0, S, Goal), body(Body, S0, S, Goals)
    ).

body(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
body((A, B), S0, S, (GA, GB)) :- !, body(A, S0, S1, GA), body(B, S1, S, GB).
body((A ; B), S0, S, (GA ; GB)) :- !, body(A, S0, S, GA), body(B, S0, S, GB).
body('|'(A, B), S0, S, Goal) :- !, body((A ; B), S0, S, Goal).
body((A -> B), S0, S, (GA -> GB)) :- !, body(A, S0, S1, GA), body(B, S1, S, GB).
body((A *-> B), S0, S, (GA *-> GB)) :- !, body(A, S0, S1, GA), body(B, S1, S, GB).
body(\+ A, S0, S, (\+ GA, S0 = S)) :- !, body(A, S0, _, GA).
body({Goal}, S0, S, (Goal, S0 = S)) :- !.
body({}, S0, S, S0 = S) :- !.
body(!, S0, S, (!, S0 = S)) :- !.
body(Module:A, S0, S, Module:GA) :- !, body(A, S0, S, GA).
body(Body, S0, S, Goal) :- ( Body == [] ; Body = [_|_] ; string(Body) ), !, terminals(Body, S0, S, Goal).
body(Body, S0, S, Goal) :- nonterminal(Body, S0, S, Goal).

terminals(Terminals, S0, S, S0 = List) :-
    (   string(Terminals) -> string_codes(Terminals, Items) ; must_be(list, Terminals), Items = Terminals ),
    append(Items, S, List).

nonterminal(Name, S0, S, Goal) :-
    must_be(callable, Name),
    (   Name = Module:Inner -> Goal = Module:Plain, nonterminal(Inner, S0, S, Plain)
    ;   Name =.. Parts, append(Parts, [S0, S], All), Goal =.. All
    ).
