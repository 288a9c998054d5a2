% The iterators of `do` loops: loop(Before, First, Last, Current, Step, Following), as in loops.py.

:: do(Iterators, Body:goal), unmodelled(Iterators-Body).

'$iterator'(foreach(X, List)) ==> loop([], [List], [[]], [[X|Xs]], [], [Xs]).
'$iterator'(fromto(First, In, Out, Last)) ==> loop([], [First, Last], [L, L], [In, End], [], [Out, End]).
'$iterator'(count(I, Low, High)) ==>
    loop([Start is Low - 1], [Start, High], [L, L], [Before, End], [I is Before + 1], [I, End]).
'$iterator'(for(I, Low, High)) ==>
    loop([From is Low, To is High, Stop is max(From, To + 1)],
         [From, Stop], [L, L], [I, End], [J is I + 1], [J, End]).
'$iterator'(for(I, Low, High, Step)) ==>
    loop([From is Low, To is High, By is Step, Stop is From + max(0, (To - From + By) // By) * By],
         [From, Stop, By], [L, L, _], [I, End, D], [J is I + D], [J, End, D]).
'$iterator'(foreacharg(X, Term)) ==> loop([Term =.. [_|Args]], [Args], [[]], [[X|Xs]], [], [Xs]).
'$iterator'(foreacharg(X, Term, I)) ==>
    loop([Term =.. [_|Args]], [Args, 1], [[], _], [[X|Xs], I], [J is I + 1], [Xs, J]).
'$iterator'(foreachelem(X, Array)) ==> loop(['$elements'(Array, List, _)], [List], [[]], [[X|Xs]], [], [Xs]).
'$iterator'(foreachelem(X, Array, I)) ==>
    loop(['$elements'(Array, List, Indices)], [List, Indices], [[], []], [[X|Xs], [I|Is]], [], [Xs, Is]).
'$iterator'(foreachindex(I, Array)) ==> loop(['$elements'(Array, _, List)], [List], [[]], [[I|Is]], [], [Is]).
'$iterator'(multifor(I, Low, High)) ==> loop(['$indices'(Low-High, List)], [List], [[]], [[I|Is]], [], [Is]).
'$iterator'(multifor(I, Low, High, By)) ==>
    loop(['$indices'(Low-High-By, List)], [List], [[]], [[I|Is]], [], [Is]).
'$iterator'(loop_name(_)) ==> loop([], [], [], [], [], []).

:: '$elements'(Array, List:list, list(ground)), gives(same_variables(Array, List)).
:: '$indices'(_, list(ground)).
