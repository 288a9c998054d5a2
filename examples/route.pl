% The length of a route. One kind of leg never gets its distance.
route_km([], Km, Km).
route_km([Leg|Legs], Km0, Km) :-
    (   Leg = drive(Distance)
    ->  true
    ;   print_message(informational, ferry(Leg))
    ),
    Km1 is Km0 + Distance,
    route_km(Legs, Km1, Km).
