"""What a verdict takes on trust: the sites that can matter to it, with their places."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.proof.caveats import Caveats
from floundercheck.analysis.proof.triggers import triggered
from floundercheck.analysis.sites import Site
from floundercheck.analysis.summaries.reach import Reach
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.syntax.places import Note, Place, Span


def predicate_assumptions(
    analysis: Analysis, table: Summaries, summaries: Sequence[Summary]
) -> dict[Summary, list[Note]]:
    """For each predicate, what its models assume of any call."""
    reach, caveats = table.reach, Caveats(table)
    assumed = possible(analysis, reach, {each: reach.assumed(each) for each in summaries})
    return {
        each: [
            *caveats.of(each),
            *notes(
                [*assumed[each], *reach.amid_propagation(each)],
                each.predicate.span if each.predicate else None,
            ),
        ]
        for each in summaries
    }


def possible(
    analysis: Analysis, reach: Reach, reached: Mapping[Summary, list[Site]]
) -> dict[Summary, list[Site]]:
    """Leaves out the sites that no call of these summaries can trigger."""
    ruled_out = {site.original for found in reached.values() for site in found if site.is_conditional}
    if ruled_out:
        entries = [entry for entry, found in reached.items() if any(site.is_conditional for site in found)]
        ruled_out -= triggered(analysis, reach, entries, ruled_out)
    return {
        entry: [site for site in found if site.original not in ruled_out] for entry, found in reached.items()
    }


def notes(sites: Iterable[Site], fallback: Span | None, lead: str = "assumes that") -> list[Note]:
    placed = (site.at(fallback) for site in sites)
    return sorted({_note(site.span.place, lead, site.message) for site in placed if site.span})


@lru_cache(maxsize=50_000)
def _note(place: Place, lead: str, message: str) -> Note:
    """Verdicts share their notes, since in a large program each of a thousand has thousands."""
    return Note(place, f"{lead} {message}")
