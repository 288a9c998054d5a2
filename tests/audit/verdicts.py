"""Holds verdicts against what SWI-Prolog does. A proof may be contradicted only through its assumptions."""

from audit.judge import observe
from audit.subjects import Goal
from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort

EFFORT = Effort(10_000)
_TRUE_HERE = "clauses that other files add"  # the judge loads no other file


def outcomes_of(subject):
    """The outcome in SWI-Prolog of each of the subject's goals, and of each call of its modes."""
    goals = [*subject.goals, *(call for mode in subject.modes for call in _calls(subject, mode))]
    return {
        (goal.module, goal.text): seen.outcome
        for goal, seen in zip(goals, observe(subject, goals), strict=True)
    }


def check_verdicts(subject, report, outcomes, *, program=None, effort=EFFORT, setting=""):
    """Checks every goal and mode. `program` is the subject's, perhaps loaded again under some `setting`."""
    program = program or subject.program
    checker = Checker(program, effort=effort)
    for number, goal in enumerate(subject.goals_of(program)):
        outcome = outcomes[goal.module, goal.text]
        if outcome not in (subject.fault, "ends"):
            continue
        verdict = verdict_on(subject, checker, goal)
        report.counts[f"verdicts on a goal that {outcome}"] += 1
        if outcome == subject.fault:
            check_proof(subject, report, verdict, number, setting)
        elif verdict.kind == subject.fault and not verdict.assumptions:
            report.fault(subject, f"{goal.text} is said to be one that {subject.fault}{setting}, and is not")
    for mode in subject.modes:
        faulty = [c for c in _calls(subject, mode) if outcomes[c.module, c.text] == subject.fault]
        if faulty:
            report.counts[f"verdicts on a mode that {subject.fault}"] += 1
            verdict = verdict_on(subject, checker, mode, effort.share(10))
            if verdict.kind == "safe" and not _is_excused(subject, report, verdict, lambda _, c=faulty: c):
                report.fault(subject, f"{mode} is proved{setting}, but {faulty[0].text} {subject.fault}")


def verdict_on(subject, checker, asked, effort=None):
    """The verdict on a goal or a mode, about the subject's fault."""
    is_goal = isinstance(asked, Goal)
    if subject.fault == "raises":
        return checker.instantiation(
            *(asked if is_goal else (asked, checker.program.main_module)), effort=effort
        )
    return checker.goal(*asked) if is_goal else checker.mode(asked, effort=effort)


def check_proof(subject, report, verdict, number, setting=""):
    """Checks the verdict on the subject's goal of that number, which has the fault in SWI-Prolog."""
    if verdict.kind == "safe" and not _is_excused(subject, report, verdict, lambda s: [s.goals[number]]):
        listed = "".join(f"\n    {note.place} {note.message}" for note in verdict.assumptions)
        how = f"by the {verdict.evidence}{setting}"
        report.fault(subject, f"{subject.goals[number].text} is proved {how}, but {subject.fault}{listed}")


def _is_excused(subject, report, verdict, goals_of):
    """Whether the goals lose their fault once the proof's assumptions are made true."""
    assumed = [note for note in verdict.assumptions if _TRUE_HERE not in note.message]
    if not assumed:
        return False
    sources = {source.path: source for source in subject.program.sources}
    spans = {_goal_at(sources, note.place) for note in assumed}
    insertions = []
    for source, start, end in sorted(spans - {None}, key=lambda span: (span[1], -span[2])):
        insertions += [(source, start, " audit_discharged(("), (source, end, "))")]
    with subject.edited(insertions) as discharged:
        is_cause = all(seen.outcome != subject.fault for seen in observe(discharged, goals_of(discharged)))
    if is_cause:
        report.counts["proofs contradicted, through an assumption that they list"] += 1
    elif None in spans:
        report.counts["proofs contradicted, with an assumption that cannot be made true"] += 1
    return is_cause or None in spans


def _goal_at(sources, place):
    """The source and the offsets of the goal at a place. None if there is a whole clause, or no file."""
    if source := sources.get(place.path):
        start, end = source.offset(place.line, place.column), source.offset(place.end_line, place.end_column)
        if place.column > 1 and not source.text[start:end].endswith("."):
            return source, start, end
    return None


def _calls(subject, mode):
    module = subject.program.main_module
    return [Goal(read_term(text, subject.program.syntax(module)), module) for text in subject.modes[mode]]
