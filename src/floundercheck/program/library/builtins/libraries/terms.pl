% library(terms), library(occurs), library(varnumbers), library(prolog_code), and the kernel's rarer tests of terms.

variant(X, Y) :- X =@= Y.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
same_functor(X, Y) :- same_functor(X, Y, _, _).
same_functor(X, Y, Arity) :- same_functor(X, Y, _, Arity).
same_functor(X, Y, Name, Arity) :-
    ( nonvar(X) -> functor(X, Name, Arity), functor(Y, Name, Arity) ; functor(Y, Name, Arity), functor(X, Name, Arity) ).
functor(Term, Name, Arity, Type) :-
    (   compound(Term) -> functor(Term, Name, Arity), memberchk(Type, [compound, callable])
    ;   atom(Term) -> functor(Term, Name, Arity), memberchk(Type, [atom, atomic, callable])
    ;   '$given'(( var(Term), integer(Arity), Arity > 0, Type = compound )), functor(Term, Name, Arity), Type = compound
    ).
blob(Term, Type) :- ( Term == [] -> Type = reserved_symbol ; atom(Term), '$given'(Type \== ucs_text), Type = text ).
is_most_general_term(Term) :-
    '$plain'(Term),
    ( is_list(Term) -> Args = Term ; callable(Term), Term =.. [_|Args] ), term_variables(Args, Variables), Variables == Args.
var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).
numbervars(Term, Start, End, Options) :-
    '$given'(( ground(Options), subtract(Options, [attvar(_), singletons(false)], []) )), numbervars(Term, Start, End).
term_singletons(Term, Singletons) :- term_variables(Term, Variables), include('$occurs_once'(Term), Variables, Singletons).
'$occurs_once'(Term, Variable) :- occurrences_of_var(Variable, Term, 1).

mapargs(Goal, Term0, Term) :-
    '$given'(compound(Term0)), same_functor(Term0, Term), Term0 =.. [_|Args0], Term =.. [_|Args], maplist(Goal, Args0, Args).
mapsubterms(Goal, Term0, Term) :- foldsubterms('$without_state'(Goal), Term0, Term, _, _).
'$without_state'(Goal, Term0, Term, State, State) :- nonvar(Term0), call(Goal, Term0, Term).
foldsubterms(Goal, Term, State0, State) :- foldsubterms('$without_result'(Goal), Term, _, State0, State).
'$without_result'(Goal, Term, Term, State0, State) :- call(Goal, Term, State0, State).
foldsubterms(Goal, Term0, Term, State0, State) :-
    (   call(Goal, Term0, Term, State0, State) -> true
    ;   is_dict(Term0) -> '$unspecified'(Term0)
    ;   compound(Term0)
    ->  same_functor(Term0, Term), Term0 =.. [_|Args0], Term =.. [_|Args], foldl(foldsubterms(Goal), Args0, Args, State0, State)
    ;   Term = Term0, State = State0
    ).

sub_var(Part, Term) :- sub_term(Each, Term), Each == Part.
contains_var(Part, Term) :- once(sub_var(Part, Term)).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).
contains_term(Part, Term) :- once(sub_term(Part, Term)).
free_of_term(Part, Term) :- \+ sub_term(Part, Term).
occurrences_of_var(Part, Term, Count) :- aggregate_all(count, sub_var(Part, Term), Count).
occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

varnumbers(Term, Copy) :- '$numbered_as_variables'(_, Term, Made), Copy = Made.
'$numbered_as_variables'(Variables, Term, Copy) :- mapsubterms('$numbered_variable'(Variables), Term, Copy).
'$numbered_variable'(Variables, '$VAR'(N), Variable) :- '$given'(( integer(N), N >= 0 )), memberchk(N-Variable, Variables).

comma_list(Term, List) :- '$operands'(',', Term, List).
semicolon_list(Term, List) :- '$operands'(;, Term, List).
'$operands'(Name, Term, List) :-
    (   var(Term), is_list(List) -> '$joined'(List, Name, Term)
    ;   '$bound'(Term), '$leaves'(Name, Term, Found, []), List = Found
    ).
'$joined'([Term], _, Term) :- !.
'$joined'([First|Others], Name, Term) :- '$joined'(Others, Name, Rest), Term =.. [Name, First, Rest].
'$leaves'(Name, Term, Leaves, Rest) :-
    (   compound(Term), Term =.. [Name, Left, Right] -> '$leaves'(Name, Left, Leaves, More), '$leaves'(Name, Right, More, Rest)
    ;   Leaves = [Term|Rest]
    ).
mkconj(A, B, Body) :- ( A == true -> Body = B ; B == true -> Body = A ; Body = (A, B) ).
mkdisj(A, B, Body) :- ( ( A == false ; A == fail ) -> Body = B ; ( B == false ; B == fail ) -> Body = A ; Body = (A ; B) ).
pi_head(Indicator, Head) :-
    (   ( nonvar(Indicator), Indicator = _:_ ; nonvar(Head), Head = _:_ )
    ->  Indicator = Module:Plain, Head = Module:Body, pi_head(Plain, Body)
    ;   nonvar(Indicator), Indicator = Name//Written -> Arity is Written + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).
head_name_arity(Head, Name, Arity) :- '$given'(\+ subsumes_term(_:_, Head)), functor(Head, Name, Arity).
most_general_goal(Body, General) :-
    '$typed_input'(callable, Body), ( Body = Module:Plain -> General = Module:Each, most_general_goal(Plain, Each) ; same_functor(Body, General) ).
extend_goal(Body0, Extra, Body) :-
    (   var(Body0) -> Body =.. [call, Body0|Extra]
    ;   Body0 = Module:Plain -> Body = Module:Each, extend_goal(Plain, Extra, Each)
    ;   '$complete'(Extra), Body0 =.. Parts0, append(Parts0, Extra, Parts), Body =.. Parts
    ).

% A hash here is of the term's text. Equal terms get equal ones, which is all that a program can rely on.
term_hash(Term, Hash) :- ( ground(Term) -> '$digest'(Term, Hex), '$hash_number'(Hex, Hash) ; true ).
variant_sha1(Term, Hash) :- '$digest'(Term, Hash).
variant_hash(Term, Hash) :- '$digest'(Term, Hex), sub_atom(Hex, 0, 24, _, Hash).
'$hash_number'(Hex, Number) :- sub_atom(Hex, 0, 6, _, Front), atom_codes(Front, Codes), foldl('$hex_digit', Codes, 0, Number).
'$hex_digit'(Code, N0, N) :- code_type(Code, xdigit(Weight)), N is N0 * 16 + Weight.
:- primitive '$digest'/2.
