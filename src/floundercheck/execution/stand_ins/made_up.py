"""Made-up ground terms. Each part has a path, so a later run can give just that part another shape.

The second field of the first row that some call of `csv_read_file/3` gives has the path `(call, 0, "2")`.
A shape can be chosen for that path, or for `(call, EVERY, "2")`, which stands for that field of every row.
"""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from floundercheck.execution.interpreter.values import Ref
from floundercheck.syntax.dicts import make_dict
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor, make_list

Path: TypeAlias = tuple[Hashable, ...]  # an integer is a position in a list, and nothing else is
Kind: TypeAlias = Literal["atom", "string", "number", "codes", "list", "dict", "compound"]

EVERY = ...
FEW = 2  # the length of a list, until a run asks for another


class Shape(NamedTuple):
    """The outermost layer of a made-up term: its kind, and a detail such as a list's length.

    The `detail` is the text of an atom or a string, or None for a new one; the number; the text of the codes;
    the length of the list; the keys of the dict; or the name and the arity of the compound.
    """

    kind: Kind
    detail: Any = None


Choices: TypeAlias = Mapping[Path, Shape]

ATOM, STRING, ONE = Shape("atom"), Shape("string"), Shape("number", 1)
LIST, DICT = Shape("list", FEW), Shape("dict", ())
GROUND = Struct("ground")

# The plainest shape of each kind that a sort has. The first is taken until a run asks for another.
_SHAPES = {
    "ground": (ATOM, ONE, LIST, DICT, STRING, Shape("compound", ("f", 1))),
    "atomic": (ATOM, ONE),
    "atom": (ATOM,),
    "string": (STRING,),
    "int": (ONE,),
    "number": (ONE,),
    "float": (Shape("number", 1.0),),
    "char": (Shape("atom", "a"),),
    "code": (Shape("number", ord("a")),),
    "codes": (Shape("codes", ""),),
    "list": (LIST,),
    "dict": (DICT,),
}


def shapes_of(sort: Struct) -> tuple[Shape, ...]:
    """The plainest shapes of a sort: one of those above, `list(Sort)`, `row(Name, Arity)` or one of JSON.

    An arity may be unbound. `json(Text, Tag)` is any value, and `object(Text, Tag)` a whole document.
    `Text` is `atom` or `string`, and is what JSON's strings become.
    """
    match sort.name, sort.args:
        case "row", (Struct(name=name), arity):
            return (Shape("compound", (name, arity if type(arity) is int else FEW)),)
        case "object", _:
            return DICT, LIST
        case "json", (text, _):
            return ATOM if has_functor(text, "atom", 0) else STRING, ONE, LIST, DICT
    return _SHAPES.get(sort.name, _SHAPES["ground"])


def _sort_of_parts(sort: Struct) -> Struct:
    if sort.name == "list" and sort.args and type(sort.args[0]) is Struct:
        return sort.args[0]
    if sort.name in ("object", "json"):
        return Struct("json", sort.args)
    return Struct("atomic") if sort.name == "row" else GROUND


def generalised(path: Path) -> Path:
    return tuple(EVERY if type(step) is int else step for step in path)


class Part(NamedTuple):
    """A made-up term, or a part of one."""

    path: Path
    sort: Struct
    shape: Shape


class MadeUp:
    """The made-up terms of one run. It can recognise them wherever the run has passed them."""

    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self.parts: dict[Path, Part] = {}
        self._by_identity: dict[Struct, Part] = {}
        self._by_value: dict[object, list[Part]] = {}  # numbers and strings have no identity
        self._names: dict[Path, str] = {}
        self._counts: Counter[str] = Counter()

    def shape(self, path: Path, sort: Struct) -> Shape:
        chosen = self._choices.get(path) or self._choices.get(generalised(path))
        return self.parts.setdefault(path, Part(path, sort, chosen or shapes_of(sort)[0])).shape

    def term(self, path: Path, sort: Struct) -> Term:
        is_new = path not in self.parts
        kind, detail = self.shape(path, sort)
        part, inner = self.parts[path], _sort_of_parts(sort)
        made: Term
        match kind:
            case "atom" | "string":
                text = self._name(path) if detail is None else detail
                made = Struct(text) if kind == "atom" else text
                if is_new and (detail is None or kind == "string"):  # an error may give back only the name
                    self._by_value.setdefault(text, []).append(part)
            case "number":
                made = detail
                if is_new:
                    self._by_value.setdefault(detail, []).append(part)
            case "codes":
                made = make_list([ord(each) for each in detail], end := Struct(NIL))
                self._by_identity[end] = part
                return made
            case "list":
                made = make_list([self.term((*path, n), inner) for n in range(detail)], Struct(NIL))
            case "compound":
                made = Struct(
                    detail[0], tuple(self.term((*path, f"{n + 1}"), inner) for n in range(detail[1]))
                )
            case "dict":
                tag = sort.args[1] if sort.args and type(sort.args[1]) is Struct else Ref()
                made = make_dict(tag, [(Struct(key), self.term((*path, key), inner)) for key in detail])
                # A copy of the dict gets a new tag, but shares the pairs.
                made = made.with_args((tag, pairs := made.args[1] if detail else Struct(NIL)))
                assert type(pairs) is Struct
                self._by_identity[pairs] = part
        if type(made) is Struct:
            self._by_identity[made] = part
        return made

    def parts_of(self, term: Term) -> list[Part]:
        """The parts that a dereferenced term is, or may be."""
        if type(term) is not Struct:
            return self._by_value.get(term, [])
        if part := self._by_identity.get(term):
            return [part]
        return [] if term.args else self._by_value.get(term.name, [])

    def _name(self, path: Path) -> str:
        """The text of a new atom. It is made from the dict key that holds it, if any, as in `name1`."""
        if path not in self._names:
            stem = path[-1] if isinstance(path[-1], str) and path[-1].isidentifier() else "a"
            self._counts[stem] += 1
            self._names[path] = f"{stem}{self._counts[stem]}"
        return self._names[path]
