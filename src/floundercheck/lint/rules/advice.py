"""The first line of a finding: the cause, and then the cure. It is all that a CI log shows.

The cure is one that can be followed at the place of the finding, in the program's dialect.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from floundercheck.analysis.usage.modes import ProgramUsage
from floundercheck.lint.causes import Blame, clause_at, computing
from floundercheck.lint.entries.entry import GOAL_TEXT, MAX_TEXT, shortened
from floundercheck.lint.faults import EarlyUse, Fault, Leftover, Loss
from floundercheck.lint.findings import Edit, Fix
from floundercheck.lint.policy import FILTERS
from floundercheck.lint.rules.vocabulary import vocabulary
from floundercheck.program.core.signatures import Act
from floundercheck.program.lambdas import lambdas_of
from floundercheck.program.library.traits import signature_of
from floundercheck.program.program import Program
from floundercheck.syntax.places import Place, Span
from floundercheck.syntax.terms import CONS, Struct, Term, has_functor, occurrences, subterms
from floundercheck.syntax.wording import listed, similar
from floundercheck.syntax.writer import write_term

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Incident, Pending
    from floundercheck.execution.witness.witness import LossWitness

MAX_NAMES = 4

_CONSTRUCTS = {
    "!": "the cut",
    "->": "the if-then-else",
    "forall": "forall/2",
    "once": "once/1",
    "ignore": "ignore/1",
    "not": "\\+",
}
# The names in braces are those of the dialect's vocabulary.
_CONSTRAINT_CURES = {
    "forall/2": "use maplist/2",
    "foreach/2": "use maplist/2",
    "\\+": "post the opposite constraint",
    "the if-then-else": "use {implication}, or label first",
    **dict.fromkeys(FILTERS, "reify the test with {equivalence}, or label first"),
    "the cut": "remove the cut, and give each clause its own constraint",
}


class Advice(NamedTuple):
    message: str
    fix: Fix | None = None


def for_leftover(usage: ProgramUsage, left: Leftover, cause: Blame) -> Advice:
    program, goal = usage.program, left.goals[0]
    text, variables = quoted(goal, program, cause.span), names_at(cause, left)
    effect = f"so {text} {'is never decided' if goal.constraint else 'never runs'}"
    if cause.kind == "lambda":
        return _for_lambda(program, cause.span) or Advice(cause.detail)
    if cause.kind == "copy" and goal.finite_domain:
        copies = (each for each in left.goals if each.cause and each.cause.span == cause.span)
        is_inside = all(any(cause.span.holds(at.place) for at in (g.span, *g.calls) if at) for g in copies)
        cure = "label inside it" if is_inside else "to constrain the originals, use maplist/2 or recursion"
        return Advice(
            f"{cause.detail} copies the variables of {text}, and the copies are never labelled; {cure}"
        )
    if cause.kind == "copy":
        made = f"{named(variables)} a copy made by {cause.detail}"
        return Advice(f"{made}, {effect}; bind {_it(variables)} before the copy is made")
    if goal.finite_domain:
        false = ", and the constraints have no solution" * (left.witness.answer.doubt_kind == "no_solution")
        return _for_unlabelled(program, left, cause, false)
    why, cure = why_unbound(usage, left, cause)
    return Advice(f"{why}, {effect}; {cure}")


def for_loss(program: Program, loss: Loss, cause: Blame) -> Advice:
    incident, goal = loss.witness.incident, loss.goals[0]
    if incident.span and (advice := _for_lambda(program, incident.span)):
        return advice
    construct, text = construct_name(incident), quoted(goal, program, cause.span)
    name, outcome = construct + on_line(incident.span, cause.span), _outcome(program, loss.witness)
    if incident.picks_value:
        cure = "remove the cut" if incident.construct == "!" else f"use {vocabulary(program)['implication']}"
        return Advice(
            f"{name} commits to one value for a variable of {text}{outcome}; {cure}, or label first"
        )
    if goal.finite_domain and construct.startswith(("assert", "record")):
        cure = "label first, or pass the variables as arguments"
        return Advice(f"{name} stores a copy without the constraint {text}{outcome}; {cure}")
    if goal.finite_domain:
        is_left_out = goal.cause and goal.cause.kind == "labelling" and construct not in _CONSTRAINT_CURES
        if goal.cause and is_left_out and incident.kind == "dropped":
            return _for_unlabelled(program, loss, Blame(*goal.cause) if goal.cause.name else cause, "")
        cure = _CONSTRAINT_CURES.get(construct, "label its variables first").format_map(vocabulary(program))
        if incident.kind == "committed":
            return Advice(f"{name} commits as soon as {text} is posted{outcome}; {cure}")
        return Advice(f"{text} is posted inside {name}, which undoes it{outcome}; {cure}")
    variables = names_at(cause, loss)
    waits = f"is still waiting for {listed(variables, 'or')}" if variables else "is still waiting"
    waits += ", and fails later" * incident.refuted
    verb = "commits on" if incident.kind == "committed" else "drops"
    cure = f"bind {_it(variables)} first" if variables else "bind its variables first"
    if construct.startswith(("assert", "record")):
        cure = "assert the test as the body of a clause"
    elif goal.constraint and construct in ("forall/2", "foreach/2"):
        cure = _CONSTRAINT_CURES[construct]
    return Advice(f"{name} {verb} {text}, which {waits}{outcome}; {cure}")


def why_unbound(usage: ProgramUsage, fault: Fault, cause: Blame) -> tuple[str, str]:
    """Why the first goal of a fault is still waiting, and what to do about it."""
    goal, variables = fault.goals[0], names_at(cause, fault)
    subject, it = named(variables), _it(variables)
    if has_functor(goal.goal, "suspend", 3) and not goal.awaited:
        return "all that it waits on is bound already", "suspend it only after a test with var/1"
    if meant := _misspelt(usage.program, variables, cause.span):
        return f"{subject} never bound", f"did you mean {meant}?"
    if cause.kind == "delay" and (other := computing(usage, fault.goals)):
        by = "the goal itself" if other is goal else f"a goal that waits{on_line(other.span, cause.span)}"
        return f"{subject} computed only by {by}", "wait for the inputs alone"
    if cause.kind == "delay":
        return f"{subject} never bound", "make this declaration wait for less"
    if cause.kind in ("clause", "branch"):
        return (
            f"{subject} left unbound by the {cause.kind} on line {cause.span.place.line}",
            f"bind {it} there",
        )
    if goal.constraint and has_functor(goal.goal, "dif", 2):
        return f"{subject} never bound", f"bind {it}, or use \\= once the other side is bound"
    return f"{subject} never bound", f"bind {it}{'' if cause.name else ', or wait for less'}"


def construct_name(incident: "Incident") -> str:
    return _CONSTRUCTS.get(incident.construct, incident.construct)


def quoted(goal: "Pending", program: Program, seen_from: Span) -> str:
    """The text of a waiting goal, and where it is if that is on another line."""
    text = as_written(goal.span) or shortened(write_term(goal.goal, program.syntax(goal.module).operators))
    return f"`{text}`{on_line(goal.span, seen_from)}"


def as_written(span: Span | None) -> str:
    """The text on one line, unless it is long or has a comment in it."""
    text = span.text if span else ""
    return shortened(" ".join(text.split())) if "%" not in text and len(text) <= 2 * MAX_TEXT else ""


def names_at(cause: Blame, fault: Fault) -> list[str]:
    """The variables at fault, as they are called at the cause if they have a name there."""
    if cause.kind == "goal" and cause.name not in ("", "_"):
        return [cause.name]
    if isinstance(fault, EarlyUse) and cause.kind in ("use", "goal"):
        return list(fault.witness.misuse.names)
    goal = fault.goals[0]
    if cause.kind in ("labelling", "branch") and not _is_beside(goal, cause):
        return [cause.name]
    # A frozen goal that holds its own trigger is not itself unbound, so the trigger is named alone.
    is_trigger = has_functor(goal.goal, "freeze", 2) and not set(goal.names).isdisjoint(goal.holders)
    written = goal.names if is_trigger else goal.holders or goal.names
    return [name for name in dict.fromkeys(written) if name != "_"][:MAX_NAMES]


def named(variables: Sequence[str]) -> str:
    """The start of a sentence about them: "X is", or "X and Y are"."""
    return f"{listed(variables)} {'is' if len(variables) == 1 else 'are'}" if variables else "a variable is"


def where(span: Span | None, seen_from: Place) -> str:
    """Words such as " on line 3" that say where something is, or none if that is where it is seen from."""
    if span is None or span.source.path == GOAL_TEXT:
        return ""
    place = span.place
    if place.path != seen_from.path:
        return f" at {place.path}:{place.line}"
    return f" on line {place.line}" if place.line != seen_from.line else ""


def on_line(span: Span | None, seen_from: Span) -> str:
    return where(span, seen_from.place)


def _is_beside(goal: "Pending", cause: Blame) -> bool:
    """Whether the goal calls the variable what the cause does."""
    return cause.name in (*goal.names, *goal.holders)


def _misspelt(program: Program, names: Sequence[str], span: Span) -> str | None:
    """The name that was likely meant, if one of the variables occurs nowhere else in its clause."""
    if not (clause := clause_at(program, span)):
        return None
    counts = {variable.name: count for variable, count in occurrences(*clause.args, clause.body).items()}
    lonely = (name for name in names if counts.get(name) == 1 and not name.startswith("_"))
    return next((other for name in lonely for other in similar(name, counts.keys() - {name, "_"})), None)


def _for_unlabelled(program: Program, fault: Fault, cause: Blame, false: str) -> Advice:
    goal, variables = fault.goals[0], names_at(cause, fault)
    subject, it = named(variables), _it(variables)
    where = f"{cause.detail} on line {cause.span.place.line}"
    if cause.kind == "branch":
        why = f"{subject} not labelled by the branch on line {cause.span.place.line}"
        return Advice(f"{why}{false}; label {it} there, or remove the branch")
    if cause.kind != "labelling":
        cure = f"call {program.dialect.labelling}"
        if meant := _misspelt(program, variables, cause.span):
            cure = f"did you mean {meant}?"
        elif goal.cause and goal.cause.kind == "labelling":
            labelling = goal.cause.detail + on_line(goal.cause.span, cause.span)
            cure = f"{labelling} cannot reach {it}, so tie {it} to what is labelled, or return {it}"
        effect = f"{quoted(goal, program, cause.span)} is never decided"
        return Advice(f"{subject} never labelled, so {effect}{false}; {cure}")
    if cause.detail.startswith("indomain/"):
        return Advice(f"{subject} never labelled{false}; label {it} too, beside {where}")
    if _mentions(program, cause):
        return Advice(f"{subject} not labelled in full{false}; add the rest to {where}")
    return Advice(
        f"{subject} never labelled{false}; add {it} to {where}",
        _labelling_fix(program, goal, cause, variables),
    )


def _mentions(program: Program, cause: Blame) -> bool:
    """Whether the goal at the cause has the variable that the cause names."""
    call = _goal_at(program, cause.span)
    return call is not None and any(each.name == cause.name for each in occurrences(call))


def _goal_at(program: Program, span: Span) -> Struct | None:
    clause = clause_at(program, span)
    terms = subterms(clause.body) if clause else ()
    return next((term for term in terms if type(term) is Struct and term.span == span), None)


def _labelling_fix(program: Program, goal: "Pending", cause: Blame, names: Sequence[str]) -> Fix | None:
    """The quick fix that adds variables to a labelling, if its list is written out in their clause."""
    is_named = clause_at(program, goal.span) is clause_at(program, cause.span) and set(goal.holders) <= set(
        goal.names
    )
    call = _goal_at(program, cause.span) if is_named else None
    signature = call and signature_of((call.name, len(call.args)))
    listing = next(
        iter(signature.of_call(call.args).acted_on(Act.LABELS) if call and signature else ()), None
    )
    span = listing.span if listing is not None and has_functor(listing, CONS, 2) else None
    if not (span and names) or "|" in span.text or not span.text.endswith("]"):
        return None
    place = span.source.place(span.end - 1, span.end - 1)
    return Fix(f"Label {listed(names)}", (Edit(place, "".join(f", {name}" for name in names)),))


def _for_lambda(program: Program, span: Span) -> Advice | None:
    clause = clause_at(program, span)
    for each in lambdas_of(program, clause) if clause else ():
        if each.unshared and each.term.span and each.term.span.start == span.start:
            message = each.advice.replace("this lambda", f"the lambda on line {span.place.line}")
            shared = ", ".join(variable.name for variable in each.unshared)
            is_plain = each.term.name == ">>" and not has_functor(each.term.args[0], "/", 2)
            place = span.source.place(span.start, span.start)
            return Advice(
                message, Fix(f"Share {shared}", (Edit(place, f"{{{shared}}}/"),)) if is_plain else None
            )
    return None


def _outcome(program: Program, loss: "LossWitness") -> str:
    if loss.consequence is None:
        return ""

    def shown(term: Term) -> str:
        return shortened(write_term(term, program.syntax(loss.module).operators))

    kind, answer, false = loss.consequence
    has_values = shown(answer) != shown(loss.goal)
    if kind == "lost":
        return f", so the solution {shown(answer)} is lost" if has_values else ", so solutions are lost"
    return (
        f", so the answer {shown(answer)} breaks it" if has_values else f", so an answer has {shown(false)}"
    )


def _it(variables: Sequence[str]) -> str:
    return "them" if len(variables) > 1 else "it"
