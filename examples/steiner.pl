% Steiner triples.
%
% A quiz league has seven players, and each match seats three. Plan seven matches so that any two players
% meet exactly once. It is enough to say that no two matches share two players.

matches(Players, Matches) :-
    Count is Players*(Players - 1) // 6,
    length(Matches, Count),
    set([all(Match in Matches, [Match subset {1..Players}, card(Match) = 3]),
         all(A-B in pairs(Matches), card(A /\ B) =< 1)]).

?- matches(7, _Matches), once(set_labeling(_Matches)), msort(_Matches, Plan).

% With the first four matches fixed, the last three can only be played in six orders.
?- matches(7, [{1,2,3}, {1,4,5}, {1,6,7}, {2,4,6}|_Rest]), set_count(_Rest, Count).
