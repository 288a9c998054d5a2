% Directives that only tell a library of something. None calls what it is given, and a run stops at whatever
% would read it back, so nothing need be kept.

http_handler(_, _, _).
http_set_session_options(_).
html_resource(_, _).
rdf_register_prefix(_, _).
rdf_register_prefix(_, _, _).
rdf_register_ns(_, _).
rdf_register_ns(_, _, _).
pengine_application(_).
quasi_quotation_syntax(_).
set_test_options(_).
debug_message_context(_).
portray_text(_).
at_halt(_).
