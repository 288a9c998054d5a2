% The clause database, records, global variables and message queues. The hazard is where a term is stored.

:: assert(+Clause:callable), tests_variables, strips(Clause).
:: asserta(+Clause:callable), iso, tests_variables, strips(Clause).
:: assertz(+Clause:callable), iso, tests_variables, strips(Clause).
:: assert(+Clause:callable, --ground), strips(Clause).
:: asserta(+Clause:callable, --ground), strips(Clause).
:: assertz(+Clause:callable, --ground), strips(Clause).
:: retract(+callable), iso.
:: clause(+callable, -nonvar), iso.
:: retractall(+callable), iso.
:: abolish(+nonvar), iso.
:- inert abolish/2, clause/3, erase/1, current_key/1.
:- fetch instance/2, recorded/2-3, b_getval/2, nb_getval/2, nb_current/2.

:: recorda(+nonvar, ?Term), stores(Term).
:: recordz(+nonvar, ?Term), stores(Term).
:: recorda(+nonvar, ?Term, --ground), stores(Term).
:: recordz(+nonvar, ?Term, --ground), stores(Term).
:: nb_setval(+atom, ?Value), stores(Value).
:: nb_linkval(+atom, ?Value), mutates(Value).
:: flag(+nonvar, -atomic, ground).
flag(Key, Old, New) :- get_flag(Key, Old), ( atom(New) -> Value = New ; Value is New ), set_flag(Key, Value).
:- inert b_setval/2, nb_delete/1, get_flag/2, set_flag/2.

:: thread_send_message(+nonvar, ?Message), iso, copies(Message).
:: engine_post(+nonvar, ?Term), copies(Term).
:: thread_get_message(-any), iso.
:: thread_get_message(+nonvar, -any), iso.
:: thread_get_message(+nonvar, -any, +options), iso.
:: thread_peek_message(-any), iso.
:: thread_peek_message(+nonvar, -any), iso.
:- inert engine_next/2, engine_destroy/1.
