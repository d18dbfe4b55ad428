:- module(ugraphs, [vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3, add_vertices/3,
    del_vertices/3, add_edges/3, del_edges/3, ugraph_union/3, transpose_ugraph/2, complement/2, compose/3,
    connect_ugraph/3, reachable/3, transitive_closure/2, top_sort/2, top_sort/3, ugraph_layers/2]).

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph)
%! vertices(+Graph, -Vertices)
%! edges(+Graph, -Edges)
%! neighbours(+Vertex, +Graph, -Vertices)
%! neighbors(+Vertex, +Graph, -Vertices)
%  A graph is a sorted list of Vertex-Neighbours, and an edge is From-To.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    pairs_keys_values(Edges, Froms, Tos), append([Vertices, Froms, Tos], All), sort(All, Sorted), sort(Edges, Unique), rows(Sorted, Unique, Graph).

rows([], _, []).
rows([V|Vs], Edges, [V-Tos|Graph]) :- leaving(Edges, V, Tos, Rest), rows(Vs, Rest, Graph).

leaving(Edges, V, Tos, Rest) :- ( Edges = [From-To|Later], From == V -> Tos = [To|More], leaving(Later, V, More, Rest) ; Tos = [], Rest = Edges ).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).
edges(Graph, Edges) :- foldl(row_edges, Graph, Edges, []).
neighbours(Vertex, [V-Tos|Graph], Vertices) :- ( V == Vertex -> Vertices = Tos ; neighbours(Vertex, Graph, Vertices) ).
neighbors(Vertex, Graph, Vertices) :- neighbours(Vertex, Graph, Vertices).

row_edges(From-Tos, Edges, Rest) :- foldl(edge_from(From), Tos, Edges, Rest).

edge_from(From, To, [From-To|Rest], Rest).

%! add_vertices(+Graph0, +Vertices, -Graph)
%! del_vertices(+Graph0, +Vertices, -Graph)
%! add_edges(+Graph0, +Edges, -Graph)
%! del_edges(+Graph0, +Edges, -Graph)
%! ugraph_union(+Graph1, +Graph2, -Graph)
%  Add and remove parts of a graph.
add_vertices(Graph0, Vertices, Graph) :- extended(Graph0, Vertices, [], Graph).
add_edges(Graph0, Edges, Graph) :- extended(Graph0, [], Edges, Graph).
ugraph_union(Graph1, Graph2, Graph) :- vertices(Graph2, Vertices), edges(Graph2, Edges), extended(Graph1, Vertices, Edges, Graph).
del_vertices(Graph0, Vertices, Graph) :- sort(Vertices, Gone), convlist(row_without(Gone), Graph0, Graph).

del_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices), edges(Graph0, Old), sort(Edges, Gone), ord_subtract(Old, Gone, Left), rows(Vertices, Left, Graph).

extended(Graph0, Vertices, Edges, Graph) :-
    vertices(Graph0, Vs0), edges(Graph0, Es0), append(Vs0, Vertices, Vs), append(Es0, Edges, Es), vertices_edges_to_ugraph(Vs, Es, Graph).

row_without(Gone, V-Tos, V-Left) :- \+ ord_memberchk(V, Gone), ord_subtract(Tos, Gone, Left).

%! transpose_ugraph(+Graph, -Reversed)
%! complement(+Graph, -Complement)
%! compose(+First, +Second, -Composed)
%! connect_ugraph(+Graph0, -Start, -Graph)
%  Turn the edges round; take those that are missing; follow an edge of each; add a first vertex that leads to all.
transpose_ugraph(Graph, Reversed) :- vertices(Graph, Vs), edges(Graph, Edges), transpose_pairs(Edges, Turned), rows(Vs, Turned, Reversed).
complement(Graph, Complement) :- vertices(Graph, Vertices), maplist(missing(Vertices), Graph, Complement).

compose(First, Second, Composed) :-
    vertices(Second, Vertices), add_vertices(First, Vertices, Wide), list_to_assoc(Second, Table), maplist(onward(Table), Wide, Composed).

connect_ugraph([], 0, []).
connect_ugraph([V-Tos|Graph], Start, [Start-Vertices, V-Tos|Graph]) :-
    vertices([V-Tos|Graph], Vertices), ( number(V) -> Start is V - 1 ; Start = 0 ).

missing(Vertices, V-Tos, V-Others) :- ord_add_element(Tos, V, Near), ord_subtract(Vertices, Near, Others).

onward(Table, V-Tos, V-Ends) :- convlist(row_of(Table), Tos, Rows), ord_union(Rows, Ends).

row_of(Table, V, Tos) :- get_assoc(V, Table, Tos).

%! reachable(+Vertex, +Graph, -Vertices)
%! transitive_closure(+Graph, -Closure)
%  The vertices that a path leads to: from one, itself included; and from each, by one edge or more.
reachable(Vertex, Graph, Vertices) :- list_to_assoc(Graph, Table), reached(Table, Vertex-[Vertex], _-Vertices).
transitive_closure(Graph, Closure) :- list_to_assoc(Graph, Table), maplist(reached(Table), Graph, Closure).

reached(Table, V-Starts, V-Vertices) :- foldl(visit(Table), Starts, t, Seen), assoc_to_keys(Seen, Vertices).

visit(Table, V, Seen0, Seen) :-
    (   get_assoc(V, Seen0, _) -> Seen = Seen0 ; put_assoc(V, Seen0, seen, Seen1), row_of(Table, V, Tos), foldl(visit(Table), Tos, Seen1, Seen) ).

%! top_sort(+Graph, -Sorted)
%! top_sort(+Graph, -Sorted, ?Tail)
%! ugraph_layers(+Graph, -Layers)
%  The vertices so that each edge leads to a later one, or to a later layer. They fail if there is a cycle.
top_sort(Graph, Sorted) :- starts(Graph, Sources, Table, Counts), taken(Sources, Table, Counts, All), same_length(All, Graph), Sorted = All.
top_sort(Graph, Sorted, Tail) :- top_sort(Graph, Own), append(Own, Tail, Sorted).

ugraph_layers(Graph, Layers) :-
    starts(Graph, Sources, Table, Counts), layers(Sources, Table, Counts, Layers), append(Layers, All), same_length(All, Graph).

% The vertices that no edge leads to, and for each vertex its neighbours and the number of edges that lead to it.
starts(Graph, Sources, Table, Counts) :-
    transpose_ugraph(Graph, Reversed), convlist(source, Reversed, Sources), list_to_assoc(Reversed, Before), map_assoc(length, Before, Counts),
    list_to_assoc(Graph, Table).

taken([], _, _, []).
taken([V|Vs], Table, Counts0, [V|Sorted]) :-
    row_of(Table, V, Tos), reverse(Tos, Latest), foldl(released, Latest, Counts0-Next, Counts-Vs), taken(Next, Table, Counts, Sorted).

source(V-[], V).

layers([], _, _, []).
layers([V|Vs], Table, Counts0, [[V|Vs]|Layers]) :-
    maplist(row_of(Table), [V|Vs], Rows), append(Rows, Tos), foldl(released, Tos, Counts0-Next, Counts-[]), layers(Next, Table, Counts, Layers).

released(V, Counts0-Free, Counts-Rest) :-
    get_assoc(V, Counts0, Old, Counts, New), New is Old - 1, ( New == 0 -> Free = [V|Rest] ; Free = Rest ).
