"""Membership of regular types by plain recursion, and small terms to try it on."""

from fractions import Fraction
from itertools import product

from floundercheck.domain.types import Kind
from floundercheck.syntax.terms import Struct, Var

KINDS = {int: Kind.INTEGER, float: Kind.FLOAT, Fraction: Kind.RATIONAL, str: Kind.STRING}


def is_member(term, type_):
    """Follows the docstring of `Type`, and uses none of its methods."""
    if isinstance(term, Var):
        return type_.variables
    if isinstance(term, Struct):
        args, functor, kind = term.args, (term.name, len(term.args)), None if term.args else Kind.ATOM
    else:
        args, functor, kind = (), (KINDS[type(term)], term), KINDS[type(term)]
    cases = type_.cases.get(functor, [[other] * len(args) for other in type_.others])
    return kind in type_.kinds or any(all(map(is_member, args, case)) for case in cases)


def mask_of(term, types):
    return sum(is_member(term, type_) << bit for bit, type_ in enumerate(types))


def compounds(functors, parts):
    return [Struct(name, args) for name, arity in functors for args in product(parts, repeat=arity)]


def bound(term, values):
    if isinstance(term, Struct):
        return Struct(term.name, tuple(bound(arg, values) for arg in term.args))
    return values.get(term, term)
