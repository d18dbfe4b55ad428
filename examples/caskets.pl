% Three caskets.
%
% A prize lies in one of three caskets. The gold one reads "The prize is here", the silver one "The prize
% is not here", and the lead one "The prize is not in the gold casket". At most one inscription is true.

inscriptions(Gold, Silver, Lead, TrueOnes) :-
    sat(card([1], [Gold, Silver, Lead])),
    sat(card(TrueOnes, [Gold, ~Silver, ~Gold])).

?- inscriptions(Gold, Silver, Lead, [0-1]).

% Had the host said "exactly two are true", there would be no way to tell gold from lead.
?- inscriptions(Gold, Silver, Lead, [2]).
