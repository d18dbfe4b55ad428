% The shortest schedule for N tasks that share a crew of five, where each third task follows an earlier one.
:- use_module(library(clpfd)).
run(N) :-
    numlist(1, N, Is), Horizon is 4*N, End in 0..Horizon, maplist(task(Horizon, End), Is, Starts, Tasks),
    maplist(follows(Tasks), Is, Tasks), cumulative(Tasks, [limit(5)]), once(labeling([ff, min(End)], [End|Starts])), writeln(End).
task(Horizon, End, I, Start, task(Start, Length, Done, Crew, I)) :-
    Length is 1 + (I*I*3 + I) mod 5, Crew is 1 + (I*7) mod 4, Start in 0..Horizon, Done #= Start + Length, Done #=< End.
follows(Tasks, I, task(Start, _, _, _, _)) :- ( I mod 3 =:= 0 -> J is I // 2, nth1(J, Tasks, task(_, _, Done, _, _)), Done #=< Start ; true ).
