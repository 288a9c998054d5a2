"""Conditional compilation, without running anything. None stands for "cannot be told"."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from floundercheck.program.compile.compiler import is_guarded
from floundercheck.program.core.modules import Key, Module
from floundercheck.program.library.catalogue import is_standard
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.search_path import file_name
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, operands

_MAX_DEPTH = 50
_CONSTANTS = {"true": True, "otherwise": True, "fail": False, "false": False}


@dataclass(slots=True)
class _Branch:
    span: Span
    taken: bool | None
    earlier_taken: bool | None = False


class Branches:
    """The `:- if` directives that are open in one file."""

    def __init__(self, undecided_at: Span | None) -> None:
        self._outer = undecided_at
        self._open: list[_Branch] = []
        self.skipping = False
        self.undecided_at = undecided_at  # a condition on the way here that could not be decided

    @property
    def unclosed(self) -> list[Span]:
        return [branch.span for branch in self._open]

    def begin(self, holds: bool | None, span: Span) -> None:
        self._open.append(_Branch(span, holds))
        self._update()

    def otherwise(self, holds: bool | None) -> None:
        branch = self._innermost()
        branch.earlier_taken = _either([branch.earlier_taken, branch.taken])
        branch.taken = _both([_negated(branch.earlier_taken), holds])
        if holds:
            branch.earlier_taken = True
        self._update()

    def end(self) -> None:
        self._innermost()
        self._open.pop()
        self._update()

    def _innermost(self) -> _Branch:
        if not self._open:
            raise InputError("there is no `:- if` for this to belong to")
        return self._open[-1]

    def _update(self) -> None:
        self.skipping = any(branch.taken is False for branch in self._open)
        self.undecided_at = next((b.span for b in self._open if b.taken is None), self._outer)


class Position(NamedTuple):
    """How far the loading has come: it is in this module and this file."""

    state: LoadState
    module: Module
    path: str


def decide(goal: Term, at: Position, depth: int = 0) -> bool | None:
    """Whether `goal`, at this point, succeeds on every installation of the dialect, or on none."""
    if type(goal) is not Struct or depth > _MAX_DEPTH:
        return None
    connectives: dict[str, Callable[[list[bool | None]], bool | None]] = {",": _both, ";": _either}
    if len(goal.args) == 2 and goal.name in connectives:
        parts = operands(goal, goal.name)
        if any(map(is_guarded, parts)):
            return None
        return connectives[goal.name]([decide(part, at, depth + 1) for part in parts])
    dialect = at.state.program.dialect
    match goal.name, goal.args:
        case name, ():
            return _CONSTANTS.get(name, dialect.constants.get(name))
        case "\\+" | "not", (inner,):
            return _negated(decide(inner, at, depth + 1))
        case "catch", (inner, _, _):
            return decide(inner, at, depth + 1)
        case "current_prolog_flag", (Struct(name=flag, args=()), value) if type(value) is not Var:
            known = dialect.flags.get(flag)
            return None if known is None else has_functor(value, known, 0)
        case "current_predicate", (Struct(name="/", args=(Struct(name=name, args=()), int(arity))),):
            return _is_defined((name, arity), at) or None
        case "exists_source", (name,):
            return _exists(name, at) or None
    return None


def _is_defined(key: Key, at: Position) -> bool:
    return (
        at.state.program.library.is_protected(*key)
        or at.module.predicates.get(key) in at.state.certain
        or any(link.binding and key in link.named for link in at.module.imports)
    )


def _exists(term: Term, at: Position) -> bool:
    try:
        name = file_name(term)
    except InputError:
        return False
    finder = at.state.program.finder
    return (finder.is_built_in(name) and is_standard(finder.dialect, name.path)) or bool(
        finder.find(name, at.path)
    )


def _negated(value: bool | None) -> bool | None:
    return None if value is None else not value


def _both(values: list[bool | None]) -> bool | None:
    return False if False in values else None if None in values else True


def _either(values: list[bool | None]) -> bool | None:
    return True if True in values else None if None in values else False
