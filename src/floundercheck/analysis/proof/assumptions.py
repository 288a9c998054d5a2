"""What a verdict takes on trust: the sites that can matter to it, with their places."""

from collections.abc import Iterable, Mapping, Sequence

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.proof.triggers import triggered
from floundercheck.analysis.sites import Site
from floundercheck.analysis.summaries.reach import Reach
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.program.core.predicates import USER
from floundercheck.syntax.places import Note, Span

# Built-ins call these, which their rows do not say.
_HOOKS = ((USER, ("message_hook", 3)), (USER, ("exception", 3)), ("error", ("has_type", 2)))


def caveats(table: Summaries) -> list[Note]:
    """What every verdict on the program assumes: its own caveats, and hooks that can reach a delay."""
    program = table.program
    hooks = [program.modules[name].predicates.get(key) for name, key in _HOOKS if name in program.modules]
    return program.caveats + [
        Note(hook.span.place, f"built-ins may call the hook {hook}, which is taken to leave no goal waiting")
        for hook in hooks
        if hook and hook.clauses and hook.span and hook in program.predicates
        if any(table.reach.may_suspend(table.query(c.body, c.module, c.span)) for c in hook.clauses)
    ]


def predicate_assumptions(
    analysis: Analysis, table: Summaries, summaries: Sequence[Summary]
) -> dict[Summary, list[Note]]:
    """For each predicate, what its models assume of any call."""
    reach, common = table.reach, caveats(table)
    assumed = possible(analysis, reach, {each: reach.assumed(each) for each in summaries})
    return {
        each: [
            *common,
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
    return sorted({Note(site.span.place, f"{lead} {site.message}") for site in placed if site.span})
