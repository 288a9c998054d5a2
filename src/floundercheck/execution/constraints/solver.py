"""The solver as the interpreter sees it: its hooks for binding, copying and testing variables."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from operator import attrgetter

from floundercheck.execution.constraints.certainty import UNDECIDED, Evidence
from floundercheck.execution.constraints.copying import Copier
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Stack
from floundercheck.execution.constraints.posting.arguments import domain_term
from floundercheck.execution.constraints.posting.posting import Posting, attribute
from floundercheck.execution.constraints.solutions import components, undone
from floundercheck.execution.interpreter.errors import Thrown, type_error
from floundercheck.execution.interpreter.incidents import report_refutation
from floundercheck.execution.interpreter.machine import Machine, Solver
from floundercheck.execution.interpreter.outcomes import Doubt
from floundercheck.execution.interpreter.suspensions import still_waiting
from floundercheck.execution.interpreter.values import Attribute, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call
from floundercheck.syntax.terms import Struct, Term, subterms

RESULT_STEPS = 40_000  # for the solutions behind an answer, an error or an incident
TEST_STEPS = 2_000  # for those behind a commit or a test, in the middle of a run


class FiniteDomainSolver(Solver):
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.network = Network(machine)
        self.changed_at = -1  # the height of the trail when the constraints last changed
        self.reordered_at = -1  # and when a labelling last chose its variables by their domains
        self._doubt: Doubt | None = None
        # Commits on constraints that were not shown to have a solution. An answer that has one shows it.
        self._unproved: set[object] = set()
        self._unproved_here: Stack[object] = Stack()

    def change(self, action: Callable[..., object], *args: object) -> bool:
        """Do something to the network, and propagate. Whether the constraints may still have a solution."""
        network = self.network
        changes = network.changes
        try:
            action(*args)
            network.propagate()
        except Inconsistent:
            network.abandon()
            return False
        except BaseException:
            network.abandon()
            raise
        if network.changes != changes:
            self.machine.assign(self, "changed_at", len(network.trail))
        return True

    def post(self, constrain: Callable[..., object], *args: object) -> bool:
        """Run a goal of the program, given as a function of a `Posting` and more arguments."""
        height = len(self.network.trail)
        posting = Posting(self.machine, self.network)
        if not self.change(constrain, posting, *args):
            return False
        posting.record()
        self.note_bindings(height)
        return True

    def note_bindings(self, height: int) -> None:
        """Remember for good which constrained variables were bound since the trail had this height."""
        for entry in self.network.trail[height:]:
            if type(entry) is Ref and entry.attribute and type(deref(entry)) is int:
                entry.attribute.bound_elsewhere = True

    def bound(self, refs: Sequence[Ref]) -> bool:
        height = len(self.network.trail)
        if not self.change(self._follow, refs):
            self._note_refutations(refs)
            return False
        for ref in refs:
            if ref.attribute and type(deref(ref)) is int:
                ref.attribute.bound_elsewhere = True
        self.note_bindings(height)
        return True

    def _note_refutations(self, refs: Sequence[Ref]) -> None:
        """Find the constraints that were committed on, and that these bindings make false."""
        machine = self.machine
        if not machine.incidents:
            return
        for goal in dict.fromkeys(each for ref in refs if ref.attribute for each in ref.attribute.posted):
            site = goal.activation.site
            if goal.commits and type(site) is Call and not goal.open_variables():
                constraint = machine.code.definition(site.predicate)
                with undone(self.network), suppress(Thrown):
                    if callable(constraint) and not constraint(machine, *map(deref, goal.activation.args)):
                        report_refutation(machine, goal)

    def _follow(self, refs: Sequence[Ref]) -> None:
        network = self.network
        for ref in refs:
            variable, value = attribute(ref), deref(ref)
            assert variable
            if type(value) is int:
                network.fix(variable, value)
            elif type(value) is not Ref:
                if not self.machine.program.dialect.strict_domains:
                    raise Inconsistent
                if variable.value is None:  # had a solver bound it, the unification would merely fail
                    self.rest_on(self.doubt or Evidence(network, TEST_STEPS).unbound([variable]))
                raise type_error("integer", value)
            elif (other := attribute(value)) is None:
                self.machine.assign(value, "attribute", variable)
            elif other is not variable:
                network.equate(variable, other)
                for goal in variable.posted:
                    network.push(other.posted, goal)

    def copier(self, fresh: Callable[[Ref], Ref]) -> Callable[[Attribute], Attribute]:
        return Copier(self.machine, fresh)

    def domain(self, ref: Ref) -> Term:
        variable = attribute(ref)
        assert variable
        return domain_term(variable.domain)

    def unsettled(self, refs: Iterable[Ref]) -> set[int]:
        return {each.origin for variable in _variables(refs) for each in variable.propagators()}

    @property
    def doubt(self) -> Doubt | None:
        return self._doubt or (UNDECIDED if self._unproved else None)

    def rest_on(self, doubt: Doubt | None) -> None:
        """Notes a doubt, if there is one: from here on, another solver's run may differ."""
        if doubt and not self._doubt:
            self._doubt = doubt
            if doubt.kind == "no_solution":
                self._doubt = Doubt("strength", "the run went on from constraints that have no solution")

    def rely_on_success(self, height: int, *, in_order: bool = True) -> None:
        if in_order and self.reordered_at >= height:
            self.machine.choose_outcome("the order of a labelling's solutions depends on the solver")
        if self.changed_at < height or self._doubt:
            return
        if not (changed := self._changed_since(height)):
            return
        skip = any(each in self._unproved for each in self._unproved_here[-1:])
        doubt = UNDECIDED if skip else Evidence(self.network, TEST_STEPS).undisturbed(changed)
        if doubt is UNDECIDED:
            self._unproved.add(commit := object())
            self.network.push(self._unproved_here, commit)
        else:
            self.rest_on(doubt)

    def _changed_since(self, height: int) -> list[IntVar]:
        """The unbound variables of the propagators that were added, or whose variables were narrowed."""
        network = self.network
        self.machine.fuel -= len(network.propagators) // 16
        if not self.machine.has_copies and not any(map(attrgetter("alive"), reversed(network.propagators))):
            return []
        entries = network.trail[height:]
        self.machine.fuel -= len(entries)
        propagators = dict.fromkeys(network.added_since(height))
        for owner in dict.fromkeys(
            [each[0] for each in entries if type(each) is tuple and each[1] == "domain"]
        ):
            assert type(owner) is IntVar
            propagators.update(dict.fromkeys(owner.propagators()))
        return [each for live in propagators if live.alive for each in live.variables if each.value is None]

    def rely_on_unbound(self, refs: Iterable[Ref]) -> None:
        if not self._doubt and (variables := _variables(refs)):
            self.rest_on(Evidence(self.network, TEST_STEPS).unbound(variables, apart=True))

    def rely_on_bound(self, terms: Sequence[Term]) -> None:
        """Notes a doubt if a woken goal looks at integers that propagation may have bound.

        SWI-Prolog runs such a goal in the midst of propagation, and this solver after it.
        """
        machine = self.machine
        if machine.frame.activation.woken and not self._doubt and self.changed_at >= 0:
            parts = subterms(machine.snapshot(Struct("", tuple(terms))))
            if int in map(type, parts):
                self.rest_on(Doubt("strength", "a woken goal looks at what a solver may bind only later"))

    def answer_doubt(self, waiting: Sequence[Suspension]) -> Doubt | None:
        evidence = Evidence(self.network, RESULT_STEPS)
        variables = _variables(ref for goal in waiting if type(goal) is Posted for ref in goal.watched)
        if doubt := self._unsolved(evidence, variables):
            return doubt
        if not waiting:
            return None
        # A solver that bound a variable would wake its other goals, and those could do anything.
        watched = [
            each for each in variables if type(ref := deref(each.ref or 0)) is Ref and ref.waiting_goals()
        ]
        doubt = None
        if watched or all(type(goal) is Posted for goal in waiting):
            doubt = evidence.ambiguous(variables) or evidence.unbound(watched, apart=True)
        return doubt or self.doubt

    def _unsolved(self, evidence: Evidence, variables: Sequence[IntVar]) -> Doubt | None:
        if not (doubt := evidence.solvable(variables)):
            self._unproved.difference_update(self._unproved_here)
        return doubt

    def state_doubt(self, unbound: Iterable[Ref] = (), unbounded: Iterable[Ref] = ()) -> Doubt | None:
        evidence = Evidence(self.network, RESULT_STEPS)
        doubt = self._unsolved(evidence, self.open_variables()) or evidence.unbound(_variables(unbound))
        for variable in _variables(unbounded):
            doubt = doubt or evidence.unbounded(variable)
        return doubt or self.doubt

    def incident_doubt(self, goal: Suspension, since: int) -> Doubt | None:
        evidence, variables = Evidence(self.network, RESULT_STEPS // 4), _variables(goal.watched)
        if type(goal) is not Posted:
            return evidence.unbound(variables) or self.doubt
        if goal.decided_since <= since or any(each.since <= since for each in variables):
            return evidence.solvable(variables) or self.doubt  # it matters even if a solver binds them
        return evidence.ambiguous(variables) or self.doubt

    def sources(self, variable: IntVar) -> list[Ref]:
        """The first variable of the program that a variable is, or is connected with."""
        connected = next(components(self.network, [variable])).variables
        return [ref for each in connected if type(ref := deref(each.ref or 0)) is Ref][:1]

    def open_variables(self) -> list[IntVar]:
        """The program's variables that are constrained and unbound."""
        return _variables(ref for goal in still_waiting(self.machine) for ref in goal.watched)


def _variables(refs: Iterable[Ref]) -> list[IntVar]:
    found = (attribute(ref) for ref in map(deref, dict.fromkeys(refs)) if type(ref) is Ref)
    return list(dict.fromkeys(each for each in found if each and each.value is None))


def solver_of(machine: Machine) -> FiniteDomainSolver:
    """The machine's solver, which is made when it is first needed."""
    if type(machine.solver) is not FiniteDomainSolver:
        machine.solver = FiniteDomainSolver(machine)
    return machine.solver
