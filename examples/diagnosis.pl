% Fault diagnosis in a circuit.
%
% A full adder has five gates. Given 1, 0 and a carry of 1, it should say "sum 0, carry 1", but this one
% says "sum 1, carry 0". Each gate gets a variable that is 1 if it is broken; a broken gate may do anything.

adder(A, B, In, Sum, Out, [Xor1, Xor2, And1, And2, Or]) :-
    gate(Xor1, Half =:= A # B),
    gate(Xor2, Sum =:= Half # In),
    gate(And1, Both =:= A * B),
    gate(And2, Passed =:= Half * In),
    gate(Or, Out =:= Both + Passed).

gate(Broken, Behaviour) :- sat(Broken + Behaviour).

% What the observation says of the gates, whatever the inner wires carry.
?- adder(1, 0, 1, 1, 0, [Xor1, Xor2, _, And2, Or]).

% The explanations with the fewest broken gates.
?- Gates = [_, _, _, _, _], adder(1, 0, 1, 1, 0, Gates), weighted_maximum([-1, -1, -1, -1, -1], Gates, _).
