% Where SWI-Prolog's emulation of SICStus Prolog differs from it. Its blackboard holds global variables.

bb_put(_, Value) ~> '$hazard'(store, Value).
bb_update(_, Old, New) ~> '$hazard'(fetch, Old), '$hazard'(store, New).
:- fetch bb_get/2, bb_delete/2.
