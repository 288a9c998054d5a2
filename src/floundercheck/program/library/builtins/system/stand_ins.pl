% What the stand-ins of signatures are made of. Only a run with stand-ins can do these; execution/stand_ins has them.
%
% '$made_up'(Sort, X): X is a made-up term of a sort that execution/stand_ins/made_up.py describes.
% '$read'(Stream, Step, Sort, End, X): X is the next of a stream's few items, or End. A step of 0 leaves it there.
:- primitive '$made_up'/2, '$read'/5, '$at_end'/1.

% A ground term has no variables to list, and a run knows nothing else of where it stood.
'$read_with'(Stream, Term, Options) :-
    '$read'(Stream, 1, ground, end_of_file, Term), term_variables(Options, Results), maplist(=([]), Results).
'$read_rest'(Stream, Sort, End, Text) :- '$read'(Stream, 1000, Sort, End, Text).
'$read_all_terms'(Terms, Options) :-
    '$made_up'(list(ground), Read), ( memberchk(tail(Tail), Options) -> append(Read, Tail, Terms) ; Terms = Read ).
'$read_until'(Stream, Ends, End, Text) :-
    '$read'(Stream, 1, string, "", Text), ( Text \== "", string_code(1, Ends, Code) -> End = Code ; End = -1 ).
