:- module(pairs, [pairs_keys_values/3, pairs_keys/2, pairs_values/2, group_pairs_by_key/2, transpose_pairs/2,
                  map_list_to_pairs/3]).
:- meta_predicate map_list_to_pairs(2, +, -).

%! pairs_keys_values(?Pairs, ?Keys, ?Values)
%! pairs_keys(?Pairs, ?Keys)
%! pairs_values(?Pairs, ?Values)
%  Pairs has Key-Value for the keys and values at each position.
pairs_keys_values(Pairs, Keys, Values) :- '$walkable'(Pairs, Pairs1), '$walkable'(Keys, Keys1), zipped(Pairs1, Keys1, Values).

zipped([], [], []).
zipped([K-V|Pairs], [K|Keys], [V|Values]) :- zipped(Pairs, Keys, Values).

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).

pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

%! group_pairs_by_key(+Pairs, -Groups)
%  Groups has Key-Values for each run of pairs with the same key.
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of_run(Pairs, Key, Values, Rest), group_pairs_by_key(Rest, Groups).

values_of_run([K-V|Pairs], Key, [V|Values], Rest) :- K == Key, !, values_of_run(Pairs, Key, Values, Rest).
values_of_run(Rest, _, [], Rest).

%! transpose_pairs(+Pairs, -Transposed)
%  The pairs as Value-Key, sorted by value.
transpose_pairs(Pairs, Transposed) :-
    '$walkable'(Pairs, Pairs1),
    flipped(Pairs1, Flipped),
    keysort(Flipped, Transposed).

flipped([], []).
flipped([Key-Value|Pairs], [Value-Key|Flipped]) :- flipped(Pairs, Flipped).

%! map_list_to_pairs(:KeyOf, +List, -Pairs)
%  Pairs has Key-Element, where call(KeyOf, Element, Key).
map_list_to_pairs(KeyOf, List, Pairs) :- maplist(KeyOf, List, Keys), pairs_keys_values(Pairs, Keys, List).
