"""Whether a waiting goal builds a term on demand. It is woken in the interpreter, to see what it does."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.graphs import reachable
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.syntax.terms import (
    CONS,
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    in_module,
    make_list,
    split_list,
    struct,
    variables,
)

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.interpreter import Interpreter, Run
    from floundercheck.execution.interpreter.outcomes import Pending

STEPS = 2_000
MAX_OTHERS = 20  # waiting goals that a lazy list may draw on


class LazyTerms:
    def __init__(self, table: Summaries) -> None:
        self._table = table.written

    def is_open_end(self, goal: "Pending", waiting: "Sequence[Pending]") -> bool:
        """Whether it is the end of a lazy list or tree. It may draw on the other goals that are `waiting`."""
        if goal.finite_domain or len(goal.awaited) != 1:
            return False
        if goal.constraint and has_functor(goal.goal, "lazy_list", 2):  # as library(lazy_lists) shows it
            return True
        others = [each for each in waiting if each is not goal and not each.constraint][:MAX_OTHERS]
        return (
            self._gives_cell(goal, [])
            or bool(others and self._gives_cell(goal, others))
            or self._gives_node(goal)
        )

    def freezes_again(self, goal: "Pending") -> bool:
        """Whether it freezes a call of a recursive predicate that delays goals in turn."""
        if not has_functor(goal.goal, "freeze", 2):
            return False
        frozen = subgoals(compile_goal(self._table.program, goal.goal.args[1], goal.module, None))
        called = [each.predicate for each in frozen if type(each) is Call and not each.predicate.builtin]
        own = [self._table.relation(predicate) for predicate in called[:1]]
        reached = reachable((each for first in own for each in first.callees()), Summary.callees)
        return any(each.predicate is own[0].predicate for each in reached) and any(
            each.woken for each in reached
        )

    def _gives_cell(self, goal: "Pending", others: "Sequence[Pending]") -> bool:
        """Whether the goal, given a list cell, supplies its element and then waits for the rest in turn.

        Once it has run out, it takes only `[]`. A goal that takes both a cell and `[]` is a consumer.
        """
        posted = [in_module(each.module, each.goal) for each in (*others, goal)]

        def takes_nil() -> bool:
            return any(self._run(goal, *posted, struct("=", goal.awaited[0], make_list([]))))

        element, rest = Var(), Var()
        watched = struct("=", Var(), struct("cell", element, rest, make_list(variables(goal.goal))))
        run = self._run(goal, watched, *posted, struct("=", goal.awaited[0], make_list([element], rest)))
        if (answer := next(iter(run), None)) is None:
            return run.complete and run.exception is None and self.freezes_again(goal) and takes_nil()
        match answer.goal:
            case Struct(args=(Struct(args=(_, Struct(args=(made, tail, known)))), _)):
                is_supplied = type(made) is not Var or made in split_list(known)[0]
                return is_supplied and _waits_inside(answer.pending, tail) and not takes_nil()
        return False

    def _gives_node(self, goal: "Pending") -> bool:
        """Whether the frozen goal builds its own trigger, other than as a list, and waits inside that."""
        if not has_functor(goal.goal, "freeze", 2):
            return False
        answer = next(iter(self._run(goal, struct("=", Var(), goal.goal.args[0]), goal.goal.args[1])), None)
        match answer and answer.goal:
            case Struct(args=(Struct(args=(_, Struct() as made)), _)) if answer and made.name != CONS:
                return _waits_inside([each for each in answer.pending if each.span == goal.span], made)
        return False

    def _run(self, goal: "Pending", *query: Term) -> "Run":
        return self._interpreter.run(conjunction(query), goal.module, steps=STEPS)

    @cached_property
    def _interpreter(self) -> "Interpreter":
        from floundercheck.execution.interpreter.interpreter import Interpreter

        return Interpreter(self._table.program)


def _waits_inside(goals: "Sequence[Pending]", term: Term) -> bool:
    return not {variable for goal in goals for variable in goal.awaited}.isdisjoint(variables(term))
