"""Compiles the built-ins that have a kind of goal of their own, such as `catch/3` and `findall/3`.

A function here that returns None leaves an ordinary call.
"""

from collections.abc import Callable

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.compile.do_loops import compile_loop
from floundercheck.program.compile.fd_equations import compile_equation
from floundercheck.program.compile.fd_tables import compile_table
from floundercheck.program.compile.function_notation import compile_evaluation
from floundercheck.program.compile.known_results import compile_option, compile_setting
from floundercheck.program.compile.nu_quantifiers import (
    compile_closed,
    compile_conditional,
    compile_existential,
    compile_negation,
)
from floundercheck.program.compile.real_constraints import compile_real_constraint
from floundercheck.program.compile.suspend_calls import compile_suspend
from floundercheck.program.compile.when_conditions import waiting_condition
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.conditions import AllOf, Opaque
from floundercheck.program.core.goals import Catch, Collect, Goal, Unify, Wait
from floundercheck.syntax.terms import DICT, NIL, Struct, Var, has_functor


def _catch(compiler: Compiler, term: Struct, site: Site) -> Goal:
    goal, catcher, recovery = term.args
    return Catch(compiler.goal(goal, site), catcher, compiler.goal(recovery, site), site.span)


def _findall(compiler: Compiler, term: Struct, site: Site) -> Goal:
    template, goal, result, *tail = term.args
    end = tail[0] if tail else Struct(NIL)
    rest = (template, compiler.goal(goal, site), goal, (), result, end, site.span)
    return Collect("findall", *rest, compiler.written_as(term, site))


def _bagof(compiler: Compiler, term: Struct, site: Site) -> Goal:
    template, goal, result = term.args
    hidden = []
    goal, module = strip_module(goal, site.module)
    while has_functor(goal, "^", 2):
        hidden.append(goal.args[0])
        goal, module = strip_module(goal.args[1], module)
    compiled = compiler.goal(goal, site._replace(module=module))
    rest = (template, compiled, goal, tuple(hidden), result, Struct(NIL), site.span)
    return Collect("setof" if term.name == "setof" else "bagof", *rest, compiler.written_as(term, site))


def _when(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    if (condition := waiting_condition(term.args[0])) is None:
        return None
    return Wait(condition, compiler.goal(term.args[1], site), site.shown, False, site.module, site.span)


def _wait(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """`'$wait'(Kind, Shown, Condition, Goal)`, where a variable for `Shown` stands for the user's goal."""
    kind, shown, when, goal = term.args
    if (condition := waiting_condition(when)) is None:
        return None
    shown = site.shown if type(shown) is Var else shown
    if has_functor(kind, "at_most", 0):
        condition = AllOf((condition, Opaque(shown)))
    return Wait(
        condition,
        compiler.goal(goal, site),
        shown,
        has_functor(kind, "constraint", 0),
        site.module,
        site.span,
    )


def _dict_term(compiler: Compiler, term: Struct, site: Site) -> Goal:
    """`'$dict_term'(Dict, Tag, Items)` takes a dict apart, whose functor no text can spell."""
    return Unify(term.args[0], Struct(DICT, term.args[1:]), site.span)


FORMS: dict[tuple[str, int], Callable[[Compiler, Struct, Site], Goal | None]] = {
    ("catch", 3): _catch,
    ("findall", 3): _findall,
    ("findall", 4): _findall,
    ("bagof", 3): _bagof,
    ("setof", 3): _bagof,
    ("when", 2): _when,
    ("option", 3): compile_option,
    ("select_option", 4): compile_option,
    ("setting", 2): compile_setting,
    ("do", 2): compile_loop,
    ("suspend", 3): compile_suspend,
    ("$dict_term", 3): _dict_term,
    ("$wait", 4): _wait,
    ("{}", 1): compile_real_constraint,
    ("tuples_in", 2): compile_table,
    ("$equation", 1): compile_equation,
    ("$evaluate", 2): compile_evaluation,
    ("$negation", 2): compile_negation,
    ("$if", 3): compile_conditional,
    ("$once_closed", 3): compile_closed,
    ("$some", 2): compile_existential,
}
