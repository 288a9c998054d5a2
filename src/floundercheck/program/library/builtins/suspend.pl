% ECLiPSe's lib(suspend): arithmetic that waits until it is ground.

% By the manual these wait. By the kernel's code they raise an error, unless imported by name.
<(X, Y) ==> '$evaluate'(subscripts, '$may_wait'(X < Y)).
>(X, Y) ==> '$evaluate'(subscripts, '$may_wait'(X > Y)).
=<(X, Y) ==> '$evaluate'(subscripts, '$may_wait'(X =< Y)).
>=(X, Y) ==> '$evaluate'(subscripts, '$may_wait'(X >= Y)).
=:=(X, Y) ==> '$evaluate'(subscripts, '$may_wait'(X =:= Y)).
=\=(X, Y) ==> '$evaluate'(subscripts, '$may_wait'(X =\= Y)).
'$may_wait'(Test) ==> '$wait'(at_most, _, ground(Test), '$evaluate'(functions, Test)).

$<(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X < Y)).
$>(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X > Y)).
$=<(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =< Y)).
$>=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X >= Y)).
$=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =:= Y)).
$\=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =\= Y)).
#<(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X < Y)).
#>(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X > Y)).
#=<(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =< Y)).
#>=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X >= Y)).
#=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =:= Y)).
#\=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =\= Y)).
:: ::(X, Y), gives('$posted'(::(X, Y))).
:: #::(X, Y), gives('$posted'(#::(X, Y))).
:: $::(X, Y), gives('$posted'($::(X, Y))).
:: and(X, Y), gives('$posted'(and(X, Y))).
:: or(X, Y), gives('$posted'(or(X, Y))).
:: =>(X, Y), gives('$posted'(=>(X, Y))).
:: neg(X), gives('$posted'(neg(X))).
:: integers(X), gives('$posted'(integers(X))).
:: reals(X), gives('$posted'(reals(X))).
