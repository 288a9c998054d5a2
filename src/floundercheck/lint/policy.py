"""The policy decides whether a fault is a finding, and how severe, from the evidence for it.

Idioms and expected errors are set aside before it is asked.
"""

from enum import Enum, auto
from typing import TYPE_CHECKING

from floundercheck.lint.entries.entry import Origin
from floundercheck.lint.faults import EarlyUse, Fault, Leftover, Loss
from floundercheck.lint.findings import ERROR, WARNING, EvidenceKind
from floundercheck.program.library.traits import trait
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, variables

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Incident

FILTERS = ("include/3", "exclude/3", "partition/4")  # they commit on a test of each element


class Call(Enum):
    """What is known of the call in which a fault shows."""

    ANY = auto()  # the fault is manifest: it does not depend on how the predicate is called
    DECLARED = auto()  # the user declared the entry
    REAL = auto()  # the program makes the call, as in a directive, a test or an example query
    DOCUMENTED = auto()  # its mode is from PlDoc or `:- mode`
    GUESSED = auto()  # its mode is read off what the predicate does


def severity(
    evidence: EvidenceKind | None, *, call: Call = Call.ANY, is_fatal: bool = True, is_taken: bool = True
) -> str | None:
    """The severity of a finding, or None if the evidence is too weak for one.

    A fault `is_fatal` if it raises, or leaves a goal that never wakes. It is not if a variable is only
    printed or tested, or if all that is left is a constraint that can probably be satisfied.
    It `is_taken` if a caller is known to take the path to it; on every path, if the site is not dead code.
    """
    if evidence is None:
        return None
    is_sure = evidence in ("witness", "every-path") and call not in (Call.DOCUMENTED, Call.GUESSED)
    return ERROR if is_sure and is_fatal and is_taken else WARNING


def severity_of(program: Program, fault: Fault) -> str | None:
    """The severity of a fault that involves a waiting goal, or None if it is no finding."""
    entry = fault.entry
    if fault.why_meant or (is_fatal := _is_fatal(program, fault)) is None:
        return None
    is_taken = entry.origin is not Origin.HELPER or (isinstance(fault, Leftover) and fault.is_on_every_path)
    call = CALL_OF_ORIGIN.get(entry.origin, Call.REAL if entry.is_real_call else Call.ANY)
    return severity(fault.evidence, call=call, is_fatal=is_fatal, is_taken=is_taken)


CALL_OF_ORIGIN = {
    Origin.DECLARED: Call.DECLARED,
    Origin.DOCUMENTED: Call.DOCUMENTED,
    Origin.GUESSED: Call.GUESSED,
}


def _is_fatal(program: Program, fault: Fault) -> bool | None:
    """Whether the fault is fatal, or None if nothing shows harm. What another solver might avoid is not."""
    if isinstance(fault, Leftover):
        return _is_never_decided(fault)
    if isinstance(fault, Loss):
        incident = fault.witness.incident
        is_fatal = _is_wrong_commit(program, fault) if incident.kind == "committed" else _is_wrong_drop(fault)
        return is_fatal and not incident.doubt
    return isinstance(fault, EarlyUse) and fault.is_fatal


def _is_never_decided(left: Leftover) -> bool | None:
    """Whether what is left waiting is fatal, or None if it is no fault.

    A constraint can usually be satisfied, so it is fatal only in a declared entry, or a real call that wants
    its variables' values.
    """
    entry, answer = left.entry, left.witness.answer
    if answer.doubt:
        return None if answer.doubt_kind == "strength" else False
    if not left.is_constraint:
        return True
    if entry.is_answered:
        return False
    shown = set() if entry.origin is Origin.TEST else set(variables(answer.goal))
    is_wanted = left.is_printed or any(
        not (goal.settled and shown.isdisjoint(goal.awaited)) or (goal.cause and goal.cause.kind != "clause")
        for goal in left.goals
    )
    return entry.is_declared or (entry.is_real_call and left.goals[0].finite_domain and is_wanted)


def _is_wrong_drop(loss: Loss) -> bool:
    is_broken = loss.entry.is_real_call and loss.witness.consequence is not None
    return loss.entry.is_declared or is_broken or not loss.goals[0].constraint


def _is_wrong_commit(program: Program, loss: Loss) -> bool | None:
    """Whether a commit on a waiting goal is fatal, or None if it is no fault.

    One that was not seen to go wrong counts only if the goal was meant as a test.
    """
    entry, incident, goal = loss.entry, loss.witness.incident, loss.goals[0]
    if goal.finite_domain:
        if loss.witness.consequence:
            return entry.is_real_call and not incident.picks_value
        is_test = type(goal.goal) is Struct and (goal.goal.name, len(goal.goal.args)) in trait("constraint")
        is_test &= bool(incident.span and goal.span and incident.span.holds(goal.span.place))
        is_choice = incident.construct in FILTERS or (is_test and incident.construct == "->")
        return False if entry.is_declared or is_choice else None
    if incident.refuted or (not goal.constraint and _chooses(program, incident)):
        return True
    return False if entry.is_declared or loss.witness.consequence else None


def _chooses(program: Program, incident: "Incident") -> bool:
    """Whether the construct picks between branches, and does not merely keep a first solution."""
    if incident.construct != "!" or incident.span is None:
        return incident.construct not in ("once", "ignore")
    earlier = (clause.span for predicate in program.predicates for clause in predicate.clauses[:-1])
    return any(span and span.holds(incident.span.place) for span in earlier)
