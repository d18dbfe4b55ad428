% Who belongs to which club?
%
% Five friends share three clubs: chess, drama and rowing. Everyone is in at least one. No rower has time
% for drama. Every actor also plays chess. Ann and Bob have no club in common. Cy rows, and is the only
% rower who plays chess. Dee is an actor, and so is exactly one other friend. Eve plays no chess, and
% Bob is afraid of water.

clubs(Chess, Drama, Rowing) :-
    set([ Chess \/ Drama \/ Rowing = {ann, bob, cy, dee, eve},
          disjoint([Rowing, Drama]),
          Drama subset Chess,
          Chess /\ Rowing = {cy},
          dee in Drama,
          card(Drama) = 2,
          eve notin Chess,
          bob notin Rowing ]),
    maplist(not_both(ann, bob), [Chess, Drama, Rowing]).

not_both(One, Other, Club) :- set(\+ {One, Other} subset Club).

% The clues force every club, so there is nothing to search.
?- clubs(Chess, Drama, Rowing).
