% Where SWI-Prolog's emulation of SICStus Prolog differs from it. Its blackboard holds global variables.

bb_put(Key, Value) :- '$key'(Key), nb_setval(Key, Value).
bb_put(_, Value) ~> '$hazard'(store, Value).
bb_get(Key, Value) :- '$key'(Key), nb_current(Key, Value).
bb_get(_, Value) ~> '$hazard'(fetch, Value).
bb_update(_, Old, New) ~> '$hazard'(fetch, Old), '$hazard'(store, New).
:- fetch bb_delete/2.
