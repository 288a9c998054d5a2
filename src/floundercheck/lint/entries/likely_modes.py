"""The mode that a predicate is likely meant for, where nobody has declared one."""

from collections.abc import Iterator, Sequence

from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.roles import Role, Roles
from floundercheck.syntax.terms import Var, variables


def likely_outputs(predicate: Predicate, roles: Roles) -> Iterator[tuple[bool, ...]]:
    """For each likely mode, which arguments are unbound at the call.

    One mode comes from what the predicate does, and others from the way that the program calls it.
    """
    arguments = roles.of(predicate).arguments
    yield tuple(_is_output(role, is_last=n == len(arguments)) for n, role in enumerate(arguments, 1))
    for caller in roles.graph.callers(predicate):
        for clause in caller.clauses if caller is not predicate else ():
            yield from _fresh_arguments(predicate, clause, roles, arguments)


def _is_output(role: Role, *, is_last: bool) -> bool:
    if role & (Role.DOMAIN | Role.LABELLED):
        return True
    if Role.COMPUTED in role:
        return is_last or Role.INPUT not in role
    return is_last and Role.INPUT not in role


def _fresh_arguments(
    predicate: Predicate, clause: Clause, roles: Roles, arguments: Sequence[Role]
) -> Iterator[tuple[bool, ...]]:
    """An argument that is needed is left out: its variable may be bound later, to wake the goal."""
    seen = set(variables(*clause.args))
    for goal, _, _ in roles.body(clause.body, clause.module).uses:
        if (goal.name, len(goal.args)) == predicate.key:
            fresh = (type(arg) is Var and arg not in seen for arg in goal.args)
            yield tuple(
                f and _is_output(role, is_last=True) for f, role in zip(fresh, arguments, strict=True)
            )
        seen.update(variables(goal))
