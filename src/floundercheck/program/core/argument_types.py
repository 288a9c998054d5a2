"""The types that signatures give to the arguments of built-ins.

A type is as fine as built-ins care: which sorts of term it has, and how much of a term must be bound.
"""

from collections.abc import Sequence
from enum import Enum, Flag, auto
from fractions import Fraction
from typing import NamedTuple

from floundercheck.syntax.terms import CONS, DICT, NIL, Struct, Term, Var, make_list, struct


class Sort(Flag):
    """The kind of a bound term, going by its outermost functor alone: an integer, an atom, a list cell..."""

    INTEGER = auto()
    FLOAT = auto()
    RATIONAL = auto()  # one that is no integer
    ATOM = auto()  # or a handle, such as a stream
    STRING = auto()
    NIL = auto()
    CELL = auto()  # of a list
    COMPOUND = auto()  # any other than a cell or a dict
    DICT = auto()


EVERY_SORT = ~Sort(0)
_NUMBER = Sort.INTEGER | Sort.FLOAT | Sort.RATIONAL
_LIST = Sort.NIL | Sort.CELL
_ATOMIC = _NUMBER | Sort.ATOM | Sort.STRING | Sort.NIL
_COMPOUND = Sort.CELL | Sort.COMPOUND | Sort.DICT
_CONSTANT_SORTS = {int: Sort.INTEGER, float: Sort.FLOAT, Fraction: Sort.RATIONAL, str: Sort.STRING}
_FUNCTOR_SORTS = {(NIL, 0): Sort.NIL, (CONS, 2): Sort.CELL, (DICT, 2): Sort.DICT}


def sort_of(term: Term) -> Sort | None:
    """The sort of a term, or None for a variable."""
    if type(term) is Struct:
        return _FUNCTOR_SORTS.get((term.name, len(term.args)), Sort.COMPOUND if term.args else Sort.ATOM)
    return _CONSTANT_SORTS.get(type(term))


class Degree(Enum):
    """How much of a term must be bound for a built-in to use it."""

    ANY = auto()
    NONVAR = auto()
    COMPLETE = auto()  # no variable ends the list, and each member is as bound as its own type asks
    FINITE = auto()  # it is bound, or has a finite domain
    GROUND = auto()


class ArgumentType(NamedTuple):
    """The type of a built-in's argument. It has no term of another sort, and may lack some of its own."""

    name: str
    sorts: Sort
    degree: Degree
    implies: tuple[str, ...] = ()  # the types of the models that hold all its terms
    example: Term = Struct("a")
    element: "ArgumentType | None" = None  # of a list
    extra: int | None = None  # how many arguments a goal, closure or grammar body is called with
    is_loose: bool = False  # some terms that are bound to its degree must be bound further
    functors: frozenset[tuple[str, int]] | None = None  # the names and arities that it has, if they are few

    def __str__(self) -> str:
        return f"list({self.element})" if self.element not in (None, ANY) else self.name

    def as_term(self) -> Struct:
        return struct("list", self.element.as_term()) if self.element else Struct(self.name)

    def refuses(self, term: Term) -> bool:
        """Whether the term can never be of this type, whatever its variables are bound to."""
        while self.element and sort_of(term) is Sort.CELL and type(term) is Struct:
            if self.element.refuses(term.args[0]):
                return True
            term = term.args[1]
        if self.functors and type(term) is Struct:
            return (term.name, len(term.args)) not in self.functors
        return (sort := sort_of(term)) is not None and sort not in self.sorts


def list_of(element: ArgumentType) -> ArgumentType:
    example = make_list([element.example])
    return ArgumentType("list", _LIST, Degree.COMPLETE, ("list",), example, element, None, element.is_loose)


def closure(extra: int) -> ArgumentType:
    """The type of a closure that is called with `extra` more arguments, whatever that call needs in turn."""
    example = struct(">>", make_list([Var() for _ in range(extra)]), Struct("true"))
    sorts = Sort.ATOM | Sort.NIL | _COMPOUND
    return ArgumentType(f"closure({extra})", sorts, Degree.NONVAR, (), example, extra=extra)


def one_of(choices: Sequence[Struct]) -> ArgumentType:
    """The terms with the name and arity of one of these, such as the options of `labeling/2`."""
    functors = frozenset((each.name, len(each.args)) for each in choices)
    if any(each.args for each in choices):
        return _OPTION._replace(example=choices[0], functors=functors)
    return TYPES["atom"]._replace(example=choices[0], functors=functors)


def _ground(name: str, sorts: Sort, implies: str, example: Term) -> ArgumentType:
    return ArgumentType(name, sorts, Degree.GROUND, (implies,), example)


def _bound(name: str, sorts: Sort, example: Term, *, is_loose: bool = False) -> ArgumentType:
    return ArgumentType(name, sorts, Degree.NONVAR, ("nonvar",), example, is_loose=is_loose)


_A = Struct("a")
ANY = ArgumentType("any", EVERY_SORT, Degree.ANY)
NONVAR = _bound("nonvar", EVERY_SORT, _A)
GROUND = _ground("ground", EVERY_SORT, "ground", _A)
_OPTION = _bound("option", Sort.ATOM | Sort.COMPOUND, struct("a", 1), is_loose=True)

TYPES = {
    each.name: each
    for each in (
        ANY,
        NONVAR,
        GROUND,
        _ground("int", Sort.INTEGER, "int", 1),
        _ground("float", Sort.FLOAT, "float", 0.5),
        _ground("number", _NUMBER, "number", 1),
        _ground("atom", Sort.ATOM | Sort.NIL, "atom", _A),
        _ground("name", Sort.ATOM, "atom", _A),
        _ground("string", Sort.STRING, "string", "a"),
        _ground("line", Sort.STRING | Sort.ATOM, "atomic", "a"),
        _ground("atomic", _ATOMIC, "atomic", _A),
        _ground("text", _ATOMIC | Sort.CELL, "ground", _A),
        _ground("char", Sort.INTEGER | Sort.ATOM | Sort.STRING | Sort.CELL, "ground", _A),
        _ground("expression", _NUMBER | Sort.ATOM | Sort.STRING | Sort.CELL | Sort.COMPOUND, "ground", 1),
        _ground("handle", Sort.ATOM, "ground", _A),
        _ground("stream", Sort.ATOM, "ground", Struct("user_output")),
        _ground("file", _ATOMIC | Sort.CELL | Sort.COMPOUND, "ground", _A),
        _ground("domain", Sort.INTEGER | Sort.COMPOUND, "ground", struct("..", 0, 1)),
        _bound("compound", _COMPOUND, struct("f", 0)),
        _bound("callable", Sort.ATOM | Sort.NIL | _COMPOUND, Struct("true")),
        _bound("dict", Sort.DICT, struct(DICT, _A, make_list([]))),
        _bound("pair", Sort.COMPOUND, struct("-", _A, 1)),
        _bound("sink", Sort.ATOM | Sort.COMPOUND, Struct("user_output")),
        _bound("assoc", Sort.ATOM | Sort.COMPOUND, Struct("t"))._replace(
            functors=frozenset({("t", 0), ("t", 5)})
        ),
        _OPTION,
        list_of(ANY),
        ArgumentType("open_list", _LIST, Degree.ANY, example=Struct(NIL)),
        # The options of a built-in may be a dict, which the models do not tell from other terms.
        list_of(_OPTION)._replace(name="options", sorts=_LIST | Sort.DICT, implies=(), example=Struct(NIL)),
        closure(0)._replace(name="goal", example=Struct("true")),
        ArgumentType("grammar", EVERY_SORT & ~_NUMBER, Degree.NONVAR, (), Struct(NIL), extra=2),
        ArgumentType("fd", Sort.INTEGER, Degree.ANY, ("flat",), 1),
        ArgumentType("finite", Sort.INTEGER, Degree.FINITE, ("int",), 1),
        ArgumentType("fd_expression", Sort.INTEGER | Sort.COMPOUND, Degree.ANY, (), 1),
        # These say something of an answer only. See docs/developers/summaries.md for `flat` and `lazy`.
        *(
            ArgumentType(name, EVERY_SORT, Degree.ANY, (name,))
            for name in ("var", "flat", "lazy", "int_expression")
        ),
    )
}
