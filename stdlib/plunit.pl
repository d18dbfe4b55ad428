% Unit tests. The loader turns each test into the clauses 'test case'/4 and 'test body'/3 of its unit's module.
:- module(plunit, [run_tests/0, run_tests/1, load_test_files/1, set_test_options/1, current_test_unit/2,
    current_test/5]).

%! begin_tests(+Unit)
%! begin_tests(+Unit, +Options)
%! end_tests(+Unit)
%  Directives around the clauses test(Name) and test(Name, Options), which get a module of their own. Options of a unit:
%  blocked(Why), condition(Goal), setup(Goal), cleanup(Goal). A test also takes true(Goal), fail, throws(Ball),
%  error(Formal), all(Template == List), set(Template == List), nondet, forall(Generator) and fixme(Why).

%! run_tests
%! run_tests(+Which)
%  Runs all tests, or those of a Unit, a Unit:Test or a list of these. It reports to standard error, and fails if a test does.
run_tests :- findall(Unit, unit(Unit, _, _), Units), run_tests(Units).

run_tests(Which) :-
    (   is_list(Which) -> All = Which ; All = [Which] ),
    findall(Outcome, ( member(One, All), unit_outcome(One, Outcome) ), Outcomes),
    maplist(occurrences(Outcomes), [passed, failed, blocked], [Passed, Failed, Blocked]),
    (   Blocked > 0 -> format(string(Note), ", ~d blocked", [Blocked]) ; Note = "" ),
    format(user_error, "~N% Tests: ~d passed, ~d failed~w~n", [Passed, Failed, Note]),
    Failed =:= 0.

occurrences(Outcomes, Outcome, Count) :- include(==(Outcome), Outcomes, Same), length(Same, Count).

unit(Unit, Module, Options) :- current_predicate(Module:'test unit'/2), Module:'test unit'(Unit, Given), listed(Given, Options).

listed(Given, List) :- ( is_list(Given) -> List = Given ; List = [Given] ).

unit_outcome(Which, Outcome) :-
    must_be(nonvar, Which),
    (   Which = Unit:Tests -> listed(Tests, Names) ; Unit = Which, Names = [_] ),
    (   unit(Unit, Module, Options) -> true ; existence_error(unit_test, Unit) ),
    guarded(Module, Options, unit(Unit), test_outcome(Module, Unit, Names), Outcomes), member(Outcome, Outcomes).

test_outcome(Module, Unit, Names, Outcome) :-
    current_predicate(Module:'test case'/4), Module:'test case'(Id, Place, Name, Given), \+ \+ memberchk(Name, Names),
    listed(Given, Written), maplist(normal, Written, Options), Test = test(Place, Unit:Name, Instance),
    (   member(Option, Options), \+ is_option(Option)
    ->  failure(Test, "the option ~p is unknown", [Option], Outcome)
    ;   catch(instance(Module, Options, Instance), Ball, true),
        (   nonvar(Ball) -> failure(Test, "its forall raised ~p", [Ball], Outcome)
        ;   guarded(Module, Options, Test, verdict(Module, 'test body'(Id, Name, Given), Options, Test), Outcomes), member(Outcome, Outcomes)
        )
    ).

instance(Module, Options, Instance) :-
    (   memberchk(forall(Generator), Options), \+ memberchk(blocked(_), Options) -> term_variables(Generator, Instance), Module:Generator ; true ).

normal(Option, Normal) :-
    (   var(Option) -> Normal = unknown(Option)
    ;   synonym(Option, Known) -> Normal = Known
    ;   Option =.. [Name, _, _], memberchk(Name, [=, ==, =:=, =@=]) -> Normal = true(Option)
    ;   Normal = Option
    ).

synonym(true, true(true)).
synonym(false, fail).
synonym(exception(Ball), throws(Ball)).
synonym(error(Formal), throws(error(Formal, _))).
synonym(error(Formal, Context), throws(error(Formal, Context))).

is_option(Option) :-
    functor(Option, Name, Arity),
    memberchk(Name/Arity, [true/1, fail/0, throws/1, all/1, set/1, nondet/0, forall/1, blocked/1, fixme/1, condition/1, setup/1, cleanup/1, timeout/1, sto/1]).

% The outcomes of Work, between the setup and the cleanup, unless it is not to run.
guarded(Module, Options, Test, Work, Outcomes) :-
    (   memberchk(blocked(Why), Options) -> report('Note', Test, "blocked: ~w", [Why]), Outcomes = [blocked]
    ;   step(Module, Options, condition, Condition),
        (   Condition == false -> Outcomes = []
        ;   Condition \== true -> trouble(condition, Condition, Test, Outcomes)
        ;   step(Module, Options, setup, Setup),
            (   Setup \== true -> trouble(setup, Setup, Test, Outcomes)
            ;   findall(Outcome, call(Work, Outcome), Own), step(Module, Options, cleanup, Cleanup),
                (   Cleanup == true -> Outcomes = Own ; trouble(cleanup, Cleanup, Test, Extra), append(Own, Extra, Outcomes) )
            )
        )
    ).

step(Module, Options, Name, Result) :- Option =.. [Name, Goal], ( memberchk(Option, Options) -> result(Module:Goal, Result) ; Result = true ).

% One of true, false and raised(Ball).
result(Goal, Result) :- catch(( Goal -> Result = true ; Result = false ), Ball, ( pass_on(Ball), Result = raised(Ball) )).

% The time limit of the whole run is no test's own exception.
pass_on(Ball) :- ( subsumes_term(error(resource_error(timeout), _), Ball) -> throw(Ball) ; true ).

trouble(Step, Result, Test, [Outcome]) :- in_words(Result, Words), failure(Test, "its ~w ~w", [Step, Words], Outcome).

in_words(true, succeeded).
in_words(false, failed).
in_words(raised(Ball), Words) :- '$shown'(Ball, Text), atom_concat('raised ', Text, Words).

verdict(Module, Body, Options, Test, Outcome) :-
    (   memberchk(timeout(Seconds), Options) -> Goal = call_with_time_limit(Seconds, Module:Body) ; Goal = Module:Body ),
    (   fault(Module, Goal, Options, Test, Expected, Found)
    ->  (   memberchk(fixme(Why), Options) -> report('Note', Test, "to be fixed: ~w", [Why]), Outcome = blocked
        ;   failure(Test, "~n    expected: ~w~n    found:    ~w", [Expected, Found], Outcome)
        )
    ;   Outcome = passed
    ).

fault(Module, Goal, Options, _, Expected, Found) :-
    member(Option, Options), Option =.. [Kind, Comparison], memberchk(Kind, [all, set]), !,
    Comparison =.. [Name, Template, Wanted], result(findall(Template, Goal, Solutions), Result),
    (   Result \== true -> '$shown'(Wanted, Expected), in_words(Result, Found)
    ;   ( Kind == set -> sort(Solutions, Left), sort(Wanted, Right) ; Left = Solutions, Right = Wanted ),
        (   Name == (=:=) -> \+ result(maplist(=:=, Left, Right), true) ; \+ result(call(Module:Name, Left, Right), true) ),
        '$shown'(Right, Expected), '$shown'(Left, Found)
    ).
fault(Module, Goal, Options, Test, Expected, Found) :-
    result(measured(Goal, Before, After), Result),
    (   memberchk(fail, Options) -> Result \== false, Expected = failure, in_words(Result, Found)
    ;   memberchk(throws(Wanted), Options)
    ->  \+ ( Result = raised(Ball), is_like(Wanted, Ball) ), in_words(raised(Wanted), Expected), in_words(Result, Found)
    ;   Result \== true -> Expected = success, in_words(Result, Found)
    ;   convlist(check, Options, Checks), unmet(Checks, Module, Check) -> sides(Check, Expected, Found)
    ;   After > Before, \+ memberchk(nondet, Options),
        report('Warning', Test, "it left a choice point; add the option nondet if that is meant", []), fail
    ).

measured(Goal, Before, After) :- '$height'(Before), Goal, '$height'(After).

is_like(Wanted, Ball) :- ( nonvar(Wanted), Wanted = error(Formal, _), Ball = error(Raised, _) -> subsumes_term(Formal, Raised) ; subsumes_term(Wanted, Ball) ).

check(true(Check), Check).

unmet([First|Rest], Module, Check) :- result(Module:First, Result), ( Result == true -> unmet(Rest, Module, Check) ; Check = First ).

sides(Check, Expected, Found) :-
    (   Check =.. [Name, Left, Right], memberchk(Name, [=, ==, =:=, =@=]) -> '$shown'(Right, Expected), '$shown'(Left, Found)
    ;   '$shown'(Check, Expected), Found = 'that it does not hold'
    ).

failure(Test, Template, Arguments, failed) :- report('Failed', Test, Template, Arguments).

report(Kind, Test, Template, Arguments) :-
    (   Test = test(File:Line, Name, Instance) -> format(user_error, "~N~w: ~w:~d: test ~q", [Kind, File, Line, Name])
    ;   Test = unit(Unit), format(user_error, "~N~w: unit ~q", [Kind, Unit])
    ),
    (   nonvar(Instance) -> format(user_error, " for ~p", [Instance]) ; true ),
    (   sub_string(Template, 0, _, _, "~n") -> Gap = '' ; Gap = ' ' ),
    format(user_error, ":~w", [Gap]), format(user_error, Template, Arguments), nl(user_error).

%! load_test_files(+Options)
%! set_test_options(+Options)
%  Loads name.plt beside each name.pl that is loaded. No option has an effect.
load_test_files(_) :-
    forall(( source_file(File), file_name_extension(Base, _, File), file_name_extension(Base, plt, Tests), exists_file(Tests) ), ensure_loaded(user:Tests)).

set_test_options(Options) :- must_be(list, Options).

%! current_test_unit(?Unit, ?Options)
%! current_test(?Unit, ?Name, ?Line, ?Goal, ?Options)
%  The units and the tests that are loaded.
current_test_unit(Unit, Options) :- unit(Unit, _, Options).

current_test(Unit, Name, Line, Module:'test body'(Id, Name, Given), Options) :-
    unit(Unit, Module, _), current_predicate(Module:'test case'/4), Module:'test case'(Id, _:Line, Name, Given), listed(Given, Options).
