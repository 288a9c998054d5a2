% Prints what PlDoc makes of the comments of a file: one line for each mode, with its signs.

:- use_module(library(pldoc)).
:- use_module(library(pldoc/doc_modes)).
:- use_module(library(pldoc/doc_process)).
:- use_module(library(prolog_xref)).

report(File) :-
    xref_source(File, [comments(collect), silent(true)]),
    forall(( xref_mode(File, Qualified, _), strip_module(Qualified, _, Head), Head =.. [Name|Args] ),
           ( maplist(sign, Args, Signs), atomic_list_concat(Signs, Text),
             format("~w\t~w\t~w~n", [File, Name, Text]) )).

sign(...(Arg), Sign) :- !, sign(Arg, Sign).
sign(Arg, Sign) :-
    functor(Arg, Name, _),
    ( memberchk(Name, [+, ++, :, @]) -> Sign = (+) ; memberchk(Name, [-, --]) -> Sign = (-) ; Sign = (?) ).
