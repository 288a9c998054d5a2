"""`query` on every form of delay, from the file's text to the verdict. The dialect is always guessed."""

import json
from typing import NamedTuple

import pytest

from floundercheck.cli.main import main

FD = ":- use_module(library(clpfd)).\n"
SUSPEND = ":- lib(suspend).\n"
LEAVES = "?- w(leaf) when ever.\n?- w(node(K)) when ground(K).\nw(_).\n"
HEAD = "delay s([H|_]) if var(H).\ns(_).\n"
POSITIVE = "delay pos(X) if var(X).\npos(X) :- X > 0.\n"
REPORT = "p(X) :- ( var(X) -> suspend(p(X), 0, X->inst) ; write(X) ).\n"


class Twins(NamedTuple):
    """A program, a mode of it that is safe, and one that flounders."""

    file: str
    text: str
    safe: str
    unsafe: str


TWINS = {
    "dif": Twins("a.pl", "p(X, Y) :- dif(X, Y).", "p(+, +)", "p(+, -)"),
    "?=": Twins("a.pl", "p(X, Y) :- when(?=(X, Y), true).", "p(+, +)", "p(-, +)"),
    "block": Twins("a.pl", ":- block p(-, ?), p(?, -).\np(_, _).", "p(+, +nonvar)", "p(+, -)"),
    "delay on a built-in": Twins(
        "a.pl", ":- delay succ(A, B) if var(A), var(B).\np(X, Y) :- succ(X, Y).", "p(-, +int)", "p(-, -)"
    ),
    "nu when": Twins("a.pl", "?- p(X, Y) when X or ground(Y).\np(_, _).", "p(-, +)", "p(-, +nonvar)"),
    "nu pattern": Twins("a.pl", LEAVES, "w(+)", "w(-)"),
    "nu test under a pattern": Twins("a.pl", LEAVES + "p(K) :- w(node(K)).", "p(+)", "p(+nonvar)"),
    "nu not": Twins("a.nl", "p(X) :- not q(X, _).\nq(a, b).", "p(+)", "p(+nonvar)"),
    "nu ~=": Twins("a.nl", "p(X) :- X ~= a.", "p(+)", "p(-)"),
    "nu ~= with a local variable": Twins("a.nl", "p(X) :- X ~= f(_).", "p(+nonvar)", "p(-)"),
    "nu if": Twins("a.nl", "p(X, Y) :- (if q(X) then Y = 1 else Y = 2).\nq(a).", "p(+, -)", "p(-, +)"),
    "nu =>": Twins("a.nl", "p(X, Y) :- (X = a => Y > 0).", "p(+, +)", "p(+, -)"),
    "nu all": Twins("a.nl", "p(L) :- all X (member(X, L) => X > 0).", "p(+)", "p(-)"),
    "nu is": Twins("a.nl", "p(X, Z) :- Z is Y * 2, Y is X + 1.", "p(+, -)", "p(-, +)"),
    "nu plus": Twins("a.nl", "p(X, Y) :- plus(X, 1, Y).", "p(-, +)", "p(-, -)"),
    "nu reverse": Twins("a.nl", "p(X, Y) :- reverse(X, Y).", "p(+list, -)", "p(-, +list)"),
    "nu memberchk": Twins("a.nl", "p(L) :- memberchk(z, L).", "p(+list)", "p(+nonvar)"),
    "nu count": Twins("a.nl", "p(L, N) :- count(X, member(X, L), N).", "p(+, -)", "p(-, +)"),
    "eclipse delay": Twins("a.pl", POSITIVE, "pos(+nonvar)", "pos(-)"),
    "eclipse pattern": Twins("a.pl", HEAD + "p(X) :- s([X]).", "p(+nonvar)", "p(-)"),
    "eclipse ~": Twins("a.ecl", "p(X) :- ~ q(X).\nq(a).", "p(+)", "p(+nonvar)"),
    "eclipse ~=": Twins("a.ecl", "p(X) :- X ~= a.", "p(+)", "p(-)"),
    "eclipse loop": Twins("a.pl", POSITIVE + "p(L) :- ( foreach(X, L) do pos(X) ).", "p(+)", "p(+list)"),
    "eclipse suspend:": Twins("a.ecl", "p(X) :- suspend:(X > 0).", "p(+)", "p(-)"),
    "eclipse suspend: #": Twins("a.ecl", "p(X) :- suspend:(X #> 0).", "p(+)", "p(-)"),
    "eclipse suspend/3": Twins("a.ecl", REPORT, "p(+nonvar)", "p(-)"),
    "eclipse suspend/3, woken": Twins(
        "a.ecl", REPORT + "q(X, Y) :- p(Z), p(X), Z = Y.", "q(+, +)", "q(+, -)"
    ),
    "eclipse $>": Twins("a.ecl", SUSPEND + "p(X) :- X $> 0.", "p(+)", "p(-)"),
}


@pytest.fixture
def query(tmp_path, capsys):
    def run(file, text, *options):
        (tmp_path / file).write_text(text + "\n")
        main(["query", str(tmp_path / file), "--format", "json", *options])
        out, err = capsys.readouterr()
        assert err == ""
        return json.loads(out)["results"][0]

    return run


def is_proved(result):
    return (result["verdict"], result.get("evidence"), result.get("assumptions")) == ("safe", "model", [])


@pytest.mark.parametrize("twins", TWINS.values(), ids=TWINS)
def test_one_twin_is_proved_and_the_other_has_a_witness(query, twins):
    assert is_proved(query(twins.file, twins.text, "--mode", twins.safe, "--steps", "0"))
    result = query(twins.file, twins.text, "--mode", twins.unsafe)
    assert result["verdict"] == "flounders"
    assert result["witness"]["pending"]


@pytest.mark.parametrize(
    ("text", "goal", "verdict"),
    [
        (LEAVES, "w(other)", "safe"),
        (LEAVES, "w(node(f(_)))", "flounders"),
        (HEAD, "s(_)", "safe"),  # a delay clause only matches, where a when declaration unifies
        (HEAD, "s([_])", "flounders"),
        (POSITIVE, "X = 1, ( for(_, 1, 2), param(X) do pos(X) )", "safe"),
        (POSITIVE, "X = 1, ( for(_, 1, 2) do pos(X) )", "flounders"),
    ],
)
def test_goals(query, text, goal, verdict):
    assert query("a.pl", text, "--goal", goal)["verdict"] == verdict


@pytest.mark.parametrize(
    ("goal", "verdict"),
    [
        ("suspend(true, 0, X->inst), X = f(_)", "safe"),
        ("X = 1, suspend(true, 0, X->inst)", "flounders"),  # no event is left to wake it
        ("suspend(true, 0, [_, Y]->inst), Y = 1", "safe"),
        ("suspend(true, 0, [_->inst, Y->suspend:inst]), Y = 1", "safe"),
        ("suspend(true, 0, [X, Y]->inst), X = Y", "flounders"),
        ("suspend(true, 0, [X, Y]->bound), X = Y", "unknown"),
        ("suspend(true, 0, [X, _]->constrained), X = 1", "safe"),
        ("T = f(_, Y), suspend(true, 0, T->inst), Y = 1", "safe"),
        ("T = f(_, _), suspend(true, 0, T->inst)", "flounders"),
        ("suspend(suspend(true, 0, _->inst), 0, X->inst), X = 1", "flounders"),
    ],
)
def test_suspend_waits_for_the_next_event_on_any_variable(query, goal, verdict):
    result = query("a.ecl", "p.", "--goal", goal)
    assert (result["verdict"], result.get("assumptions", [])) == (verdict, [])


def test_constraints_are_gone_only_once_their_variables_are_labelled(query):
    text = FD + "p(X, Y) :- [X, Y] ins 1..3, X #< Y, label([X, Y]).\nq(X, Y) :- [X, Y] ins 1..3, label([X])."
    assert is_proved(query("a.pl", text, "--mode", "p(-, -)"))
    assert query("a.pl", text, "--mode", "q(-, -)")["verdict"] == "flounders"


def test_swi_prolog_confirms_a_constraint_that_is_left(query, swipl):
    result = query("a.pl", FD + "q(X, Y) :- [X, Y] ins 1..3, label([X]).", "--goal", "q(X, Y)", "--confirm")
    assert (result["verdict"], result["witness"]["confirmed"]) == ("flounders", True)


@pytest.mark.parametrize(
    ("file", "text", "named"),
    [
        ("a.ecl", "p(X) :- suspend(true, 0, X->ic:min).", "suspend/3"),
        ("a.ecl", ":- demon d/1.\nd(_).\np(X) :- d(X).", "demon"),
        ("a.pl", ":- use_module(library(chr)).\n:- chr_constraint c/1.\np(X) :- c(X).", "CHR"),
        ("a.pl", "p(X) :- put_attr(X, m, 1).", "put_attr/3"),
        ("a.pl", "p(X) :- '$suspend'(X, when, true).", "$suspend/3"),
        ("a.nl", "p(X) :- all Y q(X, Y).\nq(_, _).", "all/2"),
    ],
)
def test_what_is_outside_the_theory_is_named_where_it_is_reached(query, file, text, named):
    text += "\nplain(_)."
    for asked in (["--mode", "p(-)"], ["--goal", "p(X)"]):
        (assumption,) = query(file, text, *asked)["assumptions"]
        assert named in assumption["message"]
    assert is_proved(query(file, text, "--mode", "plain(-)"))


@pytest.mark.parametrize("directive", ["set_flag(coroutine, on)", "coroutine", "import (>)/2 from ic"])
def test_a_directive_that_makes_arithmetic_wait_is_an_assumption(query, directive):
    (assumption,) = query("a.ecl", f":- {directive}.\np(X) :- X > 0.", "--goal", "p(X)")["assumptions"]
    assert assumption["line"] == 1


def test_plain_arithmetic_under_lib_suspend(query):
    text = SUSPEND + "p(X) :- X > 0.\nq(X, Y) :- Y is X + 1."
    assert is_proved(query("a.ecl", text, "--mode", "p(+)"))
    assert query("a.ecl", text, "--goal", "p(X)")["verdict"] == "unknown"
    assert is_proved(query("a.ecl", text, "--mode", "q(-, -)"))


def test_only_eclipses_copy_term_is_known_to_leave_goals_behind(query):
    assert is_proved(query("a.ecl", POSITIVE, "--goal", "pos(X), copy_term(X, _), X = 1"))
    assert query("a.ecl", POSITIVE, "--goal", "pos(X), findall(X, true, _), X = 1")["assumptions"]
