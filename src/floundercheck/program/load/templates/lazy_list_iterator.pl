% What `:- lazy_list_iterator(Iterator, Next, GetNext, TestEnd)` defines. Arguments are those of Iterator.
once(('<name>'(Arguments, Count, List, Tail) :-
    Count > 0, !,
    (   GetNext, \+ TestEnd -> List = [Next|Rest], Left is Count - 1, '<name>'(Arguments, Left, Rest, Tail)
    ;   List = [], Tail = []
    ))).
once(('<name>'(Arguments, _, Tail, Tail))).
