"""`assume`, in comments and in the configuration."""

import re
from pathlib import Path

import pytest

BEST = """\
:- use_module(library(clpfd)).
% floundercheck: entry best(-, -)
best(X, Cost) :- weight(W), X in 1..5, Cost #= W * X, label([X])."""
DYNAMIC = ":- dynamic weight/1."


def assuming(mode):
    return f"% floundercheck: assume {mode}"


def query(project, mode="best(-,-)"):
    (result,) = project.run("query", "a.pl", "--mode", mode, "--format", "json").json["results"]
    return result["verdict"], [(each["path"], each["line"]) for each in result.get("assumptions", [])]


@pytest.mark.parametrize("declaration", [DYNAMIC, ":- multifile weight/1.", "% It is missing."])
@pytest.mark.parametrize(
    "mode", ["weight(-int)", "weight(?W:integer) is nondet.", "user:weight(-nonneg) % kg"]
)
def test_a_proof_uses_it_and_lists_it(project, declaration, mode):
    project.write({"a.pl": f"{declaration}\n{BEST}"})
    assert query(project)[0] == "unknown"
    project.write({"a.pl": f"{declaration}\n{assuming(mode)}\n{BEST}"})
    assert query(project) == ("safe", [("a.pl", 2)])
    assert project.lint().found == []


@pytest.mark.parametrize("modes", [["weight(-)"], ["weight(-nonvar)"], ["weight(-int)", "weight(-list)"]])
def test_it_gives_no_more_than_it_says(project, modes):
    project.write({"a.pl": "\n".join([DYNAMIC, *map(assuming, modes), BEST])})
    assert query(project)[0] == "unknown"


def test_written_clauses_count_as_they_are(project):
    project.write({"a.pl": f"{DYNAMIC}\n{assuming('weight(-int)')}\nweight(_).\n{BEST}"})
    assert query(project)[0] == "flounders"


def test_a_library_predicate_that_only_the_index_knows(project):
    text = ":- use_module(library(porter_stem)).\nrows(W) :- porter_stem(W, Stem), freeze(Stem, true)."
    project.write({"a.pl": f"{assuming('porter_stem(+text, -atom)')}\n{text}"})
    verdict, assumptions = query(project, "rows(+)")
    assert verdict == "safe" and ("a.pl", 1) in assumptions


def test_a_comment_is_about_its_own_module(project):
    other = f":- module(b, [w/1]).\n{DYNAMIC}\n{assuming('weight(-int)')}\nw(W) :- weight(W)."
    project.write({"a.pl": f":- use_module(b).\n{DYNAMIC}\n{BEST}", "b.pl": other})
    assert query(project)[0] == "unknown"
    project.write({"a.pl": ":- use_module(b).\n" + BEST.replace("weight", "w")})
    assert query(project) == ("safe", [("b.pl", 3)])


def test_the_configuration_takes_a_list(project):
    configuration = 'assume = [\n  "weight(-int)",\n  "wieght(-int)",\n]'
    project.write({"a.pl": BEST, "b.pl": "other.", "floundercheck.toml": configuration})
    assert query(project) == ("safe", [("floundercheck.toml", 2)])
    output = project.lint()
    assert output.found == [("floundercheck.toml", 3, "unused-assume")]
    assert "did you mean weight?" in output.out
    assert project.lint("b.pl").found == []


@pytest.mark.parametrize(
    ("mode", "cause"),
    [
        ("", "expected a mode"),
        ("weight/1", "expected a mode"),
        ("weight(-int", "expected a mode"),
        ("weight(int)", "must start with"),
        ("weight(-itn)", "unknown type itn; did you mean int?"),
        ("weight(-int), size(-int)", "of its own"),
        ("weight(-int). size(-int).", "of its own"),
    ],
)
def test_a_malformed_one_is_refused_with_its_place(project, mode, cause):
    project.write({"a.pl": f"{assuming(mode)}\n{BEST}"})
    for argv in (["lint", "."], ["infer", "a.pl"]):
        status, out, err = project.run(*argv)
        assert status == 2 and "a.pl:1:" in out + err and cause in out + err
    project.write({"a.pl": BEST, "floundercheck.toml": f'\nassume = ["{mode}"]'})
    status, out, err = project.run("lint", ".")
    assert status == 2 and "floundercheck.toml:2:" in out + err and cause in out + err


@pytest.mark.parametrize(
    ("mode", "cause"),
    [
        ("weight(-int, -int)", "nothing calls weight/2; did you mean weight/1?"),
        ("size(-int)", "nothing calls size/1"),
        ("total(-int)", "its own clauses say what it gives"),
        ("read(-int)", "is a built-in"),
    ],
)
def test_an_unused_one_says_why(project, mode, cause):
    output = project.lint_text(f"{DYNAMIC}\n{assuming(mode)}\ntotal(W) :- weight(W).")
    assert output.found == [("a.pl", 2, "unused-assume")] and cause in output.out


def test_one_that_another_program_uses_is_used(project):
    files = {"facts.pl": f"{DYNAMIC}\n{assuming('weight(-int)')}", "a.pl": ":- [facts].\na."}
    project.write(files | {"b.pl": ":- [facts].\nb(Ws) :- maplist(weight, Ws)."})
    assert project.lint().found == project.lint("a.pl").found == []


@pytest.mark.parametrize(
    ("code", "breaks"),
    [
        ("weight(a, heavy).", True),
        ("weight(a, _).", True),
        ("weight(K, W) :- K = a, W = [].", True),
        ("p :- assertz(weight(a, 1.5)).", True),
        ("p :- asserta(weight(a, W)), read(W).", True),
        ("p :- findall(X, weight(X, _), W), assertz(weight(a, W)).", True),
        ("p :- N is 1 + 1, assertz(weight(N, 1)).", True),
        ("weight(_, 0).", False),
        ("weight(K, W) :- atom_length(K, W).", False),
        ("p(W) :- assertz(weight(a, W)).", False),
        ("p :- read(W), assertz(weight(a, W)).", False),
        ("p(L) :- maplist([W]>>assertz(weight(a, W)), L).", False),
        ("p :- assertz((weight(a, W) :- W = 1)).", False),
        ("p :- assertz(other:weight(a, heavy)).", False),
        ("p :- fail, assertz(weight(a, heavy)).", False),
    ],
)
def test_code_that_surely_breaks_it(project, code, breaks):
    text = f":- dynamic weight/2.\n{assuming('weight(+atom, -int)')}\n{code}\nq(W) :- weight(a, W)."
    found = [each for each in project.lint_text(text).found if each[2] == "assume-violated"]
    assert found == [("a.pl", 3, "assume-violated")] * breaks


@pytest.mark.parametrize(
    ("name", "needs_it"),
    [("trust", True), ("label_options", True), ("trust_assertion", False), ("trust_guard_at_assert", False)],
)
def test_cases_that_rest_on_a_table(project, name, needs_it):
    text = (Path(__file__).parents[1] / "cases" / "undecided" / f"{name}.pl").read_text(encoding="utf-8")
    project.write({"a.pl": text + assuming("weight(-int)") * needs_it})
    verdict, assumptions = query(project)
    assert (verdict, len(assumptions)) == ("safe", 1)


@pytest.mark.parametrize(
    ("call", "rule"),
    [("scale(_, W)", "unbound-input"), ("scale(heavy, W)", "wrong-type"), ("scale(1, W)", None)],
)
def test_a_call_is_judged_as_that_of_a_built_in(project, call, rule):
    text = f"{assuming('scale(+int, -int)')}\np(W) :- {call}."
    assert project.lint_text(text).found == [("a.pl", 2, rule)] * bool(rule)


@pytest.mark.parametrize(
    ("text", "is_safe"),
    [
        (f"{assuming('scale(+int, -int)')}\np(Y) :- scale(1, X), Y is X + 1.", True),
        (f"{assuming('scale(+int, -int)')}\np(Y) :- scale(Y, X), Y is X + 1.", False),
        (":- dynamic c/1.\nc(0).\np(M) :- retract(c(N)), M is N + 1, assertz(c(M)).", True),
        (":- dynamic c/1.\nc(0).\np(M) :- retract(c(N)), M is N + 1, assertz(c(_)).", False),
    ],
)
def test_a_proof_about_errors_uses_it(project, text, is_safe):
    output = project.write({"a.pl": text}).run("query", "a.pl", "--mode", "p(-)", "--format", "json")
    result = output.json["results"][0]["instantiation"]
    assert (result["verdict"] == "safe") == is_safe
    assert not is_safe or len(result["assumptions"]) == 1


@pytest.mark.parametrize("declaration", [DYNAMIC, ""])
def test_a_stand_in_has_the_assumed_type(project, declaration):
    project.write({"a.pl": f"{declaration}\n{assuming('weight(-float)')}\np(W) :- weight(W)."})
    output = project.run("run", "a.pl", "--goal", "p(W)", "--stand-ins")
    assert re.search(r"p\(-?\d+\.\d", output.out)
