"""The join of two states is one that says only what holds in both."""

from floundercheck.analysis.summaries.domain.facts import ATOMIC, FREE, GROUND, TEXT, lasting
from floundercheck.analysis.summaries.domain.state import CHOICE, Cell, State
from floundercheck.syntax.terms import Struct, Term, Var

MAX_CHOICES = 40  # terms that one variable is known to be among


def join(one: State, other: State) -> State:
    """A state that says only what holds in both. Both are used up."""
    _agree_on_watching(one, other)
    joined = State(one.meter, one.unmet)
    joined.trail = one.trail
    forgotten: list[Term] = []
    joined.cells = one.cells | other.cells
    for var in _differing(one, other):
        left, right = one.cells.get(var, one.unmet), other.cells.get(var, one.unmet)
        if left[1] is right[1]:
            joined.cells[var] = (left[0] & right[0], left[1])
        else:
            joined.cells[var] = _either_value(var, (one, other), joined, forgotten)
    joined.meter.steps += len(joined.cells)
    for group in dict.fromkeys((*one.watched, *other.watched)):
        joined.watch(group)
    joined.release(forgotten)
    return joined


def are_alike(one: State, other: State) -> bool:
    """Whether they plainly agree on every value, on what is unbound, and on what is text. It is quick."""
    cells = ((one.cells.get(v, one.unmet), other.cells.get(v, one.unmet)) for v in _differing(one, other))
    telling = FREE | (TEXT & ~ATOMIC)
    return all(left[1] is None is right[1] and not (left[0] ^ right[0]) & telling for left, right in cells)


def _differing(one: State, other: State) -> list[Var]:
    """The variables whose cells may differ. In a long clause they are few among many."""
    own, rival = one.cells, other.cells
    found = [var for var, cell in own.items() if rival.get(var) is not cell]
    return found if rival.keys() <= own.keys() else found + [var for var in rival if var not in own]


def _agree_on_watching(one: State, other: State) -> None:
    """A goal's variables stay `FREE` only if all of them do, since binding any may wake it."""
    is_changed = True
    while is_changed:
        is_changed = False
        for own, rival in ((one, other), (other, one)):
            for group in own.watched:
                if not all(rival.cells.get(var, rival.unmet)[0] & FREE for var in group):
                    own.disturb(group)
                    is_changed = True


def _either_value(var: Var, states: tuple[State, State], joined: State, forgotten: list[Term]) -> Cell:
    """The cell of a variable whose values differ. Where it has none, a new variable stands for its value."""
    facts = lasting(states[0].facts(var)) & lasting(states[1].facts(var))
    values: dict[object, Term] = {}
    stand_ins: dict[Var, Cell] = {}
    holds_own = False  # some value has a variable whose holders must all be known
    for state in states:
        own, value = state.cells.get(var, state.unmet)
        if value is None:
            stand_ins[value := Var(var.name)] = (own, None)
        inner = [state.cells.get(each, state.unmet)[0] for each in state.open([var])]
        holds_own = holds_own or inner != list(map(lasting, inner))
        end, _, choice = state.followed(value) if value not in stand_ins else (value, 0, None)
        if type(end) is Var and end is not value and choice is None:
            end = value
        if type(value) is Struct and value.name == CHOICE:
            choice = value
        for each in choice.args if choice else (end,):
            values[each.name if type(each) is Struct and not each.args else id(each)] = each
    if len(values) > MAX_CHOICES:
        forgotten += [each for each in values.values() if each not in stand_ins]
        return facts, None
    is_known = all(type(each) is Struct for each in values.values())
    if not is_known and (facts & GROUND == GROUND or not holds_own):
        return facts, None
    joined.cells.update(stand_ins)
    terms = tuple(values.values())
    return facts, terms[0] if len(terms) == 1 and is_known else Struct(CHOICE, terms)
