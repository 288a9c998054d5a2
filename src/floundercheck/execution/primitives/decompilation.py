"""Tells whether `clause/2` and `retract/1` give a clause back as it was written.

Prolog keeps a clause compiled, and gives back what its expansions and its compiler have made of it.
"""

from floundercheck.execution.interpreter.procedures import IndexedClause
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.lambdas import LOAD_APPLY_MACROS
from floundercheck.program.program import Program
from floundercheck.syntax.terms import DICT_ACCESS, Struct, Term, has_functor

# The goals that library(apply_macros) and library(clpfd) expand, besides the constraints that start with `#`.
_EXPANDED = frozenset({"maplist", "forall", "once", "ignore", "phrase", "call_dcg", "in", ">>"})


def is_kept_as_written(program: Program, predicate: Predicate, rule: IndexedClause) -> bool:
    """Whether Prolog surely gives the clause back just as we have it."""
    clause = rule.clause
    if clause.matching or clause.is_grammar_rule:
        return False
    if has_functor(clause.body, "true", 0):
        return True
    if clause.module != predicate.module or not _has_plain_goals(clause.body):
        return False
    if clause.span is None or not program.dialect.loads_in_swi:  # an asserted clause is not expanded
        return True
    if DICT_ACCESS in clause.names or (rule.moved_unifications and not predicate.dynamic):
        return False
    return (LOAD_APPLY_MACROS | {"yall"}).isdisjoint(program.loaded_libraries) or not any(
        name in _EXPANDED or name.startswith("#") for name in clause.names
    )


def _has_plain_goals(body: Term) -> bool:
    """Whether compiling keeps the body's form: it has no variable goal, qualifier or left-nested comma."""
    stack = [body]
    while stack:
        goal = stack.pop()
        if type(goal) is not Struct or has_functor(goal, ":", 2) or has_functor(goal, "|", 2):
            return False
        if has_functor(goal, ",", 2) and has_functor(goal.args[0], ",", 2):
            return False
        if is_connective(goal):
            stack += goal.args
    return True
