"""Reads the arguments of constraints, and raises SWI-Prolog's errors where they are wrong."""

from floundercheck.execution.constraints.domains import (
    INF,
    SUP,
    Domain,
    complement,
    intersection,
    interval,
    intervals,
    union,
)
from floundercheck.execution.interpreter.errors import (
    Unmodelled,
    domain_error,
    instantiation_error,
    type_error,
)
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.execution.primitives.registry import integer
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor, struct

_ENDS = {"inf": INF, "sup": SUP}


def unknown(term: Term) -> Ref | int:
    """The term as a variable or an integer. Any other raises a type error."""
    term = deref(term)
    if type(term) is Ref or type(term) is int:
        return term
    raise type_error("integer", term)


def items(store: Store, term: Term) -> list[Term]:
    found, tail = store.split(term)
    if type(tail) is Ref and (found or not tail.attribute):
        raise instantiation_error()
    if not has_functor(tail, NIL, 0):
        raise type_error("list", term if type(term) is not Ref else Struct("_"))
    return found


def unknowns(store: Store, term: Term) -> list[Ref | int]:
    return [unknown(item) for item in items(store, term)]


def integers(store: Store, term: Term) -> list[int]:
    return [integer(item) for item in items(store, term)]


def read_domain(store: Machine, term: Term) -> Domain:
    """A domain as `in/2` takes it."""
    term = deref(term)
    if has_functor(term, "..", 2):
        low, high = deref(term.args[0]), deref(term.args[1])
        if type(low) is int and type(high) is int:
            return interval(low, high)
    if store.unbound(term, first=True):
        raise instantiation_error()
    parts, stack = [], [term]
    while stack:
        store.charge(2)
        match deref(stack.pop()):
            case int(value):
                parts.append(interval(value, value))
            case Struct(name="..", args=(first, last)):
                start, end = read_bound(first), read_bound(last)
                if start is None or end is None or start is SUP or end is INF:
                    raise domain_error("clpfd_domain", term)
                parts.append(interval(start, end))
            case Struct(name="\\/" | ",", args=(_, _)) | Struct(name="{}", args=(_,)) as part:
                stack += part.args
            case Struct(name="/\\", args=(first, last)) if store.program.dialect.name == "sicstus":
                parts.append(intersection(read_domain(store, first), read_domain(store, last)))
            case Struct(name="\\", args=(inner,)):
                parts.append(complement(read_domain(store, inner)))
            case _:
                raise domain_error("clpfd_domain", term)
    return union(parts)


def read_bound(term: Term) -> int | None:
    term = deref(term)
    if type(term) is Struct and not term.args:
        return _ENDS.get(term.name)
    return term if type(term) is int else None


def bound_term(bound: int) -> Term:
    return Struct("inf") if bound is INF else Struct("sup") if bound is SUP else bound


def domain_term(domain: Domain) -> Term:
    """A domain as `fd_dom/2` gives it."""
    runs = list(intervals(domain)) or [(1, 0)]
    parts = [
        low if low == high and len(runs) > 1 else struct("..", bound_term(low), bound_term(high))
        for low, high in runs
    ]
    term = parts[0]
    for part in parts[1:]:
        term = struct("\\/", term, part)
    return term


def read_set(store: Store, term: Term) -> Domain:
    """A domain in the form that `fd_set/2` gives."""
    parts, stack = [], [term]
    while stack:
        store.charge(2)
        match deref(stack.pop()):
            case Struct(name="empty", args=()):
                pass
            case Struct(name="split", args=(_, left, right)):
                stack += left, right
            case Struct(name="from_to", args=(first, last)):
                parts.append(interval(_set_bound(first), _set_bound(last)))
            case _:
                raise Unmodelled("this term is not an FD set")
    return union(parts)


def _set_bound(term: Term) -> int:
    term = deref(term)
    if (bound := read_bound(term.args[0] if has_functor(term, "n", 1) else term)) is None:
        raise Unmodelled("this term is not an FD set")
    return bound


def set_term(domain: Domain) -> Term:
    term: Term | None = None
    for low, high in reversed(list(intervals(domain))):
        ends = tuple(struct("n", end) if type(end) is int else bound_term(end) for end in (low, high))
        term = struct("split", high + 1, Struct("from_to", ends), term) if term else Struct("from_to", ends)
    return term or Struct("empty")
