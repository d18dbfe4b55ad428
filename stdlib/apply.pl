:- module(apply, [maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, foldl/4, foldl/5, foldl/6, scanl/4, include/3,
    exclude/3, partition/4, partition/5, convlist/3, predsort/3, apply/2, foldl/7, scanl/5, scanl/6, scanl/7]).
:- meta_predicate maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?), foldl(3, ?, ?, ?), foldl(4, ?, ?, ?, ?), foldl(5, ?, ?, ?, ?, ?), scanl(3, ?, ?, ?),
    include(1, ?, ?), exclude(1, ?, ?), partition(1, ?, ?, ?), partition(2, ?, ?, ?, ?), convlist(2, ?, ?),
    predsort(3, ?, ?), apply(:, ?), foldl(6, ?, ?, ?, ?, ?, ?), scanl(4, ?, ?, ?, ?), scanl(5, ?, ?, ?, ?, ?),
    scanl(6, ?, ?, ?, ?, ?, ?).

%! maplist(:Goal, ?List)
%! maplist(:Goal, ?List1, ?List2)
%! maplist(:Goal, ?List1, ?List2, ?List3)
%  Goal holds of the elements at each position. It takes up to five lists.
maplist(Goal, As) :- '$walkable'(As, As1), map(As1, Goal).
maplist(Goal, As, Bs) :- '$walkable'(As, As1), map(As1, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- '$walkable'(As, As1), map(As1, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- '$walkable'(As, As1), map(As1, Bs, Cs, Ds, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es) :- '$walkable'(As, As1), map(As1, Bs, Cs, Ds, Es, Goal).

map([], _).
map([A|As], G) :- call(G, A), map(As, G).

map([], [], _).
map([A|As], [B|Bs], G) :- call(G, A, B), map(As, Bs, G).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], G) :- call(G, A, B, C), map(As, Bs, Cs, G).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], G) :- call(G, A, B, C, D), map(As, Bs, Cs, Ds, G).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], G) :- call(G, A, B, C, D, E), map(As, Bs, Cs, Ds, Es, G).

%! foldl(:Goal, ?List, +Start, -End)
%! foldl(:Goal, ?List1, ?List2, +Start, -End)
%  Folds from the left: call(Goal, Element, Before, After). It takes up to four lists.
foldl(Goal, As, Start, End) :- '$walkable'(As, As1), fold(As1, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- '$walkable'(As, As1), fold(As1, Bs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Start, End) :- '$walkable'(As, As1), fold(As1, Bs, Cs, Goal, Start, End).

fold([], _, End, End).
fold([A|As], G, Before, End) :- call(G, A, Before, After), fold(As, G, After, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], G, Before, End) :- call(G, A, B, Before, After), fold(As, Bs, G, After, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], G, Before, End) :- call(G, A, B, C, Before, After), fold(As, Bs, Cs, G, After, End).

%! scanl(:Goal, ?List, +Start, -States)
%  States are Start and the results of foldl/4 after each element. It takes up to four lists.
scanl(Goal, List, Start, [Start|States]) :- foldl(scan_step(Goal), List, States, Start, _).

scan_step(Goal, Element, After, Before, After) :- call(Goal, Element, Before, After).

%! include(:Goal, +List, -Included)
%  The elements for which Goal succeeds.
include(Goal, List, Included) :- '$walkable'(List, List1), kept(List1, Goal, Included).

kept([], _, []).
kept([X|Xs], Goal, Kept) :- ( call(Goal, X) -> Kept = [X|Rest] ; Kept = Rest ), kept(Xs, Goal, Rest).

%! exclude(:Goal, +List, -Excluded)
%  The elements for which Goal fails.
exclude(Goal, List, Excluded) :- partition(Goal, List, _, Excluded).

%! partition(:Goal, +List, -Included, -Excluded)
%! partition(:Compare, +List, -Less, -Equal, -Greater)
%  Splits List by whether Goal succeeds, or by the order that call(Compare, Element, Order) gives.
partition(Goal, List, Included, Excluded) :- '$walkable'(List, List1), split(List1, Goal, Included, Excluded).

split([], _, [], []).
split([X|Xs], Goal, Included, Excluded) :-
    (   call(Goal, X) -> Included = [X|Ins], Excluded = Outs ; Included = Ins, Excluded = [X|Outs] ),
    split(Xs, Goal, Ins, Outs).

partition(Compare, List, Less, Equal, Greater) :-
    maplist(Compare, List, Orders),
    maplist(with_order(List, Orders), [<, =, >], [Less, Equal, Greater]).

with_order(List, Orders, Wanted, Chosen) :- foldl(if_order(Wanted), List, Orders, Chosen, []).

if_order(Wanted, X, Order, Chosen, Rest) :- ( Order == Wanted -> Chosen = [X|Rest] ; Chosen = Rest ).

%! convlist(:Goal, +List, -Converted)
%  Like maplist/3, but leaves out the elements for which Goal fails.
convlist(Goal, List, Converted) :- '$walkable'(List, List1), converted(List1, Goal, Converted).

converted([], _, []).
converted([X|Xs], Goal, Converted) :-
    (   call(Goal, X, Y) -> Converted = [Y|Rest] ; Converted = Rest ),
    converted(Xs, Goal, Rest).

%! predsort(:Compare, +List, -Sorted)
%  Sorts by call(Compare, Order, A, B), and drops the elements that compare as equal to an earlier one.
predsort(Compare, List, Sorted) :- must_be(list, List), maplist(run, List, Runs), merge_runs(Runs, Compare, Sorted).

run(X, [X]).

merge_runs([], _, []).
merge_runs([Run|Runs], Compare, Sorted) :-
    (   Runs == [] -> Sorted = Run ; merge_pairs([Run|Runs], Compare, Fewer), merge_runs(Fewer, Compare, Sorted) ).

merge_pairs([A, B|Runs], Compare, [Merged|Fewer]) :- !, merge(A, B, Compare, Merged), merge_pairs(Runs, Compare, Fewer).
merge_pairs(Runs, _, Runs).

merge([], Bs, _, Bs) :- !.
merge(As, [], _, As) :- !.
merge([A|As], [B|Bs], Compare, Merged) :-
    call(Compare, Order, A, B), !,
    (   Order == (<) -> Merged = [A|Rest], merge(As, [B|Bs], Compare, Rest)
    ;   Order == (>) -> Merged = [B|Rest], merge([A|As], Bs, Compare, Rest)
    ;   Order == (=), merge([A|As], Bs, Compare, Merged)
    ).

%! apply(:Goal, +Arguments)
%  Calls Goal with a list of further arguments.
apply(Qualified, Arguments) :-
    strip_module(Qualified, Module, Goal), Goal =.. Parts, append(Parts, Arguments, All), Whole =.. All, Module:Whole.

foldl(Goal, As, Bs, Cs, Ds, Start, End) :- pairs_keys_values(Pairs, As, Bs), foldl(unpaired(Goal), Pairs, Cs, Ds, Start, End).

scanl(Goal, As, Bs, Start, States) :- pairs_keys_values(Pairs, As, Bs), scanl(unpaired(Goal), Pairs, Start, States).
scanl(Goal, As, Bs, Cs, Start, States) :- pairs_keys_values(Pairs, As, Bs), scanl(unpaired(Goal), Pairs, Cs, Start, States).
scanl(Goal, As, Bs, Cs, Ds, Start, States) :- pairs_keys_values(Pairs, As, Bs), scanl(unpaired(Goal), Pairs, Cs, Ds, Start, States).

unpaired(Goal, A-B, C, D) :- call(Goal, A, B, C, D).
unpaired(Goal, A-B, C, D, E) :- call(Goal, A, B, C, D, E).
unpaired(Goal, A-B, C, D, E, F) :- call(Goal, A, B, C, D, E, F).
