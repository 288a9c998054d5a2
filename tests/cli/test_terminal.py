"""The command on a terminal of a given width, and its help."""

import io
import re
import shlex
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest

from floundercheck import activity
from floundercheck.cli.main import COMMANDS, build_parser, main
from floundercheck.lint.workers import in_parallel
from floundercheck.report import progress
from floundercheck.report.wrapping import cells, wrapped

EXAMPLES = Path(__file__).parents[2] / "examples"
WIDE = """\
関係(Input, Output) :- freeze(Input, format("~w is the value that was awaited", [Input])), Output = 'a b c'.
go :- 関係(_, _).
"""
RUNS = [
    ("lint", "checkout.pl"),
    ("query", "reverse.pl", "--goal", "append(X, [a], [a|Z])"),
    ("infer", "below_peak.pl"),
    ("check", "reverse.pl", "--model", "reverse.model"),
    ("run", "reverse.pl", "--goal", "append(X, [a], [a|Z])"),
    ("explain", "never-woken"),
    ("explain",),
]


class Terminal(io.StringIO):
    encoding = "utf-8"

    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def in_the_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.setenv("TERM", "xterm")
    for name in ("NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def shown(monkeypatch):
    def run(width, *argv):
        monkeypatch.setenv("COLUMNS", str(width))
        monkeypatch.setattr(sys, "stdout", Terminal())
        assert main(argv) in (0, 1)
        return sys.stdout.getvalue()

    return run


@pytest.mark.parametrize("argv", RUNS, ids=" ".join)
def test_lines_fit_and_no_word_is_broken(shown, argv):
    narrow, wide = (shown(width, *argv, "--color", "never") for width in (50, 1000))
    assert max(map(cells, narrow.splitlines())) <= 50
    prose = [line for line in narrow.splitlines() if not re.match(r" *\d* \| ", line)]
    assert set(" ".join(prose).split()) <= set(wide.split())


def test_a_long_source_line_is_cut_around_what_is_underlined(shown, tmp_path):
    (tmp_path / "a.pl").write_text(WIDE, encoding="utf-8")
    lines = shown(60, "query", str(tmp_path / "a.pl"), "--goal", "go", "--color", "never").splitlines()
    source, carets = next((a, b) for a, b in pairwise(lines) if "^" in b)
    assert cells(source) <= 60
    assert cells(source[: source.index("freeze")]) == carets.index("^")


def test_quoted_text_is_not_broken_so_a_goal_can_be_pasted():
    rows = wrapped([("it's ", ""), ("?- p('a b c d', \"e f g\", h).", "bold")], 12)
    assert ["".join(text for text, _ in row) for row in rows] == [
        "it's",
        "    ?- p('a b c d',",
        '    "e f g",',
        "    h).",
    ]


@pytest.mark.parametrize("argv", RUNS, ids=" ".join)
def test_colour_can_be_chosen_for_every_command(shown, capsys, argv):
    main([*argv, "--color", "always"])
    assert "\x1b[" in capsys.readouterr().out
    assert "\x1b[" not in shown(80, "--color", "never", *argv)
    assert "\x1b[" in shown(80, *argv)


def test_explain_renders_its_markdown_only_for_a_terminal(shown, capsys):
    main(["explain", "never-woken"])
    assert "```prolog" in capsys.readouterr().out
    page = shown(80, "explain", "never-woken", "--color", "never")
    assert "freeze(" in page and "`" not in page and "##" not in page


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_that_parses_and_the_defaults(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    examples = re.findall(r"^  floundercheck (.*)$", capsys.readouterr().out, re.MULTILINE)
    assert examples and all(build_parser().parse_args(shlex.split(each)).run for each in examples)
    parser = build_parser()._subparsers._group_actions[0].choices[command]
    assert all(action.help for action in parser._actions)
    valued = [each for each in parser._actions if each.option_strings and (each.choices or each.type)]
    optional = [each for each in valued if not each.required and "repeatable" not in each.help]
    assert [each.dest for each in optional if "default" not in each.help] == []


@pytest.mark.parametrize("command", ["query", "run", "lint"])
def test_a_witness_is_taken_as_it_is_printed(capsys, command):
    assert main([command, "reverse.pl", "--goal", "?- append(X, [a], [a|Z])."]) == 1
    assert "error: " not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("mode", "status"),
    [
        ("reverse(+As, -Bs)", 0),
        ("reverse(+As:list, --Bs) is det", 0),
        ("reverse(--, ++)", 0),
        ("reverse(--, ?B)", 1),
    ],
)
def test_a_mode_is_taken_as_pldoc_spells_it(mode, status):
    assert main(["query", "reverse.pl", "--mode", mode]) == status


@pytest.mark.skipif(sys.platform != "linux", reason="only there are workers forked")
def test_what_a_worker_is_doing_is_known_to_the_progress_bar():
    assert list(in_parallel(activity.working_on, ["entry 1 of 2: é"], 1, print)) == [None]
    assert activity.current() == "entry 1 of 2: é"


def test_progress_is_shown_while_one_item_takes_long(monkeypatch):
    def slow():
        activity.working_on("[bold]p/2")
        for _ in range(1000):
            if "[bold]p/2" in sys.stderr.getvalue():
                yield "seen"
                return
            time.sleep(0.01)

    monkeypatch.setattr(progress, "DELAY", 0.01)
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert list(progress.with_progress(slow(), 1, "Linting")) == ["seen"]
    assert "0/1" in sys.stderr.getvalue()
