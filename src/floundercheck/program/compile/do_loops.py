"""`( Iterators do Body )`, which stands for a recursive predicate of two clauses."""

from typing import NamedTuple

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.goals import And, Call, Goal
from floundercheck.program.core.predicates import SYSTEM, Clause
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    in_module,
    operands,
    split_list,
    variables,
)


class _Parts(NamedTuple):
    """What iterators add to a loop, in the order of the `'$iterator'` rules."""

    before: list[Term]  # goals
    first: list[Term]  # arguments of the first call
    last: list[Term]  # arguments of the clause that ends the loop
    current: list[Term]  # arguments of the clause that goes on
    step: list[Term]  # goals ahead of the body
    following: list[Term]  # arguments of the recursive call


def compile_loop(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    iterators, body = term.args
    if (parts := _parts(compiler, iterators, site)) is None:
        return None
    loop = compiler.library.hidden_predicate(site.module, "do", len(parts.first))
    steps = [in_module(SYSTEM, goal) for goal in parts.step]
    again = Struct(loop.name, tuple(parts.following))
    loop.span = site.span
    loop.clauses = [
        Clause(tuple(parts.last), Struct("!"), site.module, site.span),
        Clause(tuple(parts.current), conjunction([*steps, body, again]), site.module, site.span),
    ]
    before = [compiler.goal(goal, site) for goal in parts.before]
    return And((*before, Call(loop, tuple(parts.first), site.module, site.span)))


def _parts(compiler: Compiler, iterators: Term, site: Site) -> _Parts | None:
    parts = _Parts([], [], [], [], [], [])
    for iterator in operands(iterators, ","):
        if type(iterator) is Struct and iterator.name == "param":
            for var in variables(iterator):
                parts.last.append(Var())
                for arguments in (parts.first, parts.current, parts.following):
                    arguments.append(var)
            continue
        rule = compiler.expand(Struct("$iterator", (iterator,)), site)
        if rule is None or not has_functor(rule, "loop", len(parts)):
            return None
        for part, items in zip(parts, rule.args, strict=True):
            part.extend(split_list(items)[0])
    return parts
