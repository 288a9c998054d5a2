% Predicates that neither suspend a goal, nor copy one, nor call one.

debug(_, _, _).

% Streams and files.
:: open(+nonvar, +atom, --stream), iso.
:: open(+nonvar, +atom, --stream, +options), iso.
:: current_input(?stream), iso.
:: current_output(?stream), iso.
:: thread_self(-ground), iso.
:: current_op(?int, ?atom, ?ground), iso.
:- grounds seeing/1, telling/1, open_string/2, open_null_stream/1, line_count/2, line_position/2,
    character_count/2, byte_count/2, exists_file/1, exists_directory/1, file_base_name/2, file_directory_name/2,
    file_name_extension/3, directory_file_path/3, directory_files/2, expand_file_name/2, absolute_file_name/2,
    time_file/2, size_file/2, tmp_file/2, getenv/2, get_time/1, is_stream/1, context_module/1, current_module/1,
    new_memory_file/1, prolog_current_frame/1, prolog_current_choice/1.
:: close(+stream), iso.
:: close(+stream, +options), iso.
:: set_input(+stream), iso.
:: set_output(+stream), iso.
:: stream_property(?stream, ?nonvar), iso.
:: at_end_of_stream, iso.
:: at_end_of_stream(+stream), iso.
:: set_stream_position(+stream, +compound), iso.
:: char_conversion(+char, +char), iso.
:: current_char_conversion(?char, ?char), iso.
:- inert see/1, seen/0, tell/1, append/1, told/0, set_stream/2, current_stream/3, stream_position_data/3, seek/4,
    copy_stream_data/2-3, stream_pair/3, set_end_of_stream/1, wait_for_input/3, fill_buffer/1, set_prolog_IO/3,
    prompt/2, prompt1/1, tty_size/2, tmp_file_stream/3, absolute_file_name/3, access_file/2, exists_source/1-2,
    is_absolute_file_name/1, same_file/2, delete_file/1, rename_file/2, copy_file/2, make_directory/1,
    make_directory_path/1, delete_directory/1, working_directory/2, chdir/1, read_link/3, relative_file_name/3,
    expand_file_search_path/2, open_memory_file/3-4, free_memory_file/1, memory_file_to_atom/2-3,
    memory_file_to_codes/2-3, memory_file_to_string/2-3, open_codes_stream/2, prolog_to_os_filename/2, fast_read/2,
    fast_write/2, write_length/3.

% The program and its flags.
:: use_module(+File), may_need(File), ( File = library(_) -> true ; unmodelled(File) ).
:: use_module(+File, _), may_need(File), ( File = library(_) -> true ; unmodelled(File) ).
:: op(+int, +atom, +Names), iso, may_need(Names).
:: current_prolog_flag(?atom, -any), iso.
:: set_prolog_flag(+atom, _), iso.
:: dynamic(+Predicates), iso, may_need(Predicates).
:: discontiguous(+Predicates), iso, may_need(Predicates).
:: multifile(+Predicates), iso, may_need(Predicates).
:: current_predicate(?any), iso.
:: predicate_property(?any, ?any), iso.
:- inert create_prolog_flag/3, style_check/1, (dynamic)/2, (module_transparent)/1, (meta_predicate)/1,
    (thread_local)/1, (volatile)/1, (public)/1, import/1, export/1, module/1, set_module/1, current_predicate/2,
    clause_property/2, nth_clause/3, module_property/2, current_atom/1, current_functor/2, current_flag/1,
    current_blob/2, current_arithmetic_function/1, import_module/2, default_module/2, add_import_module/3,
    delete_import_module/2, source_file/1-2, source_file_property/2, source_location/2, prolog_load_context/2,
    compile_predicates/1, unload_file/1, expand_term/2, expand_goal/2, dcg_translate_rule/2, abolish_all_tables/0,
    abolish_table_subgoals/1, current_table/2, setting/2, set_setting/2, dict_options/2, prolog_file_type/2,
    file_search_path/2, compile_aux_clauses/1, current_type/3.

% The machine, the clock and the debugger.
:- inert statistics/0-2, garbage_collect/0, garbage_collect_atoms/0, garbage_collect_clauses/0, trim_stacks/0,
    set_prolog_stack/2, term_size/2, shell/0-2, setenv/2, unsetenv/1, sleep/1, process_create/3,
    process_wait/2-3, process_kill/1-2, stamp_date_time/3, date_time_stamp/2, date_time_value/3,
    parse_time/2-3, trace/0, notrace/0, tracing/0, debug/0-1, nodebug/0-1, debugging/0-2, spy/1, nospy/1,
    leash/1, visible/1, backtrace/1, prolog_frame_attribute/3, deterministic/1.
:- inert current_locale/1, set_locale/1, setlocale/3, locale_create/3, locale_destroy/1, locale_property/2,
    tty_get_capability/3, tty_goto/2, tty_put/2, compiling/0, trim_heap/0.

% Threads and tries.
:: thread_detach(+nonvar), iso.
:: thread_property(?any, ?any), iso.
:: mutex_create(?any, +options), iso.
:: mutex_destroy(+nonvar), iso.
:: mutex_lock(+nonvar), iso.
:: mutex_trylock(+nonvar), iso.
:: mutex_unlock(+nonvar), iso.
:: mutex_property(?any, ?any), iso.
:: message_queue_create(?any, +options), iso.
:: message_queue_destroy(+nonvar), iso.
:: message_queue_property(?any, ?any), iso.
:- inert thread_join/1-2, thread_statistics/3, is_thread/1, is_trie/1, mutex_create/1, message_queue_create/1,
    trie_new/1, trie_destroy/1, trie_insert/2, trie_lookup/3, trie_gen/2-3.
:: trie_insert(+nonvar, ?any, ?Value), copies(Value).

% SWI-Prolog's own, as its libraries call them.
:: '$skip_list'(int, List, Tail), gives(part(Tail, List)).
:: '$seek_list'(_, List, int, Tail), gives(part(Tail, List)).
:: '$btree_find_node'(_, Tree, _, Node, atom), gives(part(Node, Tree)).
:- inert '$get_predicate_attribute'/3, '$set_predicate_attribute'/3, '$c_current_predicate'/2,
    '$current_typein_module'/1, '$current_source_module'/1, '$set_source_module'/1-2, '$cmd_option_val'/2,
    '$pi_head'/2, thread_statistics/2, uri_components/2, uri_encoded/3, uri_query_components/2.
