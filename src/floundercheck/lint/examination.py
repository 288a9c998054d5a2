"""Puts entries to the checker, within a bound on the effort."""

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING

from floundercheck.analysis.proof.prover import Proof
from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Mode
from floundercheck.lint.entries.entries import OUTPUT, Entry, Origin
from floundercheck.lint.rules.evidence import Checked
from floundercheck.lint.settings import Settings
from floundercheck.model.domain_files import AUTO
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Source
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.verdicts import Verdict

if TYPE_CHECKING:
    from floundercheck.execution.witness.witness import LossWitness

# The directives of a file share `steps`, and so do its predicates. Each may use a part of what is left.
DIRECTIVE_SHARE = 2
SHARE = 8
PROBING_SHARE = 4  # of an entry's steps
OTHERS_SHARE = 4  # likewise, for each search for a further fault
FULL_PURSES = 5  # in a program of more files than this, each file gets less
FEWEST_STEPS = 1000  # even from an empty purse, or a fault late in a file would be missed
SMALL_PROGRAM = 10_000  # characters
FEW_CLAUSES = 60  # so few are analysed sooner than they are run


class Examiner:
    def __init__(self, program: Program, domain: Domain | None, settings: Settings) -> None:
        refine = AUTO in settings.domains if settings.domains else None
        self._thorough = Checker(program, domain, refine, confirm=settings.confirm)
        # In a larger program, inferring types is worth it only where the lack of a proof would be reported.
        is_small = sum(len(source.text) for source in program.sources) < SMALL_PROGRAM
        self._quick = (
            self._thorough if is_small else Checker(program, domain, refine=False, confirm=settings.confirm)
        )
        self._settings = settings
        purse = settings.steps * FULL_PURSES // max(len(program.sources), FULL_PURSES)
        self._left: dict[tuple[Source, bool], int] = defaultdict(lambda: purse)

    def check(self, entry: Entry, *, probing: bool) -> Checked | None:
        """With `probing`, an entry that needs no proof is analysed only if runs show it to be of interest."""
        if entry.origin is Origin.DECLARED:
            return _with_runs(self._thorough, entry, self._settings.steps)
        needs_proof = entry.needs_proof(strict=self._settings.strict)
        checker = self._thorough if needs_proof else self._quick
        purse, before = (entry.span.source, entry.is_declared), checker.steps_used
        share = self._left[purse] // (DIRECTIVE_SHARE if entry.is_declared else SHARE)
        steps = max(share, min(FEWEST_STEPS, self._settings.steps // SHARE))
        if probing and not needs_proof and not _calls_little(checker.program, entry):
            assert isinstance(entry.subject, Mode)
            is_promising = steps and checker.probe(entry.subject, steps // PROBING_SHARE)
            checked = _with_runs(checker, entry, steps) if is_promising else None
        else:
            verdict = _verdict(checker, entry, 0)
            checked = (
                Checked(entry, verdict) if _is_settled(verdict.proof) else _with_runs(checker, entry, steps)
            )
        self._left[purse] -= checker.steps_used - before
        return checked


def _calls_little(program: Program, entry: Entry) -> bool:
    mode = entry.subject
    if program.library_paths or not isinstance(mode, Mode):  # resolving a call could read a library
        return False
    reached = [program.resolve(entry.module, mode.name, len(mode.args))]
    count = 0
    for predicate in reached:  # the list grows
        if (count := count + len(predicate.clauses)) > FEW_CLAUSES:
            return False
        for goal in (goal for clause in predicate.clauses for goal in subgoals(program.body(clause))):
            if type(goal) is Call and not goal.predicate.builtin and goal.predicate not in reached:
                reached.append(goal.predicate)
    return True


def _is_settled(proof: Proof) -> bool:
    return not proof.can_wait or (proof.safe and not proof.assumptions and not proof.losses)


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
