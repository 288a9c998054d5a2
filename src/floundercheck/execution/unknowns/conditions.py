"""What a run has decided of its unknowns, other than their shapes, and a small search for values that fit.

`N > 12` or `atom_length(A, L)` on an unknown is kept as a condition, and `X \\= f(_)` as a difference. Each
unknown in a condition has a tentative value. When a new fact breaks a condition, one or two of those values
are changed, to numbers and texts near those that the conditions name.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.main_loop import solve
from floundercheck.execution.interpreter.procedures import Database
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.values import Bindings, Number, Ref, deref, is_atom, is_number
from floundercheck.execution.primitives.evaluation import evaluate
from floundercheck.execution.unknowns.decisions import Key
from floundercheck.execution.unknowns.unknown import NUMBER, TEXT, Unknown, kind_of_parts, text_of
from floundercheck.program.core.argument_types import Sort
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, make_list, subterms

MAX_CHANGED = 2  # values, to mend the conditions
MAX_TRIED = 3  # unknowns, for each of those changes
MAX_NUMBER = 10**30
MAX_CONSTANTS = 4  # of each sort, near which values are sought

_CHARACTERS = "a1 A_.\n"
_NUMBERS = (0, 1, 2, 3, -1, 10, 100)


class Condition(NamedTuple):
    """A built-in, with the outcome that it must have. None means that it raises an error."""

    run: Callable[..., bool]
    args: tuple[Term, ...]
    outcome: bool | None
    decision: Key


class Difference(NamedTuple):
    """`term` is no instance of `pattern`, in which each `Var` stands for any term."""

    term: Term
    pattern: Term
    decision: Key


class _Group(NamedTuple):
    """Conditions that share unknowns, with those unknowns."""

    conditions: list[Condition]
    differences: list[Difference]
    free: list[Ref]
    derived: list[Ref]


class Conditions:
    def __init__(self, machine: Machine, unknowns: dict[Ref, Unknown]) -> None:
        self._machine = machine
        self._unknowns = unknowns
        self.plain = Machine(machine.code, 0, Database, tracing=False)  # to it an unknown is a variable
        self.plain.fuel = 2**62
        self.conditions: list[Condition] = []  # each after those that compute its inputs
        self.differences: list[Difference] = []
        self.conflict: list[Key] = []  # the decisions that the latest fact to be refused went against

    def allow(self, *terms: Term) -> bool:
        """Whether all can still hold, now that more is known of these terms. Tentative values may change."""
        self._machine.charge(len(self.differences) // 2)
        if broken := [each.decision for each in self.differences if self._is_broken(each)]:
            self.conflict = broken
            return False
        group = self._group(terms)
        if not group.conditions or self._mend(group, MAX_CHANGED, ()):
            return True
        self.conflict = [each.decision for each in group.conditions]
        return False

    def values(self, terms: Sequence[Term]) -> tuple[Term, ...]:
        """The terms with the tentative values in them, and with what the conditions compute from those."""
        with self._assuming(self._group(terms, also=True)):
            return self.plain.rebuild_all(terms, lambda ref: ref)

    def outcome(self, run: Callable[..., bool], args: tuple[Term, ...]) -> tuple[Term, ...] | Thrown | None:
        """What a built-in makes of its arguments, given the tentative values. None if it fails."""
        with self._assuming(self._group(args, also=True)):
            try:
                return self.plain.rebuild_all(args, lambda ref: ref) if self._run(run, args) else None
            except Thrown as thrown:
                return thrown

    def is_instance(self, term: Term, patterns: Sequence[Term]) -> bool:
        """Whether it is an instance of one of them, whatever the unknowns become."""
        self._machine.charge(len(patterns))
        return any(self._is_broken(Difference(term, each, (None, 0))) for each in patterns)

    def _group(self, terms: Sequence[Term], *, also: bool = False) -> _Group:
        """The conditions that bear on the terms.

        With `also`, it has their unknowns even if there are none.
        """
        own = [ref for ref in self.plain.unbound(*terms) if ref in self._unknowns]
        self._machine.charge(len(self.conditions))
        members = [self.plain.unbound(*each.args) for each in self.conditions]
        refs, chosen = dict.fromkeys(own), {}
        # One whose unknown has just been bound has none of it left, but holds the term itself.
        touched = {at for at, each in enumerate(self.conditions) if _holds_any(each.args, terms)}
        while new := [
            at
            for at, each in enumerate(members)
            if at not in chosen and (at in touched or not refs.keys().isdisjoint(each))
        ]:
            chosen.update(dict.fromkeys(new))
            refs.update((ref, None) for at in new for ref in members[at] if ref in self._unknowns)
        conditions = [self.conditions[at] for at in sorted(chosen)]
        if not (conditions or also):
            return _Group([], [], [], [])
        differences = [
            each for each in self.differences if not refs.keys().isdisjoint(self.plain.unbound(*each[:2]))
        ]
        derived = [ref for ref in refs if self._unknowns[ref].is_derived]
        return _Group(conditions, differences, [ref for ref in refs if ref not in derived], derived)

    @contextmanager
    def _assuming(self, group: _Group, without: Ref | None = None) -> Iterator[list[Condition | Difference]]:
        """Binds the group's unknowns for a while, and gives what is broken then."""
        plain = self.plain
        self._machine.charge(STEP * len(group.conditions) + len(group.differences))
        plain.fuel = self._machine.fuel
        try:
            for ref in group.free:
                unknown = self._unknowns[ref]
                if unknown.tentative is None or not unknown.admits(unknown.tentative):
                    unknown.tentative = next(unknown.examples(), 0)
                if ref is not without:
                    plain.bind(ref, unknown.tentative)
            broken: list[Condition | Difference] = [
                each for each in group.conditions if not self._holds(each)
            ]
            broken += (each for each in group.differences if self._is_broken(each))
            if not all(self._unknowns[ref].admits(deref(ref)) for ref in group.derived):
                broken = broken or [*group.conditions[-1:]]
            yield broken
        finally:
            plain.undo(0)
            self._machine.fuel, plain.fuel = min(self._machine.fuel, plain.fuel), 2**62

    def _holds(self, condition: Condition) -> bool:
        height = len(self.plain.trail)
        try:
            outcome: bool | None = self._run(condition.run, condition.args)
        except Thrown:
            outcome = None
        except Unmodelled:
            return False
        if not (outcome and condition.outcome):
            self.plain.undo(height)
        return outcome is condition.outcome

    def _run(self, run: Callable[..., bool], args: Sequence[Term]) -> bool:
        plain = self.plain
        plain.continuation = None
        plain.choices.clear()
        return run(plain, *map(deref, args)) and (plain.continuation is None or solve(plain))

    def _is_broken(self, difference: Difference) -> bool:
        named: Bindings = {}
        stack = [(difference.term, difference.pattern)]
        while stack:
            term, pattern = map(deref, stack.pop())
            if type(pattern) is Var:
                pattern = deref(named.setdefault(pattern, term))
            if type(pattern) is Struct and pattern is not term:
                if not has_functor(term, pattern.name, len(pattern.args)):
                    return False
                stack += zip(term.args, pattern.args, strict=True)
            elif type(term) is not type(pattern) or term != pattern:
                return False
        return True

    def _mend(self, group: _Group, changes: int, changed: Sequence[Ref]) -> bool:
        with self._assuming(group) as broken:
            if not broken:
                return True
            first, sides = broken[0], self._sides(broken[0])
        refs = [ref for ref in reversed(group.free) if ref not in changed]
        inside = self.plain.unbound(*(first.args if isinstance(first, Condition) else first[:2]))
        for ref in sorted(refs, key=lambda each: each not in inside)[:MAX_TRIED]:
            unknown = self._unknowns[ref]
            before, partly = unknown.tentative, None
            for unknown.tentative in self._candidates(group, ref, sides):
                with self._assuming(group) as broken:
                    if not broken:
                        return True
                if partly is None and not any(each is first for each in broken):
                    partly = unknown.tentative
            if partly is not None and changes > 1:
                unknown.tentative = partly
                if self._mend(group, changes - 1, (*changed, ref)):
                    return True
            unknown.tentative = before
        return False

    def _sides(self, broken: Condition | Difference) -> list[Term]:
        """The values that the arguments of a broken condition have at the moment."""
        sides = []
        for arg in broken.args if isinstance(broken, Condition) else broken[:2]:
            side = self.plain.rebuild(arg, lambda ref: ref)
            with suppress(Thrown, Unmodelled):
                side = evaluate(self.plain, side) if type(side) is Struct and side.args else side
            sides.append(side)
        return sides

    def _candidates(self, group: _Group, ref: Ref, sides: list[Term]) -> list[Term]:
        unknown = self._unknowns[ref]
        written = self.plain.rebuild_all([arg for each in group.conditions for arg in each.args], lambda r: r)
        found: list[Term] = []
        with self._assuming(group, without=ref):  # the built-in may work backwards
            if not self.plain.unbound(ref):
                found.append(self.plain.rebuild(ref, lambda each: each))
        constants = [*subterms(*sides), *subterms(*written[::-1])]
        numbers = _nearby(unknown.tentative, sides, constants)
        texts = _texts(constants, numbers) if unknown.sorts & ~NUMBER else []
        if unknown.sorts & NUMBER:
            is_character = unknown.kind.name == "code" or any(map(is_atom, constants))
            found += [*numbers, *(map(ord, _CHARACTERS) if is_character else ())]
        if unknown.sorts & TEXT:
            found += [Struct(text) if Sort.ATOM in unknown.sorts else text for text in texts]
        elif Sort.CELL in unknown.sorts:
            letter: Callable[[str], Term] = Struct if kind_of_parts(unknown.kind).name == "char" else ord
            found += [make_list([*map(letter, text)]) for text in texts]
        distinct = {_key(each): each for each in (*found, *unknown.examples()) if unknown.admits(each)}
        return list(distinct.values())


def _key(term: Term) -> object:
    return term.name if is_atom(term) else (type(term), term)


def _holds_any(args: Sequence[Term], terms: Sequence[Term]) -> bool:
    """Whether one of the terms is a variable, bound or not, that the arguments lead to."""
    stack = [*args]
    while stack:
        term = stack.pop()
        if type(term) is Ref:
            if term in terms:
                return True
            stack += [] if term.value is None else [term.value]
        elif type(term) is Struct:
            stack += term.args
    return False


def _nearby(value: Term | None, sides: list[Term], constants: list[Term]) -> list[Term]:
    """Numbers that may close the gap between two sides, then those around the constants, then small ones."""
    numbers = _modest(sides)
    centres = [*dict.fromkeys(_modest(constants))][:MAX_CONSTANTS]
    for own in _modest([] if value is None or len(numbers) != 2 else [value]):
        gap = numbers[1] - numbers[0]
        centres = [own + gap, own - gap, *centres]
    return [*(round(each) + step for each in centres for step in (0, 1, -1)), *_NUMBERS, *centres]


def _modest(terms: list[Term]) -> list[Number]:
    """The numbers among them that can be added and rounded without an overflow."""
    return [each for each in terms if is_number(each) and -MAX_NUMBER < each < MAX_NUMBER]


def _texts(constants: list[Term], numbers: list[Term]) -> list[str]:
    texts = [*dict.fromkeys(text for text in map(text_of, constants) if text is not None)][:MAX_CONSTANTS]
    counts = [each for each in numbers[:6] if type(each) is int]
    return [
        *(form.format(text) for form in ("{}", "{}a", "a{}", "a{}a") for text in texts),
        *_CHARACTERS[:4],
        "",
        *map(str, counts),
        *("a" * count for count in counts if count < 100),
    ]
