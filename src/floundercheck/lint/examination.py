"""Puts entries to the checker, within a bound on the effort."""

from dataclasses import replace
from typing import TYPE_CHECKING

from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Mode
from floundercheck.lint.entries.entries import OUTPUT, Entry
from floundercheck.lint.rules.evidence import Checked
from floundercheck.lint.settings import Settings
from floundercheck.model.domain_files import AUTO
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.verdicts import Verdict

if TYPE_CHECKING:
    from floundercheck.execution.witness.witness import LossWitness

UNDECLARED_SHARE = 10
OTHERS_SHARE = 4


class Examiner:
    def __init__(self, program: Program, domain: Domain | None, settings: Settings) -> None:
        refine = AUTO in settings.domains if settings.domains else None
        self._checker = Checker(program, domain, refine, confirm=settings.confirm)
        self._steps = settings.steps

    def check(self, entry: Entry) -> Checked:
        return _with_runs(self._checker, entry, self._steps // (1 if entry.is_declared else UNDECLARED_SHARE))


def _with_runs(checker: Checker, entry: Entry, steps: int) -> Checked:
    verdict = _verdict(checker, entry, steps)
    sightings, losses = checker.sightings(verdict, steps), checker.losses(verdict, steps)
    if entry.is_implied and not any(each.incident.refuted for each in sightings):
        sightings = [*sightings, *_wrong_commits(checker, entry, losses, steps)]
    others = [Checked(entry, other) for other in checker.other_refutations(verdict, steps // OTHERS_SHARE)]
    return Checked(entry, verdict, sightings, losses, [other for other in others if other.verdict.witness])


def _wrong_commits(checker: Checker, entry: Entry, losses: list[Note], steps: int) -> "list[LossWitness]":
    """A ground output may leave a cut nothing to prune. So those in doubt get the last argument open."""
    mode, places = entry.subject, {note.place for note in losses}
    if not (places and isinstance(mode, Mode) and mode.args):
        return []
    verdict = checker.mode(replace(mode, args=(*mode.args[:-1], OUTPUT)), entry.span, 0)
    wrong = (each for each in checker.sightings(verdict, steps) if each.incident.refuted)
    return [each for each in wrong if each.incident.span and each.incident.span.place in places]


def _verdict(checker: Checker, entry: Entry, steps: int) -> Verdict:
    if isinstance(entry.subject, Mode):
        return checker.mode(entry.subject, entry.span, steps)
    return checker.goal(entry.subject, entry.module, entry.span, steps)
