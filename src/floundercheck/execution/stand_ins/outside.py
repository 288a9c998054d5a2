"""Stands in for a call that a run cannot make, by its signature. Subclasses say what the results are."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeAlias, TypeVar

from floundercheck.execution.interpreter.errors import Unmodelled, instantiation_error, rough_type_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Frame, Ref, deref, is_atom
from floundercheck.execution.stand_ins.made_up import GROUND, Path
from floundercheck.execution.stand_ins.trial import Basis, Record, StandIn
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.argument_types import ArgumentType, Degree
from floundercheck.program.core.goals import Call
from floundercheck.program.core.predicates import SYSTEM, Predicate
from floundercheck.program.core.signatures import Signature
from floundercheck.syntax.terms import Struct, Term, Var, variables

Begun: TypeAlias = tuple[StandIn, Path]  # a call's stand-in, and the path under which its results lie

_Record = TypeVar("_Record", bound=Record)
_STREAM = "<stream>"


class Outside(ABC, Generic[_Record]):
    def __init__(self, record: _Record) -> None:
        self.record = record

    @abstractmethod
    def _term(self, machine: Machine, path: Path, sort: Struct, result: Term) -> Term:
        """The made-up term at a path, which is about to be unified with `result`."""

    @abstractmethod
    def _has_item(self, machine: Machine, source: Path, position: int) -> bool:
        """Whether a stream goes on beyond so many items."""

    def begin(
        self,
        machine: Machine,
        goal: Call,
        args: tuple[Term, ...],
        frame: Frame,
        basis: Basis,
        path: Path = (),
    ) -> Begun:
        activation = machine.activate(goal, args, frame)
        key = goal.predicate, activation.span
        machine.choose_outcome(f"a stand-in took the place of {goal.predicate}")
        stand_in = self.record.stand_ins.setdefault(key, StandIn(*key, basis))
        self.record.has_guessed |= stand_in.basis == "guess"
        self.record.current[activation] = stand_in, path or (key,)
        return self.record.current[activation]

    def succeed(self, machine: Machine, begun: Begun, signature: Signature) -> bool:
        """Leaves every argument ground, so that no unbound variable is ever a stand-in's doing."""
        if signature.stand_in is not None:
            body = compile_goal(machine.program, signature.stand_in, SYSTEM, None)
            machine.push(body, machine.scope({}, machine.activation))
            return True
        results = [(term, type_.as_term()) for term, type_ in signature.gives]
        results += [(arg, GROUND) for arg in signature.args if "observer" not in signature.traits]
        for number, (term, sort) in enumerate(results):
            refs = machine.unbound(term)
            parts: list[tuple[Term, Struct]] = [(ref, GROUND) for ref in refs]
            if parts and (type(deref(term)) is Ref or sort.name == "list"):
                parts = [(term, sort)]
            for at, (part, part_sort) in enumerate(parts):
                if not self._give(machine, begun[0], (*begun[1], f"#{number}.{at}"), part_sort, part):
                    return False
        return True

    def on_known_stream(self, goal: Call, args: tuple[Term, ...]) -> Call:
        """Output to a made-up stream is discarded. Once one is open, any atom may be its alias."""
        if not (goal.predicate.builtin and args and is_atom(args[0]) and _takes_stream(goal.predicate)):
            return goal
        if self.record.streams or args[0].name == "current_output":
            return Call(goal.predicate, (Struct("user_error"), *goal.args[1:]), goal.module, goal.span)
        return goal

    def helper(self, machine: Machine, goal: Call, args: tuple[Term, ...], frame: Frame) -> bool:
        """Runs one of the predicates that `system/stand_ins.pl` describes."""
        users = map(self.record.current.get, machine.activate(goal, args, frame).ancestry())
        if (begun := next(filter(None, users), None)) is None:
            raise Unmodelled(f"{goal.predicate} is not defined in the files that were read")
        if goal.predicate.name == "$made_up":
            sort = _sort(machine, args[0])
            return self._give(machine, begun[0], (*begun[1], f"#{sort.name}"), sort, args[1])
        if not is_atom(stream := args[0]):
            raise Unmodelled("reading from what is not a stream is not modelled")
        machine.require_order()
        source, position = (
            self.record.streams.get(stream.name, (stream.name,)),
            self.record.positions[stream.name],
        )
        has_item = self._has_item(machine, source, position)
        if goal.predicate.name == "$at_end":
            return not has_item
        _, step, sort, end, result = args[0], args[1], _sort(machine, args[2]), args[3], args[4]
        if not has_item:
            return machine.unify(result, end)
        assert type(step) is int
        self.record.positions[stream.name] += step
        return self._give(machine, begun[0], (*source, position, f"#{sort.name}"), sort, result)

    def _give(self, machine: Machine, stand_in: StandIn, path: Path, sort: Struct, result: Term) -> bool:
        if sort.name == "stream":
            name = f"{_STREAM}({len(self.record.streams) + 1})"
            self.record.streams[name] = path
            return machine.unify(result, Struct(name))
        term = self._term(machine, path, sort, result)
        stand_in.results[path] = machine.snapshot(term)
        return machine.unify(result, term)


def is_helper(predicate: Predicate) -> bool:
    return predicate.builtin and predicate.name in ("$made_up", "$read", "$at_end")


def kinds_in_row(table: Predicate, args: Sequence[Term]) -> dict[Var, Struct]:
    """What to make up for each variable of a new row: a ground term, of its type if one has been assumed."""
    given = table.signature.of_call(args).gives if table.signature else ()
    types = {term: type_.as_term() for term, type_ in given}
    return {var: types.get(var, GROUND) for var in variables(*args)}


def is_described(signature: Signature) -> bool:
    return bool(signature.stand_in or signature.takes or signature.gives or not signature.args)


def signature_to_follow(
    machine: Machine, predicate: Predicate, args: tuple[Term, ...], *, always: bool = False
) -> Signature | None:
    """The signature of a call, on its arguments, unless the call can be made or never returns."""
    if (general := predicate.signature) is None:
        return None
    has_own = any(each.stand_in is not None for each in (general, *general.cases))
    if not (has_own or always) and _can_run(machine, predicate):
        return None
    signature = general.of_call(machine.rebuild_all(args, lambda ref: ref))
    if "never_returns" in signature.traits:
        return None
    return signature if signature.stand_in is not None or always or not _can_run(machine, predicate) else None


def check(machine: Machine, signature: Signature) -> None:
    """Raises the error that the signature says a call with these arguments raises."""
    lacking = [
        [ref for term, type_ in need for ref in _lacking(machine, term, type_)] for need in signature.needs
    ]
    if all(lacking):
        raise instantiation_error(*lacking[0])
    for term, type_ in signature.takes:
        if type_.refuses(term):
            raise rough_type_error(type_.name, term)


def _lacking(machine: Machine, term: Term, type_: ArgumentType) -> list[Ref]:
    """The variables that keep a term from being as bound as its type asks."""
    if type_.degree is Degree.ANY:
        return []
    if type_.degree is Degree.GROUND or type(term) is Ref:
        return [ref for ref in machine.unbound(term) if not (ref.attribute and type_.degree is Degree.FINITE)]
    if type_.element is None:
        return []
    items, tail = machine.split(term)
    found = [ref for item in items for ref in _lacking(machine, item, type_.element)]
    return found + (machine.unbound(tail) if type(tail) is Ref else [])


def _sort(machine: Machine, term: Term) -> Struct:
    sort = machine.rebuild(term, lambda _: Ref())
    assert type(sort) is Struct
    return sort


def _takes_stream(predicate: Predicate) -> bool:
    signature = predicate.signature
    if signature is None:
        return False
    is_first = any(term is signature.args[0] and type_.name == "stream" for term, type_ in signature.takes)
    return is_first or predicate.key == ("format", 3)


def _can_run(machine: Machine, predicate: Predicate) -> bool:
    if predicate.clauses or predicate.key in machine.code.primitives:
        return True
    try:
        machine.code.definition(predicate)
    except Unmodelled:
        return False
    return predicate.builtin
