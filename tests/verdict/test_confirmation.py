"""`--confirm`: what SWI-Prolog replays and decides."""

import os
import subprocess
import sys
import time

import pytest
from support.replaying import CASES
from support.reverse import REVERSE

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.swipl.process import Clean, Floundered, Seen, SwiProlog, Undecided
from floundercheck.model.modes import read_mode
from floundercheck.program.core.closures import strip_module
from floundercheck.program.load.loader import load
from floundercheck.syntax.places import InputError
from floundercheck.verdict import confirmation
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.queries import read_goal

pytestmark = pytest.mark.usefixtures("each_swipl")

STUCK = "p :- freeze(_, true).\nq.\n"


@pytest.fixture
def program_of(tmp_path):
    def make(text, name="program.pl", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return load([str(tmp_path / name)])

    return make


def outcome(program, goal, seconds=20):
    return SwiProlog(program).run(read_goal(program, goal), program.main_module, seconds)


def is_running(record):
    try:
        with open(f"/proc/{record.read_text().strip()}/stat") as status:
            return status.read().split()[2] != "Z"
    except OSError:
        return False


def confirmed(program, goal):
    return Checker(program, confirm=True).goal(read_goal(program, goal), program.main_module)


@pytest.mark.parametrize(
    ("name", "text", "floundering", "clean"),
    [
        ("paper.pl", REVERSE + "one(X.[], X).\n", "reverse([a|T], R), one([a], _)", "reverse(X, [a, b])"),
        ("block.pl", ":- block p(-, ?).\np(X, Y) :- Y is X + 1.\n", "p(X, Y)", "p(X, Y), X = 1"),
        (
            "copy.pl",
            ":- block p(-).\np(_).\n",
            "p(X), copy_term(X, Y), Y = 1",
            "p(X), copy_term(X, Y), X = 1",
        ),
        (
            "nu.nl",
            "?- w(node(K)) when ground(K).\nw(node(_)).\nw(leaf).\n",
            "w(node(f(X)))",
            "w(X), X = leaf",
        ),
        (
            "lists.nl",
            "p(X, N) :- append(X, [a], Y), length(Y, M), N is M + 1.\n",
            "p(a.T, N)",
            "p(X, N), X = [b]",
        ),
        (
            "e.ecl",
            "delay s([H|_]) if var(H).\ns(L) :- (foreach(X, L) do ~ X = 1).\n",
            "s([2, X])",
            "s([X]), X = 2",
        ),
        (
            "modular.pl",
            ":- module(m, [p/1]).\n:- block q(-).\nq(_).\n"
            "p(L) :- setof(X, member(X, [1]), _), maplist(q, L).\n",
            "p([1, X])",
            "p([1, 2])",
        ),
        (
            "grammar.pl",
            ":- block q(-).\nq(_).\n:- dynamic d/1.\n:- assertz(d(a)).\ng(X) --> [Y], { d(Y), q(X) }.\n",
            "phrase(g(X), [a])",
            "phrase(g(1), [a])",
        ),
    ],
    ids=lambda value: value[:12],
)
def test_other_dialects_are_translated(program_of, name, text, floundering, clean):
    program = program_of(text, name)
    assert not program.diagnostics
    assert confirmed(program, floundering).witness.confirmed
    assert outcome(program, clean) == Clean()


def test_a_file_in_another_encoding_is_translated(program_of):
    assert confirmed(program_of("p(é) :- freeze(_, true).\n", encoding="utf-16"), "p(é)").kind == "flounders"


def test_included_and_imported_files_are_loaded_once(program_of, tmp_path):
    (tmp_path / "part.pl").write_text("n(1).\n")
    (tmp_path / "lib.pl").write_text(":- module(lib, [w/1]).\nw(X) :- freeze(X, true).\n")
    program = program_of(":- use_module(lib).\n:- include(part).\np(X) :- findall(N, n(N), [1]), w(X).\n")
    assert confirmed(program, "p(X)").witness.confirmed


def test_constraints_are_decided():
    program = load([str(CASES / "faults" / "left_out_of_labeling.pl")])
    checker = Checker(program, confirm=True)
    witness = checker.mode(read_mode("workshop_plan(-)")).witness
    assert witness.pending_texts(program) == ["[9, 11, Polish] ins 9..15", "Polish #>= 11+3"]
    assert witness.answer.pending[0].constraint
    assert witness.answer.pending[0].span.text.endswith("ins 9..15")
    forced = checker.goal(read_goal(program, "X in 1..5, X #> 4"), "user")
    assert (forced.kind, forced.evidence) == ("safe", "run")


@pytest.mark.parametrize("binding", ["current_output(X)", "X = f(X, X)", 'X = _{k: "é"}'])
def test_answers_that_are_hard_to_print(program_of, binding):
    result = outcome(program_of(f"p(X) :- {binding}, freeze(_, X = 1).\n"), "p(X)")
    assert [goal.name for goal in result.pending] == ["freeze"]


def test_a_witness_that_does_not_replay_is_withdrawn(program_of):
    program = program_of("goal_expansion(freeze(_, G), G).\np :- freeze(_, true).\n")
    assert Checker(program).goal(read_goal(program, "p"), "user").kind == "flounders"
    verdict = confirmed(program, "p")
    assert (verdict.kind, verdict.witness) == ("unknown", None)
    assert "not confirmed" in verdict.remarks[-1]


@pytest.mark.parametrize(
    "noise",
    [
        ":- writeln('floundered(1, [], [x]).'), format(user_error, 'clean.~n', []).",
        ":- open_null_stream(S), set_output(S), close(user_output), op(200, xfy, clean).",
        ":- read(_).",
        ":- initialization(halt).",
        ":- initialization(q, main).",
    ],
)
def test_what_a_program_prints_or_reads_does_not_matter(program_of, noise):
    program = program_of(f"{STUCK}{noise}\n")
    assert isinstance(outcome(program, "p"), Floundered)
    assert outcome(program, "q") == Clean()


@pytest.mark.parametrize(
    "text", ["r :- halt.\n", "r :- missing.\n", "r.\n:- use_module(library(missing)).\n"]
)
def test_a_run_that_goes_wrong_proves_nothing(program_of, text):
    assert isinstance(outcome(program_of(text), "r"), Undecided)


def test_the_time_limit(program_of):
    assert "did not finish" in outcome(program_of("r :- repeat, fail.\n"), "r", seconds=0.3).reason


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs /proc")
def test_processes_that_the_program_started_are_ended(program_of, tmp_path):
    record = tmp_path / "pid"
    assert outcome(program_of(f"r :- shell('sleep 20 & echo $! > {record}').\n"), "r") == Clean()

    assert any(not is_running(record) or time.sleep(0.05) for _ in range(100))


def test_without_swipl_the_error_is_clear(program_of, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="no `swipl` on the PATH"):
        Checker(program_of(STUCK), confirm=True)


FD = ":- use_module(library(clpfd)).\n"


@pytest.mark.parametrize(
    ("body", "left"),
    [
        ("X in 1..3, Y #> X, X = 1", ["#>"]),
        ("length(L, 2), maplist(#<(0), L), L = [1|_]", ["#<"]),
        ("freeze(X, Y #> X), X #= 1", ["#>"]),
        ("sum([X, Y], #=, 3)", ["sum"]),
        ("X in 1..3, freeze(X, true)", ["in", "freeze"]),
        ("element(2, [_, X], X)", []),
        ("X in 1..5, (X mod 2 #= 0 #\\/ 6 // X #= Y) #<==> 1, Y = 6, X = 2", []),
        ("( X #> 0, nb_setval(k, f(x)), fail ; true )", []),
    ],
)
def test_only_the_programs_own_constraints_count(program_of, body, left):
    result = outcome(program_of(f"{FD}p :- {body}.\n"), "p")
    assert [strip_module(goal, "")[0].name for goal in getattr(result, "pending", [])] == left
    assert left or result == Clean()


def test_what_was_labelled_on_another_branch_is_marked(program_of):
    program = program_of(
        f"{FD}p :- X in 1..3, findall(X, indomain(X), _).\nq :- X in 1..3, findall(X, true, _)."
    )
    assert [outcome(program, goal).bound_elsewhere for goal in "pq"] == [True, False]


def test_a_copy_that_is_returned_counts_and_another_stays_assumed(program_of):
    program = program_of(f"{FD}p(L) :- findall(X, X #> 0, L).\nq :- shell(true), p(_).")
    assert isinstance(outcome(program, "p(L)"), Floundered)
    assert "copies no waiting goal" in confirmed(program, "q").assumptions[0].message


@pytest.mark.parametrize(
    "body",
    [
        "\\+ small(_)",
        "( small(X) -> true ; true ), X = 1",
        "member(_, [a, b]), small(X), !, X = 1",
        "findall(x, small(_), _)",
        "X in 0..9, forall(true, X #= 5), X = 1",
        "small(X), assertz(d(X)), X = 1",
        "small(X), call([]>>(X = 1)), X = 2",
        "include(small, [X], _), X = 1",
        "include(dif(a), [X], _), X = 1",
    ],
)
def test_a_loss_is_seen_in_swi_prolog(program_of, body):
    loads = FD if "#" in body else ""
    program = program_of(f"{loads}:- dynamic d/1.\nsmall(X) :- freeze(X, X < 9).\np :- {body}.\n")
    run = Interpreter(program).run(goal := read_goal(program, "p"), "user", steps=1000)
    list(run)
    assert SwiProlog(program).watch(goal, "user", run.incidents[0], 20) == Seen()


def test_a_loss_that_another_call_does_not_have_is_not_seen(program_of):
    program = program_of("p(X) :- \\+ freeze(X, fail).\n")
    run = Interpreter(program).run(read_goal(program, "p(_)"), "user", steps=1000)
    list(run)
    assert SwiProlog(program).watch(read_goal(program, "p(1)"), "user", run.incidents[0], 20) == Clean()


def test_a_program_has_a_time_limit_for_all_its_goals(program_of, monkeypatch):
    monkeypatch.setattr(confirmation, "PROGRAM_TIME_LIMIT", confirmation.REPLAY_RESERVE + 1.2)
    program = program_of("r(_) :- shell('sleep 60'), freeze(_, true).\n" + STUCK)
    checker = Checker(program, confirm=True)
    first, second, third = (checker.goal(read_goal(program, goal), "user") for goal in ("r(1)", "r(2)", "p"))
    assert "did not finish" in first.remarks[-1]
    assert "has had its share" in second.remarks[-1]
    assert third.witness.confirmed


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs /proc")
def test_a_replay_ends_when_the_command_is_killed(tmp_path):
    record, source = tmp_path / "pid", tmp_path / "a.pl"
    source.write_text(
        f"r :- current_prolog_flag(pid, P), tell('{record}.new'), write(P), told,\n"
        f"    rename_file('{record}.new', '{record}'), sleep(60), freeze(_, true).\n"
    )
    command = [sys.executable, "-m", "floundercheck", "query", source, "--goal", "r", "--confirm"]
    with subprocess.Popen(command, env={**os.environ, "TMPDIR": str(tmp_path)}) as process:
        assert any(record.exists() or time.sleep(0.05) for _ in range(600))
        process.kill()
    assert any(not is_running(record) or time.sleep(0.05) for _ in range(100))


@pytest.mark.parametrize("length", [2, 10_000])
def test_lazy_input_ends_where_its_stream_does(program_of, length):
    program = program_of(
        "text([], 0).\ntext([C|Cs], N) :- dif(C, 0), text(Cs, M), N is M + 1.\n"
        f'go :- open_string("{"a" * length}", In), stream_to_lazy_list(In, L), text(L, N),\n'
        f"    ( N == {length} -> true ; freeze(_, true) ).\n"
    )
    assert type(outcome(program, "go")) is Clean


@pytest.mark.parametrize(
    ("body", "outside"),
    [
        ("current_prolog_flag(argv, [])", "the command line"),
        ("ignore(getenv('MODE', _))", "the environment"),
        ("get_time(_)", "the clock"),
        ("random_between(1, 6, _)", "random numbers"),
        ("_ is random(6)", "random numbers"),
        ("read(_)", "its input"),
        ("read_line_to_string(user_input, _)", "its input"),
    ],
)
def test_a_run_that_is_one_of_many_shows_a_fault_but_not_that_there_is_none(program_of, body, outside):
    program = program_of(f"p :- {body}.\nq :- p, freeze(_, true).\n")
    assert outcome(program, "p").reason.endswith(f"may depend on {outside}")
    assert isinstance(outcome(program, "q"), Floundered)


def test_loading_a_library_takes_nothing_from_outside(program_of):
    text = "p :- list_to_assoc([a-1], _), use_module(library(csv)), current_prolog_flag(bounded, _)."
    assert outcome(program_of(text), "p") == Clean()


@pytest.mark.parametrize("folder", ["source", "temporary"])
def test_a_path_with_an_accent_loads_in_the_c_locale(tmp_path, folder):
    (accented := tmp_path / "café").mkdir()
    (source := (accented if folder == "source" else tmp_path) / "a.pl").write_text(STUCK)
    settings = {"LC_ALL": "C", "TMPDIR": str(accented if folder == "temporary" else tmp_path)}
    command = [sys.executable, "-m", "floundercheck", "query", source, "--goal", "p", "--confirm"]
    done = subprocess.run(command, env={**os.environ, **settings}, capture_output=True)
    assert b"confirmed in SWI-Prolog" in done.stdout


def test_constraints_are_seen_if_the_goal_itself_loads_their_library(program_of):
    program = program_of("p :- use_module(library(clpfd)), call(#<, _, 3).")
    assert isinstance(outcome(program, "p"), Floundered)
