"""The delays and hazards that each relation can reach, by the call graph alone."""

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    Atom,
    Formula,
    Hazard,
    Now,
    Relation,
    Risk,
    Test,
    Waiting,
    Woken,
    walk,
)
from floundercheck.analysis.horn.relations import Horn
from floundercheck.domain.types import ATOMIC, GROUND, INT, LIST, NUMBER
from floundercheck.graphs import components, reachable
from floundercheck.program.core.predicates import USER
from floundercheck.syntax.places import Note, Span

_WAITS, _RAISES, _TRUSTS_TERM, _TESTS_KINDS, _TESTS_UNBOUND, _CONSTRAINS = 1, 2, 4, 8, 16, 32
_FIRST_BIT = 6
_FLAGS = {Risk.RAISES: _RAISES, Risk.TRUSTS_TERM: _TRUSTS_TERM}  # risks whose places do not matter
_KINDS = (LIST, INT, NUMBER, ATOMIC)
_PROPAGATES = Hazard(Risk.SUSPENDS, "the constraints of this woken goal propagate before it goes on", None)
# Built-ins call these, which their rows do not say.
_HOOKS = ((USER, ("message_hook", 3)), (USER, ("exception", 3)), ("error", ("has_type", 2)))


class Reached(NamedTuple):
    """A hazard, and its place in the user's text: for one inside the library, the call that leads there."""

    hazard: Hazard
    span: Span | None


def is_executed(atom: Atom) -> bool:
    """A helper relation only restates goals that an `Aside` has in their real context."""
    return atom.relation.predicate is not None


class Hazards:
    """What each relation reaches. The sets are bit masks, so that long call chains stay cheap."""

    def __init__(self, horn: Horn) -> None:
        self.horn = horn
        self._bits: dict[Reached, int] = {}
        self._reached: list[Reached] = []
        self._unplaced = 0
        self._of_hazard: dict[Hazard, int] = {}
        self._copying = 0
        self._of_risk = dict.fromkeys(Risk, 0)
        self._masks: dict[Relation, int] = {}
        self._parts: dict[Relation, list[Formula]] = {}

    def can_wait(self, relation: Relation) -> bool:
        """Some goal that it runs can be suspended, even if only inside a negation."""
        return bool(self._mask(relation) & _WAITS)

    @cached_property
    def caveats(self) -> list[Note]:
        """What every verdict on the program assumes: its own caveats, and hooks that can reach a delay."""
        program = self.horn.program
        hooks = [program.modules[name].predicates.get(key) for name, key in _HOOKS if name in program.modules]
        return program.caveats + [
            Note(
                hook.span.place,
                f"built-ins may call the hook {hook}, which is taken to leave no goal waiting",
            )
            for hook in hooks
            if hook and hook.clauses and hook.span and hook in program.predicates
            if any(self.may_suspend(self.horn.query(c.body, c.module, c.span)) for c in hook.clauses)
        ]

    def may_suspend(self, relation: Relation) -> bool:
        """It can wait, or it reaches something unknown that might."""
        return self.can_wait(relation) or bool(self._with_risk(relation, Risk.SUSPENDS))

    def tests_kinds(self, relation: Relation) -> bool:
        """It can wait, and some test that it reaches tells lists, numbers or constants from other terms."""
        return self._mask(relation) & (_WAITS | _TESTS_KINDS) == _WAITS | _TESTS_KINDS

    def copies(self, relation: Relation) -> bool:
        """It reaches a goal that copies or stores a term, which matters only if a goal waits on that."""
        return bool(self._mask(relation) & self._copying)

    def constrains(self, relation: Relation) -> bool:
        """It reaches a constraint of a solver."""
        return bool(self._mask(relation) & _CONSTRAINS)

    def solves(self, relation: Relation) -> bool:
        """It reaches an equation that is assumed to solve itself."""
        return bool(self._mask(relation) & self._of_risk[Risk.UNSOLVED])

    def may_assume_less(self, relation: Relation) -> bool:
        """The models may rule out something that it assumes."""
        return any(is_conditional(each.hazard) for each in self.assumed(relation))

    def mask_of(self, hazards: Iterable[Hazard]) -> int:
        """A set of hazards that have been reached, for `reaches`."""
        return sum(self._of_hazard[hazard] for hazard in hazards)

    def reaches(self, relation: Relation, mask: int) -> bool:
        return bool(self._mask(relation) & mask)

    def assumed(self, relation: Relation, *, is_pruned: bool = False) -> list[Reached]:
        """The hazards that could leave a goal waiting in an answer, unseen by the models.

        If it `is_pruned`, delays were left out for the sake of terms that could still be changed in place.
        """
        risks = [Risk.SUSPENDS, Risk.UNSOLVED]
        if self.can_wait(relation):
            risks += [Risk.DISTURBS, Risk.STORES]
            # Not only the caught goal counts: it may wake others, which then raise inside the catch.
            if self._mask(relation) & _RAISES:
                risks.append(Risk.CATCHES)
        if is_pruned or self._mask(relation) & (_WAITS | _TRUSTS_TERM):
            risks.append(Risk.MUTATES)
        return self._with_risk(relation, *risks)

    def amid_propagation(self, relation: Relation) -> list[Reached]:
        """The delayed goals that post a constraint, and then may look at what it has bound.

        SWI-Prolog may wake a goal while its solver is busy, and then propagates only after that goal.
        """

        def is_at_risk(mask: int) -> bool:
            return bool(mask & _CONSTRAINS and mask & (_TESTS_UNBOUND | self._copying))

        def callees(caller: Relation) -> list[Relation]:
            parts = (part for rule in self.horn.rules(caller) for part in _notable(rule.body))
            return [
                part.relation
                for part in parts
                if type(part) is Atom and is_at_risk(self._mask(part.relation))
            ]

        found = []
        for each in reachable([relation], callees) if is_at_risk(self._mask(relation)) else ():
            for rule in self.horn.rules(each):
                for woken in (part for part in walk(rule.body, asides=True) if type(part) is Woken):
                    parts = _notable(woken.body)
                    if is_at_risk(reduce(or_, map(self._mask_of, parts), 0)):
                        spans = (part.span for part in parts if isinstance(part, Atom | Waiting))
                        found.append(Reached(_PROPAGATES, next(filter(None, spans), rule.span)))
        return found

    def fetches(self, relation: Relation) -> bool:
        return bool(self._with_risk(relation, Risk.FETCHES))

    def losing(self, relation: Relation) -> list[Reached]:
        """The hazards that could drop a waiting goal, or commit on one."""
        return self._with_risk(relation, Risk.LOSES, Risk.CUTS) if self.can_wait(relation) else []

    def _with_risk(self, relation: Relation, *risks: Risk) -> list[Reached]:
        return list(self._members(self._mask(relation) & sum(self._of_risk[risk] for risk in risks)))

    def _members(self, mask: int) -> Iterator[Reached]:
        mask >>= _FIRST_BIT
        while mask:
            lowest = mask & -mask
            yield self._reached[lowest.bit_length() - 1]
            mask ^= lowest

    def _mask(self, relation: Relation) -> int:
        if relation not in self._masks:
            for component in components([relation], self._callees, self._masks):
                mask = 0
                for member in component:
                    for part in self._parts.pop(member):
                        mask |= self._mask_of(part)
                self._masks.update(dict.fromkeys(component, mask))
        return self._masks[relation]

    def _callees(self, relation: Relation) -> list[Relation]:
        rules = self.horn.rules(relation)
        parts = [part for rule in rules for part in _notable(rule.body)]
        parts += [Now(rule.passes_over) for rule in rules if rule.passes_over is not None]
        self._parts[relation] = parts
        return [part.relation for part in parts if type(part) is Atom]

    def _mask_of(self, part: Formula) -> int:
        if type(part) is Hazard:
            return _FLAGS.get(part.risk) or self._bit(Reached(part, part.span))
        if type(part) is Now:
            tests = [each for each in walk(part.condition) if type(each) is Test]
            kinds = _TESTS_KINDS if any(each.type in _KINDS for each in tests) else 0
            return kinds | (_TESTS_UNBOUND if any(each.type.variables == each.holds for each in tests) else 0)
        if type(part) is not Atom:
            is_posted = type(part) is Waiting and part.constraint and part.body is ALWAYS
            return _WAITS | (_CONSTRAINS if is_posted else 0)
        mask = self._masks.get(part.relation, 0)
        if part.span and (unplaced := mask & self._unplaced):
            mask ^= unplaced
            for reached in self._members(unplaced):
                mask |= self._bit(Reached(reached.hazard, part.span))
        return mask

    def _bit(self, reached: Reached) -> int:
        if reached not in self._bits:
            bit = self._bits[reached] = 1 << (_FIRST_BIT + len(self._reached))
            self._reached.append(reached)
            self._of_risk[reached.hazard.risk] |= bit
            if reached.span is None:
                self._unplaced |= bit
            if type(trigger := reached.hazard.trigger) is Test and trigger.type is GROUND:
                self._copying |= bit
            self._of_hazard[reached.hazard] = self._of_hazard.get(reached.hazard, 0) | bit
        return self._bits[reached]


def is_conditional(hazard: Hazard) -> bool:
    return hazard.trigger is not None or hazard.risk is Risk.CUTS


def _notable(formula: Formula) -> list[Formula]:
    parts = walk(formula, asides=True)
    return [
        part
        for part in parts
        if type(part) in (Hazard, Waiting, Now) or (type(part) is Atom and is_executed(part))
    ]
