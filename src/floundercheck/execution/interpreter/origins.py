"""Finds in the history of a derivation what left a variable unbound."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import takewhile

from floundercheck.execution.interpreter.errors import OutOfSteps
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import Cause, CauseKind
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.suspensions import still_waiting
from floundercheck.execution.interpreter.values import Activation, Copy, Frame, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call
from floundercheck.program.core.predicates import Clause
from floundercheck.program.library.traits import trait
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, Var, occurrences, subterms, variables

MAX_NOTES = 3  # of each kind, for each variable
MAX_VARIABLES = 5
SEARCH_STEPS = 100_000  # for looking inside terms; the run's own budget is not touched

Finding = tuple[Span | None, str]


class Origins:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._store = Store(SEARCH_STEPS)
        self._copies: dict[Term, Copy] = {}
        self._frames: list[Frame] = []
        self._holders: dict[Ref, dict[Frame, Var]] = {}  # the user's clauses that have a name for it
        self._labellings: list[Activation] = []
        for event in machine.events():
            if type(event) is Activation:
                if (
                    type(site := event.site) is Call
                    and site.predicate.builtin
                    and site.predicate.key in trait("labelling")
                ):
                    self._labellings.append(event)
            elif type(event) is Copy:
                self._copies.update(dict.fromkeys(map(deref, event.refs), event))
            elif type(event) is Frame and event.clause and event.clause.span:
                self._frames.append(event)
                for variable, value in event.bindings.items():
                    if type(ref := deref(value)) is Ref:
                        self._holders.setdefault(ref, {}).setdefault(event, variable)

    def explain(self, goal: Suspension, awaited: Mapping[Ref, str]) -> tuple[tuple[Note, ...], Cause | None]:
        """Notes on the possible causes, the likeliest first, and that one."""
        finders: dict[CauseKind, Callable[[Suspension, Ref, str], Iterator[Finding]]] = {
            "copy": self._copied,
            "labelling": self._not_labelled,
            "clause": self._received,
            "waiting": self._held_by_others,
            "introduced": self._introduced,
        }
        notes: dict[Span, Note] = {}
        cause = None
        for kind, finder in finders.items():
            for ref, name in list(awaited.items())[:MAX_VARIABLES]:
                found = {span: text for span, text in finder(goal, ref, name) if span}
                for span, text in list(found.items())[:MAX_NOTES]:
                    subject = "the awaited variable" if name == "_" else name
                    notes.setdefault(span, Note(span.place, f"{subject} {text}"))
                    cause = cause or self._cause(Cause(kind, span, name), ref)
        return tuple(notes.values()), cause

    def _cause(self, cause: Cause, ref: Ref) -> Cause:
        if cause.kind != "copy":
            return cause
        copy = self._copies[ref]
        return cause._replace(kind="lambda" if copy.advice else "copy", detail=copy.advice or copy.construct)

    def _copied(self, goal: Suspension, ref: Ref, name: str) -> Iterator[Finding]:
        if copy := self._copies.get(ref):
            made = f"is a copy made by {copy.construct}: binding the original does not bind it"
            yield copy.span, f"is left unbound here: {copy.advice}" if copy.advice else made

    def _not_labelled(self, goal: Suspension, ref: Ref, name: str) -> Iterator[Finding]:
        if ref.attribute:
            for labelling in reversed(self._labellings):
                yield labelling.span, "is not among the variables that are labelled here"

    def _received(self, goal: Suspension, ref: Ref, name: str) -> Iterator[Finding]:
        """The clauses that got the variable and passed it to no other, latest first."""
        holders = self._holders.get(ref, {})
        passed_on: set[Activation] = set()
        for waiting in (goal, *self._waiting.get(ref, ())):
            _add_ancestry(waiting.activation, passed_on)
        for frame in reversed(holders):
            clause, variable = frame.clause, holders[frame]
            if clause and frame.activation not in passed_on and variable in variables(*clause.args):
                yield clause.span, f"is received by this clause{_alias(variable, name)} and left unbound"
            _add_ancestry(frame.activation, passed_on)
        for span, variable in self._ignored.get(ref, ()):
            yield span, f"is inside a term that this clause matches with {variable.name}, and ignores"

    def _held_by_others(self, goal: Suspension, ref: Ref, name: str) -> Iterator[Finding]:
        for other in self._waiting.get(ref, ()):
            if other.activation.span != goal.activation.span and type(other) is not Posted:
                yield other.activation.span, "also occurs in this goal, which is itself still waiting"

    def _introduced(self, goal: Suspension, ref: Ref, name: str) -> Iterator[Finding]:
        if ref not in self._copies and (holders := self._holders.get(ref)):
            frame, variable = next(iter(holders.items()))
            if frame.clause and all(arg is not variable for arg in frame.clause.args):
                yield _first_use(frame.clause, variable), "first appears here" + _alias(variable, name)

    @cached_property
    def _ignored(self) -> dict[Ref, list[tuple[Span | None, Var]]]:
        """The variables inside terms that a head matched with a variable that it uses no further."""
        ignored: dict[Ref, list[tuple[Span | None, Var]]] = {}
        unused: dict[Clause, list[Var]] = {}
        for frame in reversed(self._frames):
            if clause := frame.clause:
                if clause not in unused:
                    unused[clause] = _unused_in_head(clause)
                for variable in unused[clause]:
                    if type(value := deref(frame.bindings.get(variable, 0))) is Struct:
                        for ref in self._inside(value):
                            ignored.setdefault(ref, []).append((clause.span, variable))
        return ignored

    @cached_property
    def _waiting(self) -> dict[Ref, list[Suspension]]:
        fuel, waiting = self._machine.fuel, still_waiting(self._machine)
        self._machine.fuel = fuel
        holders: dict[Ref, list[Suspension]] = {}
        for goal in waiting:
            for ref in goal.open_variables() if type(goal) is Posted else self._inside(*goal.activation.args):
                holders.setdefault(ref, []).append(goal)
        return holders

    def _inside(self, *terms: Term) -> list[Ref]:
        try:
            return self._store.unbound(*terms)
        except OutOfSteps:
            return []


def _alias(variable: Var, name: str) -> str:
    return "" if variable.name == name else f" as {variable.name}"


def _add_ancestry(activation: Activation, known: set[Activation]) -> None:
    known.update(takewhile(lambda each: each not in known, activation.ancestry()))


def _unused_in_head(clause: Clause) -> list[Var]:
    counts = occurrences(*clause.args, clause.body)
    return [variable for variable in variables(*clause.args) if counts[variable] == 1]


def _first_use(clause: Clause, variable: Var) -> Span | None:
    """A variable has no place of its own, so this is that of the first term that has it as an argument."""
    terms = subterms(*clause.args, clause.body)
    spans = (term.span for term in terms if type(term) is Struct and variable in term.args)
    return next(filter(None, spans), clause.span)
