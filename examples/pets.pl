% A logic grid, with the steps by which a person would solve it.
%
% Ann, Bob, Cy and Dee each bought another pet: a cat, a dog, an eel or a fox. The pets cost 10, 15, 20 and 25 pounds.
% Who bought which, and is every clue needed?

puzzle(Pet, Price, Clues) :-
    Pets = {cat, dog, eel, fox},
    set([bijection(Pet, {ann, bob, cy, dee}, Pets), bijection(Price, Pets, {10, 15, 20, 25})]),
    Clues = [ clue(1, Price@dog = Price@(Pet@ann) + 5),
              clue(2, Pet@bob \= cat),
              clue(3, Price@fox < Price@(Pet@cy)),
              clue(4, (Pet@dee = eel ; Price@(Pet@dee) = 25)),
              clue(5, Price@cat = 20),
              clue(6, Price@eel > Price@dog) ].

needed(Numbers) :-
    puzzle(_, _, Clues),
    set_needed(Clues, Needed),
    findall(Number, member(clue(Number, _), Needed), Numbers).

?- puzzle(_Pet, _Price, _Clues), explain(_Clues, [pet = _Pet, price = _Price]).
?- needed(Clues).
