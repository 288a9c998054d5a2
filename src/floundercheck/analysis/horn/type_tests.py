"""What is known of a term just after a type test such as `atom(X)` has succeeded or failed."""

from collections.abc import Callable

from floundercheck.analysis.horn.formulas import Formula, Test, both, either
from floundercheck.domain.types import FLAT, INT_EXPRESSION, LAZY, SHIPPED, VAR, Type
from floundercheck.program.core.goals import And, Call, Cut, Goal, Not, Or
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Term

ROW_TYPES = SHIPPED | {"int_expression": INT_EXPRESSION, "flat": FLAT, "lazy": LAZY}  # by their names in rows
MAX_DEPTH = 8  # of a test's connectives, which keeps nested tests linear


def row_name(type_: Type) -> str:
    """The name of a type in the clauses that describe built-ins. A model's own type gets a new one."""
    name = next((name for name, known in ROW_TYPES.items() if known is type_), f"${len(ROW_TYPES)}")
    ROW_TYPES[name] = type_
    return name


def outcome_of(goal: Goal, term: Callable[[Term], Term], *, succeeds: bool, depth: int = 0) -> Formula | None:
    """What holds just when the goal succeeds, or fails. None unless it is made of type tests alone.

    `term` gives the terms that the goal's stand for.
    """
    if type(goal) is Call:
        type_ = _tested_type(goal.predicate)
        return None if type_ is None else Test(type_, term(goal.args[0]), succeeds)
    if depth > MAX_DEPTH:
        return None
    if type(goal) is Not:
        return outcome_of(goal.goal, term, succeeds=not succeeds, depth=depth + 1)
    if type(goal) is not And and type(goal) is not Or:
        return None
    parts = []
    for part in goal.goals:
        if (outcome := outcome_of(part, term, succeeds=succeeds, depth=depth + 1)) is None:
            return None
        parts.append(outcome)
    return both(parts) if (type(goal) is And) == succeeds else either(parts)


def failure_before_cut(body: Goal, term: Callable[[Term], Term]) -> Formula | None:
    """For a body that starts with type tests and a cut: what holds if the cut is not reached."""
    goals = body.goals if type(body) is And else (body,)
    count = next((n for n, goal in enumerate(goals) if type(goal) is Cut), None)
    return None if count is None else outcome_of(And(goals[:count]), term, succeeds=False)


def _tested_type(predicate: Predicate) -> Type | None:
    if not predicate.builtin or predicate.arity != 1 or predicate.delays or not predicate.relation:
        return None
    if predicate.name == "var":
        return VAR
    if predicate.signature and predicate.has_trait("type_test"):
        return ROW_TYPES[predicate.signature.gives[0].type.name]
    return None
