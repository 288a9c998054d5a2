"""Three-valued declarative debugging of floundered and wrong answers.

An erroneous call, none of whose own calls is erroneous, is a bug: in the delay declaration if it never
ran, in its clause's modes if that made an inadmissible call, and otherwise in that clause's logic.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, TypeAlias

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.execution.interpreter.outcomes import Answer, ProofNode
from floundercheck.graphs import reachable
from floundercheck.model.claims import Model
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, has_functor, variant_key


class Truth(Enum):
    CORRECT = "correct"
    ERRONEOUS = "erroneous"
    INADMISSIBLE = "inadmissible"


# Judges a call, given whether it floundered. None is no opinion.
Oracle: TypeAlias = Callable[[ProofNode, bool], Truth | None]


@dataclass(frozen=True, slots=True)
class Diagnosis:
    kind: Literal["delay", "modes", "logic"]
    node: ProofNode  # the erroneous call
    inadmissible: ProofNode | None = None  # the call that it should not have made
    unjudged: tuple[Predicate, ...] = ()  # it calls them, and they were trusted for want of an opinion

    @property
    def span(self) -> Span | None:
        """The declaration or the clause at fault."""
        node = self.node
        return node.declaration or (node.clause and node.clause.span) or node.span


@dataclass(slots=True)
class _Inspection:
    """What the calls below one call turned out to be."""

    erroneous: ProofNode | None = None
    inadmissible: list[ProofNode] = field(default_factory=list)
    unjudged: dict[Predicate, None] = field(default_factory=dict)


def model_oracle(model: Model) -> Oracle:
    def judge(node: ProofNode, floundered: bool) -> Truth | None:
        predicate, (goal, _) = node.predicate, strip_module(node.goal, "")
        if predicate is None or type(goal) is not Struct:
            return None
        own, both = (
            model.allows(predicate, s, goal.args) for s in (Stage.F if floundered else Stage.P, Stage.SF)
        )
        if own is False or both is False:
            return Truth.ERRONEOUS
        if floundered:
            return Truth.INADMISSIBLE if own else None
        return Truth.CORRECT if own or both else None

    return judge


class Debugger:
    """Searches proof trees for a bug by asking an oracle about calls, and never asks the same twice."""

    def __init__(self, oracle: Oracle) -> None:
        self.truths: dict[tuple[object, ...], Truth | None] = {}
        self._oracle = oracle
        self._floundered: set[ProofNode] = set()
        self._sizes: dict[ProofNode, int] = {}

    def find_bug(self, answers: Iterable[Answer]) -> tuple[Answer, Diagnosis] | None:
        """The first answer with an erroneous call, floundered ones first. Each needs its proof."""
        for answer in sorted(answers, key=lambda answer: not answer.pending):
            assert answer.proof
            self._measure(answer.proof)
            if node := self._inspect(answer.proof).erroneous:
                return answer, self._diagnose(node)
        return None

    def _measure(self, root: ProofNode) -> None:
        nodes = reachable([root], lambda node: node.children)
        self._floundered, self._sizes = set(), {}
        for node in reversed(nodes):
            self._sizes[node] = 1 + sum(self._sizes[child] for child in node.children)
            if node.waiting or not self._floundered.isdisjoint(node.children):
                self._floundered.add(node)

    def _diagnose(self, node: ProofNode) -> Diagnosis:
        while (below := self._inspect(node)).erroneous:
            node = self._deepest_erroneous(below.erroneous)
        if node.waiting:
            return Diagnosis("delay", node)
        match node.children:
            case [ProofNode(predicate=None) as wait] if _can_be_judged(wait) and self._truth(wait) is None:
                return Diagnosis("delay", wait)  # a clause that only waits serves as a delay declaration
        if below.inadmissible:
            return Diagnosis("modes", node, below.inadmissible[0], tuple(below.unjudged))
        return Diagnosis("logic", node, None, tuple(below.unjudged))

    def _inspect(self, parent: ProofNode) -> _Inspection:
        """Judges the children until one is erroneous. One that gets no opinion makes way for its own."""
        found = _Inspection()
        stack = self._by_suspicion(parent.children)[::-1]
        while stack:
            node = stack.pop()
            truth = self._truth(node)
            if truth is Truth.ERRONEOUS:
                found.erroneous = node
                break
            # A call that is right to be waiting was not given what it needs.
            if truth is Truth.INADMISSIBLE or (node in self._floundered if truth else node.waiting):
                found.inadmissible.append(node)
            if truth is None:
                stack += self._by_suspicion(node.children)[::-1]
                if node.predicate:
                    found.unjudged[node.predicate] = None
        return found

    def _deepest_erroneous(self, node: ProofNode) -> ProofNode:
        """Bisects the likeliest path down from an erroneous call, so that long recursions cost little."""
        path = [node]
        while path[-1].children:
            path.append(self._by_suspicion(path[-1].children)[0])
        path = list(filter(_can_be_judged, path))
        low, high = 0, len(path)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._truth(path[middle]) is Truth.ERRONEOUS else (low, middle)
        return path[low]

    def _by_suspicion(self, nodes: Sequence[ProofNode]) -> list[ProofNode]:
        return sorted(nodes, key=lambda node: (node not in self._floundered, -self._sizes[node]))

    def _truth(self, node: ProofNode) -> Truth | None:
        if not _can_be_judged(node):
            return None
        floundered = node in self._floundered
        key = (node.predicate, floundered, variant_key(node.goal))
        if key not in self.truths:
            self.truths[key] = self._oracle(node, floundered)
        return self.truths[key]


def _can_be_judged(node: ProofNode) -> bool:
    """Whether the oracle can be asked about it: a call, or a `freeze/2` or `when/2` that still waits."""
    if node.predicate:
        return True
    return node.waiting and any(has_functor(node.goal, name, 2) for name in ("freeze", "when"))
