"""Follows faults across calls: needs go up to the callers, and so do arguments that are left unbound."""

from collections.abc import Sequence

from floundercheck.analysis.summaries.domain.facts import LIST, UNBOUND
from floundercheck.analysis.summaries.domain.shapes import Shape, holes
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.analysis.summaries.faults.noting import (
    clause_of,
    fault_of,
    note,
    note_refusable,
    steps_of,
    term_at,
)
from floundercheck.analysis.summaries.faults.records import (
    Faults,
    Turn,
    Unbinding,
)
from floundercheck.analysis.summaries.walk import Walk
from floundercheck.program.core.goals import TRUE
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    CONS,
    Struct,
    Term,
    Var,
    occurrences,
    variables,
)

MAX_HOLES = 3  # of one argument, whose histories are kept


def at_call(walk: Walk, callees: dict[Faults, list[State]], args: Sequence[Term], span: Span | None) -> None:
    """Makes each latent fault of a callee a fault of this call. `callees` has the paths of each pattern."""
    for callee, states in callees.items():
        for n, outline in callee.general.refusable if walk.is_general and callee.general else ():
            note_refusable(walk, states[0], args[n], {outline})
        for need in list(callee.needs):
            use = need.use
            if use.span is None and span:
                use = use._replace(name=str(callee.predicate), span=span)
            is_everywhere = all(need in each.needs for each in callees)
            for state in states:
                term = term_at(state, args, need.position)
                fault = fault_of(walk, state, use, span, args, term, is_everywhere)
                fault.inner = callee, need
                note(walk, state, fault, term)


def after_call(
    state: State, callee: Faults, args: Sequence[Term], answer: Sequence[Shape], span: Span
) -> None:
    """Adds to a path's trail that the callee has left some arguments unbound."""
    left = [
        (var, n) for n, shape in enumerate(answer) if holes(shape) for var in state.free_variables(args[n])
    ]
    if left:
        state.trail = Turn(
            span, tuple([var for var, _ in left]), state.trail, callee, tuple([n for _, n in left])
        )


def after_collecting(walk: Walk, template: Term, result: Term, trail: Turn | None) -> None:
    """Adds the paths on which the first answer that was collected is a copy of an unbound template."""
    for state in walk.paths.copy():
        if type(end := state.followed(result)[0]) is Var and type(template) is Var:
            other, first, rest = state.copy(), Var(), Var()
            other.cells[end], other.cells[rest] = (0, Struct(CONS, (first, rest))), (LIST, None)
            other.trail = None
            for step in steps_of(state, state.followed(template)[0], trail):
                callee, position = step.left or (None, 0)
                other.trail = Turn(
                    step.span, (first,) * step.leaves_unbound, other.trail, callee, (position,)
                )
            walk.paths.append(other)
    walk.merge()


def at_exit(walk: Walk, state: State) -> None:
    """Notes which of the arguments that were unbound a path has bound, and how it has left the others."""
    walk.faults.returns = True
    for n, (arg, shape) in enumerate(zip(walk.args, walk.shapes, strict=True)):
        if holes(shape) and (left := state.free_variables(arg)):
            for end in left[:MAX_HOLES]:
                own = (var for var in variables(walk.rule.head[n]) if state.followed(var)[0] is end)
                path = Unbinding(
                    clause_of(walk), steps_of(state, end), next(own, None), end is state.followed(arg)[0]
                )
                walk.faults.paths.unbinding.setdefault(n, []).append(path)
        elif holes(shape):
            walk.faults.bound.add(n)
            written = walk.rule.head[n]
            is_own = type(written) is Var and occurrences(*walk.rule.head)[written] == 1
            if shape == UNBOUND and is_own and walk.rule.goal is not TRUE:
                walk.faults.computed.add(n)
