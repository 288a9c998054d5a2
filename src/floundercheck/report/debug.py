"""The debugger's dialogue, and its diagnosis as text and as JSON."""

import sys
from collections.abc import Iterable
from typing import TextIO

from floundercheck.execution.debugger import Diagnosis, Truth
from floundercheck.execution.interpreter.outcomes import Answer, ProofNode
from floundercheck.execution.unfinished import Blame, Link, Unfinished
from floundercheck.report.run import Writer, answer_json, answer_lines
from floundercheck.report.terminal import Line, message_line, note_json, print_lines
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Term
from floundercheck.syntax.wording import counted
from floundercheck.syntax.writer import write_term

_HELP = [
    "Calls are shown as they were finally instantiated. Say of each whether it is",
    "  correct       a right answer",
    "  erroneous     a wrong answer, or floundered although it was given enough to finish",
    "  inadmissible  a call that should not be made: too little is bound, or a type is wrong",
]
_UNFINISHED_HELP = [
    "Calls are shown as they were when they began to run. Say of each whether it is",
    "  erroneous     it was given enough, and should have finished",
    "  inadmissible  it should not have run yet, or at all; `correct` means this too",
]


class Dialogue:
    """An oracle that asks the user. Raises EOFError when the user has no more to say."""

    def __init__(self, operators: Operators, stream: TextIO) -> None:
        self._operators = operators
        self._stream = stream
        self._help: list[str] = []  # what was last shown

    def __call__(self, node: ProofNode, floundered: bool) -> Truth:
        state = ("still waits", "red") if node.waiting else ("floundered", "red")
        return self._ask(_HELP, node.goal, state if floundered else ("succeeded", "green"))

    def about_unfinished(self, unfinished: Unfinished, link: Link) -> Truth:
        state = "did not end" if unfinished.exception is None else "raised an error"
        return self._ask(_UNFINISHED_HELP, link.goal, (state, "red"))

    def _ask(self, help_: list[str], goal: Term, state: tuple[str, str]) -> Truth:
        if self._help is not help_:
            self._help = help_
            print_lines([[line] for line in help_], self._stream)
        print_lines([[], [(write_term(goal, self._operators), "bold"), "  ", state]], self._stream)
        while True:
            reply = self._reply("correct, erroneous or inadmissible? [c/e/i, q to quit] ")
            if reply and "quit".startswith(reply):
                raise EOFError
            for truth in Truth:
                if reply and truth.value.startswith(reply):
                    return truth
            print_lines([["Please reply c, e, i or q."]], self._stream)

    def _reply(self, prompt: str) -> str:
        line = ""
        try:
            print(prompt, end="", file=self._stream, flush=True)
            line = sys.stdin.readline() if sys.stdin else ""
        finally:
            # Only a terminal echoes the reply, and not the end of input or an interrupt.
            if not (line.endswith("\n") and sys.stdin.isatty()):
                print_lines([[line.strip()]], self._stream)
        if not line:
            raise EOFError
        return line.strip().rstrip(".").lower()


def _describe(answer: Answer, diagnosis: Diagnosis, operators: Operators) -> tuple[Note, list[Note]]:
    """The fault, and the places related to it."""
    node, child = diagnosis.node, diagnosis.inadmissible
    write = Writer(operators, answer, node.goal, *([child.goal] if child else []))
    related = [(node.span, f"{node.predicate} was called here")] if node.predicate else []
    if child and child.finite_domain:
        message = f"this clause for {write(node.goal)} leaves the variables of {write(child.goal)} unlabelled"
        related = [(child.span, "the constraint is here")]
    elif child:
        made = "makes the inadmissible call" if child.predicate else "binds too little to wake"
        message = f"this clause for {write(node.goal)} {made} {write(child.goal)}"
        related = [(child.span, "the call is here"), (child.declaration, "this declaration holds it back")]
    elif node.predicate is None:
        message = f"this condition holds back a goal that should run: {write(node.goal)}"
    elif diagnosis.kind == "delay":
        message = f"this delay declaration holds back the admissible call {write(node.goal)}"
    else:
        message = f"this clause gives the wrong answer {write(node.goal)}"
        message += " from right ones" if node.children else ""
    related += [
        (p.span, f"or the fault is in {p}, which the model does not judge") for p in diagnosis.unjudged
    ]
    assert diagnosis.span
    return Note(diagnosis.span.place, message), [Note(span.place, text) for span, text in related if span]


def diagnosis_lines(answer: Answer, diagnosis: Diagnosis, operators: Operators) -> list[Line]:
    assert diagnosis.span
    fault = _fault_lines(diagnosis.kind, diagnosis.span, *_describe(answer, diagnosis, operators))
    return [answer_lines(answer, operators)[0], *fault]


def diagnosis_json(answer: Answer, diagnosis: Diagnosis, operators: Operators) -> dict[str, object]:
    content = _fault_json(diagnosis.kind, *_describe(answer, diagnosis, operators))
    return {"diagnosis": content, "answer": answer_json(answer, operators)}


def _describe_blame(unfinished: Unfinished, blame: Blame, operators: Operators) -> tuple[Note, list[Note]]:
    at, call = (write_term(each.goal, operators) for each in (blame.at, blame.call))
    if blame.kind == "delay":
        message = f"this delay is too weak: it lets the inadmissible call {call} run"
    elif blame.kind == "modes":
        message = f"this clause for {at} makes the inadmissible call {call}; bind it more first, or delay it"
    elif unfinished.exception is None:
        message = f"this clause for {at} goes on without end" + f", by calling {call}" * (
            blame.at is not blame.call
        )
    else:
        message = f"this clause for {at} raises an error in {call}"
    raising = unfinished.built_in if unfinished.built_in is not blame.call else None
    related = [(blame.call.span, "the call is here"), (raising and raising.span, "the error is raised here")]
    return Note(blame.span.place, message), [Note(span.place, text) for span, text in related if span]


def blame_lines(unfinished: Unfinished, blame: Blame, operators: Operators) -> list[Line]:
    return _fault_lines(blame.kind, blame.span, *_describe_blame(unfinished, blame, operators))


def blame_json(unfinished: Unfinished, blame: Blame, operators: Operators) -> dict[str, object]:
    return {"diagnosis": _fault_json(blame.kind, *_describe_blame(unfinished, blame, operators))}


def _fault_lines(kind: str, span: Span, fault: Note, related: list[Note]) -> list[Line]:
    return [
        message_line(fault.place, "error", fault.message, kind),
        [f"    {span.source.line(fault.place.line).strip()}"],
        *[message_line(note.place, "note", note.message) for note in related],
    ]


def _fault_json(kind: str, fault: Note, related: list[Note]) -> dict[str, object]:
    return {"kind": kind, **note_json(fault), "related": [note_json(each) for each in related]}


def no_bug_text(answers: int, truths: Iterable[Truth | None]) -> str:
    given = set(truths)
    if not answers:
        return "No answer to debug."
    found = f"No bug found in {counted(answers, 'answer')}"
    if Truth.INADMISSIBLE in given:
        return f"{found}: the goal itself makes an inadmissible call."
    return f"{found}." if Truth.CORRECT in given else f"{found}: none of the calls could be judged."
