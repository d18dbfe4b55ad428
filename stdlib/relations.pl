% Words for relations, sequences and multisets. They are definitions, so they stand in set/1 wherever a formula may.
:- module(relations, []).

%! reflexive(?Relation, +Set)
%  In set/1, that Relation has X-X for each X in Set.
reflexive(R, S) := identity(S) subset R.

%! irreflexive(?Relation)
%  In set/1, that Relation has no pair X-X.
irreflexive(R) := all(X-X in R, false).

%! symmetric(?Relation)
%  In set/1, that Relation has Y-X whenever it has X-Y.
symmetric(R) := all(X-Y in R, Y-X in R).

%! antisymmetric(?Relation)
%  In set/1, that Relation has both X-Y and Y-X only if X is Y.
antisymmetric(R) := all([X-Y in R, X \= Y], Y-X notin R).

%! transitive(?Relation)
%  In set/1, that Relation has X-Z whenever it has X-Y and Y-Z.
transitive(R) := all([X-Y in R, Y-Z in R], X-Z in R).

%! acyclic(?Relation)
%  In set/1, that no chain of pairs leads back to its start.
acyclic(R) := irreflexive(closure(R)).

%! equivalence(?Relation, +Set)
%  In set/1, that Relation is a relation on Set that is reflexive, symmetric and transitive.
equivalence(R, S) := [R subset cross(S, S), reflexive(R, S), symmetric(R), transitive(R)].

%! partial_order(?Relation, +Set)
%  In set/1, that Relation is a relation on Set that is reflexive, antisymmetric and transitive.
partial_order(R, S) := [R subset cross(S, S), reflexive(R, S), antisymmetric(R), transitive(R)].

%! total_order(?Relation, +Set)
%  In set/1, that Relation is a partial order in which any two members of Set are related.
total_order(R, S) := [partial_order(R, S), all([X in S, Y in S], (X-Y in R ; Y-X in R))].

%! graph(?Edges, +Vertices)
%  In set/1, that Edges is a relation on Vertices that is symmetric and irreflexive. Each edge stands in it both ways.
graph(R, S) := [R subset cross(S, S), irreflexive(R), symmetric(R)].

%! distinct(+List)
%  In set/1, that no two items are equal. On integers it costs what all_different/1 does.
distinct(List) := '$distinct'(List).

%! sequence(?Sequence, +Values, +Longest)
%  In set/1, that Sequence is a function from {1..N} to Values, for some N from 0 to Longest. card(Sequence) is N.
sequence(Q, Values, Longest) :=
    [ partial_function(Q, {1..Longest}, Values),
      all([I in domain(Q), I > 1], #(I - 1) in domain(Q)) ].

%! multiset(?Multiset, +Values, +Most)
%  In set/1, that Multiset is a function from Values to {0..Most}, which says how often it has each.
multiset(M, Values, Most) := function(M, Values, {0..Most}).
