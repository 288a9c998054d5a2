"""Clauses made ready to run, and the private database that `assert` and `retract` change."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.program.compile.dict_access import has_access
from floundercheck.program.core.goals import Goal
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, map_compounds, operands

_OTHER = object()  # stands for every key that no clause has


def functor_key(term: Term) -> Hashable:
    """Terms whose keys differ do not unify, unless one is None, the key of a variable."""
    if type(term) is Struct:
        return term.name, len(term.args)
    return None if isinstance(term, Var) or type(term) is float else term


class IndexedClause:
    """A clause, with what is needed to select it. Its body is compiled when first run."""

    __slots__ = ("_moved", "body", "clause", "handle", "keys")

    def __init__(self, clause: Clause, body: Goal | None = None) -> None:
        self.clause = clause
        self.body = body
        self.handle: str | None = None  # the reference to it that assertz/2 has given
        self._moved: dict[int, Term] | None = None
        keys = enumerate(map(functor_key, clause.args))
        self.keys = [(index, key) for index, key in keys if key is not None]

    @property
    def moved_unifications(self) -> dict[int, Term]:
        """The terms that SWI-Prolog moves from the start of the body into the head, by argument.

        In `p(X, Y) :- Y = 2, X = 1` a goal that waits on `Y` therefore wakes after those on `X`, and finds
        both bound. Only the first `Argument = Term` for each argument is moved. A dict access becomes a call
        before its goal, so nothing is moved from there on.
        """
        if self._moved is None:
            self._moved, args = {}, self.clause.args
            for goal in operands(self.clause.body, ","):
                if has_functor(goal, "=", 2) and not has_access(goal):
                    variable, term = goal.args if type(goal.args[0]) is Var else reversed(goal.args)
                    if type(variable) is Var and type(term) is not Var and variable in args:
                        self._moved.setdefault(args.index(variable), term)
                elif not has_functor(goal, "true", 0):
                    break
        return self._moved

    def may_apply(self, args: Sequence[Term]) -> bool:
        for index, key in self.keys:  # noqa: SIM110 (a generator would cost more than the test)
            if functor_key(deref(args[index])) not in (key, None):
                return False
        return True


class Procedure:
    """A predicate's rules at one moment, indexed on the first argument. Never changed."""

    def __init__(self, rules: Iterable[IndexedClause], *, passing: bool = False) -> None:
        self.passing = passing  # made by one run, which must then pay for the index
        self.rules = list(rules)
        self._positions: dict[Hashable, list[int]] | None = None
        self._selected: dict[Hashable, list[IndexedClause]] = {None: self.rules}

    def select(self, args: Sequence[Term], store: Store) -> list[IndexedClause]:
        first = args[0] if args else None
        while type(first) is Ref:
            first = first.value
        if first is None:
            return self.rules
        key = (first.name, len(first.args)) if type(first) is Struct else functor_key(first)
        return self._selected.get(key) or self._select(key, store)

    def _select(self, key: Hashable, store: Store) -> list[IndexedClause]:
        if self._positions is None:
            store.charge(len(self.rules) // 2 if self.passing else 0)
            self._positions = {None: []}
            for position, rule in enumerate(self.rules):
                self._positions.setdefault(functor_key(rule.clause.args[0]), []).append(position)
        if key not in self._positions:
            key = _OTHER
        if key not in self._selected:
            positions = sorted(self._positions.get(key, []) + self._positions[None])
            self._selected[key] = [self.rules[position] for position in positions]
        return self._selected[key]


class TabledProcedure(Procedure):
    """Its calls go through a table."""


@dataclass(slots=True)
class Database:
    """What a run has changed. A change replaces a `Procedure`, which gives the logical update view."""

    procedures: dict[Predicate, Procedure] = field(default_factory=dict)
    variables: dict[str, Term] = field(default_factory=dict)
    flags: dict[str, Term] = field(default_factory=dict)  # those of flag/3
    one_outcome: str | None = None  # why the directives might have left it otherwise
    tabled: frozenset[object] = frozenset()  # the calls whose tables the directives have filled
    unknown: str | None = None  # why it may have been changed by code that was not run

    def copy(self) -> "Database":
        variables = {name: map_compounds(value, lambda part: part) for name, value in self.variables.items()}
        return Database(dict(self.procedures), variables, dict(self.flags), self.one_outcome, self.tabled)
