% Steps, chances, wishes and the bounds of unknown functions, against the list of all solutions and against truth tables.

property(steps, 40, steps).
property(chances, 120, chances).
property(alike_chances, 30, alike_chances).
property(wishes, 80, wishes).
property(needed_clues, 40, needed_clues).
property(many_needed_clues, 10, many_needed_clues).
property(bounds_of_many_elements, 10, bounds_of_many_elements).
property(bounds_and_supports, 120, bounds_and_supports).

pick(List, Item) :- random_member(Item, List).

rules([S,T,X,Y]) :- set([S subset {1,2,3}, T subset {1,2}]), [X,Y] ins 1..3.

formula([S,T,X,Y], Formula) :-
    maplist(random_between(1, 3), [A,B]),
    pick([ A in S, A notin T, X in S, Y notin T, S subset T, T subset S, card(S) = A, card(S /\ T) >= 1, X #< Y,
           X #\= A, X + Y #= A + B, implies(A in S, B in T), (X #= A ; B notin S), sum(S) #> Y + A, S \= T ],
         Formula).

% A formula is tried on each solution of the rules, where it has no unknown left.
models(Vars, Formula, Models) :- findall(Vars, ( set_labeling(Vars), set(Formula) ), Models).

follows(Vars, Premises, Fact) :- \+ ( set(Premises), set_labeling(Vars), \+ set(Fact) ).

steps :-
    rules(Vars),
    several(2, 5, formula(Vars), Clues),
    set_steps(Clues, Vars, Steps),
    foldl(sound_step(Vars, Clues), Steps, [], Found),
    (   models(Vars, Clues, [])
    ->  expect(last(Steps, step([false], _, _)))
    ;   forall(( fact(Vars, Fact), follows(Vars, Clues, Fact) ), expect(is_among(Found, Fact)))
    ).

fact([S,T,X,Y], Fact) :-
    member(Set-Most, [S-3, T-2]), between(1, Most, E), member(Fact, [E in Set, E notin Set])
    ;   member(Var, [X,Y]), between(1, 3, E), member(Fact, [Var = E, Var \= E]).

is_among(Facts, Fact) :- member(Other, Facts), Other == Fact, !.

sound_step(Vars, Clues, step(Found, Places, Known), Before, After) :-
    expect(maplist(is_among(Before), Known)),
    expect(( Found = [_|_], \+ ( member(Fact, Found), is_among(Before, Fact) ) )),
    maplist(clue_at(Clues), Places, Used),
    append(Used, Known, Premises),
    expect(follows(Vars, Premises, Found)),
    forall(( select(_, Premises, Fewer), member(Fact, Found) ), expect(\+ follows(Vars, Fewer, Fact))),
    append(Before, Found, After).

clue_at(Clues, Place, Clue) :- nth1(Place, Clues, Clue).

chances :-
    rules(All),
    several(0, 3, formula(All), Formulas),
    random_permutation(All, [A,B,C,D]),
    pick([[A], [A,B], [A,B,A], [A,B,C,D]], Vars),
    (   set(Formulas) -> same_chances(Vars) ; true ).

alike_chances :-
    random_between(4, 7, Size),
    maplist(random_between(0, 4), [A,B,C]),
    (   set([S subset {1..Size}, T subset {2..Size}, card(S) = A, card(T) =< B, card(S - T) =< C])
    ->  pick([[S], [S,T]], Vars),
        same_chances(Vars)
    ;   true
    ).

% A long list goes to one solver, and must give what leaving out one clue after another does.
many_needed_clues :-
    rules(Vars),
    several(20, 30, formula(Vars), Formulas),
    findall(Vars, set_labeling(Vars), Solutions),
    random_member(Solution, Solutions),
    maplist(true_in(Vars, Solution), Formulas, Clues),
    set_needed(Clues, Needed),
    reverse(Clues, Backwards),
    spared(Backwards, [], Expected),
    expect(Needed == Expected).

true_in(Vars, Solution, Formula, Clue) :- ( \+ \+ ( Vars = Solution, set(Formula) ) -> Clue = Formula ; Clue = (\+ Formula) ).

spared([], Kept, Kept).
spared([Clue|Others], Kept, Needed) :-
    ( set_valid(implies([Others, Kept], Clue)) -> Next = Kept ; Next = [Clue|Kept] ),
    spared(Others, Next, Needed).

random_clause(S, (First ; Second)) :- maplist(random_membership(S), [First, Second]).

random_membership(S, Formula) :- random_between(1, 60, E), pick([E in S, E notin S], Formula).

bounds_of_many_elements :-
    several(50, 70, random_clause(S), Clauses),
    pick([true, card(S) =< 25, sum(S) >= 1300], Extra),
    (   set([S subset {1..60}, Extra|Clauses])
    ->  set_bounds(S, Sure, Possible),
        forall(between(1, 60, E),
               ( agree(set(E in Sure), set_valid(E in S)), agree(set(E notin Possible), set_valid(E notin S)) ))
    ;   true
    ).

same_chances(Vars) :-
    findall(Vars, set_labeling(Vars), Solutions),
    length(Solutions, Total),
    findall(Counts, ( nth1(Place, Vars, _), counts(Solutions, Place, Counts) ), Expected),
    set_chances(Vars, Found, Chances),
    expect(Found-Chances == Total-Expected),
    agree(random_labeling(Total, Vars), Total > 0),
    expect(( Total =:= 0 ; memberchk(Vars, Solutions) )).

counts(Solutions, Place, Counts) :-
    findall(Value,
            ( member(Solution, Solutions),
              nth1(Place, Solution, Item),
              ( integer(Item) -> Value = Item ; set_list(Item, Values), member(Value, Values) )
            ),
            All),
    msort(All, Sorted),
    clumped(Sorted, Counts).

wish(Vars, wish(Weight, Formula)) :- random_between(0, 3, Weight), formula(Vars, Formula).

wishes :-
    rules(Vars),
    several(3, 7, wish(Vars), Wishes),
    findall(Cost-(Vars-Unmet),
            ( set_labeling(Vars),
              exclude([wish(_, Formula)]>>set(Formula), Wishes, Unmet),
              aggregate_all(sum(Weight), member(wish(Weight, _), Unmet), Cost)
            ),
            All),
    min_member(Least-_, All),
    findall(Choice, member(Least-Choice, All), Best),
    findall(Vars-Dropped, ( set_wishes(Wishes, Dropped), set_labeling(Vars) ), Found),
    msort(Best, Expected),
    expect(msort(Found, Expected)).

needed_clues :-
    rules(Vars),
    several(3, 6, formula(Vars), Clues),
    set_needed(Clues, Needed),
    expect(follows(Vars, Needed, Clues)),
    forall(select(Clue, Needed, Fewer), expect(\+ follows(Vars, Fewer, Clue))).

gate(Leaves, 0, Leaf) :- !, pick(Leaves, Leaf).
gate(Leaves, Depth, Gate) :-
    Below is Depth - 1,
    maplist(gate(Leaves, Below), [A,B]),
    pick([A*B, A+B, A#B, ~A + B], Gate).

value(Row, Expr, Value) :-
    (   integer(Expr) -> Value = Expr
    ;   atom(Expr) -> memberchk(Expr-Value, Row)
    ;   Expr = ~A -> value(Row, A, Own), Value is 1 - Own
    ;   Expr =.. [Operator, A, B],
        maplist(value(Row), [A,B], [X,Y]),
        memberchk(Operator-Sum, [(*)-(X /\ Y), (+)-(X \/ Y), (#)-(X xor Y)]),
        Value is Sum
    ).

row([a-A, b-B, c-C]) :- maplist(between(0, 1), [A,B,C]).

% G may have this value in every row that agrees with Row on the wires.
allowed(Circuit, Wires, Row, G) :-
    forall(( row(Other), forall(member(Wire, Wires), ( memberchk(Wire-V, Row), memberchk(Wire-V, Other) )) ),
           ( between(0, 1, H), value([g-G, h-H|Other], Circuit, 1) )).

suffices(Circuit, Wires) :- forall(row(Row), ( between(0, 1, G), allowed(Circuit, Wires, Row, G) )).

wires(Wires) :- member(Wires, [[], [a], [b], [c], [a,b], [a,c], [b,c], [a,b,c]]).

with_unknowns(G, H, Circuit, Expr) :-
    (   Circuit == g -> Expr = G
    ;   Circuit == h -> Expr = H
    ;   compound(Circuit) -> mapargs(with_unknowns(G, H), Circuit, Expr)
    ;   Expr = Circuit
    ).

bounds_and_supports :-
    gate([a,b,c], 2, Wanted),
    gate([a,b,c,g,g,h], 2, Built),
    Circuit = ~(Wanted # Built),
    with_unknowns(G, _, Circuit, Expr),
    (   sat(Expr)
    ->  forall(wires(Wires), right_bounds(Circuit, G, Wires)),
        findall(Wires,
                ( wires(Wires),
                  suffices(Circuit, Wires),
                  \+ ( select(_, Wires, Fewer), suffices(Circuit, Fewer) )
                ),
                Supports),
        findall(Wires, sat_support(G, Wires), Found),
        expect(( maplist(same_length, Found, Supports), msort(Found, Sorted), msort(Supports, Sorted) ))
    ;   expect(\+ suffices(Circuit, [a,b,c]))
    ).

right_bounds(Circuit, G, Wires) :-
    agree(sat_bounds(G, Wires, Lower, Upper), suffices(Circuit, Wires)),
    forall(( nonvar(Lower), row(Row) ),
           ( agree(value(Row, Lower, 0), allowed(Circuit, Wires, Row, 0)),
             agree(value(Row, Upper, 1), allowed(Circuit, Wires, Row, 1))
           )).
