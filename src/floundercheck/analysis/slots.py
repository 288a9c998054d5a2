"""The order of a rule's variables in its BDDs.

A BDD is small when variables that depend on each other are close. Programmers keep related arguments
side by side, so a local variable goes next to the head argument that it is written beside. Without
that, a predicate that threads `n` accumulators through its body needs 2 ** n nodes.
"""

from collections import Counter
from heapq import heappop, heappush

from floundercheck.analysis.horn import Rule, terms_of, walk
from floundercheck.syntax.terms import Var, variables

MIN_ARITY = 5  # below it any order will do
MAX_NEIGHBOURS = 8  # slots kept after one argument


class Slots:
    """Hands out slots. `arguments` has those of the head; all others are used again once freed."""

    def __init__(self, rule: Rule, arity: int, limit: int) -> None:
        self._beside = _neighbours(rule) if MIN_ARITY <= arity <= limit // (MAX_NEIGHBOURS + 1) else {}
        wanted = Counter(self._beside.values())
        self.arguments: list[int] = []
        self._gaps: dict[int, list[int]] = {}
        self._gap_of: dict[int, list[int]] = {}
        self._next = 0
        for position in range(arity):
            self.arguments.append(self._next)
            start = self._next + 1
            self._next = start + min(wanted[position], MAX_NEIGHBOURS)
            gap = self._gaps[position] = list(range(start, self._next))
            self._gap_of.update(dict.fromkeys(gap, gap))
        self._spare: list[int] = []

    def take(self, var: Var) -> int:
        if var in self._beside and (gap := self._gaps[self._beside[var]]):
            return heappop(gap)
        if self._spare:
            return heappop(self._spare)
        self._next += 1
        return self._next - 1

    def free(self, slot: int) -> None:
        heappush(self._gap_of.get(slot, self._spare), slot)


def _neighbours(rule: Rule) -> dict[Var, int]:
    """For each variable that is not itself an argument of the head, the argument to keep it beside."""
    beside: dict[Var, int] = {}
    for position, arg in enumerate(rule.head):
        for var in variables(arg):
            beside.setdefault(var, position)
    goals = [[[t] if type(t) is Var else variables(t) for t in terms_of(part)] for part in walk(rule.body)]
    # The widest goals have the most to lose from a poor order, so they choose first.
    for args in sorted(goals, key=len, reverse=True) * 2:
        placed = [(n, beside[var]) for n, own in enumerate(args) for var in own if var in beside]
        for n, own in enumerate(args if placed else ()):
            for var in own:
                if var not in beside:
                    beside[var] = min((abs(m - n), m, position) for m, position in placed)[2]
    head = set(rule.head)
    return {var: position for var, position in beside.items() if var not in head}
