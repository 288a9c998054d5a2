"""What may be taken on trust from the program's own text, when a proof cannot do without it.

A dynamic predicate gives what its written clauses and the program's asserts can put there, provided that
nobody else adds to it. A type test in `assertion/1` holds afterwards, provided that assertions are compiled.
Each use is listed as an assumption.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from floundercheck.analysis.horn.formulas import ALWAYS, Formula, Test, both
from floundercheck.analysis.horn.type_tests import outcome_of
from floundercheck.analysis.sites import Risk, Site
from floundercheck.analysis.summaries.builtins import test_now
from floundercheck.analysis.summaries.domain import facts
from floundercheck.analysis.summaries.domain.state import Meter, State
from floundercheck.analysis.summaries.rules import Rule
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.transfer import transfer
from floundercheck.analysis.summaries.walk import Context, Walk, same
from floundercheck.domain import types
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import reachable
from floundercheck.program.assertions import ASSERTS, AssertedHead, asserted_head
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.goals import And, Call, Goal, subgoals
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import Struct, Term, Var, functor_names, has_functor, variables

MAX_STEPS = 200_000  # to follow one clause

# What stays true of a term when it is stored, which takes its constraints away.
_KEPT = (types.INT, types.NUMBER, types.ATOMIC, types.GROUND, types.LIST, types.NONVAR)
_ASSERTION = "this assertion holds, even where `swipl -O` leaves it out"


class Entry(NamedTuple):
    """One way in which a predicate gets an answer: a written clause, or an assert."""

    span: Span | None
    args: Sequence[Term]
    states: list[State]  # what is known of the arguments, on each path to the clause's end or to the assert
    rests_on: Sequence[Site] = ()
    may_bind_more: bool = False  # what is unbound in these states need not be so in an answer


class Contents:
    """What the program puts in its dynamic predicates. `table` has call patterns, and trusts nothing."""

    def __init__(self, table: Summaries) -> None:
        self._table, self._program = table, table.program

    def written(self, clause: Clause, unbound: Sequence[Var] = ()) -> Entry:
        """The answers of a clause, for any call in which the variables `unbound` are so."""
        if has_functor(clause.body, "true", 0):
            return Entry(clause.span, clause.args, [self._unknown(clause.args, unbound)])
        end = And(())
        return self._at(
            clause, And((self._program.body(clause), end)), end, clause.args, clause.span, unbound
        )

    def asserted(self, head: AssertedHead) -> Entry:
        """What an assert adds. A term that only looks like one may be called anywhere, as any instance."""
        body, span = self._program.body(head.clause), head.call.span
        calls = [
            goal
            for goal in subgoals(body)
            if type(goal) is Call and span and goal.span == span and goal.predicate.name == head.call.name
        ]
        if len(calls) == 1 and calls[0].predicate.builtin and (term := asserted_head(calls[0].args[0])):
            is_rule = has_functor(strip_module(calls[0].args[0], "")[0], ":-", 2)
            return self._at(head.clause, body, calls[0], term.args, span)._replace(may_bind_more=is_rule)
        return Entry(span or head.clause.span, head.args, [self._unknown(head.args)])

    def _at(
        self,
        clause: Clause,
        body: Goal,
        point: Goal,
        args: Sequence[Term],
        span: Span | None,
        unbound: Sequence[Var] = (),
    ) -> Entry:
        rule, states = Rule(tuple(variables(*clause.args)), body, clause.span), list[State]()

        def look(walk: Walk, goal: Goal, at: Context) -> Formula:
            states.extend(state.copy() for state in walk.paths if goal is point)
            return transfer(walk, goal, at)

        try:
            summary = self._table.question(rule, _start(clause.args, unbound), MAX_STEPS)
            self._table.follow(summary, {rule: look})
        except (OverBudget, InputError):
            return Entry(span, args, [self._unknown(args)])
        reach = self._table.reach
        if reach.sites(summary, Risk.MUTATES):
            return Entry(span, args, [self._unknown(args)])
        stated = {each.span for said in self._program.assumed.values() for each in said}
        return Entry(span, args, states, [s for s in reach.sites(summary, Risk.SUSPENDS) if s.span in stated])

    @staticmethod
    def _unknown(args: Sequence[Term], unbound: Sequence[Var] = ()) -> State:
        state = State(Meter())
        state.release([var for var in variables(*args) if var not in unbound])
        return state


def _start(args: Sequence[Term], unbound: Sequence[Var]) -> Mapping[Var, facts.Facts]:
    return {var: 0 for var in variables(*args) if var not in unbound}


class _Given(NamedTuple):
    """The types that each argument has in every answer, and the assumptions that this rests on."""

    types: list[list[types.Type]]
    sites: list[Site]


class Trust:
    """Makes `table`, the summaries that trust asserts and assertions, from summaries that do not."""

    def __init__(self, doubting: Summaries) -> None:
        self._doubting, self._program = doubting, doubting.program
        self.is_allowed = True
        self._given: dict[Predicate, _Given | None] = {}

    @cached_property
    def table(self) -> Summaries:
        return self._doubting.written.refined("patterns", self._after)

    def bears_on(self, goal: Term, general: Summary) -> bool:
        """Whether trust may tell more of a goal with this summary. It does not if the goal has an assert."""
        if not (self.is_allowed and ASSERTS.isdisjoint(functor_names(goal))):
            return False
        named = {each for summary in reachable([general], Summary.callees) for each, _ in summary.named}
        return any(_is_builtin(each, "$assertion", "retract") or self._gives(each) for each in named)

    def _after(self, walk: Walk, goal: Call, at: Context) -> Formula:
        predicate, args = goal.predicate, [at.term(arg) for arg in goal.args]
        if _is_builtin(predicate, "$assertion"):
            tested = compile_goal(self._program, args[0], goal.module, None, args)
            if (outcome := outcome_of(tested, same, succeeds=True)) is None:
                return ALWAYS
            walk.reach(Site(Risk.SUSPENDS, _ASSERTION, at.span(goal.span), is_absent=True))
            return test_now(walk, outcome)
        if _is_builtin(predicate, "retract"):
            fact, module = strip_module(args[0], goal.module)
            if type(fact) is not Struct or fact.name in (":-", ":"):
                return ALWAYS
            predicate, args = self._program.resolve(module, fact.name, len(fact.args)), list(fact.args)
        if not (given := self._gives(predicate)):
            return ALWAYS
        for site in given.sites:
            walk.reach(site)
        tests = both([Test(type_, arg) for arg, own in zip(args, given.types, strict=True) for type_ in own])
        walk.assume(tests)
        return tests

    def _gives(self, predicate: Predicate) -> _Given | None:
        if predicate not in self._given:
            self._given[predicate] = self._common(list(self._entries(predicate)), predicate)
        return self._given[predicate]

    def _entries(self, predicate: Predicate) -> Iterator[Entry]:
        """The predicate's clauses and asserts; none if it may also get clauses that cannot be followed."""
        program, contents = self._program, Contents(self._doubting)
        if not (predicate.dynamic or not predicate.defined) or predicate.builtin:
            return
        if predicate.multifile or predicate.opaque or predicate.aggregated or predicate.delays:
            return
        if program.assertions.unknown or predicate in program.generated or predicate in program.assumed:
            return
        yield from map(contents.written, predicate.clauses)
        yield from map(contents.asserted, program.assertions.heads(predicate))

    @staticmethod
    def _common(entries: Sequence[Entry], predicate: Predicate) -> _Given | None:
        answers = [[state.facts(arg) for arg in each.args] for each in entries for state in each.states]
        shared = [
            [t for t in _KEPT if all(known & facts.OF_TYPE[t] == facts.OF_TYPE[t] for known in column)]
            for column in zip(*answers, strict=True)
        ]
        if not any(shared):
            return None
        message = f"{predicate} gets clauses only from this program's text and its own asserts"
        own = Site(Risk.SUSPENDS, message, predicate.span or entries[0].span, is_absent=True)
        return _Given(shared, [own, *(site for each in entries for site in each.rests_on)])


def _is_builtin(predicate: Predicate, *names: str) -> bool:
    return predicate.builtin and predicate.name in names and predicate.arity == 1
