:- set_prolog_flag(prefer_rationals, true).
:- set_prolog_flag(float_zero_div, infinity).
:- set_prolog_flag(occurs_check, true).
:- create_prolog_flag(own, 3, []).
%?- freeze(_, true), X is 4 / 2 + 1.0 / 4 + 2 ** 3, f(Y, Z) = f(g(Z), 1)
%?~ X is 1 / 2
%?~ X is 2 ** -1
%?~ catch(X is 1 / 0.0, _, X = raised)
%?~ ( X = f(X) -> Y = cyclic ; Y = refused )
%?! current_prolog_flag(own, X), current_prolog_flag(threads, T), \+ current_prolog_flag(no_such_flag, _)
%?! create_prolog_flag(made, a, []), set_prolog_flag(made, b), current_prolog_flag(made, X)

:- if(current_prolog_flag(threads, true)).
threads(yes) :- freeze(_, true).
:- else.
threads(no).
:- endif.

:- if((current_prolog_flag(version, V), V < 70000)).
release(old).
:- elif((current_prolog_flag(version_data, swi(Major, _, _, _)), Major >= 9)).
release(new).
:- else.
release(other).
:- endif.

:- if(\+ current_predicate(own_helper/1)).
own_helper(mine).
:- endif.

:- if(\+ current_predicate(atom_length/2)).
atom_length(_, wrong).
:- endif.

:- dynamic feature/1.
:- if((current_prolog_flag(windows, true) ; exists_source(library(no_such_library)))).
:- assertz(feature(rare)).
:- else.
:- assertz(feature(usual)).
:- endif.

:- if(current_prolog_flag(own, 3)).
own(three).
:- else.
own(other).
:- endif.
%?! threads(X)
%?! release(X)
%?! own_helper(X), atom_length(abc, N)
%?! findall(_X, feature(_X), L)
%?! own(X)
