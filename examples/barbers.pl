% A puzzle in first-order logic.
%
% In a village, every barber is a singer. Some singer is no dancer. Of any two villagers who sing, one dances.
% Nobody has said how large the village is.

village(Barbers, Singers, Dancers) :-
    set([all(X in Barbers, X in Singers), some(X in Singers, X notin Dancers),
         all(X in Singers, all(Y in Singers, (X = Y ; X in Dancers ; Y in Dancers)))]).

% How many singers do not dance, and how many barbers at most?
?- village(_Barbers, _Singers, _Dancers), set(card(_Singers - _Dancers) = Singers), extremes(card(_Barbers - _Dancers), _, Barbers).

% Does it follow that some barber dances, if there are two barbers?
?- village(_Barbers, _, _Dancers), set_valid(implies(card(_Barbers) >= 2, some(_X in _Barbers, _X in _Dancers))).
