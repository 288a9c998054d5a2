% How to run the predicates of SWI-Prolog that the analysis knows by their signatures or by the index alone.
% Only runs read these definitions. The folder has a file for each library, or for each part of the kernel.

% The module of the innermost goal that the program itself wrote.
:- primitive '$caller'/1.

% A name or a goal with its module, which is the caller's unless it is qualified.
'$qualified'(Term, Module, Plain) :- '$caller'(Caller), strip_module(Caller:Term, Module, Plain).

% A run gives up unless the test holds, which it does of the calls for which the definition is exact.
'$given'(Test) :- ( \+ \+ Test -> true ; '$unspecified'(Test) ).
% An input of the wrong type is an error, though not always this one.
'$typed_input'(Type, X) :-
    (   is_of_type(Type, X) -> true
    ;   \+ ground(X) -> '$unspecified'(X)
    ;   '$raise_roughly'(type_error(Type, X))
    ).
% No goal waits on a variable of the term.
'$plain'(Term) :- term_attvars(Term, Waiting), '$given'(Waiting == []).
