"""Predicates that look at domains, and those on domains as terms (the "FD sets")."""

from collections.abc import Callable
from functools import partial

from floundercheck.execution.constraints import domains
from floundercheck.execution.constraints.domains import INF, INTEGERS, SUP, Domain, complement, interval
from floundercheck.execution.constraints.posting.arguments import (
    bound_term,
    domain_term,
    integers,
    items,
    read_bound,
    read_domain,
    read_set,
    set_term,
    unknown,
)
from floundercheck.execution.constraints.posting.posting import attribute
from floundercheck.execution.constraints.solver import solver_of
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import Doubt
from floundercheck.execution.interpreter.values import Ref
from floundercheck.execution.primitives.registry import Registry, integer
from floundercheck.syntax.terms import Term, make_list

PRIMITIVES = Registry()


def domain_of(machine: Machine, term: Term) -> Domain:
    if isinstance(ref := unknown(term), int):
        return interval(ref, ref)
    if (variable := attribute(ref)) is None:
        return INTEGERS
    if variable.propagators():
        solver_of(machine).rest_on(
            Doubt("strength", "the run looks at a domain that a solver might narrow more")
        )
    return variable.domain


def _size(domain: Domain) -> Term:
    return 0 if not domain else domains.size(domain) if domains.is_finite(domain) else bound_term(SUP)


def listed(machine: Machine, domain: Domain) -> Term:
    if domain and not domains.is_finite(domain):
        raise Unmodelled("an infinite domain is listed")
    machine.reserve(domains.size(domain))
    return make_list(list(domains.values(domain)))


def least(domain: Domain) -> Term:
    return bound_term(domain[0])


def greatest(domain: Domain) -> Term:
    return bound_term(domain[-1] - 1)


def reflect(describe: Callable[[Domain], Term], machine: Machine, term: Term, result: Term) -> bool:
    return machine.unify(result, describe(domain_of(machine, term)))


def _measure(describe: Callable[[Domain], Term], machine: Machine, term: Term, result: Term) -> bool:
    domain = read_set(machine, term)
    return (bool(domain) or describe not in (least, greatest)) and machine.unify(result, describe(domain))


def _combine(operation: Callable[..., Domain], machine: Machine, *terms: Term) -> bool:
    return machine.unify(terms[-1], set_term(operation(*(read_set(machine, each) for each in terms[:-1]))))


def _relate(test: Callable[[Domain, Domain], bool], machine: Machine, left: Term, right: Term) -> bool:
    return test(read_set(machine, left), read_set(machine, right))


def _without(left: Domain, right: Domain) -> Domain:
    return domains.intersection(left, complement(right))


PRIMITIVES.update(
    {
        ("fd_inf", 2): partial(reflect, least),
        ("fd_sup", 2): partial(reflect, greatest),
        ("fd_size", 2): partial(reflect, _size),
        ("fd_dom", 2): partial(reflect, domain_term),
        ("fd_set", 2): partial(reflect, set_term),
        ("fdset_min", 2): partial(_measure, least),
        ("fdset_max", 2): partial(_measure, greatest),
        ("fdset_size", 2): partial(_measure, _size),
        ("fdset_to_range", 2): partial(_measure, domain_term),
        ("empty_fdset", 1): partial(_combine, tuple),
        ("fdset_complement", 2): partial(_combine, complement),
        ("fdset_intersection", 3): partial(_combine, domains.intersection),
        ("fdset_subtract", 3): partial(_combine, _without),
        ("fdset_union", 3): partial(_combine, lambda *sets: domains.union(sets)),
        ("fdset_eq", 2): partial(_relate, lambda left, right: left == right),
        ("fdset_subset", 2): partial(_relate, lambda left, right: not _without(left, right)),
        ("fdset_disjoint", 2): partial(_relate, lambda left, right: not domains.intersection(left, right)),
        ("fdset_intersect", 2): partial(_relate, lambda left, right: bool(domains.intersection(left, right))),
    }
)


@PRIMITIVES.define("fd_var/1")
def is_constrained(_: Machine, term: Term) -> bool:
    return type(term) is Ref and term.attribute is not None


@PRIMITIVES.define("fd_degree/2")
def _degree(machine: Machine, term: Term, result: Term) -> bool:
    variable = attribute(ref) if type(ref := unknown(term)) is Ref else None
    degree = len({*variable.on_value, *variable.on_bounds, *variable.on_domain}) if variable else 0
    if degree:
        solver_of(machine).rest_on(
            Doubt("strength", "each solver counts a variable's constraints in its own way")
        )
    return machine.unify(result, degree)


@PRIMITIVES.define("is_fdset/1")
def _is_set(machine: Machine, term: Term) -> bool:
    try:
        read_set(machine, term)
    except Unmodelled:
        return False
    return True


@PRIMITIVES.define("list_to_fdset/2")
def _from_list(machine: Machine, values: Term, result: Term) -> bool:
    return machine.unify(result, set_term(domains.of_values(integers(machine, values))))


@PRIMITIVES.define("fdset_to_list/2")
def _to_list(machine: Machine, term: Term, result: Term) -> bool:
    return machine.unify(result, listed(machine, read_set(machine, term)))


@PRIMITIVES.define("range_to_fdset/2")
def _from_range(machine: Machine, term: Term, result: Term) -> bool:
    return machine.unify(result, set_term(read_domain(machine, term)))


@PRIMITIVES.define("fdset_union/2")
def _union_of_all(machine: Machine, sets: Term, result: Term) -> bool:
    return _combine(lambda *each: domains.union(each), machine, *items(machine, sets), result)


@PRIMITIVES.define("fdset_add_element/3")
def _add(machine: Machine, term: Term, value: Term, result: Term) -> bool:
    return _combine(
        lambda old: domains.union((old, domains.of_values([integer(value)]))), machine, term, result
    )


@PRIMITIVES.define("fdset_del_element/3")
def _delete(machine: Machine, term: Term, value: Term, result: Term) -> bool:
    return _combine(lambda old: _without(old, domains.of_values([integer(value)])), machine, term, result)


@PRIMITIVES.define("fdset_member/2")
def _member(machine: Machine, value: Term, term: Term) -> bool:
    domain = read_set(machine, term)
    if type(value) is not Ref:
        return type(value) is int and domains.contains(domain, value)
    return machine.choose((value,), zip(items(machine, listed(machine, domain))))


def _interval(low: Term, high: Term) -> Domain:
    first, last = read_bound(low), read_bound(high)
    if first is None or last is None:
        raise Unmodelled("an interval whose ends are not known is not modelled")
    return () if first is SUP or last is INF else interval(first, last)


@PRIMITIVES.define("empty_interval/2")
def _is_empty(_: Machine, low: Term, high: Term) -> bool:
    return not _interval(low, high)


@PRIMITIVES.define("fdset_interval/3")
def _single_interval(machine: Machine, term: Term, low: Term, high: Term) -> bool:
    return _parts(machine, term, low, high, set_term(()))


@PRIMITIVES.define("fdset_singleton/2")
def _singleton(machine: Machine, term: Term, value: Term) -> bool:
    return _single_interval(machine, term, value, value)


@PRIMITIVES.define("fdset_parts/4")
def _parts(machine: Machine, term: Term, low: Term, high: Term, rest: Term) -> bool:
    if type(term) is Ref:
        first, later = _interval(low, high), read_set(machine, rest)
        return (
            bool(first)
            and (not later or later[0] > first[1])
            and machine.unify(term, set_term(first + later))
        )
    domain = read_set(machine, term)
    return bool(domain) and machine.unify_all(
        (low, high, rest), (least(domain), greatest(domain[:2]), set_term(domain[2:]))
    )
