"""What a run makes up, that it says so, and that it proves nothing."""

import json

import pytest

from floundercheck import lint, query
from floundercheck.cli.main import main
from floundercheck.execution.stand_ins.search import StandInSearch
from floundercheck.program.library.traits import all_tables
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Var, variables, variant_key
from floundercheck.syntax.writer import write_term

LINES = """
lines(In, Lines) :-
    read_line_to_string(In, Line),
    ( Line == end_of_file -> Lines = [] ; Lines = [Line|Rest], lines(In, Rest) ).
"""


def made_up(text, goal="p(X)"):
    program, term = load_text(text), read_term(goal)
    search = StandInSearch(program)
    found = search.run(term, "user", search.choose(term, "user", 100_000), steps=100_000)
    return found, list(found.run)


@pytest.mark.parametrize(
    ("text", "first", "names"),
    [
        (
            "p(S) :- csv_read_file(f, Rs), findall(N, member(row(_, _, N), Rs), Ns), sum_list(Ns, S).",
            "2",
            "csv_read_file/2",
        ),
        ("p(R) :- csv_read_file(f, [R|_], [functor(t), arity(1)]).", "t(a1)", "csv_read_file/3"),
        (
            "p(N) :- csv_read_file_row(f, row(N), []), between(18, 65, N), N > 20.",
            "21",
            "csv_read_file_row/3",
        ),
        (
            ":- use_module(library(http/json)).\n"
            'p(N) :- json_read_dict(user_input, D), [U|_] = D.users, U.role == "admin", N is U.age + 1.',
            "2",
            "json_read_dict/2",
        ),
        (
            LINES + "p(Ns) :- open(f, read, In), lines(In, Ls), maplist(number_string, Ns, Ls).",
            "[1, 1]",
            "open/3 read_line_to_string/2",
        ),
        ("p(X) :- read(T), T = size(X), integer(X).", "1", "read/1"),
        (
            "p([A, B, C]) :- peek_char(A), get_char(_), get_char(B), get_char(C).",
            "[a, a, end_of_file]",
            "peek_char/1 get_char/1 get_char/1 get_char/1",
        ),
        ('p(X) :- phrase_from_file(g(X), f).\ng(go) --> "go", "\\n".', "go", "open/3 stream_to_lazy_list/2"),
        ("p(ok) :- open(f, write, S), format(S, '~w~n', [a]), nl(S), close(S).", "ok", "open/3 close/1"),
        ("p(ok) :- main.\nmain([go, _, _]).", "ok", "the command line"),
        (
            ":- dynamic age/2.\nadd(N) :- assertz(age(N, years(_))).\np(X) :- age(_, years(Y)), X is Y + 1.",
            "2",
            "age/2",
        ),
        (":- use_foreign_library(foreign(x)).\np(X) :- native(3, Y), X is Y * 2.", "2", "native/2"),
        (":- use_module(library(chr)).\n:- chr_constraint c/1.\np(N) :- c(L), length(L, N).", "2", "c/1"),
    ],
)
def test_a_run_goes_on_names_its_stand_ins_and_proves_nothing(text, first, names):
    found, answers = made_up(text)
    assert write_term(answers[0].goal.args[0]) == first
    assert " ".join(each.name for each in found.stand_ins) == names
    assert found.run.has_ended and not found.run.complete


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("p(X) :- read(X).", "signature"),
        (":- dynamic d/1.\np(X) :- d(X).", "asserts"),
        (":- use_foreign_library(foreign(x)).\np(X) :- native(X).", "guess"),
    ],
)
def test_a_stand_in_says_what_it_rests_on(text, basis):
    assert made_up(text)[0].stand_ins[-1].basis == basis


@pytest.mark.parametrize("stops", [False, True])
def test_a_search_for_findings_goes_no_further_than_a_guess(stops):
    program = load_text(":- use_foreign_library(foreign(x)).\np(X) :- native(X), after(X).\nafter(_).")
    run, trial = StandInSearch(program, stops_at_guess=stops).run(read_term("p(X)"), "user", {}, steps=1000)
    assert bool(list(run)) != stops and trial.has_guessed


@pytest.mark.parametrize(
    "text",
    [
        "p(X) :- member(X, [1]).",
        ":- dynamic d/1.\np(X) :- retractall(d(_)), d(X).",
        ":- dynamic d/1.\np(1) :- \\+ d(_).",
    ],
)
def test_a_run_that_needs_none_uses_none(text):
    found, _ = made_up(text)
    assert (found.stand_ins, found.run.complete) == ([], True)


@pytest.mark.parametrize(
    "goal", ["missing(X)", "first_solution(X, [true], [])", "recorded(k, X)", "atom_length(f(a), X)"]
)
def test_nothing_stands_in_for_a_missing_predicate_a_goal_a_store_or_an_error(goal):
    found, answers = made_up(f"p(X) :- {goal}.")
    assert (found.stand_ins, answers) == ([], [])


def test_a_call_that_lacks_what_it_needs_raises():
    found, _ = made_up("p(S) :- open(_, read, S).")
    assert write_term(found.run.exception.args[0]) == "instantiation_error"


BEHIND_A_FILE = (
    "go :- open(out, write, S), close(S), csv_read_file('in.csv', [row(A)|_]), freeze(_, A = 1).\n"
)


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    (tmp_path / "a.pl").write_text(BEHIND_A_FILE)
    (tmp_path / "in.csv").write_text("secret\n")
    return tmp_path


def test_run_names_them_and_touches_no_file(source, capsys):
    assert main(["run", "a.pl", "--goal", "go", "--stand-ins"]) == 1
    out = capsys.readouterr().out
    assert "a.pl:1:38: csv_read_file/2 is taken to give [row(a1), row(a2)]" in out
    assert "proves nothing" in out and "secret" not in out
    assert sorted(each.name for each in source.iterdir()) == ["a.pl", "in.csv"]


def test_run_names_them_in_json(source, capsys):
    main(["run", "a.pl", "--goal", "go", "--stand-ins", "--format", "json"])
    content = json.loads(capsys.readouterr().out)
    assert [each["predicate"] for each in content["stand_ins"]] == ["open/3", "close/1", "csv_read_file/2"]
    assert (content["complete"], content["stopped"]["reason"]) == (False, "stand-ins")


def test_they_support_no_verdict_and_no_witness(source):
    assert query("a.pl", goals="go")[0].verdict == "unknown"
    assert [each.evidence for each in lint("a.pl").findings] == ["every-path"]


EXAMPLES = {"Stream": Struct("user_input"), "Options": Struct("[]")}  # for arguments that have no mark
STOOD_IN = [
    signature
    for each in all_tables()
    for name in each.texts
    for signature in each.signatures(name).values()
    if signature.stand_in is not None and each.name != "gnu"
]


@pytest.mark.parametrize("signature", STOOD_IN, ids=lambda each: f"{each.name}/{len(each.args)}")
def test_a_stand_in_gives_what_its_signature_allows(signature):
    """The call gets an example of each argument that it needs."""
    needed = {arg: EXAMPLES[arg.name] for arg in signature.args if arg.name in EXAMPLES}
    needed |= {term: type_.example for term, type_ in signature.needs[0]}
    goal = Struct(signature.name, tuple(needed.get(arg, Var()) for arg in signature.args))
    search = StandInSearch(load_text(""))
    choices = search.choose(goal, "user", 10_000)
    answer = next(iter(search.run(goal, "user", choices, steps=10_000).run))
    given = signature.of_call(answer.goal.args).gives
    assert [term for term, type_ in given if type_.refuses(term) or variables(term)] == []
    assert variant_key(answer.goal) != variant_key(goal) or not variables(goal)
