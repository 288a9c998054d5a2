"""Puts entries to the checker, within a bound on the effort."""

from collections import defaultdict

from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Mode
from floundercheck.lint.entries import Entry
from floundercheck.lint.evidence import Checked
from floundercheck.lint.settings import Settings
from floundercheck.model.domain_files import AUTO
from floundercheck.program.program import Program
from floundercheck.syntax.places import Source
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.verdicts import Verdict

# The entries of one file that nobody declared share `steps`. Each may use this part of what is left.
SHARE = 8
FEWEST_STEPS = 200


class Examiner:
    def __init__(self, program: Program, domain: Domain | None, settings: Settings) -> None:
        refine = AUTO in settings.domains if settings.domains else None
        self._checker = Checker(program, domain, refine, settings.steps, settings.confirm)
        self._steps = settings.steps
        self._left: dict[Source, int] = defaultdict(lambda: settings.steps)

    def check(self, entry: Entry) -> Checked:
        if entry.is_declared:
            return self._with_runs(entry, self._steps)
        verdict = self._verdict(entry, 0)
        proof, steps = verdict.proof, self._left[entry.span.source] // SHARE
        is_settled = not proof.can_wait or (proof.safe and not proof.assumptions and not proof.losses)
        if is_settled or steps < FEWEST_STEPS:
            return Checked(entry, verdict, losses=proof.losses)
        before = self._checker.steps_used
        checked = self._with_runs(entry, steps)
        self._left[entry.span.source] -= self._checker.steps_used - before
        return checked

    def _with_runs(self, entry: Entry, steps: int) -> Checked:
        verdict = self._verdict(entry, steps)
        sightings = self._checker.sightings(verdict, steps=steps)
        return Checked(entry, verdict, sightings, self._checker.losses(verdict, steps=steps))

    def _verdict(self, entry: Entry, steps: int) -> Verdict:
        if isinstance(entry.subject, Mode):
            return self._checker.mode(entry.subject, entry.span, steps=steps)
        return self._checker.goal(entry.subject, entry.module, entry.span, steps=steps)
