"""Whether a waiting goal builds a term on demand. It is tried in the interpreter, to see what it does."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.graphs import reachable
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.roles import Roles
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
    from floundercheck.execution.interpreter.outcomes import Answer, Pending

STEPS = 2_000
MAX_OTHERS = 20  # waiting goals that a lazy list may draw on


class Laziness:
    def __init__(self, roles: Roles) -> None:
        self._roles = roles

    def is_open_tail(self, goal: "Pending", waiting: "Sequence[Pending]") -> bool:
        """Given a cell to fill in, the goal supplies its element, and then waits for the rest in turn.

        It may draw on the other goals that are `waiting`. Once it has run out, it takes only `[]`.
        A goal that takes both a cell and `[]` is a consumer.
        """
        if goal.finite_domain or len(goal.awaited) != 1:
            return False
        if goal.constraint and has_functor(goal.goal, "lazy_list", 2):  # as library(lazy_lists) shows it
            return True
        others = [each for each in waiting if each is not goal and not each.constraint][:MAX_OTHERS]
        posted = [in_module(each.module, each.goal) for each in (*others, goal)]

        def takes_nil() -> bool:
            return _first(self._run(goal, *posted, struct("=", goal.awaited[0], make_list([])))) is not None

        element, rest = Var(), Var()
        watched = struct("=", Var(), struct("cell", element, rest, make_list(variables(goal.goal))))
        run = self._run(goal, watched, *posted, struct("=", goal.awaited[0], make_list([element], rest)))
        if (answer := _first(run)) is None:
            return run.complete and run.exception is None and self._freezes_again(goal) and takes_nil()
        match answer.goal:
            case Struct(args=(Struct(args=(_, Struct(args=(made, tail, known)))), _)):
                is_supplied = type(made) is not Var or made in split_list(known)[0]
                return is_supplied and _waits_inside(answer.pending, tail) and not takes_nil()
        return False

    def is_open_part(self, goal: "Pending") -> bool:
        """As a lazy list, with other cells: the goal builds its own trigger, and waits again inside it."""
        if not has_functor(goal.goal, "freeze", 2):
            return False
        answer = _first(self._run(goal, struct("=", Var(), goal.goal.args[0]), goal.goal.args[1]))
        match answer and answer.goal:
            case Struct(args=(Struct(args=(_, Struct() as made)), _)) if answer and made.name != CONS:
                return _waits_inside([each for each in answer.pending if each.span == goal.span], made)
        return False

    def is_lazy_output(self, goal: "Pending", call: Term) -> bool:
        """A recursive goal is frozen on the output itself. Made-up inputs may keep it from running here."""
        return self._freezes_again(goal) and type(call) is Struct and goal.awaited[0] in call.args

    def _freezes_again(self, goal: "Pending") -> bool:
        """Whether the frozen goal is a call of a recursive predicate that delays goals in turn."""
        if not has_functor(goal.goal, "freeze", 2):
            return False

        def callees(summary: Summary) -> list[Summary]:
            return summary.callees()

        frozen = subgoals(compile_goal(self._roles.program, goal.goal.args[1], goal.module, None))
        own = [each.predicate for each in frozen if type(each) is Call and not each.predicate.builtin]
        called = [self._summaries.relation(predicate) for predicate in own[:1]]
        reached = reachable((each for first in called for each in callees(first)), callees)
        return any(each.predicate in own[:1] for each in reached) and any(each.woken for each in reached)

    @cached_property
    def _summaries(self) -> Summaries:
        return Summaries(self._roles.program)

    def _run(self, goal: "Pending", *query: Term) -> "Run":
        return self._interpreter.run(conjunction(query), goal.module, steps=STEPS)

    @cached_property
    def _interpreter(self) -> "Interpreter":
        from floundercheck.execution.interpreter.interpreter import Interpreter

        return Interpreter(self._roles.program)


def _first(run: "Run") -> "Answer | None":
    return next(iter(run), None)


def _waits_inside(goals: "Sequence[Pending]", term: Term) -> bool:
    return not {variable for goal in goals for variable in goal.awaited}.isdisjoint(variables(term))
