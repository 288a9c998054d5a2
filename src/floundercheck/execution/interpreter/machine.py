"""The state of one search: what is left to do, the choices open, and the goals waiting."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Protocol

from floundercheck.execution.interpreter.code import Code
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.outcomes import Doubt, Incident, IncidentKind, Misuse
from floundercheck.execution.interpreter.procedures import Database
from floundercheck.execution.interpreter.store import Store, iso_order_key
from floundercheck.execution.interpreter.values import (
    Activation,
    Attribute,
    Bindings,
    Choice,
    Continuation,
    Copy,
    Frame,
    Ref,
    Suspension,
)
from floundercheck.program.core.goals import Call, Goal, MetaCall, Wait
from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var

Event = Activation | Frame | Copy
History = tuple[Event, "History"] | None  # newest first


class TooLong(Exception):
    """A fair search has reached its bound on the length of a derivation."""


class OutOfOrder(Exception):
    """A fair search has skipped a branch, whose side effects could matter from here on."""


@dataclass(slots=True)
class Enumerate:
    """An instruction: unify `targets` with `current`, and on backtracking with each of `later`."""

    targets: Sequence[Term]
    current: Sequence[Term]
    later: Iterator[Sequence[Term]]


class Solver(Protocol):
    """The hooks of the constraint solver that owns the attributes of variables."""

    def bound(self, refs: Sequence[Ref]) -> bool:
        """These variables have been bound, or unified with others. Whether the constraints allow it."""

    def copier(self, fresh: Callable[[Ref], Ref]) -> Callable[[Attribute], Attribute]:
        """Copies attributes, along with one copy of a term."""

    def domain(self, ref: Ref) -> Term: ...

    def unsettled(self, refs: Iterable[Ref]) -> set[int]:
        """The `origin` of each constraint on these variables that says more than their domains do."""

    def rely_on_success(self, height: int, *, in_order: bool = True) -> None:
        """What has succeeded since the trail had this height is committed on, or taken as a solution.

        If `in_order`, it matters too which solution came first.
        """

    def rely_on_unbound(self, refs: Iterable[Ref]) -> None:
        """What happens next depends on these variables' being unbound and distinct."""

    def rely_on_bound(self, terms: Sequence[Term]) -> None:
        """The goal at hand tests or copies these terms, whose integers the solver may have put there."""

    def rest_on(self, doubt: Doubt | None) -> None:
        """If there is a doubt, it holds for the rest of the run."""

    @property
    def doubt(self) -> Doubt | None:
        """Why another solver's run may have gone another way by now."""

    def answer_doubt(self, waiting: Sequence[Suspension]) -> Doubt | None:
        """Why another solver might not give this answer, or leave nothing waiting in it; else None."""

    def incident_doubt(self, goal: Suspension, since: int) -> Doubt | None:
        """Why another solver might not lose or copy the goal in a construct that began `since`."""

    def state_doubt(self, unbound: Iterable[Ref] = (), unbounded: Iterable[Ref] = ()) -> Doubt | None:
        """Why another solver might not get here with these variables unbound and those unbounded, or None."""


@dataclass(slots=True)
class Printed:
    """The latest time that one place wrote out variables that were still unsettled."""

    misuse: Misuse
    refs: list[Ref]
    labellings: int  # how many the machine had begun
    is_current: bool = False  # backtracking has not undone it
    has_ended: bool = False  # its branch has given an answer, or an error
    is_repeated: bool = False  # their values were written later


class Machine(Store):
    def __init__(self, code: Code, steps: int, database: Callable[[], Database], *, tracing: bool) -> None:
        super().__init__(steps)
        self.code = code
        self.handlers = code.handlers
        self.program = code.program
        if self.program.dialect.nil_is_atom:
            self.order_key = iso_order_key
        self.continuation: Continuation = None
        self.choices: list[Choice] = []
        self.query = Activation(MetaCall(Struct("true"), (), self.program.main_module, None), (), None, None)
        self.activation = self.query  # the latest, so that of a primitive while it runs
        self.frame = Frame({}, 0, 0, self.query)  # that of the goal being executed
        self.clause: Clause | None = None  # the latest whose head has been tried

        self.clock = 0  # counts suspensions, and never goes back
        self.suspended: Suspension | None = None  # the derivation's latest
        self.attached: Suspension | None = None  # the derivation's latest attribute
        self.woke_together = False  # whether one step of the derivation has woken several goals
        self.unseen_error: str | None = None  # why Prolog may lack a value somewhere that this run does not
        self.wait_variables: dict[Wait, list[Var]] = {}
        self.incidents: dict[object, Incident] = {}
        self.on_incident: Callable[[IncidentKind, Span | None, Suspension], None] | None = None
        self.on_throw: Callable[[Machine, Thrown], None] | None = None
        self.prints: dict[Span | None, Printed] = {}
        self.picks: dict[Span, Incident] = {}  # commits on a value; no goal waits, so they are no `incidents`
        self.failed_test: Misuse | None = None  # the first; it is a misuse only if the run has no answer
        self.fatal_misuse: Misuse | None = None  # its error was not caught, or only so as to halt
        self.labellings = 0  # that have been begun, on any branch
        self.deliberate = False  # whether goals are being left waiting on purpose
        self.has_copies = False  # whether the derivation has copied a waiting goal
        self.pins = 0  # see `pin_copies`
        self.pins_held = 0  # those that backtracking has not undone

        self.has_cleanups = False
        self.tables: dict[object, object] = {}  # of the calls of tabled predicates, by variant
        self.table_order = 0  # which of its answers a table gives first; if negative, it gives them backwards
        self.most_answers = 0  # that any table has given
        self.solver: Solver | None = None  # there is none until a constraint is posted
        self.linear_system: object = None  # the constraints of CLP(Q) or CLP(R), once there are any
        self.labelled_at = 0  # the clock at the derivation's latest labelling
        self.labelling_steps = math.inf  # what one labelling may take before the run is given up

        self.length = 0  # of the derivation, in calls
        self.bound = math.inf
        self.truncated = False  # whether the bound has cut off a branch

        # Why this search is only one of those that Prolog might make, as with random numbers, and where.
        self.one_outcome: str | None = None
        self.one_outcome_at: Span | None = None
        self.assumed: set[tuple[Span, str]] = set()

        self.tracing = tracing
        self.history: History = None
        self.backtrackable: dict[str, Term] = {}
        self.memory: dict[Term, Term] = {}  # what library predicates keep across backtracking
        self.captures: tuple[list[str], ...] = ()  # the output so far of each open with_output_to/2
        self.random: Random | None = None
        self.seed = 0
        self.ticks = 0  # how often the program has looked at the clock
        self.mutable = code.mutates
        self.shared: set[Struct] = set()  # terms that Prolog may share with a copy, where we do not
        self.backtrackably_set: set[Struct] = set()  # by setarg/3
        self.directives_run = math.inf  # before its goal, if that is a directive's
        self._initial_database = database
        self._database: Database | None = None
        if "occurs_check" in code.changed_flags:
            self.bind = self._bind_finitely  # type: ignore[method-assign]

    def _bind_finitely(self, ref: Ref, value: Term) -> None:
        """Binds a variable under the flag occurs_check: the run stops if that would make a cyclic term."""
        if ref in self.unbound(value):
            raise Unmodelled(self.code.changed_flags["occurs_check"])
        super().bind(ref, value)

    @property
    def database(self) -> Database:
        self.require_order()
        if self._database is None:
            self._database = self._initial_database().copy()
            if self._database.one_outcome:
                self.choose_outcome(self._database.one_outcome)
        if self._database.unknown:
            raise Unmodelled(self._database.unknown)
        return self._database

    @property
    def has_used_database(self) -> bool:
        return self._database is not None

    @property
    def has_empty_table(self) -> bool:
        """Whether the run has used the database, and a dynamic predicate there may have no clauses."""
        used = self._database
        return used is not None and bool(used.unknown or not all(e.rules for e in used.procedures.values()))

    def require_order(self) -> None:
        """Ends a fair search that has skipped a branch. Call it before a side effect, or a look at one."""
        if self.truncated:
            raise OutOfOrder

    def start(self, goal: Goal, bindings: Bindings) -> None:
        """Begin a new derivation. The database stays as it is."""
        self.undo(0)
        self.choices.clear()
        self.pins = 0
        self.continuation = goal, self.scope(bindings, self.query), None

    def limit(self, bound: float) -> None:
        """Begin a round of search, with the database as it was at first."""
        self.length, self.bound, self.truncated, self._database = 0, bound, False, None
        self.random, self.ticks = None, 0
        self.tables.clear()

    def choose_outcome(self, why: str) -> None:
        """Go on in one of the ways that Prolog might: the answers are real, but there may be others."""
        if not self.one_outcome:
            self.one_outcome, self.one_outcome_at = why, self.activation.span

    def assume(self, span: Span | None, what: str) -> None:
        """Take something for granted. A proof by this run lists it, so it needs a place."""
        if span:
            self.assumed.add((span, what))
        else:
            self.choose_outcome(f"it is assumed that {what}")

    def pin_copies(self) -> None:
        """Notes that a term is saved from backtracking, which in SWI-Prolog keeps older copied goals too."""
        if self.has_copies:
            self.pins += 1
            self.assign(self, "pins_held", self.pins_held + 1)

    def push(self, goal: object, frame: Frame) -> None:
        """Do this next."""
        self.continuation = goal, frame, self.continuation

    def push_choice(self, goal: object, frame: Frame, *, alternative: bool = True) -> Choice:
        """On failure do this instead, and go on from here."""
        choice = Choice((goal, frame, self.continuation), len(self.trail), self.length, alternative)
        self.choices.append(choice)
        return choice

    def cut(self, height: int) -> None:
        """Remove the choice points above a height. Their cleanups run next, the innermost first."""
        if self.has_cleanups:
            for choice in self.choices[height:]:
                if choice.on_cut:
                    self.push(*choice.on_cut)
        del self.choices[height:]

    def backtrack(self) -> bool:
        if not self.choices:
            return False
        choice = self.choices.pop()
        self.undo(choice.trail_height)
        self.continuation, self.length = choice.continuation, choice.length
        return True

    def scope(self, bindings: Bindings, activation: Activation) -> Frame:
        """A frame that begins now: a cut in it removes no choice that is open already."""
        return Frame(bindings, len(self.choices), self.clock, activation)

    def activate(self, site: Call | MetaCall | Wait, args: tuple[Term, ...], caller: Frame) -> Activation:
        self.length += 1
        if self.length > self.bound:
            raise TooLong
        activation = self.activation = Activation(site, args, caller, caller.activation.woken)
        if self.tracing:
            self.record(activation)
        return activation

    def record(self, event: Event) -> None:
        self.assign(self, "history", (event, self.history))

    def events(self) -> list[Event]:
        """What has happened in this derivation, oldest first. Empty unless tracing."""
        events, link = [], self.history
        while link:
            event, link = link
            events.append(event)
        return events[::-1]

    def choose(self, targets: Sequence[Term], solutions: Iterable[Sequence[Term]]) -> bool:
        """Succeed for each solution that unifies with `targets`. None may depend on later bindings."""
        later = iter(solutions)
        if (first := next(later, None)) is None:
            return False
        self.push(Enumerate(targets, first, later), self.frame)
        return True


def enumerate_next(machine: Machine, step: Enumerate, frame: Frame) -> bool:
    machine.length += 1
    if machine.length > machine.bound:
        raise TooLong
    if (following := next(step.later, None)) is not None:
        machine.push_choice(Enumerate(step.targets, following, step.later), frame)
    return machine.unify_all(step.targets, step.current)
