"""Tasks that share a resource."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

from floundercheck.execution.constraints.domains import INF, SUP, is_finite
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator

Task = tuple[IntVar, IntVar, IntVar]  # its start, its end and how much it uses


class NoOverlap(Propagator):
    """One of two tasks ends before the other starts."""

    __slots__ = ("durations",)

    def __init__(self, first: IntVar, second: IntVar, durations: tuple[int, int]) -> None:
        super().__init__((first, second))
        self.durations = durations

    def run(self, network: Network) -> None:
        tasks = list(zip(self.variables, self.durations, strict=True))
        network.store.fuel -= 8
        for (early, early_length), (late, late_length) in (tasks, tasks[::-1]):
            if early.high + early_length <= late.low:
                network.retire(self)
                return
            if late.low + late_length > early.high and is_finite(early.domain) and is_finite(late.domain):
                network.bound(late, early.low + early_length, SUP)
                network.bound(early, INF, late.high - early_length)


class Cumulative(Propagator):
    """At no time do the tasks use more than `limit`. It reasons from the times when each is sure to run."""

    __slots__ = ("limit", "tasks")

    def __init__(self, tasks: Sequence[Task], limit: int) -> None:
        super().__init__(variable for task in tasks for variable in task)
        self.tasks, self.limit = tuple(tasks), limit

    def run(self, network: Network) -> None:
        sure = [(start.high, end.low, use.low) for start, end, use in self.tasks]
        steps: Counter[int] = Counter()
        for begin, end, use in sure:
            if begin < end:
                steps[begin] += use
                steps[end] -= use
        times = sorted(steps)
        profile = list(zip(pairwise(times), accumulate(steps[time] for time in times), strict=False))
        network.store.charge(8 + len(sure) * (2 + len(profile)))
        if any(load > self.limit for _, load in profile):
            raise Inconsistent
        if all(each.value is not None for each in self.variables):
            network.retire(self)
            return
        for (start, finish, amount), (begin, end, use) in zip(self.tasks, sure, strict=True):
            for (first, after), load in profile:
                if begin <= first and after <= end:
                    network.bound(amount, INF, self.limit - load + use)
                elif load + use > self.limit:
                    if start.low < after and finish.low > first:
                        network.bound(start, min(after, finish.low), SUP)
                    if finish.high > first and start.high < after:
                        network.bound(finish, INF, max(first, start.high))
