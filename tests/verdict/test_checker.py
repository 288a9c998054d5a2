"""Verdicts from models and runs. SWI-Prolog judges every witness."""

import pytest
from support.replaying import CASES, broken_twin, flounders_in_swi, header
from support.reverse import REVERSE

from floundercheck.execution.witness.trials import Trials
from floundercheck.model.modes import read_mode
from floundercheck.program.load.loader import load, load_text
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.queries import read_goal

TYPES = sorted((CASES / "types").glob("*.pl"))
STYLES = sorted((CASES / "styles").glob("*.pl"))
FAULTS = [path for path in sorted((CASES / "faults").glob("*.pl")) if "labeling" not in path.name]

APPEND3 = REVERSE + "append3(As, Bs, Cs, All) :- append(Bs, Cs, Back), append(As, Back, All).\n"
BLOCKING = """\
:- use_module(library(dialect/sicstus/block)).
:- block app(-, ?, -), rev(-, -).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], Ys) :- app(Zs, [X], Ys), rev(Xs, Zs).
"""
SUBTRACT_LARGEST = """\
:- delay plus(A, B, C) if var(A), var(B) ; var(A), var(C) ; var(B), var(C).
submaxtree(Tree, New) :- walk(Tree, Top, Top, New).
walk(nil, _, 0, nil).
walk(t(L, X, R), Top, Max, t(NewL, Y, NewR)) :-
    plus(Y, Top, X), walk(L, Top, A, NewL), walk(R, Top, B, NewR), Max is max(X, max(A, B)).
"""


def of_goal(text, goal, **options):
    program = load_text(text)
    return Checker(program, **options).goal(read_goal(program, goal), program.main_module)


def of_mode(text, mode, **options):
    return Checker(load_text(text), **options).mode(read_mode(mode))


@pytest.fixture
def replays(swipl, tmp_path):
    def check(text, verdict):
        assert verdict.kind == "flounders", verdict.remarks
        path = tmp_path / "program.pl"
        path.write_text(text)
        return flounders_in_swi(swipl, path, verdict.witness.text)

    return check


@pytest.mark.parametrize(
    ("text", "mode"),
    [
        (REVERSE, "reverse(+list, -)"),
        (REVERSE, "reverse(-, +nonvar)"),
        (APPEND3, "append3(+list, +list, -, -)"),
        (APPEND3, "append3(-, -, -, +list)"),
        (SUBTRACT_LARGEST, "submaxtree(+, -)"),
        *[pytest.param(path.read_text(), header(path, "Mode"), id=path.stem) for path in TYPES],
    ],
    ids=lambda value: value.split("\n")[0][:30],
)
def test_modes_are_proved_from_the_model(text, mode):
    verdict = of_mode(text, mode, effort=Effort(0))
    assert (verdict.kind, verdict.evidence, verdict.assumptions) == ("safe", "model", [])


@pytest.mark.parametrize("path", TYPES + STYLES, ids=lambda path: path.stem)
def test_broken_twins_get_a_witness(path, replays):
    text = broken_twin(path)
    assert replays(text, of_mode(text, header(path, "Mode")))


@pytest.mark.parametrize("path", FAULTS, ids=lambda path: path.stem)
def test_fault_cases(path, swipl):
    program = load([str(path)])
    checker = Checker(program)
    verdict = checker.goal(read_goal(program, header(path, "Entry")), "user")
    shows = header(path, "Shows")
    assert verdict.kind == ("flounders" if shows == "residue" else "safe")
    if verdict.witness:
        assert flounders_in_swi(swipl, path, verdict.witness.text)
    else:
        assert bool(verdict.losses) == bool(verdict.possible_losses) == (shows == "wrong-answer")


@pytest.mark.parametrize(
    ("case", "mode"),
    [
        ("dif_on_local_variable", "next_ferries(+, +)"),
        ("lambda_copies_trigger", "shopping(+, +)"),
        ("lazy_list_intended", "next_bin_days(+, +)"),
        ("misspelt_trigger", "accepted(+)"),
        ("stream_never_closed", "checkout(+, +)"),
    ],
)
def test_ground_calls_of_fault_cases(case, mode, replays):
    text = (CASES / "faults" / f"{case}.pl").read_text()
    assert replays(text, of_mode(text, mode))


@pytest.mark.parametrize(
    ("clauses", "mode", "witness"),
    [
        ("p(X) :- X > 1000, X mod 2 =:= 1, stuck.", "p(+)", "p(1001)"),
        ("p(X, Y) :- X > 40, Y =:= X + 1, stuck.", "p(+int, +int)", "p(41, 42)"),
        ("p(X) :- X == north, stuck.", "p(+atom)", "p(north)"),
        ("p([]) :- !.\np([a, b, f(N)|_]) :- integer(N), N < -7, stuck.", "p(+list)", "p([_, _, f(-8)])"),
        (
            "p(T) :- ( T = leaf -> true ; q(T) ).\nq(n(n(leaf, _), key)) :- stuck.",
            "p(+)",
            "p(n(n(leaf, 0), key))",
        ),
        ("p(L) :- length(L, 6), stuck.", "p(+list)", "p([_, _, _, _, _, _])"),
        ("p(M) :- freeze(M, q(M)).\nq(order(pizza, N)) :- N >= 12, stuck.", "p(+)", "p(order(pizza, 12))"),
        ("p(X) :- nonvar(X), X = f(Y), freeze(Y, true).", "p(-)", "p(f(_))"),
        ("p(X, Y) :- X == Y, var(X), stuck.", "p(-, -)", "p(Y, Y)"),
        ("p(1) :- dif(_, a).\np(2) :- stuck.", "p(+)", "p(2)"),
        ("p(X) :- \\+ ok(X), stuck.\nok(0). ok(1). ok([]). ok(a).", "p(+int)", "p(2)"),
    ],
)
def test_witnesses_are_guided_by_the_program_and_small(clauses, mode, witness, replays):
    text = f"{clauses}\nstuck :- freeze(_, true).\n"
    verdict = of_mode(text, mode)
    assert replays(text, verdict)
    assert verdict.witness.text == witness


def test_lists_in_a_witness_are_proper():
    assert of_mode("p([a|_]) :- freeze(_, true).", "p(+)").witness.text == "p([a])"


def test_a_predicate_with_many_arguments():
    args = ", ".join(f"X{n}" for n in range(250))
    verdict = of_mode(f"p({args}) :- X7 > 9, freeze(_, true).", f"p({', '.join('+' * 250)})")
    assert verdict.witness.goal.args[7] == 10


def test_a_witness_is_in_its_mode():
    text = "p(X) :- ( integer(X) -> true ; freeze(_, true) )."
    assert of_mode(text, "p(+int)").witness is None
    assert of_mode(text, "p(+number)").witness.text == "p(0.5)"


def test_append_and_reverse(replays):
    second = of_goal(BLOCKING, "app(X, [a], [a|Z])")
    assert replays(BLOCKING, second)
    assert second.witness.number == 2
    assert replays(BLOCKING, of_goal(BLOCKING, "rev([a, b, c|Xs], Ys)"))
    assert replays(BLOCKING, of_mode(BLOCKING, "rev(+nonvar, -)"))
    assert of_goal(REVERSE, "reverse(X, [a|Y])").kind == "safe"


def test_a_run_proves_a_goal_but_never_a_mode():
    text = "p(X) :- ( member(X, [a]) -> true ; freeze(_, true) ).\nq(X) :- X > 0, X < 0, freeze(_, true).\n"
    verdict = of_goal(text, "p(X)")
    assert (verdict.kind, verdict.evidence) == ("safe", "run")
    assert of_goal(text, "p(X)", effort=Effort(0)).kind == "unknown"
    assert of_mode(text, "p(-)").kind == "flounders"
    assert of_mode(text, "q(+)").kind == "unknown"


def test_a_run_settles_assumptions_either_way():
    text = "p(N, Y) :- freeze(X, true), ( N > 0 -> copy_term(X, Y) ; true ), X = 1.\n"
    assert of_goal(text, "p(1, Y)", effort=Effort(0)).assumptions
    assert of_goal(text, "p(1, Y)").kind == "flounders"
    clean = of_goal(text, "p(0, Y)")
    assert (clean.kind, clean.evidence, clean.assumptions) == ("safe", "run", [])


def test_a_run_does_not_settle_a_caveat():
    verdict = of_goal("term_expansion(a, p(b)).\na.\np(X) :- ( X > 0 -> true ; freeze(_, true) ).\n", "p(1)")
    assert verdict.evidence == "run"
    assert [note.place.line for note in verdict.assumptions] == [1]


def test_an_uncaught_exception_is_mentioned():
    verdict = of_goal("p(X) :- X > 0, freeze(_, true).", "p(1/0)")
    assert verdict.evidence == "run"
    assert "zero_divisor" in verdict.remarks[0]


def test_a_fair_search_gives_a_witness_that_prolog_reaches(replays):
    text = "p(s(X)) :- p(X), fail.\np(done) :- freeze(_, true).\n"
    verdict = of_goal(text, "p(X)", effort=Effort(20_000))
    assert replays(text, verdict)
    assert verdict.witness.text == "p(done)"


def test_an_answer_behind_an_endless_branch_is_no_witness():
    verdict = of_goal("p :- loop.\np :- freeze(_, true).\nloop :- loop.\n", "p", effort=Effort(4000))
    assert verdict.kind == "unknown"
    assert "fair search" in verdict.remarks[-1]
    assert verdict.blame[-1].place.line == 2


def test_a_hopeless_search_keeps_to_its_steps(monkeypatch):
    spent, spend = [], Trials.spend
    monkeypatch.setattr(Trials, "spend", lambda self, steps: (spent.append(steps), spend(self, steps)))
    checker = Checker(load_text("p(X, Y) :- p(s(X), Y).\np(_, _) :- freeze(_, true).\n"), effort=Effort(5000))
    assert checker.mode(read_mode("p(+, +)")).kind == "unknown"
    assert 0 < sum(spent) < 5200


@pytest.mark.parametrize(
    ("mode", "witness"), [("shown(+)", "shown(===>(a, b))"), ("hidden(+)", "rules:hidden(===>(a, b))")]
)
def test_witnesses_can_be_pasted_outside_their_module(mode, witness, replays):
    text = """\
:- module(rules, [shown/1]).
:- op(700, xfx, ===>).
shown(X) :- hidden(X).
hidden(a ===> b) :- freeze(_, true).
"""
    verdict = of_mode(text, mode)
    assert verdict.witness.text == witness
    assert replays(text, verdict)


def test_safe_modes_rest_on_no_assumption():
    program = load_text(REVERSE + "keep(X, Y) :- freeze(Z, true), copy_term(Z, Y), Z = X.\n")
    checker = Checker(program)

    def safe_modes(mode):
        return [str(each) for each in checker.safe_modes(checker.mode(read_mode(mode)))]

    assert {"reverse(+list, -)", "reverse(-, +nonvar)"} <= set(safe_modes("reverse(-, -)"))
    assert "keep(+nonvar, -)" not in safe_modes("keep(-, -)")


def test_losss_for_a_mode_come_with_a_traced_goal():
    checker = Checker(load_text("p(big) :- \\+ q(_).\np(small).\nq(X) :- freeze(X, fail).\n"))
    (loss,) = checker.mode(read_mode("p(+)")).losses
    assert (loss.text, loss.incident.kind) == ("p(big)", "dropped")
    assert [call.text for call in loss.incident.pending.calls] == ["q(_)"]
