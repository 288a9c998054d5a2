% Where SWI-Prolog's emulation of SICStus Prolog differs from it. Its blackboard holds global variables.

:: bb_put(_, Value), stores(Value).
bb_put(Key, Value) :- '$key'(Key), nb_setval(Key, Value).
:: bb_get(_, Value), fetches(Value).
bb_get(Key, Value) :- '$key'(Key), nb_current(Key, Value).
:: bb_update(_, Old, New), fetches(Old), stores(New).
:- fetch bb_delete/2.
