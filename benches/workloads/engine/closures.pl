% Reports on N made-up orders with maplist/N, foldl/4, lambdas and call/N. Prints a sum of the figures.

run(N) :-
    numlist(1, N, Ids),
    maplist(order, Ids, Orders),
    foldl(report(Orders), [north, south, east, west], 0, Sum),
    write(Sum), nl.

order(Id, order(Id, Region, Items)) :-
    Place is Id mod 4,
    nth0(Place, [north, south, east, west], Region),
    Count is 1 + Id mod 5,
    numlist(1, Count, Lines),
    maplist(item(Id), Lines, Items).

item(Id, Line, item(Price, Amount)) :- Price is 1 + (Id*Line*7) mod 90, Amount is 1 + (Id + Line) mod 6.

report(Orders, Region, Sum0, Sum) :-
    include(from(Region), Orders, Own),
    maplist(worth, Own, Worths),
    partition([W]>>(W > 400), Worths, Large, Small),
    pipeline([scale(3), shift(7), twice(scale(2)), compose(shift(1), half)], Large, Adjusted),
    maplist([A, B, C]>>(C is A - B), Adjusted, Large, Gains),
    foldl([G, S0, S]>>(S is S0 + G), Gains, 0, Gain),
    exclude(odd, Small, Even),
    predsort(by_last_digit, Even, Kinds),
    tree_of(Worths, Tree),
    fold_tree(Tree, larger, 0, Most),
    length(Kinds, Count),
    Sum is Sum0 + Gain + Count + Most.

from(Region, order(_, Region, _)).

worth(order(_, _, Items), Worth) :- foldl(add_item, Items, 0, Worth).

add_item(item(Price, Amount), Sum0, Sum) :- Sum is Sum0 + Price*Amount.

pipeline([], Values, Values).
pipeline([Step|Steps], Values0, Values) :- maplist(Step, Values0, Values1), pipeline(Steps, Values1, Values).

scale(K, X, Y) :- Y is K*X.
shift(K, X, Y) :- Y is X + K.
half(X, Y) :- Y is X // 2.
twice(F, X, Z) :- call(F, X, Y), call(F, Y, Z).
compose(F, G, X, Z) :- call(G, X, Y), call(F, Y, Z).
larger(X, Y, Z) :- Z is max(X, Y).
odd(X) :- X mod 2 =:= 1.

by_last_digit(Order, X, Y) :- A is X mod 10, B is Y mod 10, compare(Order, A, B).

tree_of(Values, Tree) :- foldl(insert, Values, nil, Tree).

insert(X, nil, node(nil, X, nil)) :- !.
insert(X, node(L, Y, R), node(L1, Y, R)) :- X < Y, !, insert(X, L, L1).
insert(X, node(L, Y, R), node(L, Y, R1)) :- X > Y, !, insert(X, R, R1).
insert(_, Tree, Tree).

fold_tree(nil, _, V, V).
fold_tree(node(L, X, R), F, V0, V) :- fold_tree(L, F, V0, V1), call(F, X, V1, V2), fold_tree(R, F, V2, V).
