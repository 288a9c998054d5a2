"""What can be known of a term at one moment of a run, as bits. Each constant has the bits that it implies."""

from functools import lru_cache
from typing import TypeAlias

from floundercheck.domain import types
from floundercheck.domain.states import is_subtype
from floundercheck.domain.types import Type
from floundercheck.syntax.terms import NIL, Struct, Term

Facts: TypeAlias = int

# It is no expression with unknowns, nor a list that has one. Each of its variables is constrained, or else
# occurs nowhere else, so only a goal that is given this very term can change that.
PRIVATE = 1
FREE = 2048  # surely a variable, all of whose holders are known. Alone, it means that a waiting goal is one
UNBOUND = 2 | FREE | PRIVATE  # such a variable that no goal waits on or holds
# The others last, whatever is bound later.
FLAT = 4 | PRIVATE  # as `PRIVATE`, and all its variables are constrained
LAZY = 8 | FLAT  # ground, but for the unread part of a file
NONVAR = 16
BOOLEAN = 1024 | FLAT  # as `FLAT`, and its variables can become only 0 or 1
GROUND = 32 | LAZY | BOOLEAN | NONVAR
LIST = 64 | NONVAR
ATOMIC = 128 | GROUND
NUMBER = 256 | ATOMIC
INTEGER = 512 | NUMBER
ATOM = 4096 | ATOMIC  # or `[]`, or a handle
TEXT = 32768 | ATOMIC  # a string, or an atom other than `[]`
STRING = 8192 | TEXT
COMPOUND = 16384 | NONVAR  # other than the cell of a list, or a term that stands for another
FINE_SORTS = 4096 | 8192 | 16384 | 32768  # no type test of the models tells these apart

OF_TYPE: dict[Type, Facts] = {
    types.FLAT: FLAT,
    types.LAZY: LAZY,
    types.NONVAR: NONVAR,
    types.GROUND: GROUND,
    types.LIST: LIST,
    types.ATOMIC: ATOMIC,
    types.NUMBER: NUMBER,
    types.INT: INTEGER,
}

_IMPLIED = OF_TYPE | {
    types.ANY: 0,
    types.VAR: 0,
    types.ATOM: ATOM,
    types.STRING: STRING,
    types.FLOAT: NUMBER,
}


def lasting(facts: Facts) -> Facts:
    """The facts that still hold once the term may have been bound or shared in any way."""
    return facts if facts & FLAT == FLAT else facts & ~UNBOUND


def on_waking(facts: Facts) -> Facts:
    """What a woken goal can rely on. It may see a new cell of a lazy list before the element is read."""
    return facts & LIST if facts & LAZY == LAZY and facts & GROUND != GROUND else lasting(facts)


def is_possible(facts: Facts) -> bool:
    return facts & (LIST | NUMBER) != LIST | NUMBER


def of_constant(term: Term) -> Facts:
    if type(term) is Struct:
        return ATOM | LIST if term.name == NIL else ATOM | TEXT
    return INTEGER if type(term) is int else STRING if type(term) is str else NUMBER


@lru_cache(maxsize=256)
def of_members(type_: Type) -> Facts:
    """The lasting facts that hold of every term in the type."""
    if type_ in _IMPLIED:
        return _IMPLIED[type_]
    facts = 0 if type_.variables else NONVAR
    for wider in (types.GROUND, types.LIST) if facts else ():
        facts |= OF_TYPE[wider] if is_subtype(type_, wider) else 0
    return facts
