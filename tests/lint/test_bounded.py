"""Work and memory grow no faster than the input. These tests count them; benchmarks/scaling.py times them."""

import gc
import weakref
from itertools import combinations

import pytest
from support.running import finish, shown

import floundercheck
from floundercheck.analysis.proof.prover import SHARED_ANALYSES
from floundercheck.analysis.summaries import table
from floundercheck.domain.space import OverBudget, Space
from floundercheck.execution.interpreter import startup
from floundercheck.execution.interpreter.explanation import MAX_PLACES
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.interpreter.origins import Origins
from floundercheck.model.modes import read_mode
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.places import Span
from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker


@pytest.fixture
def spaces(monkeypatch):
    """A weak reference to each BDD manager that is made. `lint` seldom collects cycles, so nor does this."""
    made, start = [], Space.__init__

    def noting(space, *args):
        made.append(weakref.ref(space))
        start(space, *args)

    monkeypatch.setattr(Space, "__init__", noting)
    gc.disable()
    yield made
    gc.enable()


@pytest.mark.parametrize(
    ("body", "kind"),
    [("freeze(X, writeln(X))", "flounders"), ("X in 0..9, Y #= X + 1, X #> 3, X #< 5", "safe")],
)
def test_verdicts_keep_no_bdd_manager_alive(spaces, body, kind):
    count = 2 * SHARED_ANALYSES
    program = load_text(
        ":- use_module(library(clpfd)).\n" + "".join(f"p{n} :- {body}.\n" for n in range(count))
    )
    checker = Checker(program)
    verdicts = [checker.goal(read_term(f"p{n}", program.syntax("user")), "user") for n in range(count)]
    assert all(each.kind == kind and each.blame for each in verdicts)
    assert len(spaces) >= count
    assert sum(each() is not None for each in spaces) <= SHARED_ANALYSES


def test_modes_with_many_different_types_keep_few_bdd_managers_alive(spaces):
    checker = Checker(load_text("p(X, Y, Z) :- when(ground(X-Y), Z = 1), freeze(_, true).\n"), refine=False)
    types = ["int", "atom", "number", "atomic", "list(int)", "list(atom)", "list(number)"]
    verdicts = [checker.mode(read_mode(f"p(+{one}, +{other}, -)")) for one, other in combinations(types, 2)]
    assert all(each.kind == "flounders" for each in verdicts)
    assert len(spaces) > SHARED_ANALYSES >= sum(each() is not None for each in spaces)


def test_each_directive_is_run_once_for_all_the_later_ones(monkeypatch):
    runs, solve = [], startup.solve
    monkeypatch.setattr(startup, "solve", lambda machine: runs.append(1) or solve(machine))
    count = "flag(k, N, N + 1)"
    program = load_text(f":- {count}.\n:- initialization({count}).\n" * 30)
    interpreter = Interpreter(program)
    answers = [shown(interpreter.run(each.body, "user", steps=1000)) for each in program.directives]
    seen = range(60)
    assert [each[0].split(",")[1].strip() for each in answers] == list(map(str, seen))
    assert len(runs) <= 2 * len(program.directives)


def counting(monkeypatch, owner, name):
    """A list that grows with each call of a method."""
    calls, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: calls.append(1) or method(*args))
    return calls


def test_the_route_down_a_chain_of_calls_looks_at_each_clause_a_few_times(monkeypatch, tmp_path):
    looks, length = counting(monkeypatch, Span, "holds"), 100
    chain = "".join(f"p{n}(X) :- p{n + 1}(X).\n" for n in range(length))
    (tmp_path / "a.pl").write_text(f"{chain}p{length}(X) :- freeze(Y, writeln(X-Y)).\n")
    (finding,) = floundercheck.lint(tmp_path / "a.pl").findings
    assert (finding.rule, finding.line) == ("never-woken", length + 1)
    assert length <= len(looks) <= 10 * length


def test_only_so_many_waiting_goals_are_traced_and_constraints_crowd_out_no_others(monkeypatch):
    traced = counting(monkeypatch, Origins, "explain")
    text = "go :- " + "dif(_, a), " * (MAX_PLACES + 50) + "freeze(X, writeln(X))."
    _, (answer,) = finish(text, "go", trace=True)
    assert len(answer.pending) == MAX_PLACES + 51 and len(traced) == MAX_PLACES + 1
    assert answer.pending[-1].origins


@pytest.mark.parametrize(
    "goal",
    [
        *("_ is gcd(A, B)", "_ is 7**N", "_ is A mod B", "_ is A // B", "_ is B * B", "_ is R + R"),
        *("R > S", "R @> S", "msort([R, S], _)"),
        *("_ #= A mod B", "_ #= B * B", "_ #= 7^N", "X in 0..B, _ #= X * B, X = B", "_ #= X // B, X = A"),
    ],
)
def test_arithmetic_costs_steps_that_grow_faster_than_the_length_of_its_numbers(goal):
    def steps(n, goal):
        numbers = f"N = {n}, A is 7**N, B is 2**N + 1, R is 7r11**(N // 4), S is 5r13**(N // 4)"
        run, answers = finish(":- use_module(library(clpfd)).", f"{numbers}, {goal}", steps=1_000_000)
        assert run.complete and len(answers) == 1
        return run.steps_used

    short, long = (steps(n, goal) - steps(n, "true") for n in (3_000, 30_000))
    assert long > 12 * short > 0


def test_a_predicate_that_reaches_too_much_is_not_tried_but_its_plain_fault_is_found(project, monkeypatch):
    monkeypatch.setattr(table, "MAX_PRUNED_CLAUSES", 2)
    text = """:- module(m, []).
    top :- open(f, read, _), fail, inner(1), good(_).
    inner(X) :- deep(X), freeze(Y, print(Y)).
    good(X) :- deep(X), freeze(Y, print(Y)), Y = 1.
    deep(1). deep(2). deep(3)."""
    findings = project.write({"a.pl": text}).lint().json["findings"]
    assert [(each["line"], each["rule"]) for each in findings] == [(3, "never-woken")]
    program = load_text(text)
    with pytest.raises(OverBudget):
        table.Summaries(program).refined("patterns").relation(program.resolve("m", "inner", 1), 10**6)
