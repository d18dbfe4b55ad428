% Kirkman's schoolgirls.
%
% Fifteen girls walk to school in five rows of three, on each of seven days. No two of them may share a
% row twice. One good day is enough: call the girls a(0..6), b(0..6) and head, and on each next day add 1
% to every number, modulo 7. That works if no two pairs of the first day can be turned into each other.

first_day(Rows) :-
    findall(Girl, girl(Girl), Girls), set_list(All, Girls),
    length(Rows, 5), set([partition(Rows, All), all(Row in Rows, card(Row) = 3)]),
    findall({G, H}, ( member(G, Girls), member(H, Girls), G @< H ), Pairs),
    findall(P-Q, ( member(P, Pairs), between(1, 6, Days), later(Days, P, Q), P @< Q ), Clashes),
    set(all(P-Q in Clashes, \+ [some(Row in Rows, P subset Row), some(Row in Rows, Q subset Row)])),
    once(set_labeling(Rows)).

girl(head).
girl(Girl) :- member(Name, [a, b]), between(0, 6, Number), Girl =.. [Name, Number].

later(Days, Set, Later) :- set_list(Set, Girls), maplist(shifted(Days), Girls, Shifted), set_list(Later, Shifted).

shifted(Days, Girl, Shifted) :- ( Girl =.. [Name, N] -> M is (N + Days) mod 7, Shifted =.. [Name, M] ; Shifted = Girl ).

week(Week) :- first_day(Rows), findall(Day, ( between(0, 6, Days), maplist(later(Days), Rows, Day) ), Week).

% The number of different pairs that share a row in the week. There are 105 pairs in all.
pairs_met(Week, Count) :-
    aggregate_all(set(G-H), ( member(Day, Week), member(Row, Day), set_list(Row, Girls), member(G, Girls), member(H, Girls), G @< H ), Pairs),
    length(Pairs, Count).

?- week(_Week), forall(member(_Day, _Week), writeln(_Day)), pairs_met(_Week, Pairs).
