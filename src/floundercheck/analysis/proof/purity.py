"""Whether some code is pure, so that the most general call of it stands for all the others.

Take a derivation of a more bound call that flounders. The general call can choose the same clauses, and it
wakes no goal that the other did not, so it flounders too, or raises an error, or does not end.
"""

from floundercheck.analysis.summaries.rules import Rule
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.graphs import breadth_first
from floundercheck.program.compile.compiler import compile_call
from floundercheck.program.core.conditions import AllOf, AnyOf, Condition, IsVar, NonGround
from floundercheck.program.core.goals import And, Call, Goal, MetaCall, Or, Scope, Unify, Wait, subgoals
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Act
from floundercheck.syntax.terms import substitute


def is_pure(table: Summaries, general: Summary) -> bool:
    """Whether the code has no cut, negation, type test, copy or side effect.

    `general` is its unpruned summary.
    """

    def is_pure_goal(goal: Goal, rule: Rule) -> bool:
        if type(goal) is MetaCall:
            closure = substitute(goal.closure, rule.values)
            goal = compile_call(table.program, closure, goal.extra, goal.module, None)
        if type(goal) is Call:
            return _is_relation(goal.predicate)
        return _only_wakes(goal.condition) if type(goal) is Wait else type(goal) in (And, Or, Scope, Unify)

    rules = (rule for each in breadth_first([general], Summary.callees) for rule in table.rules(each))
    return all(is_pure_goal(goal, rule) for rule in rules for goal in subgoals(rule.goal))


def _is_relation(predicate: Predicate) -> bool:
    """Whether a call of the predicate is pure in itself. The goals in its clauses are judged separately."""
    if predicate.builtin and predicate.name == "$in":  # it is in a helper that only describes a built-in
        return True
    signature = predicate.signature
    if not (signature and predicate.relation):
        is_changed = predicate.dynamic or predicate.multifile or predicate.opaque or predicate.aggregated
        return bool(predicate.clauses) and not is_changed
    return bool({"constraint", "relation"} & signature.traits or signature.acted_on(Act.BOUNDS, Act.LABELS))


def _only_wakes(condition: Condition) -> bool:
    """Whether binding more can end the wait, and never begin it."""
    if isinstance(condition, AllOf | AnyOf):
        return all(map(_only_wakes, condition.parts))
    return isinstance(condition, IsVar | NonGround)
