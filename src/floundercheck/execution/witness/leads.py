"""What a directed run is asked to show, and what it has shown."""

from typing import Literal, NamedTuple

from floundercheck.execution.stand_ins.trial import StandIn
from floundercheck.execution.witness.witness import Witness
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var

# The errors that may show each kind of fault.
ERRORS = {
    "unbound": ("instantiation_error", "type_error", "existence_error"),
    "refused": ("type_error", "domain_error", "existence_error"),
}


class Lead(NamedTuple):
    """A fault that the analysis suspects, with what it knows of the way there.

    unbound: the call at `site` raises an instantiation error, because of a variable that nothing waits on.
    refused: it raises a type or domain error. printed: it writes out such a variable.
    tested: it is reached with one in it. waits: the start call succeeds while it is still waiting.
    reached: it is reached at all.
    """

    predicate: Predicate  # where the run starts
    outputs: frozenset[int]  # the arguments, from 0, that are unbound at the call. The others are ground
    route: tuple[Span, ...]  # some of the clauses and goals that the path passes, in the order of execution
    site: Span  # the goal at which the fault shows
    kind: Literal["unbound", "refused", "printed", "tested", "waits", "reached"]
    goal: tuple[Term, str] | None = None  # a written goal and its module, to start with instead
    variable: Var | None = None  # if known: the one in the text at `site` that is printed or tested
    through: Span | None = None  # the call that passes the variable on; only a fault inside it counts

    @property
    def module(self) -> str:
        return self.goal[1] if self.goal else self.predicate.module


class Shown(NamedTuple):
    """An exact run that shows the fault of a lead. With no stand-ins it is a witness."""

    lead: Lead
    goal: Term
    module: str
    text: str  # the goal, for the top level
    stand_ins: tuple[StandIn, ...]  # none rests on a guess
    error: Term | None
    caught: bool  # a catch/3 takes the error, and neither throws it on nor halts
    calls: tuple[Span, ...]  # from the start down to the site, which is the last
    witness: Witness | None  # for a goal that waits
    answers: int = 0  # that the goal gives first. If any, only backtracking into it shows the fault
    one_outcome: str | None = None  # why Prolog need not run the goal the same way, as with random numbers
