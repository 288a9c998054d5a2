% library(pure_input): grammars over files.

:- unmodelled phrase_from_file/2-3, phrase_from_stream/2.
:- attribute stream_to_lazy_list/2.
