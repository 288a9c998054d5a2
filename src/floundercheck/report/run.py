"""Answers with what they leave waiting, and why a search ended, as text and as JSON."""

from collections.abc import Sequence
from typing import NamedTuple

from floundercheck.execution.interpreter.outcomes import Answer, Pending, Stop
from floundercheck.execution.stand_ins.trial import StandIn
from floundercheck.execution.witness.f_instances import Instance
from floundercheck.report.terminal import Line, note_json
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import Note
from floundercheck.syntax.terms import Term, struct
from floundercheck.syntax.wording import counted, listed
from floundercheck.syntax.writer import name_variables, write_term

MAX_RESIDUE = 100  # goals of one answer, as text


class Ending(NamedTuple):
    """How a search ended. With nothing set, it was cut short by the limit on answers."""

    complete: bool = False
    stopped: Stop | None = None
    exception: Term | None = None
    with_stand_ins: bool = False  # it ran to its end, but on made-up results

    @property
    def exhausted(self) -> bool:
        return self.complete and self.exception is None


class Writer:
    """Writes the terms of one answer, giving a variable the same name in all of them."""

    def __init__(self, operators: Operators, answer: Answer | Instance, *more: Term) -> None:
        self._operators = operators
        self._names = name_variables(answer.goal, *[pending.goal for pending in answer.pending], *more)

    def __call__(self, term: Term) -> str:
        return write_term(term, self._operators, self._names)


def flounders(answer: Answer | Instance) -> bool:
    return isinstance(answer, Instance) or bool(answer.pending)


def answer_lines(answer: Answer | Instance, operators: Operators) -> list[Line]:
    write = Writer(operators, answer)
    heading: Line = [(write(answer.goal), "bold")]
    if flounders(answer):
        is_certain = answer.doubt is None if isinstance(answer, Answer) else answer.certain
        heading += ["  ", ("flounders", "red") if is_certain else ("may flounder", "yellow")]
    if isinstance(answer, Instance):
        groups = {"unbound": answer.unbound, "non-ground": answer.nonground}
        provisos = [_stay([*map(write, group)], state) for state, group in groups.items() if group]
        heading += [f" if {listed(provisos)}"] if provisos else []
    if isinstance(answer, Answer) and answer.domains:
        waits = _constraint_lines(answer, write)
    else:
        waits = [_pending_line(pending, write) for pending in answer.pending]
    if isinstance(answer, Instance) and len(waits) > 1:  # the pattern of the instances is what matters
        waits = [[*waits[0], f" (and {len(waits) - 1} more)"]]
    if isinstance(answer, Answer) and answer.pending and answer.doubt:
        waits.append(["  ", (f"{answer.doubt[0].upper()}{answer.doubt[1:]}.", "yellow")])
    return [heading, *waits]


def residue(answer: Answer) -> list[Term]:
    """The domains, and the constraints that say more than those: what a top level would print."""
    constraints = [each.goal for each in answer.pending if each.finite_domain and not each.settled]
    return [*(struct("in", variable, domain) for variable, domain in answer.domains), *constraints]


def _constraint_lines(answer: Answer, write: Writer) -> list[Line]:
    """The residue, and then what waits. Of the constraints from one place, only the first is shown."""
    goals = residue(answer)
    more = f", and {len(goals) - MAX_RESIDUE:,} more" if len(goals) > MAX_RESIDUE else ""
    lines: list[Line] = [["  ", ", ".join(map(write, goals[:MAX_RESIDUE])) + more]]
    groups: dict[object, list[Pending]] = {}
    for each in answer.pending:
        groups.setdefault(each.span if each.finite_domain else each, []).append(each)
    for first, *others in groups.values():
        lines.append([*_pending_line(first, write), *([f" (and {len(others):,} more)"] if others else [])])
    return lines


def _stay(names: Sequence[str], state: str) -> str:
    return f"{listed(names)} {'stays' if len(names) == 1 else 'stay'} {state}"


def _pending_line(pending: Pending, write: Writer) -> Line:
    line: Line = ["  ", (f"{pending.span.place}: ", "dim")] if pending.span else ["  "]
    return [*line, _waits(pending, write)]


def _waits(pending: Pending, write: Writer) -> str:
    awaited = listed([write(var) for var in pending.awaited], "or")
    return f"{write(pending.goal)} waits" + (f" for {awaited}" if awaited else "")


def answer_json(answer: Answer | Instance, operators: Operators) -> dict[str, object]:
    write = Writer(operators, answer)
    content: dict[str, object] = {
        "goal": write(answer.goal),
        "pending": [write(pending.goal) for pending in answer.pending],
        "places": [note_json(Note(p.span.place, _waits(p, write))) for p in answer.pending if p.span],
    }
    if isinstance(answer, Instance):
        content["unbound"] = [write(var) for var in answer.unbound]
        content["nonground"] = [write(var) for var in answer.nonground]
        content["certain"] = answer.certain
    elif answer.domains:
        content["residue"] = [write(goal) for goal in residue(answer)]
        content["doubt"] = answer.doubt
    return content


def stand_in_lines(stand_ins: Sequence[StandIn], operators: Operators) -> list[Line]:
    lines: list[Line] = [["Stand-ins:"]] if stand_ins else []
    for each in stand_ins:
        place: Line = [(f"{each.span.place}: ", "dim")] if each.span else []
        lines.append(["  ", *place, _stood_in(each, operators)])
    return lines


def _stood_in(stand_in: StandIn, operators: Operators) -> str:
    results = [write_term(each, operators) for each in stand_in.results.values()]
    text = f"{stand_in.name} is taken to " + (f"give {listed(results)}" if results else "succeed")
    return f"{text}, though nothing is known of it" if stand_in.basis == "guess" else text


def stand_in_json(stand_in: StandIn, operators: Operators) -> dict[str, object]:
    span = stand_in.span
    return {
        "predicate": stand_in.name,
        "results": [write_term(each, operators) for each in stand_in.results.values()],
        "basis": stand_in.basis,
        "place": note_json(Note(span.place, _stood_in(stand_in, operators))) if span else None,
    }


def ending_text(ending: Ending, operators: Operators) -> str:
    stop = ending.stopped
    if ending.exception is not None:
        return f"The search ended with the exception {write_term(ending.exception, operators)}."
    if ending.complete:
        return "There are no more."
    if ending.with_stand_ins:
        return "There are no more with these stand-ins, which proves nothing."
    if stop is None:
        return "Stopped at the limit; --limit raises it."
    if stop.reason == "steps":
        return f"Stopped, since {stop.message}; --steps allows more."
    return f"The search could not go on: {stop.message}" + (f", at {stop.span.place}." if stop.span else ".")


def ending_json(ending: Ending, operators: Operators) -> dict[str, object]:
    reason: str = (
        "exception" if ending.exception is not None else ending.stopped.reason if ending.stopped else "limit"
    )
    if ending.with_stand_ins and ending.exception is None:
        reason = "stand-ins"
    stopped = None if ending.exhausted else {"reason": reason, "message": ending_text(ending, operators)}
    return {"complete": ending.exhausted, "stopped": stopped}


def answers_summary(answers: Sequence[Answer | Instance], ending: Ending, operators: Operators) -> list[Line]:
    floundered = f", {sum(map(flounders, answers)) or 'none'} floundered" if answers else ""
    return [[_summary(counted(len(answers), "answer") + floundered, bool(answers), ending, operators)]]


def instances_summary(
    instances: Sequence[Answer | Instance],
    approximations: Sequence[Note],
    ending: Ending,
    operators: Operators,
) -> list[Line]:
    lines: list[Line] = []
    if instances and approximations:
        lines.append(["Other variables may be any terms, as far as F(P) can tell. It was approximated here:"])
        lines += [["  ", (f"{place}: ", "dim"), message] for place, message in approximations]
    elif instances:
        lines.append(["Other variables may be any terms."])
    count = counted(len(instances), "floundering instance")
    if doubtful := sum(isinstance(each, Instance) and not each.certain for each in instances):
        count += f", {doubtful} of them uncertain"
    return [*lines, [_summary(count, bool(instances), ending, operators)]]


def _summary(count: str, any_found: bool, ending: Ending, operators: Operators) -> str:
    if ending.exhausted and not any_found:
        return f"{count.capitalize()}."
    return f"{count.capitalize()}{'' if any_found else ' found'}. {ending_text(ending, operators)}"
