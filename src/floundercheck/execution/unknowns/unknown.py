"""What a run knows of a ground term that it has not chosen yet, and the plainest terms that it could be."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from sys import maxunicode

from floundercheck.execution.interpreter.values import is_atom
from floundercheck.execution.unknowns.decisions import Key
from floundercheck.program.core.argument_types import EVERY_SORT, TYPES, Sort, sort_of
from floundercheck.syntax.dicts import make_dict
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor, make_list, struct

GROUND = Struct("ground")
LIST = Sort.NIL | Sort.CELL
NUMBER = TYPES["number"].sorts
TEXT = Sort.ATOM | Sort.STRING

_JSON = TEXT | NUMBER | LIST | Sort.DICT
# The kinds of `stand_ins/made_up.py`, and the types of signatures as far as they are commonly used.
_SORTS = {
    **{name: type_.sorts for name, type_ in TYPES.items()},
    **dict.fromkeys(("atom", "char"), Sort.ATOM),
    **dict.fromkeys(("code", "fd_expression", "domain"), Sort.INTEGER),
    **dict.fromkeys(("codes", "options"), LIST),
    "file": EVERY_SORT & ~NUMBER,
    "expression": NUMBER,
    "row": Sort.COMPOUND,
    "object": LIST | Sort.DICT,
    "json": _JSON,
}
_PLAINEST = (Sort.ATOM, Sort.INTEGER, Sort.NIL, Sort.STRING, Sort.FLOAT, Sort.DICT, Sort.CELL, Sort.COMPOUND)


@dataclass(slots=True, eq=False)
class Unknown:
    """A ground term that a run has not chosen yet.

    Its `kind` is a type as a term, such as `list(atom)`. Its `sorts` may have been narrowed further.
    """

    kind: Struct
    sorts: Sort
    name: str  # for the atom that it becomes, if nothing asks for another term
    lineage: tuple[Hashable, ...] = ()  # the places that took apart the terms of which it is a part
    is_derived: bool = False  # a condition computes it from other unknowns
    is_typed: bool = False  # the program or a signature has said what sort of term it is
    tentative: Term | None = None  # a value with which the conditions hold
    unlike: Sort = Sort(0)  # noqa: RUF009 (the sorts of the terms from which it is known to differ)
    decisions: list[Key] = field(default_factory=list)  # that have told something of it

    def turns(self, place: Hashable) -> int:
        """How often a recursion has come round, if it is now looked at in this place."""
        return max(self.lineage.count(place), len(self.lineage) - len(set(self.lineage)) > 0)

    def admits(self, term: Term) -> bool:
        """Whether a bound term could be it, as far as the outside of that term goes."""
        return bool((sort := sort_of(term)) and sort in self.sorts) and has_kind(term, self.kind)

    def examples(self) -> Iterator[Term]:
        """Ground terms that it may be. Those like the terms that it was compared with come first."""
        hinted = LIST if self.unlike & LIST and not self.unlike & ~LIST else self.unlike & (TEXT | NUMBER)
        hinted = Sort.DICT if self.kind.name == "object" else hinted
        for sort in sorted(_PLAINEST, key=lambda each: each not in hinted):
            if sort in self.sorts:
                yield from self._examples(sort)

    def _examples(self, sort: Sort) -> list[Term]:
        kind, name = self.kind, self.name
        match sort:
            case Sort.ATOM | Sort.STRING:
                texts = [name[0], *"xyz"] if kind.name == "char" else [name, f"{name}_"]
                return [Struct(text) if sort is Sort.ATOM else text for text in texts]
            case Sort.INTEGER:
                return (
                    [ord(each) for each in f"{name[0]}xyz"]
                    if kind.name == "code"
                    else [1, 2, 0, 3, 4, 10, 99]
                )
            case Sort.FLOAT:
                return [1.5, 2.5]
            case Sort.NIL:
                return [Struct(NIL)]
            case Sort.DICT:
                return [make_dict(Struct(name), [])]
        part = next(unknown_of(kind_of_parts(kind), name).examples())
        if sort is Sort.CELL:
            return [make_list([part]), make_list([part, part])]
        if kind.name == "row" and type(functor := kind.args[0]) is Struct:
            return [functor.with_args([part] * (kind.args[1] if type(kind.args[1]) is int else 2))]
        return [struct("-", part, part) if kind.name == "pair" else struct(name, part)]


def unknown_of(kind: Struct, name: str) -> Unknown:
    sorts = sorts_of(kind)
    return Unknown(kind, sorts, name, is_typed=sorts != EVERY_SORT)


def text_of(term: Term) -> str | None:
    return term if type(term) is str else term.name if is_atom(term) else None


def sorts_of(kind: Struct) -> Sort:
    if kind.name == "json" and has_functor(kind.args[0], "atom", 0):
        return _JSON & ~Sort.STRING
    return _SORTS.get(kind.name, EVERY_SORT)


def has_kind(term: Term, kind: Struct) -> bool:
    """Whether the term has what the kind asks for beyond a sort, such as the one character of a `char`."""
    match kind.name, term:
        case "char", Struct(name=name):
            return len(name) == 1
        case "code", int(code):
            return 0 <= code <= maxunicode
        case "pair", _:
            return has_functor(term, "-", 2)
        case "row", Struct(name=name, args=args):
            functor, arity = kind.args
            return has_functor(functor, name, 0) and (type(arity) is not int or arity == len(args))
    return True


def kind_of_parts(kind: Struct) -> Struct:
    """The kind of a list's members, or of the arguments or values of another compound term."""
    match kind.name, kind.args:
        case "list", (Struct() as member,):
            return member
        case "codes", _:
            return Struct("code")
        case "object" | "json", args:
            return Struct("json", args)
    return Struct("atomic") if kind.name == "row" else GROUND
