import io
import json
import re
import sys
from itertools import product
from textwrap import dedent

import pytest
from support.formula_text import count_tests, evaluator
from support.replaying import CASES

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.cli.main import main
from floundercheck.domain import covers

MIRROR = """
:- delay join(Front, Back, Whole) if var(Front), var(Whole).
join([], Rest, Rest).
join([X|Xs], Rest, [X|Ys]) :- join(Xs, Rest, Ys).

:- delay mirror(In, Out) if var(In), var(Out).
mirror([], []).
mirror([X|Xs], Out) :- join(Start, [X], Out), mirror(Xs, Start).
"""
WAITS = ":- delay known(V) if var(V).\nknown(yes).\n"
SIZE = "size([], 0).\nsize([_|Items], N) :- size(Items, M), N is M + 1.\n"
LIST_STATES = [{"v", "il"}, {"il", "nonvar"}, {"l", "nonvar"}, {"nonvar"}]


@pytest.fixture
def infer(tmp_path, monkeypatch, capsys):
    """Runs the command on a program's text, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(text, *options):
        (tmp_path / "a.pl").write_text(text, encoding="utf-8")
        return main(["infer", "a.pl", *options]), *capsys.readouterr()

    return run


@pytest.fixture
def models(infer):
    def run(text, *options):
        status, out, _ = infer(text, "--format", "json", *options)
        assert status == 0
        return {predicate["name"]: predicate for predicate in json.loads(out)["predicates"]}

    return run


def extension(formula, args):
    rows = [dict(zip(args, row, strict=True)) for row in product(LIST_STATES, repeat=len(args))]
    return list(filter(evaluator(formula), rows))


def test_the_papers_figure(models):
    found = models(MIRROR, "--domain", "lists")
    mirror_f = "In in il & Out in v"
    join_f = "Front in il & Whole in il & (Front in v <-> Whole in v)"
    join_p = (
        "Front in l & (Back in l <-> Whole in l) & (Back in il <-> Whole in il) & (Whole in v -> Back in v)"
    )
    for name, stage, formula in [
        ("mirror", "f", mirror_f),
        ("mirror", "sf", f"{mirror_f} | In in l & Out in l"),
        ("mirror", "safe", "~ In in il | ~ Out in v"),
        ("join", "f", join_f),
        ("join", "sf", f"{join_f} | {join_p}"),
        ("join", "p", join_p),
    ]:
        args = found[name]["args"]
        assert extension(found[name][stage], args) == extension(formula, args)
    assert len(extension(found["join"]["sf"], found["join"]["args"])) == 13


@pytest.mark.parametrize("espresso", [covers.has_espresso, lambda: False], ids=["as installed", "without"])
def test_the_figure_is_as_short_as_the_papers(infer, monkeypatch, espresso):
    monkeypatch.setattr(covers, "has_espresso", espresso)
    lines = infer(MIRROR, "--domain", "lists")[1].splitlines()
    sizes = {line.partition("(")[0]: count_tests(line) for line in lines if " = " in line}
    assert [sizes[name] for name in ("mirror_f", "mirror_sf", "join_f", "join_sf")] == [2, 2, 4, 7]


@pytest.mark.parametrize(
    ("clauses", "successes"),
    [("item(one).", "A1 in ground"), ("item(_).", "true"), ("item(one). item(_).", "true")],
)
def test_pos_tells_ground_answers_from_open_ones(models, clauses, successes):
    found = models(f"{clauses} other(one).", "--domain", "pos")
    assert [found["item"][stage] for stage in ("p", "sf", "f")] == [successes, successes, "false"]
    assert found["other"]["p"] == "A1 in ground"


def test_either_of_two_calls_may_be_left_waiting(models):
    both = models(f"both(X, Y) :- known(X), known(Y).\n{WAITS}", "--domain", "pos")["both"]
    assert both["p"] == both["safe"] == "X in ground & Y in ground"
    assert (both["sf"], both["f"]) == ("true", "~ X in ground | ~ Y in ground")


def test_a_local_variable_flounders_whatever_the_call(models, infer):
    text = f"start :- known(_).\n{WAITS}known(V) :- known(V).\n"
    found = models(text)
    assert [found["start"][key] for key in ("p", "sf", "f", "safe")] == ["true", "true", "true", "false"]
    assert found["known"]["f"] == "V in v"
    assert "start may flounder\n" in infer(text)[1]


def test_text_in_one_domain(infer):
    out = infer(MIRROR + SIZE, "--domain", "lists", "--pred", "mirror/2", "--pred", "size/2")[1]
    assert out == dedent("""\
        Safe calls
        mirror(In, Out) never flounders if In is a list, or Out is not a variable
          mode mirror(+In:list, -Out:list)
          mode mirror(-In:list, +Out)
        size(Items, N) never flounders

        What the answers look like
        mirror_f(In, Out)  = In ∈ il ∧ Out ∈ v
        mirror_sf(In, Out) = mirror_f(In, Out) ∨ In ∈ l ∧ Out ∈ l
        mirror(In, Out)    = In ∈ l ∧ Out ∈ l
        size(Items, N) = Items ∈ l ∧ N ∉ il ∧ N ∉ l

        mode    calls that neither raise an instantiation error nor flounder
        ++X     X is ground at the call; +X is bound, or is in the type after it; --X is unbound
        -X      any term, which the call leaves ground, or in the type after it; ?X may stay unbound
        p_f     the arguments of p, as a call that flounders may leave them
        p_sf    as any answer may leave them, floundered or not
        p       as a success may leave them
        X ∈ v   X is a variable
        X ∈ il  X is an incomplete list: a variable, or a list that ends in one
        X ∈ l   X is a list
        """)


def test_by_default_nothing_is_said_of_lists_where_there_are_none(infer):
    assert infer(WAITS + SIZE + "stop :- fail.\n")[1].startswith(
        dedent("""\
        Safe calls
        known(V) never flounders if V is not a variable
          mode known(+V)
        size(Items, N) never flounders
          mode size(-Items:list, -N)
        stop never flounders, and never succeeds
          mode stop

        What the answers look like
        known_f(V)  = V ∈ v
        known_sf(V) = known_f(V) ∨ V ∈ ground
        known(V)    = V ∈ ground
        size(Items, N) = Items ∈ l ∧ N ∈ ground
        stop = false

        """)
    )


def test_brief_prints_only_the_safe_calls_and_the_modes(infer, models):
    assert infer(WAITS + SIZE, "--brief")[1].splitlines() == [
        "known(V) never flounders if V is not a variable",
        "  mode known(+V)",
        "size(Items, N) never flounders",
        "  mode size(-Items:list, -N)",
    ]
    assert models(WAITS, "--brief")["known"].keys() & {"p", "sf", "f", "safe"} == {"safe"}
    assert infer(WAITS, "--brief", "--format", "model")[0] == 2


def test_modes_that_differ_in_one_argument_are_said_together(infer):
    out = infer(MIRROR + "three(A, B, C, All) :- join(B, C, End), join(A, End, All).", "--pred", "three")[1]
    assert "never flounders if All is a list or ground, or A and B are each a list or ground\n" in out


def test_a_mode_without_answers_is_not_offered_as_safe(infer, models):
    text = f"stuck(one) :- known(_).\n{WAITS}"
    assert "stuck(A1) may flounder in every mode that has answers\n" in infer(text, "--pred", "stuck")[1]
    assert "A1 in l" in models(text)["stuck"]["safe"]


def test_json(infer):
    assert json.loads(infer(WAITS, "--format", "json", "--domain", "pos")[1]) == {
        "format_version": 1,
        "types": [],
        "predicates": [
            {
                "name": "known",
                "arity": 1,
                "args": ["V"],
                "p": "V in ground",
                "sf": "true",
                "f": "~ V in ground",
                "e": "false",
                "safe": "V in ground",
                "modes": [{"mode": "known(+)", "pldoc": "known(++V)", "gives": ["ground"]}],
                "error_assumptions": [],
                "exact": True,
                "assumptions": [],
            }
        ],
    }


def test_an_assumption_is_said_with_its_place(infer, models):
    text = "go :-\n    elsewhere.\n"
    assert infer(text, "--brief")[1].startswith(
        "go never flounders (on the assumptions below)\n  mode go\n  a.pl:2:5: assumes that"
    )
    [assumption] = models(text)["go"]["assumptions"]
    assert (assumption["line"], "elsewhere/0" in assumption["message"]) == (2, True)


def test_a_caveat_is_said_once(infer):
    out = infer("term_expansion(a, X) :- b(X).\na.\ntwo.\n")[1]
    assert out.count("may rewrite the program") == 1
    assert "two never flounders (on the assumptions below)" in out


def test_a_caveat_of_one_predicate_is_said_there(infer):
    out = infer(":- det(one/0).\none.\ntwo.\n")[1]
    assert "one never flounders (on the assumptions below)\n  mode one\n  a.pl:1:1: det/1" in out
    assert "two never flounders\n" in out


def test_a_coarser_result_is_marked(infer, models, monkeypatch):
    exactly = Analysis.models
    monkeypatch.setattr(Analysis, "models", lambda *args: exactly(*args)._replace(exact=False))
    assert "\n  not exact: " in infer(SIZE)[1]
    assert models(SIZE)["size"]["exact"] is False


def test_several_modules(infer, models, tmp_path):
    (tmp_path / "b.pl").write_text(":- module(b, [two/0]).\ntwo.\n")
    text = ":- module(a, []).\n:- use_module(b).\none :- two.\n"
    assert {name: found["module"] for name, found in models(text).items()} == {"one": "a", "two": "b"}
    assert "module b\ntwo never flounders\n" in infer(text)[1]


def test_a_predicate_named_like_a_model_is_told_apart(infer):
    out = infer(WAITS + "known_f(_).\n", "--domain", "pos")[1]
    assert "known@f(V)" in out
    assert "known_f@p(A1) never flounders" in out


def test_the_users_types_are_defined_with_the_results(infer, tmp_path):
    (tmp_path / "peano.types").write_text("type nat = z | s(nat).\n")
    text = ":- block count(-).\ncount(z).\ncount(s(N)) :- count(N).\n"
    out = infer(text, "--domain", "peano.types")[1]
    assert "never flounders if A1 is in nat\n" in out
    assert out.endswith("type nat = z | s(nat).\n")
    content = json.loads(infer(text, "--domain", "peano.types", "--format", "json")[1])
    assert content["types"] == ["type nat = z | s(nat)."]


def test_inferred_types_are_defined_with_the_results(infer):
    text = ":- block walk(-).\nwalk(leaf).\nwalk(node(L, _, R)) :- walk(L), walk(R).\n"
    out = infer(text, "--domain", "auto")[1]
    [name] = re.findall(r"never flounders if A1 is .*in (\w+)", out)
    assert re.search(rf"^type {name} = .*node\({name}, any, {name}\)", out, re.MULTILINE)


def test_a_long_formula_is_abridged_in_text_and_whole_in_json(infer, models):
    names = [f"X{n}" for n in range(30)]
    text = f"wide(a, {', '.join(f'{name}, {name}' for name in names)}).\n"
    out = infer(text, "--domain", "pos")[1]
    assert " = A1 ∈ ground ∧ " in out
    assert out.count("…") == 2  # once in the legend
    assert count_tests(models(text, "--domain", "pos")["wide"]["p"]) == 61


def test_ascii_where_symbols_cannot_be_shown(infer, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    infer(MIRROR, "--domain", "lists")
    assert b"mirror_f(In, Out)  = In in il & Out in v\n" in stream.buffer.getvalue()


def test_colour_leaves_the_users_text_alone(infer, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[1m'[red]'\x1b[0m" in infer("'[red]'.\n")[1]


def test_the_model_format_is_accepted_by_check(infer, tmp_path):
    (tmp_path / "a.model").write_text(infer(MIRROR + SIZE, "--format", "model")[1], encoding="utf-8")
    assert main(["check", "a.pl", "--model", "a.model", "--inductive"]) == 0


def test_an_empty_file(infer):
    assert infer("% nothing yet\n") == (0, "", "a.pl: warning: the program defines no predicates\n")
    assert json.loads(infer("", "--format", "json")[1])["predicates"] == []


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("p.", ["missing.pl"], "missing.pl"),
        ("p.", ["."], "directory"),
        ("\0\1\2\0", [], "binary"),
        (":- delay p(X) if vra(X).\np(a).", [], "a.pl:1:"),
        ("p.", ["--domain", "list"], "lists"),
        (SIZE, ["--pred", "size/1"], "did you mean size/2?"),
    ],
)
def test_bad_input(infer, text, options, message):
    status, _, err = infer(text, *options)
    assert status == 2
    assert message in err
    assert "internal error" not in err


def test_the_rest_is_reported_after_a_syntax_error(infer):
    status, out, err = infer("broken(.\n" + SIZE, "--format", "json")
    assert (status, "[syntax-error]" in err) == (2, True)
    assert [predicate["name"] for predicate in json.loads(out)["predicates"]] == ["size"]


def test_a_chr_constraint_may_succeed_and_is_an_assumption(capsys):
    main(["infer", str(CASES / "misleading" / "chr_never_succeeds.pl")])
    out = capsys.readouterr().out
    assert "never succeeds" not in out and "assumes that tick/1, which is a CHR constraint" in out
