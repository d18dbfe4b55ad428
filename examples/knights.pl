% Knights and knaves.
%
% On this island knights always tell the truth and knaves always lie. You meet three islanders. Ada says:
% "We are all knaves." Bo says: "Exactly one of us is a knight." Cal says nothing. Who is what?
% A variable is 1 for a knight, and what a knight says is true exactly if he is one.

says(Speaker, Statement) :- sat(Speaker =:= Statement).

% After Ada has spoken, this much is known.
?- says(Ada, ~Ada * ~Bo * ~Cal).

% Bo settles it.
?- says(Ada, ~Ada * ~Bo * ~Cal), says(Bo, card([1], [Ada, Bo, Cal])).

% Nobody on the island can say "I am a knave".
?- says(Speaker, ~Speaker).
