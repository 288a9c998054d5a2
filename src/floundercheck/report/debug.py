"""The debugger's dialogue, and its diagnosis as text and as JSON."""

import sys
from collections.abc import Iterable
from typing import TextIO

from floundercheck.execution.debugger import Diagnosis, Truth
from floundercheck.execution.interpreter.outcomes import Answer, ProofNode
from floundercheck.report.run import Writer, answer_json, answer_lines
from floundercheck.report.terminal import Line, message_line, note_json, print_lines
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import Note
from floundercheck.syntax.wording import counted
from floundercheck.syntax.writer import write_term

_HELP = [
    "Calls are shown as they were finally instantiated. Say of each whether it is",
    "  correct       a right answer",
    "  erroneous     a wrong answer, or floundered although it was given enough to finish",
    "  inadmissible  a call that should not be made: too little is bound, or a type is wrong",
]


class Dialogue:
    """An oracle that asks the user. Raises EOFError when the user has no more to say."""

    def __init__(self, operators: Operators, stream: TextIO) -> None:
        self._operators = operators
        self._stream = stream
        self._has_begun = False

    def __call__(self, node: ProofNode, floundered: bool) -> Truth:
        if not self._has_begun:
            self._has_begun = True
            print_lines([[line] for line in _HELP], self._stream)
        state = ("still waits", "red") if node.waiting else ("floundered", "red")
        goal = (write_term(node.goal, self._operators), "bold")
        print_lines([[], [goal, "  ", state if floundered else ("succeeded", "green")]], self._stream)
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
    (place, message), related = _describe(answer, diagnosis, operators)
    assert diagnosis.span
    return [
        answer_lines(answer, operators)[0],
        message_line(place, "error", message, diagnosis.kind),
        [f"    {diagnosis.span.source.line(place.line).strip()}"],
        *[message_line(note.place, "note", note.message) for note in related],
    ]


def diagnosis_json(answer: Answer, diagnosis: Diagnosis, operators: Operators) -> dict[str, object]:
    note, related = _describe(answer, diagnosis, operators)
    content = {"kind": diagnosis.kind, **note_json(note), "related": [note_json(each) for each in related]}
    return {"diagnosis": content, "answer": answer_json(answer, operators)}


def no_bug_text(answers: int, truths: Iterable[Truth | None]) -> str:
    given = set(truths)
    if not answers:
        return "No answer to debug."
    found = f"No bug found in {counted(answers, 'answer')}"
    if Truth.INADMISSIBLE in given:
        return f"{found}: the goal itself makes an inadmissible call."
    return f"{found}." if Truth.CORRECT in given else f"{found}: none of the calls could be judged."
