"""Notes the calls that surely fail for the sort of an argument, such as `member(X, 3)` or `N + 1 is M`.

Prolog raises no error for these, so the program just says `false`.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_

from floundercheck.analysis.summaries.domain.facts import NONVAR
from floundercheck.analysis.summaries.faults.noting import fault_of, name_of
from floundercheck.analysis.summaries.faults.records import Use
from floundercheck.analysis.summaries.faults.refusals import described, sorts_of
from floundercheck.analysis.summaries.walk import Walk
from floundercheck.program.core.argument_types import EVERY_SORT, TYPES, Sort, sort_of
from floundercheck.program.core.goals import Call, Collect, IfThenElse, Not, subgoals
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Signature
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var, stands_for_another, variables

MAX_HEADS = 500  # of one predicate, since they are looked at for each call

# The types by which a message names what the heads of a predicate have, the narrowest first.
_NAMED = [TYPES[name] for name in ("number", "name", "string", "list", "atomic", "compound")]
# The sorts of one type. That a predicate has no clause for `[]`, say, is a matter of values.
_FAMILIES = TYPES["number"].sorts, TYPES["list"].sorts


def at_signature(walk: Walk, call: Call, signature: Signature) -> None:
    """A test is left alone, since it is there to fail on some terms."""
    if _is_judged(walk, call) and "observer" not in signature.traits:
        _note(walk, call, ((term, type_.sorts, type_.name) for term, type_ in signature.gives))


def at_heads(walk: Walk, call: Call) -> None:
    """Notes a call that no head of its predicate can match."""
    if _is_judged(walk, call) and (known := [n for n, arg in enumerate(call.args) if _is_bound(walk, arg)]):
        heads = ((call.args[n], _sorts_in_heads(walk.table.program, call.predicate, n)) for n in known)
        _note(walk, call, ((term, sorts, _name(sorts)) for term, sorts in heads if sorts != EVERY_SORT))


def _is_judged(walk: Walk, call: Call) -> bool:
    """Only what fails whoever calls the clause counts. A test or a query may negate it on purpose."""
    is_plain = walk.is_general if walk.rule.origin else not walk.is_negated
    return bool(is_plain and call.span and walk.paths) and not (walk.catching or walk.rule.values)


def _is_bound(walk: Walk, term: Term) -> bool:
    end, facts, _ = walk.paths[0].followed(term)
    if type(end) is Struct:
        return not stands_for_another(end.name, len(end.args))
    return type(end) is not Var or bool(facts & NONVAR)


def _note(walk: Walk, call: Call, wanted: Iterable[tuple[Term, Sort, str]]) -> None:
    for term, sorts, name in wanted:
        if _is_bound(walk, term) and not any(sorts_of(state, term) & sorts for state in walk.paths):
            if not call.predicate.builtin and _is_counterexample(walk, call):
                return
            use = Use("futile", name_of(call), call.span, name)
            fault = fault_of(walk, walk.paths[0], use, call.span, call.args, term, True)
            fault.got = described(walk.paths[0], term)
            walk.faults.paths.manifest.append(fault)
            return


def _is_counterexample(walk: Walk, call: Call) -> bool:
    r"""Whether the call has its inputs written out and is asked whether it fails, as in `\+ valid(junk)`."""
    if (goal := walk.current) is None:
        return False
    if not walk.rule.origin:  # a test may also say that there are no answers
        if any(type(each) is Collect and goal in subgoals(each.goal) for each in subgoals(walk.rule.goal)):
            return True
    elif not set(variables(*call.args)) <= set(walk.rule.occurrences.new.get(goal, ())):
        return False
    return any(
        (type(each) is Not and each.goal is goal) or (type(each) is IfThenElse and each.test is goal)
        for each in subgoals(walk.rule.goal)
    )


def _sorts_in_heads(program: Program, predicate: Predicate, position: int) -> Sort:
    """The sorts that the heads match there: all, if the predicate may have clauses that were not read."""
    is_open = predicate.dynamic or predicate.multifile or predicate.opaque or predicate.uncertain
    if is_open or predicate.relation or not predicate.clauses or predicate in program.assertions:
        return EVERY_SORT
    if predicate.clauses[0].module != predicate.module:  # it adds to a hook of another module
        return EVERY_SORT
    if position in predicate.meta_arguments:  # it gets Module:Argument
        return EVERY_SORT
    if len(predicate.clauses) > MAX_HEADS:
        return EVERY_SORT
    found = Sort(0)
    for clause in predicate.clauses:
        if type(arg := clause.args[position]) is Struct and stands_for_another(arg.name, len(arg.args)):
            return EVERY_SORT
        if (sort := sort_of(arg)) is None:
            return EVERY_SORT
        found |= sort
    return reduce(or_, (family for family in _FAMILIES if family & found), found)


def _name(sorts: Sort) -> str:
    return next((each.name for each in _NAMED if sorts in each.sorts), "term of another sort")
