"""Finds in the history of a derivation what left a variable unbound."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain, islice, takewhile
from operator import is_not
from typing import NamedTuple

from floundercheck.execution.interpreter.errors import OutOfSteps
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import Cause
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.suspensions import still_waiting
from floundercheck.execution.interpreter.values import Activation, Copy, Frame, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call
from floundercheck.program.core.predicates import Clause
from floundercheck.program.library.traits import trait
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    occurrences,
    operands,
    subterms,
    variables,
)

MAX_NOTES = 3  # of each kind, for each variable
MAX_VARIABLES = 5
SEARCH_STEPS = 100_000  # for looking inside terms; the run's own budget is not touched


class Explanation(NamedTuple):
    """Why a goal's variables are unbound. `Pending` describes the fields."""

    origins: tuple[Note, ...]
    cause: Cause | None
    owner: Cause | None
    made: Note | None


class _Clue(NamedTuple):
    """Something that happened to a variable. `text` goes on from its name."""

    span: Span | None
    text: str
    cause: Cause | None = None  # if it is likely enough to be blamed


class Origins:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._store = Store(SEARCH_STEPS)
        self._copies: dict[Term, Copy] = {}
        self._frames: list[Frame] = []
        self._holders: dict[Ref, dict[Frame, Var]] = {}  # the user's clauses that have a name for it
        self._labellings: list[Activation] = []
        self._calls: dict[int, list[Activation]] = {}  # those of each clause instance, by its bindings' id
        self._arguments: dict[Activation, set[Ref]] = {}
        self._sources = set(machine.program.sources)
        for event in machine.events():
            if type(event) is Activation:
                if event.caller and event.site.span:
                    self._calls.setdefault(id(event.caller.bindings), []).append(event)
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

    def explain(self, goal: Suspension, awaited: Mapping[Ref, str]) -> Explanation:
        """Why the goal's variables are unbound, with notes on the possible causes, the likeliest first."""
        named = list(awaited.items())[:MAX_VARIABLES]
        notes: dict[Span, Note] = {}
        cause = made = None
        finders = (self._copied, self._skipped, self._not_labelled, self._received, self._held_by_others)
        for finder in (*finders, self._introduced):
            for ref, name in named:
                for span, text, blamed in islice(finder(goal, ref, name), MAX_NOTES):
                    if span:
                        note = Note(span.place, f"{'the awaited variable' if name == '_' else name} {text}")
                        notes.setdefault(span, note)
                        cause, made = cause or blamed, made or (None if finder in finders else note)
        return Explanation(tuple(notes.values()), cause, self._owner(goal, [ref for ref, _ in named]), made)

    def cause(self, use: Activation, ref: Ref, name: str) -> Cause | None:
        """The branch or clause that is likeliest to have left unbound a variable that `use` needs."""
        clues = chain(self._skipping_branches(ref), self._receiving_clauses([use], ref, name))
        return next((each.cause for each in clues if each.cause), None)

    def giver(self, use: Activation, refs: Collection[Ref]) -> Cause | None:
        """The call above `use` from which the variables come down through clauses that only hand them on."""
        found = None
        for each in self._written(use):
            found = each
            assert each.caller
            calls = takewhile(partial(is_not, each), self._calls.get(id(each.caller.bindings), ()))
            if not self._has(each.caller.activation, refs) or any(self._has(call, refs) for call in calls):
                break
        return self._at(found, refs) if found and found is not use else None

    def _owner(self, goal: Suspension, refs: Sequence[Ref]) -> Cause | None:
        """The outermost goal that has the variable, so no caller can bind it. Of several, the most local."""
        left, calls = set(refs), self._written(goal.activation)
        for each in reversed(calls):
            if left and left <= self._held(each):
                return self._at(each, left)
            left -= self._held(each)
        return None

    def _written(self, activation: Activation) -> list[Activation]:
        """The goals in the program's files that led to it, innermost first."""
        spans = ((each, each.site.span) for each in activation.ancestry() if each.caller)
        return [each for each, span in spans if span and span.source in self._sources]

    def _at(self, call: Activation, refs: Collection[Ref]) -> Cause:
        """The cause at this call, with the variable's name there.

        A closure is placed at the call that has it.
        """
        assert call.site.span and call.caller
        written = variables(*call.site.args) if type(call.site) is Call else ()
        names = (each.name for each in self._naming(call.caller, refs) if each in written)
        span = call.site.span
        if name := next((each for each in names if each in span.text), None):
            return Cause("goal", span, name)
        outer = (each.site.span for each in self._written(call)[1:2])
        return Cause("goal", next((each for each in outer if each and each.holds(span.place)), span), "_")

    def _held(self, activation: Activation) -> set[Ref]:
        if activation not in self._arguments:
            self._arguments[activation] = set(self._inside(*activation.args))
        return self._arguments[activation]

    def _has(self, activation: Activation, refs: Collection[Ref]) -> bool:
        return not self._held(activation).isdisjoint(refs)

    def _naming(self, frame: Frame, refs: Collection[Ref]) -> list[Var]:
        """The variables of a clause instance that are one of `refs`, and then those that hold one."""
        values = {variable: deref(value) for variable, value in frame.bindings.items()}
        same = [variable for variable, value in values.items() if type(value) is Ref and value in refs]
        terms = ((variable, value) for variable, value in values.items() if type(value) is Struct)
        return [*same, *(each for each, value in terms if any(ref in refs for ref in self._inside(value)))]

    def _copied(self, goal: Suspension, ref: Ref, name: str) -> Iterator[_Clue]:
        """The copy that made the variable, if one did. A lambda's own local variables do not count."""
        if (copy := self._copies.get(ref)) and copy.span:
            if copy.advice:
                cause = Cause("lambda", copy.span, name, copy.advice)
                yield _Clue(copy.span, f"is left unbound here: {copy.advice}", cause)
            elif copy.construct != "the lambda":
                made = f"is a copy made by {copy.construct}: binding the original does not bind it"
                yield _Clue(copy.span, made, Cause("copy", copy.span, name, copy.construct))

    def _skipped(self, goal: Suspension, ref: Ref, name: str) -> Iterator[_Clue]:
        return self._skipping_branches(ref)

    def _skipping_branches(self, ref: Ref) -> Iterator[_Clue]:
        """The branches that were taken and do not mention the variable, where another might bind it."""
        for frame in reversed(self._frames):
            if frame.clause and ";" in frame.clause.names and (holders := self._naming(frame, [ref])):
                ran = [each.site.span for each in self._calls.get(id(frame.bindings), ()) if each.site.span]
                for span in _skipping(frame.clause.body, holders, ran, is_finite=bool(ref.attribute)):
                    yield _Clue(
                        span, "is left unbound by this branch", Cause("branch", span, holders[0].name)
                    )

    def _not_labelled(self, goal: Suspension, ref: Ref, name: str) -> Iterator[_Clue]:
        """For each labelling, the innermost call on the way to it whose clause could add the variable."""
        out_of_reach = []
        for labelling in self._labellings[: -MAX_NOTES - 1 : -1] if ref.attribute else ():
            what = str(labelling.site.predicate) if type(labelling.site) is Call else ""
            text = "is not among the variables that are labelled here"
            for call in self._written(labelling):
                if call.caller and call.site.span and (holders := self._naming(call.caller, [ref])):
                    what = str(call.site.predicate) if type(call.site) is Call else what
                    yield _Clue(
                        call.site.span, text, Cause("labelling", call.site.span, holders[0].name, what)
                    )
                    break
            else:
                span = labelling.span
                out_of_reach.append(_Clue(span, text, Cause("labelling", span, "", what) if span else None))
        yield from out_of_reach

    def _received(self, goal: Suspension, ref: Ref, name: str) -> Iterator[_Clue]:
        waiting = [each.activation for each in (goal, *self._waiting.get(ref, ()))]
        return self._receiving_clauses(waiting, ref, name)

    def _receiving_clauses(self, users: Sequence[Activation], ref: Ref, name: str) -> Iterator[_Clue]:
        """The clauses that got the variable and passed it to no other, latest first.

        One is blamed if it ignores the variable, or if its predicate has other clauses, which may bind it.
        """
        holders = self._holders.get(ref, {})
        passed_on: set[Activation] = set()
        for user in users:
            _add_ancestry(user, passed_on)
        for frame in reversed(holders):
            clause, variable, site = frame.clause, holders[frame], frame.activation.site
            if (
                clause
                and clause.span
                and frame.activation not in passed_on
                and variable in variables(*clause.args)
            ):
                has_others = type(site) is Call and len(site.predicate.clauses) > 1
                is_blamed = has_others or variable in _unused_in_head(clause)
                text = f"is received by this clause{_alias(variable, name)} and left unbound"
                yield _Clue(clause.span, text, Cause("clause", clause.span, name) if is_blamed else None)
            _add_ancestry(frame.activation, passed_on)
        for span, variable in self._ignored.get(ref, ()):
            text = f"is inside a term that this clause matches with {variable.name}, and ignores"
            yield _Clue(span, text, Cause("clause", span, name) if span else None)

    def _held_by_others(self, goal: Suspension, ref: Ref, name: str) -> Iterator[_Clue]:
        for other in self._waiting.get(ref, ()):
            if other.activation.span != goal.activation.span and type(other) is not Posted:
                yield _Clue(other.activation.span, "also occurs in this goal, which is itself still waiting")

    def _introduced(self, goal: Suspension, ref: Ref, name: str) -> Iterator[_Clue]:
        if (holders := self._holders.get(ref)) and not any(self._copied(goal, ref, name)):
            frame, variable = next(iter(holders.items()))
            if frame.clause and all(arg is not variable for arg in frame.clause.args):
                yield _Clue(_first_use(frame.clause, variable), "first appears here" + _alias(variable, name))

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


def _skipping(body: Term, holders: Sequence[Var], ran: Sequence[Span], *, is_finite: bool) -> Iterator[Span]:
    """The branches of a body that were taken, and mention none of the holders, though a sibling may bind one.

    `ran` has the calls that were made. If none is in a disjunction, its last idle branch was taken.
    """

    def may_bind(goal: Term) -> bool:
        if type(goal) is not Struct or set(holders).isdisjoint(variables(goal)):
            return False
        key = goal.name, len(goal.args)
        if is_finite:
            return key in trait("labelling") or (key == ("once", 1) and may_bind(goal.args[0]))
        return not any(key in trait(kind) for kind in ("observer", "printing", "guard"))

    for goal in operands(body, ","):
        branches = [each for each in operands(goal, ";") if type(each) is Struct]
        if len(branches) < 2:
            continue
        ends = {each: each.args[1] if has_functor(each, "->", 2) else each for each in branches}
        idle = [each for each in branches if set(holders).isdisjoint(variables(ends[each]))]
        made = (each for each in branches if each.span and any(each.span.holds(span.place) for span in ran))
        taken = next(made, idle[-1] if idle else None)
        if taken in idle and any(may_bind(part) for end in ends.values() for part in operands(end, ",")):
            yield from [taken.span] if taken and taken.span else []
        elif taken:
            yield from _skipping(ends[taken], holders, ran, is_finite=is_finite)


def _alias(variable: Var, name: str) -> str:
    return "" if variable.name == name else f" as {variable.name}"


def _add_ancestry(activation: Activation, known: set[Activation]) -> None:
    known.update(takewhile(lambda each: each not in known, activation.ancestry()))


def _unused_in_head(clause: Clause) -> list[Var]:
    counts = occurrences(*clause.args, clause.body)
    return [variable for variable in variables(*clause.args) if counts[variable] == 1]


def _first_use(clause: Clause, variable: Var) -> Span | None:
    """The place of the first term that has the variable as an argument, since a variable has none."""
    terms = subterms(*clause.args, clause.body)
    spans = (term.span for term in terms if type(term) is Struct and variable in term.args)
    return next(filter(None, spans), clause.span)
