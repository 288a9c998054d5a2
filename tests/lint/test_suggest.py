"""`floundercheck suggest`: what it chooses, how it writes that, and what it leaves alone."""

import codecs
import os
import subprocess

import pytest
from support.residue import outcomes
from support.reverse import REVERSE
from support.swi import run_swipl

BLOCK = ":- use_module(library(dialect/sicstus/block)).\n"
JOIN = "join([], Ys, Ys).\njoin([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).\n"
FLIP = "flip([], []).\nflip([X|Xs], Ys) :- join(Zs, [X], Ys), flip(Xs, Zs).\n"
ADD = "add(X, Y, Z) :- Z is X + Y.\n"
LATE = "main :- add(X, Y, Z), X = 1, Y = 2, Z == 3.\n"


def both_ways(name):
    return ["--mode", f"{name}(+, -)", "--mode", f"{name}(-, +)"]


def written(project, text, *argv, name="a.pl"):
    """The text after `--write`, of which a second run must have nothing to say."""
    (project.root / name).write_text(text)
    result = project.run("suggest", name, "--write", *argv)
    assert (result.status, result.err) == (0, "")
    assert project.run("suggest", name, "--diff", *argv).out == ""
    return (project.root / name).read_text()


def added(project, text, *argv, **options):
    return [
        line
        for line in written(project, text, *argv, **options).splitlines()
        if line not in text.splitlines()
    ]


def test_the_papers_program_gets_the_papers_delays(project):
    bare = "".join(line for line in REVERSE.splitlines(keepends=True) if ":- delay" not in line)
    (project.root / "a.pl").write_text(bare)
    report = project.run("suggest", "a.pl", "--format", "json", *both_ways("reverse")).json
    assert [(each["predicate"], each["message"].split(" for ")[1]) for each in report["suggestions"]] == [
        ("append/3", "Xs or Zs"),
        ("reverse/2", "Xs or Ys"),
    ]
    assert all(each["checked"] == ["reverse(+, -)", "reverse(-, +)"] for each in report["suggestions"])


@pytest.mark.parametrize(
    ("start", "dialect", "lines"),
    [
        ("", "swi", [BLOCK.strip(), "", ":- block join(-, ?, -).", ":- block flip(-, -)."]),
        (BLOCK, "swi", [":- block join(-, ?, -).", ":- block flip(-, -)."]),
        ("", "sicstus", [":- block join(-, ?, -).", ":- block flip(-, -)."]),
        ("", "nu", ["?- join(Xs, _, Zs) when Xs or Zs.", "?- flip(Xs, Ys) when Xs or Ys."]),
        (
            "",
            "eclipse",
            ["delay join(Xs, _, Zs) if var(Xs), var(Zs).", "delay flip(Xs, Ys) if var(Xs), var(Ys)."],
        ),
        (
            ":- delay p(X) if var(X).\np(1).\n",
            "swi",
            [":- delay join(Xs, Ys, Zs) if var(Xs), var(Zs).", ":- delay flip(Xs, Ys) if var(Xs), var(Ys)."],
        ),
    ],
)
def test_a_declaration_is_in_the_files_style(project, start, dialect, lines):
    assert added(project, start + JOIN + FLIP, "--dialect", dialect, *both_ways("flip")) == lines


def test_scryer_gets_wrappers_and_its_import(project, scryer):
    text = written(project, "% Lists.\n" + JOIN + FLIP, "--dialect", "scryer", *both_ways("flip"))
    assert text.startswith(
        ":- use_module(library(when)).\n\n% Lists.\njoin(Xs, Ys, Zs) :-\n    when((nonvar(Xs)"
    )
    goals = ["findall(R, flip([a, b], R), [[b, a]])", "findall(L, flip(L, [a, b]), [[b, a]])"]
    assert [each.status for each in scryer.run(text, goals)] == ["true", "true"]


# A program, its modes or its own goals, a line that it gains, and goals that must then be clean.
CHOICES = {
    "a built-in, in the innermost place": (
        "sum([], 0).\nsum([X|Xs], S) :- S is S0 + X, sum(Xs, S0).\n",
        ["--mode", "sum(+, -)"],
        "sum([X|Xs], S) :- when(ground(S0-X), S is S0 + X), sum(Xs, S0).",
        ["sum([1, 2], 3)"],
    ),
    "a test, with its branches": (
        "sign(S) :- ( X > 0 -> S = up ; S = down ), X = 1.\n",
        ["--mode", "sign(-)"],
        "sign(S) :- when(ground(X), ( X > 0 -> S = up ; S = down )), X = 1.",
        ["sign(up)"],
    ),
    "a freeze that is too weak": (
        "add(X, Y, Z) :- freeze(X, Z is X + Y).\n" + LATE,
        [],
        "add(X, Y, Z) :- when(ground(X-Y), Z is X + Y).",
        ["main"],
    ),
    "a block that is too weak": (
        BLOCK + "other(_).\n:- block add(-,?,?).\n" + ADD + LATE,
        [],
        ":- block add(-,?,?), add(?,-,?).",
        ["main"],
    ),
    "a block that is too strong, among others": (
        BLOCK
        + ":- block add(-, ?, ?), p(-), add(?, -, ?).\n:- block add(?, ?, -).\n"
        + ADD
        + "p(_).\n"
        + LATE,
        [],
        ":- block add(-, ?, ?), add(?, -, ?), p(-).",
        ["main"],
    ),
    "a when that is too strong": (
        "next(X, Y) :- when((nonvar(X), nonvar(Y)), succ(X, Y)).\n",
        ["--mode", "next(+int, -)", "--mode", "next(-, +int)"],
        "next(X, Y) :- when((ground(X) ; ground(Y)), succ(X, Y)).",
        ["next(1, _)", "next(_, 2)"],
    ),
    "mutual recursion": (
        "ev([], []).\nev([X|Xs], [X|Ys]) :- od(Xs, Ys).\nod([_|Xs], Ys) :- ev(Xs, Ys).\n"
        "all(Zs) :- ev(Ys, Z), ev([a, b, c, d], Ys), Zs = Z.\n"
        "main :- findall(Z, all(Z), [_]).\n",
        [],
        ":- block ev(-, -).",
        ["main"],
    ),
    "a grammar, for which SWI-Prolog ignores block": (
        "as([]) --> [].\nas([X|Xs]) --> [X, X], as(Xs).\n"
        "four(Xs, Zs) :- phrase(as(Ys), Zs), phrase(as(Xs), Ys).\n",
        both_ways("four"),
        "as_([X|Xs]) --> [X, X], as(Xs).",
        ["four([a], _)", "four(_, [a, a, a, a])"],
    ),
    "a generator that is hidden behind another loop": (
        BLOCK + "nat(z, 0).\nnat(s(P), N) :- next(M, N), nat(P, M).\n"
        ":- block next(-, -), sum(-, ?, -), times(-, ?, -).\nnext(M, N) :- succ(M, N).\n"
        "sum(z, Y, Y).\nsum(s(X), Y, s(Z)) :- sum(X, Y, Z).\n"
        "times(z, _, z).\ntimes(s(X), Y, Z) :- sum(Y, W, Z), times(X, Y, W).\n"
        "main :- findall(N, (nat(Z, N), times(X, Y, Z), nat(X, 2), nat(Y, 3)), [6]).\n",
        ["--steps", "5000"],
        ":- block nat(-, -).",
        ["main"],
    ),
    "a list that no => rule matches yet": (
        "top(X, Sum) :- sum_list(Xs, Sum), Xs = [X, X].\n",
        ["--mode", "top(+int, -)"],
        "top(X, Sum) :- when(ground(Xs), sum_list(Xs, Sum)), Xs = [X, X].",
        ["top(1, 2)"],
    ),
    "the library's recursion": (
        "wrap(Xs, Zs) :- append(Ys, [z], Zs), msort(Xs, Ys).\n",
        ["--mode", "wrap(+list, -)"],
        "wrap(Xs, Zs) :- when((nonvar(Ys) ; nonvar(Zs)), append(Ys, [z], Zs)), msort(Xs, Ys).",
        ["wrap([a], _)"],
    ),
}


@pytest.mark.parametrize("name", CHOICES)
def test_what_it_chooses_works_in_swi_prolog(project, swipl, name):
    text, argv, line, goals = CHOICES[name]
    after = written(project, ":- module(a, []).\n" + text, *argv)
    assert line in after.splitlines()
    assert {*outcomes(swipl, {"a": after}, [("a", goal, 100_000) for goal in goals]).values()} == {"clean"}


SIZE = "top(X, N) :- size(L, N), L = [X].\nsize([], z).\nsize([_|T], s(N)) :- size(T, N).\n"
TWICE = "top(X, Z) :- inc(Y, Z), inc(X, Y).\n"
GUARDED = "inc(X, Y) :- X > 0, !, Y is X + 1.\n"
# Each is a program in which a plain edit would do damage, and a goal that must succeed after the real one.
AWKWARD = {
    "a comment that ends in a % line": ("/* Sizes.\n% Of lists. */\n" + SIZE, "top(a, s(z))"),
    "a conditional module": (":- if(true).\n:- module(m, [top/2]).\n:- endif.\n" + SIZE, "top(a, s(z))"),
    "a late import": (f"{SIZE}{BLOCK}:- block other(-).\nother(_).\n", "top(a, s(z))"),
    "its own block": (SIZE + "block(X) :- X = block - 1.\n", "top(a, s(z)), block(_)"),
    "an infix head": (
        f":- op(700, xfx, inc).\n{TWICE}{GUARDED}inc inc 0.\n",
        "top(1, 3), \\+ current_predicate(inc_/2)",
    ),
    "a name that is asserted": (
        f"{TWICE}{GUARDED}inc(_, 0).\nnote :- assertz(inc_(1, 2)).\n",
        "top(1, 3), note",
    ),
    "clauses that are read": (
        f"{TWICE}inc(0, 0).\n{GUARDED}base(X) :- clause(inc(X, _), true).\n",
        "top(1, 3), base(0)",
    ),
    "clauses for other systems": (
        f"{TWICE}:- if(\\+ current_prolog_flag(other, true)).\n{GUARDED}:- endif.\ninc(_, 0).\n",
        "top(1, 3), create_prolog_flag(other, true, []), consult(a), inc(1, 0)",
    ),
    "a comma in a comment": ("top(X, Z) :- when(nonvar(/* a, b) */ X), Z is X + Y), Y = 1.\n", "top(1, 2)"),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_an_edit_does_no_damage(project, swipl, name):
    text, goal = AWKWARD[name]
    assert written(project, text, "--mode", "top(+, -)") != text
    done = run_swipl(swipl, [goal], project.root / "a.pl", cwd=project.root)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "text",
    [
        "top(X, Z) :- Y > 0, !, Z = up, Y = X.\ntop(_, down).\n",
        f":- module(a, [top/2]).\nwhen(monday, rain).\n{TWICE}inc(X, Y) :- Y is X + 1.\n",
    ],
    ids=["a guard of a cut", "a when/2 of its own"],
)
def test_a_goal_is_not_wrapped_where_that_changes_its_meaning(project, text):
    assert "when(ground" not in written(project, text, "--mode", "top(+, -)")


def test_it_says_why_no_delay_serves_a_mode(project):
    project.write({"a.pl": "double(X, Y) :- Y is 2 * X."})
    result = project.run("suggest", "a.pl", "--format", "json", *both_ways("double"))
    assert (result.status, result.json["suggestions"]) == (0, [])
    (conflict,) = result.json["conflicts"]
    assert "no delay serves double(-, +)" in conflict["message"] and "waits for X" in conflict["message"]
    assert [each["instantiation"] for each in result.json["modes"]] == ["safe", "raises"]


def test_a_lazy_list_and_a_generator_are_left_alone(project):
    text = """\
:- module(a, [from/2, count/1]).
%! from(+N, -List)
from(N, List) :- freeze(List, (List = [N|Rest], M is N + 1, from(M, Rest))).
%! count(-N)
count(0).
count(s(N)) :- count(N)."""
    assert project.write({"a.pl": text}).run("suggest").out == "No suggestions for 1 file.\n"


def test_the_tests_of_every_program_have_their_say(project):
    def test(name, body):
        return f":- use_module(lib).\n:- begin_tests({name}).\ntest({name}) :- {body}.\n:- end_tests({name})."

    library = f":- module(lib, [join/3]).\n{BLOCK}{JOIN}"
    project.write({"lib.pl": library, "a.plt": test("a", "findall(Z, (join(X, [], Z), X = [1]), [_])")})
    assert "+:- block join(-, ?, -)." in project.run("suggest", "--diff").out
    project.write({"b.plt": test("b", "join(X, _, _), X == []")})
    assert "block join" not in project.run("suggest", "--diff").out


def test_a_name_that_two_tests_share_is_checked_only_if_both_are(project):
    tests = "test(t) :- add(X, 1, Z), X = 1, Z == 2.\ntest(t) :- add(1, 1, _), succ(_, _).\n"
    project.write({"a.pl": f"{BLOCK}{ADD}:- begin_tests(a).\n{tests}:- end_tests(a)."})
    (suggestion,) = project.run("suggest", "--format", "json").json["suggestions"]
    assert (suggestion["checked"], suggestion["modes"][0]["instantiation"]) == ([], "raises")


WEAK = f"% caf\xe9\n{BLOCK}add(X, Y, Z) :- Z is X + Y.  % \xe9\n{LATE}"
MENDED = WEAK.replace("add(X, Y, Z) :- Z", ":- block add(-, ?, ?), add(?, -, ?).\nadd(X, Y, Z) :- Z")
SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed": lambda text: text.replace("\n", "\r\n", 1).encode(),
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "stray bytes": lambda text: text.encode("latin-1"),
    "declared": lambda text: (":- encoding(iso_latin_1).\n" + text).encode("latin-1"),
    "utf-16": lambda text: text.encode("utf-16"),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("kind", SAVED)
def test_every_other_byte_stays(project, kind):
    path = project.root / "a.pl"
    path.write_bytes(SAVED[kind](WEAK))
    path.chmod(0o754)
    assert project.run("suggest", "--write").status == 0
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (SAVED[kind](MENDED), 0o754)
    assert os.listdir() == ["a.pl"]


@pytest.mark.parametrize("kind", ["crlf", "no last line end"])
@pytest.mark.parametrize("tool", [["patch", "-p1", "--binary"], ["git", "apply"]])
def test_the_diff_applies(project, kind, tool):
    path = project.root / "my src" / "a.pl"
    path.parent.mkdir()
    path.write_bytes(SAVED[kind](WEAK))
    diff = project.run("suggest", str(path.parent), "--diff").out
    assert diff.startswith("--- a/my src/a.pl\t\n+++ b/my src/a.pl\t\n") and path.read_bytes() == SAVED[kind](
        WEAK
    )
    subprocess.run(tool, input=diff.encode(), capture_output=True, check=True)
    assert path.read_bytes() == SAVED[kind](MENDED)


def test_if_one_file_cannot_be_written_none_is_changed(project, monkeypatch):
    monkeypatch.setattr("floundercheck.syntax.replacing.MAX_WAIT", 0)
    project.write({"a.pl": WEAK, "b.pl": WEAK, "b.pl.lock": "another writer's"})
    result = project.run("suggest", "--write")
    assert result.status == 2 and "b.pl.lock exists" in result.err and "written" not in result.out
    assert [(project.root / name).read_text("utf-8") for name in ("a.pl", "b.pl")] == [WEAK + "\n"] * 2


@pytest.mark.parametrize(
    ("text", "argv", "message"),
    [
        (WEAK + "oops(.", [], "a.pl:5:"),
        (WEAK, ["--mode", "ad(+, +, -)"], "did you mean add/3?"),
        (WEAK, ["b.pl"], "b.pl: no such file"),
        (WEAK, ["-"], "cannot read standard input"),
    ],
)
def test_bad_input_changes_nothing(project, text, argv, message):
    result = project.write({"a.pl": text}).run("suggest", "--write", *argv)
    assert result.status == 2 and message in result.err
    assert (project.root / "a.pl").read_text("utf-8") == text + "\n"
