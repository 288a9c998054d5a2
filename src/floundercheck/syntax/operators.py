"""Operator tables, and the one that each dialect starts with."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

MAX_PRIORITY = 1200
ARGUMENT_PRIORITY = 999

_ISO = r"""
1200 xfx :- -->
1200 fx :- ?-
1105 xfy |
1100 xfy ;
1050 xfy ->
1000 xfy ,
900 fy \+
700 xfx = \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >=
600 xfy :
500 yfx + - /\ \/
400 yfx * / // rem mod div << >>
200 xfx **
200 xfy ^
200 fy - + \
"""
# What each dialect adds to the ISO table, or changes in it.
_TABLES = {
    "iso": """
        1150 fx dynamic discontiguous initialization multifile meta_predicate
        1050 xfy *->
    """,
    "swi": r"""
        1200 xfx =>
        1150 fx dynamic discontiguous initialization meta_predicate module_transparent multifile
        1150 fx public table thread_initialization thread_local volatile
        1050 xfy *->
        800 xfx :=
        700 xfx as =@= \=@= >:< :<
        400 yfx rdiv xor
        1 fx $
    """,
    "scryer": """
        1199 fx meta_predicate
        1150 fx dynamic discontiguous initialization multifile
        700 fx non_counted_backtracking
        500 yfx xor
        400 yfx rdiv
    """,
    "sicstus": r"""
        1150 fx block discontiguous dynamic initialization meta_predicate mode multifile public volatile
        1100 xfy do
        900 fy spy nospy
        550 xfy :
        500 yfx \ #
    """,
    "gnu": r"""
        1150 fx dynamic discontiguous initialization multifile public
        1050 xfy *->
        750 xfy #<=> #\<=>
        740 xfy #==> #\==>
        730 xfy ##
        730 yfx #\/ #\\/
        720 yfx #/\ #\/\
        710 fy #\
        700 xfx #= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=#
    """,
    "nu": """
        1180 fx type pred useIf
        1175 fx :
        1175 xfx : where
        1175 fy insert delete update
        1172 xfx in
        1171 xf sorted
        1171 xfx sorted
        1170 xfy else
        1160 fx if
        1150 xfx then
        1150 fy dynamic pure
        980 xfx to
        950 fxy all some gAll gSome
        920 xfy => <= <=>
        900 xfx when
        900 fy not ~ once lib wait man spy nospy listing
        740 xfy or
        720 xfy and
        700 xfx ~=
        500 fx + -
        300 xfx mod
        300 xfy **
    """,
    "eclipse": r"""
        1200 xfx ?- if
        1190 fy help
        1190 fx delay
        1180 fx -?->
        1170 xfy else
        1160 fx if
        1150 xfx then
        1100 xfy do |
        1050 xfx *-> except from
        1050 fy import reexport
        1000 fy abolish demon dynamic export global listing local mode nospy parallel
        1000 fy skipped spy traceable unskipped untraceable
        900 fy ~ not once
        700 xfx ~= :: #:: #= #\= #< #=< #<= #> #>= ## $= $\= $< $=< $> $>= $::
        650 xfx of with @
        600 xfx ..
        600 xfy &
        500 yfx xor
    """,
}


@dataclass(frozen=True, slots=True)  # its fields are read more quickly than a named tuple's
class Operator:
    """A priority, and the highest priorities that the first and the last operand may have."""

    priority: int
    kind: str
    left: int
    right: int

    @property
    def is_binary_prefix(self) -> bool:
        """Whether it takes two operands after it, as NU-Prolog's `some X p(X)`, which is `some(X, p(X))`."""
        return self.kind in ("fxx", "fxy")


# The dot is in no table: what it means depends on the syntax in force.
CONS_DOT = Operator(600, "xfy", 599, 600)
DICT_DOT = Operator(100, "yfx", 100, 99)


OperatorState = tuple[dict[str, Operator], ...]  # copies of the prefix, infix and postfix operators


def differing_names(one: OperatorState, other: OperatorState) -> set[str]:
    """The names that are not the same operators in both."""
    return {name for a, b in zip(one, other, strict=True) for name, _ in a.items() ^ b.items()}


class Operators:
    """Operators by name."""

    def __init__(self) -> None:
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        self._state: OperatorState | None = None

    @property
    def state(self) -> OperatorState:
        """A key that is equal for tables with the same operators, and is unchanged by a later `add`."""
        if self._state is None:
            self._state = (dict(self.prefix), dict(self.infix), dict(self.postfix))
        return self._state

    @staticmethod
    def standard(dialect: str) -> "Operators":
        return _standard(dialect).copy()

    def copy(self) -> "Operators":
        other = Operators()
        other.prefix, other.infix, other.postfix = dict(self.prefix), dict(self.infix), dict(self.postfix)
        other._state = self.state
        return other

    def __contains__(self, name: str) -> bool:
        return name in self.prefix or name in self.infix or name in self.postfix

    def __iter__(self) -> Iterator[tuple[int, str, str]]:
        """The priority, kind and name of each, as `add` takes them."""
        for table in (self.prefix, self.infix, self.postfix):
            yield from ((operator.priority, operator.kind, name) for name, operator in table.items())

    def add(self, priority: int, kind: str, name: str) -> None:
        """As op/3: priority 0 removes the operator. Raises ValueError, with the cause, if illegal."""
        table = self._table(kind)
        if not 0 <= priority <= MAX_PRIORITY:
            raise ValueError(f"an operator's priority must be from 0 to {MAX_PRIORITY}")
        if name == "," and (priority, kind) != (1000, "xfy"):
            raise ValueError("the comma operator cannot be changed")
        if name == "|" and (table is not self.infix or 0 < priority <= 1000):
            raise ValueError("the bar can only be an infix operator of priority above 1000")
        self._state = None
        if priority:
            table[name] = Operator(priority, kind, priority - (kind[0] != "y"), priority - (kind[-1] != "y"))
        else:
            table.pop(name, None)

    def _table(self, kind: str) -> dict[str, Operator]:
        if kind in ("fx", "fy", "fxx", "fxy"):
            return self.prefix
        if kind in ("xfx", "xfy", "yfx"):
            return self.infix
        if kind in ("xf", "yf"):
            return self.postfix
        raise ValueError(f"{kind} is not a kind of operator: use xfx, xfy, yfx, fy, fx, xf or yf")


@cache
def _standard(dialect: str) -> Operators:
    operators = Operators()
    for row in (_ISO + _TABLES[dialect]).splitlines():
        if row.strip():
            priority, kind, *names = row.split()
            for name in names:
                operators.add(int(priority), kind, name)
    return operators
