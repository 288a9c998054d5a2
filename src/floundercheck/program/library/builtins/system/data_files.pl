% Reading CSV and JSON. The stand-ins are a few rows, and an object with the keys that the program asks for.

:: csv_read_file(+file, -Rows:list(ground)), stand_in('$csv_rows'([], Rows)).
:: csv_read_file(+file, -Rows:list(ground), +Options:options), stand_in('$csv_rows'(Options, Rows)).
:: csv_read_stream(_, -Rows:list(ground), Options), stand_in('$csv_rows'(Options, Rows)).
:: csv_read_file_row(+file, -Row:ground, +Options:options),
    stand_in('$csv_rows'(Options, Rows), nth1(Line, Rows, Row), ignore(memberchk(line(Line), Options))).
'$csv_rows'(Options, Rows) :-
    option(functor(Name), Options, row), option(arity(Arity), Options, _),
    '$made_up'(list(row(Name, Arity)), Rows), ( Rows = [Row|_] -> functor(Row, _, Arity) ; true ).

% An object that has no tag of its own gets a variable for one, so it need not be ground.
:: json_read_dict(+stream, -Value), stand_in('$json_value'([], Value)).
:: json_read_dict(+stream, -Value, Options), copies(Options), stand_in('$json_value'(Options, Value)).
'$json_value'(Options, Value) :-
    option(value_string_as(Text), Options, string), option(default_tag(Tag), Options, _),
    '$made_up'(object(Text, Tag), Value).
