% A survey that does not add up.
%
% A cafe asks its 12 regulars what they drink. 9 take tea and 7 take coffee. How many must take both?
% The report then claims that only 2 do, and that Ann takes tea. Which of its claims clash?

survey(Tea, Coffee, [Tea \/ Coffee subset {1..11, ann}, card(Tea) = 9, card(Coffee) = 7]).

?- survey(_Tea, _Coffee, _Facts), set(_Facts), set_minimum(_Tea /\ _Coffee, Both).

?- survey(Tea, Coffee, _Facts), set_conflict([ann in Tea, card(Tea /\ Coffee) = 2|_Facts], Clash).
