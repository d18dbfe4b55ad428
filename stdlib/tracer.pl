:- module(tracer, [trace/0, notrace/0, nodebug/0, '$trace'/1]).

%! trace
%! notrace
%! nodebug
%  After trace/0, queries print the Call, Exit, Redo and Fail ports of their goals to standard error,
%  until notrace/0 or nodebug/0. Built-in and library predicates are single steps.
trace :- set_prolog_flag(trace, true).
notrace :- set_prolog_flag(trace, false).
nodebug :- notrace.

'$trace'(Qualified) :- strip_module(Qualified, Module, Goal), solve(Goal, Module, 1).

% A cut in Goal is local to it.
solve(Goal, Module, Depth) :- '$callable'(Goal), '$body'(Goal, Body), '$height'(Height), step(Body, Module, Depth, Height).

step(!, _, _, H) :- !, '$cut'(H).
step((A, B), M, D, H) :- !, step(A, M, D, H), step(B, M, D, H).
step((If -> Then ; Else), M, D, H) :- !, ( solve(If, M, D) -> step(Then, M, D, H) ; step(Else, M, D, H) ).
step((If *-> Then ; Else), M, D, H) :- !, ( solve(If, M, D) *-> step(Then, M, D, H) ; step(Else, M, D, H) ).
step((A ; B), M, D, H) :- !, ( step(A, M, D, H) ; step(B, M, D, H) ).
step((If -> Then), M, D, H) :- !, ( solve(If, M, D) -> step(Then, M, D, H) ).
step(\+ Goal, M, D, _) :- !, \+ solve(Goal, M, D).
step(call(Goal), M, D, _) :- !, solve(Goal, M, D).
step(M:Goal, _, D, _) :- atom(M), !, solve(Goal, M, D).
step(Goal, M, _, _) :- memberchk(Goal, [true, trace, notrace, nodebug]), !, M:Goal.
step(Goal, M, D, _) :- box(Goal, M, D).

% A goal that leaves no choice point is not redone.
box(Goal, Module, Depth) :-
    port('Call', Goal, Depth),
    (   '$height'(Before), resolve(Goal, Module, Depth), '$height'(After),
        (   After == Before -> ! ; true ; port('Redo', Goal, Depth), fail ),
        port('Exit', Goal, Depth)
    ;   port('Fail', Goal, Depth), fail
    ).

resolve(Goal, Module, Depth) :-
    (   predicate_property(Module:Goal, implementation_module(Home)),
        \+ predicate_property(Module:Goal, built_in), \+ predicate_property(Module:Goal, library)
    ->  Deeper is Depth + 1, '$qualified'(Module:Goal, Head), '$height'(Height),
        clause(Home:Head, Body), step(Body, Home, Deeper, Height)
    ;   Module:Goal
    ).

port(Port, Goal, Depth) :-
    (   current_prolog_flag(trace, true)
    ->  format(user_error, "~N   ~w: (~d) ~W~n", [Port, Depth, Goal, [quoted(true), spacing(next_argument), max_depth(12)]])
    ;   true
    ).
