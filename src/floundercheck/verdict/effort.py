"""How much work a verdict may take. It is counted, not timed, so every machine gives the same verdicts."""

from typing import NamedTuple

from floundercheck.analysis.bdd.plans import Budget
from floundercheck.execution.shares import Share

DEFAULT_STEPS = 200_000


class Effort(NamedTuple):
    """The bounds for one goal or mode. One that exhausts them is unknown, and its remarks say so."""

    steps: int = DEFAULT_STEPS  # of the interpreter
    nodes: Budget = Budget()  # of BDDs
    reserve: int = 0  # more steps, for a mode whose calls were cut short before they could flounder

    def share(self, share: Share) -> "Effort":
        """With fewer steps. The models are shared by all the entries of a program, and so are its nodes."""
        return self._replace(steps=-(-self.steps // share), reserve=0)
