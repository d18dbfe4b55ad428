% The interface of red-black trees, on the balanced trees of library(assoc): rb(Assoc).
:- module(rbtrees, [rb_new/1, rb_empty/1, is_rbtree/1, rb_size/2, rb_lookup/3, rb_in/3, rb_insert/4,
    rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4, rb_delete/3, rb_delete/4, rb_min/3, rb_max/3, rb_del_min/4,
    rb_del_max/4, rb_next/4, rb_previous/4, rb_visit/2, rb_keys/2, list_to_rbtree/2, ord_list_to_rbtree/2, rb_map/2,
    rb_map/3, rb_partial_map/4, rb_fold/4, rb_clone/3]).
:- meta_predicate rb_apply(?, ?, 2, ?), rb_map(?, 1), rb_map(?, 2, ?), rb_partial_map(?, ?, 2, ?), rb_fold(3, ?, ?, ?).

%! rb_new(-Tree)
%! rb_empty(?Tree)
%! is_rbtree(@Term)
%! rb_size(+Tree, -Size)
%  The empty tree, the test for any, and the number of its keys.
rb_new(rb(t)).
rb_empty(rb(t)).
is_rbtree(Term) :- nonvar(Term), Term = rb(Tree), is_assoc(Tree).
rb_size(rb(Tree), Size) :- must_be(nonvar, Tree), ( Tree = t(_, _, Own, _, _) -> Size = Own ; Size = 0 ).

%! rb_lookup(+Key, -Value, +Tree)
%! rb_in(?Key, ?Value, +Tree)
%  Key has this value; rb_in/3 gives the pairs in order.
rb_lookup(Key, Value, rb(Tree)) :- get_assoc(Key, Tree, Value).
rb_in(Key, Value, rb(Tree)) :- gen_assoc(Key, Tree, Value).

%! rb_insert(+Tree0, +Key, +Value, -Tree)
%! rb_insert_new(+Tree0, +Key, +Value, -Tree)
%! rb_update(+Tree0, +Key, +Value, -Tree)
%! rb_update(+Tree0, +Key, -Old, +Value, -Tree)
%! rb_apply(+Tree0, +Key, :Goal, -Tree)
%  Give Key a value: in any case, only if it has none, or only if it has one, from which call(Goal, Old, Value) makes it.
rb_insert(rb(Tree0), Key, Value, rb(Tree)) :- put_assoc(Key, Tree0, Value, Tree).
rb_insert_new(Tree0, Key, Value, Tree) :- \+ rb_lookup(Key, _, Tree0), rb_insert(Tree0, Key, Value, Tree).
rb_update(Tree0, Key, Value, Tree) :- rb_update(Tree0, Key, _, Value, Tree).
rb_update(rb(Tree0), Key, Old, Value, rb(Tree)) :- get_assoc(Key, Tree0, Old, Tree, Value).
rb_apply(Tree0, Key, Goal, Tree) :- rb_update(Tree0, Key, Old, Value, Tree), call(Goal, Old, Value).

%! rb_delete(+Tree0, +Key, -Tree)
%! rb_delete(+Tree0, +Key, -Value, -Tree)
%! rb_del_min(+Tree0, -Key, -Value, -Tree)
%! rb_del_max(+Tree0, -Key, -Value, -Tree)
%  Tree is Tree0 without this key, its least or its greatest.
rb_delete(Tree0, Key, Tree) :- rb_delete(Tree0, Key, _, Tree).
rb_delete(rb(Tree0), Key, Value, rb(Tree)) :- del_assoc(Key, Tree0, Value, Tree).
rb_del_min(rb(Tree0), Key, Value, rb(Tree)) :- del_min_assoc(Tree0, Key, Value, Tree).
rb_del_max(rb(Tree0), Key, Value, rb(Tree)) :- del_max_assoc(Tree0, Key, Value, Tree).

%! rb_min(+Tree, -Key, -Value)
%! rb_max(+Tree, -Key, -Value)
%! rb_next(+Tree, +Key, -Next, -Value)
%! rb_previous(+Tree, +Key, -Previous, -Value)
%  The first and the last pair, and the neighbours of a key of the tree.
rb_min(rb(Tree), Key, Value) :- min_assoc(Tree, Key, Value).
rb_max(rb(Tree), Key, Value) :- max_assoc(Tree, Key, Value).
rb_next(rb(Tree), Key, Next, Value) :- get_assoc(Key, Tree, _), nearest(Tree, >, Key, none, Next-Value).
rb_previous(rb(Tree), Key, Previous, Value) :- get_assoc(Key, Tree, _), nearest(Tree, <, Key, none, Previous-Value).

nearest(t, _, _, Pair, Pair).
nearest(t(K, V, _, Left, Right), Side, Key, Best, Pair) :-
    (   Side == (>) -> Nearer = Left, Farther = Right ; Nearer = Right, Farther = Left ),
    (   compare(Side, K, Key) -> nearest(Nearer, Side, Key, K-V, Pair) ; nearest(Farther, Side, Key, Best, Pair) ).

%! rb_visit(+Tree, -Pairs)
%! rb_keys(+Tree, -Keys)
%! list_to_rbtree(+Pairs, -Tree)
%! ord_list_to_rbtree(+Pairs, -Tree)
%  Between trees and lists of Key-Value.
rb_visit(rb(Tree), Pairs) :- assoc_to_list(Tree, Pairs).
rb_keys(rb(Tree), Keys) :- assoc_to_keys(Tree, Keys).
list_to_rbtree(Pairs, Tree) :- sort(1, @<, Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).
ord_list_to_rbtree(Pairs, rb(Tree)) :- list_to_assoc(Pairs, Tree).

%! rb_map(+Tree, :Goal)
%! rb_map(+Tree0, :Goal, -Tree)
%! rb_partial_map(+Tree0, +Keys, :Goal, -Tree)
%! rb_fold(:Goal, +Tree, +Start, -End)
%! rb_clone(+Tree0, -Tree, -Pairs)
%  Test or map all values, map some, fold over the pairs, or give each key a new variable.
rb_map(rb(Tree), Goal) :- map_assoc(Goal, Tree).
rb_map(rb(Tree0), Goal, rb(Tree)) :- map_assoc(Goal, Tree0, Tree).
rb_partial_map(Tree0, Keys, Goal, Tree) :- foldl(applied(Goal), Keys, Tree0, Tree).
rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).
rb_clone(Tree0, Tree, Pairs) :- rb_map(Tree0, anything, Tree), rb_visit(Tree, Pairs).

applied(Goal, Key, Tree0, Tree) :- rb_apply(Tree0, Key, Goal, Tree).

anything(_, _).
