"""Goals written as functions: ECLiPSe's `Array[I]` and `N is length(L)`."""

from collections.abc import Callable

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.closures import extend
from floundercheck.program.core.goals import And, Goal
from floundercheck.program.library.catalogue import EVALUABLE
from floundercheck.syntax.terms import CONS, Struct, Term, Var, has_functor


def compile_evaluation(compiler: Compiler, term: Struct, site: Site) -> Goal:
    """`'$evaluate'(Which, Goal)` first calls the `subscripts`, or all the `functions`, inside `Goal`."""
    which, goal = term.args
    selects = _is_subscript if has_functor(which, "subscripts", 0) else _is_predicate
    goal, calls = _lift(goal, selects)
    compiler.adopt(goal)
    goals = tuple([compiler.goal(part, site) for part in (*calls, goal)])
    return And(goals) if calls else goals[0]


def _is_subscript(term: Struct) -> bool:
    return term.name == "subscript" and len(term.args) == 2


def _is_predicate(term: Struct) -> bool:
    return term.name != CONS and (term.name, len(term.args)) not in EVALUABLE


def _lift(goal: Term, selects: Callable[[Struct], bool]) -> tuple[Term, list[Struct]]:
    """Replace each outermost selected compound by a variable, which its call gets as a last argument."""
    if type(goal) is not Struct:
        return goal, []
    calls: list[Struct] = []
    stack: list[tuple[Struct, list[Term]]] = [(goal, [])]
    while True:
        parent, done = stack[-1]
        if len(done) == len(parent.args):
            stack.pop()
            if not stack:
                return parent.with_args(done), calls
            stack[-1][1].append(parent.with_args(done))
        elif type(arg := parent.args[len(done)]) is not Struct or not arg.args:
            done.append(arg)
        elif selects(arg):
            done.append(Var())
            calls.append(extend(arg, done[-1:]))
        else:
            stack.append((arg, []))
