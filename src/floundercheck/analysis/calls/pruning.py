"""One rule, followed from left to right for one pattern of call, and rewritten for what is known on the way.

The result has fewer ways through, and fewer hazards. It is a rule like any other, for the same solver.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from floundercheck.analysis.calls.bindings import Bindings, Branch
from floundercheck.analysis.calls.facts import (
    BOOLEAN,
    GROUND,
    LIST,
    NONVAR,
    OF_TYPE,
    PRIVATE,
    UNBOUND,
    Facts,
    lasting,
    of_members,
)
from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    NEVER,
    Aside,
    Atom,
    Binds,
    Boolean,
    Both,
    Collection,
    Constrains,
    Either,
    Equal,
    Floundered,
    Formula,
    Guarded,
    Hazard,
    MayUnify,
    Now,
    Relation,
    Renamed,
    Risk,
    Test,
    Waiting,
    Woken,
    both,
    either,
    mentioned,
)
from floundercheck.domain import types
from floundercheck.syntax.terms import Term, Var, make_list

Pattern: TypeAlias = tuple[Facts, ...]  # one for each argument


class Outcome(NamedTuple):
    """What is known when a call returns. `results` is None if it never does."""

    results: Pattern | None = None
    waits: bool = False  # it may leave a goal waiting


class Callees(Protocol):
    """What pruning a rule needs of the rest of the program."""

    def call(
        self, relation: Relation, pattern: Pattern, *, amid_delays: bool
    ) -> tuple[Relation, Outcome]: ...

    def collected(self, collection: Collection) -> Relation: ...


class Pruning:
    """If `checks_equations`, an unknown that may be an expression is a way to flounder, not an assumption.

    If `summarises`, a call that cannot wait and leaves its arguments ground is replaced by that fact.
    """

    def __init__(self, callees: Callees, *, checks_equations: bool, summarises: bool) -> None:
        self.bindings = Bindings()
        self.is_reached = True  # the point that the walk has come to
        self.waits = False  # a goal to the left of that point may have been left waiting
        self.amid_delays = False  # so may a goal of the callers, or one outside the construct at hand
        self._callees = callees
        self._checks_equations = checks_equations
        self._summarises = summarises
        self._is_now = False
        self._noted = 0  # calls, delays and hazards so far
        self._certain: set[Hazard] = set()

    def enter(self, head: Sequence[Term], pattern: Pattern) -> tuple[list[Term], bool]:
        """Unifies the head with a call. Gives the call's arguments, and whether that surely succeeds."""
        bindings = self.bindings
        args: list[Term] = []
        for arg, facts in zip(head, pattern, strict=True):
            if not (type(arg) is Var and bindings.receive(arg, facts)):
                bindings.receive(arg := Var(), facts)
            args.append(arg)
        outcomes = [bindings.unify(arg, own) for arg, own in zip(args, head, strict=True) if arg is not own]
        self.is_reached = False not in outcomes
        return args, all(outcomes)

    def body(self, formula: Formula) -> Formula:
        """The rest of a rule or a branch. If its end is not reached, only its hazards are kept."""
        noted = self._noted
        pruned = both([self._read(), self._pruned(formula)]) if self.is_reached else NEVER
        if self.is_reached:
            return pruned
        return NEVER if self._noted == noted else Both((Aside(pruned), NEVER))

    def now(self, formula: Now) -> Formula:
        mark, self._is_now = self.bindings.mark(), True
        self._pruned(formula.condition)
        self._is_now = False
        return both([stated(var, self.bindings.facts(var)) for var in self.bindings.changed(mark)])

    def _pruned(self, formula: Formula) -> Formula:
        self.bindings.work += 1
        return _BY_KIND[type(formula)](self, formula)

    def _read(self) -> Formula:
        if not self.bindings.read:
            return ALWAYS
        read, self.bindings.read = self.bindings.read, []
        return both([Test(types.GROUND, var) for var in read])

    def _aside(self, formula: Formula) -> Formula:
        """The formula, pruned. What it binds is then undone."""
        mark, waits = self.bindings.mark(), self.waits
        pruned = self.body(formula)
        self._restore(mark, waits)
        return pruned

    def _may_hold(self, formula: Formula) -> bool:
        mark, waits = self.bindings.mark(), self.waits
        self._pruned(formula)
        holds = self.is_reached
        self._restore(mark, waits)
        return holds

    def _amid(self, delays: bool, prune: Callable[[Formula], Formula], formula: Formula) -> Formula:
        """Prunes a formula, around which goals may be waiting if `delays`."""
        outer, self.amid_delays = self.amid_delays, self.amid_delays or delays
        pruned = prune(formula)
        self.amid_delays = outer
        return pruned

    def _restore(self, mark: int, waits: bool) -> None:
        self.bindings.undo(mark)
        self.bindings.read.clear()
        self.is_reached, self.waits = True, waits

    def both(self, formula: Both) -> Formula:
        parts = []
        for part in formula.parts:
            parts.append(self._pruned(part))
            if not self.is_reached:
                break
            if self.bindings.read:
                parts.append(self._read())
        return both(parts)

    def either(self, formula: Either) -> Formula:
        bindings, mark, waited = self.bindings, self.bindings.mark(), self.waits
        parts, branches, waits = [], list[Branch](), False
        for count, part in enumerate(formula.parts, 1):
            pruned = self.body(part)
            parts.append(both([pruned, self._read()]) if self.is_reached else pruned)
            if self.is_reached:
                if not branches and count == len(formula.parts):
                    return either(parts)
                waits |= self.waits
                branches.append(bindings.leave(mark))
            self._restore(mark, waited)
        self.is_reached, self.waits = bool(branches), waits
        bindings.join(branches)
        return either(parts)

    def equal(self, formula: Equal) -> Formula:
        if not self._is_now:
            self.is_reached = self.bindings.unify(formula.variable, formula.term) is not False
        return formula

    def test(self, formula: Test) -> Formula:
        type_, term, holds = formula.type, formula.term, formula.holds
        if type_ is types.VAR:
            type_, holds = types.NONVAR, not holds
        facts = self.bindings.facts(term)
        if self._is_now and facts == UNBOUND:
            self.is_reached = type_.variables == holds
        elif (needed := OF_TYPE.get(type_)) and facts & needed == needed:
            self.is_reached = holds
            return ALWAYS
        elif holds:
            self.is_reached = self.bindings.learn(term, of_members(type_))
        return formula

    def atom(self, formula: Atom) -> Formula:
        if formula.relation.collects:
            return self._collect(formula, formula.relation.collects)
        args = formula.args
        pattern = tuple(self.bindings.describe(args))
        relation, (results, waits) = self._callees.call(
            formula.relation, pattern, amid_delays=self.amid_delays or self.waits
        )
        self._noted += 1
        self.is_reached = results is not None and self.bindings.returned(args, results)
        self.waits |= waits
        call = Atom(relation, args, formula.span)
        if waits or results is None or not self._summarises:
            return call
        grounded = [arg for arg, facts in zip(args, pattern, strict=True) if facts & GROUND != GROUND]
        if all(self.bindings.facts(arg) & GROUND == GROUND for arg in grounded):
            return both([Aside(call), *(Test(types.GROUND, arg) for arg in grounded)])
        return call

    def _collect(self, atom: Atom, collection: Collection) -> Formula:
        """What is ground when a copy is made is ground in the copy, whatever happens to the original."""
        bindings = self.bindings
        own = [collection.template, *mentioned(collection.body)]
        given = [Test(types.GROUND, var) for var in dict.fromkeys(own) if self._is_ground(var)]
        mark, waited, self.waits = bindings.mark(), self.waits, False
        certain, self._certain = self._certain, set()
        body = self._amid(waited, self.body, collection.body)
        waits = self.is_reached and self.waits and not self._is_ground(collection.copied)
        is_ground = not self.is_reached or (not waits and self._is_ground(collection.template))
        self._restore(mark, waited or waits)
        self._certain = certain
        results, tail = atom.args
        after = lasting(bindings.facts(tail))
        bindings.release(
            [*atom.args, *([] if collection.copied is collection.template else [collection.copied])]
        )
        self.is_reached = bindings.learn(results, after & (LIST | GROUND if is_ground else LIST))
        if is_ground and self._summarises and after & (LIST | GROUND) == LIST | GROUND:
            return both([Test(types.GROUND, results), Test(types.LIST, results)])
        pruned = Collection(
            collection.template, both([*given, body]), collection.copied, collection.keeps_goals
        )
        return Atom(self._callees.collected(pruned), atom.args, atom.span)

    def _is_ground(self, term: Term) -> bool:
        return self.bindings.facts(term) & GROUND == GROUND

    def waiting(self, formula: Waiting) -> Formula:
        self.bindings.release(mentioned(formula.body))
        self.is_reached = self._may_hold(formula.body)
        self.waits = True
        self._noted += self.is_reached
        return formula

    def woken(self, formula: Woken) -> Formula:
        run = Both((formula.awake, formula.body))
        if not self._may_hold(formula.deferred):
            return self._pruned(run)
        self.bindings.wake(mentioned(run) + mentioned(formula.deferred))
        return Woken(self._amid(True, self._pruned, run), formula.awake, formula.deferred)

    def guarded(self, formula: Guarded) -> Formula:
        hazard = formula.hazard
        if hazard.risk is Risk.LOSES:
            waited, self.waits = self.waits, False
            body = self._amid(waited, self._pruned, formula.body)
            loses, self.waits = self.waits and self.is_reached, self.waits or waited
            return (
                Guarded(Hazard(hazard.risk, hazard.message, hazard.span, Floundered(body)), body)
                if loses
                else body
            )
        assert hazard.trigger is not None
        if not self._checks_equations or not self._may_hold(hazard.trigger):
            return self._pruned(Both((hazard, formula.body)))
        unknowns = mentioned(formula.body)
        unsolved = Waiting(hazard.trigger, make_list(unknowns), True, hazard.span)
        return self.either(Either((formula.body, Both((Binds(tuple(unknowns)), unsolved)))))

    def hazard(self, formula: Hazard) -> Formula:
        trigger = formula.trigger
        if formula.risk is Risk.CUTS:
            matters = self.waits
        elif trigger is None:
            matters = formula not in self._certain
            self._certain.add(formula)
        elif type(trigger) is Test and trigger.type is types.GROUND:  # only a variable can have a goal
            matters = (self.waits or self.amid_delays) and not self.bindings.is_untouched(trigger.term)
        else:
            matters = self._may_hold(trigger)
        self._noted += matters
        return formula if matters else ALWAYS

    def aside(self, formula: Aside) -> Formula:
        noted = self._noted
        pruned = self._aside(formula.body)
        return ALWAYS if self._noted == noted else Aside(pruned)

    def binds(self, formula: Binds) -> Formula:
        self.bindings.release(formula.terms)
        self.amid_delays |= formula.has_goals
        return ALWAYS

    def constrains(self, formula: Constrains) -> Formula:
        return both([Test(types.FLAT, var) for var in self.bindings.constrain(formula.term)])

    def boolean(self, formula: Boolean) -> Formula:
        if formula.holds:
            self.is_reached = self.bindings.learn(formula.term, BOOLEAN)
        else:
            self.is_reached = self.bindings.facts(formula.term) & BOOLEAN != BOOLEAN
        return ALWAYS

    def renamed(self, formula: Renamed) -> Formula:
        bindings = self.bindings
        described = bindings.describe(formula.originals)
        for original, copy, facts in zip(formula.originals, formula.copies, described, strict=True):
            if bindings.overlap(original, formula.free):
                bindings.release([original, copy])
            elif facts != UNBOUND:
                bindings.release([copy], PRIVATE if facts & GROUND == GROUND else 0)
        return ALWAYS


def stated(term: Term, facts: Facts) -> Formula:
    """Facts that the solver cannot work out from the rule, as far as every domain can use them."""
    if facts & GROUND == GROUND:
        return Test(types.GROUND, term)
    return Test(types.VAR, term, holds=False) if facts & NONVAR else ALWAYS


_BY_KIND: dict[type, Callable[[Pruning, Any], Formula]] = {
    Aside: Pruning.aside,
    Atom: Pruning.atom,
    Binds: Pruning.binds,
    Boolean: Pruning.boolean,
    Both: Pruning.both,
    Constrains: Pruning.constrains,
    Either: Pruning.either,
    Equal: Pruning.equal,
    Guarded: Pruning.guarded,
    Hazard: Pruning.hazard,
    MayUnify: lambda _, formula: formula,
    Now: Pruning.now,
    Renamed: Pruning.renamed,
    Test: Pruning.test,
    Waiting: Pruning.waiting,
    Woken: Pruning.woken,
}
