% A knapsack.
%
% A walker can carry 15 kg. Each thing has a weight, and a worth on the trail. The stove is no use without fuel.
% What is the best load?

thing(tent, 5, 9).    thing(stove, 3, 7).   thing(fuel, 2, 1).    thing(rope, 3, 4).
thing(camera, 2, 5).  thing(water, 4, 10).  thing(blanket, 3, 5). thing(map, 1, 6).

load(Bag, Worth) :-
    findall(Thing-Kilos, thing(Thing, Kilos, _), Weights), findall(Thing-Use, thing(Thing, _, Use), Uses),
    pairs_keys(Weights, Things), set_list(All, Things),
    set([Bag subset All, sum(Bag, Weights) =< 15, implies(stove in Bag, fuel in Bag)]),
    maximize(sum(Bag, Uses), Worth), set_labeling([Bag]).

?- load(Bag, Worth).
