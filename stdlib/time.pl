:- module(time, [time/1, call_with_time_limit/2, statistics/2, statistics/0]).
:- meta_predicate time(0), call_with_time_limit(+, 0).

%! time(:Goal)
%  Calls Goal, and prints the inferences and the time that each solution took to standard error.
time(Goal) :-
    now(Inferences, Seconds), Start = start(Inferences, Seconds),
    (   catch(Goal, Error, ( report(Start), throw(Error) )) *-> report(Start) ; report(Start), fail ).

now(Inferences, Seconds) :- statistics(inferences, Inferences), Seconds is cputime.

report(Start) :-
    now(Inferences, Seconds), Start = start(I0, S0), Count is Inferences - I0, Taken is Seconds - S0,
    format(user_error, "~N% ~D inferences, ~3f CPU seconds~n", [Count, Taken]),
    nb_setarg(1, Start, Inferences), nb_setarg(2, Start, Seconds).

%! call_with_time_limit(+Seconds, :Goal)
%  Calls Goal once, and throws time_limit_exceeded if that takes longer, even inside a solver.
call_with_time_limit(Seconds, Goal) :-
    must_be(number, Seconds),
    (   Seconds > 0 -> setup_call_cleanup('$start_deadline'(Seconds), once(Goal), '$end_deadline') ; throw(time_limit_exceeded) ).

%! statistics(+Key, -Value)
%  Keys: cputime (seconds); runtime and walltime (milliseconds) and real_time (seconds), each as
%  [Total, SinceLastAsked]; inferences; collections; and globalused, trailused and resident (bytes).
statistics(Key, Value) :-
    '$statistics'(Key, Total),
    (   memberchk(Key, [runtime, walltime, real_time])
    ->  atom_concat('$last_', Key, Flag), flag(Flag, Last, Total), Since is Total - Last, Value = [Total, Since]
    ;   Value = Total
    ).

%! statistics
%  Prints the time, the inferences and the memory that the run has taken to standard error.
statistics :-
    now(Inferences, Seconds), statistics(resident, Bytes), format(user_error, "~N% ~D inferences, ~3f CPU seconds, ~D bytes~n", [Inferences, Seconds, Bytes]).
