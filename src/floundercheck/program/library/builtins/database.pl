% The clause database, records, global variables and message queues. The hazard is where a term is stored.

:: assert(+Clause:callable), tests_variables, strips(Clause).
:: asserta(+Clause:callable), iso, tests_variables, strips(Clause).
:: assertz(+Clause:callable), iso, tests_variables, strips(Clause).
:: assert(+Clause:callable, --ground), strips(Clause).
:: asserta(+Clause:callable, --ground), strips(Clause).
:: assertz(+Clause:callable, --ground), strips(Clause).
:: retract(+callable), iso.
:: clause(+callable, -nonvar), iso.
:: retractall(+callable), iso, observer.
:: abolish(+Predicate), iso, may_need(Predicate).
:: clause(?Head, -any, ?Reference), needs((Head ; Reference)).
:: rule(+callable, -any).
:: erase(+handle).
:- inert abolish/2, current_key/1.
:: instance(+handle, -Term), fetches(Term).
:: recorded(?any, -Term), fetches(Term).
:: recorded(?any, -Term, ?ground), fetches(Term).
:: b_getval(+atom, -Value), fetches(Value).
:: nb_getval(+atom, -Value), fetches(Value).
:: nb_current(?atom, -Value), fetches(Value).

:: recorda(+nonvar, ?Term), stores(Term).
:: recordz(+nonvar, ?Term), stores(Term).
:: recorda(+nonvar, ?Term, --ground), stores(Term).
:: recordz(+nonvar, ?Term, --ground), stores(Term).
:: nb_setval(+atom, ?Value), stores(Value).
:: nb_linkval(+atom, ?Value), mutates(Value).
:: flag(+nonvar, -atomic, ground).
flag(Key, Old, New) :- get_flag(Key, Old), ( atom(New) -> Value = New ; Value is New ), set_flag(Key, Value).
:: b_setval(+atom, ?any).
:: nb_delete(+atom).
:: get_flag(+nonvar, -any).
:: set_flag(+nonvar, +atomic).
:: thread_send_message(+nonvar, ?Message, +options), stores(Message).

:: thread_send_message(+nonvar, ?Message), iso, stores(Message).
:: engine_post(+nonvar, ?Term), stores(Term).
:: thread_get_message(-Message), iso, fetches(Message).
:: thread_get_message(+nonvar, -Message), iso, fetches(Message).
:: thread_get_message(+nonvar, -Message, +options), iso, fetches(Message).
:: thread_peek_message(-Message), iso, fetches(Message).
:: thread_peek_message(+nonvar, -Message), iso, fetches(Message).
:: engine_next(+handle, -Answer), fetches(Answer).
:- inert engine_destroy/1.
