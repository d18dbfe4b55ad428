% Everyday jobs at their real size. facts.py writes their data, and cpsat.py has the same problems for CP-SAT.
% job(Name, Cost, Unknowns) posts a problem whose Cost is to be as small as it can be.

:- dynamic size/1, parts/1, weight/2, before/2, colour/2, slab/1, wish/3, feud/2, step/4, clash/4, distances/2,
           depot/3, delivery/3.
:- multifile job/3.

run(Name, Seconds) :-
    get_time(Start),
    job(Name, Cost, Unknowns),
    get_time(Posted),
    Left is max(0.1, Seconds - (Posted - Start)),
    minimize(Cost, Best, [time_limit(Left), proved(Proved)]),
    once(set_labeling(Unknowns)),
    format("~w ~w~n", [Best, Proved]).

weights(Weights) :- findall(Item-Weight, weight(Item, Weight), Weights).
colours(Sets) :- findall(Alike, (setof(Item, colour(Item, _Colour), Items), set_list(Alike, Items)), Sets).
shared_out(Sets) :- size(N), parts(Count), length(Sets, Count), set(partition(Sets, {1..N})).

% Share the items out so that the heaviest share is light.
job(loads, Heaviest, Shares) :-
    shared_out(Shares), weights(Weights), set(all(Share in Shares, sum(Share, Weights) =< Heaviest)).

% The same for courses in terms, where some courses come before others.
job(terms, Heaviest, Terms) :-
    shared_out(Terms), weights(Weights), findall(A-B, before(A, B), Orders),
    set([all(Term in Terms, [sum(Term, Weights) =< Heaviest, card(Term) =< 10]),
         all(A-B in Orders, some(Early-Late in pairs(Terms), [A in Early, B in Late]))]).

% Cut orders from slabs of given sizes, at most two colours to a slab, with the least waste.
job(slabs, sum(Slab in Slabs, min({Size in Sizes | Size >= sum(Slab, Weights)}) - sum(Slab, Weights)), Slabs) :-
    shared_out(Slabs), weights(Weights), findall(Size, slab(Size), List), set_list(Sizes, List), colours(Colours),
    set(all(Slab in Slabs, count(Alike in Colours, Slab /\ Alike \= {}) =< 2)).

% Halve 1..N so that sizes, sums and sums of squares agree.
job(squares, 0, [A, B]) :-
    shared_out([A, B]), set([card(A) = card(B), sum(A) = sum(B), sum(X in A, X*X) = sum(X in B, X*X)]).

% Ten sets of two fifths of 1..N each, with the least overlap between any two.
job(overlaps, Overlap, Sets) :-
    size(N), Each is 2*N // 5, length(Sets, 10),
    set([all(S in Sets, [S subset {1..N}, card(S) = Each]), all(S-T in pairs(Sets), card(S /\ T) =< Overlap)]).

% Tables of eight. Each wish to sit together that is not met has its price.
job(seating, sum(Pair-Price in Wishes, Price * (1 - count(Table in Tables, Pair subset Table))), Tables) :-
    shared_out(Tables), findall({A,B}-Price, wish(A, B, Price), Wishes), findall({A,B}, feud(A, B), Feuds),
    set([all(Table in Tables, card(Table) =< 8), all(Pair in Feuds, all(Table in Tables, \+ Pair subset Table))]).

% Balanced teams of six: three odd members, a skill of 16 to 20, and at most two from one department. The same price for wishes.
job(teams, count(Pair in Wishes, \+ some(Team in Teams, Pair subset Team)), Teams) :-
    shared_out(Teams), weights(Skills), findall({A,B}, wish(A, B, _), Wishes), colours(Departments),
    size(N), set(Odd = {X in {1..N} | X mod 2 #= 1}),
    set(all(T in Teams, [card(T) = 6, card(T /\ Odd) = 3, sum(T, Skills) >= 16, sum(T, Skills) =< 20,
                         all(D in Departments, card(T /\ D) =< 2)])).

% Open depots of limited room, and serve each customer from one.
job(depots, sum(d(Served,_,Rent,Prices) in Depots, Rent * count(S in [Served], S \= {}) + sum(Served, Prices)), Sets) :-
    shared_out(Sets), weights(Weights),
    findall(d(_,Room,Rent,Prices), (depot(D, Room, Rent), findall(C-P, delivery(D, C, P), Prices)), Depots),
    maplist(arg(1), Depots, Sets), set(all(d(Served,Room,_,_) in Depots, sum(Served, Weights) =< Room)).

% Golfers in fours for as many weeks as there are groups less two, posted one constraint at a time.
job(golfers, 0, Groups) :-
    parts(Count), Weeks is Count-2, length(Plan, Weeks), maplist(shared_out, Plan), append(Plan, Groups),
    maplist(four, Groups), meet_once(Groups).

% Each job visits each machine: in a given order, or in any.
job(job_shop, End, Starts) :- shop(End, Steps, Starts), in_order(Steps).
job(open_shop, End, Starts) :- shop(End, Steps, Starts), parts(Count), numlist(1, Count, Jobs), maplist(apart(1, Steps), Jobs).

% Give each mast a channel. Masts whose channels are too near pay a price.
job(channels, Cost, Channels) :-
    size(N), parts(Count), length(Channels, N), Channels ins 1..Count,
    findall(c(A,B,Gap,Price), clash(A, B, Gap, Price), Clashes), maplist(too_near(Channels), Clashes, Prices, Flags),
    scalar_product(Prices, Flags, #=, Cost).

% The shortest round trip.
job(trip, Length, Next) :-
    findall(Row, distances(_, Row), Rows), same_length(Rows, Next), circuit(Next),
    maplist(element, Next, Rows, Legs), sum(Legs, #=, Length).

four(Group) :- set(card(Group) = 4).
meet_once([]).
meet_once([Group|Groups]) :- maplist(meet_once(Group), Groups), meet_once(Groups).
meet_once(Group, Other) :- set(Both = Group /\ Other), set(card(Both) =< 1).

shop(End, Steps, Starts) :-
    findall(s(Job,Machine,Time,_), step(Job, _, Machine, Time), Steps), maplist(arg(4), Steps, Starts),
    aggregate_all(sum(Time), step(_, _, _, Time), Horizon), [End|Starts] ins 0..Horizon, maplist(ends_by(End), Steps),
    size(N), numlist(1, N, Machines), maplist(apart(2, Steps), Machines).
ends_by(End, s(_,_,Time,Start)) :- Start + Time #=< End.
apart(Place, Steps, Key) :-
    include(has(Place, Key), Steps, Own), maplist(arg(4), Own, Starts), maplist(arg(3), Own, Times), serialized(Starts, Times).
has(Place, Key, Step) :- arg(Place, Step, Key).
in_order([_]).
in_order([s(Job,_,Time,Start), Next|Steps]) :- ( Next = s(Job,_,_,Later) -> Start + Time #=< Later ; true ), in_order([Next|Steps]).

too_near(Channels, c(A,B,Gap,Price), Price, Flag) :- nth1(A, Channels, X), nth1(B, Channels, Y), Flag #<==> abs(X-Y) #< Gap.
