"""Turns the machine's state into syntax terms, and says why each waiting goal waits."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from floundercheck.execution.interpreter.blocking import Block, find_block, shown_goal, wait_variables
from floundercheck.execution.interpreter.errors import OutOfSteps
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.origins import SEARCH_STEPS, Origins
from floundercheck.execution.interpreter.outcomes import Pending, ProofNode
from floundercheck.execution.interpreter.store import Rebuilt, Store
from floundercheck.execution.interpreter.values import Activation, Frame, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call, MetaCall, Wait
from floundercheck.program.library.traits import trait
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var, variables

MAX_CALLS = 12
MAX_TRACED = 20  # waiting goals of one answer, besides the first from each place
MAX_PLACES = 200  # of one answer and one kind of goal, that are traced; each costs a walk of the history


class Explainer:
    """Describes one moment of a run. The terms that it returns share their variables."""

    def __init__(self, machine: Machine, query: Mapping[Var, Term] | None = None) -> None:
        self._machine = machine
        self._variables: dict[Ref, Var] = {}
        self._rebuilt: Rebuilt = {}
        self._unsettled: set[int] = set()
        self._constrained: dict[Ref, None] = {}
        for variable, value in (query or {}).items():
            if type(ref := deref(value)) is Ref and variable.name != "_":
                self._variables.setdefault(ref, variable)

    def term(self, term: Term) -> Term:
        return self._machine.rebuild(term, self._variable)

    def variables(self, refs: Iterable[Ref]) -> tuple[Var, ...]:
        return tuple(map(self._variable, refs))

    def domains(self) -> tuple[tuple[Var, Term], ...]:
        """The domain of each variable in the constraints that have been described."""
        solver = self._machine.solver
        return tuple((self._variable(ref), solver.domain(ref)) for ref in self._constrained) if solver else ()

    def _variable(self, ref: Ref, name: str = "") -> Var:
        if ref not in self._variables:
            self._variables[ref] = Var(name or ref.name)
        return self._variables[ref]

    def pending(self, goals: Sequence[Suspension]) -> tuple[Pending, ...]:
        origins = Origins(self._machine) if goals and self._machine.tracing else None
        described = []
        places: dict[tuple[bool, bool], set[Span | None]] = {}  # by kind, so that none crowds out another
        if solver := self._machine.solver:
            self._unsettled = solver.unsettled(ref for goal in goals for ref in goal.watched)
        # The parts of a constraint that the library defines are shown as one.
        for index, goal in enumerate({_shown_call(goal): goal for goal in goals}.values()):
            site, span = goal.activation.site, goal.activation.span
            is_fd = type(goal) is Posted or _shown_call(goal) is not goal.activation
            alike = places.setdefault((is_fd, type(site) is Wait and site.constraint), set())
            is_traced = index < MAX_TRACED or (span not in alike and len(alike) < MAX_PLACES)
            described.append(self._pending(goal, origins if is_traced else None))
            alike.add(span)
        return tuple(described)

    def _pending(self, goal: Suspension, origins: Origins | None) -> Pending:
        activation = _shown_call(goal)
        is_fd = type(goal) is Posted or activation is not goal.activation
        if activation is not goal.activation:
            block = Block(self._machine.unbound(*activation.args), None)
        else:
            block = Block(goal.open_variables(), None) if type(goal) is Posted else self._block(activation)
        written = {ref: variable.name for variable, ref in self._written(activation.as_written())}
        names = {ref: written.get(ref, ref.name) for ref in block.refs}
        if is_fd:
            self._constrained.update((ref, None) for ref in names if ref.attribute)
        awaited = tuple(self._variable(ref, name) for ref, name in names.items())
        notes, cause, owner, made = origins.explain(goal, names) if origins else ((), None, None, None)
        return Pending(
            goal=self._constraint(activation, is_open=bool(names))
            if is_fd
            else self.term(shown_goal(self._machine, activation)),
            span=activation.span,
            declaration=block.declaration,
            awaited=awaited,
            names=tuple(names.values()),
            constraint=is_fd or (type(activation.site) is Wait and activation.site.constraint),
            calls=self.calls(activation) if origins else (),
            origins=notes,
            bound_elsewhere=goal.has_run
            or (bool(names) and all(ref.attribute and ref.attribute.bound_elsewhere for ref in names)),
            finite_domain=is_fd,
            entailed=type(goal) is Posted and goal.entailed,
            settled=type(goal) is Posted and goal.origin not in self._unsettled,
            module=activation.module,
            holders=self.holders(activation.as_written(), names) if origins else (),
            cause=cause,
            owner=owner,
            made=made,
        )

    def _constraint(self, activation: Activation, *, is_open: bool) -> Term:
        """The goal that the user wrote. If posting it bound all its variables, it shows their names."""
        site = activation.site
        assert type(site) is Call
        args = (
            self._machine.rebuild_all(activation.args, self._variable, self._rebuilt)
            if is_open
            else site.args
        )
        return args[-1] if site.predicate.name.startswith("$") else Struct(site.predicate.name, args)

    def _block(self, activation: Activation) -> Block:
        """What the goal waits for: nothing, if it has been woken but has not had its turn."""
        return find_block(self._machine, activation, every=True) or Block([], None)

    def holders(self, activation: Activation, refs: Collection[Ref]) -> tuple[str, ...]:
        """The variables in the text of a goal that are one of `refs`, or hold one."""
        found: dict[str, None] = {}
        with suppress(OutOfSteps):
            for text, value in self._values(activation):
                if any(ref in refs for ref in self._store.unbound(value)):
                    found[text.name] = None
        return tuple(found)

    def _written(self, activation: Activation) -> Iterator[tuple[Var, Ref]]:
        """The variables in the text of a goal that are still unbound."""
        return ((text, ref) for text, value in self._values(activation) if type(ref := deref(value)) is Ref)

    def _values(self, activation: Activation) -> Iterator[tuple[Var, Term]]:
        site = activation.site
        pairs: list[tuple[Term, Term]] = []
        if isinstance(site, Wait):
            pairs += zip(wait_variables(self._machine, site), activation.args, strict=True)
        elif isinstance(site, Call) and activation.caller:
            bindings = activation.caller.bindings
            pairs += [(each, bindings[each]) for each in variables(*site.args) if each in bindings]
            pairs += zip(site.args, activation.args, strict=True)  # these are right for a copied goal too
        return ((text, value) for text, value in pairs if type(text) is Var and text.name != "_")

    @cached_property
    def _store(self) -> Store:
        """For looking inside terms, so that the run's own budget is not touched."""
        return Store(SEARCH_STEPS)

    def calls(self, activation: Activation) -> tuple[Span, ...]:
        """The calls in the program's files that led here. Each is named once, which folds recursion."""
        sources, own = set(self._machine.program.sources), activation.span
        chain = [each.site.span for each in activation.ancestry() if not _is_closure(each)]
        spans = dict.fromkeys(reversed(chain))
        calls = [span for span in spans if span and span != own and span.source in sources]
        if len(calls) > MAX_CALLS:
            del calls[MAX_CALLS // 2 : -MAX_CALLS // 2]
        return tuple(calls)

    def proof(self, query: Term, waiting: Sequence[Suspension]) -> ProofNode:
        """The partial proof tree. The library's calls are left out: their children take their place."""
        events = self._machine.events()
        delayed = {_shown_call(goal): goal for goal in waiting}
        clauses = {event.activation: event.clause for event in events if type(event) is Frame}
        # A goal that was copied has no call of its own among the events.
        calls = dict.fromkeys([*(event for event in events if type(event) is Activation), *delayed])
        shown = [call for call in calls if call in delayed or _is_shown(call)]
        goals = [query, *(shown_goal(self._machine, call) for call in shown)]
        root_goal, *goals = self._machine.rebuild_all(goals, self._variable)
        goal_of = dict(zip(shown, goals, strict=True))
        root = ProofNode(root_goal, None, None, None, [])
        nodes = {self._machine.query: root}
        for call in calls:
            parent = nodes[call] = next(nodes[each] for each in call.ancestry() if each in nodes)
            if call in goal_of:
                predicate = call.site.predicate if type(call.site) is Call else None
                node = nodes[call] = ProofNode(goal_of[call], predicate, clauses.get(call), call.span, [])
                if call in delayed:
                    node.waiting, node.declaration = True, self._block(call).declaration
                    if type(delayed[call]) is Posted or call is not delayed[call].activation:
                        node.predicate, node.finite_domain = None, True
                parent.children.append(node)
        return root


def _shown_call(goal: Suspension) -> Activation:
    """The goal's own activation, unless it is part of the library's definition of a constraint."""
    for each in () if goal.activation.site.span else goal.activation.ancestry():
        if type(each.site) is Call and each.site.span:
            is_constraint = each.site.predicate.builtin and each.site.predicate.key in trait(
                "defined_constraint"
            )
            return each if is_constraint else goal.activation
    return goal.activation


def _is_shown(activation: Activation) -> bool:
    site = activation.site
    return not (type(site) is MetaCall or (type(site) is Call and site.predicate.builtin))


def _is_closure(activation: Activation) -> bool:
    """Whether this goal is a closure inside the text of the call before it, and so tells nothing new."""
    span, caller = activation.site.span, activation.caller
    if not (
        span and caller and type(caller.activation.site) is MetaCall and (outer := caller.activation.span)
    ):
        return False
    return outer.source is span.source and outer.start <= span.start and span.end <= outer.end
