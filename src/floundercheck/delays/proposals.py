"""The delays that might cure what a run has shown, the likeliest first."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.delays import wakes
from floundercheck.delays.needs import Needs
from floundercheck.delays.recursion import Recursion
from floundercheck.delays.runs import Chain, Outcome
from floundercheck.delays.sites import Changes, Site, Sites
from floundercheck.delays.styles import DECLARING, form_of, style_of
from floundercheck.delays.wakes import AT_ONCE, Test, Wake
from floundercheck.program.core.goals import Call, MetaCall, Wait
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Var

MAX_PROPOSALS = 30
MAX_FURTHER = 2  # arguments that a spec may have, besides those that shrink
MIN_GROWTH = 10  # calls on unbound arguments, before a recursion is taken to be what loops
NEAR = 3  # a delay among so many sites around a fault is strengthened rather than joined by another


class Proposal(NamedTuple):
    """A new delay for a site.

    `cause` is why it should wait for more, or "waits" if it should wait for less. `span` is the goal that
    shows this.
    """

    site: Site
    wake: Wake
    cause: Literal["needs", "decides", "generates", "waits"]
    span: Span | None
    is_likely: bool = True  # if not, it may wait for an argument that is always bound, and so never wait


Allows: TypeAlias = Callable[[Proposal], bool]


def awaits_more_variables(proposal: Proposal) -> bool:
    """Whether it waits for a variable that was not awaited, and not only for the inside of a term."""
    return wakes.shallow(proposal.wake) != wakes.shallow(proposal.site.wake)


class Proposer:
    """Proposes delays for a faulty run. The program must have the `changes` for as long as this is in use."""

    def __init__(self, sites: Sites, changes: Changes, recursion: Recursion) -> None:
        self._sites, self._changes, self._recursion = sites, changes, recursion
        self._program = sites.program
        self._strict = Needs(sites.program, is_strict=True)
        self._lenient = Needs(sites.program, is_strict=False)

    def proposals(self, outcome: Outcome, allows: Allows) -> list[Proposal]:
        found: dict[tuple[Site, Wake], Proposal] = {}
        for each in self._in_order(outcome):
            is_new = each.wake and each.wake != self._wake(each.site)
            if is_new and allows(each) and form_of(self._program, each.site, each.wake):
                found.setdefault((each.site, each.wake), each)
                if len(found) == MAX_PROPOSALS:
                    break
        return sorted(found.values(), key=self._is_out_of_style)

    def _is_out_of_style(self, proposal: Proposal) -> bool:
        is_declaring = style_of(self._program, proposal.site.span.source) in DECLARING
        return is_declaring and form_of(self._program, proposal.site, proposal.wake) == "wrapper"

    def obstacle(self, outcome: Outcome) -> tuple[Site, Wake] | None:
        """A delay that is left waiting and can wait for no less, with what its goal needs."""
        for pending in outcome.pending:
            site = self._holding(pending.declaration, pending.span, outcome)
            needed = site and self._lenient.wake(site)
            if site and needed and wakes.shallow(needed) == wakes.shallow(self._wake(site)):
                return site, wakes.shallow(needed)
        return None

    def _in_order(self, outcome: Outcome) -> Iterator[Proposal]:
        if outcome.fault == "loops":
            yield from self._for_recursions(outcome, MIN_GROWTH)
            return
        for pending in outcome.pending:
            if site := self._holding(pending.declaration, pending.span, outcome):
                yield from self._weaker(site, pending.span)
        if outcome.fault == "flounders":
            return
        for goal in outcome.held:  # it may be what should have bound the variable
            if site := self._site_of(goal):
                yield from self._weaker(site, goal.span)
        yield from self._for_chain(outcome.raised, "needs")
        for each in outcome.early.values():
            yield from self._for_chain(each, "decides")
        yield from self._for_early_calls(outcome)
        if outcome.fault:
            yield from self._for_recursions(outcome, 1)
            yield from self._for_switches(outcome)

    def _wake(self, site: Site) -> Wake:
        return self._changes.get(site, site.wake)

    # Waiting for what is needed

    def _site_of(self, goal: Call | MetaCall | Wait) -> Site | None:
        """Where the delay of a goal stands: on the predicate of a call, or else in its own text."""
        if type(goal) is Call:
            return self._sites.of_predicate(goal.predicate)
        return self._sites.of_delay(goal.span)

    def _for_chain(self, goals: Chain, cause: Literal["needs", "decides"]) -> Iterator[Proposal]:
        """Proposals for the sites on a chain of calls.

        The innermost come first, since a delay there keeps the most directions open.
        """
        found: list[Site | None] = []
        for goal in goals:
            found += [self._site_of(goal), None if type(goal) is Wait else self._sites.around(goal.span)]
        sites = list(dict.fromkeys(filter(None, found)))

        def rank(site: Site) -> int:
            if self._wake(site) and site in sites[:NEAR]:
                return 0
            return 2 if site.goal and style_of(self._program, site.span.source) in DECLARING else 1

        for site in sorted(sites[:NEAR], key=rank) + sites[NEAR:]:
            yield from (Proposal(site, wake, cause, goals[0].span) for wake in self._with_needs(site))

    def _for_early_calls(self, outcome: Outcome) -> Iterator[Proposal]:
        """Delays for the goals that ran while an argument that they test or need was unbound."""
        for goal, unbound in outcome.calls:
            if not (site := self._site_of(goal)) or (type(goal) is Call and site.goal):
                continue
            lacking = frozenset(n for n, var in enumerate(site.params) if n in unbound or var in unbound)
            if lacking and wakes.holds_back(self._strict.wake(site) or AT_ONCE, lacking):
                yield from (Proposal(site, wake, "decides", None) for wake in self._with_needs(site))

    def _with_needs(self, site: Site) -> Iterator[Wake]:
        """The site's present condition, joined with each way to wait for what its goal needs."""
        for needed in filter(None, (self._lenient.wake(site), self._strict.wake(site))):
            for wake in (self._natural(site, needed), wakes.shallow(needed), needed):
                yield wakes.both(self._wake(site), wake)

    def _natural(self, site: Site, needed: Wake) -> Wake:
        """The condition as a person would write it.

        That is `ground`, but `nonvar` for what clauses take apart, and wherever the style is `block`.
        """
        if site.goal is None and style_of(self._program, site.span.source) == "block":
            return wakes.shallow(needed)
        apart = self._passed_to(site, _taken_apart)
        return wakes.both(frozenset(frozenset(Test(n, n not in apart) for n, _ in spec) for spec in needed))

    def _passed_to(self, site: Site, positions: Callable[[Predicate], set[int]]) -> set[int]:
        """The parameters that the delayed call has in some positions of its predicate."""
        if type(call := site.delayed) is not Struct:
            return set()
        module = site.clause.module if site.clause else site.predicate.module
        args = [call.args[n] for n in positions(self._program.resolve(module, call.name, len(call.args)))]
        return {n for n, var in enumerate(site.params) if var in args}

    # Waiting for what a recursion or a choice of clauses goes by

    def _for_recursions(self, outcome: Outcome, least: int) -> Iterator[Proposal]:
        """Delays for the recursions that were called `least` times with no shrinking argument bound."""
        generating = Counter[Predicate]()
        states: dict[Predicate, list[tuple[Call, frozenset[int]]]] = {}
        for goal, unbound, count in _calls(outcome):
            if wakes.holds_back(self._recursion.wake(goal.predicate), unbound):
                # The library's own calls are not counted.
                generating[goal.predicate] += max(count, least) if goal.predicate.builtin else count
                states.setdefault(goal.predicate, []).append((goal, unbound))
        for predicate, count in generating.most_common():
            for goal, unbound in states[predicate] if count >= least else ():
                shrinking = wakes.ordered(self._recursion.wake(predicate))
                counters = sorted(unbound & self._recursion.counters(predicate))
                for further in (counters, *_subsets(unbound, MAX_FURTHER)):
                    yield from self._at_call(goal, [[*spec, *map(Test, further)] for spec in shrinking])
                # An argument that does not shrink may be bound piece by piece, by the recursion itself.
                for n in sorted(unbound):
                    yield from self._at_call(goal, [[*spec, Test(n, is_ground=True)] for spec in shrinking])

    def _for_switches(self, outcome: Outcome) -> Iterator[Proposal]:
        """Proposals to wait for an argument by which a predicate picks its clause, and which was unbound."""
        for goal, unbound, _ in _calls(outcome):
            if len(goal.predicate.clauses) > 1 and not goal.predicate.builtin:
                for spec in filter(None, _subsets(unbound & _keys(goal.predicate), MAX_FURTHER)):
                    yield from self._at_call(goal, [[*map(Test, spec)]])

    def _at_call(self, goal: Call, specs: list[list[Test]]) -> Iterator[Proposal]:
        """Proposals for a call: in the delay around it, or else on its predicate, or else in a new delay."""
        around, own = self._sites.around(goal.span), self._sites.of_predicate(goal.predicate)
        if around and (around.wake or own is None):
            at = {n: around.params.index(arg) for n, arg in enumerate(goal.args) if arg in around.params}
            if all(n in at for spec in specs for n, _ in spec):
                wake = frozenset(frozenset(Test(at[n], is_ground) for n, is_ground in spec) for spec in specs)
                yield Proposal(around, wakes.both(self._wake(around), wake), "generates", goal.span)
        if own and not own.goal:
            wake = frozenset(map(frozenset, specs))
            yield Proposal(own, wakes.both(self._wake(own), wake), "generates", goal.span)

    # Waiting for less

    def _holding(self, declaration: Span | None, span: Span | None, outcome: Outcome) -> Site | None:
        """The site whose delay holds back a goal that was left waiting."""
        if declaration is None:
            return self._sites.of_delay(span)
        delayed = (p for p in outcome.reached if any(each.span == declaration for each in p.delays))
        return next(map(self._sites.of_predicate, delayed), None)

    def _weaker(self, site: Site, span: Span | None) -> Iterator[Proposal]:
        """Conditions that wait for less than the present one, but still for all that the goal needs."""
        old, needed = self._wake(site), self._strict.wake(site)
        if needed is None:
            return
        shrinking = AT_ONCE if site.goal else self._recursion.wake(site.predicate)
        used = self._passed_to(site, lambda callee: _keys(callee) | self._recursion.counters(callee))
        used = used.union(*wakes.ways(needed))
        specs = list(map(frozenset, wakes.ordered(old)))

        def or_else(positions: set[int]) -> list[Wake]:
            return [
                wakes.both(old - {spec} | {spec | {Test(n)}}) for n in sorted(positions) for spec in specs
            ]

        natural = self._natural(site, needed)
        likely = [*(old - {spec} for spec in specs), wakes.shallow(old), *[natural] * (not shrinking)]
        likely += [*or_else(used), wakes.both(natural, shrinking)]
        for wake in (*likely, *or_else(set(range(len(site.params))) - used)):
            if wakes.implies(wakes.shallow(wake), wakes.shallow(needed)):
                yield Proposal(site, wake, "waits", span, wake in likely)


def _keys(predicate: Predicate) -> set[int]:
    """The arguments by which a predicate picks its clauses."""
    return {n for each in predicate.clauses for n, arg in enumerate(each.args) if type(arg) is not Var}


def _taken_apart(predicate: Predicate) -> set[int]:
    heads = [] if predicate.builtin else [clause.args for clause in predicate.clauses]
    return {n for head in heads for n, arg in enumerate(head) if type(arg) is Struct and arg.args}


def _calls(outcome: Outcome) -> Iterator[tuple[Call, frozenset[int], int]]:
    for (goal, unbound), count in outcome.calls.items():
        if type(goal) is Call and unbound:
            yield goal, frozenset(n for n in unbound if isinstance(n, int)), count


def _subsets(items: Iterable[int], most: int) -> Iterator[list[int]]:
    items = sorted(items)
    return (list(each) for size in range(most + 1) for each in combinations(items, size))
