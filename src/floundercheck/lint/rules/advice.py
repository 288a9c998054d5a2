"""The first line of a finding: the cause, and then the cure. It is all that a CI log shows."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from floundercheck.lint.entries.entry import GOAL_TEXT, MAX_TEXT, shortened
from floundercheck.lint.findings import Edit, Fix
from floundercheck.lint.rules.evidence import Leftover
from floundercheck.program.core.predicates import Clause
from floundercheck.program.core.signatures import Act
from floundercheck.program.lambdas import lambdas_of
from floundercheck.program.library.traits import signature_of
from floundercheck.program.program import Program
from floundercheck.program.roles import Role, Roles
from floundercheck.syntax.places import Place, Span
from floundercheck.syntax.terms import CONS, Struct, Term, has_functor, occurrences, subterms
from floundercheck.syntax.wording import listed, similar
from floundercheck.syntax.writer import write_term

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Cause, Incident, Pending
    from floundercheck.execution.witness.witness import LossWitness

MAX_NAMES = 4
FILTERS = ("include/3", "exclude/3", "partition/4")  # they commit on a test of each element

_CONSTRUCTS = {
    "!": "the cut",
    "->": "the if-then-else",
    "forall": "forall/2",
    "once": "once/1",
    "ignore": "ignore/1",
    "not": "\\+",
}
_CONSTRAINT_CURES = {
    "forall/2": "use maplist/2",
    "foreach/2": "use maplist/2",
    "\\+": "post the opposite constraint",
    "the if-then-else": "use #==> or if_/3, or label first",
    **dict.fromkeys(FILTERS, "reify the test with #<==>, or label first"),
    "the cut": "remove the cut, and give each clause its own constraint",
}


class Advice(NamedTuple):
    message: str
    fix: Fix | None = None
    at_lambda: Place | None = None  # the lambda that is the cause, if one is


def for_leftover(roles: Roles, leftover: Leftover) -> Advice:
    program, goal = roles.program, leftover.goals[0]
    causes = [each.cause for each in leftover.goals[: None if goal.finite_domain else 1] if each.cause]
    copy = next((each for each in causes if each.kind in ("copy", "lambda")), None)
    effect = f"so `{goal_text(goal, program)}` {'is never decided' if goal.constraint else 'never runs'}"
    if copy and copy.kind == "lambda":
        return _for_lambda(program, copy.span, goal) or Advice(copy.detail)
    if copy and goal.finite_domain:
        cause = (
            f"{copy.detail}{_on_line(copy.span, goal)} copies the variables of `{goal_text(goal, program)}`"
        )
        is_inside = any(copy.span.holds(span.place) for span in (goal.span, *goal.calls) if span)
        cure = "label inside it" if is_inside else "to constrain the originals, use maplist/2 or recursion"
        return Advice(f"{cause}, and the copies are never labelled; {cure}")
    if copy:
        cause = f"{subject(goal)} a copy made by {copy.detail}{_on_line(copy.span, goal)}"
        return Advice(f"{cause}, {effect}; bind {_it(goal)} before the copy is made")
    if goal.finite_domain:
        return _for_unlabelled(program, goal, leftover.witness.answer.doubt_kind == "no_solution")
    cause, cure = _why_unbound(roles, leftover.goals)
    return Advice(f"{cause}, {effect}; {cure}")


def for_loss(program: Program, loss: "LossWitness") -> Advice:
    incident, goal = loss.incident, loss.incident.pending
    name, text = construct_name(incident), goal_text(goal, program)
    if incident.span and (advice := _for_lambda(program, incident.span, goal)):
        return advice
    where, outcome = _on_line(incident.span, goal), _outcome(program, loss)
    if goal.finite_domain:
        is_left_out = goal.cause and goal.cause.kind == "labelling" and name not in _CONSTRAINT_CURES
        if is_left_out and incident.kind == "dropped":
            return _for_unlabelled(program, goal, has_no_solution=False)
        if _stores(name):
            cure = "label first, or pass the variables as arguments"
            return Advice(f"{name}{where} stores a copy without the constraint `{text}`{outcome}; {cure}")
        return Advice(lost_constraint(text, name, where, outcome, commits=incident.kind == "committed"))
    waits = f"is still waiting{_for(goal)}{', and fails later' if incident.refuted else ''}"
    verb = "commits on" if incident.kind == "committed" else "drops"
    cure = f"bind {_it(goal)} first" if names(goal) else "bind its variables first"
    if _stores(name):
        cure = "assert the test as the body of a clause"
    elif goal.constraint and name in ("forall/2", "foreach/2"):
        cure = _CONSTRAINT_CURES[name]
    return Advice(f"{name}{where} {verb} `{text}`, which {waits}{outcome}; {cure}")


def _stores(construct: str) -> bool:
    return construct.startswith(("assert", "record"))


def lost_constraint(text: str, construct: str, where: str = "", outcome: str = "", *, commits: bool) -> str:
    construct = _CONSTRUCTS.get(construct, construct)
    cure = _CONSTRAINT_CURES.get(construct, "label its variables first")
    if commits:
        return f"{construct}{where} commits as soon as `{text}` is posted{outcome}; {cure}"
    return f"`{text}` is posted inside {construct}{where}, which undoes it{outcome}; {cure}"


def construct_name(incident: "Incident") -> str:
    return _CONSTRUCTS.get(incident.construct, incident.construct)


def goal_text(goal: "Pending", program: Program) -> str:
    return as_written(goal.span) or shortened(write_term(goal.goal, program.syntax(goal.module).operators))


def as_written(span: Span | None) -> str:
    """The text on one line, unless it is long or has a comment in it."""
    text = span.text if span else ""
    return shortened(" ".join(text.split())) if "%" not in text and len(text) <= 2 * MAX_TEXT else ""


def names(goal: "Pending") -> list[str]:
    """A frozen goal that holds its own trigger is not itself unbound, so the trigger is named alone."""
    is_trigger = has_functor(goal.goal, "freeze", 2) and not set(goal.names).isdisjoint(goal.holders)
    written = goal.names if is_trigger else goal.holders or goal.names
    return [name for name in dict.fromkeys(written) if name != "_"][:MAX_NAMES]


def subject(goal: "Pending") -> str:
    return named(names(goal))


def named(variables: Sequence[str]) -> str:
    """The start of a sentence about them: "X is", or "X and Y are"."""
    return f"{listed(variables)} {'is' if len(variables) == 1 else 'are'}" if variables else "a variable is"


def clause_at(program: Program, span: Span) -> Clause | None:
    around = (c for c in program.clauses if c.span and c.span.source is span.source)
    return next((c for c in around if c.span and c.span.start <= span.start < c.span.end), None)


def _why_unbound(roles: Roles, goals: "Sequence[Pending]") -> tuple[str, str]:
    goal, program = goals[0], roles.program
    never = f"{subject(goal)} never bound"
    if has_functor(goal.goal, "suspend", 3) and not goal.awaited:
        return "all that it waits on is bound already", "suspend it only after a test with var/1"
    if meant := _misspelt(program, goal):
        return never, f"did you mean {meant}?"
    if goal.constraint:
        return never, f"bind {_it(goal)}, or use \\= once the other side is bound"
    for each in goals:
        if not roles.body(each.goal, each.module).having(Role.COMPUTED).isdisjoint(goal.awaited):
            by = "this goal itself" if each is goal else f"a goal that waits{_on_line(each.span, goal)}"
            return f"{subject(goal)} computed only by {by}", "wait for the inputs alone"
    if goal.cause and goal.cause.kind == "clause":
        return (
            f"{subject(goal)} left unbound by the clause{_on_line(goal.cause.span, goal, always=True)}",
            "bind it there",
        )
    return never, f"bind {_it(goal)}, or wait for less"


def _misspelt(program: Program, goal: "Pending") -> str | None:
    """The name that was likely meant, if the awaited variable occurs nowhere else in its clause."""
    if not (goal.span and (clause := clause_at(program, goal.span))):
        return None
    counts = {variable.name: count for variable, count in occurrences(*clause.args, clause.body).items()}
    lonely = (name for name in goal.names if counts.get(name) == 1 and not name.startswith("_"))
    return next((other for name in lonely for other in similar(name, counts.keys() - {name, "_"})), None)


def _for_unlabelled(program: Program, goal: "Pending", has_no_solution: bool) -> Advice:
    is_part = not set(goal.holders) <= set(goal.names)
    cause = goal.cause if goal.cause and goal.cause.kind == "labelling" else None
    labelling = cause and _goal_at(program, cause.span)
    false = ", and the constraints have no solution" if has_no_solution else ""
    if not (cause and labelling):
        text = goal_text(goal, program)
        cure = f"call {program.dialect.labelling}"
        return Advice(f"{subject(goal)} never labelled, so `{text}` is never decided{false}; {cure}")
    if labelling.name == "indomain":
        line = _on_line(cause.span, goal, always=True)
        return Advice(
            f"{subject(goal)} never labelled{false}; label {_it(goal)} too, beside indomain/1{line}"
        )
    where = f"{labelling.name}/{len(labelling.args)}{_on_line(cause.span, goal, always=True)}"
    if is_part:
        return Advice(f"{subject(goal)} not labelled in full{false}; add the rest to {where}")
    message = f"{subject(goal)} never labelled{false}; add {_it(goal)} to {where}"
    return Advice(message, _labelling_fix(program, goal, cause, labelling))


def _labelling_fix(program: Program, goal: "Pending", cause: "Cause", labelling: Struct) -> Fix | None:
    """Possible where the variables are written as a list, in the clause that names the missing ones."""
    signature = signature_of((labelling.name, len(labelling.args)))
    listing = next(
        iter(signature.of_call(labelling.args).acted_on(Act.LABELS) if signature else ()), labelling
    )
    span = listing.span if has_functor(listing, CONS, 2) else None
    if not (span and goal.span and names(goal)) or "|" in span.text or not span.text.endswith("]"):
        return None
    if clause_at(program, goal.span) is not clause_at(program, cause.span):
        return None
    place = span.source.place(span.end - 1, span.end - 1)
    return Fix(f"Label {listed(names(goal))}", (Edit(place, "".join(f", {name}" for name in names(goal))),))


def _for_lambda(program: Program, span: Span, goal: "Pending") -> Advice | None:
    clause = clause_at(program, span)
    for each in lambdas_of(program, clause) if clause else ():
        if each.unshared and each.term.span and each.term.span.start == span.start:
            message = each.advice.replace("this lambda", f"the lambda{_on_line(span, goal)}")
            shared = ", ".join(variable.name for variable in each.unshared)
            is_plain = each.term.name == ">>" and not has_functor(each.term.args[0], "/", 2)
            place = span.source.place(span.start, span.start)
            fix = Fix(f"Share {shared}", (Edit(place, f"{{{shared}}}/"),)) if is_plain else None
            return Advice(message, fix, place)
    return None


def _goal_at(program: Program, span: Span) -> Struct | None:
    clause = clause_at(program, span)
    terms = subterms(clause.body) if clause else ()
    return next((term for term in terms if type(term) is Struct and term.span == span), None)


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


def _on_line(span: Span | None, goal: "Pending", *, always: bool = False) -> str:
    """Where something else is, seen from the goal."""
    if span is None or span.source.path == GOAL_TEXT:
        return ""
    place, own = span.place, goal.span and goal.span.place
    if own and own.path != place.path:
        return f" at {place.path}:{place.line}"
    return f" on line {place.line}" if always or not own or own.line != place.line else ""


def _for(goal: "Pending") -> str:
    return f" for {listed(names(goal), 'or')}" if names(goal) else ""


def _it(goal: "Pending") -> str:
    return "them" if len(names(goal)) > 1 else "it"
