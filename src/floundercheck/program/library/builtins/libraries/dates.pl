% Dates and times. The local time zone is taken to be UTC.

stamp_date_time(Stamp, Date, Zone) :-
    '$typed_input'(number, Stamp),
    (   ( var(Zone) ; Zone == local )
    ->  '$local_zone', Zone = local, Offset = 0, Name = 'UTC', Summer = false
    ;   Zone == 'UTC' -> Offset = 0, Name = 'UTC', Summer = (-)
    ;   '$typed_input'(integer, Zone), Offset = Zone, Name = (-), Summer = (-)
    ),
    Whole is floor(Stamp), Local is Whole - Offset, Days is Local div 86400, '$civil_date'(Days, Year, Month, Day),
    Hour is Local mod 86400 // 3600, Minute is Local mod 3600 // 60,
    Second is Local mod 60 + truncate((Stamp - Whole) * 1.0e9) / 1.0e9,  % SWI-Prolog keeps whole nanoseconds
    Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Summer).
'$local_zone' :- '$one_outcome'('the local time zone is taken to be UTC').

date_time_stamp(Date, Stamp) :-
    '$typed_input'(compound, Date),
    (   Date = date(Year, Month, Day) -> Time = [0, 0, 0]
    ;   '$given'(functor(Date, date, 9)), Date = date(Year, Month, Day, H, M, S, Offset, Zone, _), Time = [H, M, S]
    ),
    (   nonvar(Offset) -> West = Offset
    ;   Zone == 'UTC' -> West = 0
    ;   '$given'(functor(Date, date, 3)), '$local_zone', West = 0
    ),
    Time = [Hour, Minute, Second], maplist('$typed_input'(integer), [Year, Month, Day, Hour, Minute, West]),
    '$typed_input'(number, Second), '$day_number'(Year, Month, Day, Days),
    Stamp is float(Days * 86400 + Hour * 3600 + Minute * 60 + Second + West).

% Days count from 1970-01-01. Years are taken to begin in March, so that the leap day comes last.
'$day_number'(Year, Month, Day, Days) :-
    Y is Year + (Month - 3) div 12, M is (Month - 3) mod 12,
    Days is 365 * Y + Y div 4 - Y div 100 + Y div 400 + (153 * M + 2) // 5 + Day - 719469.
'$civil_date'(Days, Year, Month, Day) :-
    Guess is 1971 + (Days * 400) div 146097, between(0, 2, Back), Year is Guess - Back,
    '$day_number'(Year, 1, 1, NewYear), NewYear =< Days,
    Latest is min(12, (Days - NewYear) // 28 + 1), between(0, 1, Less), Month is Latest - Less,
    '$day_number'(Year, Month, 1, First), First =< Days, !, Day is Days - First + 1.

day_of_the_week(Date, Weekday) :-
    '$given'(( ground(Date), Date = date(_, _, _) )), Date = date(Year, Month, Day), '$day_number'(Year, Month, Day, Days),
    Weekday is (Days + 3) mod 7 + 1.
date_time_value(Key, Date, Value) :-
    '$given'(subsumes_term(date(_, _, _, _, _, _, _, _, _), Date)), Date = date(Y, Mo, D, H, Mi, S, Offset, Zone, Summer),
    member(Key-Found, [year-Y, month-Mo, day-D, hour-H, minute-Mi, second-S, utc_offset-Offset, time_zone-Zone,
                       daylight_saving-Summer, date-date(Y, Mo, D), time-time(H, Mi, S)]),
    Found \== (-), Value = Found.

% Only the common forms of ISO 8601. A text with fewer than five digits in it is no time in any format.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).
parse_time(Text, Format, Stamp) :-
    atom_codes(Text, Codes), include('$is_digit', Codes, [_, _, _, _, _|_]),
    ( '$iso_time'(Codes, Date) -> Format = iso_8601, date_time_stamp(Date, Stamp) ; '$unspecified'(Text) ).
'$is_digit'(Code) :- code_type(Code, digit).
'$iso_time'([Y1, Y2, Y3, Y4, 0'-, M1, M2, 0'-, D1, D2|Rest], Date) :-
    maplist('$decimal', [[Y1, Y2, Y3, Y4], [M1, M2], [D1, D2]], [Year, Month, Day]),
    (   Rest == [] -> Date = date(Year, Month, Day)
    ;   Rest = [Mark, H1, H2, 0':, N1, N2|Later], memberchk(Mark, `T `), maplist('$decimal', [[H1, H2], [N1, N2]], [H, N]),
        '$iso_seconds'(Later, S, Zone), '$iso_offset'(Zone, West), Date = date(Year, Month, Day, H, N, S, West, -, -)
    ).
'$iso_seconds'([0':, S1, S2|Codes], Seconds, Rest) :- !,
    '$decimal'([S1, S2], Whole),
    (   Codes = [0'.|More] -> append(Digits, Rest, More), \+ ( Rest = [Next|_], '$is_digit'(Next) ), !,
        Digits = [_|_], number_codes(Seconds, [S1, S2, 0'.|Digits])
    ;   Seconds = Whole, Rest = Codes
    ).
'$iso_seconds'(Codes, 0, Codes).
'$iso_offset'([], 0) :- '$local_zone'.
'$iso_offset'([0'Z], 0).
'$iso_offset'([Sign, H1, H2|Minutes], West) :-
    memberchk(Minutes-[M1, M2], [[]-`00`, [0':, M1, M2]-[M1, M2], [M1, M2]-[M1, M2]]),
    memberchk(Sign-Factor, [0'+ - -60, 0'- - 60]), '$decimal'([H1, H2], H), '$decimal'([M1, M2], M), West is Factor * (60 * H + M).
'$decimal'(Codes, Number) :- maplist('$is_digit', Codes), number_codes(Number, Codes).

format_time(Sink, Format, Time, _) :- format_time(Sink, Format, Time).
format_time(Sink, Format, Time) :-
    (   number(Time) -> stamp_date_time(Time, Date, local)
    ;   '$typed_input'(compound, Time), Time = date(Y, M, D) -> Date = date(Y, M, D, 0, 0, 0, 0, -, -)
    ;   '$given'(( ground(Time), functor(Time, date, 9) )), Date = Time
    ),
    text_to_string(Format, String), string_chars(String, Chars), '$time_text'(Chars, Date, Parts),
    atomic_list_concat(Parts, Text), format(Sink, '~w', [Text]).
'$time_text'([], _, []).
'$time_text'([Char|Chars], Date, [Part|Parts]) :-
    (   Char \== '%' -> Part = Char, Rest = Chars
    ;   ( Chars = [Digit, f|Rest], char_type(Digit, digit(Places)) ; Chars = [f|Rest], Places = 6 )
    ->  arg(6, Date, Seconds), Units is round(float_fractional_part(float(Seconds)) * 10 ** Places),
        '$given'(( Places > 0, Units < 10 ** Places )), format(atom(Part), '~`0t~d~*|', [Units, Places])
    ;   Chars = [:, z|Rest], arg(7, Date, 0) -> Part = '+00:00'
    ;   Chars = [Letter|Rest], '$time_field'(Letter, Date, Part) -> true
    ;   '$unspecified'(Chars)
    ),
    '$time_text'(Rest, Date, Parts).
'$time_field'(Letter, Date, Text) :-
    Date = date(Y, M, D, H, N, S, West, _, _),
    (   memberchk(Letter-Format, ['F'-'%Y-%m-%d', 'T'-'%H:%M:%S', 'R'-'%H:%M', 'D'-'%m/%d/%y'])
    ->  format_time(atom(Text), Format, Date)
    ;   memberchk(Letter-Number, [m-M, d-D, 'H'-H, 'M'-N, 'S'-floor(S), y-(Y mod 100)])
    ->  Value is Number, format(atom(Text), '~`0t~d~2|', [Value])
    ;   Letter == 'Y' -> Text = Y
    ;   Letter == '%' -> Text = '%'
    ;   Letter == z, West == 0 -> Text = '+0000'
    ;   Letter == s -> date_time_stamp(Date, Stamp), Text is floor(Stamp)
    ;   memberchk(Letter, [a, 'A'])
    ->  day_of_the_week(date(Y, M, D), Weekday), '$time_name'(Letter, Weekday, 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday', Text)
    ;   memberchk(Letter, [b, 'B']),
        '$time_name'(Letter, M, 'January February March April May June July August September October November December', Text)
    ).
'$time_name'(Letter, Number, All, Text) :-
    atomic_list_concat(Names, ' ', All), nth1(Number, Names, Name),
    ( upcase_atom(Letter, Letter) -> Text = Name ; sub_atom(Name, 0, 3, _, Text) ).
