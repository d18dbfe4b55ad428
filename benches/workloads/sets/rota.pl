% Seven nurses cover N nights, three a night, and none works three in a row. Prints the least burden of the most burdened.
run(N) :-
    findall(D-Burden, ( between(1, N, D), ( D mod 7 < 2 -> Burden = 5 ; Burden = 3 ) ), Burdens), length(Nights, 7),
    findall({D,E,F}, ( between(3, N, F), E is F - 1, D is F - 2 ), Runs),
    set([all(S in Nights, [S subset {1..N}, sum(S, Burdens) =< Most, all(Run in Runs, \+ Run subset S)]),
         all(Day in {1..N}, count(S in Nights, Day in S) = 3)]),
    minimize(Most, Least), once(set_labeling(Nights)), writeln(Least).
