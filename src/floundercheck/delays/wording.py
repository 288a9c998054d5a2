"""What a delay waits for, and what goes wrong without it, in words."""

import re

from floundercheck.delays import wakes
from floundercheck.delays.runs import Outcome
from floundercheck.delays.search import Step
from floundercheck.delays.sites import Site
from floundercheck.delays.wakes import Wake
from floundercheck.syntax.places import Span
from floundercheck.syntax.wording import clipped, listed

MAX_QUOTE = 60


def quoted(span: Span) -> str:
    return "`" + clipped(re.sub(r"\s+", " ", span.text), MAX_QUOTE) + "`"


def site_text(site: Site) -> str:
    return quoted(site.span) if site.goal else str(site.predicate)


def awaited(site: Site, wake: Wake) -> str:
    """What the condition waits for, in words such as "N, or High and Low", or "Xs to be ground"."""
    ways = wakes.ordered(wakes.transversals(wake))
    texts = [listed([site.params[n].name for n, _ in way]) for way in ways]
    grounds = [all(test.is_ground for test in way) for way in ways]
    if any(grounds) and not all(grounds):
        return ", or ".join(
            f"{t} to be {'ground' if g else 'bound'}" for t, g in zip(texts, grounds, strict=True)
        )
    separator = ", or " if any(len(way) > 1 for way in ways) else " or "
    return separator.join(texts) + " to be ground" * all(grounds)


def lacking(site: Site, wake: Wake) -> str:
    """What the new condition waits for, and the written one does not."""
    further = frozenset(spec for spec in wake if not wakes.implies(site.wake, frozenset([spec])))
    others = frozenset(s for s in wakes.shallow(further) if not wakes.implies(site.wake, frozenset([s])))
    return awaited(site, others or further)


def fault_text(outcome: Outcome) -> str:
    """What goes wrong, in words that follow "the goal", such as "does not end"."""
    if outcome.raised and (span := outcome.raised[0].span):
        return f"raises an error in {quoted(span)}"
    return {
        "raises": "raises an error",
        "loops": "does not end",
        "flounders": "flounders",
        "fails": "fails",
        "commits": "gets the wrong answers",
        None: "loses answers",
    }[outcome.fault]


def reason(step: Step, example: str) -> str:
    """What becomes of the example without the step, and why."""
    fault = fault_text(step.before) if step.before.fault else "gets the wrong answers"
    is_plain = step.proposal.cause == "needs" or step.before.fault == "flounders"
    return f"{example} {fault}" + ("" if is_plain else f", since {consequence(step)}")


def consequence(step: Step) -> str:
    """What the goal at the step's site does without it."""
    (_, _, cause, span, _), _, before = step
    goal = quoted(span) if span else "it"
    if cause == "generates":
        return f"it generates {'for ever' if before.fault == 'loops' else 'terms that it should be given'}"
    if cause == "waits":
        return "it is left waiting"
    return f"{goal} raises an error" if cause == "needs" else f"{goal} commits on a variable"
