% Questions about N simple clues, each of which says that one member leads to the next. ask(Question, N) prints done.

ask(Question, N) :-
    set(S subset {1..N}),
    numlist(2, N, Members),
    maplist(follows(S), Members, Clues),
    question(Question, [1 in S|Clues], N notin S),
    writeln(done).

follows(S, Member, implies(Before in S, Member in S)) :- Before is Member - 1.

question(needed, Clues, _) :- set_needed(Clues, Clues).
question(wishes, Clues, Denial) :- once(set_wishes([Denial|Clues], [_])).
question(conflict, Clues, Denial) :- set_conflict([Denial|Clues], [Denial|Clues]).
