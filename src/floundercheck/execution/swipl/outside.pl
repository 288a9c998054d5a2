% Notices when a goal takes something from outside that differs from run to run. Such a run is only one of
% many, so it can show a fault but cannot show that there is none.

:- dynamic was_given/1, first_random_state/1.

watch_outside :-
    forall(gives(Head, Input),
           wrap_predicate(system:Head, floundercheck, Call, floundercheck_replay:giving(Head, Input, Call))),
    forall(random_state(State), assertz(first_random_state(State))),
    ( is_input_read -> assertz(was_given(input_while_loading)) ; true ).

gives(current_prolog_flag(_, _), 'the command line').
gives(getenv(_, _), 'the environment').
gives(get_time(_), 'the clock').

giving(Head, Input, Call) :-
    prolog_current_frame(Frame),
    (   \+ was_given(Input), is_for_the_program(Head, Frame) -> assertz(was_given(Input))
    ;   true
    ),
    call(Call).

% The system looks at the clock and the environment for itself, as it loads a library.
is_for_the_program(current_prolog_flag(Flag, _), _) :- !, ( Flag == argv ; Flag == os_argv ), !.
is_for_the_program(_, Frame) :- \+ is_called_by_system(Frame).

% The system's own helpers have names that start with a dollar sign, as wrappers do.
is_called_by_system(Frame) :-
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Indicator),
    strip_module(Indicator, Module, Name/_),
    (   sub_atom(Name, 0, _, _, $), \+ sub_atom(Name, 0, _, _, '$wrap$') -> true
    ;   Module == system, is_called_by_system(Parent)
    ).

random_state(State) :- catch(random_property(state(State)), _, fail).

is_input_read :- \+ stream_property(user_input, end_of_stream(not)).

outside_input(Input) :- gives(_, Input), was_given(Input).
outside_input('random numbers') :- first_random_state(First), random_state(Last), First \== Last.
outside_input('its input') :- is_input_read, \+ was_given(input_while_loading).
