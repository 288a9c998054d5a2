"""Whether a goal that is left waiting is meant to be, judged by the signs in the program."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from floundercheck.domain.modes import Mode
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.roles import Role, Roles
from floundercheck.syntax.terms import Struct, Var, conjunction, make_list, struct, variables

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.interpreter import Interpreter
    from floundercheck.execution.interpreter.outcomes import Misuse, Pending
    from floundercheck.execution.witness.witness import LossWitness, Witness

LAZY_STEPS = 2_000


def is_meant(entry: Entry, misuse: "Misuse") -> bool:
    """An error is no fault if it is expected, or if it only shows that our guess at the mode was wrong."""
    if misuse.kind == "unbounded" and entry.is_guess:
        return entry.is_tentative or not misuse.pending
    return entry.expects_waiting


def is_error(entry: Entry, misuse: "Misuse") -> bool:
    """Whether it is an exception that every Prolog raises, and that is not meant."""
    return misuse.kind != "printed" and not misuse.doubt and not is_meant(entry, misuse)


class Intent:
    def __init__(self, roles: Roles, examples: Sequence[Entry]) -> None:
        """`examples` are the program's tests and example queries."""
        self._roles = roles
        self._examples = examples

    def why_meant(self, entry: Entry, witness: "Witness", goals: "list[Pending]") -> str | None:
        """`goals` are left waiting in the witness's answer: a cause, and then those that wait with it."""
        cause = goals[0]
        if entry.expects_waiting:
            return f"the {entry.origin} is about that"
        if all(goal.bound_elsewhere for goal in goals):
            return "its variables are labelled on other branches"
        if not cause.finite_domain and self._is_lazy_list(cause):
            return "it is the open tail of a lazy list"
        if entry.is_guess or entry.origin is Origin.EXAMPLE:
            return self._why_left_to_the_caller(entry, witness, goals)
        return None

    def why_lost(self, entry: Entry, loss: "LossWitness") -> str | None:
        """Why it is meant that a goal is dropped or committed on, if it is."""
        goal = loss.incident.pending
        if entry.expects_waiting:
            return f"the {entry.origin} is about that"
        if loss.consequence or loss.incident.refuted:
            return None
        if goal.bound_elsewhere and loss.incident.kind == "dropped":
            return "its variables are labelled on other branches"
        if entry.origin is Origin.GUESSED and (entry.is_tentative or not goal.finite_domain):
            return "it waits for its caller to bind an argument"
        if not (goal.finite_domain or loss.is_harmless) and self._is_lazy_list(goal):
            return "it is the open tail of a lazy list"
        return None

    def _why_left_to_the_caller(self, entry: Entry, witness: "Witness", goals: "list[Pending]") -> str | None:
        cause, visible = goals[0], set(variables(witness.answer.goal))
        if any(goal.cause and goal.cause.kind in ("copy", "lambda") for goal in goals):
            return None
        if not any(variable in visible for goal in goals for variable in goal.awaited):
            return None
        if not cause.constraint:
            is_output = entry.origin is Origin.DOCUMENTED or self._having(Role.COMPUTED, goals, cause)
            return None if is_output else "it waits for its caller to bind an argument"
        if entry.predicate is None:
            return "the query shows its constraints"
        if not any(self._having(Role.DOMAIN, [goal], goal) for goal in goals):
            return "a relation may leave constraints on its arguments"
        predicate = entry.predicate
        is_relation = entry.origin is Origin.GUESSED and predicate in self._roles.program.exported
        if self._is_called(predicate) or (
            is_relation and Role.LABELLED not in self._roles.of(predicate).anywhere
        ):
            return "it is a model for its callers to label"
        return None

    def _having(self, role: Role, goals: "list[Pending]", waiting: "Pending") -> bool:
        """Whether the goals give the role to a variable that `waiting` waits for."""
        bodies = (self._roles.body(goal.goal, goal.module) for goal in goals)
        return any(not body.having(role).isdisjoint(waiting.awaited) for body in bodies)

    def _is_called(self, predicate: Predicate) -> bool:
        return predicate not in self._roles.graph.tops or predicate in self._in_examples

    @cached_property
    def _in_examples(self) -> set[Predicate]:
        goals = ((each.subject, each.module) for each in self._examples if not isinstance(each.subject, Mode))
        return {predicate for goal, module in goals for predicate in self._roles.graph.named_in(goal, module)}

    def _is_lazy_list(self, goal: "Pending") -> bool:
        """Given a cell to fill in, the goal supplies its element, and then waits for the rest in turn."""
        if len(goal.awaited) != 1:
            return False
        element, rest = Var(), Var()
        demand = struct("=", goal.awaited[0], make_list([element], rest))
        query = conjunction([struct("=", Var(), struct("-", element, rest)), goal.goal, demand])
        for answer in islice(self._interpreter.run(query, goal.module, steps=LAZY_STEPS), 1):
            match answer.goal:
                case Struct(args=(Struct(args=(_, Struct(args=(made, tail)))), _)) if type(made) is not Var:
                    return any(set(each.awaited) & set(variables(tail)) for each in answer.pending)
        return False

    @cached_property
    def _interpreter(self) -> "Interpreter":
        from floundercheck.execution.interpreter.interpreter import Interpreter

        return Interpreter(self._roles.program)
