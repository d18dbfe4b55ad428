% Domains of integers as values. One is a sorted list of Low-High with gaps between them; inf and sup may be its ends.
:- module(fdsets, [fd_set/2, in_set/2, is_fdset/1, empty_fdset/1, empty_interval/2, fdset_interval/3, fdset_singleton/2,
    fdset_parts/4, list_to_fdset/2, fdset_to_list/2, range_to_fdset/2, fdset_to_range/2, fdset_min/2, fdset_max/2,
    fdset_size/2, fdset_member/2, fdset_eq/2, fdset_subset/2, fdset_disjoint/2, fdset_intersect/2, fdset_complement/2,
    fdset_union/2, fdset_union/3, fdset_intersection/3, fdset_subtract/3, fdset_add_element/3, fdset_del_element/3]).

%! fd_set(?X, -Set)
%! in_set(?X, +Set)
%  fd_dom/2 and in/2 for domains as values. Importing library(clpfd) makes in_set an operator.
fd_set(X, Set) :- fd_dom(X, Range), range_to_fdset(Range, Set).
in_set(X, Set) :- fdset_to_range(Set, Range), X in Range.

%! range_to_fdset(+Domain, -Set)
%! fdset_to_range(+Set, -Domain)
%! list_to_fdset(+Integers, -Set)
%! fdset_to_list(+Set, -Integers)
%  Between such sets, the domains of in/2, and lists.
range_to_fdset(Range, Set) :- must_be(acyclic, Range), intervals(Range, Intervals, []), normal(Intervals, Set).

fdset_to_range([], 1..0).
fdset_to_range([First|Rest], Range) :- piece(First, Start), foldl(joined, Rest, Start, Range).

list_to_fdset(Integers, Set) :- must_be(list(integer), Integers), pairs_keys_values(Intervals, Integers, Integers), normal(Intervals, Set).
fdset_to_list(Set, Integers) :- findall(X, fdset_member(X, Set), Integers).

intervals(Range, Intervals, Rest) :-
    must_be(ground, Range),
    (   integer(Range) -> Intervals = [Range-Range|Rest]
    ;   Range = A \/ B -> intervals(A, Intervals, Middle), intervals(B, Middle, Rest)
    ;   Range = Low..High, is_bound(Low), is_bound(High) -> ( empty_interval(Low, High) -> Intervals = Rest ; Intervals = [Low-High|Rest] )
    ;   type_error(clpfd_domain, Range)
    ).

piece(Low-High, Piece) :- ( Low == High -> Piece = Low ; Piece = Low..High ).

joined(Interval, Before, Before \/ Piece) :- piece(Interval, Piece).

is_bound(Bound) :- ( integer(Bound) -> true ; Bound == inf -> true ; Bound == sup ).

at_most(A, B) :- ( ( A == inf ; B == sup ) -> true ; integer(A), integer(B), A =< B ).

shifted(Bound, Step, Shifted) :- ( integer(Bound) -> Shifted is Bound + Step ; Shifted = Bound ).

% In the standard order inf comes after the numbers.
normal(Intervals, Set) :- partition(subsumes_term(inf-_), Intervals, Endless, Others), msort(Others, Sorted), append(Endless, Sorted, All), merged(All, Set).

merged([], []).
merged([Low-High|Intervals], Set) :-
    (   Intervals = [Next-End|Rest], shifted(High, 1, Gap), at_most(Next, Gap)
    ->  ( at_most(High, End) -> Last = End ; Last = High ), merged([Low-Last|Rest], Set)
    ;   Set = [Low-High|Later], merged(Intervals, Later)
    ).

%! is_fdset(@Term)
%! empty_fdset(?Set)
%! empty_interval(+Low, +High)
%! fdset_interval(?Set, ?Low, ?High)
%! fdset_singleton(?Set, ?Integer)
%! fdset_parts(?Set, ?Low, ?High, ?Rest)
%  The test for any set; the empty one; bounds with nothing between; one interval; one integer; the first interval and the rest.
is_fdset(Term) :- is_list(Term), maplist(is_interval, Term), normal(Term, Term).
empty_fdset([]).
empty_interval(Low, High) :- ( ( Low == sup ; High == inf ) -> true ; \+ at_most(Low, High) ).
fdset_interval([Low-High], Low, High) :- \+ empty_interval(Low, High).
fdset_singleton([X-X], X) :- integer(X).
fdset_parts([Low-High|Rest], Low, High, Rest) :- is_fdset([Low-High|Rest]).

is_interval(Term) :- ground(Term), Term = Low-High, is_bound(Low), is_bound(High), \+ empty_interval(Low, High).

%! fdset_min(+Set, -Least)
%! fdset_max(+Set, -Greatest)
%! fdset_size(+Set, -Count)
%! fdset_member(?Integer, +Set)
%  Its ends, its size or sup, and its integers.
fdset_min([Low-_|_], Low).
fdset_max(Set, High) :- last(Set, _-High).
fdset_size(Set, Count) :- ( is_finite(Set) -> aggregate_all(sum(High - Low + 1), member(Low-High, Set), Count) ; Count = sup ).

fdset_member(X, Set) :-
    (   nonvar(X) -> must_be(integer, X), once(( member(Low-High, Set), at_most(Low, X), at_most(X, High) ))
    ;   is_finite(Set) -> member(Low-High, Set), between(Low, High, X)
    ;   instantiation_error(X)
    ).

is_finite(Set) :- \+ fdset_min(Set, inf), \+ fdset_max(Set, sup).

%! fdset_eq(+Set1, +Set2)
%! fdset_subset(+Set1, +Set2)
%! fdset_disjoint(+Set1, +Set2)
%! fdset_intersect(+Set1, +Set2)
%  They are equal; or all, none or some of the first are in the second.
fdset_eq(A, B) :- A == B.
fdset_subset(A, B) :- fdset_subtract(A, B, []).
fdset_disjoint(A, B) :- fdset_intersection(A, B, []).
fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).

%! fdset_complement(+Set, -Others)
%! fdset_union(+Sets, -Union)
%! fdset_union(+Set1, +Set2, -Union)
%! fdset_intersection(+Set1, +Set2, -Common)
%! fdset_subtract(+Set1, +Set2, -OnlyIn1)
%! fdset_add_element(+Set0, +Integer, -Set)
%! fdset_del_element(+Set0, +Integer, -Set)
%  The operations on such sets.
fdset_complement(Set, Others) :- foldl(gap_before, Set, Gaps, inf, Last), append(Gaps, [Last-sup], All), include(is_interval, All, Others).
fdset_union(Sets, Union) :- append(Sets, Intervals), normal(Intervals, Own), Union = Own.
fdset_union(A, B, Union) :- fdset_union([A, B], Union).
fdset_intersection(A, B, Common) :- fdset_complement(B, Outside), fdset_subtract(A, Outside, Common).
fdset_subtract(A, B, Rest) :- fdset_complement(A, Outside), fdset_union(Outside, B, Gone), fdset_complement(Gone, Own), Rest = Own.
fdset_add_element(Set0, X, Set) :- must_be(integer, X), fdset_union(Set0, [X-X], Set).
fdset_del_element(Set0, X, Set) :- must_be(integer, X), fdset_subtract(Set0, [X-X], Set).

gap_before(Low-High, Start-End, Start, Next) :- shifted(Low, -1, End), shifted(High, 1, Next).
