% Calls with a bound on their work.
:- module(bounded, [call_with_depth_limit/3, call_with_inference_limit/3]).
:- meta_predicate call_with_depth_limit(0, +, -), call_with_inference_limit(0, +, -).

%! call_with_depth_limit(:Goal, +Limit, -Result)
%  Calls that nest deeper than Limit fail. Result is the deepest level that was tried; or depth_limit_exceeded, if there is
%  no further solution and a call was cut off. A library predicate is one level, with all that it calls.
call_with_depth_limit(Qualified, Limit, Result) :-
    must_be(integer, Limit), strip_module(Qualified, Module, Goal), Depths = depths(Limit, 0), '$height'(Before),
    (   '$height'(Inside), run(Goal, Module, Inside, 1, Depths), '$height'(After), arg(2, Depths, Deepest),
        ( After == Inside -> '$cut'(Before) ; true ), Result = Deepest
    ;   arg(2, Depths, Deepest), Deepest > Limit, Result = depth_limit_exceeded
    ).

run(Goal, Module, Height, Depth, Depths) :-
    '$callable'(Goal), '$body'(Goal, Body), counted(Module, Depth, Depths, Body, Counted), '$interpret'(Counted, Module, Height).

counted(Module, Depth, Depths, Goal, Counted) :-
    (   nonvar(Goal), ( '$is_control'(Goal) ; Goal = (\+ _) ) -> mapargs(counted(Module, Depth, Depths), Goal, Counted)
    ;   Counted = '$bounded':at_depth(Module:Goal, Depth, Depths)
    ).

at_depth(Qualified, Depth, Depths) :-
    Depths = depths(Limit, Deepest), ( Depth > Deepest -> nb_setarg(2, Depths, Depth) ; true ), Depth =< Limit,
    strip_module(Qualified, Module, Goal), must_be(callable, Goal), Deeper is Depth + 1,
    (   Goal =.. [call, Closure|Extra]
    ->  strip_module(Module:Closure, Home, Plain), must_be(callable, Plain), Plain =.. Parts, append(Parts, Extra, All), Whole =.. All,
        '$height'(Height), run(Whole, Home, Height, Depth, Depths)
    ;   predicate_property(Qualified, implementation_module(Home)),
        \+ ( member(Kind, [built_in, library, tabled]), predicate_property(Qualified, Kind) )
    ->  '$qualified'(Qualified, Head), '$height'(Height), clause(Home:Head, Body), ( Body == true -> true ; run(Body, Home, Height, Deeper, Depths) )
    ;   Qualified
    ).

%! call_with_inference_limit(:Goal, +Limit, -Result)
%  Each solution may take about Limit calls. Result is !, or true if there may be more, or inference_limit_exceeded.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(nonneg, Limit), '$limit_inferences'(Outer, none),
    catch(call_cleanup(limited(Goal, Limit, Outer, Ending), '$limit_inferences'(_, Outer)), inference_limit_exceeded, Ending = inference_limit_exceeded),
    '$limit_inferences'(_, Outer), Result = Ending.

limited(Goal, Limit, Outer, Ending) :-
    start(Limit, Outer), '$height'(Before), Goal, '$height'(After), '$limit_inferences'(_, none),
    (   After == Before -> Ending = ! ; Ending = true ; start(Limit, Outer), fail ).

start(Limit, Outer) :-
    '$statistics'(inferences, Now), ( Outer == none -> Last is Now + Limit ; Last is min(Now + Limit, Outer) ), '$limit_inferences'(_, Last).
