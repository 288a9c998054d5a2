:- module(lending, [main/0, main/1, open_library/3]).
:- use_module(library(option)).
:- use_module(calendar).
:- use_module(circulation).
:- use_module(journal).
:- use_module(policy).
:- use_module(registry).
:- use_module(reports).

/** <module> Command line of the lending desk

    swipl -g main -t halt main.pl -- [--data=DIR] [--on=DATE] [COMMAND]

The commands are `summary` (the default), `notices`, `statement CARD`,
`search`, `check` and `export`.
*/

main :-
    current_prolog_flag(argv, Argv),
    main(Argv).

%!  main(+Argv:list(atom)) is det.
main(Argv) :-
    partition([Arg]>>sub_atom(Arg, 0, _, _, '--'), Argv, Flags, Words),
    maplist(flag_option, Flags, Options),
    option(data(Dir), Options, data),
    report_day(Options, Today),
    open_library(Dir, Today, Problems),
    command(Words, Today, Problems, Options).

flag_option(Flag, Option) :-
    atom_concat('--', Body, Flag),
    (   atomic_list_concat([Name, Text], =, Body)
    ->  (   atom_number(Text, Value)
        ->  true
        ;   Value = Text
        )
    ;   domain_error(flag, Flag)
    ),
    Option =.. [Name, Value].

report_day(Options, Day) :-
    (   option(on(Text), Options)
    ->  parse_day(Text, Day)
    ;   today(Day)
    ).

%!  open_library(+Dir, +Today:integer, -Problems:list) is det.
%
%   Load the files in Dir and replay the journal up to Today.
open_library(Dir, Today, Problems) :-
    maplist(directory_file_path(Dir),
            ['policy.json', 'items.csv', 'patrons.csv', 'journal.txt'],
            [PolicyFile, ItemFile, PatronFile, JournalFile]),
    load_policy(PolicyFile),
    load_items(ItemFile),
    load_patrons(PatronFile),
    read_journal(JournalFile, Entries, BadLines),
    replay(Entries, Today, Refused),
    findall(bad_line(N), member(N, BadLines), Unreadable),
    append(Unreadable, Refused, Problems).

command(Words, Today, _, Options) :-
    memberchk(Words, [[], [summary]]),
    !,
    print_summary(Today, Options).
command([notices], Today, _, _) :-
    !,
    print_notices(Today).
command([statement, Typed], _, _, _) :-
    !,
    upcase_atom(Typed, Card),
    print_statement(Card).
command([search], _, _, Options) :-
    !,
    include(is_filter, Options, Filters),
    search_items(Filters, Barcodes),
    print_items(Barcodes).
command([check], _, Problems, _) :-
    !,
    maplist(print_problem, Problems).
command([export], _, _, _) :-
    !,
    current_output(Out),
    export_loans(Out).
command(Words, _, _, _) :-
    domain_error(command, Words).

is_filter(title(_)).
is_filter(subject(_)).
is_filter(since(_)).

print_problem(bad_line(N)) :-
    format("line ~d: not understood~n", [N]).
print_problem(refused(Day, Event, Why)) :-
    day_text(Day, Date),
    format("~w: ~w refused: ~w~n", [Date, Event, Why]).
