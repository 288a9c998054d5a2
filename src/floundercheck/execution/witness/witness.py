"""Goals that show a fault when they are pasted into Prolog."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from floundercheck.execution.interpreter.outcomes import Answer, Incident, Misuse, Pending
from floundercheck.program.core.predicates import USER
from floundercheck.program.program import Program
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import Note, Place, Span
from floundercheck.syntax.terms import Struct, Term, Var, in_module, occurrences
from floundercheck.syntax.wording import clipped, listed
from floundercheck.syntax.writer import name_variables, write_term


@dataclass(frozen=True, eq=False)
class Witness:
    """A goal whose depth-first search reaches the floundered `answer`."""

    goal: Term
    module: str
    text: str  # the goal in standard Prolog, for the top level
    answer: Answer  # traced
    number: int = 1  # which of the goal's answers that is
    incidents: tuple[Incident, ...] = ()  # what happened to waiting goals on the way
    confirmed: bool = False  # SWI-Prolog showed it
    unconfirmed: str | None = None  # why SWI-Prolog, though asked, could not replay it

    def shown(self) -> "Witness":
        """The witness once SWI-Prolog has shown it: confirmed, and no longer in doubt."""
        return replace(self, answer=replace(self.answer, doubt=None, doubt_kind=None), confirmed=True)

    def write(self, term: Term, operators: Operators | None = None) -> str:
        """A part of the answer, with variables named as in `text` and in its other parts."""
        return write_term(term, operators, self._names)

    def pending_texts(self, program: Program) -> list[str]:
        operators = program.syntax(self.module).operators
        return [self.write(pending.goal, operators) for pending in self.answer.pending]

    def describe(self, pending: Pending, program: Program) -> str:
        goal = self.write(pending.goal, program.syntax(self.module).operators)
        awaited = " or ".join(map(self.write, pending.awaited))
        return f"{goal} is left waiting" + (f" for {awaited}" if awaited else "")

    def places(self, program: Program) -> list[Note]:
        placed = [(place_of(pending, program), pending) for pending in self.answer.pending]
        return [Note(place, self.describe(pending, program)) for place, pending in placed if place]

    @cached_property
    def _names(self) -> dict[Var, str]:
        named = [var for var, name in _shown_names(self.goal).items() if name != "_"]
        pending = [term for each in self.answer.pending for term in (each.goal, *each.awaited)]
        return name_variables(*named, self.answer.goal, *pending)


class Consequence(NamedTuple):
    """An answer that is `wrong`, or a solution that is `lost`, since the waiting goal is `false` of it."""

    kind: Literal["wrong", "lost"]
    answer: Term
    false: Term


@dataclass(frozen=True, eq=False)
class LossWitness:
    """A goal whose depth-first search drops a waiting goal, or commits on one."""

    goal: Term
    module: str
    text: str
    incident: Incident  # traced
    consequence: Consequence | None = None
    unconfirmed: str | None = None  # as in `Witness`

    def shown(self) -> "LossWitness":
        return replace(self, incident=replace(self.incident, doubt=None, doubt_kind=None))

    @property
    def is_harmless(self) -> bool:
        """Whether the loss is on purpose, or the goal adds nothing, or a real Prolog may not lose it."""
        incident = self.incident
        return incident.deliberate or incident.pending.entailed or incident.doubt_kind == "strength"

    @property
    def is_fault(self) -> bool:
        is_wrong = self.incident.kind == "dropped" or self.incident.refuted or self.consequence is not None
        return is_wrong and not (self.is_harmless or self.incident.doubt)


@dataclass(frozen=True, eq=False)
class MisuseWitness:
    """A goal whose depth-first search gives a built-in a variable that is not settled yet."""

    goal: Term
    module: str
    text: str
    misuse: Misuse  # traced
    unconfirmed: str | None = None  # as in `Witness`

    def shown(self) -> "MisuseWitness":
        return replace(self, misuse=replace(self.misuse, doubt=None))


@dataclass(frozen=True, eq=False)
class ErrorWitness:
    """A goal whose depth-first search raises an instantiation error, after it has given some `answers`."""

    goal: Term
    module: str
    text: str  # the goal in standard Prolog, for the top level
    answers: int
    culprit: str  # what raises it, as the user called it: "is/2"
    span: Span | None  # where that is
    names: tuple[str, ...]  # the variables in the text there that are, or hold, the unbound ones
    calls: tuple[Span, ...]  # those that led there, outermost first
    state: tuple[Term, ...] | None = None  # the arguments of the goal's own call, as they are then
    confirmed: bool = False  # SWI-Prolog showed it

    @property
    def places(self) -> list[Note]:
        """Where the error is raised, and then the calls that led there, innermost first."""
        lacking = f" for want of {listed(self.names)}" if self.names else ""
        message = f"{self.culprit} raises an instantiation error{lacking}"
        calls = [
            Note(call.place, f"reached through {clipped(' '.join(call.text.split()), 70)}")
            for call in self.calls[::-1]
        ]
        return [Note(self.span.place, message), *calls] if self.span else []


def place_of(pending: Pending, program: Program) -> Place | None:
    """Where in the program's files the goal was suspended, or else what declares that it waits."""
    spans = (pending.span, pending.declaration)
    return next((span.place for span in spans if span and span.source in program.sources), None)


def at_top_level(program: Program, goal: Term, module: str) -> Term:
    """The goal, qualified unless it means the same in `user`."""
    if module == USER:
        return goal
    if module == program.main_module and type(goal) is Struct:
        predicate = program.resolve(module, goal.name, len(goal.args))
        if predicate.module == module and predicate in program.exported and not predicate.meta_arguments:
            return goal
    return in_module(module, goal)


def pasteable(program: Program, goal: Term, module: str) -> str:
    """Uses only the operators that the top level knows once the program is loaded."""
    return write_term(at_top_level(program, goal, module), program.syntax(USER).operators, _shown_names(goal))


def _shown_names(goal: Term) -> dict[Var, str]:
    counts = occurrences(goal)
    named = [var for var, count in counts.items() if count > 1 or var.name != "_"]
    return dict.fromkeys(counts, "_") | name_variables(*named)
