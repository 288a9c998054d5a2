"""Real answers that a claim excludes. They tell a false claim from one that the domain cannot prove."""

from collections.abc import Iterator
from dataclasses import replace

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.model.checking import Counterexample, ModelStatus, Outcome, Violation, check_model
from floundercheck.model.claim_names import Subject
from floundercheck.model.claims import Model
from floundercheck.model.instances import term_text
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var

DEFAULT_STEPS = 2_000
MAX_CLAIMS = 20
MAX_UNBOUND = 8  # arguments that are tried unbound, one at a time


def check_with_runs(program: Program, model: Model, steps: int = DEFAULT_STEPS) -> Outcome:
    """`check_model`, with a counterexample for each doubted claim for which short runs turn one up."""
    outcome = check_model(program, model)
    if outcome.verdict in (ModelStatus.MODEL, ModelStatus.HOLDS) or not steps:
        return outcome
    doubted: dict[Subject, list[Violation]] = {}
    for violation in outcome.violations:
        doubted.setdefault(violation.claim.subject, []).append(violation)
    interpreter = Interpreter(program)
    found = {}
    for subject, violations in list(doubted.items())[:MAX_CLAIMS]:
        searches = (_search(interpreter, program, model, subject, goal, steps) for goal in _goals(violations))
        if example := next(filter(None, searches), None):
            found[subject] = example
    return replace(outcome, verdict=ModelStatus.VIOLATED, counterexamples=found) if found else outcome


def _goals(violations: list[Violation]) -> Iterator[Struct]:
    """The heads, then each with one argument unbound, then the most general goal."""
    predicate = violations[0].claim.subject.predicate
    heads = [violation.head for violation in violations if violation.head]
    yield from heads
    for head in heads[:1]:
        for position in range(min(predicate.arity, MAX_UNBOUND)):
            yield head.with_args([*head.args[:position], Var(), *head.args[position + 1 :]])
    yield Struct(predicate.name, tuple(Var() for _ in range(predicate.arity)))


def _search(
    interpreter: Interpreter, program: Program, model: Model, subject: Subject, goal: Term, steps: int
) -> Counterexample | None:
    predicate, stage = subject
    for answer in interpreter.run(goal, predicate.module, steps=steps, fair=True):
        flounders = bool(answer.pending)
        counts = stage is Stage.SF or flounders == (stage is Stage.F)
        assert isinstance(answer.goal, Struct)
        if counts and not model.allows(predicate, stage, answer.goal.args):
            asked, answered = (term_text(program, predicate.module, term) for term in (goal, answer.goal))
            return Counterexample(asked, answered, flounders)
    return None
