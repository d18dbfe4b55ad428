% A survey that does not add up.
%
% A cafe asks its 100 regulars what they drink. 50 take tea, 40 coffee and 30 cocoa. 20 take tea and coffee,
% 15 tea and cocoa, 10 coffee and cocoa, and 5 all three.

survey(Tea, Coffee, Cocoa,
       [ Tea \/ Coffee \/ Cocoa subset {1..100},
         card(Tea) = 50, card(Coffee) = 40, card(Cocoa) = 30,
         card(Tea /\ Coffee) = 20, card(Tea /\ Cocoa) = 15, card(Coffee /\ Cocoa) = 10,
         card(Tea /\ Coffee /\ Cocoa) = 5 ]).

% How many take none of the three, and how many only tea?
?- survey(_Tea, _Coffee, _Cocoa, _Facts), set(_Facts),
   set([card({1..100} - _Tea - _Coffee - _Cocoa) = None, card(_Tea - _Coffee - _Cocoa) = OnlyTea]).

% The report also claims that 75 take tea or coffee. Which of its figures clash?
?- survey(Tea, Coffee, _, _Facts), set_conflict([card(Tea \/ Coffee) = 75|_Facts], Clash).
