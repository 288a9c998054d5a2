"""The modes that a predicate is likely meant for, where nobody has declared one."""

from collections.abc import Iterator

from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.roles import Role, Roles
from floundercheck.syntax.terms import Var, variables


def likely_outputs(predicate: Predicate, roles: Roles) -> Iterator[tuple[frozenset[int], bool]]:
    """For each likely mode, the arguments that are unbound at the call, and whether that is tentative.

    What the predicate gives a domain, labels or computes is surely an output. Its last argument may be one,
    and so may any that the program itself passes a new variable for.
    """
    arguments = roles.of(predicate).arguments
    last = len(arguments) - 1
    sure = frozenset(n for n, role in enumerate(arguments) if _is_output(role, is_last=n == last))
    possible = frozenset(n for n, role in enumerate(arguments) if Role.INPUT not in role) | sure
    yield sure, False
    yield sure | (possible & {last}), True
    for caller in roles.graph.callers(predicate):
        for clause in caller.clauses if caller is not predicate else ():
            for fresh in _fresh_arguments(predicate, clause, roles):
                yield fresh & possible, not fresh & possible <= sure


def _is_output(role: Role, *, is_last: bool) -> bool:
    if role & (Role.DOMAIN | Role.LABELLED):
        return True
    return Role.COMPUTED in role and (is_last or Role.INPUT not in role)


def _fresh_arguments(predicate: Predicate, clause: Clause, roles: Roles) -> Iterator[frozenset[int]]:
    seen = set(variables(*clause.args))
    for goal, _, _ in roles.body(clause.body, clause.module).uses:
        if (goal.name, len(goal.args)) == predicate.key:
            yield frozenset(n for n, arg in enumerate(goal.args) if type(arg) is Var and arg not in seen)
        seen.update(variables(goal))
