% Prints how SWI-Prolog reads text, as lines of JSON. A term is the list of its nodes, parents first.

:- use_module(library(prolog_source)).
:- use_module(library(quasi_quotations)).

% Each case(Operators, Text) on standard input gives the first term of Text, or null for a syntax error.
texts :-
    set_stream(user_input, encoding(utf8)),
    read(Case),
    (   Case = case(Operators, Codes)
    ->  in_temporary_module(Module, declare(Operators, Module), print_text(Codes, Module)),
        texts
    ;   true
    ).

declare(Operators, Module) :-
    forall(member(op(Priority, Kind, Name), Operators), op(Priority, Kind, Module:Name)).

print_text(Codes, Module) :-
    open_string(Codes, In),
    (   catch(read_term(In, Term, [module(Module)]), error(_, _), fail)
    ->  print_term(Term)
    ;   writeln(null)
    ).

% Each file named on the command line gives its terms, the syntax in force after each directive, and "end".
files :-
    current_prolog_flag(argv, Files),
    forall(member(File, Files), print_file(File)).

print_file(File) :-
    setup_call_cleanup(prolog_open_source(File, In), print_clauses(In), prolog_close_source(In)),
    writeln('"end"').

print_clauses(In) :-
    repeat,
    (   catch(prolog_read_source_term(In, Term, _, [syntax_errors(error)]), error(_, _), fail)
    ->  (   Term == end_of_file
        ->  !
        ;   print_term(Term),
            subsumes_term((:- _), Term),
            print_syntax,
            fail
        )
    ;   writeln(null),
        fail
    ).

print_syntax :-
    '$current_source_module'(Module),
    current_prolog_flag(Module:double_quotes, Quotes),
    format('{"double_quotes": "~w", "operators": [', [Quotes]),
    forall(current_op(Priority, Kind, Module:Name),
           ( name_codes(Name, Codes), format('[~w, "~w", ~w], ', [Priority, Kind, Codes]) )),
    writeln('null]}').

print_term(Term) :-
    term_variables(Term, Variables),
    \+ \+ ( foldl(number_variable, Variables, 0, _), write('['), print_node(Term), writeln('null]') ).

number_variable(Variable, Number, Next) :-
    put_attr(Variable, number, Number),
    Next is Number + 1.

print_node(Term) :-
    (   get_attr(Term, number, Number)
    ->  format('["var", ~w], ', [Number])
    ;   number(Term)
    ->  format('["number", "~w"], ', [Term])
    ;   string(Term)
    ->  string_codes(Term, Codes),
        format('["string", ~w], ', [Codes])
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Pairs),
        print_node('$dict'(Tag, Pairs))
    ;   atomic(Term)
    ->  name_codes(Term, Codes),
        format('["struct", ~w, 0], ', [Codes])
    ;   compound_name_arguments(Term, Name, Arguments),
        (   Arguments == []
        ->  print_node('$no_arguments'(Name))
        ;   name_codes(Name, Codes),
            length(Arguments, Arity),
            format('["struct", ~w, ~w], ', [Codes, Arity]),
            maplist(print_node, Arguments)
        )
    ).

name_codes(Name, Codes) :-
    (   Name == '[]'
    ->  atom_codes('$quoted_nil', Codes)
    ;   format(codes(Codes), '~w', [Name])
    ).
