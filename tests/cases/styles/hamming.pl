% The Hamming numbers up to a limit, from a network of streams that feeds on its own output.
% Mode: hamming(+, -)
% Sample: hamming(30, Numbers)
% Broken: Numbers = [1|Larger] => Numbers = Larger

hamming(Limit, Numbers) :-
    must_be(positive_integer, Limit),
    multiples(Numbers, 2, Limit, Twos),
    multiples(Numbers, 3, Limit, Threes),
    multiples(Numbers, 5, Limit, Fives),
    join(Twos, Threes, Some),
    join(Some, Fives, Larger),
    Numbers = [1|Larger].

% Each multiplier closes its stream at the limit, which shuts the network down.
multiples(Xs, Factor, Limit, Ys) :- freeze(Xs, multiples_(Xs, Factor, Limit, Ys)).

multiples_([], _, _, []).
multiples_([X|Xs], Factor, Limit, Out) :-
    Y is X * Factor,
    (   Y =< Limit
    ->  Out = [Y|Ys],
        multiples(Xs, Factor, Limit, Ys)
    ;   Out = []
    ).

join(Xs, Ys, Zs) :- when((nonvar(Xs), nonvar(Ys)), join_(Xs, Ys, Zs)).

join_([], Ys, Ys).
join_([X|Xs], [], [X|Xs]).
join_([X|Xs], [Y|Ys], Zs) :- compare(Order, X, Y), emit(Order, X, Xs, Y, Ys, Zs).

emit(<, X, Xs, Y, Ys, [X|Zs]) :- join(Xs, [Y|Ys], Zs).
emit(=, X, Xs, _, Ys, [X|Zs]) :- join(Xs, Ys, Zs).
emit(>, X, Xs, Y, Ys, [Y|Zs]) :- join([X|Xs], Ys, Zs).
