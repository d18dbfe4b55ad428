% Topologies.
%
% A topology on some points is a family of their sets that has the empty set and the whole, and with any two
% members their union and their intersection. How many are there on three points, and on four?

topology(Points, Open) :-
    set([ Open subset powerset(Points),
          {{}, Points} subset Open,
          all([A in Open, B in Open], [A \/ B in Open, A /\ B in Open]) ]).

?- topology({a, b, c}, _Open), set_count([_Open], Topologies).
?- topology({1..4}, _Open), set_count([_Open], Topologies).
