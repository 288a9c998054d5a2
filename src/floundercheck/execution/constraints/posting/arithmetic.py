"""Arithmetic constraints: an expression becomes a sum, with an auxiliary for each part that is not linear."""

import operator
from collections.abc import Callable
from math import gcd

from floundercheck.execution.constraints.domains import BOOLEANS
from floundercheck.execution.constraints.network import Inconsistent, IntVar, constant
from floundercheck.execution.constraints.posting.arguments import unknown
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.propagators.functions import (
    DIVISIONS,
    FUNCTIONS,
    Distance,
    function,
    may_be_zero,
)
from floundercheck.execution.constraints.propagators.linear import Equal, Unequal, comparison
from floundercheck.execution.constraints.propagators.logic import Conditional, Reified
from floundercheck.execution.interpreter.errors import Unmodelled, domain_error
from floundercheck.execution.interpreter.long_numbers import LONG, factoring_cost
from floundercheck.execution.interpreter.store import SHALLOW, Store
from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, has_functor

MAX_DEPTH = 1_000  # of functions that are not linear, one inside the other

RELATIONS: dict[str, Callable[[int, int], bool]] = {
    "#=": operator.eq,
    "#\\=": operator.ne,
    "#<": operator.lt,
    "#>": operator.gt,
    "#=<": operator.le,
    "#>=": operator.ge,
}
_CONVERSES = {"#<": "#>", "#>": "#<", "#=<": "#>=", "#>=": "#=<"}
_FOREIGN = {("sign", 1)}  # functions that SWI-Prolog's solver does not have


def is_clpz(program: Program) -> bool:
    return "clpz" in program.loaded_libraries


def value_of(store: Store, term: Term, depth: int = 0) -> int | None:
    """The value of a shallow ground expression, if it has one. Most constraints only compute."""
    while type(term) is Ref and term.value is not None:
        term = term.value
    if type(term) is int:
        return term
    if type(term) is not Struct or depth > SHALLOW:
        return None
    store.fuel -= 2
    key = term.name, len(term.args)
    if key not in FUNCTIONS or key in _FOREIGN or (x := value_of(store, term.args[0], depth + 1)) is None:
        return None
    y = value_of(store, term.args[1], depth + 1) if key[1] == 2 else 0
    if y is None or (value := FUNCTIONS[key](x, y)) is None:
        return None
    if not -LONG < x < LONG or not -LONG < value < LONG:
        store.charge(factoring_cost(max(x, value, key=abs)))
    return value


def unmarked(term: Term) -> Term:
    """The variable or integer in `#X` or `?(X)`; any other term, dereferenced."""
    term = deref(term)
    if type(term) is Struct and term.name in ("#", "?") and len(term.args) == 1:
        return unknown(term.args[0])
    return term


class Sum:
    """`sum(terms) + offset`."""

    def __init__(self, posting: Posting, conditions: list[IntVar] | None = None, depth: int = 0) -> None:
        """In a reified constraint, each division adds to `conditions` the truth of its being defined."""
        self.terms: list[tuple[int, IntVar]] = []
        self.offset = 0
        self.linear = True  # as written, which is when SWI-Prolog collects like terms
        self.leaves = 0
        self._posting, self._conditions, self._depth = posting, conditions, depth

    def add(self, expression: Term, factor: int = 1) -> "Sum":
        posting = self._posting
        stack = [(factor, expression)]
        while stack:
            factor, term = stack.pop()
            term = unmarked(term)
            posting.machine.charge(3)
            posting.network.charge_for(factor, term if type(term) is int else 0)
            if type(term) is not Struct:
                self.leaves += 1
                if type(term) is int:
                    self.offset += factor * term
                elif type(term) is not Ref:
                    raise domain_error("clpfd_expression", term)
                else:
                    self._add_variable(factor, posting.variable(term))
                continue
            name, args = term.name, term.args
            if len(args) == 2 and name in ("+", "-"):
                stack += (factor if name == "+" else -factor, args[1]), (factor, args[0])
            elif len(args) == 1 and name == "-":
                stack.append((-factor, args[0]))
            elif len(args) == 2 and name == "*" and type(scale := deref(args[0])) is int:
                stack.append((factor * scale, args[1]))
            elif len(args) == 2 and name == "*" and type(scale := deref(args[1])) is int:
                stack.append((factor * scale, args[0]))
            else:
                self.linear = False
                self.leaves += 1
                self._add_variable(factor, self.application(term))
        return self

    def _add_variable(self, factor: int, variable: IntVar) -> None:
        if variable.value is not None:
            self.offset += factor * variable.value
        elif factor:
            self.terms.append((factor, variable))

    def application(self, term: Struct, result: IntVar | None = None) -> IntVar:
        """The result of a function that is not linear."""
        posting, key = self._posting, (term.name, len(term.args))
        if key == ("/", 2) and posting.machine.program.dialect.name == "sicstus":
            return self.application(Struct("//", term.args), result)
        if key == ("/", 2) and is_clpz(posting.machine.program):
            return self.application(Struct("rdiv", term.args), result)
        if key not in FUNCTIONS or (key in _FOREIGN and not is_clpz(posting.machine.program)):
            if posting.machine.program.dialect.name != "swi" or is_clpz(posting.machine.program):
                raise Unmodelled(f"the function {term.name}/{len(term.args)} in a constraint is not modelled")
            raise domain_error("clpfd_expression", term)
        if self._depth > MAX_DEPTH:
            raise Unmodelled("an expression is nested too deeply")
        x, y, *_ = (
            *(Sum(posting, self._conditions, self._depth + 1).add(arg).variable() for arg in term.args),
            constant(0),
        )
        value = None if result or x.value is None or y.value is None else FUNCTIONS[key](x.value, y.value)
        if value is not None:
            posting.network.charge_for(value)
            return constant(value)
        result = result or IntVar()
        propagator = function(key, x, y, result)
        if self._conditions is not None:
            if term.name == "rdiv":
                raise Unmodelled("rdiv in a reified constraint is not modelled")
            if term.name in DIVISIONS and may_be_zero(y):
                self._conditions.append(defined := IntVar(BOOLEANS))
                posting.add(Reified(defined, Unequal([(1, y)], 0), Equal([(1, y)], 0)))
                propagator = Conditional(defined, propagator)
        elif term.name in DIVISIONS:
            posting.network.remove(y, 0)
        propagator.defines = result.ref is None
        posting.add(propagator)
        posting.network.propagate()
        return result

    def variable(self) -> IntVar:
        """A variable that is equal to the sum."""
        if not self.terms:
            return constant(self.offset)
        if len(self.terms) == 1 and self.terms[0][0] == 1 and not self.offset:
            return self.terms[0][1]
        result = IntVar()
        self._posting.define(Equal([*self.terms, (-1, result)], -self.offset))
        self._posting.network.propagate()
        return result

    def compare_with_zero(self, relation: str) -> None:
        terms, total = self.terms, -self.offset
        if self.linear:
            collected: dict[IntVar, int] = {}
            for factor, variable in terms:
                collected[variable] = collected.get(variable, 0) + factor
            terms = [(factor, variable) for variable, factor in collected.items() if factor]
            if relation == "#=" and (divisor := gcd(*collected.values())) > 1:
                if total % divisor:
                    raise Inconsistent
                terms, total = [(factor // divisor, each) for factor, each in terms], total // divisor
        self._posting.add(comparison(relation, terms, total, plain=self.linear))


def compare(posting: Posting, relation: str, left: Term, right: Term) -> None:
    left, right = unmarked(left), unmarked(right)
    if type(right) is Struct and type(left) is not Struct:
        relation, left, right = _CONVERSES.get(relation, relation), right, left
    if type(right) in (Ref, int):
        if relation == "#=" and type(left) in (Ref, int):
            return posting.unify(left, right)
        if type(right) is int and _compare_distance(posting, relation, left, right):
            return None
        if relation == "#=" and type(left) is Struct and not _is_sum(left):
            Sum(posting).application(left, posting.variable(right))
            return None
    difference = Sum(posting).add(left).add(right, -1)
    if relation == "#\\=" and difference.leaves == 3 and type(right) is not Struct and type(left) is Struct:
        difference.linear &= left.name not in ("+", "-")  # SWI-Prolog takes `X + Y #\= Z` as it stands
    return difference.compare_with_zero(relation)


def _is_sum(term: Struct) -> bool:
    return term.name in ("+", "-") or (term.name == "*" and int in map(type, map(deref, term.args)))


def _compare_distance(posting: Posting, relation: str, left: Term, distance: int) -> bool:
    r"""Posts `abs(X - Y) #\= N` or `abs(X - Y) #>= N` as SWI-Prolog does. False for any other constraint."""
    if relation == "#>":
        relation, distance = "#>=", distance + 1
    if relation not in ("#\\=", "#>=") or not has_functor(left, "abs", 1):
        return False
    if not has_functor(difference := deref(left.args[0]), "-", 2):
        return False
    x, y = (Sum(posting).add(arg).variable() for arg in difference.args)
    if relation == "#>=":
        posting.add(Distance(x, y, distance))
    elif distance >= 0:
        for total in {distance, -distance}:
            posting.add(Unequal([(1, x), (-1, y)], total))
    return True
