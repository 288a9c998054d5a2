% Type inference with overloading: a rule waits for its operand's type, and types left open get a default.
% Mode: type_of(+, -)
% Sample: type_of(fun(x, fun(y, pair(add(id(x), id(x)), id(y)))), Type)
% Broken: [Type-int], infer(Left => infer(Left
:- use_module(library(dialect/sicstus/block)).

type_of(Expression, Type) :-
    phrase(infer(Expression, [], Type), Overloaded),
    maplist(default, Overloaded).

% The list described holds Type-Default for each use of an overloaded operator.
infer(num(N), _, Type) --> { integer(N) -> Type = int ; float(N), Type = real }.
infer(text(_), _, string) --> [].
infer(nil, _, list(_)) --> [].
infer(id(Name), Scope, Type) --> { memberchk(Name-Type, Scope) }.
infer(fun(Name, Body), Scope, arrow(From, To)) --> infer(Body, [Name-From|Scope], To).
infer(app(Function, Argument), Scope, To) -->
    infer(Function, Scope, Arrow),
    infer(Argument, Scope, From),
    same(Arrow, arrow(From, To)).
infer(pair(First, Second), Scope, product(A, B)) -->
    infer(First, Scope, A),
    infer(Second, Scope, B).
infer(cons(Head, Tail), Scope, list(Item)) -->
    infer(Head, Scope, Item),
    infer(Tail, Scope, List),
    same(List, list(Item)).
infer(add(Left, Right), Scope, Type) -->
    { addable(Type) },
    [Type-int], infer(Left, Scope, Type),
    infer(Right, Scope, Other),
    same(Type, Other).
infer(first(Sequence), Scope, Item) -->
    { item_type(Type, Item) },
    [Type-list(_)], infer(Sequence, Scope, Type).

same(A, B) --> { unify_with_occurs_check(A, B) }.

:- block addable(-).
addable(int).
addable(real).
addable(string).

:- block item_type(-, ?).
item_type(string, char).
item_type(list(Element), Item) :- unify_with_occurs_check(Element, Item).

default(Type-Default) :- ( var(Type) -> Type = Default ; true ).
