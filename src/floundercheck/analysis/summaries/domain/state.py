"""A state says what is known of a clause's variables on one path through its body.

Each variable has facts, and may have a value: a term over other variables, or a choice between several.
Sharing is exact for the variables that are `FREE` or `PRIVATE`, since whatever holds one shows it in its
value. All other variables that are not ground may share with one another.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from floundercheck.analysis.summaries.domain.facts import (
    ATOMIC,
    BOOLEAN,
    COMPOUND,
    FLAT,
    FREE,
    GROUND,
    LAZY,
    LIST,
    NONVAR,
    PRIVATE,
    UNBOUND,
    Facts,
    is_possible,
    lasting,
    of_constant,
    on_waking,
)
from floundercheck.analysis.summaries.faults.records import Turn
from floundercheck.syntax.terms import (
    CONS,
    Struct,
    Term,
    Var,
    has_functor,
    may_unify,
    stands_for_another,
    variant_key,
)

CHOICE = "\ud800choice"  # CHOICE(A, B, ...) is the value of a variable that is bound to one of these
Cell: TypeAlias = tuple[Facts, Term | None]  # what is known of one variable: its facts and its value

NEW: Cell = (UNBOUND, None)
UNKNOWN: Cell = (0, None)


@dataclass(slots=True)
class Meter:
    """The steps that some states have taken together."""

    steps: int = 0


class State:
    """The facts and values of a clause's variables. One that is not in `cells` has the cell `unmet`.

    Each of `watched` is a set of variables that some waiting goals hold. They stay `FREE` until one of them
    is bound or handed on, which may wake the goals.
    """

    __slots__ = ("cells", "meter", "trail", "unmet", "watched")

    def __init__(self, meter: Meter, unmet: Cell = NEW) -> None:
        self.cells: dict[Var, Cell] = {}
        self.watched: tuple[frozenset[Var], ...] = ()
        self.trail: Turn | None = None  # how a run comes here, if faults are sought
        self.unmet = unmet
        self.meter = meter

    def copy(self) -> "State":
        other = State(self.meter, self.unmet)
        other.cells, other.watched, other.trail = self.cells.copy(), self.watched, self.trail
        self.meter.steps += len(self.cells) >> 4
        return other

    def followed(self, term: Term) -> tuple[Term, Facts, Struct | None]:
        """The end of a chain of variables, the facts along it, and the choice that it may stand for."""
        facts = 0
        while type(term) is Var:
            own, value = self.cells.get(term, self.unmet)
            facts |= own
            if value is None:
                return term, facts, None
            if type(value) is Struct and value.name == CHOICE:
                return term, facts, value
            term = value
        return term, facts, None

    def reached(self, terms: Iterable[Term]) -> dict[Var, None]:
        """Every variable in the terms, or in the values of those."""
        found: dict[Var, None] = {}
        queue = list(terms)
        for term in queue:
            if type(term) is Struct:
                queue += term.args
            elif type(term) is Var and term not in found:
                found[term] = None
                if (value := self.cells.get(term, UNKNOWN)[1]) is not None:
                    queue.append(value)
        self.meter.steps += len(queue)
        return found

    def open(self, terms: Iterable[Term]) -> dict[Var, bool]:
        """The variables without a value that may not be ground, each with whether it occurs just once."""
        return self._open(terms)[0]

    def _open(self, terms: Iterable[Term]) -> tuple[dict[Var, bool], bool]:
        """As `open`, and also whether any of those variables is inside something other than lists."""
        once: dict[Var, bool] = {}
        last_seen: dict[Var, tuple[object, int]] = {}  # the visit to a choice, and which of its terms
        visits: dict[Var, int] = {}
        cells, unmet, any_buried, steps = self.cells, self.unmet, False, 0
        is_buried, within = False, None
        # A pair on the stack gives `is_buried` and `within` for the terms below it.
        stack: list[Term | tuple[bool, tuple[object, int] | None]] = [*terms]
        while stack:
            term = stack.pop()
            steps += 1
            if type(term) is Var:
                facts, value = cells.get(term, unmet)
                if facts & GROUND == GROUND:
                    continue
                if value is None:
                    before = last_seen.pop(term, None) if last_seen else None
                    is_apart = before and within and before[0] is within[0] and before[1] != within[1]
                    once[term] = term not in once or bool(once[term] and is_apart)
                    any_buried |= is_buried
                    if within:
                        last_seen[term] = within
                elif term not in visits:
                    visits[term] = 1
                    stack.append(value)
                elif visits[term] == 1:  # the second visit stands for all later ones
                    visits[term] = 2
                    stack += (is_buried, within), value, (True, None)
            elif type(term) is Struct:
                if term.name == CHOICE:
                    visit = object()
                    stack.append((is_buried, within))
                    for n, arg in enumerate(term.args):
                        stack += arg, (is_buried, (visit, n))
                elif term.args:
                    if not is_buried and (term.name != CONS or len(term.args) != 2):
                        stack.append((False, within))
                        is_buried = True
                    stack += term.args
            elif type(term) is tuple:
                is_buried, within = term
                steps -= 1
        self.meter.steps += steps
        return once, any_buried

    def facts(self, term: Term) -> Facts:
        end, facts, choice = self.followed(term)
        if type(end) is Var and choice is None:
            return facts
        if type(end) is not Var and not (type(end) is Struct and end.args):
            return of_constant(end)
        if facts & GROUND != GROUND:
            once, any_buried = self._open([term])
            if not once:
                facts |= GROUND
            elif not any_buried:
                common = BOOLEAN
                for var, is_alone in once.items():
                    own = self.cells.get(var, self.unmet)[0]
                    common &= own if is_alone else lasting(own)
                facts |= common
        if choice:
            return facts
        if has_functor(end, CONS, 2):
            return facts | NONVAR | self._spine(end)
        return facts | (
            NONVAR if type(end) is Struct and stands_for_another(end.name, len(end.args)) else COMPOUND
        )

    def is_ground(self, term: Term) -> bool:
        if type(term) is Var:
            facts, value = self.cells.get(term, self.unmet)
            if facts & GROUND == GROUND:
                return True
            if value is None:
                self.meter.steps += 1
                return False
        return self.followed(term)[1] & GROUND == GROUND or not self._open([term])[0]

    def _spine(self, term: Term) -> Facts:
        """Whether the cell of a list starts a whole list, or a lazy one."""
        facts = LIST | LAZY
        while facts and has_functor(term, CONS, 2):
            if facts & LAZY == LAZY and not self.is_ground(term.args[0]):
                facts = LIST
            term, known, _ = self.followed(term.args[1])
            if not has_functor(term, CONS, 2):
                known |= 0 if type(term) is Var or (type(term) is Struct and term.args) else of_constant(term)
                return sum(each for each in (LIST, LAZY) if facts & known & each == each)
        return 0

    def describe(self, terms: Sequence[Term]) -> list[Facts]:
        """The facts of each term, as a goal that is given just these terms can rely on them."""
        described = [self.facts(term) for term in terms]
        unsettled = [n for n, facts in enumerate(described) if facts & GROUND != GROUND]
        if len(unsettled) > 1 and any(described[n] != lasting(described[n]) for n in unsettled):
            once = self.open([terms[n] for n in unsettled])
            for n in unsettled if not all(once.values()) else ():
                if not all(once[var] for var in self.open([terms[n]])):
                    described[n] = lasting(described[n])
        return described

    def free_variables(self, term: Term) -> list[Var]:
        """The variables that the term surely has, and that are surely unbound."""
        found, seen, queue = [], set(), [term]
        for each in queue:
            end, facts, _ = self.followed(each)
            if facts & GROUND != GROUND and end not in seen:
                seen.add(end)
                if type(end) is Struct:
                    queue += end.args
                elif type(end) is Var and facts & FREE:
                    found.append(end)
        self.meter.steps += len(queue)
        return found

    def is_untouched(self, term: Term) -> bool:
        """Whether no goal can be waiting on the term."""
        return all(self.cells.get(var, self.unmet)[0] == UNBOUND for var in self.open([term]))

    def release(self, terms: Iterable[Term], keeping: Facts = 0) -> None:
        """The terms may be bound or shared in any way from now on, or in any that keeps them `PRIVATE`."""
        for var in self._open(terms)[0]:
            facts = self.cells.get(var, self.unmet)[0]
            if facts == FREE:
                self._wake(var)
            elif facts & UNBOUND and (left := lasting(facts) | facts & keeping) != facts:
                self.cells[var] = (left, None)

    def watch(self, held: Iterable[Var]) -> None:
        """A goal waits for some of these `FREE` variables, and may bind any of them once it is woken."""
        group = frozenset(held)
        self.cells.update(dict.fromkeys(group, (FREE, None)))
        joined = group.union(*(each for each in self.watched if not each.isdisjoint(group)))
        self.meter.steps += len(self.watched) + (len(joined) >> 4)
        self.watched = (*(each for each in self.watched if each.isdisjoint(group)), joined)

    def disturb(self, terms: Iterable[Term]) -> None:
        """The goals that hold a variable of these terms may be woken."""
        for var in self.open(terms) if self.watched else ():
            if self.cells.get(var, self.unmet)[0] == FREE:
                self._wake(var)

    def _wake(self, var: Var) -> None:
        for group in self.watched:
            if var in group:
                self.cells.update(dict.fromkeys(group, UNKNOWN))
        self.meter.steps += len(self.watched)
        self.watched = tuple(group for group in self.watched if var not in group)

    def defer(self, terms: Sequence[Term]) -> None:
        """Keeps only what a goal that is woken at some later time can rely on in these terms."""
        self.release(terms)
        for var in self.reached(terms):
            facts, value = self.cells.get(var, self.unmet)
            if facts & LAZY == LAZY:
                self.cells[var] = (on_waking(facts), value)

    def overwrite(self, term: Term, *, with_ground: bool) -> None:
        """An argument of the term is replaced, by a term that may be known to be ground."""
        kept = self.facts(term) & (GROUND if with_ground and self.is_ground(term) else NONVAR)
        self.release([term])
        while type(term) is Var:
            value, self.cells[term] = self.cells.get(term, self.unmet)[1], (kept, None)
            term = 0 if value is None else value

    def learn(self, term: Term, facts: Facts) -> bool:
        """Takes in lasting facts; false if they cannot hold."""
        stack = [(term, facts)]
        while stack:
            term, facts = stack.pop()
            self.meter.steps += 1
            if type(term) is Var:
                old, value = self.cells.get(term, self.unmet)
                if not facts & ~old:
                    continue
                if not is_possible(old | facts):
                    return False
                if old == FREE:
                    self._wake(term)
                self.cells[term] = (facts | (old & PRIVATE if old & FREE else old), value)
                if type(value) is Struct and value.name == CHOICE:
                    self.release(value.args, PRIVATE)
                elif value is not None:
                    stack.append((value, facts))
            elif not (type(term) is Struct and term.args):
                if facts & ~of_constant(term):
                    return False
            elif facts & ATOMIC == ATOMIC or (facts & LIST == LIST and not has_functor(term, CONS, 2)):
                return False
            else:
                stack += _of_arguments(term, facts)
        return True

    def constrain(self, term: Term) -> list[Var]:
        """The term's variables get domains. Gives those that surely hold no expression, and so are flat."""
        flat = []
        stack, seen = [term], set()
        while stack:
            term, facts, choice = self.followed(stack.pop())
            if facts & GROUND == GROUND or term in seen:
                continue
            seen.add(term)
            if type(term) is Struct:
                stack += term.args
            elif type(term) is Var and (self.facts(term) if choice else facts) & (PRIVATE | FREE):
                self.learn(term, FLAT)
                flat.append(term)
        return flat

    def unify(self, left: Term, right: Term) -> bool | None:
        """True if it surely succeeds, and wakes nothing; false if it surely fails; otherwise None."""
        outcome: bool | None = True
        stack = [(left, right)]
        seen: set[tuple[Term, Term]] = set()
        while stack:
            left, right = stack.pop()
            of_left, of_right = self.followed(left), self.followed(right)
            left, right = of_left[0], of_right[0]
            self.meter.steps += 1
            if left is right:
                continue
            if type(right) is Var and (type(left) is not Var or _rank(*of_right[1:]) > _rank(*of_left[1:])):
                left, right = right, left
            if type(left) is Var:
                if (bound := self._bind(left, right)) is False:
                    return False
                outcome = outcome and bound
            elif type(left) is Struct and has_functor(right, left.name, len(left.args)):
                if (left, right) not in seen:
                    seen.add((left, right))
                    stack += zip(left.args, right.args, strict=True)
            elif type(left) is Struct or type(right) is Struct or variant_key(left) != variant_key(right):
                return False
        return outcome

    def _bind(self, var: Var, term: Term) -> bool | None:
        facts, choice = self.cells.get(var, self.unmet)
        is_cyclic = var in self.reached([term])
        if facts == UNBOUND and not is_cyclic:
            self.cells[var] = (0, term)
            return True
        if facts == FREE:
            self._wake(var)
            facts = 0
        if type(choice) is Struct:
            if not any(may_unify(each, term) for each in choice.args):
                return False
            facts = lasting(self.facts(var))
        if choice is not None or is_cyclic:
            self.release([var, term])
            if not (self.learn(var, lasting(self.facts(term))) and self.learn(term, lasting(facts))):
                return False
            if is_cyclic or type(term) is Var:
                return None
        elif facts & GROUND != GROUND:
            # Unifying with a term whose variables are nowhere else makes nothing share.
            self.release([term], facts & PRIVATE)
        self.cells[var] = (lasting(facts), term)
        return None if self.learn(term, lasting(facts)) else False


def _of_arguments(term: Struct, facts: Facts) -> list[tuple[Term, Facts]]:
    """What the facts of a compound term say of its arguments."""
    if not has_functor(term, CONS, 2):
        return [(arg, GROUND) for arg in term.args] if facts & FLAT == FLAT else []
    first = GROUND if facts & LAZY == LAZY else facts & BOOLEAN if facts & FLAT == FLAT else 0
    rest = facts if facts & GROUND == GROUND or facts & LIST == LIST else facts & ~NONVAR
    return [(term.args[0], first), (term.args[1], rest)]


def _rank(facts: Facts, choice: Struct | None) -> int:
    """Of two variables, the one to bind is the one whose binding loses least of what is known."""
    if choice:
        return -1
    return 3 if facts == UNBOUND else 2 if facts & GROUND == GROUND else facts & PRIVATE
