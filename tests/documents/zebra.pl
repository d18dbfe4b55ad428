% The zebra puzzle.
%
% Five houses stand in a row, numbered 1 to 5. Each has its own colour, and an owner with his own
% nationality, drink, brand of tobacco and pet. From fourteen clues, find who drinks water and who keeps
% the zebra. Each variable is the number of a house, so using one variable twice says "the same house".

zebra(WaterDrinker, ZebraKeeper) :-
    People = [english-English, spaniard-Spaniard, ukrainian-Ukrainian, norwegian-Norwegian, japanese-Japanese],
    [English, Spaniard, Green, Ukrainian, OldGold, Yellow, Milk, Norwegian, LuckyStrike, Japanese] =
    [Red,     Dog,      Coffee, Tea,      Snails,  Kools,  3,    1,         Juice,       Parliament],
    Kinds = [ [English, Spaniard, Ukrainian, Norwegian, Japanese],
              [Red, Green, Ivory, Yellow, Blue],
              [Coffee, Tea, Milk, Juice, Water],
              [OldGold, Kools, Chesterfield, LuckyStrike, Parliament],
              [Dog, Snails, Fox, Horse, Zebra] ],
    maplist(one_in_each_house, Kinds),
    just_left_of(Ivory, Green, IvoryThenGreen), set(IvoryThenGreen),
    neighbours(Chesterfield, Fox), neighbours(Kools, Horse), neighbours(Norwegian, Blue),
    append(Kinds, Houses), set_labeling(Houses),
    memberchk(WaterDrinker-Water, People), memberchk(ZebraKeeper-Zebra, People).

one_in_each_house([A, B, C, D, E]) :- set({A, B, C, D, E} = {1..5}).

just_left_of(A, B, ([A in {1}, B in {2}] ; [A in {2}, B in {3}] ; [A in {3}, B in {4}] ; [A in {4}, B in {5}])).

neighbours(A, B) :- just_left_of(A, B, Left), just_left_of(B, A, Right), set((Left ; Right)).

?- zebra(WaterDrinker, ZebraKeeper).
