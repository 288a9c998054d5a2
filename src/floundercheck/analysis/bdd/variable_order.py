"""The order of a rule's variables in its BDDs.

A local variable goes next to the head argument that it most likely depends on: one in its lane, or else
the one that it is written beside. Without that, a predicate that threads `n` accumulators through its
body needs 2 ** n nodes.
"""

from collections import Counter
from heapq import heappop, heappush

from floundercheck.analysis.bdd.argument_order import MIN_ARITY
from floundercheck.analysis.bdd.arrangement import Arrangement
from floundercheck.analysis.horn.formulas import Atom, HornClause, terms_of, walk
from floundercheck.domain.space import Cell
from floundercheck.domain.tuples import Signature
from floundercheck.syntax.terms import Var, variables

MAX_NEIGHBOURS = 8  # slots kept after one argument


class Slots:
    """Gives each variable of a rule a slot, which is its place in the BDD order.

    `arguments` has the slots of the head. All others are used again once they are freed.
    """

    def __init__(self, arrangement: Arrangement, rule: HornClause, signature: Signature) -> None:
        layout = arrangement.layout
        self.arguments = signature
        self._next = min(len(signature), layout.max_arity)
        self._spare: list[int] = []
        self._gap_for: dict[Var, list[int]] = {}
        self._gap_of: dict[int, list[int]] = {}
        if MIN_ARITY <= len(signature) <= layout.max_arity:
            beside = _neighbours(arrangement, rule, signature)
            if beside:
                self._open_gaps(beside, min(MAX_NEIGHBOURS, layout.head_slots // len(signature) - 1))

    def _open_gaps(self, beside: dict[Var, int], largest: int) -> None:
        wanted = Counter(beside.values())
        moved, gaps = [], []
        self._next = 0
        for slot in range(len(self.arguments)):
            moved.append(self._next)
            self._next += 1 + min(wanted[slot], largest)
            gaps.append(list(range(moved[slot] + 1, self._next)))
            self._gap_of.update(dict.fromkeys(gaps[slot], gaps[slot]))
        self.arguments = tuple(Cell(moved[slot], features) for slot, features in self.arguments)
        self._gap_for = {var: gaps[slot] for var, slot in beside.items()}

    def take(self, var: Var) -> int:
        if free := self._gap_for.get(var) or self._spare:
            return heappop(free)
        self._next += 1
        return self._next - 1

    def free(self, slot: int) -> None:
        heappush(self._gap_of.get(slot, self._spare), slot)


def _neighbours(arrangement: Arrangement, rule: HornClause, signature: Signature) -> dict[Var, int]:
    """For each variable that is not itself an argument of the head, the slot to keep it beside."""
    beside = {arg: cell.slot for arg, cell in zip(rule.head, signature, strict=True) if type(arg) is Var}
    head = set(beside)
    for arg, cell in zip(rule.head, signature, strict=True):
        for var in variables(arg):
            beside.setdefault(var, cell.slot)
    in_lanes: list[list[list[Var]]] = []
    in_goals: list[list[list[Var]]] = []
    for part in walk(rule.body):
        args = [[term] if type(term) is Var else variables(term) for term in terms_of(part)]
        if type(part) is Atom and len(args) >= MIN_ARITY:
            lanes: dict[int, list[list[Var]]] = {}
            for lane, own in zip(arrangement.lanes.lanes(part.relation), args, strict=True):
                lanes.setdefault(lane, []).append(own)
            in_lanes += lanes.values()
            held = zip(arrangement.signature(part.relation), args, strict=True)
            args = [own for _, own in sorted(held, key=lambda pair: pair[0].slot)]
        in_goals.append(args)
    for args in [*in_lanes, *reversed(in_lanes), *in_goals, *reversed(in_goals)]:
        _place_by_nearest(args, beside)
    return {var: slot for var, slot in beside.items() if var not in head}


def _place_by_nearest(args: list[list[Var]], beside: dict[Var, int]) -> None:
    if unplaced := [(n, var) for n, own in enumerate(args) for var in own if var not in beside]:
        placed = {n: beside[var] for n, own in enumerate(args) for var in own if var in beside}
        for n, var in unplaced if placed else ():
            beside.setdefault(var, placed[min((abs(other - n), other) for other in placed)[1]])
