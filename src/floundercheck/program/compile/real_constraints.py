"""Tells the analysis when a constraint of CLP(Q) or CLP(R) waits: for as long as it is not linear.

Which variables must be bound for that depends on its shape, so each shape gets a relation row of its own.
"""

from collections.abc import Iterator
from itertools import islice

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.goals import Call, Goal
from floundercheck.program.core.predicates import SYSTEM, Clause
from floundercheck.syntax.terms import (
    Struct,
    Term,
    conjunction,
    disjunction,
    rename,
    struct,
    subterms,
    variables,
)

MAX_SIZE = 400  # subterms; a larger constraint is only an assumption

_FUNCTIONS = frozenset({"abs", "sin", "cos", "tan", "min", "max", "exp", "pow", "^"})
_GROUND = Struct("ground")


def compile_real_constraint(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """`{Constraints}`. Each part that is not linear as written has become so by the end, or is pending."""
    general = compiler.library.lookup("{}", 1)  # none if it comes from one of the solver's inner modules
    if not (general and term.span) or next(islice(subterms(term), MAX_SIZE, None), None) is not None:
        return None
    shape = rename(term, {})
    assert type(shape) is Struct
    goals: list[Term] = [struct("$hazard", Struct("linear"), shape)]
    for ways in _nonlinear_parts(shape):
        waits = [*(struct("$not_in", _GROUND, each) for each in ways), struct("$pending", shape)]
        goals.append(disjunction([*(struct("$in", _GROUND, each) for each in ways), conjunction(waits)]))
    row = Clause(shape.args, conjunction(goals), SYSTEM, None)
    return Call(compiler.library.with_row(general, row), term.args, site.module, site.span)


def _nonlinear_parts(constraint: Term) -> Iterator[tuple[Term, ...]]:
    """For each part that is not linear, the terms of which one must be ground to make it so."""
    for part in subterms(constraint):
        if type(part) is not Struct:
            continue
        ways: tuple[Term, ...] = (part,) if part.name in _FUNCTIONS else ()
        if part.name in ("*", "/"):
            ways = part.args if part.name == "*" else part.args[1:]
        if ways and all(variables(each) for each in ways):
            yield ways
