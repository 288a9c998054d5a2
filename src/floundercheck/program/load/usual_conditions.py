"""How a usual installation of SWI-Prolog would decide the condition of an `:- if`.

The analysis covers every branch that some installation may take. A run needs one program, and so takes these.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple

from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.modules import Key, Module
from floundercheck.program.core.predicates import USER
from floundercheck.program.library.flags import may_exist, usual_flags
from floundercheck.program.load.load_state import LoadState
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, match, may_unify, substitute, variables

MAX_DEPTH = 50
_COMPARISONS = {
    **{"<": operator.lt, ">": operator.gt, "=<": operator.le, ">=": operator.ge},
    **{"=:=": operator.eq, "=\\=": operator.ne},
}


class Position(NamedTuple):
    """How far the loading has come: it is in this module and this file."""

    state: LoadState
    module: Module
    path: str


class _Guess:
    """Works through one condition from the left. None stands for "cannot be told"."""

    def __init__(self, at: Position, decide: Callable[[Term], bool | None]) -> None:
        self._at = at
        self._decide = decide
        self._values: dict[Var, Term] = {}

    def holds(self, goal: Term, depth: int = 0) -> bool | None:
        goal, module = strip_module(goal, self._at.module.name)
        if type(goal) is not Struct or depth > MAX_DEPTH:
            return None
        before = dict(self._values)
        match goal.name, goal.args:
            case "," | "->", (first, rest):
                outcome = self.holds(first, depth + 1) and self.holds(rest, depth + 1)
            case ";", (Struct(name="->", args=(test, then)), otherwise):
                outcome = self.holds(test, depth + 1)
                outcome = None if outcome is None else self.holds(then if outcome else otherwise, depth + 1)
            case ";", (first, rest):
                outcome = self.holds(first, depth + 1)
                outcome = self.holds(rest, depth + 1) if outcome is False else outcome
                outcome = (
                    outcome if self._values == before else None
                )  # backtracking might bind them otherwise
            case "\\+" | "not", (inner,):
                outcome = self.holds(inner, depth + 1)
                outcome, self._values = None if outcome is None else not outcome, before
            case ("catch", (inner, _, _)) | ("once" | "call", (inner,)):
                outcome = self.holds(inner, depth + 1)
            case _:
                test = substitute(goal, self._values)
                decided = self._decide(test) if module == self._at.module.name else None
                outcome = self._test(test, module) if decided is None else decided
        if not outcome:
            self._values = before
        return outcome

    def _test(self, goal: Term, module: str) -> bool | None:
        match goal:
            case Struct(name="current_prolog_flag", args=(Struct(name=flag, args=()), pattern)):
                value = self._at.state.program.flags.get(flag, usual_flags().get(flag))
                if value is None:
                    return None if may_exist(flag) or flag in self._at.state.program.flags else False
                return self._unify(pattern, value)
            case Struct(name="=", args=(left, right)):
                return self._unify(right, left) if variables(right) else self._unify(left, right)
            case Struct(name="==" | "\\==" | "\\=" as name, args=(left, right)) if not variables(goal):
                return may_unify(left, right) == (name == "==")
            case Struct(name=name, args=(int(left), int(right))) if name in _COMPARISONS:
                return bool(_COMPARISONS[name](left, right))
            case Struct(name="current_predicate", args=(spec,)):
                spec, module = strip_module(spec, module)
                if has_functor(spec, "/", 2) and type(arity := spec.args[1]) is int:
                    name_term, module = strip_module(spec.args[0], module)
                    if type(name_term) is Struct:
                        return self._is_defined(module, (name_term.name, arity), autoloading=False)
            case Struct(name="current_predicate", args=(_, head)):
                return self._has_head(head, module, autoloading=False)
            case Struct(name="predicate_property", args=(head, Struct(name="defined" | "visible"))):
                return self._has_head(head, module, autoloading=True)
            case Struct(name="exists_source" | "getenv", args=(subject, *_)) if not variables(subject):
                return False  # a source that is known to be there has been decided already
        return None

    def _unify(self, pattern: Term, value: Term) -> bool | None:
        if variables(value):
            return None
        found = match(pattern, value)
        self._values = self._values | (found or {})
        return found is not None and may_unify(substitute(pattern, found), value)

    def _has_head(self, head: Term, module: str, *, autoloading: bool) -> bool | None:
        head, module = strip_module(head, module)
        if type(head) is not Struct:
            return None
        return self._is_defined(module, (head.name, len(head.args)), autoloading=autoloading)

    def _is_defined(self, name: str, key: Key, *, autoloading: bool) -> bool | None:
        state = self._at.state
        library = state.program.library
        modules = state.program.modules
        for module in filter(None, (modules.get(name), modules[USER])):
            if (own := module.predicates.get(key)) and own.defined:
                return None if own.usual is None else bool(own.usual) or not own.uncertain
            if module.sees_import(key):
                return True
        if library.index.exporting(key):
            return autoloading and library.index.autoloading(key) is not None
        return True if library.lookup(*key) else None if state.missing else False


def usually(goal: Term, at: Position, decide: Callable[[Term], bool | None]) -> bool | None:
    """Whether `goal` succeeds, or None. `decide` settles the tests on which all installations agree."""
    return _Guess(at, decide).holds(goal) if at.state.program.dialect.loads_in_swi else None
