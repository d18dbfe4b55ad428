% Count the Langford sequences of order N: each K from 1 to N twice, with K numbers between the two.
:- use_module(library(clpb)).
:- use_module(library(lists)).

run(N) :-
    Length is 2*N,
    findall(pair(K, First, Second, _), (between(1, Length, First), between(1, N, K), Second is First + K + 1, Second =< Length), Pairs),
    numlist(1, Length, Positions),
    maplist(exactly_one(Pairs, covers), Positions),
    numlist(1, N, Numbers),
    maplist(exactly_one(Pairs, places), Numbers),
    maplist(arg(4), Pairs, Vars),
    sat_count(+[1|Vars], Count),
    write(Count), nl.

exactly_one(Pairs, Test, Value) :- include(call(Test, Value), Pairs, Chosen), maplist(arg(4), Chosen, Vars), sat(card([1], Vars)).

covers(Position, pair(_, First, Second, _)) :- memberchk(Position, [First, Second]).

places(K, pair(K, _, _, _)).
