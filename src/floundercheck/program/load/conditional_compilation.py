"""Decides the conditions of `:- if` without running anything. None stands for "cannot be told"."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from floundercheck.program.compile.compiler import is_guarded
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import USER
from floundercheck.program.library.catalogue import is_standard
from floundercheck.program.load.usual_conditions import MAX_DEPTH, Position, usually
from floundercheck.program.search_path import file_name
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, operands

_CONSTANTS = {"true": True, "otherwise": True, "fail": False, "false": False}
# Built-ins that directives call for their effects, and that cannot fail.
_EFFECTS = frozenset(
    """assert asserta assertz retractall nb_setval write writeln print format nl print_message flush_output
    ignore debug nodebug""".split()  # noqa: SIM905
)


class Outcome(NamedTuple):
    """Whether a condition holds on every installation or on none, and whether it holds on a usual one."""

    always: bool | None
    usually: bool | None


ELSE = Outcome(True, True)
_NEVER = Outcome(False, False)


@dataclass(slots=True)
class _Branch:
    span: Span
    taken: Outcome
    earlier_taken: Outcome = _NEVER


class Branches:
    """The `:- if` directives that are open in one file. `outer` has those around its loading."""

    def __init__(self, outer: "Branches | None" = None) -> None:
        self._outer_undecided_at: Span | None = outer.undecided_at if outer else None
        self._outer_is_usual: bool | None = outer.is_usual if outer else True
        self._open: list[_Branch] = []
        self._loading: Branches | None = outer._loading if outer else None  # around a module's loading
        self.skipping = False
        # A condition on the way here that could not be decided.
        self.undecided_at: Span | None = self._outer_undecided_at
        self.is_usual: bool | None = self._outer_is_usual  # whether a usual installation comes this way

    @property
    def unclosed(self) -> list[Span]:
        return [branch.span for branch in self._open]

    def inside_module(self) -> "Branches":
        """The branches for a module's own clauses: if it is loaded at all, it is loaded whole."""
        inner = Branches()
        inner._loading = Branches(self.outside_module())
        return inner

    def outside_module(self) -> "Branches":
        """The branches for what a module does to the rest of the program, which depends on its loading."""
        if self._loading is None or self._loading.undecided_at is None:
            return self
        both = Branches(self._loading)
        # Code that calls the module is read as if it were loaded, so a run cannot take it to be absent.
        both._outer_is_usual = both._outer_is_usual or None
        both.begin(Outcome(None, self.is_usual), self._loading.undecided_at)
        return both

    def begin(self, holds: Outcome, span: Span) -> None:
        self._open.append(_Branch(span, holds))
        self._update()

    def otherwise(self, holds: Outcome) -> None:
        branch = self._innermost()
        earlier = [_either(list(pair)) for pair in zip(branch.earlier_taken, branch.taken, strict=True)]
        pairs = list(zip(earlier, holds, strict=True))
        branch.taken = Outcome(*(_both([_negated(before), now]) for before, now in pairs))
        branch.earlier_taken = Outcome(*(now or before for before, now in pairs))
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
        self.skipping = any(branch.taken.always is False for branch in self._open)
        undecided = (branch.span for branch in self._open if branch.taken.always is None)
        self.undecided_at = next(undecided, self._outer_undecided_at)
        self.is_usual = _both([self._outer_is_usual, *(branch.taken.usually for branch in self._open)])


def outcome(goal: Term, at: Position) -> Outcome:
    always = decide(goal, at)
    return Outcome(always, usually(goal, at, lambda test: decide(test, at)) if always is None else always)


def cannot_fail(goal: Term, depth: int = 0) -> bool:
    """Whether the goal only has an effect, as `assertz/1` has, whichever of its branches is taken."""
    goal = strip_module(goal, USER)[0]
    if type(goal) is not Struct or depth > MAX_DEPTH:
        return False
    match goal.name, goal.args:
        case (",", parts) | ("catch", (*parts, _, _)):
            return all(cannot_fail(part, depth + 1) for part in parts)
        case ";", (Struct(name="->", args=(_, then)), otherwise):
            return cannot_fail(then, depth + 1) and cannot_fail(otherwise, depth + 1)
    return goal.name in _EFFECTS or has_functor(goal, "true", 0)


def decide(goal: Term, at: Position, depth: int = 0) -> bool | None:
    """Whether `goal`, at this point, succeeds on every installation of the dialect, or on none."""
    if type(goal) is not Struct or depth > MAX_DEPTH:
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
        or at.module.binding_import(key) is not None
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
