"""Compiles a rule to a plan: gives variables slots, orders conjuncts, and quantifies early."""

from collections import Counter
from functools import cached_property

from oxidd.bcdd import BCDDSubstitution

from floundercheck.analysis.bdd.arrangement import Arrangement
from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import (
    Constant,
    DelayClause,
    Join,
    Lookup,
    Moved,
    OnlyAnswers,
    OnlyFloundering,
    Plan,
    Step,
    Union,
)
from floundercheck.analysis.bdd.variable_order import Slots
from floundercheck.analysis.horn.formulas import (
    REMARKS,
    Atom,
    Both,
    Either,
    Equal,
    Floundered,
    Formula,
    Guarded,
    HornClause,
    MayUnify,
    Settled,
    Test,
    Waiting,
    Woken,
    parts_of,
    terms_of,
    variables_of,
    walk,
)
from floundercheck.domain.space import Cell, OverBudget, step_for
from floundercheck.domain.states import Features
from floundercheck.domain.tuples import Signature, placing
from floundercheck.domain.types import Type
from floundercheck.syntax.terms import Struct, Term, Var, subterms, variables

# A goal with more variables than this is cut into pieces, so that few are needed at once.
MAX_GOAL_VARIABLES = 32
PIECE_VARIABLES = 8

_Conjunct = tuple[Formula, list[Var]]


def plan_rule(arrangement: Arrangement, rule: HornClause, signature: Signature) -> Plan:
    """Compiles a rule to a plan that yields the states of the head's arguments.

    It may also yield combinations of features that no term has, which the caller removes.
    """
    return _Planner(arrangement, rule, signature).plan()


class _Planner:
    def __init__(self, arrangement: Arrangement, rule: HornClause, signature: Signature) -> None:
        layout = arrangement.layout
        self._space = arrangement.space
        self._arrangement = arrangement
        self._rule = rule
        self._signature = signature
        self._base = layout.domain.features
        self._asked = _asked_features(layout, rule, signature) if layout.extra else {}
        self._cells: dict[Var, Cell] = {}
        self._inside: dict[Formula, dict[Var, int]] = {}
        self._slots = Slots(arrangement, rule, signature)

    def plan(self) -> Plan:
        head: list[_Conjunct] = []
        params = self._slots.arguments
        for arg, (slot, features) in zip(self._rule.head, params, strict=True):
            if not features:
                continue
            if type(arg) is Var and arg not in self._cells and self._fits(arg, features):
                self._cells[arg] = Cell(slot, features)
            else:
                param = Var()
                self._cells[param] = Cell(slot, features)
                head += self._conjuncts(Equal(param, arg))
        plan = self._join(self._interleaved(self._conjuncts(self._rule.body), head))
        if params == self._signature:
            return plan
        space = self._space
        moves = (
            pair
            for own, usual in zip(params, self._signature, strict=True)
            for pair in zip(space.variable_numbers(own), space.bits(usual), strict=True)
        )
        return Moved(plan, BCDDSubstitution(moves))

    def _features(self, var: Var) -> Features:
        return tuple(self._asked[var]) if var in self._asked else self._base

    def _fits(self, var: Var, features: Features) -> bool:
        own = self._features(var)
        return own is features or set(own) <= set(features)

    def _conjuncts(self, formula: Formula) -> list[_Conjunct]:
        found: list[_Conjunct] = []
        for part in formula.parts if type(formula) is Both else (formula,):
            if type(part) is Woken or type(part) is Guarded:
                found += self._conjuncts(part.body)
            elif type(part) not in REMARKS:
                own = variables(*terms) if (terms := terms_of(part)) else list(self._shared(part))
                if len(own) > MAX_GOAL_VARIABLES and isinstance(part, Atom | Equal) and not self._asked:
                    found += [(piece, variables_of(piece)) for piece in _in_pieces(part)]
                else:
                    found.append((part, own))
        return found

    def _shared(self, formula: Formula) -> dict[Var, int]:
        """The variables of a compound formula that the rule also uses elsewhere, with their uses inside.

        Each part is counted once, so deep nesting takes linear time.
        """
        if formula not in self._inside:
            inside: dict[Var, int] = {}
            for part in parts_of(formula):
                if terms := terms_of(part):
                    for var in variables(*terms):
                        inside[var] = inside.get(var, 0) + 1
                elif parts_of(part):
                    for var, count in self._shared(part).items():
                        inside[var] = inside.get(var, 0) + count
            self._inside[formula] = {var: count for var, count in inside.items() if count < self._uses[var]}
        return self._inside[formula]

    @cached_property
    def _uses(self) -> Counter[Var]:
        uses = Counter(variables(*self._rule.head))
        every = filter(None, map(terms_of, walk(self._rule.body)))
        uses.update([var for terms in every for var in variables(*terms)])
        return uses

    def _interleaved(self, body: list[_Conjunct], head: list[_Conjunct]) -> list[_Conjunct]:
        """Puts each equation of the head where the body is first done with one of its variables."""
        if not (body and head):
            return body or head
        last = {var: n for n, (_, own) in enumerate(body) for var in own if var not in self._cells}
        placed = [(n, conjunct) for n, conjunct in enumerate(body)]
        placed += [(min([last[v] for v in own if v in last], default=len(body)), (e, own)) for e, own in head]
        return [conjunct for _, conjunct in sorted(placed, key=lambda item: item[0])]

    def _join(self, conjuncts: list[_Conjunct]) -> Plan:
        space, cells = self._space, self._cells
        last = {var: n for n, (_, own) in enumerate(conjuncts) for var in own if var not in cells}
        steps = []
        for n, (formula, own) in enumerate(conjuncts):
            # A variable that only a compound formula uses is left to that formula's own parts.
            simple = bool(terms_of(formula))
            for var in own:
                if var not in cells and (simple or last[var] > n):
                    self._allocate(var)
            plan = self._formula(formula)
            valid = dying = space.true
            for var in own:
                if last.get(var) == n and var in cells:
                    cell = cells.pop(var)
                    self._slots.free(cell.slot)
                    valid &= space.valid(cell)
                    dying &= space.cube(cell)
            steps.append(Step(plan, valid, dying))
        return Join(space.true, steps)

    def _allocate(self, var: Var) -> None:
        features = self._features(var)
        if len(features) > self._space.width:
            raise OverBudget
        self._cells[var] = Cell(self._slots.take(var), features)

    def _formula(self, formula: Formula) -> Plan:
        space, cells = self._space, self._cells
        match formula:
            case Atom():
                signature = self._arrangement.signature(formula.relation)
                args = [
                    space.member(a, cell.features, cells)
                    for a, cell in zip(formula.args, signature, strict=True)
                ]
                return Lookup(formula.relation, placing(space, signature, args))
            case Equal():
                cell = cells[formula.variable]
                values = space.member(formula.term, cell.features, cells)
                result = space.true
                for bit, value in zip(space.bits(cell), values, strict=True):
                    result &= bit.equiv(value)
                return Constant(result)
            case Test():
                (member,) = space.member(formula.term, (formula.type,), cells, surely=not formula.holds)
                return Constant(member if formula.holds else ~member)
            case MayUnify():
                left, right = (space.member(term, self._base, cells) for term in terms_of(formula))
                return Constant(space.may_unify(left, right, self._base))
            case Either():
                return Union([self._join(self._conjuncts(part)) for part in formula.parts])
            case Waiting():
                return DelayClause(self._join(self._conjuncts(formula.body)))
            case Floundered():
                return OnlyFloundering(self._join(self._conjuncts(formula.body)))
            case Settled():
                return OnlyAnswers(self._join(self._conjuncts(formula.body)))
        return self._join(self._conjuncts(formula))


def _asked_features(layout: Layout, rule: HornClause, signature: Signature) -> dict[Var, dict[Type, None]]:
    """For each variable, the features from which those of every term that it is in follow exactly."""
    base = dict.fromkeys(layout.domain.features)
    asked: dict[Var, dict[Type, None]] = {}
    todo: list[tuple[Term, Features]] = [
        (arg, cell.features) for arg, cell in zip(rule.head, signature, strict=True)
    ]
    equal: dict[Var, list[Term]] = {}
    for part in walk(rule.body):
        if type(part) is Atom:
            todo += zip(part.args, layout.columns(part.relation), strict=True)
        elif type(part) is Equal:
            equal.setdefault(part.variable, []).append(part.term)
            if type(part.term) is Var:
                equal.setdefault(part.term, []).append(part.variable)
    while todo:
        term, types = todo.pop()
        if type(term) is Var:
            own = asked.setdefault(term, dict(base))
            if new := tuple(type_ for type_ in types if type_ not in own):
                own.update(dict.fromkeys(new))
                todo += [(other, new) for other in equal.get(term, ())]
        elif type(term) is Struct and types:
            todo += zip(term.args, step_for(types, (term.name, len(term.args))).argument_types, strict=True)
    return asked


def _in_pieces(formula: Atom | Equal) -> list[Formula]:
    """The same formula, after equations that name its large subterms."""
    pieces: list[Formula] = []

    def shrunk(whole: Term) -> Term:
        done: list[tuple[Term, int]] = []
        for term in reversed(list(subterms(whole))):
            args = [done.pop() for _ in term.args] if type(term) is Struct else []
            count = sum(size for _, size in args) + (type(term) is Var)
            if type(term) is Struct and count:
                term = term.with_args(arg for arg, _ in args)
            if count >= PIECE_VARIABLES:
                name = Var()
                pieces.append(Equal(name, term))
                term, count = name, 1
            done.append((term, count))
        return done[0][0]

    if type(formula) is Atom:
        rest: Formula = Atom(formula.relation, tuple(map(shrunk, formula.args)))
    else:
        assert type(formula) is Equal
        rest = Equal(formula.variable, shrunk(formula.term))
    return [*pieces, rest]
