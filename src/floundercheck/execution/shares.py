"""How an allowance of steps is divided. `verdict.effort.Effort` holds the allowance of one entry."""

from enum import IntEnum


class Share(IntEnum):
    """Each kind of work gets one in this many of the steps of the work that it is part of."""

    SIDE = 4  # a search other than the main one
    STEERED = 16  # one run of a directed search; it gets four times as many each time that it is made again
    MADE_UP = 10  # an entry or a candidate whose calls we make up
    TRIAL = 10  # one trial of some stand-ins
    NO_LEAD = 20  # a mode in which nothing points to a fault
    GLANCE = 40  # a proved goal, to see if it only raises

    def of(self, steps: int) -> int:
        return steps // self
