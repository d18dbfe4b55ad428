% A sorites, after Lewis Carroll.
%
% No baby is logical. Whoever can manage a crocodile is respected. Nobody illogical is respected. What
% follows about babies and crocodiles? Nobody has to list the people of the world: the universe is open.

premises(Babies, Managers) :-
    set([ disjoint([Babies, Logical]),
          Managers subset Respected,
          disjoint([~Logical, Respected]) ]).

% The other two sets are projected away, and the conclusion is what remains.
?- premises(Babies, Managers).

% It does not follow that there is any baby at all.
?- premises(_Babies, _), set_valid(_Babies \= {}).

% But once there is one, something is known of her.
?- premises(_Babies, _Managers), set(alice in _Babies), set_valid(alice notin _Managers).
