% The kernel: looking at the program, the recorded database, tries, threads and limits.

% The properties of a predicate that a run knows, and whether SWI-Prolog has loaded it by now.
:- primitive '$predicate_properties'/3, '$is_loading'/2, '$operators'/2, '$has_library'/1, '$make_dynamic'/2.

context_module(Module) :- '$caller'(Module).
current_predicate(Indicator) :-
    '$qualified'(Indicator, Outer, Plain), '$bound'(Plain),
    ( Plain = Named/Arity -> true ; Plain = Named//Written, '$given'(integer(Written)), Arity is Written + 2 ),
    strip_module(Outer:Named, Module, Name), '$given'(atom(Name)),
    ( var(Arity) -> between(0, 12, Arity) ; '$given'(( integer(Arity), Arity >= 0 )) ),
    functor(Head, Name, Arity), '$predicate_properties'(Module, Head, Properties),
    '$given'(\+ memberchk(perhaps_autoloaded, Properties)), memberchk(loaded, Properties).
current_predicate(Name, Qualified) :-
    '$qualified'(Qualified, Module, Head),
    ( callable(Head) -> functor(Head, Name, Arity) ; '$given'(var(Head)) ),
    current_predicate(Module:Name/Arity), functor(Head, Name, Arity).
predicate_property(Qualified, Property) :-
    '$qualified'(Qualified, Module, Head), '$given'(( nonvar(Head), Head \= _:_ )),
    '$given'(( nonvar(Property), memberchk(Property, [defined, visible, dynamic, static, multifile, tabled, built_in,
                                                       number_of_clauses(_), imported_from(_)]) )),
    callable(Head), '$predicate_properties'(Module, Head, Properties),
    '$given'(\+ ( Property = imported_from(_), memberchk(built_in, Properties) )), memberchk(Property, Properties).
dynamic(Qualified) :-
    '$qualified'(Qualified, Module, Spec), '$bound'(Spec),
    (   ( Spec = (First, Rest) ; Spec = [First|Rest] ) -> dynamic(Module:First), dynamic(Module:Rest)
    ;   Spec == [] -> true
    ;   '$given'(ground(Spec)), pi_head(Module:Spec, Head0), strip_module(Head0, Home, Head), '$make_dynamic'(Home, Head)
    ).
current_op(Priority, Type, Name) :-
    '$given'(( atom(Name), ( var(Priority) ; integer(Priority), between(1, 1200, Priority) ), ( var(Type) ; memberchk(Type, [fy, fx, xf, yf, xfx, xfy, yfx]) ) )),
    '$operators'(Name, Operators), member(Priority-Type, Operators).
prolog_load_context(Key, Value) :-
    '$given'(( atom(Key), memberchk(Key, [file, source, directory]) ; Key == module, '$is_loading'(_, _) )),
    '$is_loading'(Module, File),
    ( Key == module -> Value = Module ; Key == directory -> file_directory_name(File, Value) ; Value = File ).
use_module(File) :- '$given'(( ground(File), '$has_library'(File) )).
use_module(File, _) :- use_module(File).
ensure_loaded(File) :- use_module(File).
abolish_table_subgoals(_) :- abolish_all_tables.
abolish_module_tables(_) :- abolish_all_tables.
compile_predicates(_) :- '$one_outcome'('predicates that are made static are taken not to be changed afterwards').
garbage_collect_clauses.
trim_heap.
prompt(Old, _) :- '$one_outcome'('the prompt is taken to be the usual one'), Old = '|: '.
prompt1(_).
backtrace(_).
debugging(Topic, Enabled) :- debugging(Topic), Enabled = true.
sleep(Seconds) :- '$typed_input'(number, Seconds).

% Global variables hold what these keep. Each entry is copied as it is read, and no goal may wait on it.
'$kept'(Store, Entries) :- ( nb_current(Store, Found) -> Entries = Found ; Entries = [] ).
'$keep'(Store, Entry) :- '$kept'(Store, Entries), append(Entries, [Entry], More), nb_setval(Store, More).
'$kept_copy'(Store, Entry) :- '$kept'(Store, Entries), member(Kept, Entries), copy_term(Kept, Entry).
'$forget'(Store, Entry) :-
    '$kept'(Store, Entries), select(Kept, Entries, Rest), copy_term(Kept, Entry), !, nb_setval(Store, Rest).
'$new_handle'(Kind, Handle) :-
    '$one_outcome'('a handle is taken to be an atom'), flag('handles made', N, N + 1), format(atom(Handle), '<~w>(~d)', [Kind, N]).

recordz(Key, Term) :- '$record_key'(Key, Plain), flag('records made', N, N + 1), '$keep'('recorded terms', N-Plain-Term).
recorda(Key, Term) :-
    '$record_key'(Key, Plain), flag('records made', N, N + 1), '$kept'('recorded terms', Entries),
    nb_setval('recorded terms', [N-Plain-Term|Entries]).
recordz(Key, Term, Handle) :- '$given'(var(Handle)), get_flag('records made', N), recordz(Key, Term), '$record_handle'(N, Handle).
recorda(Key, Term, Handle) :- '$given'(var(Handle)), get_flag('records made', N), recorda(Key, Term), '$record_handle'(N, Handle).
recorded(Key, Term) :- '$record_key'(Key, Plain), '$kept_copy'('recorded terms', _-Plain-Term).
recorded(Key, Term, Handle) :- '$record_key'(Key, Plain), '$kept_copy'('recorded terms', N-Plain-Term), '$record_handle'(N, Handle).
erase(Handle) :-
    '$typed_input'(atomic, Handle),
    (   atom_concat('<record>', Digits, Handle)
    ->  atom_number(Digits, N), ( '$forget'('recorded terms', N-_-_) -> true ; '$unspecified'(Handle) )
    ;   '$erase_clause'(Handle)
    ).
:- primitive '$erase_clause'/1.
'$record_key'(Key, Plain) :-
    ( compound(Key) -> functor(Key, Name, Arity), Plain = Name/Arity ; '$given'(( atom(Key) ; integer(Key) )), Plain = Key ).
'$record_handle'(N, Handle) :- '$one_outcome'('a handle is taken to be an atom'), atom_concat('<record>', N, Handle).

trie_new(Trie) :- '$new_handle'(trie, Trie).
trie_destroy(Trie) :- '$typed_input'(atomic, Trie), nb_setval(Trie, []).
trie_insert(Trie, Key) :- trie_insert(Trie, Key, []).
trie_insert(Trie, Key, Value) :- ( trie_lookup(Trie, Key, Old) -> '$given'(Old == Value), fail ; '$keep'(Trie, Key-Value) ).
trie_lookup(Trie, Key, Value) :- '$typed_input'(atomic, Trie), '$kept_copy'(Trie, Kept-Found), Kept =@= Key, !, Value = Found.
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).
trie_gen(Trie, Key, Value) :- '$typed_input'(atomic, Trie), '$kept_copy'(Trie, Key-Value).

listen(Template, Goal) :- listen(user, Template, Goal).
listen(Listener, Template, Goal) :- '$keep'('broadcast listeners', listener(Listener, Template, Goal)).
unlisten(Listener) :- unlisten(Listener, _).
unlisten(Listener, Template) :- ( '$forget'('broadcast listeners', listener(Listener, Template, _)) -> unlisten(Listener, Template) ; true ).
broadcast(Message) :- ( broadcast_request(Message), fail ; true ).
broadcast_request(Message) :-
    '$one_outcome'('no library is taken to listen to what is broadcast'),
    '$kept_copy'('broadcast listeners', listener(_, Message, Goal)), call(Goal).

getenv(Name, Value) :-
    '$given'(( atom(Name) ; string(Name) )), '$one_outcome'('the environment is taken to hold only what the program puts there'),
    atom_string(Atom, Name), '$kept_copy'('environment variables', Atom-Value).
setenv(Name, Value) :- unsetenv(Name), atom_string(Atom, Name), atom_string(Text, Value), '$keep'('environment variables', Atom-Text).
unsetenv(Name) :- '$typed_input'(atomic, Name), atom_string(Atom, Name), ignore('$forget'('environment variables', Atom-_)).
uuid(Id) :- '$one_outcome'('a UUID is taken to be the next of a sequence'), flag('uuids made', N, N + 1),
    format(atom(Id), '00000000-0000-4000-8000-~|~`0t~d~12+', [N]).
uuid(Id, Options) :- '$given'(\+ memberchk(format(_), Options)), uuid(Id).

% A run is the main thread, on one processor. No other thread gets a turn, so it gives up where it would wait for one.
'$only_thread' :- '$one_outcome'('no other thread is taken to get a turn').
thread_self(Thread) :- '$only_thread', Thread = main.
thread_create(Goal, Thread) :- thread_create(Goal, Thread, []).
thread_create(Goal, Thread, Options) :-
    '$plain'(Goal), '$given'(( is_list(Options), var(Thread) )), '$only_thread', set_flag('has other threads', 1),
    ( memberchk(alias(Alias), Options) -> Thread = Alias ; '$new_handle'(thread, Thread) ).
thread_detach(_).
thread_property(Thread, Property) :-
    '$given'(Thread == main), member(Property, [id(1), alias(main), status(running), detached(false)]).
mutex_create(Mutex) :- ( var(Mutex) -> '$new_handle'(mutex, Mutex) ; '$typed_input'(atom, Mutex) ).
mutex_create(Mutex, Options) :- ignore(memberchk(alias(Mutex), Options)), mutex_create(Mutex).
mutex_destroy(Mutex) :- '$mutex'(Mutex).
mutex_lock(Mutex) :- '$mutex'(Mutex).
mutex_trylock(Mutex) :- '$mutex'(Mutex).
mutex_unlock(Mutex) :- '$mutex'(Mutex).
message_queue_create(Queue) :- ( var(Queue) -> '$new_handle'(message_queue, Queue) ; '$typed_input'(atom, Queue) ).
message_queue_create(Queue, Options) :- ignore(memberchk(alias(Queue), Options)), message_queue_create(Queue).
message_queue_destroy(Queue) :- '$queue'(Queue, Store), nb_setval(Store, []).
thread_send_message(Queue, Message) :- '$queue'(Queue, Store), '$keep'(Store, Message).
thread_peek_message(Message) :- thread_peek_message(main, Message).
thread_peek_message(Queue, Message) :- '$queue'(Queue, Store), once('$kept_copy'(Store, Message)).
thread_get_message(Message) :- thread_get_message(main, Message).
thread_get_message(Queue, Message) :- '$queue'(Queue, Store), ( '$forget'(Store, Message) -> true ; '$unspecified'(Queue) ).
thread_get_message(Queue, Message, Options) :-
    (   memberchk(timeout(Seconds), Options)
    ->  '$queue'(Queue, Store),
        ( '$forget'(Store, Message) -> true ; '$given'(( get_flag('has other threads', 0) ; Seconds =< 0 )), fail )
    ;   thread_get_message(Queue, Message)
    ).
'$queue'(Queue, Store) :- '$typed_input'(atomic, Queue), '$only_thread', atom_concat('messages for ', Queue, Store).

concurrent_maplist(Closure, As) :- '$in_this_thread'(Closure, Own), maplist('$call_once'(Own), As).
concurrent_maplist(Closure, As, Bs) :- '$in_this_thread'(Closure, Own), maplist('$call_once'(Own), As, Bs).
concurrent_maplist(Closure, As, Bs, Cs) :- '$in_this_thread'(Closure, Own), maplist('$call_once'(Own), As, Bs, Cs).
'$in_this_thread'(Closure, Module:Plain) :- '$only_thread', '$qualified'(Closure, Module, Plain).
'$call_once'(Goal, A) :- once(call(Goal, A)).
'$call_once'(Goal, A, B) :- once(call(Goal, A, B)).
'$call_once'(Goal, A, B, C) :- once(call(Goal, A, B, C)).
concurrent_forall(Test, Action) :- '$in_this_thread'(forall(Test, Action), Own), call(Own).
concurrent_forall(Test, Action, _) :- concurrent_forall(Test, Action).

:- primitive '$inferences_at_most'/1.
call_with_inference_limit(Goal, Limit, Result) :-
    '$given'(( integer(Limit), Limit >= 10000 )), '$one_outcome'('the limit on inferences is taken not to be reached'),
    '$inferences_at_most'(Start), End is Start + Limit, '$memorise'(Key, true),
    call_cleanup(Goal, ( '$inferences_below'(End), '$memorise'(Key, !) )), '$inferences_below'(End), '$recall'(Key, Result).
'$inferences_below'(End) :- '$inferences_at_most'(Count), '$given'(Count < End).
call_time(Goal, Time) :-
    call(Goal), statistics(cputime, Seconds), statistics(inferences, Count),
    dict_pairs(Time, time, [cpu-Seconds, inferences-Count, wall-Seconds]).
% A run gives up where a transaction would be taken back.
transaction(Goal) :- ( catch(Goal, Ball, '$unspecified'(Ball)) -> true ; '$unspecified'(Goal) ).
setup_call_catcher_cleanup(Goal1, Goal2, Catcher, Goal3) :-
    '$one_outcome'('a goal with a cleanup is taken to leave no choice point'), '$memorise'(Key, fail),
    setup_call_cleanup(Goal1,
                       ( catch(Goal2, Ball, ( '$memorise'(Key, exception(Ball)), throw(Ball) )), '$memorise'(Key, exit) ),
                       ( '$recall'(Key, End), '$given'(End \== open), \+ ( End = Catcher, call(Goal3) ) -> true ; true )),
    '$memorise'(Key, open).  % if the cleanup is still to come, the run does not know what brings it about

% A type that the program adds with error:has_type/2.
'$own_type'(Type, X) :-
    '$given'(( ground(Type), \+ memberchk(Type, [stream, type, encoding, cyclic, compound(_), list_or_partial_list(_)]) )),
    '$given'(current_predicate(error:has_type/2)), Test = error:has_type(Type, X), once(Test).

% Where the program's text is. The paths are those from which it was read.
:- primitive '$module_file'/2.
module_property(Module, Property) :-
    '$given'(( atom(Module), subsumes_term(file(_), Property) )), Property = file(File), '$module_file'(Module, File).
current_module(Module) :- '$given'(( atom(Module), ( Module == user ; '$module_file'(Module, _) ) )).

% A run stops at reset/3, so none is active where it gets to this.
shift(Ball) :- '$raise_roughly'(existence_error(reset, Ball)).
