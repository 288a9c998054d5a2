"""NU-Prolog's sound negation, if-then-else and aggregates, which wait for all but their local variables.

A variable is local if `some` or `all` quantifies it, or if it occurs just once in its clause.
"""

from collections.abc import Collection

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.conditions import AllOf, Condition, IsVar, NonGround, Opaque, Undecided
from floundercheck.program.core.goals import Goal, IfThenElse, Not, Wait
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, make_list, substitute, variables

_EXISTENTIAL = ("some", "gSome")
_QUANTIFIERS = (*_EXISTENTIAL, "all", "gAll")


def compile_existential(compiler: Compiler, term: Struct, site: Site) -> Goal:
    """Compiles `'$some'(Variables, Goal)`: the goal, with those variables renamed apart."""
    quantified, goal = term.args
    return compiler.goal(substitute(goal, _renaming(quantified)), site)


def compile_negation(compiler: Compiler, term: Struct, site: Site) -> Goal:
    """`'$negation'(Kind, Goal)`, where `Kind` is `constraint` for `~=`."""
    kind, goal = term.args
    negation = Not(compiler.goal(goal, site), site.span)
    condition = _undetermined(goal, compiler.singletons)
    return Wait(condition, negation, site.shown, has_functor(kind, "constraint", 0), site.module, site.span)


def compile_conditional(compiler: Compiler, term: Struct, site: Site) -> Goal:
    """`'$if'(Test, Then, Else)`. What `Test` quantifies reaches into `Then`, once for each solution."""
    test, then, otherwise = term.args
    condition = _undetermined(test, compiler.singletons)
    test, quantified = _strip_existentials(test)
    renaming = _renaming(make_list(quantified))
    test_goal = compiler.goal(substitute(test, renaming), site)
    then_goal = compiler.goal(substitute(then, renaming), site)
    choice = IfThenElse(test_goal, then_goal, compiler.goal(otherwise, site), bool(quantified), site.span)
    return Wait(condition, choice, site.shown, False, site.module, site.span)


def compile_closed(compiler: Compiler, term: Struct, site: Site) -> Goal:
    """`'$once_closed'(Kind, Formula, Goal)`: an aggregate, which waits for what `Formula` leaves free."""
    kind, formula, goal = term.args
    condition: Condition = NonGround(make_list(_outside(formula, compiler.singletons)))
    if has_functor(kind, "at_most", 0):
        condition = AllOf((condition, Opaque(site.shown)))
    return Wait(condition, compiler.goal(goal, site), site.shown, False, site.module, site.span)


def _renaming(quantified: Term) -> dict[Var, Term]:
    return {var: Var(var.name) for var in variables(quantified)}


def _strip_existentials(goal: Term) -> tuple[Term, list[Var]]:
    quantified = []
    while type(goal) is Struct and goal.name in _EXISTENTIAL and len(goal.args) == 2:
        quantified += variables(goal.args[0])
        goal = goal.args[1]
    return goal, quantified


def _undetermined(goal: Term, singletons: Collection[Var]) -> Condition:
    """What holds until the truth of `goal` is settled. An equation may be settled before it is ground."""
    outside = _outside(goal, singletons)
    open_inputs = NonGround(outside[0] if len(outside) == 1 else make_list(outside))
    goal, _ = _strip_existentials(goal)
    if not has_functor(goal, "=", 2):
        return open_inputs
    local = set(variables(goal)).difference(outside)
    if not local:
        return Undecided(*goal.args)
    for subject, pattern in (goal.args, goal.args[::-1]):
        if type(subject) is Var and subject not in local and _tests_only_functor(pattern, local):
            return IsVar(subject)
    return AllOf((open_inputs, Undecided(*goal.args), Opaque(goal)))


def _tests_only_functor(pattern: Term, local: set[Var]) -> bool:
    return type(pattern) is Struct and len(local.intersection(pattern.args)) == len(pattern.args)


def _outside(goal: Term, singletons: Collection[Var]) -> list[Var]:
    """The variables that are not local."""
    free: dict[Var, None] = {}
    stack: list[tuple[Term, frozenset[Var]]] = [(goal, frozenset())]
    while stack:
        term, bound = stack.pop()
        if type(term) is Var and term not in bound and term not in singletons:
            free[term] = None
        elif type(term) is Struct and term.name in _QUANTIFIERS and len(term.args) == 2:
            stack.append((term.args[1], bound.union(variables(term.args[0]))))
        elif type(term) is Struct:
            stack += [(arg, bound) for arg in reversed(term.args)]
    return list(free)
