"""The constraints on lists that have a propagator of their own."""

from itertools import pairwise

from floundercheck.execution.constraints.domains import interval, of_values
from floundercheck.execution.constraints.network import Inconsistent, IntVar
from floundercheck.execution.constraints.posting.arguments import (
    integers,
    items,
    read_domain,
    read_set,
    unknown,
    unknowns,
)
from floundercheck.execution.constraints.posting.arithmetic import RELATIONS, Sum, compare, unmarked
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.propagators.counting import Count, DistinctCount, Lexical
from floundercheck.execution.constraints.propagators.distinct import AllDifferent, Matching, SingleCycle
from floundercheck.execution.constraints.propagators.lookup import Element, Table
from floundercheck.execution.interpreter.errors import domain_error, instantiation_error, type_error
from floundercheck.execution.interpreter.values import EMPTY_LIST, Ref, deref
from floundercheck.execution.primitives.registry import integer
from floundercheck.syntax.terms import Struct, Term, has_functor


def within(posting: Posting, term: Term, domain: Term) -> None:
    posting.restrict(unknown(term), read_domain(posting.machine, domain))


def within_set(posting: Posting, term: Term, domain: Term) -> None:
    posting.restrict(unknown(term), read_set(posting.machine, domain))


def all_within(posting: Posting, terms: Term, domain: Term) -> None:
    members, allowed = unknowns(posting.machine, terms), read_domain(posting.machine, domain)
    for member in members:
        posting.restrict(member, allowed)


def relation_name(term: Term, kind: str = "scalar_product_relation") -> str:
    if type(term) is not Struct:
        raise type_error("callable", term)
    if term.args or term.name not in RELATIONS:
        raise domain_error(kind, term)
    return term.name


def total(posting: Posting, terms: Term, relation: Term, value: Term) -> None:
    members = unknowns(posting.machine, terms)
    _weighted(posting, [1] * len(members), members, relation, value)


def scalar_product(posting: Posting, factors: Term, terms: Term, relation: Term, value: Term) -> None:
    _weighted(posting, integers(posting.machine, factors), unknowns(posting.machine, terms), relation, value)


def _weighted(
    posting: Posting, factors: list[int], members: list[Ref | int], relation: Term, value: Term
) -> None:
    name = relation_name(relation)
    if len(factors) != len(members):
        raise Inconsistent
    difference = Sum(posting)
    for factor, member in zip(factors, members, strict=True):
        difference.add(member, factor)
    if name == "#=" and not difference.terms and type(result := unmarked(value)) is Ref:
        posting.unify(result, difference.offset)
    else:
        difference.add(value, -1).compare_with_zero(name)


def all_different(posting: Posting, terms: Term) -> None:
    posting.add(AllDifferent(posting.variables(unknowns(posting.machine, terms))))


def all_distinct(posting: Posting, terms: Term) -> None:
    variables = posting.variables(unknowns(posting.machine, terms))
    posting.add(AllDifferent(variables))
    posting.define(Matching(variables))


def circuit(posting: Posting, terms: Term) -> None:
    variables = posting.variables(unknowns(posting.machine, terms))
    for position, variable in enumerate(variables, 1):
        posting.network.bound(variable, 1, len(variables))
        if len(variables) > 1:
            posting.network.remove(variable, position)
    all_distinct(posting, terms)
    posting.add(SingleCycle(variables))


def element(posting: Posting, index: Term, terms: Term, value: Term) -> None:
    members = items(posting.machine, terms)
    posting.restrict(unknown(index), interval(1, len(members)))
    for member in (*members, value):
        if type(member) is not Ref and type(member) is not int:
            raise type_error("integer", member)
    if type(position := unknown(index)) is not int:
        posting.add(Element(posting.variable(position), posting.variables(members), posting.variable(value)))
        return
    for member in members:
        if type(member) is Ref and member.value is None and not member.attribute:
            posting.variable(member)
    posting.unify(members[position - 1], value)
    if type(index) is int:
        posting.overlook_unconstrained()


def tuples_in(posting: Posting, tuples: Term, relation: Term) -> None:
    machine = posting.machine
    constrained = [unknowns(machine, each) for each in items(machine, tuples)]
    rows = [tuple(integers(machine, row)) for row in items(machine, relation)]
    for each in constrained:
        posting.add(Table(posting.variables(each), rows))


def chain(posting: Posting, terms: Term, relation: Term) -> None:
    members = unknowns(posting.machine, terms)
    if posting.machine.unbound(relation, first=True):
        raise instantiation_error()
    if type(relation) is not Struct or relation.args or relation.name not in RELATIONS.keys() - {"#\\="}:
        raise domain_error("chain_relation", relation)
    for left, right in pairwise(members):
        compare(posting, relation.name, left, right)
        posting.network.propagate()


def lex_chain(posting: Posting, lists: Term) -> None:
    rows = [unknowns(posting.machine, each) for each in items(posting.machine, lists)]
    for first, second in pairwise(rows):
        posting.add(Lexical(posting.variables(first), posting.variables(second)))


def global_cardinality(posting: Posting, terms: Term, pairs: Term, options: Term = EMPTY_LIST) -> None:
    machine, counts = posting.machine, {}
    members, written, settings = unknowns(machine, terms), items(machine, pairs), items(machine, options)
    for pair in written:
        if not has_functor(pair, "-", 2):
            raise instantiation_error() if type(pair) is Ref else domain_error("gcc_pair", pair)
        counts[integer(deref(pair.args[0]))] = posting.variable(pair.args[1])
    if len(counts) < len(written):
        raise domain_error("gcc_unique_key_pairs", pairs)
    variables = posting.variables(members)
    for variable in variables:
        posting.network.restrict(variable, of_values(counts))
    for value, count in counts.items():
        posting.add(Count(variables, value, count))
    for option in settings:
        if has_functor(option, "cost", 2):
            _cost(posting, variables, list(counts), *option.args)


def _cost(posting: Posting, variables: list[IntVar], keys: list[int], cost: Term, matrix: Term) -> None:
    rows = [integers(posting.machine, row) for row in items(posting.machine, matrix)]
    if len(rows) != len(variables):
        raise Inconsistent
    costs = Sum(posting).add(cost, -1)
    for variable, row in zip(variables, rows, strict=True):
        costs.terms.append((1, own := IntVar()))
        posting.add(Table([variable, own], list(zip(keys, row, strict=False))))
    costs.compare_with_zero("#=")


def distinct_count(posting: Posting, count: Term, terms: Term) -> None:
    posting.add(DistinctCount(posting.variables(unknowns(posting.machine, terms)), posting.variable(count)))
