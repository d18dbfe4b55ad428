:- module(lists, [member/2, memberchk/2, append/2, append/3, prefix/2, select/3, selectchk/3, select/4, nextto/3,
    delete/3, nth0/3, nth1/3, nth0/4, nth1/4, last/2, same_length/2, proper_length/2, reverse/2, permutation/2,
    flatten/2, clumped/2, max_member/2, min_member/2, sum_list/2, sumlist/2, max_list/2, min_list/2, numlist/3,
    is_set/1, list_to_set/2, intersection/3, union/3, subset/2, subtract/3, max_member/3, min_member/3, transpose/2,
    selectchk/4]).
:- meta_predicate max_member(2, -, +), min_member(2, -, +).

%! member(?Element, ?List)
%  Element is in List. No choice point is left after the last.
member(X, List) :- ( var(X) -> List = [First|Rest], candidate(Rest, First, X) ; match(X, List) ).

match(X, List) :-
    '$skip_unlike'(X, List, Likely), Likely = [First|Rest],
    (   Rest == [] -> X = First ; ( X = First ; match(X, Rest) ) ).

candidate(_, X, X).
candidate([Next|Rest], _, X) :- candidate(Rest, Next, X).

%! memberchk(?Element, +List)
%  The first solution of member/2.
memberchk(X, List) :- '$skip_unlike'(X, List, Likely), Likely = [First|Rest], ( X = First -> true ; memberchk(X, Rest) ).

%! append(?Front, ?Back, ?List)
%! append(+Lists, ?List)
%  List is the concatenation of the others.
append(Front, Back, List) :- '$walkable'(Front, Front1), joined(Front1, Back, List).

joined([], Back, Back).
joined([X|Front], Back, [X|List]) :- joined(Front, Back, List).

append(Lists, List) :- must_be(list, Lists), concatenation(Lists, List).

concatenation([], []).
concatenation([Front|Lists], List) :- append(Front, Back, List), concatenation(Lists, Back).

%! prefix(?Prefix, ?List)
%  List starts with Prefix.
prefix(Prefix, List) :- append(Prefix, _, List).

%! select(?Element, ?List, ?Rest)
%! selectchk(?Element, +List, -Rest)
%  Rest is List without one occurrence of Element; selectchk/3 takes the first.
select(X, [First|Others], Rest) :- selection(Others, First, X, Rest).

selection(Rest, X, X, Rest).
selection([Next|Others], Kept, X, [Kept|Rest]) :- selection(Others, Next, X, Rest).

selectchk(X, List, Rest) :- select(X, List, Rest0), !, Rest = Rest0.

%! select(?Old, ?OldList, ?New, ?NewList)
%  The lists differ only in that one has Old where the other has New.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [X|Olds], New, [X|News]) :- select(Old, Olds, New, News).

%! nextto(?X, ?Y, ?List)
%  Y directly follows X in List.
nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

%! delete(+List, @Pattern, -Rest)
%  Rest has the elements that do not unify with Pattern.
delete(List, Pattern, Rest) :- '$walkable'(List, List1), unlike(List1, Pattern, Rest).

unlike([], _, []).
unlike([X|Xs], Pattern, Kept) :- ( Pattern \= X -> Kept = [X|Rest] ; Kept = Rest ), unlike(Xs, Pattern, Rest).

%! nth0(?Index, ?List, ?Element)
%! nth1(?Index, ?List, ?Element)
%! nth0(?Index, ?List, ?Element, ?Rest)
%! nth1(?Index, ?List, ?Element, ?Rest)
%  Element is at Index, counted from 0 or from 1, and Rest is List without it.
nth0(Index, List, X) :- ( integer(Index), Index >= 0 -> after(Index, List, X) ; nth(0, Index, List, X, _) ).
nth1(Index, List, X) :- ( integer(Index), Index >= 1 -> Skipped is Index - 1, after(Skipped, List, X) ; nth(1, Index, List, X, _) ).
nth0(Index, List, X, Rest) :- nth(0, Index, List, X, Rest).
nth1(Index, List, X, Rest) :- nth(1, Index, List, X, Rest).

nth(Base, Index, List, X, Rest) :- var(Index), !, List = [First|Others], any_position(Others, First, Base, Index, X, Rest).
nth(Base, Index, List, X, Rest) :- must_be(integer, Index), Index >= Base, at_position(Base, Index, List, X, Rest).

after(Skipped, List, X) :-
    '$skip'(Skipped, List, Left, Tail),
    Tail = [First|Rest],
    (   Left == 0 -> X = First ; Fewer is Left - 1, after(Fewer, Rest, X) ).

any_position(Rest, X, Index, Index, X, Rest).
any_position([Next|Others], Kept, Here, Index, X, [Kept|Rest]) :-
    After is Here + 1, any_position(Others, Next, After, Index, X, Rest).

at_position(Here, Index, [First|Others], X, Rest) :-
    (   Here == Index -> X = First, Rest = Others
    ;   Rest = [First|Rest1], After is Here + 1, at_position(After, Index, Others, X, Rest1)
    ).

%! last(?List, ?Last)
%  Last is the last element.
last([First|Rest], Last) :- '$walkable'(Rest, Rest1), last_after(Rest1, First, Last).

last_after([], Last, Last).
last_after([Next|Rest], _, Last) :- last_after(Rest, Next, Last).

%! same_length(?List1, ?List2)
%  The lists are equally long.
same_length(Xs, Ys) :- '$walkable'(Xs, Xs1), '$walkable'(Ys, Ys1), in_step(Xs1, Ys1).

in_step([], []).
in_step([_|Xs], [_|Ys]) :- in_step(Xs, Ys).

%! proper_length(@List, -Length)
%  List is a proper list of this length.
proper_length(List, Length) :- is_list(List), length(List, Length).

%! reverse(?List, ?Reversed)
%  The same elements in the opposite order.
reverse(List, Reversed) :- '$walkable'(List, List1), reverse_onto(List1, Reversed, [], Reversed).

% The second argument gets shorter too, so that it also ends when only Reversed is known.
reverse_onto([], [], Reversed, Reversed).
reverse_onto([X|Xs], [_|Bound], Done, Reversed) :- reverse_onto(Xs, Bound, [X|Done], Reversed).

%! permutation(?List, ?Permuted)
%  The same elements in any order.
permutation(List, Permuted) :- same_length(List, Permuted), arrangement(List, Permuted).

arrangement([], []).
arrangement([X|Xs], [First|Permuted]) :- selection(Xs, X, First, Rest), arrangement(Rest, Permuted).

%! flatten(+Nested, -Flat)
%  The elements of nested lists that are no lists themselves.
flatten(Nested, Flat) :- must_be(acyclic, Nested), leaves(Nested, Leaves, []), Flat = Leaves.

leaves(Term, Leaves, Tail) :-
    (   Term == [] -> Leaves = Tail
    ;   nonvar(Term), Term = [First|Rest] -> leaves(First, Leaves, Middle), leaves(Rest, Middle, Tail)
    ;   Leaves = [Term|Tail]
    ).

%! clumped(+List, -Counts)
%  Counts has Element-Count for each run of equal elements.
clumped(List, Counts) :- '$walkable'(List, List1), runs(List1, Counts).

runs([], []).
runs([X|Xs], [X-Count|Counts]) :- run_length(Xs, X, 1, Count, Rest), runs(Rest, Counts).

run_length([Y|Ys], X, Seen, Count, Rest) :- Y == X, !, More is Seen + 1, run_length(Ys, X, More, Count, Rest).
run_length(Rest, _, Count, Count, Rest).

%! max_member(-Max, +List)
%! min_member(-Min, +List)
%  The last and the first element in the standard order.
max_member(Max, List) :- must_be(list, List), List = [First|Rest], latest(Rest, First, Max).
min_member(Min, List) :- must_be(list, List), List = [First|Rest], earliest(Rest, First, Min).

latest([], Max, Max).
latest([X|Xs], Best, Max) :- ( X @> Best -> latest(Xs, X, Max) ; latest(Xs, Best, Max) ).

earliest([], Min, Min).
earliest([X|Xs], Best, Min) :- ( X @< Best -> earliest(Xs, X, Min) ; earliest(Xs, Best, Min) ).

%! max_member(:AtMost, -Max, +List)
%! min_member(:AtMost, -Min, +List)
%  The greatest and the least element, where call(AtMost, X, Y) says that X is no greater than Y.
max_member(AtMost, Max, [First|Rest]) :- foldl(greater_by(AtMost), Rest, First, Max).
min_member(AtMost, Min, [First|Rest]) :- foldl(lesser_by(AtMost), Rest, First, Min).

greater_by(AtMost, X, Best, Max) :- ( call(AtMost, X, Best) -> Max = Best ; Max = X ).
lesser_by(AtMost, X, Best, Min) :- ( call(AtMost, Best, X) -> Min = Best ; Min = X ).

%! transpose(+Rows, -Columns)
%  The columns of a list of equally long lists.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_] -> foldl(next_column, First, Columns, Rows, Ends), maplist(==([]), Ends) ; Columns = [] ).

next_column(_, Column, Rows, Rests) :- maplist(first_and_rest, Rows, Column, Rests).

first_and_rest([First|Rest], First, Rest).

%! sum_list(+Numbers, -Sum)
%! sumlist(+Numbers, -Sum)
%! max_list(+Numbers, -Max)
%! min_list(+Numbers, -Min)
%  The sum, the greatest and the least of some numbers.
sum_list(Numbers, Sum) :- must_be(list, Numbers), sum_from(Numbers, 0, Sum).
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).
max_list([First|Rest], Max) :- must_be(list, Rest), greatest(Rest, First, Max).
min_list([First|Rest], Min) :- must_be(list, Rest), least(Rest, First, Min).

sum_from([], Sum, Sum).
sum_from([X|Xs], Before, Sum) :- After is Before + X, sum_from(Xs, After, Sum).

greatest([], Max, Max).
greatest([X|Xs], Before, Max) :- After is max(Before, X), greatest(Xs, After, Max).

least([], Min, Min).
least([X|Xs], Before, Min) :- After is min(Before, X), least(Xs, After, Min).

%! numlist(+Low, +High, -List)
%  The integers from Low to High; fails if High is less than Low.
numlist(Low, High, List) :- must_be(integer, Low), must_be(integer, High), Low =< High, numbers(Low, High, List).

numbers(Low, High, [Low|Rest]) :- ( Low == High -> Rest = [] ; Next is Low + 1, numbers(Next, High, Rest) ).

%! is_set(@List)
%  List is a proper list without repeats.
is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

%! list_to_set(+List, -Set)
%  List without the later occurrences of its elements.
list_to_set(List, Set) :-
    must_be(list, List), foldl(numbered, List, Pairs, 1, _),
    sort(1, @<, Pairs, Firsts), sort(2, @<, Firsts, InOrder), pairs_keys(InOrder, Set).

numbered(X, X-Position, Position, Next) :- Next is Position + 1.

%! intersection(+List1, +List2, -Common)
%! subtract(+List1, +List2, -Rest)
%! union(+List1, +List2, -Union)
%! subset(+List1, +List2)
%  Unordered lists as sets, by memberchk/2. For constraints on sets, see set/1.
intersection(Xs, Ys, Common) :- include(is_in(Ys), Xs, Common).
subtract(Xs, Ys, Rest) :- exclude(is_in(Ys), Xs, Rest).
union(Xs, Ys, Union) :- subtract(Xs, Ys, Own), append(Own, Ys, Union).
subset(Xs, Ys) :- must_be_listed(Xs), ( var(Ys) -> true ; Ys = [_|_] -> true ; must_be_listed(Ys) ), maplist(is_in(Ys), Xs).

must_be_listed(List) :-
    Hint = 'outside set/1, subset is a test on two lists; for sets write set(S subset T)',
    (   is_list(List) -> true ; catch(must_be(list, List), error(Error, _), throw(error(Error, context(subset/2, Hint)))) ).

is_in(List, X) :- memberchk(X, List).

%! selectchk(?Old, +OldList, ?New, -NewList)
%  The first solution of select/4.
selectchk(Old, Olds, New, News) :- select(Old, Olds, New, Found), !, News = Found.
