"""What is said of the text under the cursor: how a predicate can be called, and what a delay waits for."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.domain.domains import AUTO, POS, Domain
from floundercheck.lint.job import Result, load_job
from floundercheck.lint.linter import Task
from floundercheck.lint.project.programs import Job
from floundercheck.lint.request import Request, lint_project
from floundercheck.lint.settings import Settings
from floundercheck.program.core import conditions
from floundercheck.program.core.conditions import Condition
from floundercheck.program.core.goals import Call, Wait, subgoals
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.naming import argument_names
from floundercheck.program.program import Program
from floundercheck.report.infer import inference_lines
from floundercheck.syntax.places import InputError, Place, Span
from floundercheck.syntax.terms import Struct, Term, Var, substitute, variables
from floundercheck.syntax.wording import clipped, listed
from floundercheck.syntax.writer import write_atom, write_term
from floundercheck.verdict.inference import Inference

MAX_TERM_LENGTH = 80


class Hover(NamedTuple):
    place: Place
    text: str


def hover(request: Request, path: str, offset: int) -> Hover | None:
    """The hover text at an offset. The file is read as a part of the program that `lint` puts it in."""
    real, found = os.path.realpath(path), list[tuple[Job, Settings]]()

    def find_job(tasks: Sequence[Task], settings: Settings) -> list[Result]:
        found.extend((task, settings) for task in tasks if isinstance(task, Job) and real in task.owned)
        return []

    with suppress(InputError), deep_recursion():  # half-typed text, which has its diagnostics
        lint_project(request, find_job)
        for job, settings in found:
            return _Cursor(load_job(job, settings), settings, real, offset).hover()
    return None


class _Cursor:
    def __init__(self, program: Program, settings: Settings, real_path: str, offset: int) -> None:
        self._program = program
        self._domains = settings.domains
        self._source = next((s for s in program.sources if os.path.realpath(s.path) == real_path), None)
        self._offset = offset

    def hover(self) -> Hover | None:
        """The text for the smallest thing that the cursor is on."""
        under = [(span, subject) for span, subject in self._subjects() if span and self._is_on(span)]
        smallest = min((span for span, _ in under), key=lambda span: span.end - span.start, default=None)
        for span, subject in under:  # one written goal may have been compiled into several
            if span == smallest and (lines := list(self._describe(subject))):
                return Hover(span.place, "\n".join(lines))
        return None

    def _is_on(self, span: Span | None) -> bool:
        return span is not None and span.source is self._source and span.start <= self._offset < span.end

    def _subjects(self) -> Iterator[tuple[Span | None, Predicate | Call | Wait]]:
        for predicate in self._program.predicates:
            yield from ((delay.span, predicate) for delay in predicate.delays)
            for clause in predicate.clauses:
                if clause.span and self._is_on(clause.span):
                    yield (
                        clause.span._replace(end=clause.span.start + len(write_atom(predicate.name))),
                        predicate,
                    )
                    yield from self._in_body(clause)
        for directive in self._program.directives:
            if self._is_on(directive.span):
                yield from self._in_body(directive)

    def _in_body(self, clause: Clause) -> Iterator[tuple[Span | None, Predicate | Call | Wait]]:
        for goal in subgoals(self._program.body(clause)):
            if isinstance(goal, Call | Wait):
                yield goal.span, goal
            for at in goal.predicate.meta_arguments if isinstance(goal, Call) else ():
                assert isinstance(goal, Call)
                if type(closure := goal.args[at]) is Struct and self._is_on(closure.span):
                    fitting = (p for p in self._program.predicates if p.name == closure.name)
                    yield from ((closure.span, p) for p in fitting if p.arity >= len(closure.args))

    def _describe(self, subject: Predicate | Call | Wait) -> Iterator[str]:
        if isinstance(subject, Wait):
            yield f"This goal waits until {self._until(subject.condition, {})}."
            return
        predicate = subject.predicate if isinstance(subject, Call) else subject
        args = subject.args if isinstance(subject, Call) else tuple(map(Var, argument_names(predicate)))
        if not predicate.defined:
            return
        for delay in predicate.delays:
            until = self._until(delay.condition, dict(zip(delay.params, args, strict=True)))
            yield f"{'This' if isinstance(subject, Call) else 'A'} call of {predicate} waits until {until}."
        if not predicate.builtin:
            yield from self._safe_calls(predicate)
        elif (
            isinstance(subject, Call)
            and not (predicate.delays or predicate.meta_arguments)
            and self._can_wait(subject)
        ):
            written = [var.name for var in variables(*args) if var.name != "_"]
            verb = "is" if len(written) == 1 else "are"
            yield f"This goal may wait until {listed(written) or 'its arguments'} {verb} ground."

    def _can_wait(self, call: Call) -> bool:
        question = Question(Struct(call.predicate.name, call.args), call.module, call.span)
        return not Prover(self._program, Domain((POS,))).prove(question).safe

    def _safe_calls(self, predicate: Predicate) -> Iterator[str]:
        """The lines on a predicate's safe calls, with inferred types if the usual ones prove none safe."""
        inference = Inference(self._program, self._domains, [predicate])
        if not self._domains and any(each.models.f and not each.safe_modes for each in inference):
            inference = Inference(self._program, [AUTO], [predicate])
        inference.has_modules = False
        for line in inference_lines(inference, whole=False, brief=True):
            yield "".join(piece if isinstance(piece, str) else piece[0] for piece in line)

    def _until(self, condition: Condition, values: dict[Var, Term], *, nested: bool = False) -> str:
        """When the condition, which holds while a goal waits, no longer does."""

        def shown(term: Term) -> str:
            operators = self._program.syntax(self._program.main_module).operators
            return clipped(write_term(substitute(term, values), operators), MAX_TERM_LENGTH)

        match condition:
            case conditions.IsVar(term):
                return f"{shown(term)} is bound"
            case conditions.NonGround(term):
                return f"{shown(term)} is ground"
            case conditions.Undecided(left, right):
                return f"it is settled whether {shown(left)} and {shown(right)} are equal"
            case conditions.Matches(term, pattern):
                return f"{shown(term)} is not of the form {shown(pattern)}"
            case conditions.Opaque(test):
                return f"{shown(test)} fails"
            case conditions.AllOf(parts) | conditions.AnyOf(parts):
                word = " or " if isinstance(condition, conditions.AllOf) else " and "
                text = word.join([self._until(part, values, nested=True) for part in parts])
                return f"({text})" if nested else text or "nothing wakes it"
