"""The goals and modes that a program is checked from."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.types import ANY, GROUND
from floundercheck.lint.entries.comments import Instruction
from floundercheck.lint.entries.top_predicates import top_predicates
from floundercheck.lint.settings import Declared
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.documented_modes import Documented, declared_mode, is_mode, pldoc_modes
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Source, Span
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Term, subterms
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_TEXT = 100

INPUT, OUTPUT = Argument(GROUND, "ground"), Argument(ANY, "any")


class Origin(StrEnum):
    DECLARED = "declared"  # by a flag, the configuration or a comment
    DIRECTIVE = "directive"
    DOCUMENTED = "documented"  # by PlDoc or `:- mode`
    EXPORTED = "exported"
    TOP = "top"


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    subject: Term | Mode
    module: str
    origin: Origin
    span: Span  # where it is declared, or else the start of its predicate or program

    @property
    def is_declared(self) -> bool:
        return self.origin in (Origin.DECLARED, Origin.DIRECTIVE)

    @property
    def is_implied(self) -> bool:
        """Nobody asked for it: it is a predicate on ground arguments."""
        return self.origin in (Origin.EXPORTED, Origin.TOP)

    def mentions(self, names: Container[str]) -> bool:
        if isinstance(self.subject, Mode):
            return self.subject.name in names
        return any(type(term) is Struct and term.name in names for term in subterms(self.subject))

    def needs_proof(self, *, strict: bool) -> bool:
        return self.is_declared or (strict and self.origin is Origin.EXPORTED)

    def __str__(self) -> str:
        subject = self.subject
        text = str(replace(subject, module=None)) if isinstance(subject, Mode) else write_term(subject)
        return shortened(text)


def shortened(text: str) -> str:
    return clipped(text, MAX_TEXT)


class Entries:
    """Finds the entries of a program that belong to some of its `sources`."""

    def __init__(self, program: Program, sources: Sequence[Source], domain: Domain | None) -> None:
        self._program = program
        self._sources = dict.fromkeys(sources)
        self._domain = domain

    def declared(self, declared: Declared) -> Entry:
        """Read in the first module that it fits. Raises `InputError` if there is none."""
        modules = [self._program.main_module, *(predicate.module for predicate in self._own)]
        start = Span(self._program.sources[0], 0, 0)
        return self._read(declared.text, declared.kind == "mode", modules, start)

    def commented(self, comment: Instruction) -> Entry:
        """Read in the module of the clauses around it."""
        source, start = comment.span.source, comment.span.start
        near = self._clauses[source]
        following = [module for offset, module in near if offset > start][:1]
        modules = [*following, *(module for _, module in reversed(near)), self._program.main_module]
        try:
            return self._read(comment.text, is_mode(comment.text), modules, comment.span)
        except InputError as error:
            raise InputError(f"this entry cannot be checked: {error.message}", comment.span.place) from None

    def directives(self) -> Iterator[Entry]:
        for clause in self._program.directives:
            if clause.span and clause.span.source in self._sources:
                yield Entry(clause.body, clause.module, Origin.DIRECTIVE, clause.span)

    def implied(self) -> Iterator[Entry]:
        tops = top_predicates(self._program)
        for predicate in self._own:
            origin = Origin.EXPORTED if predicate in self._program.exported else Origin.TOP
            if predicate.span and predicate.clauses and (origin is Origin.EXPORTED or predicate in tops):
                yield _entry(predicate, (False,) * predicate.arity, origin, predicate.span)

    def documented(self) -> Iterator[Entry]:
        """Only modes with an output. One without says no more than a call on ground arguments."""
        named = {(p.span.source, p.name, p.arity): p for p in self._own if p.span and p.clauses}
        seen = set()
        for name, outputs, span, _ in self._documented_modes():
            predicate = named.get((span.source, name, len(outputs)))
            if predicate and any(outputs) and (predicate, outputs) not in seen:
                seen.add((predicate, outputs))
                yield _entry(predicate, outputs, Origin.DOCUMENTED, span)

    def _documented_modes(self) -> Iterator[Documented]:
        for source in self._sources:
            yield from pldoc_modes(source)
        yield from filter(None, (declared_mode(head) for _, head in self._program.declared_modes))

    def _read(self, text: str, as_mode: bool, modules: list[str], span: Span) -> Entry:
        errors = []
        for module in dict.fromkeys(modules):
            try:
                subject = self._mode(text, module) if as_mode else self._goal(text, module)
            except InputError as error:
                errors.append(error)
            else:
                return Entry(subject, module, Origin.DECLARED, span)
        raise errors[0]

    def _goal(self, text: str, module: str) -> Term:
        from floundercheck.verdict.queries import check_goal

        goal = read_term(text, self._program.syntax(module))
        check_goal(self._program, goal, module)
        return goal

    def _mode(self, text: str, module: str) -> Mode:
        from floundercheck.model.modes import read_mode
        from floundercheck.verdict.queries import check_mode

        mode = read_mode(text, domain=self._domain)
        mode = replace(mode, module=mode.module or module)
        check_mode(self._program, mode)
        return mode

    @cached_property
    def _own(self) -> list[Predicate]:
        return [p for p in self._program.predicates if p.span and p.span.source in self._sources]

    @cached_property
    def _clauses(self) -> dict[Source, list[tuple[int, str]]]:
        """Where each predicate starts, and its module."""
        starts: dict[Source, list[tuple[int, str]]] = {source: [] for source in self._sources}
        for predicate in self._own:
            if predicate.span and predicate.clauses:
                starts[predicate.span.source].append((predicate.span.start, predicate.clauses[0].module))
        return starts


def _entry(predicate: Predicate, outputs: Sequence[bool], origin: Origin, span: Span) -> Entry:
    mode = Mode(predicate.name, tuple(OUTPUT if each else INPUT for each in outputs), predicate.module)
    return Entry(mode, predicate.module, origin, span)
