% Some jobs of jobs.pl written in other ways: with a function, in library(clpfd), and one constraint at a time.

:- multifile job/3.

placed(Part, Places) :-
    size(N),
    parts(Count),
    set([Places = {1..Count}, function(Part, {1..N}, Places)]).

job(function(seating), sum(A-B-Price in Wishes, Price * count(_ in [_], Table@A \= Table@B)), [Table]) :-
    placed(Table, Tables),
    size(N),
    findall(A-B-Price, wish(A, B, Price), Wishes),
    set([all(T in Tables, count(Guest in {1..N}, Table@Guest = T) =< 8), all(feud(X, Y), Table@X \= Table@Y)]).
job(function(loads), Heaviest, [Share]) :-
    placed(Share, Shares),
    set(all(S in Shares, sum([weight(Item, Weight), Share@Item = S], Weight) =< Heaviest)).
job(function(terms), Heaviest, [Term]) :-
    placed(Term, Terms),
    set([all(T in Terms, [sum([weight(Course, Weight), Term@Course = T], Weight) =< Heaviest,
                          count(weight(Course, _), Term@Course = T) =< 10]),
         all(before(A, B), Term@A < Term@B)]).

job(clpfd(seating), Cost, Tables) :-
    integer_parts(Tables, Places),
    maplist(limited(Tables, _, #=<, 8), Places),
    findall(A-B, feud(A, B), Feuds),
    maplist(parted(Tables), Feuds, Flags),
    maplist(=(1), Flags),
    missed_wishes(Tables, Cost).
job(clpfd(teams), Cost, Teams) :-
    integer_parts(Teams, Places),
    findall(Skill, weight(_, Skill), Skills),
    findall(Odd, ( weight(Item, _), Odd is Item mod 2 ), Odds),
    findall(Row, ( between(1, 8, Own), findall(Is, ( colour(_, C), ( C == Own -> Is = 1 ; Is = 0 ) ), Row) ), Rows),
    maplist(balanced(Teams, Skills, Odds, Rows), Places),
    missed_wishes(Teams, Cost).
job(clpfd(loads), Heaviest, Shares) :-
    integer_parts(Shares, Places),
    findall(Weight, weight(_, Weight), Weights),
    maplist(limited(Shares, Weights, #=<, Heaviest), Places).
job(clpfd(depots), Cost, Depots) :-
    integer_parts(Depots, Places),
    findall(Weight, weight(_, Weight), Weights),
    maplist(rent(Depots, Weights), Places, Rents),
    findall(Row, ( weight(Customer, _), findall(Price, delivery(_, Customer, Price), Row) ), Rows),
    maplist(element, Depots, Rows, Prices),
    append(Rents, Prices, Costs),
    sum(Costs, #=, Cost).

job(one_by_one(teams), count(Pair in Wishes, \+ some(Team in Teams, Pair subset Team)), Teams) :-
    shared_out(Teams),
    weights(Skills),
    findall({A,B}, wish(A, B, _), Wishes),
    colours(Departments),
    size(N),
    set(Odd = {X in {1..N} | X mod 2 #= 1}),
    maplist(team(Odd, Skills, Departments), Teams).
job(one_by_one(loads), Heaviest, Shares) :-
    shared_out(Shares),
    weights(Weights),
    maplist(light(Weights, Heaviest), Shares).

team(Odd, Skills, Departments, Team) :-
    set(card(Team) = 6),
    set(card(Team /\ Odd) = 3),
    set(sum(Team, Skills) >= 16),
    set(sum(Team, Skills) =< 20),
    maplist(mixed(Team), Departments).

mixed(Team, Department) :- set(card(Team /\ Department) =< 2).

light(Weights, Heaviest, Share) :- set(sum(Share, Weights) =< Heaviest).

integer_parts(Parts, Places) :-
    size(N),
    parts(Count),
    length(Parts, N),
    Parts ins 1..Count,
    numlist(1, Count, Places).

is_at(Place, Part, Flag) :- Flag #<==> Part #= Place.

limited(Parts, Weights, Relation, Limit, Place) :-
    maplist(is_at(Place), Parts, Flags),
    (   var(Weights) -> sum(Flags, Relation, Limit) ; scalar_product(Weights, Flags, Relation, Limit) ).

balanced(Teams, Skills, Odds, Departments, Place) :-
    maplist(is_at(Place), Teams, Flags),
    sum(Flags, #=, 6),
    scalar_product(Odds, Flags, #=, 3),
    Skill in 16..20,
    scalar_product(Skills, Flags, #=, Skill),
    maplist(at_most_two(Flags), Departments).

at_most_two(Flags, Department) :- scalar_product(Department, Flags, #=<, 2).

parted(Parts, A-B, Flag) :-
    nth1(A, Parts, X),
    nth1(B, Parts, Y),
    Flag #<==> X #\= Y.

missed_wishes(Parts, Cost) :-
    findall(A-B, wish(A, B, _), Wishes),
    findall(Price, wish(_, _, Price), Prices),
    maplist(parted(Parts), Wishes, Flags),
    scalar_product(Prices, Flags, #=, Cost).

rent(Depots, Weights, Place, Cost) :-
    depot(Place, Room, Rent),
    IsOpen in 0..1,
    limited(Depots, Weights, #=<, Room * IsOpen, Place),
    Cost #= Rent * IsOpen.
