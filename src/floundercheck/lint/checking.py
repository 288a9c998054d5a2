"""Puts a program's entries to the checker, and sorts what their witnesses leave waiting by cause."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.domains import AUTO, Domain
from floundercheck.domain.modes import Mode
from floundercheck.execution.interpreter.outcomes import Pending
from floundercheck.execution.witness.witness import Witness
from floundercheck.graphs import reachable, unreached
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.lint.entries.likely_modes import likely_outputs
from floundercheck.lint.intent import Intent
from floundercheck.lint.rules.evidence import Checked, Leftover
from floundercheck.lint.settings import Settings
from floundercheck.program.naming import argument_names
from floundercheck.program.roles import Roles
from floundercheck.syntax.terms import Struct, Var, variables
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.verdicts import Verdict

MADE_UP_SHARE = 10  # an entry whose calls we make up gets one in this many of the steps
MAX_GOALS = 200  # of one answer, that are searched for causes


class EntryChecker:
    def __init__(
        self,
        roles: Roles,
        summaries: Summaries,
        domain: Domain | None,
        settings: Settings,
        entries: Sequence[Entry],
    ) -> None:
        refine = AUTO in settings.domains if settings.domains else None
        effort = Effort(settings.steps)
        self._checker = Checker(
            roles.program,
            domain,
            refine,
            effort,
            confirm=settings.confirm,
            every_fault=True,
            summaries=summaries,
        )
        self._roles = roles
        examples = [each for each in entries if each.origin in (Origin.TEST, Origin.EXAMPLE)]
        self._intent = Intent(roles, examples, settings.project)

    def check(self, entry: Entry) -> Checked:
        effort = self._checker.effort if entry.is_real_call else self._checker.effort.share(MADE_UP_SHARE)
        if isinstance(entry.subject, Mode):
            verdict = self._checker.mode(entry.subject, entry.span, effort)
        else:
            verdict = self._checker.goal(entry.subject, entry.module, entry.span, effort)
        witnesses = verdict.witnesses or [each for each in [verdict.doubtful] if each]
        leftovers = [each for witness in witnesses for each in self._leftovers(entry, witness)]
        if entry.is_implied and entry.predicate and entry.predicate.arity:
            leftovers = [self._with_outputs_unbound(entry, each, effort) for each in leftovers]
        meant = {each: why for each in verdict.losses if (why := self._intent.why_lost(entry, each))}
        return Checked(entry, verdict, leftovers, meant)

    def _leftovers(self, entry: Entry, witness: Witness) -> Iterator[Leftover]:
        """Constraints count only where no other goal is at fault, since they may be waiting for it."""
        pending = witness.answer.pending
        goals = [each for each in pending if not each.constraint]
        constraints = [each for each in pending if each.constraint and not each.finite_domain]
        finite = sorted((each for each in pending if each.finite_domain), key=lambda g: g.bound_elsewhere)
        for groups in (_by_cause(goals), [*_by_cause(constraints), *([finite] if finite else [])]):
            found = [Leftover(witness, each, self._intent.why_meant(entry, witness, each)) for each in groups]
            yield from found
            if not all(each.why_meant for each in found):
                return

    def _with_outputs_unbound(self, entry: Entry, leftover: Leftover, effort: Effort) -> Leftover:
        """The same fault, shown by a call that is not handed its own result, if there is one."""
        goal, predicate = leftover.witness.goal, entry.predicate
        assert predicate and type(goal) is Struct
        names = argument_names(predicate)
        modes = (outputs for outputs, _ in likely_outputs(predicate, self._roles) if outputs)
        if leftover.why_meant or not (outputs := max(modes, key=len, default=None)):
            return leftover
        opened = goal.with_args(Var(names[n]) if n in outputs else arg for n, arg in enumerate(goal.args))
        verdict: Verdict = self._checker.goal(opened, entry.module, entry.span, effort)
        alike = (
            replace(each, why_meant=None)
            for witness in verdict.witnesses
            for each in self._leftovers(entry, witness)
            if each.goals[0].span == leftover.goals[0].span
        )
        return next(alike, leftover)


def _by_cause(goals: Sequence[Pending]) -> list[list[Pending]]:
    """Each goal that waits for no other, followed by those that wait for it or with it."""
    goals = goals[:MAX_GOALS]
    holders: dict[Var, list[Pending]] = {}
    for goal in goals:
        for variable in variables(goal.goal):
            holders.setdefault(variable, []).append(goal)
    holds_up: dict[Pending, list[Pending]] = {goal: [] for goal in goals}
    for goal in goals:
        for holder in dict.fromkeys(each for variable in goal.awaited for each in holders.get(variable, ())):
            holds_up[holder].append(goal)
    groups: dict[object, list[Pending]] = {}
    for circle in sorted(unreached(holds_up), key=lambda circle: min(map(goals.index, circle))):
        cause = min(circle, key=goals.index)
        groups.setdefault(cause.span, reachable([cause], holds_up.__getitem__))
    return list(groups.values())
