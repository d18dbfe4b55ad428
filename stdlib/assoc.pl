% Association lists as weight-balanced trees: t, or t(Key, Value, Size, Left, Right).
:- module(assoc, [empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, del_assoc/4, list_to_assoc/2,
                  ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, gen_assoc/3,
                  min_assoc/3, max_assoc/3, del_min_assoc/4, del_max_assoc/4, map_assoc/2, map_assoc/3]).
:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

%! empty_assoc(?Assoc)
%! is_assoc(@Term)
%  The empty association list, and the test for any.
empty_assoc(t).

is_assoc(Term) :- acyclic_term(Term), is_tree(Term), in_order(Term, Pairs, []), pairs_keys(Pairs, Keys), is_ordset(Keys).

is_tree(Term) :- nonvar(Term), ( Term == t -> true ; Term = t(_, _, N, L, R), is_tree(L), is_tree(R), node(_, _, L, R, t(_, _, Size, _, _)), N == Size ).

must_be_assoc(Term) :- ( nonvar(Term), ( Term == t ; Term = t(_, _, _, _, _) ) -> true ; must_be(nonvar, Term), type_error(assoc, Term) ).

%! get_assoc(+Key, +Assoc, -Value)
%! get_assoc(+Key, +Assoc0, -Old, -Assoc, +New)
%  Key has this value; Assoc gives it the new one.
get_assoc(Key, Assoc, Value) :- ( nonvar(Assoc), Assoc = t(_, _, _, _, _) -> lookup(Assoc, Key, Value) ; must_be_assoc(Assoc), fail ).

get_assoc(Key, Assoc0, Old, Assoc, New) :- get_assoc(Key, Assoc0, Old), put(Assoc0, Key, New, Assoc).

lookup(t(K, V, _, L, R), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (=) -> Value = V ; Order == (<) -> lookup(L, Key, Value) ; lookup(R, Key, Value) ).

%! put_assoc(+Key, +Assoc0, +Value, -Assoc)
%  Assoc is Assoc0 with this value for Key.
put_assoc(Key, Assoc0, Value, Assoc) :- must_be_assoc(Assoc0), put(Assoc0, Key, Value, Assoc).

put(t, Key, Value, t(Key, Value, 1, t, t)).
put(t(K, V, N, L, R), Key, Value, Tree) :-
    compare(Order, Key, K),
    (   Order == (=) -> Tree = t(K, Value, N, L, R)
    ;   Order == (<) -> put(L, Key, Value, L1), balanced(K, V, L1, R, Tree)
    ;   put(R, Key, Value, R1), balanced(K, V, L, R1, Tree)
    ).

size(t, 0).
size(t(_, _, N, _, _), N).

node(K, V, L, R, t(K, V, N, L, R)) :- size(L, A), size(R, B), N is A + B + 1.

% No side may weigh more than three times the other.
balanced(K, V, L, R, Tree) :-
    ( L = t(_, _, A, _, _) -> true ; A = 0 ), ( R = t(_, _, B, _, _) -> true ; B = 0 ),
    (   B + 1 > 3*(A + 1) -> R = t(RK, RV, _, Inner, Outer),
        (   is_light(Inner, Outer) -> node(K, V, L, Inner, Left), node(RK, RV, Left, Outer, Tree)
        ;   Inner = t(IK, IV, _, IL, IR), node(K, V, L, IL, Left), node(RK, RV, IR, Outer, Right), node(IK, IV, Left, Right, Tree)
        )
    ;   A + 1 > 3*(B + 1) -> L = t(LK, LV, _, Outer, Inner),
        (   is_light(Inner, Outer) -> node(K, V, Inner, R, Right), node(LK, LV, Outer, Right, Tree)
        ;   Inner = t(IK, IV, _, IL, IR), node(LK, LV, Outer, IL, Left), node(K, V, IR, R, Right), node(IK, IV, Left, Right, Tree)
        )
    ;   N is A + B + 1, Tree = t(K, V, N, L, R)
    ).

is_light(Inner, Outer) :- size(Inner, I), size(Outer, O), I + 1 < 2*(O + 1).

%! del_assoc(+Key, +Assoc0, ?Value, -Assoc)
%! del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%! del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%  Assoc is Assoc0 without this key, its least key or its greatest.
del_assoc(Key, Assoc0, Value, Assoc) :- must_be_assoc(Assoc0), deleted(Assoc0, Key, Value, Assoc).

deleted(t(K, V, _, L, R), Key, Value, Tree) :-
    compare(Order, Key, K),
    (   Order == (<) -> deleted(L, Key, Value, L1), balanced(K, V, L1, R, Tree)
    ;   Order == (>) -> deleted(R, Key, Value, R1), balanced(K, V, L, R1, Tree)
    ;   Value = V, ( del_min_assoc(R, K1, V1, R1) -> balanced(K1, V1, L, R1, Tree) ; Tree = L )
    ).

del_min_assoc(Assoc0, Key, Value, Assoc) :- min_assoc(Assoc0, Key, Value), deleted(Assoc0, Key, _, Assoc).

del_max_assoc(Assoc0, Key, Value, Assoc) :- max_assoc(Assoc0, Key, Value), deleted(Assoc0, Key, _, Assoc).

%! min_assoc(+Assoc, -Key, -Value)
%! max_assoc(+Assoc, -Key, -Value)
%  The pair with the least key, and with the greatest.
min_assoc(Assoc, Key, Value) :- must_be_assoc(Assoc), least(Assoc, Key, Value).

max_assoc(Assoc, Key, Value) :- must_be_assoc(Assoc), greatest(Assoc, Key, Value).

least(t(K, V, _, L, _), Key, Value) :- ( L == t -> Key-Value = K-V ; least(L, Key, Value) ).

greatest(t(K, V, _, _, R), Key, Value) :- ( R == t -> Key-Value = K-V ; greatest(R, Key, Value) ).

%! list_to_assoc(+Pairs, -Assoc)
%! ord_list_to_assoc(+Pairs, -Assoc)
%  Assoc has these Key-Value pairs, whose keys must differ.
list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    sort(1, @<, Sorted, Distinct),
    length(Distinct, Size),
    (   length(Pairs, Size) -> built(Size, Sorted, [], Tree), Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Assoc) :- list_to_assoc(Pairs, Assoc).

% The tree of the first so many sorted pairs.
built(Size, Pairs, Rest, Tree) :-
    (   Size == 0
    ->  Rest = Pairs,
        Tree = t
    ;   Before is Size >> 1,
        After is Size - Before - 1,
        Tree = t(Key, Value, Size, Left, Right),
        built(Before, Pairs, [Key-Value|Later], Left),
        built(After, Later, Rest, Right)
    ).

%! assoc_to_list(+Assoc, -Pairs)
%! assoc_to_keys(+Assoc, -Keys)
%! assoc_to_values(+Assoc, -Values)
%! gen_assoc(?Key, +Assoc, ?Value)
%  The pairs, keys or values in the order of the keys; gen_assoc/3 gives them on backtracking.
assoc_to_list(Assoc, Pairs) :- must_be_assoc(Assoc), in_order(Assoc, Pairs, []).

assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

gen_assoc(Key, Assoc, Value) :-
    (   ground(Key) -> get_assoc(Key, Assoc, Value) ; assoc_to_list(Assoc, Pairs), member(Key-Value, Pairs) ).

in_order(t, Pairs, Pairs).
in_order(t(K, V, _, L, R), Pairs, Tail) :- in_order(L, Pairs, [K-V|Rest]), in_order(R, Rest, Tail).

%! map_assoc(:Goal, +Assoc)
%! map_assoc(:Goal, +Assoc0, -Assoc)
%  Goal holds of each value, or maps it to the new one.
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).

map_assoc(Goal, Assoc0, Assoc) :- must_be_assoc(Assoc0), mapped(Assoc0, Goal, Assoc).

mapped(t, _, t).
mapped(t(K, V0, N, L0, R0), Goal, t(K, V, N, L, R)) :- mapped(L0, Goal, L), call(Goal, V0, V), mapped(R0, Goal, R).
