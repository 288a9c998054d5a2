% The clause database, records, global variables and message queues. The hazard is where a term is stored.

assert(Clause) ~> '$hazard'(strip, Clause).
asserta(Clause) ~> '$hazard'(strip, Clause).
assertz(Clause) ~> '$hazard'(strip, Clause).
assert(Clause, Ref) ~> '$hazard'(strip, Clause), '$in'(ground, Ref).
asserta(Clause, Ref) ~> '$hazard'(strip, Clause), '$in'(ground, Ref).
assertz(Clause, Ref) ~> '$hazard'(strip, Clause), '$in'(ground, Ref).
retract(Clause) ~> '$in'(nonvar, Clause).
clause(Head, Body) ~> '$in'(nonvar, Head), '$in'(nonvar, Body).
:- inert retractall/1, abolish/1-2, clause/3, erase/1, current_key/1.
:- fetch instance/2, recorded/2-3, b_getval/2, nb_getval/2, nb_current/2.

recorda(_, Term) ~> '$hazard'(store, Term).
recordz(_, Term) ~> '$hazard'(store, Term).
recorda(_, Term, Ref) ~> '$hazard'(store, Term), '$in'(ground, Ref).
recordz(_, Term, Ref) ~> '$hazard'(store, Term), '$in'(ground, Ref).
nb_setval(_, Value) ~> '$hazard'(store, Value).
nb_linkval(_, Value) ~> '$hazard'(mutate, Value).
flag(Key, Old, New) :- get_flag(Key, Old), ( atom(New) -> Value = New ; Value is New ), set_flag(Key, Value).
flag(_, Old, New) ~> '$in'(atomic, Old), '$in'(ground, New).
:- inert b_setval/2, nb_delete/1, get_flag/2, set_flag/2.

thread_send_message(_, Message) ~> '$hazard'(copy, Message).
engine_post(_, Term) ~> '$hazard'(copy, Term).
:- inert thread_get_message/1-3, thread_peek_message/1-2, engine_next/2, engine_destroy/1.
