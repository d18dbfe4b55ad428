% The zebra puzzle.
%
% Five houses stand in a row, numbered 1 to 5. Each has its own colour, and an owner with his own
% nationality, drink, brand of tobacco and pet. From fourteen clues, find who drinks water and who keeps
% the zebra. Each function gives the number of a house.

next_to(A, B) := abs(A - B) = 1.
right_of(A, B) := A = B + 1.

zebra(WaterDrinker, ZebraKeeper) :-
    Houses = {1..5},
    set([ bijection(Man, {english, spaniard, ukrainian, norwegian, japanese}, Houses),
          bijection(Colour, {red, green, ivory, yellow, blue}, Houses),
          bijection(Drink, {coffee, tea, milk, juice, water}, Houses),
          bijection(Smoke, {old_gold, kools, chesterfield, lucky_strike, parliament}, Houses),
          bijection(Pet, {dog, snails, fox, horse, zebra}, Houses),

          Man@english = Colour@red,
          Man@spaniard = Pet@dog,
          Drink@coffee = Colour@green,
          Man@ukrainian = Drink@tea,
          right_of(Colour@green, Colour@ivory),
          Smoke@old_gold = Pet@snails,
          Smoke@kools = Colour@yellow,
          Drink@milk = 3,
          Man@norwegian = 1,
          next_to(Smoke@chesterfield, Pet@fox),
          next_to(Smoke@kools, Pet@horse),
          Smoke@lucky_strike = Drink@juice,
          Man@japanese = Smoke@parliament,
          next_to(Man@norwegian, Colour@blue) ]),
    set([Man@WaterDrinker = Drink@water, Man@ZebraKeeper = Pet@zebra]).

?- zebra(WaterDrinker, ZebraKeeper).
