"""Regular types over encoded terms, in which a variable is a term like any other."""

from collections.abc import Iterable, Sequence
from enum import Enum
from fractions import Fraction
from typing import TypeAlias
from weakref import WeakValueDictionary

from floundercheck import graphs
from floundercheck.syntax.terms import CONS, NIL, Struct, Term


class Kind(Enum):
    """The classes of constants."""

    ATOM = "atom"
    INTEGER = "int"
    FLOAT = "float"
    RATIONAL = "rational"
    STRING = "string"


# A name and an arity. Any other constant is its kind and its value, so that 1 and 1.0 differ.
Functor: TypeAlias = tuple[str, int] | tuple[Kind, int | float | Fraction | str]
Alternative: TypeAlias = "tuple[Type, ...]"
_Form: TypeAlias = "tuple[tuple[object, ...], Sequence[Type]]"

_KINDS = {int: Kind.INTEGER, float: Kind.FLOAT, Fraction: Kind.RATIONAL, str: Kind.STRING}


def functor_of(term: Struct | int | float | Fraction | str) -> Functor:
    return (term.name, len(term.args)) if isinstance(term, Struct) else (_KINDS[type(term)], term)


def arity_of(functor: Functor) -> int:
    return functor[1] if isinstance(functor[0], str) else 0


def kind_of(functor: Functor) -> Kind | None:
    if isinstance(functor[0], Kind):
        return functor[0]
    return None if functor[1] else Kind.ATOM


def build_term(functor: Functor, args: Sequence[Term]) -> Term:
    return Struct(functor[0], tuple(args)) if isinstance(functor[0], str) else functor[1]


class Type:
    """A set of terms. Fill one in, then use what `canonical` gives for it, which must not be changed.

    It holds the variables if `variables`, the constants of its `kinds`, and `f(A1, ..., An)` if each
    argument is in its type in one of `cases[f]`. A functor without cases fits if all its arguments are
    in one of `others`.
    """

    __slots__ = ("__weakref__", "_form", "cases", "kinds", "others", "variables")

    def __init__(
        self,
        *,
        variables: bool = False,
        kinds: Iterable[Kind] = (),
        cases: dict[Functor, list[Alternative]] | None = None,
        others: "Iterable[Type]" = (),
    ) -> None:
        self.variables = variables
        self.kinds = frozenset(kinds)
        self.cases = cases or {}
        self.others = list(others)
        self._form: _Form | None = None  # kept once it is canonical

    def alternatives(self, functor: Functor) -> list[Alternative]:
        """The ways in which a term with this functor is a member."""
        if kind_of(functor) in self.kinds:
            return [()]
        if functor in self.cases:
            return self.cases[functor]
        return [(other,) * arity_of(functor) for other in self.others]

    def include(self, other: "Type") -> None:
        """Adds all the members of `other`."""
        self.cases = {
            functor: list(dict.fromkeys(self.alternatives(functor) + other.alternatives(functor)))
            for functor in {**self.cases, **other.cases}
        }
        self.variables |= other.variables
        self.kinds |= other.kinds
        self.others = list(dict.fromkeys(self.others + other.others))

    def children(self) -> "Sequence[Type]":
        return self.form()[1]

    def form(self) -> _Form:
        """Its definition in two parts: all but the types that it uses, and those types in a fixed order."""
        if self._form:
            return self._form
        cases = [(functor, self.cases[functor]) for functor in _sorted(self.cases)]
        counts = tuple([(functor, len(each)) for functor, each in cases])
        named = [child for _, each in cases for case in each for child in case]
        return (self.variables, self.kinds, counts, len(self.others)), named + self.others


def _sorted(functors: Iterable[Functor]) -> list[Functor]:
    return sorted(functors, key=lambda functor: (str(functor[0]), arity_of(functor), str(functor[1])))


def reachable(types: Iterable[Type]) -> list[Type]:
    """The types, followed by all that their definitions use."""
    return graphs.reachable(types, Type.children)


# Weak, so that the types inferred for a program go when it does.
_by_definition: WeakValueDictionary[tuple[object, ...], Type] = WeakValueDictionary()


def canonical(*drafts: Type) -> list[Type]:
    """For each draft, the one object that stands for all types defined alike, whatever their names."""
    forms: dict[Type, _Form] = {}
    graphs.reachable(drafts, lambda type_: forms.setdefault(type_, type_.form())[1])
    twin = _twins(forms)
    result: dict[Type, Type] = {}
    new = []
    for type_ in dict.fromkeys(twin.values()):
        if type_._form:
            result[type_] = type_
            continue
        key = _definition(type_, twin, forms)
        if (known := _by_definition.get(key)) is None:
            known = _by_definition[key] = Type(variables=type_.variables, kinds=type_.kinds)
            new.append(type_)
        result[type_] = known
    for type_ in new:
        made = result[type_]
        made.others = [result[twin[other]] for other in type_.others]
        for functor, cases in type_.cases.items():
            made.cases[functor] = [tuple(result[twin[child]] for child in case) for case in cases]
        made._form = made.form()
    return [result[twin[draft]] for draft in drafts]


def _twins(forms: dict[Type, _Form]) -> dict[Type, Type]:
    """Maps each type to the first that unfolds to the same infinite definition, by partition refinement."""
    keys = {type_: outline for type_, (outline, _) in forms.items()}
    count = 0
    while True:
        firsts: dict[tuple[object, ...], Type] = {}
        twin = {type_: firsts.setdefault(key, type_) for type_, key in keys.items()}
        if len(firsts) in (count, len(forms)):
            return twin
        count = len(firsts)
        keys = {type_: (twin[type_], *map(twin.__getitem__, form[1])) for type_, form in forms.items()}


def _definition(root: Type, twin: dict[Type, Type], forms: dict[Type, _Form]) -> tuple[object, ...]:
    order, numbers = [root], {root: 0}
    key: list[object] = []
    for type_ in order:
        outline, children = forms[type_]
        key.append(outline)
        for child in children:
            if twin[child] not in numbers:
                numbers[twin[child]] = len(order)
                order.append(twin[child])
            key.append(numbers[twin[child]])
    return tuple(key)


def _everything(*, variables: bool) -> Type:
    draft = Type(variables=variables)
    draft.others.append(draft)
    return canonical(draft)[0]


ANY = _everything(variables=True)
GROUND = _everything(variables=False)


def list_of(element: Type, *, partial: bool = False) -> Type:
    """Lists that end in `[]`, or if `partial`, in a variable."""
    draft = Type(variables=partial, cases={} if partial else {(NIL, 0): [()]})
    draft.cases[CONS, 2] = [(element, draft)]
    return canonical(draft)[0]


def _integer_expressions() -> Type:
    draft = Type(kinds=[Kind.INTEGER])
    for name in r"+ - * // mod rem div min max gcd >> << /\ \/ xor".split():  # noqa: SIM905
        draft.cases[name, 2] = [(draft, draft)]
    for name in ("+", "-", "abs", "sign", "succ", "msb", "\\"):
        draft.cases[name, 1] = [(draft,)]
    for name in ("integer", "round", "truncate", "floor", "ceiling"):
        draft.cases[name, 1] = [(ANY,)]
    return canonical(draft)[0]


def _open_lists(*, nested: bool) -> Type:
    draft = Type(variables=True, others=[GROUND])
    draft.cases[CONS, 2] = [(draft if nested else GROUND, draft)]
    return canonical(draft)[0]


def instances_of(type_: Type) -> Type:
    """A type that holds every instance of every member of `type_`."""
    drafts = {old: ANY if old.variables else Type(kinds=old.kinds) for old in reachable([type_])}
    for old, draft in drafts.items():
        if draft is not ANY:
            draft.others = [drafts[other] for other in old.others]
            for functor, cases in old.cases.items():
                draft.cases[functor] = [tuple(drafts[child] for child in case) for case in cases]
    return canonical(drafts[type_])[0]


VAR, NONVAR, INT, FLOAT, NUMBER, ATOM, STRING, ATOMIC = canonical(
    Type(variables=True),
    Type(others=[ANY]),
    Type(kinds=[Kind.INTEGER]),
    Type(kinds=[Kind.FLOAT]),
    Type(kinds=[Kind.INTEGER, Kind.FLOAT, Kind.RATIONAL]),
    Type(kinds=[Kind.ATOM]),
    Type(kinds=[Kind.STRING]),
    Type(kinds=Kind),
)
(TRUE,) = canonical(Type(cases={("true", 0): [()]}))
LIST = list_of(ANY)
PARTIAL_LIST = list_of(ANY, partial=True)
INT_EXPRESSION = _integer_expressions()
FLAT = _open_lists(nested=True)  # variables, ground terms and lists of these: no expression with unknowns
LAZY = _open_lists(nested=False)  # ground, but for the tail of a list

# The types that need no declaration. Of two names for one type, the first is the one shown.
SHIPPED: dict[str, Type] = {
    "any": ANY,
    "v": VAR,
    "var": VAR,
    "nonvar": NONVAR,
    "ground": GROUND,
    "l": LIST,
    "list": LIST,
    "il": PARTIAL_LIST,
    "incomplete_list": PARTIAL_LIST,
    "int": INT,
    "float": FLOAT,
    "number": NUMBER,
    "atom": ATOM,
    "string": STRING,
    "atomic": ATOMIC,
}
