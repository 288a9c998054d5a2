% A one-pass assembler: a jump waits for its label, and a label never defined is left to the linker.
%
% floundercheck: entry assemble(+, -)
% ?- assemble([label(top), push(1), jz(done), call(print), jmp(top), label(done), halt], Code).
% To see it flounder, replace `[Name-Here|Later]` with `[Name-_|Later]`.
:- use_module(library(dialect/sicstus/block)).

assemble(Source, Code) :-
    pass(Source, 0, Symbols, Symbols, Code),
    pairs_keys(Symbols, Labels),
    is_set(Labels).

% pass(+Source, +Address, ?AllSymbols, -SymbolsFromHere, -Code)
pass([], _, _, [], []).
pass([label(Name)|Source], Here, Symbols, [Name-Here|Later], Code) :-
    !,
    pass(Source, Here, Symbols, Later, Code).
pass([Instruction|Source], Here, Symbols, Later, Code) :-
    encode(Instruction, Here, Symbols, Words),
    length(Words, Size),
    Next is Here + Size,
    append(Words, Rest, Code),
    pass(Source, Next, Symbols, Later, Rest).

encode(halt, _, _, [0]).
encode(add, _, _, [1]).
encode(push(N), _, _, [2, N]) :- integer(N).
encode(jmp(Label), Here, Symbols, [3, Word]) :- relative(Label, Here, Symbols, Word).
encode(jz(Label), Here, Symbols, [4, Word]) :- relative(Label, Here, Symbols, Word).
encode(call(Label), _, Symbols, [5, Word]) :- address(Symbols, Label, Word).

relative(Label, Here, Symbols, Word) :-
    address(Symbols, Label, Target),
    displacement(Target, Here, Word).

:- block displacement(-, ?, ?).
displacement(external(Label), Here, external(Label, Here)) :- !.
displacement(Target, Here, Offset) :- Offset is Target - Here.

:- block address(-, ?, ?).
address([], Label, external(Label)).
address([Name-Place|Symbols], Label, Address) :-
    (   Name == Label
    ->  Address = Place
    ;   address(Symbols, Label, Address)
    ).
