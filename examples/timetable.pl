% A timetable from facts.
%
% Seven courses are to be taken in three terms, each after those that it needs, and no two with the same teacher
% in one term. How light can the heaviest term be?

course(algebra, 4, ann).
course(calculus, 5, bob).
course(logic, 3, ann).
course(proofs, 2, cy).
course(statistics, 4, bob).
course(graphs, 3, cy).
course(codes, 3, ann).

needs(calculus, algebra).
needs(proofs, logic).
needs(statistics, calculus).
needs(codes, algebra).

timetable(Term, Heaviest) :-
    set([ function(Term, {C | course(C, _, _)}, {1..3}),
          all(needs(Later, Earlier), Term@Earlier < Term@Later),
          all([course(A, _, Teacher), course(B, _, Teacher), A @< B], Term@A \= Term@B) ]),
    minimize(max(T in {1..3}, sum([course(D, Credits, _), Term@D = T], Credits)), Heaviest).

?- timetable(Term, Heaviest), set_labeling([Term]).
