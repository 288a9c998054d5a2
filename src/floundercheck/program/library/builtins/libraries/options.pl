% library(option), besides option/2,3, and library(main).

select_option(Option, Options, Rest) :- '$take_option'(Option, Options, Found, Left), Option-Rest = Found-Left.
select_option(Option, Options, Rest, Default) :-
    ( '$take_option'(Option, Options, Found, Left) -> Option-Rest = Found-Left ; Rest = Options, arg(1, Option, Default) ).
'$take_option'(Like, Options, Found, Rest) :-
    functor(Like, Name, Arity), functor(Found, Name, Arity),
    (   is_dict(Options) -> Found =.. [_, Value], del_dict(Name, Options, Value, Rest)
    ;   '$given'(( is_list(Options) ; ground(Options) )),
        ( selectchk(Found, Options, Rest) -> true ; Found =.. [_, Value], selectchk(Name = Value, Options, Rest) )
    ).

merge_options(New, Old, Merged) :-
    '$option_list'(New, News), '$option_list'(Old, Olds),
    (   News == [] -> Merged = Olds
    ;   Olds == [] -> Merged = News
    ;   '$given'(( append(News, Olds, Both), maplist('$pair_as_option', _, Both) )),
        exclude('$overridden'(News), Olds, Kept), append(News, Kept, All), sort(All, Merged)
    ).
'$overridden'(Options, Option) :- same_functor(Option, Like), \+ \+ memberchk(Like, Options).
'$option_list'(Options, List) :-
    (   is_dict(Options) -> dict_options(Options, List)
    ;   '$typed_input'(list, Options), maplist('$plain_option', Options, List)
    ).
'$plain_option'(Option, Plain) :- '$bound'(Option), ( Option = (Name = Value) -> Plain =.. [Name, Value] ; Plain = Option ).

dict_options(Dict, Options) :-
    (   nonvar(Dict) -> dict_pairs(Dict, _, Pairs), maplist('$pair_as_option', Pairs, Options)
    ;   '$option_list'(Options, List), '$given'(maplist('$pair_as_option', _, List)), maplist('$pair_as_option', All, List),
        sort(1, @<, All, Pairs), dict_pairs(Dict, _, Pairs)
    ).
'$pair_as_option'(Name-Value, Option) :- Option =.. [Name, Value].

meta_options(Goal, Qualified, Options) :-
    '$qualified'(Qualified, Module, Written), '$complete'(Written), maplist('$meta_option'(Goal, Module), Written, Options).
'$meta_option'(IsMeta, Module, Written, Option) :-
    '$bound'(Written),
    (   Written = (Name = Value), call(IsMeta, Name) -> Option = (Name = Module:Value)
    ;   Written =.. [Name, Value], call(IsMeta, Name) -> Option =.. [Name, Module:Value]
    ;   Option = Written
    ).

% With an opt_type/3 the options are typed, and releases differ in what they make of short ones.
argv_options(Argv, Positional, Options, _) :- argv_options(Argv, Positional, Options).
argv_options(Qualified, Positional, Options) :-
    '$qualified'(Qualified, Module, Argv),
    ( is_list(Argv) -> true ; '$raise_roughly'(existence_error(matching_rule, Argv)) ),
    '$given'(( \+ current_predicate(Module:opt_type/3) ; \+ ( member(Word, Argv), sub_atom(Word, 0, _, _, -) ) )),
    '$argv_options'(Argv, Found, Named), Positional-Options = Found-Named.
'$argv_options'([], [], []).
'$argv_options'([Word|Words], Positional, Options) :-
    '$typed_input'(atomic, Word),
    (   Word == (--) -> Positional = Words, Options = []
    ;   atom_concat(--, Long, Word) -> '$long_option'(Long, Option), Options = [Option|Rest], '$argv_options'(Words, Positional, Rest)
    ;   '$given'(( Word == (-) ; \+ sub_atom(Word, 0, _, _, -) )), Positional = [Word|Rest], '$argv_options'(Words, Rest, Options)
    ).
'$long_option'(Text, Option) :-
    (   sub_atom(Text, Before, _, After, =)
    ->  sub_atom(Text, 0, Before, _, Flag), sub_atom(Text, _, After, 0, Given), ( atom_number(Given, Value) -> true ; Value = Given )
    ;   atom_concat('no-', Flag, Text) -> Value = false
    ;   Flag = Text, Value = true
    ),
    atomic_list_concat(Parts, -, Flag), atomic_list_concat(Parts, '_', Name), Option =.. [Name, Value].
argv_usage(_).
cli_parse_debug_options(Options, Options) :- '$given'(( ground(Options), \+ ( member(Option, Options), '$debug_option'(Option) ) )).
'$debug_option'(Option) :- functor(Option, Name, _), memberchk(Name, [debug, spy, gspy, interactive]).
cli_enable_development_system.

% library(optparse), on a command line without options.
opt_arguments(Specs, Options, Positional) :- '$arguments'(Argv), opt_parse(Specs, Argv, Options, Positional).
opt_parse(Specs, Argv, Options, Positional) :-
    '$given'(( is_list(Specs), is_list(Argv), \+ ( member(Word, Argv), \+ ( atom(Word), \+ sub_atom(Word, 0, _, _, -) ) ) )),
    maplist('$default_option', Specs, Options), Positional = Argv.
'$default_option'(Spec, Option) :- memberchk(opt(Name), Spec), ignore(memberchk(default(Value), Spec)), Option =.. [Name, Value].
