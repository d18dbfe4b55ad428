% A Boolean differential equation.
%
% A lamp in a stairwell has three switches, a, b and c. Flipping any one of them must change the lamp,
% whatever the others are set to. Which functions of the switches do that? The derivative d(a, Lamp)
% is 1 where flipping a changes the lamp.

stairwell(Lamp) :- ring([d(a, Lamp) = 1, d(b, Lamp) = 1, d(c, Lamp) = 1]).

?- stairwell(Lamp), bdr_labeling([a, b, c], [Lamp]).

% It follows that flipping two switches at once changes nothing.
?- stairwell(_Lamp), ring_valid(d([a, b], _Lamp) = 0).

% How many functions of four inputs turn into their opposite when all inputs are flipped?
?- ring(d([a, b, c, e], _F) = 1), bdr_count([a, b, c, e], [_F], Count).
