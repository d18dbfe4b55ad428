% Jobs of other kinds, for run/2 of jobs.pl.

:- multifile job/3.
:- dynamic shared/3, request/4, activity/3, limit/2, order/3, fixture/3, item/3, option/3, class/3.

% Vans of limited room leave one depot. The stops after the customers are the depot, once for each van.
job(routes, Length, Next) :-
    findall(Row, distances(_, Row), Rows),
    same_length(Rows, Next),
    circuit(Next),
    maplist(element, Next, Rows, Legs),
    sum(Legs, #=, Length),
    findall(Weight, weight(_, Weight), Weights),
    same_length(Next, Loads),
    limit(van, Room),
    Loads ins 0..Room,
    maplist(carried(Loads), Next, Loads, Weights).

% No student has two exams at once, the hall is limited, and exams in periods that follow each other are a burden.
job(exams, sum([shared(A, B, Students), abs(Period@A - Period@B) = 1], Students), [Period]) :-
    size(N),
    parts(Count),
    limit(hall, Seats),
    set([function(Period, {1..N}, {1..Count}),
         all(shared(A, B, _), Period@A \= Period@B),
         all(P in {1..Count}, sum([weight(Exam, Size), Period@Exam = P], Size) =< Seats)]).

% Four weeks of early, late and night shifts. Nobody works five days in a row, or by day after a night.
job(nurses, sum([request(Nurse, Day, Shift, Price), Nurse in Rota@(Day-Shift)], Price), Shifts) :-
    size(N),
    findall(Day-Shift-_, ( between(1, 28, Day), between(1, 3, Shift) ), Rota),
    pairs_values(Rota, Shifts),
    findall(Day-_, between(1, 28, Day), Working),
    Staff is N // 5,
    set([all(S in Shifts, [S subset {1..N}, card(S) = Staff]),
         all(D-W in Working, partition([Rota@(D-1), Rota@(D-2), Rota@(D-3)], W))]),
    set([all([D in {1..27}, E in {2..28}, E =:= D + 1], disjoint([Rota@(D-3), Rota@(E-1) \/ Rota@(E-2)])),
         all(D in {1..24}, intersection([E in {1..28}, E >= D, E < D + 5], Working@E) = {}),
         all(P in {1..N}, [count(_-W in Working, P in W) >= 16, count(_-W in Working, P in W) =< 18,
                           count(D in {1..28}, P in Rota@(D-3)) =< 7])]).

% Activities that wait for each other, and share four resources.
job(project, End, Starts) :-
    findall(task(_,Time,_,Needs,Id), activity(Id, Time, Needs), Tasks),
    maplist(arg(1), Tasks, Starts),
    aggregate_all(sum(Time), activity(_, Time, _), Horizon),
    [End|Starts] ins 0..Horizon,
    maplist(done_by(End), Tasks),
    findall(A-B, before(A, B), Orders),
    maplist(waits(Tasks), Orders),
    maplist(resource(Tasks), [1,2,3,4]).

% Cut the pieces that are ordered from as few rolls as can be.
job(cutting, Rolls, Counts) :-
    parts(Most),
    findall(Width-Demand, order(_, Width, Demand), Orders),
    pairs_keys_values(Orders, Widths, Demands),
    length(Patterns, Most),
    maplist(pattern(Widths), Patterns, Used),
    transpose(Patterns, Columns),
    maplist(supplied, Columns, Demands),
    sum(Used, #=, Rolls),
    append(Patterns, Counts).

% Each team meets each other once, and plays once a round. Each match has a price in each round.
job(league, Cost, Rounds) :-
    size(N),
    findall(m(A,B,Prices,_), fixture(A, B, Prices), Matches),
    maplist(arg(4), Matches, Rounds),
    maplist(arg(3), Matches, Rows),
    maplist(element, Rounds, Rows, Costs),
    numlist(1, N, Teams),
    maplist(once_a_round(Matches), Teams),
    sum(Costs, #=, Cost).

% Take what is worth most, within five limits. The cost is the worth of what is left.
job(knapsack, sum({1..N} - Taken, Worths), [Taken]) :-
    size(N),
    findall(Item-Worth, item(Item, Worth, _), Worths),
    findall(Room-Sizes, ( limit(K, Room), findall(Item-Size, ( item(Item, _, All), nth1(K, All, Size) ), Sizes) ), Limits),
    set([Taken subset {1..N}, all(Room-Sizes in Limits, sum(Taken, Sizes) =< Room)]).

% Put cars in a line. Of so many in a row only so many may have an option, and each one more costs.
job(cars, Cost, Line) :-
    size(N),
    length(Line, N),
    findall(Class-Count, class(Class, Count, _), Counts),
    global_cardinality(Line, Counts),
    findall(Option, option(Option, _, _), Options),
    foldl(overloads(Line), Options, 0, Total),
    Cost #= Total.

carried(Loads, Next, Load, Weight) :-
    element(Next, Loads, Later),
    (   Weight == 0 -> Load = 0 ; Load #= Later + Weight ).

done_by(End, task(Start,Time,_,_,_)) :- Start + Time #=< End.

waits(Tasks, A-B) :-
    nth1(A, Tasks, task(Start,Time,_,_,_)),
    nth1(B, Tasks, task(Later,_,_,_,_)),
    Start + Time #=< Later.

resource(Tasks, K) :-
    limit(K, Limit),
    convlist(uses(K), Tasks, Users),
    cumulative(Users, [limit(Limit)]).

uses(K, task(Start,Time,_,Needs,Id), task(Start,Time,_,Need,Id)) :-
    nth1(K, Needs, Need),
    Need > 0.

pattern(Widths, Counts, IsUsed) :-
    limit(roll, Width),
    same_length(Widths, Counts),
    Counts ins 0..Width,
    IsUsed in 0..1,
    scalar_product(Widths, Counts, #=<, Width * IsUsed).

supplied(Counts, Demand) :- sum(Counts, #=, Demand).

once_a_round(Matches, Team) :-
    convlist(plays(Team), Matches, Rounds),
    all_different(Rounds).

plays(Team, m(A,B,_,Round), Round) :- memberchk(Team, [A,B]).

overloads(Line, Option, Before, Total) :-
    option(Option, Most, Span),
    findall(Has, ( class(_, _, All), nth1(Option, All, Has) ), Table),
    maplist(looked_up(Table), Line, Flags),
    windows(Flags, Span, Most, Before, Total).

looked_up(Table, Class, Has) :- element(Class, Table, Has).

windows(Flags, Span, Most, Before, Total) :-
    length(Window, Span),
    (   append(Window, _, Flags)
    ->  sum(Window, #=, Count),
        Flags = [_|Later],
        windows(Later, Span, Most, Before + max(0, Count - Most), Total)
    ;   Total = Before
    ).
