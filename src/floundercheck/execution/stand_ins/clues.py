"""Watches what a run does with made-up terms, for clues to terms that would take it further.

A made-up atom that meets `[X|_]` in the head of a clause should be a list. An object that is asked for a key
should have it, and a number that fails `Rate >= 15` should be 15.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import TypeAlias

from floundercheck.execution.interpreter.values import Bindings, Ref, deref, is_atom, is_number
from floundercheck.execution.stand_ins.made_up import (
    LIST,
    MadeUp,
    Part,
    Path,
    Shape,
    generalised,
    shapes_of,
)
from floundercheck.syntax.dicts import dict_pairs, is_dict
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, Var, has_functor

Change: TypeAlias = tuple[tuple[Path, Shape], ...]

MAX_DEPTH = 8  # of a path
MAX_LENGTH = 12  # of a list or a row
MAX_TEXT = 40
MAX_CELLS = 60  # that are looked at in one meeting of two terms

_MARGINS = {"<": -1, "=<": 0, "=:=": 0, ">=": 0, ">": 1, "=\\=": 1}
_CHARACTERS = " a1\n"
_JSON_ATOMS = ("true", "false", "null")


class Clue(IntEnum):
    """What a change rests on, the surest first."""

    MEETING = 0  # the term met another of that shape
    REFUSAL = 1  # a built-in refused it, so any other kind may do
    BOUND = 2  # a number that equals it failed a comparison
    COINCIDENCE = 3  # a number that equals it met another


class Clues:
    def __init__(self, made_up: MadeUp) -> None:
        self._made_up = made_up
        self._changes: dict[Change, Clue] = {}
        self._refused: set[Path] = set()
        self.empty_tables: dict[Path, None] = {}  # that the run has looked into, and has not itself emptied

    def changes(self) -> list[Change]:
        """The changes that the run asked for: to what was refused last, then the surest, then the latest."""

        def order(change: Change) -> tuple[bool, Clue]:
            return generalised(change[0][0]) not in self._refused, self._changes[change]

        latest_first = list(reversed(self._changes))
        return sorted(latest_first, key=order)

    def guesses(self) -> Iterator[Change]:
        """Other changes that may help."""
        yield from (((path, LIST),) for path in reversed(self.empty_tables))
        for part in {generalised(path): part for path, part in self._made_up.parts.items()}.values():
            guesses = (shape for shape in _guesses(part) if shape != part.shape)
            yield from (((generalised(part.path), shape),) for shape in guesses)

    def _add(self, clue: Clue, *change: tuple[Path, Shape]) -> None:
        self._changes[change] = min(clue, self._changes.pop(change, clue))

    def meet(self, lefts: Sequence[Term], rights: Sequence[Term]) -> None:
        """Gathers clues from terms that are unified or compared in pairs. The right ones may be a head's."""
        named: Bindings = {}
        stack = list(zip(lefts, rights, strict=True))[::-1]
        for _ in range(MAX_CELLS):
            if not stack:
                return
            left, right = map(deref, stack.pop())
            if type(right) is Var:
                right = deref(named.setdefault(right, left))
            if left is right or isinstance(left, Var) or isinstance(right, Var):
                continue
            self._compare(left, right)
            self._compare(right, left)
            if is_dict(left) and is_dict(right):
                values = {key: pair.args[1] for pair in dict_pairs(right) if (key := _key(pair))}
                stack += [
                    (pair.args[1], values[key]) for pair in dict_pairs(left) if (key := _key(pair)) in values
                ]
            elif type(left) is Struct and has_functor(right, left.name, len(left.args)):
                stack += reversed(list(zip(left.args, right.args, strict=True)))

    def ask_for_keys(self, term: Term, keys: Sequence[str], *, only: bool = False) -> None:
        """Notes that the term should be a dict with these keys.

        If it comes from a row of a table, as of CSV, they should be the table's header.
        """
        pairs = dict_pairs(term) if is_dict(term) else []
        for part in self._made_up.parts_of(term.args[1] if is_dict(term) else term):
            had = part.shape.detail if part.shape.kind == "dict" else ()
            self._offer(part, Shape("dict", tuple(sorted({*keys, *had}))))
        heads = [part for pair in pairs for part in self._made_up.parts_of(deref(pair.args[0]))]
        if heads and len(row := heads[0].path[:-1]) > 1 and self._made_up.parts[row].sort.name == "row":
            named = (
                []
                if only
                else [part.shape.detail for part in sorted(heads, key=_column) if part.shape.detail]
            )
            header = list(dict.fromkeys([*named, *keys]))
            if set(header) != {part.shape.detail for part in heads}:
                width = Shape("compound", (self._made_up.parts[row].shape.detail[0], len(header)))
                names = [((*row, f"{n}"), Shape("atom", key)) for n, key in enumerate(header, 1)]
                self._add(Clue.MEETING, (generalised(row), width), *names)

    def refused(self, name: str, args: Sequence[Term]) -> None:
        """Gathers clues from a built-in that has failed on these arguments, or has raised an error."""
        parts = [
            (part, Shape("number", value), Clue.BOUND)
            for number, value in _mended_comparison(name, args)
            for part in self._made_up.parts_of(number)
        ]
        stack = [*args]
        for _ in range(MAX_CELLS):
            if not stack:
                break
            found = self._made_up.parts_of(term := deref(stack.pop()))
            if type(term) is Struct and not found and not is_dict(term):
                stack += term.args
            for part in (each for each in found if each.shape.detail is None):
                parts += [(part, shape, Clue.REFUSAL) for shape in reversed(shapes_of(part.sort))]
        self._refused = {generalised(part.path) for part, _, _ in parts} or self._refused
        for each in parts:
            self._offer(*each)

    def _compare(self, made: Term, other: Term) -> None:
        if is_dict(other):
            self.ask_for_keys(made, [key for pair in dict_pairs(other) if (key := _key(pair))], only=True)
            return
        for part in self._made_up.parts_of(made):
            if part.shape.kind == "codes":
                self._extend_text(part, other)
            elif is_number(other) or not (self._made_up.parts_of(other) or _is_librarys_mark(other)):
                clue = Clue.COINCIDENCE if is_number(made) else Clue.MEETING
                self._offer(part, _shape_like(other, part), clue)

    def _extend_text(self, part: Part, other: Term) -> None:
        """Suggests a longer made-up text, when its end has met what a grammar wants next."""
        wanted = ""
        while has_functor(other, CONS, 2) and type(code := deref(other.args[0])) is int and 0 < code < 0xD800:
            wanted, other = wanted + chr(code), deref(other.args[1])
            if len(wanted) > MAX_TEXT:
                return
        for more in [wanted] if wanted else _CHARACTERS if has_functor(other, CONS, 2) else ():
            if len(text := part.shape.detail + more) <= MAX_TEXT:
                self._offer(part, Shape("codes", text))

    def _offer(self, part: Part, shape: Shape, clue: Clue = Clue.MEETING) -> None:
        """Suggests a shape for this part, and for the same part of every member of the lists around it."""
        if shape != part.shape and _allows(part, shape):
            if shape.detail and shape.kind in ("atom", "string", "compound") and part.sort.name != "row":
                self._add(clue, (part.path, shape))
            self._add(clue, (generalised(part.path), shape))


def _key(pair: Struct) -> str:
    return key.name if type(key := deref(pair.args[0])) is Struct else ""


def _mended_comparison(name: str, args: Sequence[Term]) -> Iterator[tuple[Term, float]]:
    """Each number of a comparison that has failed, with the nearest that would pass in its place."""
    match name, args:
        case "between", (int(low), int(high), int(number)):
            yield number, low if number < low else high
        case _, (int() | float() as left, int() | float() as right) if name in _MARGINS:
            yield left, right + _MARGINS[name]
            yield right, left - _MARGINS[name]


def _is_librarys_mark(term: Term) -> bool:
    """Whether it is an atom that only a library looks for, such as the `--` that ends a command's options."""
    return is_atom(term) and term.source is None and not term.name.isidentifier()


def _column(part: Part) -> int:
    return int(str(part.path[-1]))


def _shape_like(term: Term, part: Part) -> Shape:
    """The shape that the part would need in order to unify with the term."""
    if type(term) is not Struct:
        return Shape("string" if type(term) is str else "number", term)
    if term.name not in (CONS, NIL):
        return Shape("atom", term.name) if is_atom(term) else Shape("compound", (term.name, len(term.args)))
    length, rest = 0, deref(term)
    while has_functor(rest, CONS, 2) and length <= MAX_LENGTH:
        length, rest = length + 1, deref(rest.args[1])
    if isinstance(rest, Var):
        length = max(length, (part.shape if part.shape.kind == "list" else LIST).detail)
    return Shape("list", length)


def _allows(part: Part, shape: Shape) -> bool:
    """Whether the real call could give a term of this shape there."""
    sort, (kind, detail) = part.sort, shape
    if kind in ("list", "dict", "compound") and len(part.path) >= MAX_DEPTH:
        return False
    if sort.name == "row":
        is_free = type(sort.args[1]) is Ref
        return (
            kind == "compound" and is_free and detail[0] == part.shape.detail[0] and detail[1] <= MAX_LENGTH
        )
    if sort.name == "json" and kind == "atom" and detail in _JSON_ATOMS:
        return True
    if kind == "number" and sort.name in ("int", "code", "float"):
        return type(detail) is type(part.shape.detail) and (sort.name != "code" or 0 < detail < 0xD800)
    if sort.name == "char":
        return kind == "atom" and len(detail or "") == 1
    return any(each.kind == kind for each in shapes_of(sort)) and (kind != "list" or detail <= MAX_LENGTH)


def _guesses(part: Part) -> list[Shape]:
    """Shapes to try with no clue. A run that copies a list before it checks its length gives none."""
    kind, detail = part.shape
    if kind == "list":
        return [Shape("list", length) for length in (1, 3, 0)]
    if part.sort.name == "row":
        widths = (Shape("compound", (detail[0], width)) for width in range(1, 7))
        return [each for each in widths if _allows(part, each)]
    if kind == "codes":
        return [Shape("codes", text) for text in ("1", "a")] * (not detail)
    return [Shape(kind, "1")] if part.sort.name in ("atom", "string") and detail is None else []
