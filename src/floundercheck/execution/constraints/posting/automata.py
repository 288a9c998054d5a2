"""`automaton/3` and `automaton/8`: a table of transitions between one auxiliary state and the next."""

from collections.abc import Sequence

from floundercheck.execution.constraints.domains import of_values
from floundercheck.execution.constraints.network import Inconsistent, IntVar
from floundercheck.execution.constraints.posting.arguments import items, unknowns
from floundercheck.execution.constraints.posting.arithmetic import Sum
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.propagators.lookup import Element, Table
from floundercheck.execution.interpreter.errors import domain_error
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.values import EMPTY_LIST, Ref, deref
from floundercheck.execution.primitives.registry import integer
from floundercheck.syntax.terms import Struct, Term, has_functor, make_list


class _Numbering:
    """Numbers terms from 1, identical ones alike."""

    def __init__(self, store: Store) -> None:
        self.terms: list[Term] = []
        self._store = store

    def __call__(self, term: Term) -> int:
        self._store.charge(len(self.terms))
        for number, known in enumerate(self.terms, 1):
            if not self._store.compare(term, known):
                return number
        self.terms.append(term)
        return len(self.terms)


def plain_automaton(posting: Posting, signature: Term, nodes: Term, arcs: Term) -> None:
    automaton(posting, signature, Ref(), signature, nodes, arcs, EMPTY_LIST, EMPTY_LIST, EMPTY_LIST)


def automaton(
    posting: Posting, sequence: Term, template: Term, signature: Term, nodes: Term, *rest: Term
) -> None:
    machine = posting.machine
    arcs, counters, initial = (items(machine, each) for each in rest[:3])
    symbols = posting.variables(unknowns(machine, signature))
    if type(sequence) is Ref:
        machine.unify(sequence, signature)
    state_number, updates = _Numbering(machine), [_Numbering(machine) for _ in counters]
    rows = [_row(machine, arc, state_number, counters, updates) for arc in arcs]
    sources, sinks = (
        of_values(state_number(node.args[0]) for node in items(machine, nodes) if has_functor(node, kind, 1))
        for kind in ("source", "sink")
    )
    elements = items(machine, sequence)
    if not (sources and sinks) or len(elements) != len(symbols) or len(initial) != len(counters):
        raise Inconsistent
    state, values = IntVar(sources), posting.variables(initial)
    for element, symbol in zip(elements, symbols, strict=True):
        meanings = {**dict(zip(counters, values, strict=True)), **_parts(posting, template, element)}
        choices, values = [], []
        for update in updates:
            choices.append(IntVar((1, len(update.terms) + 1)))
            values.append(IntVar())
            options = [_value(posting, each, meanings) for each in update.terms]
            posting.define(Element(choices[-1], options, values[-1]))
        posting.add(Table([state, symbol, state := IntVar(), *choices], rows))
        posting.network.propagate()
    posting.network.restrict(state, sinks)
    finals: list[Term] = [Ref() for _ in values]
    if not machine.unify(make_list(finals), rest[3]):
        raise Inconsistent
    for final, value in zip(finals, values, strict=True):
        posting.network.equate(posting.variable(final), value)


def _row(
    store: Store, arc: Term, state_number: _Numbering, counters: Sequence[Term], updates: Sequence[_Numbering]
) -> tuple[int, ...]:
    if not (has_functor(arc, "arc", 3) or has_functor(arc, "arc", 4)):
        raise Inconsistent
    source, symbol, target, *written = arc.args
    expressions = items(store, written[0]) if written else counters
    if len(expressions) != len(updates):
        raise Inconsistent
    chosen = (number(each) for number, each in zip(updates, expressions, strict=True))
    return state_number(source), integer(deref(symbol)), state_number(target), *chosen


def _parts(posting: Posting, template: Term, element: Term) -> dict[Term, Term]:
    """What stands in an element of the sequence where the template has a variable."""
    parts: dict[Term, Term] = {}
    stack = [(template, element)]
    while stack:
        pattern, value = map(deref, stack.pop())
        posting.machine.charge(1)
        if type(pattern) is Ref:
            parts[pattern] = value
        elif type(pattern) is Struct and type(value) is Struct:
            stack += zip(pattern.args, value.args, strict=False)
    return parts


def _value(posting: Posting, expression: Term, meanings: dict[Term, Term | IntVar]) -> IntVar:
    def meaning(ref: Ref) -> Term:
        if (found := meanings.get(ref)) is None:
            raise domain_error("variable_from_template_or_counters", ref)
        return posting.placeholder(found) if isinstance(found, IntVar) else found

    return Sum(posting).add(posting.machine.rebuild(expression, meaning)).variable()
