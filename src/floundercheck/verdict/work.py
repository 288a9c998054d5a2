"""A piece of work is one proof or run, described so that its result can be stored and found again."""

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from floundercheck.domain.modes import Mode
from floundercheck.syntax.terms import Term, functor_names

if TYPE_CHECKING:
    from floundercheck.execution.witness.leads import Lead

Result = TypeVar("Result")


class Work(NamedTuple):
    question: object  # all that tells it from other work on the program; it may hold terms and spans
    subject: "Term | Mode | Lead"  # its result may refer to this very object, and to `goal`
    names: Collection[str]  # of the predicates that it may start with
    goal: Term | None = None  # what it runs, if that may be a directive or a test

    @staticmethod
    def on_goal(goal: Term, module: str, *details: object) -> "Work":
        return Work((goal, module, details), goal, {module, *functor_names(goal)}, goal)

    @staticmethod
    def on_mode(mode: Mode, *details: object) -> "Work":
        args = [(str(arg), arg.is_output) for arg in mode.args]
        return Work((mode.module, mode.name, args, details), mode, {mode.module or "", mode.name})

    @staticmethod
    def on_lead(lead: "Lead", *details: object) -> "Work":
        goal = lead.goal[0] if lead.goal else None
        names = {lead.module, lead.predicate.name, *([] if goal is None else functor_names(goal))}
        return Work((lead.module, lead.predicate.key, lead[1:], details), lead, names, goal)


class Results:
    """Gives the result of each piece of work by doing it. `StoredResults` may spare that."""

    def result(self, work: Work, do: Callable[[], Result]) -> Result:
        return do()

    def close(self) -> None:
        """To be called once all the work on the program has been asked for."""
