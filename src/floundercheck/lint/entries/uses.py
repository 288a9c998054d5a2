"""Turns entries into the calls that a suggested delay must serve, and finds inputs that may be bound late."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from floundercheck.delays.sites import Sites
from floundercheck.delays.uses import Use
from floundercheck.domain.modes import INPUT, OUTPUT, Mode
from floundercheck.domain.types import ANY, VAR
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.naming import documented_modes
from floundercheck.program.program import Program
from floundercheck.program.unit_tests import UnitTest
from floundercheck.syntax.terms import Struct


def uses_of(program: Program, entries: Iterable[Entry]) -> Iterator[Use]:
    tests = {test.goal: test for test in program.tests}
    for entry in entries:
        use = Use(entry.subject, entry.module, str(entry), entry.span, "likely")
        if entry.origin is Origin.DECLARED:
            yield replace(use, kind="asked")
        elif entry.origin is Origin.DOCUMENTED:
            yield replace(use, kind="documented")
        elif not entry.is_real_call:
            yield use
        else:
            goal = Struct(entry.subject.name) if isinstance(entry.subject, Mode) else entry.subject
            must_succeed = entry.origin is not Origin.EXAMPLE or entry.is_answered
            use = replace(use, subject=goal, every_answer=False, must_succeed=must_succeed)
            use = use if entry.expects_waiting else replace(use, kind="real")
            # A test that collects its answers hides what they leave waiting, and which calls they made.
            if (test := tests.get(goal)) and _collects(test):
                yield replace(use, subject=test.clause.body, every_answer=True, must_succeed=False)
            yield use


def reversible_uses(uses: Sequence[Use]) -> Iterator[Use]:
    """For a predicate that is asked for in two directions, the same uses with their inputs arriving late."""
    modes = [(use, use.subject) for use in uses if use.kind == "asked" and isinstance(use.subject, Mode)]
    for use, mode in modes:
        own = _inputs(mode)
        namesakes = (m for other, m in modes if (other.module, m.name) == (use.module, mode.name))
        if any(len(m.args) == len(mode.args) and own - _inputs(m) and _inputs(m) - own for m in namesakes):
            yield replace(use, late=own)


def late_uses(sites: Sites, predicates: Iterable[Predicate]) -> Iterator[Use]:
    """Uses in which some arguments are bound only after the call.

    Those are the ones that the predicate's delay waits for. If it is exported, they include those that its
    PlDoc marks with `?`, and parts of an argument may be late too.
    """
    program = sites.program
    for predicate in predicates:
        assert predicate.span
        is_exported = predicate in program.exported
        headers = documented_modes(predicate)
        either = {n for each in headers for n, sign in enumerate(each.signs) if sign == "?" and is_exported}
        awaited = {n for way in sites.stated_ways(predicate) for n in way}
        outputs = {n for n in range(predicate.arity) if headers and all(each.outputs[n] for each in headers)}
        if late := frozenset((either | awaited) - outputs):
            args = tuple(OUTPUT if n in outputs else INPUT for n in range(predicate.arity))
            mode = Mode(predicate.name, args, predicate.module)
            use = Use(mode, predicate.module, str(replace(mode, module=None)), predicate.span, "likely")
            yield replace(use, late=late, late_parts=is_exported)


def _collects(test: UnitTest) -> bool:
    """Whether it takes all the answers of a body that needs no set-up."""
    own = test.options
    return own.expects in ("all", "set") and not (own.setup or own.forall or test.unit.options.setup)


def _inputs(mode: Mode) -> frozenset[int]:
    return frozenset(n for n, arg in enumerate(mode.args) if arg.type not in (ANY, VAR))
