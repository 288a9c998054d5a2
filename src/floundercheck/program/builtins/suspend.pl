% ECLiPSe's lib(suspend): arithmetic that waits until it is ground.

is(X, E) ==> '$evaluate'(subscripts, '$waiting_is'(X, E)).
<(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X < Y)).
>(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X > Y)).
=<(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =< Y)).
>=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X >= Y)).
=:=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =:= Y)).
=\=(X, Y) ==> '$evaluate'(subscripts, '$once_ground'(X =\= Y)).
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
::(X, Y) ~> '$posted'(::(X, Y)).
#::(X, Y) ~> '$posted'(#::(X, Y)).
$::(X, Y) ~> '$posted'($::(X, Y)).
and(X, Y) ~> '$posted'(and(X, Y)).
or(X, Y) ~> '$posted'(or(X, Y)).
=>(X, Y) ~> '$posted'(=>(X, Y)).
neg(X) ~> '$posted'(neg(X)).
integers(X) ~> '$posted'(integers(X)).
reals(X) ~> '$posted'(reals(X)).
