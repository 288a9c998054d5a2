"""The ways in which a program is used, and the goals that are run to try each of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from math import inf
from typing import Literal

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.delays.runs import Case
from floundercheck.delays.search import Search, changes_of
from floundercheck.domain.modes import Mode
from floundercheck.domain.types import ANY, VAR
from floundercheck.execution.witness.candidates import Candidates
from floundercheck.execution.witness.narrowing import Narrower
from floundercheck.execution.witness.routes import Router
from floundercheck.execution.witness.samples import is_member
from floundercheck.execution.witness.witness import pasteable
from floundercheck.graphs import breadth_first
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.naming import argument_names
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Var,
    conjunction,
    functor_names,
    has_functor,
    make_list,
    rename,
    split_list,
    struct,
    subterms,
    term_size,
    variables,
    variant_key,
)

CALL_STEPS = 2_000  # for a call that is made up; they are small
SAMPLES, ASKED_SAMPLES = 12, 40  # such calls, for one mode
NARROWING_STEPS = 1_000
MAX_HARVEST = 20_000  # steps of a run whose calls are kept as examples
MAX_EXAMPLE_SIZE = 60
MAX_EXAMPLES = 6  # of one predicate, in one mode
FEW_EXAMPLES = 2  # with fewer, a likely mode gets made-up calls as well
MAX_HOLES = 8  # parts of one call that arrive late, each in its own case


@dataclass(frozen=True, eq=False)
class Use:
    """A goal or a mode that the delays must serve.

    It was `asked` for by a flag, the configuration or a comment; is a `real` call in the program, such as a
    test; is `documented`; or is only `likely`. If it has `late` arguments, those are bound after the call.
    """

    subject: Term | Mode
    module: str
    title: str
    span: Span
    kind: Literal["asked", "real", "documented", "likely"]
    every_answer: bool = True
    must_succeed: bool = False
    late: frozenset[int] = frozenset()
    late_parts: bool = False  # parts of those arguments may arrive late too

    @cached_property
    def names(self) -> set[str]:
        return {self.subject.name} if isinstance(self.subject, Mode) else functor_names(self.subject)

    def shown(self, program: Program, case: Case) -> str:
        """One of its cases, as a goal to paste, unless the use has a name."""
        is_named = self.kind == "real" and case.goal is self.subject
        return self.title if is_named else f"`{pasteable(program, case.goal, case.module)}`"


class Callers:
    """Which predicates may lead to which. It goes by names alone, so that no clause need be compiled."""

    def __init__(self, program: Program) -> None:
        self._naming: dict[str, set[str]] = {}
        for predicate in program.predicates:
            for name in set[str]().union(*(clause.names for clause in predicate.clauses)):
                self._naming.setdefault(name, set()).add(predicate.name)

    def of(self, predicates: Iterable[Predicate], most: float = inf) -> set[str]:
        """Their names, and those of the predicates that lead to them by at most so many calls."""
        found = new = {each.name for each in predicates}
        while new and most > 0:
            new = set[str]().union(*(self._naming.get(name, ()) for name in new)) - found
            found, most = found | new, most - 1
        return found


class Cases:
    """Makes the cases of uses. A mode gets some small calls, and calls like those in the other uses' runs."""

    def __init__(self, search: Search, callers: Callers, uses: Sequence[Use], steps: int) -> None:
        self._search, self._callers, self.uses, self._steps = search, callers, uses, steps
        self._program = search.sites.program
        self._graph = CallGraph(Summaries(self._program))
        self._cases: dict[object, Case] = {}
        self._sampled: dict[Mode, list[Case]] = {}
        self._harvested: set[Case] = set()
        self._examples: dict[Predicate, dict[object, Struct]] = {}

    def predicate(self, use: Use) -> Predicate:
        assert isinstance(use.subject, Mode)
        return self._program.resolve(use.module, use.subject.name, len(use.subject.args))

    def of(self, use: Use) -> list[Case]:
        """The cases of a use.

        They depend on the accepted delays, since examples come only from runs that work.
        """
        if not isinstance(mode := use.subject, Mode):
            if use not in self._cases:
                self._cases[use] = Case(mode, use.module, self._steps, use.every_answer, use.must_succeed)
            return [self._cases[use]]
        calls = list(self._like_examples(use, mode))
        if use.kind != "likely" or len(calls) < FEW_EXAMPLES:
            calls += self._sample(use, mode)
        if use.kind != "likely" and not use.late:
            return list(dict.fromkeys(calls))
        if not use.late:  # a call that does not work in a guessed mode shows only that it is a wrong guess
            return [each for each in dict.fromkeys(calls) if self._works(each)]
        working = {c.goal: c for c in calls if self._works(c) and not self._search.outcome(c).early}
        chosen = _spread([goal for goal in working if type(goal) is Struct], MAX_EXAMPLES)
        return [late for goal in chosen for late in self._late(working[goal], use)]

    def reaching(self, predicates: Iterable[Predicate]) -> Iterator[Use]:
        """The uses that name one of the predicates, directly or through others."""
        names = self._callers.of(predicates)
        return (use for use in self.uses if not names.isdisjoint(use.names))

    def case(self, goal: Term, module: str, like: Case | None = None) -> Case:
        """The one case for a made-up goal. It must have the answers of the case that it is `like`, if any."""
        expected = frozenset(self._search.outcome(like).answers) if like else None
        key = variant_key(goal), module, expected
        return self._cases.setdefault(key, Case(goal, module, CALL_STEPS, expected=expected))

    def _works(self, case: Case) -> bool:
        outcome = self._search.outcome(case)
        return outcome.is_clean and bool(outcome.answers)

    def _sample(self, use: Use, mode: Mode) -> list[Case]:
        """Small calls in the mode, which are made up from the clauses."""
        if mode not in self._sampled:
            types = [VAR if arg.type is ANY else arg.type for arg in mode.args]
            candidates = Candidates(self._graph, self.predicate(use), mode.name, types)
            found = self._narrower.instances(candidates.inputs(use.module), NARROWING_STEPS, lambda _: None)
            goals = [*islice(candidates.goals(found), ASKED_SAMPLES if use.kind == "asked" else SAMPLES)]
            # The smallest calls seldom go twice round a recursion.
            longer = (
                goal.with_args(map(_twice, goal.args)) for goal in goals if any(map(_is_short, goal.args))
            )
            goals += [each for each in islice(longer, FEW_EXAMPLES + 1) if _fits(each.args, mode)]
            self._sampled[mode] = [self.case(goal, use.module) for goal in goals]
        return self._sampled[mode]

    def _like_examples(self, use: Use, mode: Mode) -> Iterator[Case]:
        """Calls in the mode, made by taking the outputs out of answers that other runs gave."""
        predicate = self.predicate(use)
        self._harvest(predicate)
        examples = self._examples.get(predicate, {}).values()
        names = argument_names(predicate)
        for example in _spread(examples, MAX_EXAMPLES * 2):
            fresh: dict[Var, Term] = {}
            args = [
                Var(name) if wanted.type in (ANY, VAR) else rename(arg, fresh)
                for arg, wanted, name in zip(example.args, mode.args, names, strict=True)
            ]
            if _fits(args, mode):
                yield self.case(Struct(mode.name, tuple(args)), use.module)

    def _harvest(self, predicate: Predicate) -> None:
        """Runs the uses that reach the predicate, and keeps their calls as examples."""
        for use in self.reaching([predicate]):
            if not isinstance(mode := use.subject, Mode):
                cases = self.of(use)
            else:
                is_own = use.kind != "likely" and self.predicate(use) is predicate
                cases = self._sample(use, mode) if is_own else []
            for case in (each for each in cases if each not in self._harvested):
                outcome = self._search.outcome(case)
                if outcome.answers and predicate in outcome.reached and outcome.steps <= MAX_HARVEST:
                    self._harvested.add(case)
                    self._keep_calls(replace(case, steps=2 * outcome.steps + 100))

    def _keep_calls(self, case: Case) -> None:
        changes = changes_of(self._search.accepted)
        with self._search.sites.changed(changes):
            answer = next(
                (each for each in self._search.runner(changes).proofs(case) if not each.pending), None
            )
        for node in breadth_first([answer.proof], lambda n: n.children) if answer and answer.proof else ():
            call = strip_module(node.goal, "")[0]
            if node.predicate and type(call) is Struct and term_size(call) <= MAX_EXAMPLE_SIZE:
                self._examples.setdefault(node.predicate, {}).setdefault(variant_key(call), call)

    def _late(self, case: Case, use: Use) -> Iterator[Case]:
        """The call with some of its input taken out, and handed to it afterwards in either order."""
        call = case.goal
        assert type(call) is Struct
        whole: list[Path] = [(n,) for n in sorted(use.late) if type(call.args[n]) is not Var]
        groups: list[list[Path]] = [whole, *([path] for path in whole)]
        groups += ([other for other in whole if other != path] for path in whole)
        if use.late_parts:
            parts = [part for path in whole for part in _parts(call.args[path[0]], path) if part != path]
            leaves = [path for path in parts if not _is_cell(_at(call, path))][:MAX_HOLES]
            groups += [leaves, *([path] for path in parts[:MAX_HOLES])]
        names = argument_names(self.predicate(use))
        for paths in dict.fromkeys(tuple(each) for group in groups if group for each in (group, group[::-1])):
            goal: Term = call
            bindings = []
            for path in paths:
                number = "" if len(path) == 1 else sorted(paths).index(path) + 1
                goal = _with(goal, path, hole := Var(f"{names[path[0]]}{number}"))
                bindings.append(struct("=", hole, _at(call, path)))
            yield self.case(conjunction([goal, *bindings]), use.module, like=case)

    @cached_property
    def _narrower(self) -> Narrower:
        return Narrower(self._program, Router(self._graph))


Path = tuple[int, ...]  # the positions of the arguments that lead to a subterm


def _spread(examples: Iterable[Struct], count: int) -> list[Struct]:
    """A varied choice of examples: the smallest with each functor, and then others of all sizes."""
    seen: set[object] = set()
    varied, examples = [], sorted(examples, key=term_size)
    for example in examples:
        functors = {(t.name, len(t.args)) for t in subterms(*example.args) if type(t) is Struct and t.args}
        if not functors <= seen:
            seen |= functors
            varied.append(example)
    return list(dict.fromkeys(chain(varied, examples[:: -(len(examples) // count + 1)])))[:count]


def _fits(args: Sequence[Term], mode: Mode) -> bool:
    return all(is_member(arg, wanted.type) for arg, wanted in zip(args, mode.args, strict=True))


def _is_short(term: Term) -> bool:
    return len(split_list(term)[0]) in (1, 2)


def _twice(term: Term) -> Term:
    items, end = split_list(term)
    return make_list(items * 2, end)


def _is_cell(term: Term) -> bool:
    return has_functor(term, CONS, 2) or has_functor(term, NIL, 0)


def _parts(term: Term, path: Path) -> Iterable[Path]:
    """The constants in a term, and the tails of its lists."""
    if type(term) is Struct and term.args:
        for n, arg in enumerate(term.args):
            yield from [(*path, n)] if n == 1 and has_functor(arg, CONS, 2) and _is_cell(term) else ()
            yield from _parts(arg, (*path, n))
    elif not variables(term):
        yield path


def _at(term: Term, path: Path) -> Term:
    for n in path:
        assert type(term) is Struct
        term = term.args[n]
    return term


def _with(term: Term, path: Path, part: Term) -> Term:
    if not path:
        return part
    assert type(term) is Struct
    return term.with_args(_with(a, path[1:], part) if n == path[0] else a for n, a in enumerate(term.args))
