% Sets as lists in standard order without repeats.
:- module(ordsets, [list_to_ord_set/2, is_ordset/1, ord_empty/1, ord_memberchk/2, ord_add_element/3,
    ord_del_element/3, ord_selectchk/3, ord_union/2, ord_union/3, ord_union/4, ord_intersection/2, ord_intersection/3,
    ord_intersection/4, ord_subtract/3, ord_symdiff/3, ord_subset/2, ord_intersect/2, ord_disjoint/2, ord_seteq/2,
    ord_intersect/3]).

%! list_to_ord_set(+List, -Set)
%! is_ordset(@Term)
%! ord_empty(?Set)
%! ord_seteq(+Set1, +Set2)
%  Making and testing ordered sets.
list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(Term) :- is_list(Term), sort(Term, Sorted), Sorted == Term.
ord_empty([]).
ord_seteq(Set1, Set2) :- Set1 == Set2.

%! ord_memberchk(+Element, +Set)
%  Element is identical to one in Set.
ord_memberchk(X, [Y|Ys]) :- ( X @> Y -> ord_memberchk(X, Ys) ; X == Y ).

%! ord_add_element(+Set0, +Element, -Set)
%! ord_del_element(+Set0, +Element, -Set)
%! ord_selectchk(+Element, +Set0, -Set)
%  Set is Set0 with or without Element; ord_selectchk/3 fails if it is not there.
ord_add_element(Set0, X, Set) :- ord_union(Set0, [X], Set).
ord_del_element(Set0, X, Set) :- ord_subtract(Set0, [X], Set).
ord_selectchk(X, Set0, Set) :- ( ord_memberchk(X, Set0) -> ord_del_element(Set0, X, Set) ; \+ ground(X), selectchk(X, Set0, Set) ).

%! ord_union(+Set1, +Set2, -Union)
%! ord_union(+Set1, +Set2, -Union, -OnlyIn2)
%! ord_union(+Sets, -Union)
%! ord_intersection(+Set1, +Set2, -Common)
%! ord_intersection(+Set1, +Set2, -Common, -OnlyIn2)
%! ord_intersection(+Sets, -Common)
%! ord_subtract(+Set1, +Set2, -OnlyIn1)
%! ord_symdiff(+Set1, +Set2, -InJustOne)
%  The operations on ordered sets.
ord_union(Xs, Ys, Union) :- merged(Xs, Ys, keep(yes, yes, yes), Union).
ord_union(Xs, Ys, Union, New) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, New).
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_intersection(Xs, Ys, Common) :- merged(Xs, Ys, keep(no, yes, no), Common).
ord_intersection(Xs, Ys, Common, Others) :- ord_intersection(Xs, Ys, Common), ord_subtract(Ys, Xs, Others).
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- foldl(ord_intersection, Sets, Set, Common).
ord_subtract(Xs, Ys, Rest) :- merged(Xs, Ys, keep(yes, no, no), Rest).
ord_symdiff(Xs, Ys, Difference) :- merged(Xs, Ys, keep(yes, no, yes), Difference).

%! ord_subset(+Set1, +Set2)
%! ord_intersect(+Set1, +Set2)
%! ord_disjoint(+Set1, +Set2)
%  All, some or none of the elements of Set1 are in Set2.
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).
ord_intersect(Xs, Ys) :- \+ ord_disjoint(Xs, Ys).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).

% Keep says whether to keep the elements of the first set alone, of both, and of the second alone.
merged([], Ys, keep(_, _, Second), Merged) :- ( Second == yes -> Merged = Ys ; Merged = [] ).
merged([X|Xs], Ys, Keep, Merged) :- merged_from(Ys, X, Xs, Keep, Merged).

merged_from([], X, Xs, keep(First, _, _), Merged) :- ( First == yes -> Merged = [X|Xs] ; Merged = [] ).
merged_from([Y|Ys], X, Xs, Keep, Merged) :-
    compare(Order, X, Y), Keep = keep(First, Both, Second),
    (   Order == (<) -> kept(First, X, Merged, Rest), merged(Xs, [Y|Ys], Keep, Rest)
    ;   Order == (=) -> kept(Both, X, Merged, Rest), merged(Xs, Ys, Keep, Rest)
    ;   kept(Second, Y, Merged, Rest), merged_from(Ys, X, Xs, Keep, Rest)
    ).

kept(yes, X, [X|Rest], Rest).
kept(no, _, Rest, Rest).

%! ord_intersect(+Set1, +Set2, -Common)
%  The same as ord_intersection/3.
ord_intersect(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).
