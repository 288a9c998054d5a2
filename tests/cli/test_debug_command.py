"""`floundercheck debug`, answered by a model and through a pipe."""

import io
import json
import subprocess
import sys

import pytest
from support.reverse import INTENDED, REVERSE

from floundercheck.cli.main import main

# The edit to reverse, a goal that shows it, and its line.
PLANTED = {
    "delay": ("if var(Xs), var(Zs)", "if var(Xs)", "reverse(X, [a, b, c])", 1),
    "modes": ("reverse(Xs, Zs).", "reverse(Xs, _).", "reverse([a, b, c], Y)", 7),
    "logic": ("append([], Ys, Ys)", "append([], Ys, end(Ys))", "reverse([a], Y)", 2),
}
COUNTDOWN = "down(0, wrong).\ndown(N, R) :- N > 0, M is N - 1, down(M, R).\n"


def planted(kind):
    old, new, goal, _ = PLANTED[kind]
    assert old in REVERSE
    return REVERSE.replace(old, new), goal


@pytest.fixture
def debug(tmp_path, capsys, monkeypatch):
    """Gives the status, the JSON, and the dialogue."""
    monkeypatch.chdir(tmp_path)

    def command(program, goal, *, model=None, replies=""):
        (tmp_path / "a.pl").write_text(program)
        (tmp_path / "a.model").write_text(model or "")
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{reply}\n" for reply in replies)))
        options = ["--model", "a.model"] if model else []
        status = main(["debug", "a.pl", "--goal", goal, "--format", "json", *options])
        out, err = capsys.readouterr()
        return status, json.loads(out), err

    return command


def place(result):
    return result["diagnosis"]["kind"], result["diagnosis"]["line"]


@pytest.mark.parametrize("kind", PLANTED)
def test_a_model_finds_each_kind_of_bug_at_its_line(debug, kind):
    status, result, dialogue = debug(*planted(kind), model=INTENDED)
    assert (status, place(result), dialogue) == (1, (kind, PLANTED[kind][3]), "")
    assert result["diagnosis"]["path"] == "a.pl"


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ("reverse([a, b], Y)", "No bug found in 1 answer."),
        ("reverse([a|X], Y)", "the goal itself makes an inadmissible call"),
        ("reverse([a], [b])", "No answer"),
    ],
)
def test_a_right_program_has_no_bug(debug, goal, words):
    status, result, _ = debug(REVERSE, goal, model=INTENDED)
    assert (status, result["diagnosis"]) == (0, None)
    assert words in result["message"]


def test_an_unclaimed_caller_is_looked_through(debug):
    program, goal = planted("delay")
    assert place(debug(f"{program}main :- {goal}.", "main", model=INTENDED)[1]) == ("delay", 1)


def test_an_unclaimed_callee_is_named_as_a_suspect(debug):
    _, result, _ = debug(*planted("logic"), model="reverse_sf(X, Y) = X in l <-> Y in l.")
    assert place(result) == ("logic", 7)
    assert [note["line"] for note in result["diagnosis"]["related"] if "append/3" in note["message"]] == [1]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("when(nonvar(Y), Y = X)", ("delay", 3)),
        ("q, freeze(_, Y = X)", ("modes", 2)),
        ("dif(X, Y)", ("modes", 2)),
    ],
)
def test_waiting_constructs(debug, body, expected):
    result = debug(f"q.\np(X, Y) :-\n    {body}.", "p(a, Y)", model="p_f(X, _) = X in v.")[1]
    assert place(result) == expected


def test_a_floundered_answer_and_floundered_children_come_first(debug):
    program = ":- delay w(X) if var(X).\nw(_).\nok.\np(1).\np(2) :- ok, w(_).\n"
    status, result, dialogue = debug(program, "p(X)", replies="eic")
    assert (status, place(result)) == (1, ("modes", 5))
    asked = [line.split()[0] for line in dialogue.splitlines() if line.endswith(("ed", "waits"))]
    assert asked[-3:] == ["p(2)", "w(_A)", "ok"]


def test_answers_are_asked_about_in_turn_and_variants_once(debug):
    program = "p(f(_)).\np(f(_)).\np(b).\n"
    _, result, dialogue = debug(program, "p(X)", replies=["correct", "what?", "", "Err"])
    assert place(result) == ("logic", 3)
    assert (dialogue.count("succeeded"), dialogue.count("Please reply")) == (2, 2)


def test_a_long_recursion_takes_few_questions(debug):
    _, result, dialogue = debug(COUNTDOWN, "down(5000, R)", replies="e" * 20)
    assert place(result) == ("logic", 1)
    assert dialogue.count("succeeded") <= 15


@pytest.mark.parametrize("depth", [1, 37, 99, 100])
def test_bisection_finds_the_first_wrong_step(debug, depth):
    program = (
        f"n(0, []).\nn({depth}, [a|b]) :- !, n({depth - 1}, _).\nn(N, [N|R]) :- N > 0, M is N - 1, n(M, R).\n"
    )
    assert place(debug(program, "n(100, R)", model="n_sf(_, R) = R in l.")[1]) == ("logic", 2)


@pytest.mark.parametrize("replies", ["", "e", "eq"])
def test_the_end_of_the_replies(debug, replies):
    status, result, dialogue = debug(COUNTDOWN, "down(3, R)", replies=replies)
    assert (status, result["diagnosis"]) == (2, None)
    assert dialogue.endswith("\nfloundercheck: error: the replies ended before a diagnosis\n")


def test_an_interrupt(tmp_path, capsys, monkeypatch):
    class Interrupted(io.StringIO):
        def readline(self):
            raise KeyboardInterrupt

    (tmp_path / "a.pl").write_text(COUNTDOWN)
    monkeypatch.setattr(sys, "stdin", Interrupted())
    assert main(["debug", str(tmp_path / "a.pl"), "--goal", "down(1, R)"]) == 130
    assert capsys.readouterr().out.endswith("quit] \n")


def test_the_program_cannot_share_standard_input_with_the_replies(capsys):
    assert main(["debug", "-", "--goal", "p"]) == 2
    assert "has to be in a file" in capsys.readouterr().err


def test_the_dialogue_through_a_pipe(tmp_path):
    program, goal = planted("delay")
    (tmp_path / "a.pl").write_text(program)
    command = [sys.executable, "-m", "floundercheck", "debug", "a.pl", "--goal", goal]
    done = subprocess.run(command, input="e\ne\n", capture_output=True, text=True, cwd=tmp_path, timeout=60)
    assert (done.returncode, done.stderr) == (1, "")
    assert "append(Zs, [X], [a, b, c])  still waits\n" in done.stdout
    assert "a.pl:1:1: error: this delay declaration holds back the admissible call append(" in done.stdout


def test_a_clause_that_does_not_label_what_it_constrains(debug):
    program = ":- use_module(library(clpfd)).\ntop(X) :- digit(X).\ndigit(X) :- X in 0..9.\n"
    status, result, dialogue = debug(program, "top(X)", replies="ee")
    assert (status, place(result)) == (1, ("modes", 3))
    assert "leaves the variables of X in 0..9 unlabelled" in result["diagnosis"]["message"]
    assert "still waits" not in dialogue


ADD = ":- delay add(X, Y, Z) if var(X).\nadd(X, Y, Z) :- Z is X + Y.\nmain(Z) :- add(1, Y, Z), Y = 2.\n"


@pytest.mark.parametrize(
    ("program", "goal", "replies", "kind", "line"),
    [
        (ADD, "main(Z)", "ei", "delay", 1),
        (ADD, "main(Z)", "ee", "modes", 2),
        ("p(Z) :-\nfreeze(X, Z is X + _), X = 1.", "p(Z)", "e", "delay", 2),
        ("p(Z) :- q(_, Z).\nq(X, Z) :- Z is X + 1.", "p(Z)", "ei", "modes", 1),
        ("p(0).\np(N) :- N > 0, q(N).\nq(N) :- _ is N / 0.", "p(1)", "ee", "logic", 3),
        ("p(L) :- all(L), fail.\nall([]).\nall([_|T]) :- all(T).", "p(L)", "eiii", "modes", 1),
        ("down(0).\ndown(N) :- M is N - 1, down(M).", "down(-1)", "eee", "logic", 2),
    ],
)
def test_a_goal_that_raises_or_never_ends(debug, tmp_path, program, goal, replies, kind, line):
    (tmp_path / "floundercheck.toml").write_text("steps = 2000\n")
    status, report, _ = debug(program, goal, replies=replies)
    assert (status, report["diagnosis"]["kind"], report["diagnosis"]["line"]) == (1, kind, line)


def test_a_model_judges_the_calls_that_raise(debug):
    status, report, _ = debug(ADD, "main(Z)", model="main@e(_) = false.\nadd@e(_, Y, _) = ~ Y in ground.")
    assert (status, report["diagnosis"]["kind"]) == (1, "delay")


def test_a_declaration_is_blamed_if_nothing_says_that_its_call_had_enough(debug):
    text = ":- block add(-, ?, ?).\nadd(X, Y, Z) :- Z is X + Y.\nmain(Z) :- add(1, Y, Z), Y = 2."
    status, report, _ = debug(text, "main(Z)", model="main@e(_) = false.")
    assert (status, place(report)) == (1, ("delay", 1))


def test_a_goal_that_is_itself_inadmissible_has_no_bug(debug):
    status, report, _ = debug("q(X, Z) :- Z is X + 1.", "q(_, Z)", replies="i")
    assert (status, report["diagnosis"]) == (2, None)
