"""What the rows of the built-in table are made of, as formulas."""

from collections.abc import Callable

from floundercheck.analysis.horn.conditions import nonground
from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    Boolean,
    Constrains,
    Formula,
    Hazard,
    Risk,
    Test,
    Waiting,
)
from floundercheck.domain.types import FLAT, INT_EXPRESSION, LAZY, SHIPPED
from floundercheck.program.core.goals import (
    Call,
)
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
)

ROW_TYPES = SHIPPED | {"int_expression": INT_EXPRESSION, "flat": FLAT, "lazy": LAZY}

# For each kind of '$hazard'(Kind, Term): its risk, what is assumed of the built-in, and if Term must be open.
_HAZARDS = {
    "copy": (Risk.DISTURBS, "{} copies no waiting goal", True),
    "store": (Risk.STORES, "{} copies no waiting goal", True),
    "fetch": (Risk.FETCHES, "", False),
    "mutate": (Risk.MUTATES, "{} changes no term that a goal waits on", False),
    "strip": (Risk.LOSES, "{} drops no waiting goal", True),
    "attribute": (Risk.SUSPENDS, "{}, which is outside the theory, leaves no goal waiting", False),
    "linear": (Risk.SUSPENDS, "what else {} leaves is linear, which does not count as waiting", False),
    "unmodelled": (Risk.SUSPENDS, "{}, which is not modelled, leaves no goal waiting", False),
    "catch": (Risk.CATCHES, "no error that {} catches holds a copy of a waiting goal", False),
    "expression": (Risk.UNSOLVED, "no variable of this {} is an expression with unknowns in it", True),
}


def _name(term: Term) -> str:
    assert type(term) is Struct
    return term.name


def hazard_of(kind: str, term: Term, call: Call, span: Span | None) -> Formula:
    risk, message, only_if_open = _HAZARDS[kind]
    trigger = nonground(term) if only_if_open else None
    if kind == "expression":
        trigger = Test(FLAT, term, holds=False)
    return Hazard(risk, message.format(call.predicate), span, trigger)


# The goals that rows of the built-in table are made of.
PRIMITIVES: dict[str, Callable[[list[Term], Call, Span | None], Formula]] = {
    "$in": lambda args, *_: Test(ROW_TYPES[_name(args[0])], args[1]),
    "$not_in": lambda args, *_: Test(ROW_TYPES[_name(args[0])], args[1], holds=False),
    "$pending": lambda args, _, span: Waiting(ALWAYS, args[0], True, span),
    "$constrains": lambda args, *_: Constrains(args[0]),
    "$boolean": lambda args, *_: Boolean(args[0]),
    "$not_boolean": lambda args, *_: Boolean(args[0], holds=False),
    "$hazard": lambda args, call, span: hazard_of(_name(args[0]), args[1], call, span),
}
