% Priority queues as pairing heaps: heap(Root, Size), where a root is nil or node(Priority, Key, Roots).
:- module(heaps, [empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, merge_heaps/3,
    get_from_heap/4, min_of_heap/3, min_of_heap/5, delete_from_heap/4, list_to_heap/2, heap_to_list/2]).

%! empty_heap(?Heap)
%! singleton_heap(?Heap, ?Priority, ?Key)
%! is_heap(@Term)
%! heap_size(+Heap, -Size)
%  Heaps of no entry and of one, the test for any, and the number of its entries.
empty_heap(heap(nil, 0)).
singleton_heap(heap(node(Priority, Key, []), 1), Priority, Key).
is_heap(Term) :- nonvar(Term), Term = heap(Root, Size), integer(Size), nonvar(Root), ( Root == nil -> true ; Root = node(_, _, _) ).
heap_size(heap(_, Size), Size).

%! add_to_heap(+Heap0, +Priority, ?Key, -Heap)
%! merge_heaps(+Heap1, +Heap2, -Heap)
%  Add one entry, or all of another heap.
add_to_heap(heap(Root0, Size0), Priority, Key, heap(Root, Size)) :- linked(Root0, node(Priority, Key, []), Root), Size is Size0 + 1.
merge_heaps(heap(Left, A), heap(Right, B), heap(Root, Size)) :- linked(Left, Right, Root), Size is A + B.

linked(Left, Right, Root) :-
    (   Left = node(P, K, Below), Right = node(Q, L, Under)
    ->  ( P @< Q -> Root = node(P, K, [Right|Below]) ; Root = node(Q, L, [Left|Under]) )
    ;   Left == nil -> Root = Right
    ;   Root = Left
    ).

%! get_from_heap(+Heap0, -Priority, -Key, -Heap)
%! min_of_heap(+Heap, -Priority, -Key)
%! min_of_heap(+Heap, -Priority1, -Key1, -Priority2, -Key2)
%  Take the entry whose priority comes first in the standard order, or look at the first one or two.
get_from_heap(heap(node(Priority, Key, Below), Size0), Priority, Key, heap(Root, Size)) :- Size is Size0 - 1, paired(Below, Root).
min_of_heap(heap(node(Priority, Key, _), _), Priority, Key).
min_of_heap(Heap, P1, K1, P2, K2) :- get_from_heap(Heap, P1, K1, Rest), min_of_heap(Rest, P2, K2).

paired([], nil).
paired([First|Others], Root) :-
    (   Others = [Second|Rest] -> linked(First, Second, Pair), paired(Rest, Later), linked(Pair, Later, Root) ; Root = First ).

%! delete_from_heap(+Heap0, -Priority, +Key, -Heap)
%  Takes out the first entry with this key.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, P, K, Rest),
    (   P-K = Priority-Key -> Heap = Rest ; delete_from_heap(Rest, Priority, Key, Without), add_to_heap(Without, P, K, Heap) ).

%! list_to_heap(+Pairs, -Heap)
%! heap_to_list(+Heap, -Pairs)
%  Between heaps and lists of Priority-Key; the second gives them in order.
list_to_heap(Pairs, Heap) :- must_be(list, Pairs), foldl(added, Pairs, heap(nil, 0), Heap).
heap_to_list(Heap, Pairs) :- ( get_from_heap(Heap, P, K, Rest) -> Pairs = [P-K|Later], heap_to_list(Rest, Later) ; Pairs = [] ).

added(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).
