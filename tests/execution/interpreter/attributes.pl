% A domain that is kept in an attribute, a delay made of one, and a hook that logs its calls.

:- module(attributes, [one_of/2]).

one_of(X, Values) :- sort(Values, Set), put_attr(Y, attributes, Set), X = Y.

attr_unify_hook(Set, Other) :-
    (   get_attr(Other, attributes, Others)
    ->  ord_intersection(Set, Others, Both), ( Both = [Only] -> Other = Only ; Both \== [], put_attr(Other, attributes, Both) )
    ;   var(Other) -> put_attr(Other, attributes, Set)
    ;   memberchk(Other, Set)
    ).

attribute_goals(X) --> { get_attr(X, attributes, Set) }, [one_of(X, Set)].

later:attr_unify_hook(Goal, Other) :- ( var(Other) -> put_attr(Other, later, Goal) ; call(user:Goal) ).

logged:attr_unify_hook(Log-Tag, Other) :- ( var(Other) -> user:add(Log, Tag-v) ; user:add(Log, Tag-Other) ).

user:add(Log, Entry) :- ( var(Log) -> Log = [Entry|_] ; Log = [_|Rest], user:add(Rest, Entry) ).
user:both(X, Y) :- Y = 2, X = 1.
