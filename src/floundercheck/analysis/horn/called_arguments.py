"""Which arguments of a predicate are called, so that it is worth specialising on them."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from floundercheck.graphs import components
from floundercheck.program.core.closures import open_lambda, strip_module
from floundercheck.program.core.goals import And, Call, Goal, MetaCall, subgoals
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, subterms, variables

_LAMBDA_NAMES = frozenset({">>", "/", "\\", "+\\"})

_Argument: TypeAlias = tuple[Predicate, int]


class CalledArguments:
    """Follows arguments from call to call. Its answers bear on precision only, never on soundness."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._called: dict[_Argument, bool] = {}
        self._passed_to: dict[_Argument, list[_Argument]] = {}
        self._called_here: set[_Argument] = set()
        self._latest: tuple[tuple[Goal, ...], dict[Var, list[_Argument | None]]] = (), {}

    def __contains__(self, argument: _Argument) -> bool:
        if argument not in self._called:
            for component in components([argument], self._successors, self._called):
                called = any(
                    member in self._called_here or any(map(self._called.get, self._passed_to[member]))
                    for member in component
                )
                self._called.update(dict.fromkeys(component, called))
        return self._called[argument]

    def is_called_by(self, goals: tuple[Goal, ...], var: Var) -> bool:
        if goals is not self._latest[0]:
            self._latest = goals, {}
            for used, target in _uses(goals):
                self._latest[1].setdefault(used, []).append(target)
        return any(target is None or target in self for target in self._latest[1].get(var, ()))

    def _successors(self, argument: _Argument) -> list[_Argument]:
        if argument not in self._passed_to:
            self._scan(argument[0])
        return self._passed_to[argument]

    def _scan(self, predicate: Predicate) -> None:
        passed_to: list[dict[_Argument, None]] = [{} for _ in range(predicate.arity)]
        for clause in predicate.relation or predicate.clauses:
            if not variables(*clause.args):
                continue
            uses = _uses([self._program.body(clause)])
            positions: dict[Var, list[int]] = {}
            for position, arg in enumerate(clause.args if uses else ()):
                for var in variables(arg):
                    positions.setdefault(var, []).append(position)
            for var, target in uses:
                for position in positions.get(var, ()):
                    if target is None:
                        self._called_here.add((predicate, position))
                    else:
                        passed_to[position][target] = None
        self._passed_to.update(((predicate, n), list(targets)) for n, targets in enumerate(passed_to))


def membership(goal: Goal) -> tuple[Var, Term] | None:
    """The variable and the list of a call of `member/2`."""
    if type(goal) is Call and goal.predicate.builtin and goal.predicate.key == ("member", 2):
        element, items = goal.args
        if type(element) is Var and not goal.predicate.delays:
            return element, items
    return None


def applies_call(args: Sequence[Term]) -> bool:
    """As in `maplist(call, Goals)`, where the other arguments are what is called."""
    return bool(args) and has_functor(strip_module(args[0], "")[0], "call", 0)


def _uses(goals: Iterable[Goal]) -> list[tuple[Var, _Argument | None]]:
    """Each variable with the argument that it is passed in, or with None where it is called.

    A list is used in all the ways that a member of it is.
    """
    uses: list[tuple[Var, _Argument | None]] = []
    lists: dict[Var, list[Var]] = {}
    for goal in subgoals(And(tuple(goals))):
        if type(goal) is MetaCall:
            uses += [(var, None) for var in variables(goal.closure)]
        elif type(goal) is Call:
            if found := membership(goal):
                lists[found[0]] = variables(found[1])
            are_goals = applies_call(goal.args)
            for position, arg in enumerate(goal.args):
                target = None if are_goals else (goal.predicate, position)
                for var in (arg,) if type(arg) is Var else variables(arg):
                    uses.append((var, target))
    if lists:
        uses += [(whole, target) for var, target in uses for whole in lists.get(var, ())]
    return uses


def copied_by_lambdas(clause: Clause) -> set[Var]:
    """Variables that a lambda in the clause does not declare: once compiled, it never sees their values."""
    copied: set[Var] = set()
    for term in () if _LAMBDA_NAMES.isdisjoint(clause.names) else subterms(clause.body):
        if type(term) is Struct and term.name in _LAMBDA_NAMES:
            for size in range(1, min(len(term.args), 2) + 1):
                if opened := open_lambda(term.with_args(term.args[:size]), ()):
                    copied |= set(variables(*term.args[:size])) - set(variables(opened[0]))
    return copied
