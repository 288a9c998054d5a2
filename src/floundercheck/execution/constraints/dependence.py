"""Which variables are functions of others, as far as single constraints show."""

from collections.abc import Sequence

from floundercheck.execution.constraints.domains import size
from floundercheck.execution.constraints.network import IntVar, Offset, Propagator
from floundercheck.execution.constraints.propagators.functions import Function
from floundercheck.execution.constraints.propagators.linear import Equal, Unequal
from floundercheck.execution.constraints.propagators.logic import Conditional, Connective, Reified
from floundercheck.execution.constraints.propagators.lookup import Element


def undetermined(given: Sequence[IntVar], others: Sequence[IntVar]) -> list[IntVar]:
    """Those of the `others` that may stay unbound when the `given` variables are bound."""
    known, queue = set(given), list(given)
    for variable in queue:  # grows
        for propagator in variable.propagators():
            unknown = {each for each in propagator.variables if each.value is None and each not in known}
            if len(unknown) == 1 and _computes(propagator, last := unknown.pop()):
                known.add(last)
                queue.append(last)
    return [each for each in others if each not in known]


def _computes(propagator: Propagator, variable: IntVar) -> bool:
    """Whether it binds the variable once all its others are bound."""
    if isinstance(propagator, Conditional):
        return _computes(propagator.then, variable)
    if isinstance(propagator, Reified):
        is_equation = isinstance(propagator.positive, Equal | Unequal)
        is_flag = (
            is_equation and len(propagator.variables) == 2 and size(variable.domain) == 2
        )  # as in `B #= 1`
        return variable is propagator.truth or is_flag
    if isinstance(propagator, Connective):
        return (
            variable is propagator.variables[-1]
            or propagator.table[0] == propagator.table[3] != propagator.table[1] == propagator.table[2]
        )
    if isinstance(propagator, Function | Element):
        return variable is propagator.variables[-1]
    return isinstance(propagator, Equal | Offset)
