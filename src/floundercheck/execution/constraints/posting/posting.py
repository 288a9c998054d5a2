"""One goal's work on the network, and the record of it that answers and incidents show."""

from collections.abc import Iterable

from floundercheck.execution.constraints.domains import BOOLEANS, INTEGERS, Domain, contains
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator, constant
from floundercheck.execution.constraints.posting.arguments import unknown
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import enlist
from floundercheck.execution.interpreter.values import Posted, Ref, deref, next_age
from floundercheck.syntax.terms import Term


def attribute(ref: Ref) -> IntVar | None:
    found = ref.attribute
    assert found is None or type(found) is IntVar
    return found


class Posting:
    def __init__(self, machine: Machine, network: Network) -> None:
        self.machine = machine
        self.network = network
        self._before: dict[Ref, Domain | None] = {}  # the goal's variables, with the domains that they had
        self._height = len(machine.trail)
        self._unified = False
        self._placeholders: set[Term] = set()

    def variable(self, term: Term) -> IntVar:
        """The solver's variable for a variable or an integer of the program."""
        ref = unknown(term)
        if isinstance(ref, int):
            return constant(ref)
        variable = attribute(ref)
        if ref not in self._placeholders:
            self._before.setdefault(ref, variable.domain if variable else None)
        if variable is None:
            machine = self.machine
            machine.fuel -= 8
            if ref.watchers is None:
                machine.assign(ref, "age", next_age())  # SWI-Prolog makes a new cell for the attribute
            machine.assign(ref, "attribute", variable := IntVar(INTEGERS, ref, machine.clock + 1))
        return variable

    def placeholder(self, variable: IntVar) -> Term:
        """A term that stands for an auxiliary in an expression."""
        if variable.value is not None:
            return variable.value
        self._placeholders.add(ref := Ref())
        ref.attribute = variable
        return ref

    def variables(self, terms: Iterable[Term]) -> list[IntVar]:
        return [self.variable(term) for term in terms]

    def restrict(self, term: Term, domain: Domain) -> None:
        if type(value := deref(term)) is not int:
            self.network.restrict(self.variable(value), domain)
        elif not contains(domain, value):
            raise Inconsistent

    def boolean(self, term: Term) -> IntVar:
        self.network.restrict(variable := self.variable(term), BOOLEANS)
        return variable

    def add(self, propagator: Propagator) -> None:
        self.network.add(propagator)

    def define(self, propagator: Propagator) -> None:
        """Adds a propagator that only defines an auxiliary, and says nothing of the program's variables."""
        propagator.defines = True
        self.network.add(propagator)

    def unify(self, left: Term, right: Term) -> None:
        """Make two variables or integers equal. A plain variable needs no attribute of its own for that."""
        left, right = unknown(left), unknown(right)
        for plain, other in ((left, right), (right, left)):
            if (
                type(plain) is Ref
                and not plain.attribute
                and plain is not other
                and other not in self._placeholders
            ):
                if type(other) is Ref:
                    self.variable(other)
                self.machine.unify(plain, other)
                return
        self._unified = left is not right
        self.network.equate(self.variable(left), self.variable(right))

    def overlook_unconstrained(self) -> None:
        """For a goal that only looks a value up: leaves no record on otherwise unconstrained variables."""
        self._before = {
            ref: old for ref, old in self._before.items() if ref.attribute and ref.attribute.posted
        }

    def record(self) -> None:
        """Make the goal part of the derivation, unless it only computed a value."""
        machine, network = self.machine, self.network
        if not self._before:
            return
        added = network.added_since(self._height)
        goal = Posted(machine.activation, watched=tuple(self._before), entailed=not self._unified)
        is_open = False
        for ref, before in self._before.items():
            variable = attribute(ref)
            assert variable
            goal.entailed = goal.entailed and variable.domain == before
            if variable.value is None:
                is_open = True
                network.push(variable.posted, goal)
                if variable.moved:
                    machine.assign(variable, "moved", False)
            elif before is not None:
                goal.decided_since = min(goal.decided_since, variable.since)
        if goal.entailed:
            goal.entailed = all(not each.alive or each.defines or each.holds() for each in added)
        if is_open or goal.decided_since <= machine.clock:
            enlist(machine, goal, machine.activation.woken)
            goal.trail_height, goal.origin = len(machine.trail), goal.stamp
            for each in added:
                each.origin = each.origin or goal.origin
