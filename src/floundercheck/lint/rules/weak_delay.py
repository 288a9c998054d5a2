"""The rule `weak-delay`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from floundercheck.domain.modes import Mode
from floundercheck.lint.findings import ERROR, WARNING, Edit, Finding, Fix, Rule
from floundercheck.lint.policy import Call, severity
from floundercheck.lint.rules import early_commit, early_use, early_wake, unbound_input, unbound_test
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import distinct
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Place, Source

if TYPE_CHECKING:
    from floundercheck.delays.uses import Use
    from floundercheck.delays.weakness import Weakness
    from floundercheck.execution.witness.witness import LossWitness, MisuseWitness

RULE = Rule(
    "weak-delay",
    ERROR,
    summary="A delay lets its goal run too early, so that it raises, commits on a variable, or never ends.",
    explanation="""\
It is reported only if a run goes wrong, and comes right once that one delay waits for more, while no
other entry gets worse. Besides the entries, it tries calls whose arguments arrive late: those that a
delay waits for, and those that the PlDoc of an exported predicate marks with `?`. A recursion with no
delay at all is reported if it generates for ever among coroutines. It is a warning for a run that never
ends, or if the call is not the program's own. Where `early-wake` or `early-commit` finds the same fault,
that finding gets this rule's advice and quick fix.""",
    remedy="Wait for the argument that is named, by the editor's quick fix or `floundercheck suggest`.",
    fires="""\
:- use_module(library(dialect/sicstus/block)).
:- block add(-, ?, ?).
add(X, Y, Sum) :- Sum is X + Y.
main :- add(1, Y, Sum), Y = 2, Sum > 0.""",
    silent="""\
:- use_module(library(dialect/sicstus/block)).
:- block add(-, ?, ?), add(?, -, ?).
add(X, Y, Sum) :- Sum is X + Y.
main :- add(1, Y, Sum), Y = 2, Sum > 0.""",
)

NEAR = 2  # calls, from a predicate whose modes are sampled down to a delay

_CALLS = {"asked": Call.DECLARED, "real": Call.REAL, "documented": Call.DOCUMENTED, "likely": Call.GUESSED}
_YIELDERS = (early_use.RULE.name, unbound_input.RULE.name, unbound_test.RULE.name)
_KEEPERS = (early_wake.RULE.name, early_commit.RULE.name)


def check(evidence: Evidence) -> Iterator[Finding]:
    program = evidence.program
    checked = [each for each in evidence.checked if each.verdict.proof.can_wait]
    if not (checked and evidence.effort.steps and any(map(_may_delay, program.sources))):
        return
    from floundercheck.delays.sites import has_delay
    from floundercheck.delays.uses import Callers
    from floundercheck.delays.weakness import sites_of, weaknesses
    from floundercheck.lint.entries.uses import late_uses, uses_of

    sites, callers = sites_of(program), Callers(program)
    delayed = [each for each in program.predicates if has_delay(each)]
    near, leading = callers.of(delayed, NEAR), callers.of(delayed)
    own = [p for p in program.predicates if p.name in near and p.span and p.span.source in evidence.sources]
    uses = [*uses_of(program, (each.entry for each in checked)), *late_uses(sites, own)]
    suspects = [use for use in uses if _is_suspect(use, near, leading)]
    for each in (each for each in checked if not each.entry.is_real_call):
        (use,) = uses_of(program, [each.entry])
        witnesses: list[MisuseWitness | LossWitness] = [*each.verdict.misuses, *each.verdict.faults]
        suspects += [replace(use, subject=witness.goal) for witness in witnesses]
    suspects.sort(key=lambda use: list(_CALLS).index(use.kind))
    yield from (
        _finding(program, each) for each in weaknesses(sites, callers, uses, suspects, evidence.effort.steps)
    )


def with_advice(findings: Sequence[Finding]) -> list[Finding]:
    """Leaves one finding for a weak delay, where other rules have found the goal that runs too early.

    That of `early-wake` or `early-commit` stays, with this rule's advice. The others give way to this rule's.
    """
    result = list(findings)
    for weak in (each for each in findings if each.rule == RULE.name):
        alike = [each for each in result if _places(each) & set(weak.follows)]
        for other in (each for each in alike if each.rule in _KEEPERS):
            fault, advice = other.message.rsplit("; ", 1)[0], weak.message.rsplit("; ", 1)[1]
            related = distinct([*other.related, Note(weak.place, "this delay is too weak")], other.place)
            result[result.index(other)] = replace(
                other, message=f"{fault}; {advice}", related=related, fix=weak.fix
            )
        same_call = (each for each in alike if each.rule in _YIELDERS and each.place in _places(weak))
        gone = [weak] if any(each.rule in _KEEPERS for each in alike) else []
        gone += (each for each in same_call if each.severity != ERROR or weak.severity == ERROR)
        result = [each for each in result if each not in gone]
    return result


def _places(finding: Finding) -> set[Place]:
    return {finding.place, *(note.place for note in finding.related)}


def _is_suspect(use: "Use", near: set[str], leading: set[str]) -> bool:
    """The checker has run the likely modes already, and its witnesses stand for them."""
    if use.kind == "likely" and not use.late:
        return False
    return not use.names.isdisjoint(
        near if isinstance(use.subject, Mode) and use.kind != "asked" else leading
    )


def _may_delay(source: Source) -> bool:
    return any(word in source.text for word in ("freeze", "when", "block", "delay"))


def _finding(program: Program, weakness: "Weakness") -> Finding:
    from floundercheck.delays import wording
    from floundercheck.delays.writing import Written, edits_of
    from floundercheck.execution.witness.witness import pasteable

    use, step = weakness
    (site, wake, _, span), case, before = step
    written, name, lacking = (
        Written(program, site, wake),
        wording.site_text(site),
        wording.lacking(site, wake),
    )
    advice = f"it should {'also ' * bool(site.wake)}wait for {lacking}"
    is_sure = before.fault in ("raises", "fails")
    call = Call.GUESSED if use.late else _CALLS[use.kind]
    chain = before.raised or before.early.get(span, ())
    notes = [Note(use.span.place, f"it shows in {use.title}")] if use.span.text else []
    notes += [Note(goal.span.place, "reached through this call") for goal in chain[:0:-1] if goal.span]
    notes += [Note(span.place, "this goal runs too early")] if span else []
    return Finding(
        RULE.name,
        severity("witness", call=call, is_fatal=is_sure) or WARNING,
        site.span.place,
        f"{name} runs too early, so {wording.consequence(step)}; {advice}",
        distinct(notes, site.span.place),
        f"does not wait for {lacking}",
        pasteable(program, case.goal, case.module),
        entry=use.title,
        follows=tuple(each.place for each in (span, *before.early) if each)[: 1 if before.raised else None],
        fix=Fix(f"Wait for {lacking}", tuple(Edit(at.place, text) for at, text in edits_of([written]))),
        is_declared=use.kind == "asked",
        evidence="witness",
    )
