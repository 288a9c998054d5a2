"""The arguments that shrink in a recursion. While all of them are unbound, it generates for ever.

Each call is a size-change graph, which says which of the callee's arguments are parts of which of the
caller's. Composing them along a cycle covers mutual recursion.
"""

from collections.abc import Iterator
from typing import TypeAlias

from floundercheck.delays import wakes
from floundercheck.delays.wakes import Wake
from floundercheck.graphs import reachable
from floundercheck.program.core.goals import Call, Unify, subgoals
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var

MAX_GRAPHS = 500  # that are composed for one predicate
MAX_CLAUSES = 200  # of one predicate, that are read

# Each arc is an argument of the caller, one of the callee that is a part of it, and whether a smaller part.
Graph: TypeAlias = frozenset[tuple[int, int, bool]]

_COMPARISONS = ("<", ">", "=<", ">=")
_GENERATORS = {("length", 2): [[0, 1]]}  # built-ins that are not written in Prolog


class Recursion:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._calls: dict[Predicate, list[tuple[Predicate, Graph]]] = {}
        self._wakes: dict[Predicate, Wake] = {}

    def wake(self, predicate: Predicate) -> Wake:
        """The weakest condition that gives each cycle of calls through the predicate a bound argument."""
        if predicate not in self._wakes:
            specs = _GENERATORS.get(predicate.key, []) if predicate.builtin else []
            self._wakes[predicate] = wakes.of_specs([*specs, *filter(None, self._shrinking(predicate))])
        return self._wakes[predicate]

    def counters(self, predicate: Predicate) -> set[int]:
        """The arguments that its clauses compare as numbers, which can end a recursion too."""
        found = set()
        for clause in predicate.clauses[:MAX_CLAUSES]:
            calls = (goal for goal in subgoals(self._program.body(clause)) if type(goal) is Call)
            compared = {arg for goal in calls if goal.predicate.name in _COMPARISONS for arg in goal.args}
            found |= {n for n, arg in enumerate(clause.args) if type(arg) is Var and arg in compared}
        return found

    def _shrinking(self, predicate: Predicate) -> Iterator[list[int]]:
        paths = list(dict.fromkeys(self._graphs(predicate)))
        seen = set(paths)
        for end, graph in paths:
            if end is predicate and _composed(graph, graph) == graph:
                yield [start for start, to, is_smaller in graph if start == to and is_smaller]
            for callee, step in self._graphs(end) if len(paths) < MAX_GRAPHS else ():
                if (path := (callee, _composed(graph, step))) not in seen:
                    seen.add(path)
                    paths.append(path)

    def _graphs(self, predicate: Predicate) -> list[tuple[Predicate, Graph]]:
        if predicate not in self._calls:
            found = (each for clause in predicate.clauses[:MAX_CLAUSES] for each in self._of_clause(clause))
            # The library calls the program back only through closures, which are not followed.
            self._calls[predicate] = [e for e in found if e[1] and (predicate.builtin or not e[0].builtin)]
        return self._calls[predicate]

    def _of_clause(self, clause: Clause) -> Iterator[tuple[Predicate, Graph]]:
        goals = list(subgoals(self._program.body(clause)))
        equal: dict[Term, list[Term]] = {}
        for goal in goals:
            if type(goal) is Unify:
                equal.setdefault(goal.left, []).append(goal.right)
                equal.setdefault(goal.right, []).append(goal.left)
            elif clause.is_grammar_rule and type(goal) is Call and len(goal.args) > 1:
                equal.setdefault(goal.args[-2], []).append(goal.args[-1])  # it leaves a tail of its input

        def parts(node: tuple[Term, bool]) -> Iterator[tuple[Term, bool]]:
            term, is_smaller = node
            yield from ((each, is_smaller) for each in (equal.get(term, ()) if type(term) is Var else ()))
            yield from ((each, True) for each in (term.args if type(term) is Struct else ()))

        inside = [set(reachable([(arg, False)], parts)) for arg in clause.args]
        for goal in goals:
            if type(goal) is Call and goal.predicate.clauses:
                arcs = (
                    (start, to, (arg, True) in own)
                    for start, own in enumerate(inside)
                    for to, arg in enumerate(goal.args)
                    if type(arg) is Var and ((arg, True) in own or (arg, False) in own)
                )
                yield goal.predicate, frozenset(arcs)


def _composed(first: Graph, second: Graph) -> Graph:
    arcs = {(a, d, one or other) for a, b, one in first for c, d, other in second if b == c}
    return frozenset(arc for arc in arcs if arc[2] or (arc[0], arc[1], True) not in arcs)
