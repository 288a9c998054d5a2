"""Verdicts on instantiation errors, each held against SWI-Prolog."""

import re
from pathlib import Path

import pytest
from support.residue import outcomes

from floundercheck.model.modes import read_mode
from floundercheck.program.load.loader import load, load_text
from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort

TRAPS = sorted((Path(__file__).parents[1] / "cases" / "traps").glob("*.pl"))

PROGRAM = """\
:- module(m, []).
:- use_module(library(dialect/sicstus/block)).
:- block late(-, ?).
late(X, Y) :- _ is X + Y.
total([], 0).
total([X|Xs], N) :- total(Xs, M), N is M + X.
size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M + 1.
same(X, X).
either(X, Y) :- ( nonvar(X) -> Y is X + 1 ; X is Y - 1 ).
strict(X) :- ( var(X) -> instantiation_error(X) ; true ).
keys([]).
keys([K-_|Ps]) :- atom_length(K, _), keys(Ps).
pair([], []).
pair([K|Ks], [K-_|Ps]) :- pair(Ks, Ps).
first([X|_]) => _ = X.
:- meta_predicate twice(0).
twice(G) :- G, G.
"""
# The models prove each of the first, and each of the second raises.
TWINS = [
    ("same(X, Y), X = 1, _ is Y", "same(X, Y), _ is Y, X = 1"),
    ("size([_, _], _)", "total([_, _], _)"),
    ("either(_, 1)", "either(_, _)"),
    ("strict(f(_))", "strict(_)"),
    ("pair([a], Ps), keys(Ps)", "pair([_], Ps), keys(Ps)"),
    ("length(L, 2), msort(L, _)", "L = [a|_], msort(L, _)"),
    ("msort([_|a], _)", "msort([a|_], _)"),
    ("pair([_], Ps), keysort(Ps, _)", "length(Ps, 1), keysort(Ps, _)"),
    ("catch(_ is _, _, true)", "catch(_ is _, error(type_error(_, _), _), true)"),
    ("catch(_ is _, error(instantiation_error, _), true)", "catch(_ is _, E, throw(E))"),
    ("catch(_ is _, error(E, _), true), E = x", "catch((E = a, _ is _), E, true)"),
    ("catch((X = 1, freeze(X, _ is _)), _, true)", "catch(freeze(X, _ is _), _, true), X = 1"),
    ("catch(throw(a), a, true)", "catch((X = 1, throw(a)), a, _ is X)"),
    ("X = 1, \\+ X > 2", "\\+ \\+ X = 1, X > 2"),
    ("findall(X, member(X, [1]), L), total(L, _)", "findall(_, member(_, [1]), L), total(L, _)"),
    ("maplist(succ, [1], _)", "maplist(succ, [_], _)"),
    ("G = true, call(G)", "call(_)"),
    ("twice(_ = 1)", "twice(_)"),
    ("phrase([a], [a|_], _)", "phrase(_, [a], _)"),
    ("when(ground(X), _ is X), X = 1", "freeze(X, _ is X), X = _ + 1"),
    ("Y = 1, late(1, Y)", "late(X, Y), X = 1, Y = 1"),
    ("same(X, Y), when(ground(X), _ is Y), X = 1", "freeze(X, _ is Y), when(ground(X), Y = 1), X = 1"),
    ("freeze(X, Y = 1), X = a, _ is Y", "freeze(X, (Z = a, Y = 1)), freeze(Z, _ is Y), X = a"),
    ("assertz(stored(_))", "assertz((_ :- true))"),
    ("must_be(integer, 1)", "must_be(list, [a|_])"),
    ("T =.. [f, _]", "T =.. [f|_]"),
    ("first(_)", "first([_]), _ is _"),
    ('format(atom(_), "~w", [_])', 'format(atom(_), "~d", [_])'),
]


@pytest.fixture(scope="module")
def program():
    return load_text(PROGRAM + ":- dynamic stored/1.\n", "m.pl")


def decided(program, text, steps=0):
    subject = read_mode(text[5:]) if text.startswith("mode ") else read_term(text)
    return Checker(program, effort=Effort(steps)).instantiation(subject, program.main_module)


def test_the_twins_are_as_said_in_swi_prolog(swipl):
    runs = [("m", goal, 20_000) for pair in TWINS for goal in pair]
    found = outcomes(swipl, {"m": PROGRAM + ":- dynamic stored/1.\n"}, runs, errors=True)
    assert [goal for (_, goal, _), outcome in found.items() if outcome == "instantiation"] == [
        raising for _, raising in TWINS
    ]


@pytest.mark.parametrize(("safe", "raising"), TWINS)
def test_the_models_tell_twins_apart(program, safe, raising):
    proved = decided(program, safe)
    assert (proved.kind, proved.assumptions) == ("safe", []), proved.blame
    assert decided(program, raising).kind == "unknown"
    assert decided(program, raising, 5000).kind == "raises"


@pytest.mark.parametrize("path", TRAPS, ids=lambda path: path.stem)
def test_traps(path):
    goal, outcome = re.search(r"Goal: (.*)\n% Is: (\w+)", path.read_text()).groups()
    program = load([str(path)])
    assert decided(program, goal, 5000).kind == ("raises" if outcome == "raises" else "safe")
    assert decided(program, goal).kind in (["unknown"] if outcome == "raises" else ["safe", "unknown"])


def test_a_mode_is_proved_for_its_types_or_gets_a_small_witness(program):
    assert decided(program, "mode total(+, -)").kind == "safe"
    assert decided(program, "mode size(+list, -)").kind == "safe"
    witness = decided(program, "mode total(+list, -)", 20_000).witness
    assert (witness.text, witness.culprit, witness.span.place.line, witness.names) == (
        "m:total([_], N)",
        "is/2",
        6,
        ("X",),
    )


def test_an_input_that_is_only_bound_may_still_lack_a_value_but_such_an_output_is_no_witness():
    program = load_text("p(X) :- freeze(X, _ is X + 1). q([X]) :- p(X).")
    assert decided(program, "mode q(+list)", 20_000).kind == "raises"
    output = decided(program, "mode p(-)", 20_000)
    assert output.kind == "unknown" and "an output that is partly bound" in output.remarks[0]


@pytest.mark.parametrize(
    ("other", "missing"),
    [
        ("atomic_list_concat([f(a), _], _)", "atomic_list_concat([_, f(a)], _)"),
        ("atom_concat([], _, _)", "atom_concat(a, _, _)"),
        ("catch(msort([a|b], _), error(type_error(_, _), _), throw(b))", "msort([a|_], _)"),
        ("_ is _ + a", "_ is a + _"),
        ("_ is _ + 1 / (2 - 2)", "_ is 1 / 0 + _"),
        ("a < _", "_ < a"),
    ],
)
def test_the_fault_that_swi_prolog_meets_first_is_the_error(program, swipl, other, missing):
    found = outcomes(swipl, {}, [("user", goal, 20_000) for goal in (other, missing)], errors=True)
    assert [*found.values()] == ["raises", "instantiation"]
    assert [decided(program, goal, 5000).kind == "raises" for goal in (other, missing)] == [False, True]


def test_a_cyclic_argument_does_not_keep_a_witness_from_being_shown():
    assert decided(load_text("p(X) :- X = f(X), _ is _."), "p(_)", 5000).witness.text == "p(_)"


def test_an_unknown_verdict_leads_down_to_the_call_that_is_not_ruled_out(program):
    blame = decided(program, "total([1], _), size(_, _), maplist(either(_), [_])").blame
    assert blame[-1].place.line == 10
    assert [note.message for note in blame[-2:]] == [
        "calls either/2",
        "is/2 may raise an instantiation error for want of Y",
    ]


@pytest.mark.parametrize(
    ("text", "assumed"),
    [
        ("p :- missing(_).", "missing/1, which is not defined here, raises no instantiation error"),
        ("p :- rb_new(T), rb_size(T, _).", "rb_size/2, which is not modelled, raises no instantiation error"),
        (":- dynamic g/1.\np :- g(G), ground(G), G.", "which is not known, raises no instantiation error"),
        ("p :- T = f(X), setarg(1, T, 1), ( ground(T) -> _ is X ; true ).", "setarg/3 changes no term"),
        ("portray(_) :- _ is _.\np :- print(a).", "the hook portray/1"),
        ('p :- format("~@", [q]).\nq :- _ is _.', "may call for ~@"),
        (":- set_prolog_flag(iso, true).\np :- atom_length(a, _).", "the flag iso"),
        (":- use_module(library(clpfd)).\n:- set_prolog_flag(clpfd_monotonic, true).\np :- _ #> 0.", None),
        (":- table t(_, sum).\nt(a, _).\np :- t(a, _).", "the table of t/2"),
        ("p :- freeze(X, _ is X), copy_term(X, Y), Y = _ + 1.", None),
    ],
)
def test_what_is_not_followed_is_never_assumed_in_silence(text, assumed):
    result = decided(load_text(text), "p")
    if result.kind == "safe":
        assert any(assumed in note.message for note in result.assumptions), result.assumptions
    else:
        assert assumed is None or "setarg" in assumed


@pytest.mark.parametrize(
    "text",
    [
        'p :- format("~W", [a, _]).',
        "p :- print_message(_, a).",
        "p :- set_random(seed(_)).",
        "p :- functor(_, _, [a]).",
        "p :- permutation(_, a).",
        ":- use_module(library(clpfd)).\np :- freeze(X, _ is _), X #> 0, X = f(_).",
        "p :- create_prolog_flag(own, a, [type(_)]).",
        "user:message_hook(mine, _, _) :- _ is _ + 1.\np :- print_message(error, mine).",
        "p :- freeze(X, _ is Y), list_to_set([1, 2], [X, Y]).",
        ":- use_module(library(clpfd)).\np :- freeze(Y, _ is X), X #= Y + 1, Y = 1.",
        ":- use_module(library(clpfd)).\np :- freeze(X, _ is Y), [X, Y] ins 1..1.",
    ],
)
def test_a_run_proves_nothing_where_prolog_may_raise_and_it_does_not(swipl, text):
    text = f":- module(m, []).\n{text}\n"
    assert [*outcomes(swipl, {"m": text}, [("m", "p", 2_000_000)], errors=True).values()] == ["instantiation"]
    result = decided(load_text(text, "m.pl"), "p", 5000)
    assert result.kind != "safe" or result.assumptions


def test_a_verdict_on_floundering_does_none_of_this_work(program):
    checker = Checker(program)
    assert checker.goal(goal := read_term("total([_], _)"), "m").kind == "safe"
    assert "error_prover" not in vars(checker)
    assert checker.instantiation(goal, "m").kind == "raises"
