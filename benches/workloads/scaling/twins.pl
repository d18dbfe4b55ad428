% One question, asked in two ways. run(Name, 1) and run(Name, 2) print the same line, and should cost about the same.

run(Name, Way) :- set_random(seed(1)), twin(Name, Way, Answer), writeln(Answer).

twin(parity, Way, Count) :-
    length(Vs, 120), length(Rows, 110), maplist(parity_row(Vs), Rows),
    ( Way == 2 -> term_variables(Vs, [A,B|_]), A+B #= _ ; true ), sat_count(+[1|Vs], Count).
twin(largest, Way, Size) :- apart(110, S), ( Way == 1 -> set_maximum(S, Size) ; maximize(card(S), Size) ).
twin(counted, Way, Count) :- apart(70, S), ( Way == 2 -> card(S) #= _ ; true ), set_count([S], Count).
twin(labeled, Way, Last) :- neighbours(1500, Xs), ( Way == 1 -> label(Xs) ; maplist(indomain, Xs) ), last(Xs, Last).

parity_row(Vs, _) :- length(Some, 6), maplist(drawn(Vs), Some), foldl(added, Some, 1, Sum), sat(Sum).
drawn(Vs, V) :- random_member(V, Vs).
added(V, Sum, Sum#V).

apart(N, S) :-
    findall(I-J, (between(1, N, I), between(I, N, J), I < J, random(R), R < 0.1), Edges),
    set([S subset {1..N}, all(I-J in Edges, \+ [I in S, J in S])]).

neighbours(N, Xs) :- length(Xs, N), Xs ins 0..9, Xs = [First|Rest], foldl(differs, Rest, First, _).
differs(X, Previous, X) :- X #\= Previous.

% grow(Name, N) should cost in proportion to N.
grow(one_by_one, N) :- neighbours(N, Xs), maplist(indomain, Xs), writeln(done).
grow(first_fail, N) :- neighbours(N, Xs), labeling([ff], Xs), writeln(done).
grow(long_sum, N) :- length(Xs, N), Xs ins 0..9, Total is 4*N, sum(Xs, #=, Total), label(Xs), writeln(done).
grow(long_chain, N) :- length(Xs, N), Xs ins 1..N, chain(Xs, #<), writeln(done).

% small(Name) should be immediate.
small(two_sets) :-
    set([S subset {1..60}, T subset {1..60}, card({1..60} - T) - 2*card(S \/ T) >= -34]), set_count([S,T], N), writeln(N).
small(another_element) :-
    set([S subset {1..2000}, card(S) =< 1645, card(S) > 421]), set_valid(all(Q in S, some(P in {1..2000} - S, Q \= P))), writeln(valid).
