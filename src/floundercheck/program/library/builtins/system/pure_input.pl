% library(pure_input): grammars over files. The list is ground as far as it is read. Its unread tail is no
% goal of the program's, so it does not count as waiting.

phrase_from_file(G, File) ==> open(File, read, Stream), phrase_from_stream(G, Stream).
phrase_from_file(G, File, Options) ==> open(File, read, Stream, Options), phrase_from_stream(G, Stream).
phrase_from_stream(G, Stream) ==> stream_to_lazy_list(Stream, List), phrase(G, List).
:: stream_to_lazy_list(Stream, -List:lazy), stand_in('$read_rest'(Stream, codes, [], List)).
:: lazy_list_location(ground, S0, S), gives(S0 = S).
:: lazy_list_character_count(ground, S0, S), gives(S0 = S).
:: syntax_error(Error, _, _), copies(Error), never_returns.
