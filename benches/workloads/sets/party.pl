% A progressive party: twelve crews visit five boats over N rounds, no boat twice, and no two crews meet more than once.
run(N) :-
    findall(Crew-Size, ( between(1, 12, Crew), Size is 2 + Crew mod 3 ), Sizes), length(Rounds, N), maplist(has_length(5), Rounds),
    transpose(Rounds, Boats), append(Rounds, Parties),
    set([all(Round in Rounds, partition(Round, {1..12})), all(Boat in Boats, disjoint(Boat)),
         all(Party in Parties, sum(Party, Sizes) =< 8), all(A-B in pairs(Parties), card(A /\ B) =< 1)]),
    once(set_labeling(Parties)), writeln(solved).
has_length(N, List) :- length(List, N).
