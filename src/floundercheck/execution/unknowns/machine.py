"""A machine in which some variables stand for ground terms that have not been chosen yet.

When the run unifies such an unknown with a term, the machine decides whether they are equal, and keeps to
that for the rest of the run, whatever is backtracked over. So cuts, negations and all-solutions calls act as
they would on the ground terms that the unknowns finally become.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import IntEnum
from functools import partial
from string import ascii_lowercase

from floundercheck.execution.interpreter.code import Code
from floundercheck.execution.interpreter.errors import CyclicTerm, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.procedures import Database
from floundercheck.execution.interpreter.store import Rebuilt
from floundercheck.execution.interpreter.values import Bindings, Ref, deref
from floundercheck.execution.unknowns.conditions import Conditions, Difference
from floundercheck.execution.unknowns.decisions import Decisions, Key
from floundercheck.execution.unknowns.unknown import (
    GROUND,
    LIST,
    Unknown,
    has_kind,
    kind_of_parts,
    sorts_of,
    unknown_of,
)
from floundercheck.program.core.argument_types import EVERY_SORT, Sort, sort_of
from floundercheck.program.core.goals import Call
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, Var, has_functor, subterms

MAX_LINEAGE = 60  # how deep an input may be taken apart
MAX_TURNS = 3  # of a loop over an input, unless the run can get on in no other way
MAX_VALUES = 5  # that are tried for an unknown whose value a built-in needs
MAX_BLAMED = 40  # cells that are searched for the decisions that shaped them


class Abandoned(Unmodelled):
    """Raised when the inputs have been decided in a way that leads nowhere."""


class Leaning(IntEnum):
    """Which outcome of the goal at hand takes the run nearer to where it should go."""

    FAILURE = -1
    EITHER = 0
    SUCCESS = 1
    ONLY_SUCCESS = 2


class LazyMachine(Machine):
    def __init__(
        self, code: Code, steps: int, database: Callable[[], Database], decisions: Decisions
    ) -> None:
        super().__init__(code, steps, database, tracing=False)
        self.decisions = decisions
        self.unknowns: dict[Ref, Unknown] = {}
        self.conditions = Conditions(self, self.unknowns)
        self.place: Hashable = "start"  # the goal at hand, in a form that is the same in every run
        self.refusals: list[Key] = []  # decisions that have ruled out an outcome which was preferred
        self.invented: list[Term] = []  # values that nothing in the program called for
        self.dicts: dict[Term, tuple[Struct, Struct, set[str]]] = {}  # by tag: with values' kind, absent keys
        self.forced: Leaning | None = None  # overrules `lean`
        self.is_negated = False  # the goal at hand succeeds if the terms differ
        self._asked: list[Ref] | None = None  # the unknowns that the unification at hand would bind

    def unknown(
        self, kind: Struct = GROUND, lineage: tuple[Hashable, ...] = (), ref: Ref | None = None
    ) -> Ref:
        ref, (round_, letter) = ref or Ref(), divmod(len(self.unknowns), len(ascii_lowercase))
        self.unknowns[ref] = unknown_of(kind, f"{ascii_lowercase[letter]}{round_ or ''}")
        self.unknowns[ref].lineage = lineage
        return ref

    def open_unknowns(self, *terms: Term) -> list[Ref]:
        """The unknowns in the terms that have no value yet."""
        plain = self.conditions.plain
        fuel, refs = plain.fuel, plain.unbound(*terms)
        self.charge(fuel - plain.fuel)
        return [ref for ref in refs if ref in self.unknowns]

    def is_unknown(self, term: Term) -> bool:
        """Whether a dereferenced term is an unknown."""
        return type(term) is Ref and term in self.unknowns

    def blamed(self, *terms: Term) -> list[Key]:
        """The decisions that have made the terms what they are."""
        found, queue = list[Key](), [*terms]
        for term in queue:
            if type(term) is Ref:
                found += self.unknowns[term].decisions if term in self.unknowns else ()
                queue += [] if term.value is None else [term.value]
            elif type(term) is Struct and len(queue) < MAX_BLAMED:
                queue += term.args
        return found

    # To all that follows, an unknown is ground.

    def unbound(self, *terms: Term, first: bool = False) -> list[Ref]:
        return [ref for ref in super().unbound(*terms) if ref not in self.unknowns][: 1 if first else None]

    def rebuild_all(
        self, terms: Sequence[Term], replace: Callable[[Ref], Term], earlier: Rebuilt | None = None
    ) -> tuple[Term, ...]:
        return super().rebuild_all(terms, lambda ref: ref if ref in self.unknowns else replace(ref), earlier)

    def bind(self, ref: Ref, value: Term) -> None:
        if ref not in self.unknowns:
            return super().bind(ref, value)
        if type(other := deref(value)) is Ref:
            if other not in self.unknowns:
                return super().bind(other, ref)
            if other is ref:
                return None
            # A condition can compute only what comes after it.
            ref, value = sorted((ref, other), key=lambda r: (self.unknowns[r].is_derived, r.age))[::-1]
        if self._asked is None:
            raise Unmodelled("a built-in binds an input that has not been chosen")
        self._asked.append(ref)
        ref.value = value
        return self.trail.append(ref)

    def unify(self, left: Term, right: Term) -> bool:
        if self._asked is not None:
            return super().unify(left, right)
        return self._deciding(partial(super().unify, left, right), self.place)

    def unify_head(
        self, patterns: Sequence[Term], values: Sequence[Term], bindings: Bindings, depth: int = 0
    ) -> bool:
        if self._asked is not None:
            return super().unify_head(patterns, values, bindings, depth)
        return self._deciding(partial(super().unify_head, patterns, values, bindings), None)

    def matches(self, pattern: Term, value: Term, bindings: Bindings) -> bool:
        if not self.open_unknowns(value):
            return super().matches(pattern, value, bindings)
        return self._keeping(partial(super().unify_head, (pattern,), (value,), bindings), None, value)

    def identical(self, left: Term, right: Term) -> bool:
        return self._keeping(partial(super().unify, left, right), self.place, left, right)

    def _keeping(self, unify: Callable[[], bool], place: Hashable, *terms: Term) -> bool:
        """Unifies only if that leaves the variables of the terms as they are."""
        refs, height = self.unbound(*terms), len(self.trail)
        if self._deciding(lambda: unify() and all(ref.value is None for ref in refs), place):
            return True
        self.undo(height)
        return False

    # Decisions.

    def lean(self, *, in_head: bool = False) -> Leaning:
        """The preferred outcome of the goal at hand; with `in_head`, of unifying with `clause`'s head."""
        return Leaning.EITHER

    def goes_round(self, *, in_head: bool = False) -> bool:
        """Whether success leads to a recursive call that failure would leave out."""
        return True

    def wants_error(self) -> bool:
        """Whether an error here would take the run nearer than success would."""
        return False

    def _head_place(self) -> Hashable:
        """A key for the clause at hand that is the same in every run.

        For an asserted one, it is its predicate.
        """
        site = self.activation.site
        if self.clause and self.clause.span:
            return self.clause.span
        return site.predicate if type(site) is Call and not site.predicate.builtin else self.clause

    def preferences(
        self, place: Hashable, refs: Iterable[Ref], *, in_head: bool = False
    ) -> tuple[bool, bool]:
        """The two outcomes of a test on these unknowns, the preferred first.

        It prefers to end a recursion.
        """
        leaning = self.lean(in_head=in_head) if self.forced is None else self.forced
        turns = max((self.unknowns[ref].turns(place) for ref in refs), default=0)
        if leaning is Leaning.FAILURE:
            is_wanted = self.is_negated
        elif leaning is not Leaning.ONLY_SUCCESS and turns > leaning:
            is_wanted = not (self.is_negated or turns >= MAX_TURNS or self.goes_round(in_head=in_head))
        else:
            is_wanted = not self.is_negated
        return is_wanted, not is_wanted

    def decide(
        self, place: Hashable, refs: Sequence[Ref], options: Sequence[bool | None], take: Callable[..., bool]
    ) -> bool | None:
        def taking(option: bool | None) -> bool:
            self.conditions.conflict = []
            if take(option):
                return True
            self.refusals += self.conditions.conflict or self.blamed(*refs)
            return False

        outcome = self.decisions.choose(place, options, taking)
        if self.decisions.untried.get(self.decisions.latest):
            for ref in refs:
                self.unknowns[ref].decisions.append(self.decisions.latest)
        return outcome

    def _deciding(self, unify: Callable[[], bool], place: Hashable) -> bool:
        """Unifies as usual, and then decides whether the unknowns that this binds are to be those terms."""
        height = len(self.trail)
        self._asked = asked = list[Ref]()
        try:
            unified = unify()
        finally:
            self._asked = None
        if asked:
            in_head, place = place is None, place or self._head_place()
            take = partial(self._take, asked, height, place)
            if not (
                unified and self.decide(place, asked, self.preferences(place, asked, in_head=in_head), take)
            ):
                self.undo(height)
                return False
        if unified and self.touched:
            self._settle_constrained()
        return unified

    def _take(self, asked: list[Ref], height: int, place: Hashable, is_equal: bool) -> bool:
        try:
            return self._agree(asked, height, place) if is_equal else self._differ(asked)
        except CyclicTerm:
            return not is_equal

    def _agree(self, asked: list[Ref], height: int, place: Hashable) -> bool:
        """Makes the bindings of the unknowns last. Any variable in their values becomes an unknown too."""
        mark, owner = len(self.trail), self.unknowns[asked[0]]
        before = [ref.value for ref in asked]

        def adopt(ref: Ref) -> Term:
            if ref.value is None:
                self.bind(ref, part := self.unknown(GROUND, (*owner.lineage, place)))
                self.unknowns[part].is_derived = owner.is_derived
            return deref(ref)

        for ref in asked:
            owner = self.unknowns[ref]
            ref.value = self.rebuild(ref, adopt)
        if all(self._fits(ref) for ref in asked) and self.conditions.allow(*asked):
            self._keep(height)
            return True
        self.undo_quietly(mark)
        _restore(asked, before)
        return False

    def _differ(self, asked: list[Ref]) -> bool:
        names: dict[Ref, Var] = {}
        before = [ref.value for ref in asked]
        values = self.rebuild_all(asked, lambda ref: names.setdefault(ref, Var()))
        for ref in asked:
            ref.value = None
        unknown, sort = self.unknowns[asked[0]], sort_of(values[0]) or Sort(0)
        sorts = unknown.sorts
        if len(asked) == 1 and _is_whole_sort(values[0]):
            unknown.sorts &= ~sort
        difference = Difference(Struct("", tuple(asked)), Struct("", values), self.decisions.latest)
        self.conditions.differences.append(difference)
        if unknown.sorts and self.conditions.allow(*asked):
            unknown.unlike |= sort
            return True
        self.conditions.differences.pop()
        unknown.sorts = sorts
        _restore(asked, before)
        return False

    def _fits(self, ref: Ref) -> bool:
        unknown = self.unknowns[ref]
        if type(value := deref(ref)) is Ref:
            self.unknowns[value].decisions += unknown.decisions
            self.unknowns[value].unlike |= unknown.unlike
        return len(unknown.lineage) < MAX_LINEAGE and self._narrow(value, unknown.kind, unknown.sorts)

    def _narrow(self, whole: Term, kind: Struct, sorts: Sort) -> bool:
        """Whether the term can be of that kind. The tail of a made-up list is always a list."""
        stack = [(whole, kind, sorts)]
        while stack:
            term, kind, sorts = stack.pop()
            if type(term := deref(term)) is Ref:
                if (unknown := self.unknowns.get(term)) and (sorts != EVERY_SORT or kind is not GROUND):
                    if not unknown.sorts & sorts:
                        self.conditions.conflict = [*unknown.decisions]
                        return False
                    self.assign(unknown, "sorts", unknown.sorts & sorts)
                    self.assign(unknown, "is_typed", True)
                    if unknown.kind.name in ("ground", "any") or (kind.args and unknown.kind.name == "list"):
                        self.assign(unknown, "kind", kind)
            elif type(term) is Var:  # a parameter of a made-up lambda
                continue
            elif not ((sort := sort_of(term)) and sort in sorts and has_kind(term, kind)):
                return False
            elif type(term) is Struct and term.args and sort is not Sort.DICT:
                part = kind_of_parts(kind)
                if sort is Sort.CELL:
                    stack += (term.args[0], part, sorts_of(part)), (term.args[1], kind, LIST)
                else:
                    stack += ((arg, part, sorts_of(part)) for arg in term.args)
        return True

    def _keep(self, height: int) -> None:
        """Puts what has been learnt of unknowns since then beyond the reach of backtracking."""
        self.trail[height:] = [
            entry
            for entry in self.trail[height:]
            if (type(entry[0]) is not Unknown if isinstance(entry, tuple) else entry not in self.unknowns)
        ]

    def undo_quietly(self, height: int) -> None:
        touched, self.touched = self.touched, []
        self.undo(height)
        self.touched = [ref for ref in touched if ref.value is not None]

    def narrow(self, term: Term, kind: Struct, sorts: Sort | None = None) -> bool:
        """Takes the unknowns in a term to be such that it is of a kind, if they can be."""
        height = len(self.trail)
        if self._narrow(term, kind, sorts_of(kind) if sorts is None else sorts) and (
            len(self.trail) == height or self.conditions.allow(term)
        ):
            self._keep(height)
            return True
        self.undo_quietly(height)
        return False

    def assume_equal(self, ref: Ref, term: Term) -> bool:
        """Makes an unknown that term, if it can be. No other outcome is considered."""
        height = len(self.trail)
        self.trail.append(ref)
        ref.value = term
        if self._agree([ref], height, self.place):
            return True
        self.undo_quietly(height)
        return False

    def fix(self, ref: Ref, candidates: Sequence[Term] = ()) -> None:
        """Gives an unknown a value, since the run cannot go on without one."""
        if not self.is_unknown(found := deref(ref)):
            return
        assert type(found) is Ref
        unknown = self.unknowns[found]
        if unknown.is_derived or unknown.tentative is not None:
            candidates = [*self.conditions.values([found]), *candidates]
        candidates = [each for each in candidates if unknown.admits(each)]
        candidates += unknown.examples() if len(candidates) < 2 else ()
        options = range(len(candidates))
        chosen = self.decisions.choose(
            self.place, options, lambda at: self.assume_equal(found, candidates[at])
        )
        if chosen is None:
            raise Abandoned("no value was found for an input")
        key = self.decisions.latest
        self.decisions.untried[key] = self.decisions.untried[key][: MAX_VALUES - 1]
        unknown.decisions.append(key)
        if not unknown.is_typed:
            self.invented += subterms(candidates[chosen])

    def fix_all(self, *terms: Term) -> None:
        while refs := self.open_unknowns(*terms):
            for ref in refs:
                self.fix(ref)

    def _settle_constrained(self) -> None:
        """A constraint solver must be told which number its variable has been bound to."""
        for ref in [*self.touched]:
            if ref.attribute and type(value := deref(ref)) is Ref and value in self.unknowns:
                domain = subterms(self.solver.domain(ref)) if self.solver else ()
                self.fix(value, [*(each for each in domain if type(each) is int), 1, 0])


def _restore(refs: Sequence[Ref], values: Sequence[Term | None]) -> None:
    for ref, value in zip(refs, values, strict=True):
        ref.value = value


def _is_whole_sort(pattern: Term) -> bool:
    if has_functor(pattern, CONS, 2):
        return all(type(arg) is Var for arg in pattern.args) and pattern.args[0] is not pattern.args[1]
    return has_functor(pattern, NIL, 0)
