% Exercises of a course in discrete mathematics, each written as it is worded.
:- style_check(-singleton).

ways(Vars, Formula, Expected) :- set(Formula), set_count(Vars, N), N == Expected.

divides(A, B) := B mod A = 0.
degree(Edges, V) := card({E in Edges | V in E}).
prime(N) := [N > 1, \+ some(D in {2..(N-1)}, divides(D, N))].

% How many integers from 1 to 1000 are divisible by 3 or 5, but not by 7?
case(inclusion_and_exclusion,
     ( set(N = card({X in {1..1000} | (divides(3, X) ; divides(5, X)), \+ divides(7, X)})), N == 401 )).
% How many permutations of six things leave none in its place?
case(derangements, ways([P], [bijection(P, {1..6}, {1..6}), all(X in {1..6}, P@X \= X)], 265)).
% How many functions from five things onto three are there?
case(surjections, ways([F], surjection(F, {1..5}, {a,b,c}), 150)).
% How many bit strings of length 8 have no two adjacent ones?
case(bit_strings, ways([B], [function(B, {1..8}, {0,1}), all(I in {1..7}, \+ (B@I = 1, B@(I+1) = 1))], 55)).
% Among any six numbers from 1 to 10, two add up to 11.
case(pigeonhole, ( set([S subset {1..10}, card(S) = 6]), set_valid(some([X in S, Y in S], X + Y = 11)) )).
% Divisibility is a partial order on 1 to 12. Which elements are maximal?
case(maximal_elements,
     ( set(R = {A-B | A in {1..12}, B in {1..12}, divides(A, B)}), set_valid(partial_order(R, {1..12})),
       set(Top = {A in {1..12} | all(B in image(R, {A}), B = A)}), Top == {7,8,9,10,11,12} )).
% Give the classes of congruence modulo 3 on 0 to 8.
case(equivalence_classes,
     ( set(Classes = {{Y in {0..8} | (X - Y) mod 3 = 0} | X in {0..8}}), Classes == {{0,3,6}, {1,4,7}, {2,5,8}} )).
% Is there a graph with the degrees 3, 3, 3, 1?
case(degree_sequence, \+ set([E subset subsets({1..4}, 2), all(V-D in indexed([3,3,3,1]), degree(E, V) = D)])).
% How many trees have the vertices 1 to 5?
case(cayley,
     ways([E], [E subset subsets({1..5}, 2), card(E) = 4, connected({1..5}, {A-B | {A,B} in E})], 125)).
% Six people always have three who all know each other, or three of whom none do.
case(ramsey,
     ( set(Know subset subsets({1..6}, 2)),
       set_valid(some(T in subsets({1..6}, 3), (subsets(T, 2) subset Know ; subsets(T, 2) /\ Know = {}))) )).
% How many solutions has x + y + z = 11 in natural numbers, with x at least 1 and z at most 3?
case(stars_and_bars, ways([X,Y,Z], [X + Y + Z = 11, X >= 1, Y >= 0, Z >= 0, Z =< 3], 38)).
% Which primes below 30 are sums of two squares?
case(two_squares,
     ( set(S = {P in {1..29} | prime(P), some([A in {1..5}, B in {1..5}], A*A + B*B = P)}), S == {2,5,13,17,29} )).
% How many antichains of subsets of three things are there?
case(dedekind, ways([F], [F subset powerset({a,b,c}), all([A in F, B in F], implies(A subset B, A = B))], 20)).
% If g after f is injective, then so is f, but g need not be.
case(composition,
     ( set([function(F, {1,2}, {a,b,c}), function(G, {a,b,c}, {x,y}), injection(compose(F, G), {1,2}, {x,y})]),
       set_valid(injection(F, {1,2}, {a,b,c})), \+ set_valid(injection(G, {a,b,c}, {x,y})) )).
% How many commutative, associative operations are there on three things?
case(commutative_semigroups,
     ( S = {a,b,c},
       ways([Op], [function(Op, cross(S, S), S), all([X in S, Y in S], Op@(X-Y) = Op@(Y-X)),
                   all([X in S, Y in S, Z in S], Op@(Op@(X-Y)-Z) = Op@(X-Op@(Y-Z)))], 63) )).
