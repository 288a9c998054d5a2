"""The rule `unproved`."""

from collections.abc import Iterator

from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.advice import for_leftover
from floundercheck.lint.rules.evidence import Checked, Evidence
from floundercheck.lint.rules.messages import distinct, in_file, labellings
from floundercheck.program.roles import Roles
from floundercheck.syntax.places import Note

RULE = Rule(
    "unproved",
    WARNING,
    summary="An entry was neither proved nor refuted, or may lose a waiting goal.",
    explanation="""\
The models allow a goal to be left waiting, but no run showed it. That happens when the fault needs a
rare input, when the reason for safety is beyond the types in use, and when only some constraint
solvers would finish. It is reported for declared entries, and with `--strict`
also for directives and for ground calls of exported predicates. With `--confirm`,
it also tells of any witness that SWI-Prolog refutes.""",
    remedy="""\
Follow the notes down to the delay. Then narrow the entry's mode, add a `--domain`, raise `--steps`,
or run with `--confirm`.""",
    fires="""\
% floundercheck: entry watch(+)
watch(File) :- exists_file(File), freeze(_, print(File)).""",
    silent="""\
% floundercheck: entry watch(+)
watch(File) :- exists_file(File), freeze(File, print(File)).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for each in evidence.checked:
        entry, verdict = each.entry, each.verdict
        for span, why in verdict.withdrawn:
            place = in_file((span or entry.span).place, entry)
            yield Finding(
                RULE.name, RULE.severity, place, why, entry=str(entry), is_declared=entry.is_declared
            )
        if entry.needs_proof(strict=evidence.strict):
            if verdict.kind == "unknown" and not verdict.withdrawn:
                yield _undecided(evidence.roles, each)
            yield from _possible_losses(each)


def _undecided(roles: Roles, checked: Checked) -> Finding:
    entry, verdict = checked.entry, checked.verdict
    *calls, delay = verdict.blame or [Note(entry.span.place, "it may flounder")]
    place = in_file(delay.place, entry)
    message = f"{entry} is neither proved nor refuted: {delay.message}"
    if checked.leftovers:
        message = (
            f"{entry} is neither proved nor refuted: {for_leftover(roles, checked.leftovers[0]).message}"
        )
    notes = calls[::-1]
    if verdict.blame and verdict.proof.blame.constraint:
        notes += labellings(roles.program, [note.place for note in verdict.blame])
    related = (*distinct(notes, place), *(Note(place, remark) for remark in verdict.remarks))
    return Finding(
        RULE.name, RULE.severity, place, message, related, entry=str(entry), is_declared=entry.is_declared
    )


def _possible_losses(checked: Checked) -> Iterator[Finding]:
    entry = checked.entry
    seen = {each.incident.span.place for each in checked.verdict.losses if each.incident.span}
    for loss in checked.verdict.possible_losses:
        if loss.place not in seen:
            place = in_file(loss.place, entry)
            message = f"{entry} may lose a waiting goal here: {loss.message}"
            yield Finding(RULE.name, RULE.severity, place, message, entry=str(entry), construct=place)
