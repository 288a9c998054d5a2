"""Shows that no solver could bound a variable, by a half-line of solutions along which it changes."""

from floundercheck.execution.constraints.domains import INF, SUP, Domain
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Offset, Propagator
from floundercheck.execution.constraints.propagators.distinct import AllDifferent, Matching
from floundercheck.execution.constraints.propagators.functions import Distance, Remainder, Times
from floundercheck.execution.constraints.propagators.linear import AtMost, Equal, Unequal
from floundercheck.execution.constraints.propagators.logic import Member, Reified
from floundercheck.execution.constraints.propagators.lookup import Element
from floundercheck.execution.constraints.solutions import Component, Solution, first_solutions, undone

# If one of these holds at two points, it holds at all but finitely many steps of the line through them.
_STRAIGHT = (Equal, Offset, Unequal, AllDifferent, Matching, Distance, Element)


def is_endless(network: Network, component: Component, start: Solution, variable: IntVar) -> bool:
    """Whether the variable is shown to be unbounded. False means only that no half-line was found."""
    for direction in (1, -1):
        with undone(network):
            try:
                for each in component.variables:
                    _keep_going(network, each, each.domain, start[each])
                for propagator in component.propagators:
                    _keep_holding(network, propagator, start)
                value = start[variable]
                network.bound(variable, *((value + 1, SUP) if direction > 0 else (INF, value - 1)))
            except Inconsistent:
                continue
            if first_solutions(network, component.variables, 1):
                return True
    return False


def _keep_going(network: Network, variable: IntVar, domain: Domain, value: int) -> None:
    """A variable may move only towards an infinite end."""
    network.bound(variable, INF if domain[0] is INF else value, SUP if domain[-1] is SUP else value)


def _keep_holding(network: Network, propagator: Propagator, start: Solution) -> None:
    """Allow only second points that make the constraint hold on the half-line from `start` through them."""

    def value(variable: IntVar) -> int:
        return start.get(variable, variable.low)

    still: tuple[IntVar, ...] = ()
    if isinstance(propagator, Reified):
        _keep_holding(network, propagator.positive if value(propagator.truth) else propagator.negative, start)
    elif isinstance(propagator, AtMost):
        network.add(AtMost(propagator.terms, sum(factor * value(each) for factor, each in propagator.terms)))
    elif isinstance(propagator, Member):
        _keep_going(network, propagator.variables[0], propagator.allowed, value(propagator.variables[0]))
    elif isinstance(propagator, Times):
        still = (min(propagator.variables[:2], key=lambda each: each.value is None),)
    elif isinstance(propagator, Remainder) and propagator.key[0] == "mod":
        still = propagator.variables[1:]
    elif not isinstance(propagator, _STRAIGHT):
        still = propagator.variables
    for each in still:
        network.fix(each, value(each))
