"""Infers polymorphic types for a program by unification, and marks the places that delays wait on.

A *sort* is a class of argument positions and subterms that may hold the same terms. Sorts only suggest
which features to use, so a mistake here costs precision and never soundness.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from floundercheck.analysis.horn.formulas import (
    Atom,
    Equal,
    HornClause,
    MayUnify,
    Relation,
    Test,
    terms_of,
    walk,
)
from floundercheck.analysis.horn.relations import Horn
from floundercheck.domain.space import OverBudget
from floundercheck.domain.types import GROUND, VAR, Functor, Type, functor_of
from floundercheck.domain.types import reachable as reachable_types
from floundercheck.graphs import components, reachable
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, Var, variables

MAX_CONSTANTS = 8  # for each sort; they only make its type more readable


class Name(NamedTuple):
    """A variable's name, ranked. The greater of two is the better name for their sort."""

    is_whole: bool = False  # a word, never used for a part of a term: `Tree`, and not `Left` or `T`
    length: int = 0
    text: str = ""


_UNNAMED = Name()


class Sort:
    __slots__ = ("awaited", "cases", "merged_into", "name", "wholly_awaited")

    def __init__(self, name: Name = _UNNAMED) -> None:
        self.name = name
        self.cases: dict[Functor, list[Sort]] = {}
        self.awaited = False  # something waits until such a term is bound
        self.wholly_awaited = False  # or until it is ground
        self.merged_into: Sort | None = None

    def find(self) -> "Sort":
        root = self
        while root.merged_into:
            root = root.merged_into
        if root is not self:
            self.merged_into = root
        return root

    def children(self) -> "list[Sort]":
        return [child.find() for args in self.cases.values() for child in args]


def merge(first: Sort, second: Sort) -> None:
    stack = [(first, second)]
    while stack:
        kept, gone = (sort.find() for sort in stack.pop())
        if kept is gone:
            continue
        gone.merged_into = kept
        kept.awaited |= gone.awaited
        kept.wholly_awaited |= gone.wholly_awaited
        kept.name = max(kept.name, gone.name)
        for functor, args in gone.cases.items():
            if functor in kept.cases:
                stack += zip(kept.cases[functor], args, strict=True)
            elif args or len(kept.cases) < MAX_CONSTANTS:
                kept.cases[functor] = args


class Typing(NamedTuple):
    """The sorts of one component's arguments, and of the arguments of its calls of other components."""

    arguments: dict[Relation, list[Sort]]
    calls: list[tuple[Relation, list[Sort]]]


class Sorter:
    """Infers the sorts of relations. Each call of an earlier component gets its own copy of its sorts."""

    def __init__(self, horn: Horn, limit: int) -> None:
        self._limit = limit
        self._horn = horn
        self._typings: dict[Relation, Typing] = {}
        self._count = 0

    def typing(self, relation: Relation) -> Typing:
        """The relation's most general typing. Raises `OverBudget` once too many sorts have been made."""
        for component in components([relation], self._horn.callees, self._typings):
            typing = Typing({member: [self._new() for _ in range(member.arity)] for member in component}, [])
            for member in component:
                for rule in member.rules:
                    self._add_rule(typing, member, rule)
            self._typings.update(dict.fromkeys(component, typing))
        return self._typings[relation]

    def instance(self, relation: Relation, arguments: Sequence[Sort]) -> Typing:
        """The typing of the relation's component when it is called with these sorts."""
        general = self.typing(relation)
        groups = [*general.arguments.items(), *general.calls]
        copies = self._copies(sort for _, sorts in groups for sort in sorts)
        copied = [(each, [copies[sort.find()] for sort in sorts]) for each, sorts in groups]
        typing = Typing(dict(copied[: len(general.arguments)]), copied[len(general.arguments) :])
        given = self._copies(arguments)
        for sort, own in zip(arguments, typing.arguments[relation], strict=True):
            merge(given[sort.find()], own)
        return typing

    def _new(self, name: Name = _UNNAMED) -> Sort:
        self._count += 1
        if self._count > self._limit:
            raise OverBudget
        return Sort(name)

    def _copies(self, sorts: Iterable[Sort]) -> dict[Sort, Sort]:
        copies = {old: self._new(old.name) for old in reachable(map(Sort.find, sorts), Sort.children)}
        for old, new in copies.items():
            new.awaited, new.wholly_awaited = old.awaited, old.wholly_awaited
            new.cases = {functor: [copies[arg.find()] for arg in args] for functor, args in old.cases.items()}
        return copies

    def _add_rule(self, typing: Typing, relation: Relation, rule: HornClause) -> None:
        named = relation.predicate is not None and not relation.predicate.builtin
        terms = [*rule.head, *(term for part in walk(rule.body) for term in terms_of(part))]
        parts = set(variables(*(term for term in terms if type(term) is Struct)))
        sorts: dict[Var, Sort] = {}

        def of_variable(var: Var) -> Sort:
            if var not in sorts:
                text = var.name.strip("_") if named else ""
                sorts[var] = self._new(Name(len(text) > 2 and var not in parts, len(text), text))
            return sorts[var]

        def place(terms: Iterable[Term], targets: Iterable[Sort]) -> None:
            stack = list(zip(terms, targets, strict=True))
            while stack:
                term, sort = stack.pop()
                if isinstance(term, Var):
                    merge(sort, of_variable(term))
                elif args := self._arguments(sort.find(), functor_of(term), term):
                    assert type(term) is Struct
                    stack += zip(term.args, args, strict=True)

        place(rule.head, typing.arguments[relation])
        for part in walk(rule.body):
            match part:
                case Atom():
                    place(part.args, self._call(typing, part.relation))
                case Equal():
                    place([part.term], [of_variable(part.variable)])
                case MayUnify():
                    place([part.left, part.right], [self._new()] * 2)
                case Test(holds=False) if part.type is GROUND:
                    for var in variables(part.term):
                        of_variable(var).find().wholly_awaited = True
                case Test(holds=True, term=Var() as var) if part.type is VAR:
                    of_variable(var).find().awaited = True
                case Test(holds=True) if (
                    any(functor[0] == CONS for functor in part.type.cases) or not relation.arity
                ):
                    place([part.term], [self._of_type(part.type)])

    def _arguments(self, sort: Sort, functor: Functor, term: Term) -> list[Sort]:
        """The sorts of the arguments of a term of this sort. The tail of a list has the list's own."""
        arity = len(term.args) if type(term) is Struct else 0
        if functor not in sort.cases and (arity or len(sort.cases) < MAX_CONSTANTS):
            if functor == (CONS, 2):
                sort.cases |= {(NIL, 0): [], functor: [self._new(), sort]}
            else:
                sort.cases[functor] = [self._new() for _ in range(arity)]
        return sort.cases.get(functor, [])

    def _call(self, typing: Typing, callee: Relation) -> list[Sort]:
        if callee in typing.arguments:
            return typing.arguments[callee]
        general = self._typings[callee].arguments[callee]
        copies = self._copies(general)
        typing.calls.append((callee, [copies[sort.find()] for sort in general]))
        return typing.calls[-1][1]

    def _of_type(self, root: Type) -> Sort:
        sorts = {type_: self._new() for type_ in reachable_types([root]) if type_.cases}
        for type_, sort in sorts.items():
            for functor, cases in type_.cases.items():
                if cases:
                    sort.cases[functor] = [sorts.get(child) or self._new() for child in cases[0]]
        return sorts.get(root) or self._new()
