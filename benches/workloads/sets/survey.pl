% Of N people, 70, 75, 80 and 85 in a hundred have each of four habits. How few can have them all?
% One such population is then labeled, and checked with plain lists.
run(N) :-
    Habits = [_, _, _, _],
    set(union(Habits) subset {1..N}),
    maplist(share(N), Habits, [70, 75, 80, 85]),
    set_minimum(intersection(Habits), Least),
    once(set_labeling(Habits)),
    maplist(set_list, Habits, Lists),
    ord_intersection(Lists, Common),
    length(Common, Least),
    write(Least), nl.

share(N, Habit, Percent) :- set(card(Habit) = N*Percent // 100).
