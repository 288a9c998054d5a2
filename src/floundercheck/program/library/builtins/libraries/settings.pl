% library(settings) and library(persistency). No file is read or written.

% What `:- setting` declares: the module, the name, the type and the default.
:- primitive '$declared_setting'/4.

setting(Qualified, Value) :-
    '$qualified'(Qualified, Module, Name), '$setting'(Module, Name, Type, Declared),
    (   '$changed_setting'(value, Module, Name, Set) -> Value = Set
    ;   '$changed_setting'(default, Module, Name, Default) -> '$setting_value'(Default, Module, Type, Value)
    ;   '$setting_value'(Declared, Module, Type, Value)
    ).
current_setting(Qualified) :- '$qualified'(Qualified, Module, Name), '$declared_setting'(Module, Name, _, _).
set_setting(Qualified, Value) :-
    '$qualified'(Qualified, Module, Name), '$bound'(Name), '$setting'(Module, Name, Type, _), must_be(Type, Value),
    '$change_setting'(value, Module, Name, [Value]).
restore_setting(Qualified) :- '$qualified'(Qualified, Module, Name), '$change_setting'(value, Module, Name, []).
set_setting_default(Qualified, Default) :-
    '$qualified'(Qualified, Module, Name), '$change_setting'(default, Module, Name, [Default]).
load_settings(_) :- '$one_outcome'('the file of settings is taken to change none of them').
load_settings(File, _) :- load_settings(File).
save_settings.
save_settings(_).

% One that the program does not declare may be a library's.
'$setting'(Module, Name, Type, Default) :-
    ( nonvar(Name), \+ '$declared_setting'(Module, Name, _, _) -> '$unspecified'(Name) ; '$declared_setting'(Module, Name, Type, Default) ).
'$change_setting'(What, Module, Name, Values) :- '$setting_key'(What, Module, Name, Key), nb_setval(Key, Values).
'$changed_setting'(What, Module, Name, Value) :- '$setting_key'(What, Module, Name, Key), nb_current(Key, [Value]).
'$setting_key'(What, Module, Name, Key) :- atomic_list_concat([setting, What, Module, Name], ' ', Key).

% A default may be computed. If it is not of the setting's type, SWI-Prolog refuses the declaration.
'$setting_value'(Default, Module, Type, Value) :-
    '$default_value'(Default, Module, Type, Found), '$given'(is_of_type(Type, Found)), Value = Found.
'$default_value'(Default, Module, Type, Value) :-
    (   \+ compound(Default) -> Value = Default
    ;   Default = env(_, Otherwise) -> '$one_outcome'('the environment is taken to hold no setting'), Value = Otherwise
    ;   Default = setting(Other) -> setting(Module:Other, Value)
    ;   memberchk(Type, [integer, nonneg, float, between(_, _)])
    ->  '$given'(\+ ( sub_term(Part, Default), memberchk(Part, [env(_), env(_, _), setting(_)]) )), Value is Default
    ;   Type == atom, Default = Left + Right
    ->  '$default_value'(Left, Module, atom, Front), '$default_value'(Right, Module, atom, Back), atom_concat(Front, Back, Value)
    ;   '$given'(( Default \= env(_), Default \= _ + _ )), Value = Default
    ).

db_attach(_, _) :- '$one_outcome'('the file of a persistent database is taken to be empty').
db_sync(_).
db_sync_all(_).
