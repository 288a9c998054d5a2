"""Whether a goal that is left waiting is meant to be, judged by the signs in the program."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from floundercheck.domain.modes import Mode
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.lint.laziness import Laziness
from floundercheck.lint.rules.advice import clause_at
from floundercheck.program.core.predicates import USER, Predicate
from floundercheck.program.library.traits import trait
from floundercheck.program.project import Project
from floundercheck.program.roles import Role, Roles
from floundercheck.syntax.terms import Struct, Var, has_functor, subterms, variables

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Misuse, Pending
    from floundercheck.execution.witness.witness import LossWitness, Witness

_LAZY = "it is the open tail of a lazy list"
_TESTS = {("\\+", 1), ("not", 1), ("->", 2)}
_RELATION = "a relation may leave constraints on its arguments"


def is_meant(entry: Entry, misuse: "Misuse") -> bool:
    """An error is no fault if it is expected, or if it only shows that our guess at the mode was wrong."""
    if misuse.kind == "unbounded" and entry.is_guess:
        return entry.is_tentative or not misuse.pending
    return entry.expects_waiting


def is_error(entry: Entry, misuse: "Misuse") -> bool:
    """Whether it is an exception that every Prolog raises, and that is not meant."""
    return misuse.kind != "printed" and not misuse.doubt and not is_meant(entry, misuse)


def _is_left_by_a_library(entry: Entry, goals: "Sequence[Pending]") -> bool:
    """Another module has posted all the constraints, and nothing has begun to label them."""
    if entry.origin is Origin.DECLARED or not any(goal.finite_domain for goal in goals):
        return False
    is_labelled = any(goal.cause and goal.cause.kind == "labelling" for goal in goals)
    return not is_labelled and all(goal.module not in (entry.module, USER) for goal in goals)


class Intent:
    def __init__(self, roles: Roles, examples: Sequence[Entry], project: Project | None) -> None:
        """`examples` are the program's tests and example queries."""
        self._roles = roles
        self._examples = examples
        self._laziness = Laziness(roles)
        self._project = project

    def why_meant(self, entry: Entry, witness: "Witness", goals: "list[Pending]") -> str | None:
        """`goals` are left waiting in the witness's answer: a cause, and then those that wait with it."""
        cause = goals[0]
        if entry.expects_waiting:
            return f"the {entry.origin} is about that"
        if not (entry.is_real_call or cause.awaited) and has_functor(cause.goal, "suspend", 3):
            return "it is meant to be called with a variable to wait on"
        copied = {g.span for g in goals if g.bound_elsewhere and g.cause and g.cause.kind == "copy"}
        if all(goal.bound_elsewhere or goal.span in copied for goal in goals):  # findnsols/4 labels copies
            return "its variables are labelled on other branches"
        if any(self._laziness.is_open_tail(cause, each) for each in ((), witness.answer.pending)):
            return _LAZY
        if self._laziness.is_open_part(cause):
            return "it is an open part of a term that is built on demand"
        if cause.finite_domain and self._is_only_propagated(goals):
            return "the program asks what propagation has left"
        returned = set() if entry.origin is Origin.TEST else set(variables(witness.answer.goal))
        if all(returned.isdisjoint(goal.awaited) and self._only_serves_a_test(goal) for goal in goals):
            return "it only narrows what a later test looks for"
        if all(goal.settled and set(goal.names) == {"_"} == set(goal.holders or "_") for goal in goals):
            return "any value will do for an anonymous variable"
        if entry.predicate and entry.is_guess and self._laziness.is_lazy_output(cause, witness.answer.goal):
            return _LAZY
        if _is_left_by_a_library(entry, witness.answer.pending):
            return _RELATION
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
        if not loss.is_harmless and self._laziness.is_open_tail(goal, ()):
            return _LAZY
        if _is_left_by_a_library(entry, [goal]):
            return _RELATION
        return None

    def _why_left_to_the_caller(self, entry: Entry, witness: "Witness", goals: "list[Pending]") -> str | None:
        cause, visible = goals[0], set(variables(witness.answer.goal))
        if any(goal.cause and goal.cause.kind in ("copy", "lambda") for goal in goals):
            return None
        if not any(variable in visible for goal in goals for variable in goal.awaited):
            return None
        if not cause.constraint:
            is_promised = entry.origin is Origin.DOCUMENTED and not self._serves_callers(entry, cause)
            is_output = is_promised or self._having(Role.COMPUTED, goals, cause)
            return None if is_output else "it waits for its caller to bind an argument"
        if entry.predicate is None:
            return "the query shows its constraints"
        if not any(self._having(Role.DOMAIN, [goal], goal) for goal in goals):
            return _RELATION
        predicate = entry.predicate
        if self._is_called(predicate):
            return "it is a model for its callers to label"
        if entry.origin is Origin.GUESSED and Role.LABELLED not in self._roles.of(predicate).anywhere:
            if predicate in self._roles.program.exported:
                return _RELATION
            if self._labels_elsewhere:
                return "it is a spare part of a program that labels elsewhere"
        return None

    def _serves_callers(self, entry: Entry, goal: "Pending") -> bool:
        """The program calls the entry's predicate, or the goal that waits is one that a caller hands in."""
        match goal.goal:
            case Struct(name="freeze", args=(_, Struct(name="call"))):
                return True
        return entry.predicate is not None and entry.predicate not in self._roles.graph.tops

    @cached_property
    def _labels_elsewhere(self) -> bool:
        names = {name for name, _ in trait("labelling")}
        return any(not names.isdisjoint(clause.names) for clause in self._roles.program.clauses)

    def _having(self, role: Role, goals: "list[Pending]", waiting: "Pending") -> bool:
        """Whether the goals give the role to a variable that `waiting` waits for."""
        bodies = (self._roles.body(goal.goal, goal.module) for goal in goals)
        return any(not body.having(role).isdisjoint(waiting.awaited) for body in bodies)

    def _is_called(self, predicate: Predicate) -> bool:
        if predicate not in self._roles.graph.tops or predicate in self._in_examples:
            return True
        return self._project is not None and self._project.is_used_apart(predicate.name)

    @cached_property
    def _in_examples(self) -> set[Predicate]:
        goals = ((each.subject, each.module) for each in self._examples if not isinstance(each.subject, Mode))
        return {predicate for goal, module in goals for predicate in self._roles.graph.named_in(goal, module)}

    def _only_serves_a_test(self, goal: "Pending") -> bool:
        """A constraint on local variables, which are last used by a negation or a condition."""
        span = goal.span
        if not (goal.constraint and span):
            return False
        clause = clause_at(self._roles.program, span)
        if clause is None:
            return False
        terms = [each for each in subterms(clause.body) if type(each) is Struct and each.start >= span.end]
        tested: set[Var] = set()
        for test in (each for each in terms if (each.name, len(each.args)) in _TESTS):
            later = variables(*(each for each in terms if each.start >= test.end))
            tested |= set(variables(test.args[0])).difference(later, variables(*clause.args))
        return bool(goal.names) and set(goal.names) <= {each.name for each in tested} - {"_"}

    def _is_only_propagated(self, goals: "list[Pending]") -> bool:
        """Nothing is labelled, and a clause on the way to one of the constraints reads a domain."""
        if any(goal.cause and goal.cause.kind == "labelling" for goal in goals):
            return False
        names = {name for name, _ in trait("reflection")}
        spans = [span for goal in goals for span in (goal.span, *goal.calls) if span]
        readers = (c.span for c in self._roles.program.clauses if c.span and not names.isdisjoint(c.names))
        return any(reader.holds(span.place) for reader in readers for span in spans)
