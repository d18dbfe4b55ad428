% Finds the live variables of a made-up flow graph of N blocks, and colours their conflicts. Prints the colours used.
:- use_module(library(assoc)).
:- use_module(library(ordsets)).

run(N) :-
    findall(I-Block, ( between(1, N, I), block(N, I, Block) ), Blocks),
    findall(I-[], between(1, N, I), Nothing),
    list_to_assoc(Nothing, Start),
    fixpoint(Blocks, Start, Live),
    conflicts(Live, Graph),
    assoc_to_keys(Graph, Names),
    empty_assoc(Blank),
    colour(Names, Graph, Blank, Colours),
    assoc_to_values(Colours, Used),
    sort(Used, Distinct),
    length(Distinct, Count),
    write(Count), nl.

block(N, I, block(Uses, [v(I)], Next)) :-
    A is max(1, I - 1 - I mod 5), B is max(1, I - 2 - (I*7) mod 11),
    sort([v(A), v(B)], Uses),
    findall(J, successor(N, I, J), Next).

successor(N, I, J) :- I < N, J is I + 1.
successor(_, I, J) :- I mod 9 =:= 0, J is I - 6.

fixpoint(Blocks, Live0, Live) :-
    sweep(Blocks, Live0, Live1, same, Change),
    (   Change == same -> Live = Live1 ; fixpoint(Blocks, Live1, Live) ).

sweep([], Live, Live, Change, Change).
sweep([I-block(Uses, Defined, Next)|Blocks], Live0, Live, Change0, Change) :-
    outgoing(Next, Live0, [], Out),
    ord_subtract(Out, Defined, Through),
    ord_union(Uses, Through, In),
    (   get_assoc(I, Live0, In) -> Live1 = Live0, Change1 = Change0
    ;   put_assoc(I, Live0, In, Live1), Change1 = changed
    ),
    sweep(Blocks, Live1, Live, Change1, Change).

outgoing([], _, Out, Out).
outgoing([J|Js], Live, Out0, Out) :- get_assoc(J, Live, In), ord_union(Out0, In, Out1), outgoing(Js, Live, Out1, Out).

conflicts(Live, Graph) :-
    assoc_to_values(Live, Sets),
    findall(A-B, ( member(Set, Sets), member(A, Set), member(B, Set), A \== B ), Pairs),
    sort(Pairs, Edges),
    group_pairs_by_key(Edges, Groups),
    list_to_assoc(Groups, Graph).

colour([], _, Colours, Colours).
colour([Name|Names], Graph, Colours0, Colours) :-
    get_assoc(Name, Graph, Others),
    findall(C, ( member(Other, Others), get_assoc(Other, Colours0, C) ), Taken),
    between(1, 1000, Free),
    \+ memberchk(Free, Taken), !,
    put_assoc(Name, Colours0, Free, Colours1),
    colour(Names, Graph, Colours1, Colours).
