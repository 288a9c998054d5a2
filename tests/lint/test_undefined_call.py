"""The rule `undefined-call`: what it finds, and each way in which a predicate may be there after all."""

import shutil
from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.program.library.index import swi_names

ROSTER = Path(__file__).parents[1] / "cases" / "applications" / "roster" / "app"
HELPERS = """
    twice(G, X) :- call(G, X), call(G, X).
    each([], _).
    each([X|Xs], G) :- twice(G, X), each(Xs, G).
    known(_).
    quietly(G) :- catch_with_backtrace(G, _, true).
    digit --> [0].
    apply_unless_none(G) :- ( G == none -> true ; call(G) ).
"""
MISSING = [
    "gone(1)",
    "known(1, 2)",
    "\\+ gone(1)",
    "findall(X, gone(X), _)",
    "maplist(gone, [1])",
    "maplist(known(1), [2])",
    "foldl([X, A, A]>>gone(X), [1], 0, _)",
    "each([1], gone)",
    "phrase((digit, gone), [0])",
    "catch(gone(1), my_error, true)",
    "catch(throw(a), _, gone(1))",
    "setup_call_cleanup(true, gone(1), true)",
    "freeze(X, gone(X)), X = 1",
]
PRESENT = [
    "each([1], known)",
    "phrase((digit, [1]), [0, 1])",
    "apply_unless_none(none)",
    "quietly(gone)",
    "catch(gone(1), _, true)",
    "catch(gone(1), error(existence_error(_, _), _), true)",
    "( current_predicate(gone/1) -> gone(1) ; true )",
    "( fail, gone(1) ; true )",
    "assertz(gone(1)), gone(_)",
    "retractall(gone(_)), \\+ gone(_)",
    "forall(member(N, [gone]), dynamic(N/1)), \\+ gone(_)",
    "G = gone(1), assertz(G), gone(_)",
    "set_prolog_flag(m:unknown, fail), \\+ gone(1)",
    "prolog_stack_property(_, _), rb_new(_), sumlist([], _)",
]


def module(body):
    return f":- module(m, [main/0]).\nmain :- {body}, writeln(done).\n{HELPERS}"


def undefined(result):
    return [each for each in result.json["findings"] if each["rule"] == "undefined-call"]


@pytest.mark.parametrize("body", MISSING + PRESENT)
def test_it_is_an_error_just_where_swi_prolog_raises(project, swipl, body):
    found = undefined(project.lint_text(module(body)))
    goal = "use_module(a), catch(main, error(existence_error(procedure, _), _), writeln(raised))"
    assert run_swipl(swipl, [goal]).stdout.split() == ["raised" if body in MISSING else "done"]
    assert [(each["line"], each["severity"]) for each in found] == [(2, "error")] * (body in MISSING)


@pytest.mark.parametrize(
    "files",
    [
        {"a.pl": "p :- gone(1).", "b.pl": "gone(_).", "c.pl": "  gone(_)."},
        {"a.pl": "p :- gone(1).", "b.pl": "fill :- assertz(gone(1))."},
        {"a.pl": "p :- gone(1).", "b.pl": ":- dynamic gone/1."},
        {
            "a.pl": ":- module(a, [p/0]).\np :- http_get(u, _, []).",
            "b.pl": ":- use_module(library(http/http_client)).",
        },
        {"a.pl": ":- use_module(library(not_installed)).\np :- gone(1)."},
        {"a.pl": ":- use_foreign_library(foreign(native)).\np :- gone(1)."},
        {"a.pl": ":- foreign(gone(+integer)).\np :- gone(1)."},
        {"a.pl": "p(File) :- consult(File), gone(1)."},
        {"a.pl": "p(File) :- [File], gone(1)."},
        {"a.pl": "term_expansion(make(N), Fact) :- Fact =.. [N, 1].\nmake(gone).\np :- gone(1)."},
        {"a.pl": "goal_expansion(gone(_), true).\np :- gone(1)."},
        {"a.pl": ":- set_prolog_flag(unknown, fail).\np :- gone(1)."},
        {"a.pl": "exception(undefined_predicate, _, fail).\np :- gone(1)."},
        {"a.pl": ":- if(exists_source(library(extra))).\np :- gone(1).\n:- endif."},
        {"a.pl": ":- use_module(library(timeout)).\n:- block p(-).\np(_) :- gone(1)."},
        {"a.pl": ":- module(a, [p/0]).\np :- user:gone(1)."},
        {"a.pl": ":- use_module(library(clpfd)).\nclpfd:run_propagator(p, S) :- clpfd:kill(S)."},
        {"a.pl": ":- use_module(library(record)).\n:- record point(x).\np(P) :- point_x(P, _)."},
        {"a.pl": ":- bundle(a).\np :- gone(1)."},
        {"a.pl": "p :- gone(1).\ngone(X :- true."},
    ],
)
def test_what_may_be_defined_elsewhere(project, files):
    assert undefined(project.write(files).lint()) == []


@pytest.mark.parametrize(
    ("files", "ending"),
    [
        ({"a.pl": "p :- q(1), q(2).\nr :- q(3).\nq(_, _)."}, "; did you mean q/2?"),
        ({"a.pl": ":- bundle(a).\np :- writeln(a)."}, "nothing defines it"),
        ({"a.pl": "p :- lenght([], _)."}, "; did you mean length/2?"),
        ({"a.pl": "p :- gone(1).", "b.pl": "q :- gone(1, 2).\ngone(_, _)."}, "nothing defines it"),
        (
            {"a.pl": ":- module(a, [p/0]).\np :- http_get(u, _, []), writeln(a)."},
            "http_client) has it, so load that",
        ),
        (
            {"a.pl": ":- use_module(b).\np :- hidden.", "b.pl": ":- module(b, []).\nhidden."},
            "b has it, so export and import it",
        ),
    ],
)
def test_one_warning_with_advice_where_the_program_may_be_a_part(project, files, ending):
    (found,) = undefined(project.write(files).lint())
    assert found["severity"] == "warning" and found["message"].endswith(ending)


def test_a_wrong_arity_in_an_application(project):
    shutil.copytree(ROSTER, project.root, dirs_exist_ok=True)
    model = project.root / "prolog" / "model.pl"
    model.write_text(model.read_text().replace("row_of(Index, Rows, B, RowB)", "row_of(Rows, B, RowB)"))
    (found,) = undefined(project.lint(".", "--steps", "0", "--jobs", "1"))
    assert (found["path"], found["severity"]) == ("prolog/model.pl", "error")
    assert found["message"].endswith("did you mean row_of/4?")


def test_every_predicate_that_swi_prolog_has_is_listed(swipl):
    goal = "forall((current_predicate(system:N/A) ; '$in_library'(N, A, _)), format('~w/~w~n', [N, A]))"
    names = {
        each for each in run_swipl(swipl, [goal]).stdout.splitlines() if "$" not in each and " " not in each
    }
    assert len(names) > 1000 and names <= swi_names()


@pytest.mark.parametrize(
    ("imported", "severities"),
    [
        ("library(host)", ["warning"]),
        ("library(host), [other/1]", ["error", "error"]),
        ("library(lists)", ["error", "error"]),
    ],
)
def test_a_shared_file_may_call_a_library_that_only_another_program_loads(project, imported, severities):
    files = {
        "lib/core.pl": "p(X) => host_eval(X).\np(X) => helpers(X).\nhelper(_).",
        "a.pl": ":- module(a, [p/1]).\n:- use_module(library(http/html_write)).\n:- consult(lib/core).",
        "b.pl": f":- module(b, [p/1]).\n:- use_module({imported}).\n:- consult(['lib/core.pl']).",
    }
    assert project.write(files).lint().graded == [("undefined-call", each) for each in severities]
