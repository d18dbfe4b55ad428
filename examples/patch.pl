% A patch for a circuit.
%
% The carry of a full adder is built as a*b + c*G, and the gate G is broken. What may take its place, and
% which wires does it need?

carry(G) :- sat(a*b + c*G =:= card([2,3], [a,b,c])).

% Any function between the two bounds will do, so both a#b and a+b do.
?- carry(_G), sat_bounds(_G, Lower, Upper).
?- carry(_G), sat_support(_G, Wires), sat_bounds(_G, Wires, Lower, Upper).
?- carry(a#b), carry(a+b).
