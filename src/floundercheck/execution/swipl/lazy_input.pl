% Keeps the input of library(pure_input) whole under call_residue_vars/2. There, backtracking takes the attribute
% from the tail of a block that has been read, so anything would seem to follow. A stored copy of the block keeps it.

keep_input_blocks :-
    use_module(library(pure_input), []),
    wrap_predicate(pure_input:attr_unify_hook(State, Value), floundercheck, Call,
                   floundercheck_replay:next_block(State, Value, Call)).

% Only the call below passes a plain variable.
next_block(State, Value, Call) :-
    (   State = lazy_input(_, _, _, Known), var(Known), ( nonvar(Value) ; attvar(Value) )
    ->  pure_input:attr_unify_hook(State, Block), nb_setarg(4, State, Block), arg(4, State, Value)
    ;   call(Call)
    ).
