% Loads every library of the SWI-Prolog that runs it, and prints facts about them for write_index.py:
% one a line, after the word `fact`, with tabs between the fields.
:- module(describe_swi, [describe/0]).

:- dynamic library/3.                   % its name, file and module

% A library's main goal is for when it is run as a script.
:- multifile user:term_expansion/2.
user:term_expansion((:- initialization(_, main)), []).

% They take over the terminal, are scripts, or stand in for other systems' libraries of the same name.
left_out(Name) :- memberchk(Name, ['INDEX', editline, readline, sweep_link, pdt_console, win_menu, dark]).
left_out(Name) :-
    member(Part, ['/INDEX', 'theme/', 'latex2html/', 'dialect/', 'ext/', 'clp/clpq/', 'clp/clpr/', 'clpq/',
                  'clpr/', 'clpqr/', 'inclpr/', 'chr/', 'gen_pb/', 'protobufs/', 'build/']),
    sub_atom(Name, _, _, _, Part).

describe :-
    forall(distinct(Name, library_file(Name, File)), load(Name, File)),
    forall(library(Name, File, Module), describe_library(Name, File, Module)),
    forall(library_predicate(Head), describe_calls(Head)).

library_file(Name, File) :-
    absolute_file_name(library(.), Folder, [solutions(all), file_type(directory)]),
    absolute_file_name(swi(library), Home, [file_type(directory)]),
    sub_atom(Folder, 0, _, _, Home),
    directory_member(Folder, File, [recursive(true), extensions([pl, qlf])]),
    directory_file_path(Folder, Relative, File),
    file_name_extension(Name, _, Relative),
    \+ left_out(Name).

load(Name, _) :-
    catch(describe_scratch:use_module(library(Name), []), _, fail),
    absolute_file_name(library(Name), Path, [file_type(prolog), access(read)]),
    file_name_extension(Stem, _, Path),
    module_property(Module, file(File)),
    file_name_extension(Stem, _, File),
    !,
    assertz(library(Name, File, Module)).
load(_, _).

describe_library(Name, File, Module) :-
    fact([library, Name, Module]),
    forall((module_property(Module, exported_operators(Operators)), member(op(P, T, O), Operators)),
           fact([operator, Name, P, T, O])),
    (   rewrites(File) -> fact([rewrites, Name]) ; true ),
    module_property(Module, exports(Exports)),
    forall(member(Export, Exports), describe_export(Name, Module, Export)).

rewrites(File) :-
    member(Module, [user, system]),
    member(Hook, [term_expansion(_, _), term_expansion(_, _, _, _), goal_expansion(_, _), goal_expansion(_, _, _, _)]),
    nth_clause(Module:Hook, _, Reference),
    clause_property(Reference, source(File)).

describe_export(Library, Module, Name/Arity) :-
    functor(Head, Name, Arity),
    node(Module:Head, Node),
    (   predicate_property(Module:Head, meta_predicate(Spec))
    ->  Spec =.. [_|Marks], atomic_list_concat(Marks, ',', Meta)
    ;   predicate_property(Module:Head, transparent)
    ->  findall(:, between(1, Arity, _), Marks), atomic_list_concat(Marks, ',', Meta)
    ;   Meta = ''
    ),
    (   '$find_library'(describe_scratch, Name, Arity, Module, _) -> Autoloaded = true ; Autoloaded = false ),
    fact([export, Library, Name, Arity, Node, Meta, Autoloaded]).

library_predicate(Module:Head) :-
    current_module(Module),
    \+ module_property(Module, class(system)),
    current_predicate(_, Module:Head),
    \+ predicate_property(Module:Head, imported_from(_)).

describe_calls(Module:Head) :-
    node(Module:Head, Caller),
    findall(Callee,
            ( catch(clause(Module:Head, Body, Reference), _, fail),
              clause_property(Reference, module(Context)),
              calls(Body, Context, Callee)
            ),
            Found),
    sort(Found, Callees),
    fact([calls, Caller|Callees]).

% A goal that is not known is the node `?`.
calls(Goal, _, ?) :- var(Goal), !.
calls(Module:Goal, _, Callee) :- !, ( atom(Module) -> calls(Goal, Module, Callee) ; Callee = (?) ).
calls(Goal, Module, Callee) :- callable(Goal), node(Module:Goal, Callee).
calls(Goal, Module, Callee) :-
    compound(Goal),
    catch(predicate_property(Module:Goal, meta_predicate(Spec)), _, fail),
    arg(Position, Spec, Mark),
    arg(Position, Goal, Argument),
    argument_goal(Mark, Argument, Inner),
    calls(Inner, Module, Callee).

argument_goal(Mark, Argument, Argument) :- var(Argument), !, ( integer(Mark) ; memberchk(Mark, [^, //]) ).
argument_goal(Mark, Module:Argument, Module:Goal) :- !, argument_goal(Mark, Argument, Goal).
argument_goal(^, Argument, Goal) :- !, ( Argument = _^Inner -> argument_goal(^, Inner, Goal) ; Goal = Argument ).
argument_goal(//, Body, Goal) :- !, catch(dcg_translate_rule((head --> Body), (_ :- Goal)), _, fail).
argument_goal(Mark, _>>Goal, Goal) :- integer(Mark), !.
argument_goal(Count, Closure, Goal) :-
    integer(Count), callable(Closure),
    ( compound(Closure) -> compound_name_arguments(Closure, Name, Given) ; Name = Closure, Given = [] ),
    length(Extra, Count), append(Given, Extra, All), Goal =.. [Name|All].

node(Module:Goal, Node) :-
    (   catch(predicate_property(Module:Goal, implementation_module(Found)), _, fail) -> true ; Found = Module ),
    (   module_property(Found, class(system)) -> Home = system ; Home = Found ),
    (   compound(Goal) -> compound_name_arity(Goal, Name, Arity) ; Name = Goal, Arity = 0 ),
    format(atom(Node), '~w:~k/~d', [Home, Name, Arity]).

fact(Fields) :- format('fact'), forall(member(Field, Fields), format('\t~w', [Field])), nl.
