"""The share of the goals in real code that a directed run reaches from their own predicate.

A seeded sample of the calls in each file is taken as sites, with no route. The last argument is first left
unbound, and if that reaches nothing all arguments are ground. No real Prolog is started.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from random import Random

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.grounding import Grounding
from floundercheck.execution.shares import Share
from floundercheck.execution.witness.directed import DirectedRuns, Lead, Shown
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.load.loader import load
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Span
from floundercheck.verdict.effort import DEFAULT_STEPS


def sites(program: Program) -> Iterator[tuple[Predicate, Span]]:
    """The calls that are written in the first file."""
    for predicate in program.predicates:
        for clause in predicate.clauses:
            if clause.span and clause.span.source is program.sources[0]:
                calls = (each for each in subgoals(program.body(clause)) if type(each) is Call)
                yield from dict.fromkeys((predicate, each.span) for each in calls if each.span)


def reach(runs: DirectedRuns, predicate: Predicate, site: Span, steps: int) -> Iterator[Shown | None]:
    for outputs in dict.fromkeys([frozenset(range(predicate.arity)[-1:]), frozenset[int]()]):
        yield (shown := runs.attempt(Lead(predicate, outputs, (), site, "reached"), steps))
        if shown:
            return


@deep_recursion()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--sample", type=int, default=10, help="sites in each file")
    parser.add_argument("--steps", type=int, default=Share.MADE_UP.of(DEFAULT_STEPS))
    parser.add_argument("--list", action="store_true", help="print the sites that are not reached")
    args = parser.parse_args()
    counts, times = Counter[str](), list[float]()
    for path in args.files:
        try:
            program = load([path])
            found = list(sites(program))
        except InputError:
            continue
        runs = DirectedRuns(program, Grounding(Summaries(program)).on_success)
        for predicate, site in Random(0).sample(found, min(args.sample, len(found))):
            start, shown = time.process_time(), None
            for shown in reach(runs, predicate, site, args.steps):  # noqa: B007
                times.append(-start + (start := time.process_time()))
            counts["not reached" if not shown else "with stand-ins" if shown.stand_ins else "witness"] += 1
            if args.list and not shown:
                print(f"{site.place}: {predicate}: {' '.join(site.text.split())[:60]}")
    for name, count in sorted(counts.items()):
        print(f"{name}: {count} of {counts.total()}, {count / counts.total():.1%}")
    times.sort()
    median, tail = (1000 * times[int(share * len(times))] for share in (0.5, 0.9))
    print(f"CPU for an attempt: median {median:.1f} ms, 90% within {tail:.0f} ms, in all {sum(times):.1f} s")


if __name__ == "__main__":
    main()
