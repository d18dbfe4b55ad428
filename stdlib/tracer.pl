% An interpreter that shows ports. While the flag trace is on, queries start in it, and the engine hands it
% every call of the program's predicates that compiled code makes.
:- module(tracer, [trace/0, notrace/0, nodebug/0, '$trace'/1]).

%! trace
%! notrace
%! nodebug
%  After trace/0, in a query or a clause, goals print their Call, Exit, Redo and Fail ports to standard
%  error, until notrace/0 or nodebug/0. Built-in and library predicates are single steps, but the program's
%  predicates that they call are shown. On a terminal each port waits for a key: Enter or space goes on,
%  s skips over the goal, f fails it, n stops tracing, and a aborts.
trace :- set_prolog_flag(trace, true).
notrace :- set_prolog_flag(trace, false).
nodebug :- notrace.

'$trace'(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   nb_current('$trace_depth', Depth) -> true ; Depth = 1 ),
    solve(Goal, Module, Depth),
    b_setval('$trace_depth', Depth).

% A cut in Goal is local to it.
solve(Goal, Module, Depth) :- '$callable'(Goal), '$body'(Goal, Body), '$height'(Height), step(Body, Module, Depth, Height).

step(!, _, _, H) :- !, '$cut'(H).
step((A, B), M, D, H) :- !, step(A, M, D, H), step(B, M, D, H).
step((If -> Then ; Else), M, D, H) :- !, ( solve(If, M, D) -> step(Then, M, D, H) ; step(Else, M, D, H) ).
step((If *-> Then ; Else), M, D, H) :- !, ( solve(If, M, D) *-> step(Then, M, D, H) ; step(Else, M, D, H) ).
step((A ; B), M, D, H) :- !, ( step(A, M, D, H) ; step(B, M, D, H) ).
step((If -> Then), M, D, H) :- !, ( solve(If, M, D) -> step(Then, M, D, H) ).
step((If *-> Then), M, D, H) :- !, solve(If, M, D), step(Then, M, D, H).
step(\+ Goal, M, D, _) :- !, \+ solve(Goal, M, D).
step(call(Goal), M, D, _) :- !, solve(Goal, M, D).
step(M:Goal, _, D, H) :- atom(M), !, '$callable'(Goal), '$body'(Goal, Body), step(Body, M, D, H).
step(Goal, M, _, _) :- ( memberchk(Goal, [true, trace, notrace, nodebug]) ; \+ is_on ), !, M:Goal.
step(Goal, M, D, _) :- box(Goal, M, D).

is_on :- current_prolog_flag(trace, true).

% A goal that leaves no choice point is not redone.
box(Goal, Module, Depth) :-
    port('Call', Goal, Depth, Action),
    (   '$height'(Before), resolve(Action, Goal, Module, Depth), '$height'(After),
        (   After == Before -> ! ; true ; port('Redo', Goal, Depth, _), fail ),
        port('Exit', Goal, Depth, _)
    ;   port('Fail', Goal, Depth, _), fail
    ).

resolve(creep, Goal, Module, Depth) :-
    Deeper is Depth + 1,
    (   predicate_property(Module:Goal, implementation_module(Home)),
        \+ predicate_property(Module:Goal, built_in), \+ predicate_property(Module:Goal, library), \+ predicate_property(Module:Goal, tabled)
    ->  '$qualified'(Module:Goal, Head), '$height'(Height), clause(Home:Head, Body), step(Body, Home, Deeper, Height)
    ;   b_setval('$trace_depth', Deeper), Module:Goal
    ).
resolve(skip, Goal, Module, _) :-
    (   notrace, '$height'(Before), catch(Module:Goal, Ball, ( trace, throw(Ball) )), '$height'(After),
        (   After == Before -> ! ; true ; notrace, fail ),
        trace
    ;   trace, fail
    ).

port(Port, Goal, Depth, Action) :-
    (   is_on
    ->  '$shown'(Goal, Text), format(user_error, "~N   ~w: (~d) ~w", [Port, Depth, Text]), decided(Port, Action)
    ;   Action = creep
    ).

decided(Port, Action) :-
    (   '$ask_key'(' ? ', Key)
    ->  (   key(Key, Chosen), ( Port == 'Call' ; Chosen \== fail ) -> format(user_error, "~w~n", [Chosen]), obey(Chosen, Action)
        ;   format(user_error, "~n   Enter or space: creep, s: skip, f: fail (at a call), n: notrace, a: abort", []),
            decided(Port, Action)
        )
    ;   nl(user_error), Action = creep
    ).

key(Key, creep) :- memberchk(Key, ['\n', '\r', ' ', c]).
key(s, skip).
key(f, fail).
key(Key, notrace) :- memberchk(Key, [n, l]).
key(Key, abort) :- memberchk(Key, [a, '\x3\', '\x4\']).

obey(notrace, creep) :- !, notrace.
obey(abort, _) :- !, notrace, abort.
obey(Action, Action).
