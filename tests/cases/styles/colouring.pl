% Graph colouring with dif/2: the ends of each edge are kept apart before any colour is chosen.
% Mode: colouring(+, +, -)
% Sample: colouring([a-b, b-c, c-a, c-d], [red, green, blue], Colouring)
% Broken: [From, To|Nodes] => [From|Nodes]

colouring(Edges, Palette, Colouring) :-
    endpoints(Edges, Mentioned),
    sort(Mentioned, Nodes),
    pairs_keys_values(Colouring, Nodes, Colours),
    maplist(separate(Colouring), Edges),
    paint(Colours, Palette).

endpoints([], []).
endpoints([From-To|Edges], [From, To|Nodes]) :- endpoints(Edges, Nodes).

separate(Colouring, From-To) :-
    colour_of(Colouring, From, A),
    colour_of(Colouring, To, B),
    dif(A, B).

% A node outside the colouring may have any colour.
colour_of([], _, _).
colour_of([Name-Known|Colouring], Node, Colour) :-
    (   Name == Node
    ->  Colour = Known
    ;   colour_of(Colouring, Node, Colour)
    ).

paint([], _).
paint([Colour|Colours], Palette) :-
    member(Colour, Palette),
    paint(Colours, Palette).
