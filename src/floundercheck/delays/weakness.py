"""Finds the delays that are too weak: a run goes wrong, and comes right if that one delay waits for more."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from floundercheck.delays.proposals import Proposal, awaits_more_variables
from floundercheck.delays.runs import Case, Outcome
from floundercheck.delays.search import Search, Step, place_of
from floundercheck.delays.sites import Changes, Site, Sites
from floundercheck.delays.uses import Callers, Cases, Use
from floundercheck.program.program import Program

MAX_ATTEMPTS = 3  # cases of one use that are tried, if they have one fault


class Weakness(NamedTuple):
    use: Use
    step: Step


def sites_of(program: Program) -> Sites:
    return Sites(program, {os.path.realpath(each.path) for each in program.sources} - program.supplied)


def weaknesses(
    sites: Sites, callers: Callers, uses: Sequence[Use], suspects: Iterable[Use], steps: int
) -> Iterator[Weakness]:
    """The first for each site that a case of the `suspects` shows. Its cure harms no case of the `uses`."""
    search = Search(sites)
    cases = Cases(search, callers, uses, steps)
    found: set[Site] = set()

    def harmed(changes: Changes, besides: Case | None) -> tuple[Case, Outcome] | None:
        reaching = cases.reaching(site.predicate for site in changes)
        return search.harmed((case for use in reaching for case in cases.of(use)), changes, besides)

    for use in suspects:
        attempts: list[object] = []
        for case in cases.of(use):
            outcome = search.outcome(case)
            is_faulty = outcome.fault not in (None, "flounders") or (outcome.early and not outcome.fault)
            if is_faulty and attempts.count(place := place_of(outcome)) < MAX_ATTEMPTS:
                attempts.append(place)
                cure = search.cure(case, harmed, partial(_is_weak, use, outcome))
                if isinstance(cure, list) and cure[0].proposal.site not in found:
                    found.add(cure[0].proposal.site)
                    yield Weakness(use, cure[0])


def _is_weak(use: Use, outcome: Outcome, proposal: Proposal) -> bool:
    """A missing delay counts only where a real run of coroutines generates for ever."""
    if proposal.cause == "waits":
        return False
    if not proposal.site.wake:
        return outcome.fault == "loops" and outcome.has_waited and use.kind != "likely"
    return use.kind != "likely" or awaits_more_variables(proposal)
