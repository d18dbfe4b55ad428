% Set constraints over an open universe. The predicates without clauses here are written in Rust.
:- module(sets, [set_labeling/1, set_count/2, set_maximum/2, set_minimum/2, maximize/2, maximize/3,
                 minimize/2, minimize/3, extremes/3, flatzinc_save/3]).

%! set(+Formula)
%  Posts Formula, and fails if the constraints then have no solution.
%  Sets: variables, {}, {a, f(b), 1..9, X}, ~S, S /\ T, S \/ T, S - T, S # T, union(List), intersection(List).
%  Also {X in S | F}, {Term | Binders}, union(Binders, S), intersection(Binders, S), cross(S, T), difference(S, T),
%  powerset(S), subsets(S, K), domain(R), range(R), image(R, S), inverse(R), identity(S), compose(R, Q), closure(R), F@X.
%  Numbers: card(S), sum(S), sum(S, Weights), min(S), max(S), count(P in Range, F), sum(P in Range, Expr), arithmetic.
%  Formulas: S = T, S \= T, S subset T, E in S, E notin S, disjoint(List), partition(List, S), comparisons of numbers,
%  lists, (F, G), (F ; G), \+ F, implies(F, G), iff(F, G), or(List), true, false, all(P in Range, F), some(P in Range, F).
%  Also function(F, A, B) and its kinds, connected(S, Edges), ascending(List) and sorted(List).
%  Wherever P in Range stands there may be a goal, C subset S, a condition, or a list of such binders.

%! set_valid(+Formula)
%  Formula holds in every solution.

%! set_valid_when(+Elements, +Formula)
%  Posts the weakest condition on these element variables under which Formula holds in every solution.

%! set_mgu(+Equations, -Unifier)
%! set_mgu(+Equations, +Options, -Unifier)
%  A reproductive most general unifier of equations, inclusions and memberships, whatever the store holds.
%  Options: method(boole), method(loewenheim), order(Variables) and trace(true).

%! set_labeling(+Variables)
%  Gives set and element variables each solution, once. Each must have finitely many values.
set_labeling(Variables) :-
    '$set_labeling'(Variables),
    '$set_groups'(Variables, Groups),
    maplist(label_group, Groups),
    '$check_solution'(Variables, _).

label_group(Variables) :- '$label_set_group'(Variables).

%! set_count(+Variables, -Count)
%  The number of solutions of set_labeling/1, or inf.
set_count(Variables, Count) :-
    '$set_count'(Variables, InStore),
    (   InStore \== inf, '$watched'(Variables, [_|_])
    ->  '$entangled'(Variables, Entangled, Others), '$set_count'(Others, Factor),
        aggregate_all(count, set_labeling(Entangled), Found), Total is Factor*Found, Count = Total
    ;   Count = InStore
    ).

%! set_bounds(+Set, -Sure, -Possible)
%  The elements that are in Set in every solution, and those that are in some.

%! set_list(?Set, ?List)
%  A finite set and the sorted list of its elements. Given a list, in any order, it binds Set.

%! set_maximum(+Set, -Size)
%! set_minimum(+Set, -Size)
%  Posts that Set is as large, or as small, as it can be. Size is an integer or inf.
set_maximum(Set, Size) :- optimum(max, <, Set, Size).
set_minimum(Set, Size) :- optimum(min, >, Set, Size).

% The store knows nothing of waiting goals, so each size is tried on them, the best first.
optimum(Direction, Worse, Set, Size) :-
    '$rest_is_solvable'(Set),
    (   '$watched'(Set, [First|Others])
    ->  can_label([First|Others]),
        first_possible(Direction, Worse, Set, Set-[First|Others], Found),
        Size = Found
    ;   '$post_extreme'(Direction, Set, Size)
    ).

first_possible(Direction, Worse, Set, Involved, Size) :-
    (   '$extreme_size'(Direction, Set, Bound)
    ->  (   set(card(Set) = Bound),
            can_label(Involved)
        ->  Size = Bound
        ;   Next =.. [Worse, card(Set), Bound],
            set(Next),
            first_possible(Direction, Worse, Set, Involved, Size)
        )
    ;   '$post_extreme'(Direction, Set, Size)
    ).

can_label(Term) :- term_variables(Term, Variables), include('$is_bounded', Variables, Bounded), \+ \+ set_labeling(Bounded).

%! set_conflict(+Formulas, -Core)
%  The list cannot be posted, and Core is a part of it that cannot either, while all smaller parts of Core can.

%! venn(+NamedSets, +File)
%  Writes an SVG Venn diagram of one to four sets, each given as Name = Set.

%! why
%  After a query has failed on a constraint, prints a minimal set of posted constraints that clash.

%! maximize(+Expr, -Value)
%  Posts that the integer expression is as large as it can be. The value is inf if it has no bound.
maximize(Expr, Value) :- best(max, Expr, Value, []).

%! maximize(+Expr, -Value, +Options)
%  With time_limit(Seconds), settles for the best value found by then. proved(B) says whether it is the best, and
%  bound(B) gives a value that no solution is beyond.
maximize(Expr, Value, Options) :- best(max, Expr, Value, Options).

%! minimize(+Expr, -Value)
%  Posts that the integer expression is as small as it can be. The value is -inf if it has no bound.
minimize(Expr, Value) :- best(min, Expr, Value, []).

%! minimize(+Expr, -Value, +Options)
%  As maximize/3, for the least value.
minimize(Expr, Value, Options) :- best(min, Expr, Value, Options).

%! extremes(+Expr, -Least, -Greatest)
%  The least and the greatest value of an integer expression. It posts nothing.
extremes(Expr, Least, Greatest) :-
    findall(Value, ( member(Direction, [min, max]), best(Direction, Expr, proved, Value, _) ), [Least, Greatest]).

best(Direction, Expr, Value, Options) :-
    must_be(list, Options),
    maplist(search_option, Options),
    (   memberchk(time_limit(Limit), Options) -> get_time(Now), Until is Now + max(0, Limit) ; Until = will ),
    best(Direction, Expr, Until, Found, Bound),
    Value = Found,
    (   Found == Bound -> Proved = true ; Proved = false ),
    (   memberchk(proved(Said), Options) -> Said = Proved ; true ),
    (   memberchk(bound(Given), Options) -> Given = Bound ; true ).

best(Direction, Expr, Until, Found, Bound) :-
    (   Direction == max -> Ends = [inf, -inf] ; Ends = [-inf, inf] ),
    Ends = [Best, Worst],
    '$rest_is_solvable'(Expr),
    (   may_be_infinite(Expr),
        is_infinite(Expr, Best)
    ->  Found = Best,
        Bound = Best
    ;   set(Expr #= Number),
        best_finite(Direction, Number, Until, Finite, Limit)
    ->  (   integer(Finite) -> Found = Finite, Bound = Limit ; Found = Best, Bound = Best )
    ;   may_be_infinite(Expr),
        is_infinite(Expr, Worst),
        Found = Worst,
        Bound = Worst
    ).

search_option(Option) :-
    must_be(nonvar, Option),
    (   Option = time_limit(Seconds) -> must_be(number, Seconds) ; memberchk(Option, [proved(_), bound(_)]) -> true ; domain_error(search_option, Option) ).

% Reading a long expression once more would take as long as posting it.
may_be_infinite(Expr) :-
    sub_term(Part, Expr),
    (   Part == inf -> true ; subsumes_term(card(_), Part) ),
    !.

is_infinite(Expr, End) :-
    (   End == inf -> Formula = [Expr #= inf, Expr #> 0] ; Formula = [-Expr #= inf, Expr #< 0] ),
    setup_call_cleanup('$trying'(Before, true), set(Formula), '$trying'(_, Before)).

% The store's best value may be one that waiting goals refuse.
best_finite(Direction, Number, Until, Best, Bound) :-
    '$optimum'(Direction, Number, plan([], ff, up), Until, Found, Limit),
    '$watched'(Number, Watched),
    (   (   \+ integer(Found) -> true ; Number = Found, can_label(Watched) )
    ->  Best = Found,
        Bound = Limit
    ;   ( Direction == max -> Number #< Found ; Number #> Found ),
        best_finite(Direction, Number, Until, Best, Bound)
    ).

%! flatzinc_save(+File, +Variables, +Goal)
%  Writes the finite constraints on Variables as FlatZinc. Goal is satisfy, min(Expr) or max(Expr). An item
%  Name = Variable sets the name in the solver's output.
flatzinc_save(File, Variables, Goal) :-
    must_be(nonvar, Goal),
    (   Goal == satisfy -> '$flatzinc_save'(File, Variables, satisfy)
    ;   Goal =.. [Direction, Expr], memberchk(Direction, [min, max])
    ->  Numbered =.. [Direction, Number], \+ \+ ( set(Expr #= Number), '$flatzinc_save'(File, Variables, Numbered) )
    ;   domain_error(flatzinc_goal, Goal)
    ).

% The words of set formulas, for help/1. They are no predicates.

%! +Head := +Body
%  A clause that names a formula or an expression of set/1. Head may then stand wherever Body may. With
%  Head := Body :- Goal, it holds for the first solution of Goal. help(relations) lists those of the library.

%! #(+Expr)
%  In set/1, the value of arithmetic where it would otherwise be a term, as in {#(B-A) | A in S, B in S}.

%! card(+Set)
%! card(+Counts, +Exprs)
%  In set/1, the number of elements of Set, or inf. In sat/1, that the number of true Exprs is one of Counts, as in [1, 3-5].

%! ?Element in ?Set
%! ?Element notin ?Set
%  In set/1, membership and its opposite.

%! ?Set subset ?Superset
%  In set/1, each element of Set is in Superset.

%! partition(+Sets, ?Whole)
%! disjoint(+Sets)
%  In set/1, no two of Sets share an element; and for partition/2 their union is Whole.

%! union(+Sets)
%! intersection(+Sets)
%! cross(+Set1, +Set2)
%  In set/1, the elements of any and of all of Sets, and the pairs X-Y of two bounded sets.

%! all(+Range, +Formula)
%! some(+Range, +Formula)
%! count(+Range, +Formula)
%  In set/1, that Formula holds for each or some value of a range such as X in Set or X in List; and for how many it does.

%! sum(+Set)
%! sum(+Set, +Weights)
%! min(+Set)
%! max(+Set)
%  In set/1, numbers from the elements of a set. Weights is a list of Element-Weight; sum(X in Range, Expr) adds up Expr.

%! min(+Binders, +Expr)
%! max(+Binders, +Expr)
%! union(+Binders, +Set)
%! intersection(+Binders, +Set)
%  In set/1, of all the numbers or sets that the binders give. A binder is P in Range, C subset S, a condition or a goal.

%! pairs(+List)
%! adjacent(+List)
%! indexed(+List)
%  In set/1, ranges: each A-B with A before B; each A-B of neighbours; and each I-Item, from 1.

%! powerset(+Set)
%! subsets(+Set, +Size)
%  In set/1, all subsets of a set, and those of one size.

%! difference(+Set1, +Set2)
%  In set/1, the same as Set1 - Set2, also where an element stands and - would make a pair.

%! ascending(+List)
%! sorted(+List)
%  In set/1, that each item is before the next, or for sorted/1 equal to it. Sets compare as their sorted lists.

%! function(?Function, +From, +To)
%! partial_function(?Function, +From, +To)
%! injection(?Function, +From, +To)
%! surjection(?Function, +From, +To)
%! bijection(?Function, +From, +To)
%  In set/1, that a set of pairs is a function of this kind between two bounded sets. Function@X is its value at X.

%! @(+Function, +Argument)
%  In set/1, the value of a function or of a list of Key-Value. Without exactly one, the formula around it is false.

%! domain(+Relation)
%! range(+Relation)
%! image(+Relation, +Set)
%  In set/1, the first and the second parts of a relation's pairs; and the second parts of those that start in Set.

%! inverse(+Relation)
%! identity(+Set)
%! compose(+Relation1, +Relation2)
%! closure(+Relation)
%  In set/1, the pairs turned round; each X-X; each X-Z with X-Y in the first and Y-Z in the second; and the
%  transitive closure.

%! connected(+Set, +Edges)
%  In set/1, that any two members of Set are joined within it, by pairs of Edges taken either way.

%! implies(+If, +Then)
%! iff(+Formula1, +Formula2)
%! or(+Formulas)
%  In set/1, connectives besides (F, G), (F ; G) and \+ F.

%! d(+Expr)
%! d(+Constant, +Expr)
%  In sat/1 and ring/1, the derivative by z or by this constant: whether Expr changes with it.
