"""The `==>` rules and library(macros) of SWI-Prolog 10, which judges them."""

from support.judges import our_outcome, their_outcomes

from floundercheck.program.load.loader import load_text

PROGRAM = """
:- use_module(library(macros)).
#define(limit, 100).
#define(limit, 200).
#define(pair(A), A-A).
#define(nested, f(#limit, #pair(x))).
small(X) ==> [X], { X < #limit }.
kind(a) ==> [first].
kind(X), X > 1 ==> [big].
kind(_) ==> [other].
peek(X), [X] ==> [X].
only(a) ==> [].
expanded(#nested, #pair(#limit), #(1), #(_)).
waits ==> { freeze(_, true) }.
"""
GOALS = [
    "phrase(small(X), [99])",
    "phrase(small(_), [100])",
    "phrase(kind(a), L)",
    "phrase(kind(a), [other])",
    "phrase(kind(2), L)",
    "phrase(kind(1), L)",
    "phrase(peek(X), [a, b], Rest)",
    "phrase(only(_), [])",
    "expanded(A, B, C, D)",
    "phrase(waits, [])",
]


def test_runs_agree_with_swi_prolog_10(swi10):
    program = load_text(PROGRAM)
    assert (program.diagnostics, program.caveats) == ([], [])
    assert {goal: our_outcome(program, goal) for goal in GOALS} == their_outcomes(swi10, PROGRAM, GOALS)


def test_a_programs_own_arrow_makes_facts():
    program = load_text(":- op(1200, xfx, ==>).\nrain ==> wet.")
    assert [str(predicate) for predicate in program.predicates] == ["==>/2"]


def test_a_macro_that_cannot_be_expanded_is_an_assumption():
    for definition in ["#define(m, V) :- V is 1 + 1.", "#define(m, f(#m, #m)).", "#import(other)."]:
        [caveat] = load_text(f":- use_module(library(macros)).\n{definition}\np(#m).").caveats
        assert "the macro `m`" in caveat.message
