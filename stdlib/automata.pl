:- module(automata, [automaton/3, automaton/8]).

%! automaton(+Integers, +Nodes, +Arcs)
%  The integers spell a path from a source(Node) to a sink(Node), along arcs arc(From, Integer, To).
automaton(Integers, Nodes, Arcs) :- path(Integers, Nodes, Arcs, Path, Moves), tuples_in(Path, Moves).

% The rows [From, Integer, To] of each step and of each arc, with numbers for the nodes.
path(Integers, Nodes, Arcs, Path, Moves) :-
    Integers ins inf..sup, must_be(list, Nodes), must_be(list, Arcs),
    findall(Node, ( member(End, Nodes), arg(1, End, Node) ; member(Arc, Arcs), member(Place, [1, 3]), arg(Place, Arc, Node) ), All),
    sort(All, States), maplist(move_of(States), Arcs, Moves),
    findall([N], ( member(source(Node), Nodes), nth1(N, States, Node) ), Sources),
    findall([N], ( member(sink(Node), Nodes), nth1(N, States, Node) ), Sinks),
    foldl(step, Integers, Path, First, Last), tuples_in([[First]], Sources), tuples_in([[Last]], Sinks).

move_of(States, Arc, [F,X,T]) :-
    (   Arc =.. [arc, From, X, To|_] -> nth1(F, States, From), nth1(T, States, To), ! ; domain_error(automaton_arc, Arc) ).

step(X, [From,X,To], From, To).

%! automaton(?Sequence, ?Template, +Integers, +Nodes, +Arcs, +Counters, +Initials, ?Finals)
%  Also carries counters along the path. At arc(From, Integer, To, Exprs) they become Exprs, in which the variables Counters
%  are their old values, and Template is that step's element of Sequence.
automaton(Sequence, Template, Integers, Nodes, Arcs, Counters, Initials, Finals) :-
    path(Integers, Nodes, Arcs, Path, Moves), must_be(list, Counters), same_length(Sequence, Integers),
    findall([Number|Move], nth1(Number, Moves, Move), Numbered), maplist(with_arc, Path, Taken, Rows), tuples_in(Rows, Numbered),
    maplist(updates(Counters), Arcs, Updates), term_variables(Template-Counters, Own), term_variables(Own-Updates, All), append(Own, Shared, All),
    foldl(counted(rule(Shared, Template, Counters, Updates), Shared), Sequence, Taken, Initials, Finals).

with_arc(Step, Arc, [Arc|Step]).

updates(Counters, Arc, Exprs) :- ( arg(4, Arc, Given) -> Exprs = Given ; Exprs = Counters ).

counted(Rule, Shared, Element, Arc, Before, After) :-
    copy_term_nat(Rule, rule(Shared, Element, Before, Updates)), transpose(Updates, Choices), maplist(chosen(Arc), Choices, After).

chosen(Arc, Exprs, Value) :- maplist(#=, Values, Exprs), element(Arc, Values, Value).
