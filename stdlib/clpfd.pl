% Constraints on integers. The predicates without clauses here are written in Rust.
:- module(clpfd, [label/1, labeling/2, indomain/1, chain/2, lex_chain/1, zcompare/3, global_cardinality/2,
                  global_cardinality/3, cumulative/1, serialized/2, disjoint2/1]).

%! #=(?A, ?B)
%! #\=(?A, ?B)
%! #<(?A, ?B)
%! #>(?A, ?B)
%! #=<(?A, ?B)
%! #>=(?A, ?B)
%  Compares integer expressions: integers and variables under + - * // div mod rem ^ min max abs, the
%  operations on bits /\ \/ xor << >> \ popcount msb lsb, and card/1, sum/1,2, count/2, min/1 and max/1 of sets.
%  Unlike is/2, it works whichever variables are known.

%! in(?X, +Domain)
%! ins(+Integers, +Domain)
%  The integer, or each of the list, is in the domain: N, Low..High with inf or sup for no end, or D \/ E.

%! #\(+P)
%! #\(+P, +Q)
%! #/\(+P, +Q)
%! #\/(+P, +Q)
%! #<==>(+P, +Q)
%! #==>(+P, +Q)
%! #<==(+P, +Q)
%  Not, exclusive or, and, or, equivalence and implication, of 0, 1, variables, comparisons, in/2 and tuples_in/2.

%! all_different(+Integers)
%! all_distinct(+Integers)
%  No two of the integers are equal. all_distinct/1 removes more values at once, and takes longer to.

%! sum(+Integers, +Relation, ?Expr)
%! scalar_product(+Factors, +Integers, +Relation, ?Expr)
%  The sum of the integers, each times its factor, stands to Expr in a relation such as #= or #=<.

%! element(?Index, +Integers, ?Value)
%  Value is the integer at this position of the list, counted from 1.

%! tuples_in(+Rows, +Relation)
%  Each row of integers is one of the lists in Relation.

%! circuit(+Successors)
%  Each integer is the position of the next on one round trip through all positions.

%! cumulative(+Tasks, +Options)
%  At no time do the tasks task(Start, Duration, End, Usage, Name) use more than the option limit(Limit) allows.

%! fd_var(@X)
%! fd_dom(?X, -Domain)
%! fd_inf(?X, -Least)
%! fd_sup(?X, -Greatest)
%! fd_size(?X, -Count)
%  Whether X is an integer variable, and what propagation has left of its domain.

%! label(+Variables)
%  Gives the integers each solution in turn, the least values of the leftmost first.
label(Variables) :- labeling([], Variables).

%! indomain(?X)
%  Gives X each of its values in turn, the least first.
indomain(X) :- labeling([], [X]).

%! labeling(+Options, +Variables)
%  Like label/1. The options are leftmost, ff, ffc, min or max; up or down; step, enum or bisect; and any number
%  of min(Expr) and max(Expr), which put the best solutions first.
labeling(Options, Variables) :-
    (   Options == [] -> Selection = leftmost, Order = up, Aims = []
    ;   must_be(list, Options), maplist(option_kind, Options, Kinds), pairs_keys_values(Pairs, Kinds, Options),
        chosen(Pairs, selection, Options, leftmost, Selection), chosen(Pairs, order, Options, up, Order),
        chosen(Pairs, branching, Options, step, _), include(is_aim, Options, Aims)
    ),
    (   Aims == [] -> true ; '$require_finite'(Variables) ),
    best_first(Aims, plan(Variables, Selection, Order)).

option_kind(Option, Kind) :-
    must_be(nonvar, Option),
    (   memberchk(Option, [leftmost, ff, ffc, min, max]) -> Kind = selection
    ;   memberchk(Option, [up, down]) -> Kind = order
    ;   memberchk(Option, [step, enum, bisect]) -> Kind = branching
    ;   is_aim(Option) -> Kind = aim
    ;   domain_error(labeling_option, Option)
    ).

is_aim(min(_)).
is_aim(max(_)).

chosen(Pairs, Kind, Options, Default, Chosen) :-
    findall(Option, member(Kind-Option, Pairs), Found),
    (   Found = [] -> Chosen = Default
    ;   Found = [Chosen] -> true
    ;   Found = [Same,Same|_] -> domain_error(nonrepeating_labeling_options, Options)
    ;   domain_error(consistent_labeling_options, Options)
    ).

best_first([], plan(Variables, Selection, Order)) :-
    (   '$watched'(Variables, [_|_])
    ->  '$require_finite'(Variables), '$neighbours'(Variables, Near), one_by_one(Variables, Selection, Order), '$is_solvable'(Near)
    ;   subsumes_term([_], Variables)
    ->  Variables = [X],
        values_after(none, X, Order)
    ;   '$label'(Variables, Selection, Order)
    ).
best_first([Aim|Aims], Plan) :-
    Aim =.. [Direction, Expr], Value #= Expr, '$require_finite'([Value]), each_value(Direction, Value, Plan), best_first(Aims, Plan).

% A solution that is at hand spares the search of all that X is tied to.
values_after(Last, X, Order) :-
    (   '$next_value'(X, Order, Last, Next)
    ->  Next \== none,
        (   X = Next
        ;   values_after(Next, X, Order)
        )
    ;   '$label'([X], leftmost, Order),
        comes_after(Last, Order, X)
    ).

comes_after(Last, Order, X) :-
    (   Last == none -> true
    ;   Order == up -> X > Last
    ;   X < Last
    ).

each_value(Direction, Value, Plan) :-
    (   integer(Value) -> true
    ;   '$optimum'(Direction, Value, Plan, proved, Best, _),
        (   Value = Best
        ;   ( Direction == min -> Value #> Best ; Value #< Best ), each_value(Direction, Value, Plan)
        )
    ).

% Goals that wait for a variable prune the search only if they run after each choice.
one_by_one(Variables, Selection, Order) :-
    term_variables(Variables, Open),
    (   Open == [] -> true
    ;   ( Selection == leftmost -> Open = [X|_] ; map_list_to_pairs(urgency(Selection), Open, Pairs), keysort(Pairs, [_-X|_]) ),
        ( Order == up -> fd_inf(X, Value) ; fd_sup(X, Value) ),
        (   integer(Value) -> ( X = Value ; X #\= Value ) ; '$label'([X], leftmost, Order) ),
        one_by_one(Open, Selection, Order)
    ).

urgency(ff, X, Size) :- fd_size(X, Size).
urgency(ffc, X, Size) :- fd_size(X, Size).
urgency(min, X, Least) :- fd_inf(X, Least).
urgency(max, X, Key) :- fd_sup(X, Greatest), ( integer(Greatest) -> Key is -Greatest ; Key = Greatest ).

integers(List) :- List ins inf..sup.

%! chain(+Integers, +Relation)
%  Each integer stands in the relation to the next. The relation is #=, #<, #>, #=< or #>=.
chain(Integers, Relation) :-
    integers(Integers), must_be(nonvar, Relation),
    (   memberchk(Relation, [#=, #<, #>, #=<, #>=]) -> true ; domain_error(chain_relation, Relation) ),
    length(Integers, Length),
    chain_by_halves(Length, Integers, Relation).

% Each link moves the bounds of all that it joins, so a long chain joins its halves last.
chain_by_halves(Length, Integers, Relation) :-
    (   Length =< 32
    ->  neighbours(Integers, Relation)
    ;   Half is Length // 2,
        Rest is Length - Half,
        length(Front, Half),
        append(Front, [Next|Back], Integers),
        chain_by_halves(Half, Front, Relation),
        chain_by_halves(Rest, [Next|Back], Relation),
        last(Front, Previous),
        call(Relation, Previous, Next)
    ).

neighbours([], _).
neighbours([First|Rest], Goal) :- foldl(neighbour(Goal), Rest, First, _).

neighbour(Goal, Next, Previous, Next) :- call(Goal, Previous, Next).

%! lex_chain(+Lists)
%  The lists of integers are in lexicographic order; neighbours may be equal.
lex_chain(Lists) :- must_be(list, Lists), maplist(integers, Lists), neighbours(Lists, lex_at_most).

lex_at_most(Xs, Ys) :- foldl(lex_step, Xs, Ys, 1, _).

lex_step(X, Y, IsTied, StaysTied) :- IsTied #==> X #=< Y, StaysTied #<==> IsTied #/\ X #= Y.

%! zcompare(?Order, ?A, ?B)
%  Like compare/3 on integers, but it waits until the order is known, and a known order constrains A and B.
zcompare(Order, A, B) :-
    (   nonvar(Order) -> ordered(Order, A, B)
    ;   integer(A), integer(B) -> compare(Order, A, B)
    ;   integers([A,B]), A #< B #<==> IsLess, A #> B #<==> IsGreater, IsLess + IsGreater #=< 1,
        freeze(Order, ordered(Order, A, B)), when(ground(IsLess-IsGreater), compare(Order, IsGreater, IsLess))
    ).

ordered(Order, A, B) :-
    (   Order == (<) -> A #< B ; Order == (>) -> A #> B ; Order == (=) -> A #= B ; domain_error(order, Order) ).

%! global_cardinality(+Integers, +Pairs)
%  Each integer is a Key of the pairs Key-Count, and each Key occurs Count times.
global_cardinality(Integers, Pairs) :- global_cardinality(Integers, Pairs, []).

%! global_cardinality(+Integers, +Pairs, +Options)
%  With cost(Cost, Matrix), a row for each integer has a column for each key, and Cost is the sum of those chosen.
global_cardinality(Integers, Pairs, Options) :-
    integers(Integers), must_be(list, Pairs), must_be(list, Options), maplist(key_and_count, Pairs, Keys, Counts),
    (   sort(Keys, Sorted), same_length(Keys, Sorted) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    foldl(with_key, Keys, 1..0, Domain), ( Integers == [] -> true ; Integers ins Domain ),
    maplist(occurrences(Integers), Keys, Counts),
    length(Integers, Length), sum(Counts, #=, Length), foldl(plus_integer, Integers, 0, Total), scalar_product(Keys, Counts, #=, Total),
    (   memberchk(cost(Cost, Matrix), Options) -> maplist(cost(Keys), Integers, Matrix, Costs), sum(Costs, #=, Cost) ; true ).

key_and_count(Pair, Key, Count) :-
    must_be(nonvar, Pair), ( Pair = Key-Count -> must_be(integer, Key) ; domain_error(gcc_pair, Pair) ).

with_key(Key, Domain, Domain \/ Key).

plus_integer(X, Sum, Sum + X).

occurrences(Integers, Key, Count) :- maplist(is_key(Key), Integers, Truths), sum(Truths, #=, Count).

is_key(Key, X, Truth) :- X #= Key #<==> Truth.

cost(Keys, X, Row, Cost) :- transpose([Keys, Row], Tuples), tuples_in([[X, Cost]], Tuples).

%! cumulative(+Tasks)
%  Like cumulative/2 with limit(1).
cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

%! serialized(+Starts, +Durations)
%  No two of the tasks overlap.
serialized(Starts, Durations) :-
    integers(Starts), must_be(list(integer), Durations), Durations ins 0..sup,
    pairs_keys_values(Tasks, Starts, Durations),
    (   maplist(is_finite, Starts)
    ->  '$serialized'(Starts, Durations)
    ;   each_pair(Tasks, one_after_another)     % Only as rows are integers without bounds decided.
    ).

is_finite(X) :-
    fd_size(X, Size),
    integer(Size).

one_after_another(S-D, T-E) :- S + D #=< T #\/ T + E #=< S.

each_pair([], _).
each_pair([First|Rest], Goal) :- maplist(call(Goal, First), Rest), each_pair(Rest, Goal).

%! disjoint2(+Rectangles)
%  No two of the rectangles overlap. Each is a term such as r(X, Width, Y, Height).
disjoint2(Rectangles) :- must_be(list, Rectangles), maplist(sides, Rectangles, Sides), each_pair(Sides, apart).

sides(Rectangle, [X,W,Y,H]) :- Rectangle =.. [_,X,W,Y,H], integers([X,W,Y,H]).

apart([X,W,Y,H], [U,V,Z,G]) :- X + W #=< U #\/ U + V #=< X #\/ Y + H #=< Z #\/ Z + G #=< Y.
