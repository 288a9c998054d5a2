% The names of files, as text. No file is looked at.

% The text of a name, which holds nothing that SWI-Prolog would tidy up.
'$file_name'(Name, Text) :-
    '$typed_input'(nonvar, Name), '$given'(( atom(Name) ; string(Name) ; number(Name) )), atom_string(Name, Text),
    '$given'(( Text \== "", \+ sub_string(Text, _, _, _, "//"), \+ string_concat(_, "/", Text) )).
% The parts of a text before and after the last mark in it.
'$around_last'(Text, Mark, Before, After) :-
    split_string(Text, Mark, "", Parts), append(Front, [Last], Parts), Front = [_|_], !,
    atomic_list_concat(Front, Mark, Before), atom_string(After, Last).
'$text_result'(Result, Atom) :- ( var(Result) -> Result = Atom ; '$given'(atom(Result)), Result == Atom ).

file_base_name(Path, Base) :-
    '$file_name'(Path, Text), ( '$around_last'(Text, "/", _, Found) -> true ; atom_string(Found, Text) ), '$text_result'(Base, Found).
file_directory_name(Path, Directory) :-
    '$file_name'(Path, Text),
    ( '$around_last'(Text, "/", Front, _) -> ( Front == '' -> Found = (/) ; Found = Front ) ; Found = '.' ),
    '$text_result'(Directory, Found).
is_absolute_file_name(Path) :- '$file_name'(Path, Text), '$given'(\+ sub_string(Text, _, _, _, ":")), string_concat("/", _, Text).
prolog_to_os_filename(Path, Path) :- '$given'(atom(Path)).

file_name_extension(Base, Extension, Path) :-
    (   nonvar(Path)
    ->  '$file_name'(Path, Text), '$given'(( var(Extension) ; atom(Extension), Extension \== '', \+ sub_atom(Extension, _, _, _, '.') )),
        (   '$around_last'(Text, ".", Front, Last), \+ sub_atom(Last, _, _, _, /)
        ->  '$text_result'(Extension, Last), '$text_result'(Base, Front)
        ;   Extension = '', Base = Path
        )
    ;   '$file_name'(Base, Text), '$given'(( atom(Extension) ; string(Extension) )),
        ( ( atom_length(Extension, 0) ; sub_atom(Extension, 0, _, _, '.') ) -> Ending = Extension ; atom_concat('.', Extension, Ending) ),
        ( string_concat(_, Ending, Text) -> atom_string(Path, Text) ; atom_concat(Text, Ending, Path) )
    ).

directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File)
    ->  '$typed_input'(atomic, Directory), '$typed_input'(text, File),
        (   ( is_absolute_file_name(File) ; Directory == '.' ; Directory == '' ) -> Path = File
        ;   sub_atom(Directory, _, _, 0, /) -> atom_concat(Directory, File, Path)
        ;   atomic_list_concat([Directory, /, File], Path)
        )
    ;   '$given'(( var(Directory), var(File) )), file_directory_name(Path, Directory), file_base_name(Path, File)
    ).

% Only from a relative name to an absolute one.
relative_file_name(Path, Beside, Relative) :-
    '$given'(( var(Path), is_absolute_file_name(Beside), atom(Relative), \+ is_absolute_file_name(Relative) )),
    file_directory_name(Beside, Directory), atomic_list_concat([Directory, /, Relative], Joined),
    atomic_list_concat([_|Steps], /, Joined), foldl('$path_step', Steps, [], Upwards),
    '$given'(Upwards \== []), reverse(Upwards, Parts), atomic_list_concat([''|Parts], /, Path).
'$path_step'(Step, Parts0, Parts) :-
    (   memberchk(Step, ['', '.']) -> Parts = Parts0
    ;   Step == '..' -> '$given'(Parts0 \== []), Parts0 = [_|Parts]
    ;   Parts = [Step|Parts0]
    ).
