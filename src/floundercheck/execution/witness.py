"""Goals that show a fault when they are pasted into Prolog."""

from dataclasses import dataclass

from floundercheck.execution.outcomes import Answer, Incident
from floundercheck.syntax.terms import Term


@dataclass(frozen=True, eq=False)
class Witness:
    """A goal whose depth-first search reaches the floundered `answer`."""

    goal: Term
    module: str
    text: str  # the goal in standard Prolog, for the top level
    answer: Answer  # traced
    number: int = 1  # which of the goal's answers that is
    incidents: tuple[Incident, ...] = ()  # what happened to waiting goals on the way
    confirmed: bool = False  # SWI-Prolog showed it


@dataclass(frozen=True, eq=False)
class Sighting:
    """A goal whose depth-first search drops a waiting goal, or commits on one."""

    goal: Term
    module: str
    text: str
    incident: Incident  # traced
