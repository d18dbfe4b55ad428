% Test patterns by Boolean derivative.
%
% An alarm sounds if the door is open while the system is armed, or if there is smoke and no override. A
% factory test must notice an input that is stuck at 0. It has to drive that input to 1, with the others
% set so that the output depends on it: that is, where the derivative by that input is 1.

alarm(~(~(door * armed) * ~(smoke * ~override))).

% When does the alarm depend on the smoke sensor?
?- alarm(_Alarm), polynomial(d(smoke, _Alarm), Sensitive).

pattern(Stuck, [door = Door, armed = Armed, smoke = Smoke, override = Override]) :-
    alarm(Alarm), polynomial(Stuck * d(Stuck, Alarm), Detects),
    with_inputs([door-Door, armed-Armed, smoke-Smoke, override-Override], Detects, Condition),
    sat(Condition), labeling([Door, Armed, Smoke, Override]).

with_inputs(Inputs, Term, Result) :-
    (   memberchk(Term-Value, Inputs) -> Result = Value
    ;   Term =.. [Name|Parts], maplist(with_inputs(Inputs), Parts, Results), Result =.. [Name|Results]
    ).

?- pattern(smoke, Inputs).
