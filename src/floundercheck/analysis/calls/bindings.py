"""What is known of one clause's variables at a point in its body."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from floundercheck.analysis.calls.facts import (
    ATOMIC,
    BOOLEAN,
    FLAT,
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
from floundercheck.syntax.terms import CONS, Struct, Term, Var, has_functor, variables, variant_key

# Where branches meet, a variable may stand for a term of which it is known only that its variables are
# among those of some others. In the first kind they are inside lists alone, and each is there at most once.
_SOME_LIST, _SOME_TERM = "\ud800some list", "\ud800some term"
_VAGUE = (_SOME_LIST, _SOME_TERM)

_State: TypeAlias = tuple[Facts, Term | None]  # of a variable: its facts, and the term that it is bound to

MAX_JOINED = 200  # variables that one branch changes; past it new ones are forgotten, to keep nesting linear


class Branch(NamedTuple):
    """What a branch did, kept once it is undone."""

    states: dict[Var, _State]
    facts: dict[Var, Facts]  # with those that follow from what the variable is bound to
    parts: dict[Var, list[Var]]  # for the variables that it bound: what is open in their values
    intricate: set[Var]  # those of them whose values are not flat lists of distinct variables


class Bindings:
    """A variable that it has not met is `UNBOUND`, unless some were forgotten. `work` counts its steps."""

    def __init__(self) -> None:
        self._states: dict[Var, _State] = {}
        self._trail: list[tuple[Var, _State | None]] = []
        self._unmet: _State = (UNBOUND, None)
        self.read: list[Var] = []  # found to be ground, as elements of a lazy or flat list
        self.work = 0

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            var, state = self._trail.pop()
            if state is None:
                del self._states[var]
            else:
                self._states[var] = state

    def changed(self, mark: int) -> list[Var]:
        return list(dict.fromkeys(var for var, _ in self._trail[mark:]))

    def receive(self, var: Var, facts: Facts) -> bool:
        """Gives a variable its first facts; false if it has been met already."""
        if var in self._states:
            return False
        self._states[var] = (facts, None)
        return True

    def _set(self, var: Var, facts: Facts, value: Term | None) -> None:
        self._trail.append((var, self._states.get(var)))
        self._states[var] = (facts, value)

    def _followed(self, term: Term) -> tuple[Term, Facts, Term | None]:
        """The end of a chain of variables, the facts along it, and the vague term that it may stand for."""
        facts = 0
        while type(term) is Var:
            own, value = self._states.get(term, self._unmet)
            facts |= own
            if value is None or (type(value) is Struct and value.name in _VAGUE):
                return term, facts, value
            term = value
        return term, facts, None

    def _open(self, terms: Iterable[Term]) -> tuple[dict[Var, bool], set[Var]]:
        """The variables that may not be ground, each with whether it occurs just once.

        Also those of them that are inside something other than lists.
        """
        once: dict[Var, bool] = {}
        buried: set[Var] = set()
        visits: dict[Var, int] = {}
        stack = [(term, False) for term in terms]
        while stack:
            term, is_buried = stack.pop()
            self.work += 1
            if type(term) is Var:
                facts, value = self._states.get(term, self._unmet)
                if facts & GROUND == GROUND:
                    continue
                if value is None:
                    once[term] = term not in once
                    if is_buried:
                        buried.add(term)
                elif (count := visits.get(term, 0)) < 2:  # the second visit stands for all later ones
                    visits[term] = count + 1
                    stack.append((value, is_buried or count > 0))
            elif type(term) is Struct and term.args:
                is_buried = is_buried or not (has_functor(term, CONS, 2) or term.name == _SOME_LIST)
                stack += [(arg, is_buried) for arg in term.args]
        return once, buried

    def facts(self, term: Term) -> Facts:
        end, facts, vague = self._followed(term)
        if type(end) is Var and vague is None:
            return facts
        if type(end) is not Var and not (type(end) is Struct and end.args):
            return of_constant(end)
        once, buried = self._open([term])
        if not once:
            facts |= GROUND
        elif not buried:
            common = BOOLEAN
            for var, is_alone in once.items():
                own = self._states.get(var, self._unmet)[0]
                common &= own if is_alone else lasting(own)
            facts |= common
        return facts if vague else facts | NONVAR | self._spine(end)

    def _spine(self, term: Term) -> Facts:
        """Whether a compound term is a list, or a lazy one."""
        facts = LIST | LAZY if has_functor(term, CONS, 2) else 0
        while facts and has_functor(term, CONS, 2):
            if facts & LAZY and self._open(term.args[:1])[0]:
                facts &= ~LAZY
            term, known, _ = self._followed(term.args[1])
            if not has_functor(term, CONS, 2):
                known |= 0 if type(term) is Var or (type(term) is Struct and term.args) else of_constant(term)
                return sum(each for each in (LIST, LAZY) if facts & known & each == each)
        return 0

    def describe(self, terms: Sequence[Term]) -> list[Facts]:
        """The facts of each term, as a goal that is given just these terms can rely on them."""
        described = [self.facts(term) for term in terms]
        unsettled = [n for n, facts in enumerate(described) if facts & GROUND != GROUND]
        if len(unsettled) > 1 and any(described[n] != lasting(described[n]) for n in unsettled):
            once = self._open([terms[n] for n in unsettled])[0]
            for n in unsettled if not all(once.values()) else ():
                if not all(once[var] for var in self._open([terms[n]])[0]):
                    described[n] = lasting(described[n])
        return described

    def is_untouched(self, term: Term) -> bool:
        """No goal can be waiting on the term."""
        return all(self._states.get(var, self._unmet)[0] == UNBOUND for var in self._open([term])[0])

    def release(self, terms: Iterable[Term], keeping: Facts = 0) -> None:
        """The terms may be bound or shared in any way from now on, or in any that keeps them `PRIVATE`."""
        for var in self._open(terms)[0]:
            facts = self._states.get(var, self._unmet)[0]
            if (left := lasting(facts) | facts & keeping) != facts:
                self._set(var, left, None)

    def overlap(self, one: Term, other: Term) -> bool:
        """Whether the two terms are known to have a variable in common."""
        return not self._open([one])[0].keys().isdisjoint(self._open([other])[0])

    def wake(self, terms: Iterable[Term]) -> None:
        """Keeps only what a woken goal can rely on in these terms."""
        stack, seen = list(terms), set()
        self.release(stack)
        while stack:
            for var in variables(stack.pop()):
                self.work += 1
                facts, value = self._states.get(var, self._unmet)
                if var not in seen and facts & GROUND != GROUND:
                    seen.add(var)
                    if facts & LAZY == LAZY:
                        self._set(var, on_waking(facts), value)
                    if value is not None:
                        stack.append(value)

    def learn(self, term: Term, facts: Facts) -> bool:
        """Takes in lasting facts; false if they cannot hold."""
        stack = [(term, facts)]
        while stack:
            term, facts = stack.pop()
            self.work += 1
            if type(term) is Var:
                old, value = self._states.get(term, self._unmet)
                if not facts & ~old:
                    continue
                if not is_possible(old | facts):
                    return False
                self._set(term, facts | (PRIVATE if old == UNBOUND else old), value)
                if type(value) is Struct and value.name in _VAGUE:
                    self.release([value], PRIVATE)
                elif value is not None:
                    stack.append((value, facts))
            elif not (type(term) is Struct and term.args):
                if facts & ~of_constant(term):
                    return False
            elif facts & ATOMIC == ATOMIC or (facts & LIST == LIST and not has_functor(term, CONS, 2)):
                return False
            else:
                stack += self._of_arguments(term, facts)
        return True

    def _of_arguments(self, term: Struct, facts: Facts) -> list[tuple[Term, Facts]]:
        if not has_functor(term, CONS, 2):
            ground = term.args if facts & FLAT == FLAT else ()
            inner = []
        else:
            ground = term.args[:1] if facts & LAZY == LAZY else ()
            first = facts & BOOLEAN if facts & FLAT == FLAT else 0
            rest = facts if facts & GROUND == GROUND or facts & LIST == LIST else facts & ~NONVAR
            inner = [(term.args[0], first), (term.args[1], rest)]
        if ground and facts & GROUND != GROUND:
            self.read += self._open(ground)[0]
        return inner + [(arg, GROUND) for arg in ground]

    def returned(self, terms: Sequence[Term], results: Sequence[Facts]) -> bool:
        """Takes in the facts that a call leaves its arguments with; false if they cannot hold."""
        for term, facts in zip(terms, results, strict=True):
            if facts != UNBOUND and facts & GROUND != GROUND:
                self.release([term], facts & PRIVATE)
        return all(map(self.learn, terms, map(lasting, results)))

    def constrain(self, term: Term) -> list[Var]:
        """The term's variables get domains. Those that surely hold no expression are flat from now on."""
        flat = []
        stack, seen = [term], set()
        while stack:
            term, facts, vague = self._followed(stack.pop())
            if facts & GROUND == GROUND or term in seen:
                continue
            seen.add(term)
            if type(term) is Struct:
                stack += term.args
            elif type(term) is Var and (self.facts(term) if vague else facts) & PRIVATE:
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
            (left, left_facts, _), (right, right_facts, _) = self._followed(left), self._followed(right)
            self.work += 1
            if left is right:
                continue
            if type(right) is Var and (type(left) is not Var or _rank(right_facts) > _rank(left_facts)):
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
        facts, vague = self._states.get(var, self._unmet)
        if vague is not None:
            facts = lasting(self.facts(var))
        if facts & GROUND == GROUND:
            return None if self.learn(term, facts) else False
        if vague is not None or var in self._open([term])[0]:
            self.release([var, term])
            return (
                None
                if self.learn(var, lasting(self.facts(term))) and self.learn(term, lasting(facts))
                else False
            )
        if facts == UNBOUND:
            self._set(var, 0, term)
            return True
        # Unifying with a term whose variables are nowhere else makes nothing share.
        self.release([term], facts & PRIVATE)
        self._set(var, lasting(facts), term)
        return None if self.learn(term, lasting(facts)) else False

    def leave(self, mark: int) -> Branch:
        """Undoes the branch that started at `mark`."""
        before = dict(reversed(self._trail[mark:]))
        if len(before) > MAX_JOINED:
            # What a forgotten variable holds can be bound through it, unseen.
            self.release([var for var, state in before.items() if not state])
            self._unmet = (0, None)
            before = {var: state for var, state in dict(reversed(self._trail[mark:])).items() if state}
        branch = Branch({var: self._states[var] for var in before}, {}, {}, set())
        for var, (_, value) in branch.states.items():
            facts = self.facts(var)
            branch.facts[var] = facts if value is None else lasting(facts)
            if value is not None and (before[var] or self._unmet)[1] is None:
                once, buried = self._open([var])
                branch.parts[var] = list(once)
                if buried or not all(once.values()):
                    branch.intricate.add(var)
        self.undo(mark)
        return branch

    def join(self, branches: Sequence[Branch]) -> None:
        """Takes in what holds whichever of the branches was taken."""
        if len(branches) == 1:
            for var, state in branches[0].states.items():
                self._set(var, *state)
            return
        changes: dict[Var, list[Branch]] = {}
        for branch in branches:
            for var in branch.states:
                changes.setdefault(var, []).append(branch)
        shared: list[Var] = []
        for var, changing in changes.items():
            self.work += len(changing)
            old, value = self._states.get(var, self._unmet)
            facts = -1 if len(changing) == len(branches) else old
            for branch in changing:
                facts &= branch.facts[var]
            if parts := list(dict.fromkeys(part for each in changing for part in each.parts.get(var, ()))):
                if len(changing) == len(branches) and all(
                    var in each.parts or each.facts[var] & GROUND == GROUND for each in changing
                ):
                    is_intricate = any(var in each.intricate for each in changing)
                    value = Struct(_SOME_TERM if is_intricate else _SOME_LIST, tuple(parts))
                else:
                    shared += parts
                facts = lasting(facts)
            self._set(var, facts, value)
        self.release(shared)


def _rank(facts: Facts) -> int:
    """Of two variables, the one to bind is the one whose binding disturbs the other least."""
    return 3 if facts == UNBOUND else 2 if facts & GROUND == GROUND else facts & PRIVATE
