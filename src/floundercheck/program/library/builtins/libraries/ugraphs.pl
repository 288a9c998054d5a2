% library(ugraphs). A graph is an ordered list of Vertex-Neighbours, where Neighbours is an ordered set.

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).
edges(Graph, Edges) :- '$complete'(Graph), foldl('$edges_from', Graph, Found, []), Edges = Found.
'$edges_from'(From-Neighbours, Edges, Rest) :- '$complete'(Neighbours), foldl('$edge'(From), Neighbours, Edges, Rest).
'$edge'(From, To, [From-To|Edges], Edges).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    '$complete'(Vertices), sort(Edges, Sorted), pairs_keys_values(Sorted, Froms, Tos),
    append([Vertices, Froms, Tos], Named), sort(Named, All), foldl('$take_neighbours', All, Found, Sorted, []),
    Graph = Found.
'$take_neighbours'(Vertex, Vertex-Neighbours, Edges, Rest) :- '$run'(Edges, Vertex, Neighbours, Rest).

add_vertices(Graph0, Vertices, Graph) :- '$extend_graph'(Graph0, Vertices, [], Graph).
add_edges(Graph0, Edges, Graph) :- '$extend_graph'(Graph0, [], Edges, Graph).
ugraph_union(Graph1, Graph2, Graph) :- vertices(Graph2, Vs), edges(Graph2, Es), '$extend_graph'(Graph1, Vs, Es, Graph).
'$extend_graph'(Graph0, NewVertices, NewEdges, Graph) :-
    '$graph'(Graph0, Vertices0, Edges0), append(Vertices0, NewVertices, Vertices), append(Edges0, NewEdges, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).
del_edges(Graph0, Doomed, Graph) :-
    '$graph'(Graph0, Vertices, Edges0), sort(Doomed, Set), ord_subtract(Edges0, Set, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).
del_vertices(Graph0, Doomed, Graph) :-
    '$graph'(Graph0, Vertices0, Edges0), sort(Doomed, Set), ord_subtract(Vertices0, Set, Vertices),
    exclude('$touches'(Set), Edges0, Edges), vertices_edges_to_ugraph(Vertices, Edges, Graph).
'$touches'(Vertices, From-To) :- ( '$among'(Vertices, From) -> true ; '$among'(Vertices, To) ).
transpose_ugraph(Graph0, Graph) :-
    '$graph'(Graph0, Vertices, Edges), transpose_pairs(Edges, Reversed), vertices_edges_to_ugraph(Vertices, Reversed, Graph).
% The vertices and edges of what is a graph indeed.
'$graph'(Graph, Vertices, Edges) :-
    edges(Graph, Edges), vertices(Graph, Vertices), vertices_edges_to_ugraph(Vertices, Edges, Again), '$given'(Again == Graph).

neighbours(Vertex, Graph, Neighbours) :- '$complete'(Graph), member(V-Found, Graph), V == Vertex, !, Neighbours = Found.
neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).
reachable(Vertex, Graph, Vertices) :- '$reach'([Vertex], Graph, [Vertex], Vertices).
'$reach'([], _, Seen, Seen).
'$reach'([Vertex|Queue], Graph, Seen0, Seen) :-
    neighbours(Vertex, Graph, Neighbours), ord_union(Seen0, Neighbours, Seen1, New), append(Queue, New, Next),
    '$reach'(Next, Graph, Seen1, Seen).
transitive_closure(Graph, Closure) :- '$graph'(Graph, _, _), maplist('$reached_from'(Graph), Graph, Closure).
'$reached_from'(Graph, Vertex-Neighbours, Vertex-Reached) :- '$reach'(Neighbours, Graph, Neighbours, Reached).

% Releases differ in the order of the vertices that are ready together. In 9.2 it is the order in which they
% lose their last incoming edge.
top_sort(Graph, Sorted) :-
    '$graph'(Graph, Vertices, Edges), pairs_values(Edges, Tos), exclude('$among'(Tos), Vertices, Ready),
    '$sort_graph'(Ready, Graph, Tos, Found), Sorted = Found.
'$sort_graph'([], _, [], []).
'$sort_graph'([First|Others], Graph, Tos, [First|Sorted]) :-
    ( Others == [] -> true ; '$one_outcome'('top_sort/2 is taken to give one of the orders that it may') ),
    neighbours(First, Graph, Neighbours), foldl('$without_one', Neighbours, Tos, Left),
    exclude('$among'(Left), Neighbours, Freed), append(Others, Freed, Ready), '$sort_graph'(Ready, Graph, Left, Sorted).
'$without_one'(Vertex, [To|Tos], Left) :- ( To == Vertex -> Left = Tos ; Left = [To|Rest], '$without_one'(Vertex, Tos, Rest) ).
