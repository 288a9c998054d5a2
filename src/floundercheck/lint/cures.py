"""Makes the findings of `weak-delay`, and gives other rules' findings the delay that would cure them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from floundercheck.delays import wording
from floundercheck.delays.cures import Cure, cures, sites_of
from floundercheck.delays.sites import has_delay
from floundercheck.delays.uses import Callers
from floundercheck.delays.writing import Written, edits_of
from floundercheck.domain.modes import Mode
from floundercheck.execution.shares import Share
from floundercheck.execution.witness.witness import LossWitness, MisuseWitness, pasteable
from floundercheck.lint.entries.uses import late_uses, uses_of
from floundercheck.lint.findings import ERROR, WARNING, Edit, Finding, Fix
from floundercheck.lint.policy import Call, severity
from floundercheck.lint.rules import (
    dropped_goal,
    early_commit,
    early_use,
    early_wake,
    entry_flounders,
    never_woken,
    unbound_input,
    unbound_test,
    weak_delay,
)
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import distinct
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Place

NEAR = 2  # calls, from a predicate whose modes are sampled down to a delay

_CALLS = {"asked": Call.DECLARED, "real": Call.REAL, "documented": Call.DOCUMENTED, "likely": Call.GUESSED}
_KEEPERS = {each.RULE.name for each in (early_wake, early_commit)}
_YIELDERS = {each.RULE.name for each in (early_use, unbound_input, unbound_test)}
_OF_WAITING = {each.RULE.name for each in (entry_flounders, never_woken, dropped_goal, early_use)}


def with_cures(evidence: Evidence, findings: Sequence[Finding]) -> list[Finding]:
    result = list(findings)
    blamed = {place for each in findings if each.rule in _OF_WAITING for place in _places(each)}
    for cure in _cures(evidence, blamed):
        merge = _with_weaker if cure.step.proposal.cause == "waits" else _with_stronger
        result = merge(evidence.program, cure, result)
    return result


def _cures(evidence: Evidence, blamed: set[Place]) -> Iterator[Cure]:
    program = evidence.program
    words = ("freeze", "when", "block", "delay")
    if not any(word in source.text for source in program.sources for word in words):
        return
    if not (delayed := [each for each in program.predicates if has_delay(each)]):
        return
    sites, callers = sites_of(program), Callers(program)
    near, leading = callers.of(delayed, NEAR), callers.of(delayed)
    own = (p for p in program.predicates if p.name in near and p in evidence.predicates)
    late = late_uses(sites, (each for each in own if each.span and each.span.source in evidence.sources))
    checked = [each for each in evidence.checked if each.verdict.proof.can_wait]
    uses = [*uses_of(program, (each.entry for each in checked)), *late]
    suspects = [
        use
        for use in uses
        if use.kind != "likely" or use.late
        if use.names & (near if isinstance(use.subject, Mode) and use.kind != "asked" else leading)
    ]
    for each in (each for each in checked if not each.entry.is_real_call):  # the checker has run those modes
        (use,) = uses_of(program, [each.entry])
        witnesses: list[MisuseWitness | LossWitness] = [*each.verdict.misuses, *each.verdict.faults]
        goals = [witness.goal for witness in witnesses] + [witness.goal for witness in each.verdict.witnesses]
        suspects += [replace(use, subject=goal) for goal in goals]
    suspects.sort(key=lambda use: list(_CALLS).index(use.kind))
    yield from cures(sites, callers, uses, suspects, blamed, evidence.effort.share(Share.SIDE).steps)


def _with_weaker(program: Program, cure: Cure, findings: list[Finding]) -> list[Finding]:
    """Gives the findings that too strong a delay causes the weaker one as their quick fix.

    A finding of a test that fails for that reason moves to the delay.
    """
    site, wake, *_ = cure.step.proposal
    awaited = wording.awaited(site, wake)
    fix, own = _fix(program, cure, awaited), {each.place for each in (site.span, *site.declarations)}

    def cured(finding: Finding) -> Finding:
        if finding.rule not in _OF_WAITING or finding.fix or own.isdisjoint(_places(finding)):
            return finding
        if finding.rule != early_use.RULE.name or site.goal:
            return replace(finding, fix=fix)
        message = f"{finding.message.rsplit('; ', 1)[0]}; {site.predicate} should wait only for {awaited}"
        related = distinct(
            [*finding.related, Note(finding.place, "this goal is still waiting")], site.span.place
        )
        return replace(finding, place=site.span.place, message=message, related=related, label="", fix=fix)

    return [*map(cured, findings)]


def _with_stronger(program: Program, cure: Cure, findings: list[Finding]) -> list[Finding]:
    """Leaves one finding for a weak delay, where other rules have found the goal that runs too early.

    That of `early-wake` or `early-commit` stays, with the advice. The others give way to `weak-delay`.
    """
    weak, before = _weak_delay(program, cure), cure.step.before
    early = {each.place for each in ([cure.step.proposal.span] if before.raised else before.early) if each}
    result, is_kept = [], False
    for finding in findings:
        is_alike = not early.isdisjoint(_places(finding))
        if is_alike and finding.rule in _KEEPERS:
            message = f"{finding.message.rsplit('; ', 1)[0]}; {weak.message.rsplit('; ', 1)[1]}"
            related = distinct([*finding.related, Note(weak.place, "this delay is too weak")], finding.place)
            result.append(replace(finding, message=message, related=related, fix=weak.fix))
            is_kept = True
        elif not (is_alike and finding.rule in _YIELDERS and finding.place in _places(weak)):
            result.append(finding)
        elif finding.severity == ERROR:
            weak = replace(weak, severity=ERROR)
    return result if is_kept else [*result, weak]


def _weak_delay(program: Program, cure: Cure) -> Finding:
    use = cure.use
    (site, wake, _, span, _), case, before = cure.step
    lacking = wording.lacking(site, wake)
    fault = f"{wording.site_text(site)} runs too early, so {wording.consequence(cure.step)}"
    chain = before.raised or before.early.get(span, ())
    notes = [Note(use.span.place, f"it shows in {use.title}")] if use.span.text else []
    notes += [Note(goal.span.place, "reached through this call") for goal in chain[:0:-1] if goal.span]
    notes += [Note(span.place, "this goal runs too early")] if span else []
    call = Call.GUESSED if use.late else _CALLS[use.kind]
    return Finding(
        weak_delay.RULE.name,
        severity("witness", call=call, is_fatal=before.fault in ("raises", "fails")) or WARNING,
        site.span.place,
        f"{fault}; it should {'also ' * bool(site.wake)}wait for {lacking}",
        distinct(notes, site.span.place),
        f"does not wait for {lacking}",
        pasteable(program, case.goal, case.module),
        entry=use.title,
        fix=_fix(program, cure, lacking),
        is_declared=use.kind == "asked",
        evidence="witness",
    )


def _fix(program: Program, cure: Cure, awaited: str) -> Fix:
    edits = edits_of([Written(program, *cure.step.proposal[:2])])
    return Fix(f"Wait for {awaited}", tuple(Edit(span.place, text) for span, text in edits))


def _places(finding: Finding) -> set[Place]:
    return {finding.place, *(note.place for note in finding.related)}
