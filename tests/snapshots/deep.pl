% Each error is raised below a last call, or by one of two calls of the same name.
counting :- count(_), nl.
count(List) :- numlist(one, 3, List).

printing :- print_all([1]), nl.
print_all(List) :- maplist(prnt, List).

second :-
    atom_length(abc, _),
    atom_length(_, _).
