"""All the checks of the audit, on one subject."""

import random

from audit.calls import check_calls
from audit.canaries import check_canaries
from audit.generator import generated_subject
from audit.limits import check_limits, limits
from audit.report import Report
from audit.verdicts import check_verdicts, outcomes_of

LIMIT_GROUPS = 6  # the limits take turns, so that this many programs have each at its smallest


def audit(subject, seed, canaries):
    """`canaries` is how many to plant, or None for one at every point."""
    report, rng = Report(), random.Random(seed)
    outcomes = outcomes_of(subject)
    judged = sum(outcome != "unjudged" for outcome in outcomes.values())
    report.counts.update({"programs": bool(judged), "goals": judged, "goals not run": len(outcomes) - judged})
    if judged:
        check_verdicts(subject, report, outcomes)
        if subject.fault == "flounders":  # the calls are the same for either fault
            check_calls(subject, report)
        check_canaries(subject, report, rng, canaries)
        # Limits that end a search at once would hide the others, so each round groups them anew.
        names = random.Random(seed // LIMIT_GROUPS).sample(limits(), len(limits()))
        check_limits(subject, report, outcomes, sorted(names[seed % LIMIT_GROUPS :: LIMIT_GROUPS]))
    return report


def audit_seed(seed, canaries, fault="flounders"):
    with generated_subject(seed, fault) as subject:
        errors = [each for each in subject.program.diagnostics if each.rule == "syntax-error"]
        assert not errors, (subject.name, errors)
        return audit(subject, seed, canaries)
