"""Finds the delays that are wrong: a run goes wrong, and comes right if that one delay is changed."""

import os
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from floundercheck.delays.proposals import Proposal, awaits_more_variables
from floundercheck.delays.runs import Case, Outcome
from floundercheck.delays.search import Search, Step
from floundercheck.delays.sites import Changes, Site, Sites
from floundercheck.delays.uses import Callers, Cases, Use
from floundercheck.program.program import Program
from floundercheck.syntax.places import Place


class Cure(NamedTuple):
    """A change to one delay, and the use that goes wrong without it."""

    use: Use
    step: Step


def sites_of(program: Program) -> Sites:
    """The sites in all of the program's own files."""
    return Sites(program, {os.path.realpath(each.path) for each in program.sources} - program.supplied)


def cures(
    sites: Sites,
    callers: Callers,
    uses: Sequence[Use],
    suspects: Iterable[Use],
    blamed: Container[Place],
    steps: int,
) -> Iterator[Cure]:
    """For each site, the first cure of a case of the `suspects` that harms no case of the `uses`.

    Any delay may be strengthened, but only one that is already `blamed` for some floundering may be weakened.
    """
    search = Search(sites)
    cases = Cases(search, callers, uses, steps)
    found: set[Site] = set()

    def harmed(changes: Changes, besides: Case | None) -> tuple[Case, Outcome] | None:
        reaching = cases.reaching(site.predicate for site in changes)
        return search.harmed((case for use in reaching for case in cases.of(use)), changes, besides)

    for use in suspects:
        for case in chain.from_iterable(search.suspects(cases.of(use))):
            if (outcome := search.outcome(case)).fault != "flounders" or blamed:
                cure = search.cure(case, harmed, partial(_is_wrong, use, outcome, blamed))
                if isinstance(cure, list) and cure[0].proposal.site not in found:
                    found.add(cure[0].proposal.site)
                    yield Cure(use, cure[0])


def _is_wrong(use: Use, outcome: Outcome, blamed: Container[Place], proposal: Proposal) -> bool:
    """Whether the proposal shows the written delay to be at fault.

    A missing delay is at fault only where a real run of coroutines generates for ever.
    """
    if proposal.cause == "waits":
        spans = proposal.site.declarations or [proposal.site.span]
        return proposal.is_likely and not use.late and any(each.place in blamed for each in spans)
    if not proposal.site.wake:
        return outcome.fault == "loops" and outcome.has_waited and use.kind != "likely"
    return use.kind != "likely" or awaits_more_variables(proposal)
