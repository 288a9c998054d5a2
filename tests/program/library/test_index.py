"""The index of the standard libraries, against the real systems; and what verdicts make of it."""

import pytest
from support.swi import run_swipl

from floundercheck.program.library.index import index
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import split_list
from floundercheck.verdict.checker import Checker

SAMPLE = ["rbtrees", "xpath", "clp/bounds", "dcg/high_order", "http/html_write", "record", "csv"]
DESCRIBE = (
    "m:use_module(library({0}), []), module_property({1}, exports(Es)), "
    "(module_property({1}, exported_operators(Os)) -> true ; Os = [])"
)


def described(exports, operators):
    keys = {(each.args[0].name, each.args[1]) for each in split_list(exports)[0]}
    return keys, {(op.args[0], op.args[1].name, op.args[2].name) for op in split_list(operators)[0]}


def test_exports_and_operators_are_those_of_both_releases(swipl, swi10):
    libraries = [index("swi").library(name) for name in SAMPLE]
    goals = [DESCRIBE.format(each.name, each.module) for each in libraries]
    lines = run_swipl(swipl, [f"{goal}, write_canonical(Es-Os), nl" for goal in goals]).stdout.splitlines()
    for library, line, newest in zip(libraries, lines, swi10.run("", goals), strict=True):
        old, new = described(*read_term(line).args), described(newest.bindings["Es"], newest.bindings["Os"])
        assert (set(library.exports), set(library.operators)) == (old[0] | new[0], old[1] | new[1])


def test_operators_are_those_of_scryer(scryer):
    names = ["dcgs", "debug", "lambda", "atts", "xpath"]
    listing = "findall(op(P, T, N), current_op(P, T, N), Os)"
    before, after = scryer.run(
        "", [listing, ", ".join([*(f"use_module(library({n}))" for n in names), listing])]
    )
    added = (
        described(read_term("[]"), after.bindings["Os"])[1]
        - described(read_term("[]"), before.bindings["Os"])[1]
    )
    assert added == {operator for name in names for operator in index("scryer").library(name).operators}


@pytest.mark.parametrize(
    ("imported", "body", "expected"),
    [
        ("http/http_client", "http_get(u, _, [])", "safe"),
        ("lists", "rb_new(T), rb_insert(T, k, _, _)", "safe"),
        ("lists", "rbtrees:rb_new(_)", "safe"),
        ("lists", "rb_fold([_, _, _]>>true, t, 0, _)", "safe"),
        ("lists", "assertz(edges(a, b)), edges(_, _)", "safe"),  # not that of library(ugraphs)
        ("lists", "dicts_to_same_keys([], waits, _)", "unknown"),
        ("dcg/high_order", "phrase(sequence(waits, _), _)", "unknown"),
        ("clp/bounds", "_ in 1..2", "assuming"),
        ("lists", "no_library_has_this(_)", "assuming"),
        ("lists", "empty_nb_set(S), add_nb_set(f(_), S)", "assuming"),
        ("lists", "broadcast(event)", "assuming"),
        ("quintus", "on_exception(_, true, true)", "assuming"),
        ("intercept", "intercept(send_signal(s), s, true)", "assuming"),
        ("coinduction", "true", "assuming"),
    ],
)
def test_what_a_call_of_a_library_comes_to(imported, body, expected):
    program = load_text(f"""
        :- use_module(library({imported})).
        waits(X) :- freeze(X, true).
        waits(X, S, S) :- waits(X).
        main :- freeze(Later, true), {body}, Later = 1.
    """)
    verdict = Checker(program).goal(goal := read_term("main"), "user", goal.span)
    assert ("assuming" if verdict.kind == "safe" and verdict.assumptions else verdict.kind) == expected


def test_nothing_is_autoloaded_that_a_missing_file_may_define():
    assert load_text("").resolve("user", "edges", 2).builtin
    assert not load_text(":- ensure_loaded(absent).").resolve("user", "edges", 2).defined
