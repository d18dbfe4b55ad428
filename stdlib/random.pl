:- module(random, [random/1, random/3, random_between/3, random_member/2, random_select/3, random_permutation/2,
    randseq/3, randset/3, maybe/0, maybe/1, maybe/2, random_subseq/3, random_numlist/4, random_perm2/4, getrand/1,
    setrand/1]).

%! random(-Float)
%! random(+Low, +High, -Number)
%! random_between(+Low, +High, -Integer)
%  A float between 0 and 1; a number from Low up to but without High; an integer from Low to High.
%  set_random(seed(Seed)) makes the sequence repeatable.
random(X) :- X is random_float.

random(Low, High, X) :-
    (   integer(Low), integer(High) -> Low < High, X is Low + random(High - Low) ; X is Low + (High - Low)*random_float ).

random_between(Low, High, X) :- must_be(integer, Low), must_be(integer, High), End is High + 1, random(Low, End, X).

%! random_member(-Element, +List)
%! random_select(-Element, +List, -Rest)
%  A random element of List, and the others.
random_member(X, List) :- random_select(X, List, _).

random_select(X, List, Rest) :- must_be(list, List), length(List, Length), random(0, Length, Index), nth0(Index, List, X, Rest).

%! random_permutation(+List, -Permuted)
%  The elements in a random order.
random_permutation(List, Permuted) :-
    must_be(list, List), map_list_to_pairs(random_key, List, Keyed), keysort(Keyed, Sorted), pairs_values(Sorted, Permuted).

random_key(_, Key) :- random(Key).

%! randseq(+Count, +Max, -Numbers)
%! randset(+Count, +Max, -Numbers)
%  Count different integers from 1 to Max, in random order or sorted.
randseq(Count, Max, Numbers) :- findall(N, between(1, Max, N), All), random_permutation(All, Mixed), length(Numbers, Count), prefix(Numbers, Mixed).

randset(Count, Max, Numbers) :- randseq(Count, Max, Mixed), sort(Mixed, Numbers).

%! maybe
%! maybe(+Probability)
%  Succeeds half of the time, or with this probability.
maybe :- maybe(0.5).

maybe(Probability) :- random_float < Probability.

%! maybe(+Some, +All)
%! random_subseq(+List, -Taken, -Left)
%! random_numlist(+Chance, +Low, +High, -List)
%! random_perm2(?A, ?B, ?X, ?Y)
%  Succeed in Some of All cases; take each element in half of them; take each number by this chance; swap or not.
maybe(Some, All) :- random(All) < Some.
random_subseq(List, Taken, Left) :- partition(by_chance(0.5), List, Taken, Left).
random_numlist(Chance, Low, High, List) :- findall(N, ( between(Low, High, N), maybe(Chance) ), List).
random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

by_chance(Chance, _) :- maybe(Chance).

%! getrand(-State)
%! setrand(+State)
%  Save and restore the place in the sequence of random numbers.
getrand(State) :- '$random_state'(Own, Own), State = Own.
setrand(State) :- '$random_state'(_, State).
