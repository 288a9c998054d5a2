"""Searches for the delays that cure a case, and that leave no other case worse off."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from floundercheck.delays.proposals import Allows, Proposal, Proposer
from floundercheck.delays.recursion import Recursion
from floundercheck.delays.runs import Case, Outcome, Runner
from floundercheck.delays.sites import Changes, Site, Sites
from floundercheck.delays.wakes import Wake

MAX_ALIKE = 3  # cases with one fault that are tried, since the smallest may have no answer
BEAM = 2  # partial cures that are taken further, at each depth
MAX_RUNS = 80  # of the faulty case, in one search
MAX_OVERRUNS = 20  # of those, that use all their steps


class Step(NamedTuple):
    """A change, with the case that it helps and what became of that without it."""

    proposal: Proposal
    case: Case
    before: Outcome


class Refusal(NamedTuple):
    """Why the likeliest change was not taken: it leaves the case, or another, with this outcome."""

    proposal: Proposal
    case: Case
    outcome: Outcome


# Gives a case that would be worse off with the changes, other than the one that they are for.
Harmed: TypeAlias = Callable[[Changes, Case | None], tuple[Case, Outcome] | None]


def changes_of(steps: Iterable[Step]) -> Changes:
    return {step.proposal.site: step.proposal.wake for step in steps}


class Search:
    """Tries changes of delays on cases.

    An outcome is that with the `accepted` steps, unless others are given.
    """

    def __init__(self, sites: Sites, accepted: Sequence[Step] = ()) -> None:
        """The programs of one project share their `accepted` steps, which the caller may add to."""
        self.sites = sites
        self.accepted = accepted
        self._recursion = Recursion(sites.program)
        self._runner: tuple[Changes, Runner] | None = None
        self._known: dict[Case, list[tuple[Changes, Outcome]]] = {}

    def outcome(self, case: Case, changes: Changes | None = None) -> Outcome:
        """What becomes of the case.

        It is run again only if it reached a predicate whose delays now differ.
        """
        changes = self.sites.own(changes_of(self.accepted) if changes is None else changes)
        for old, outcome in self._known.setdefault(case, []):
            if all(site.predicate not in outcome.reached for site, _ in old.items() ^ changes.items()):
                return outcome
        with self.sites.changed(changes):
            outcome = self.runner(changes).outcome(case)
        self._known[case].append((changes, outcome))
        return outcome

    def runner(self, changes: Changes) -> Runner:
        """A runner for the program with these changes, which it must have while the runner is in use."""
        if self._runner is None or self._runner[0] != changes:
            self._runner = changes, Runner(self.sites.program)
        return self._runner[1]

    def suspects(self, cases: Iterable[Case]) -> list[list[Case]]:
        """The first few cases that show each fault, or each test of an unbound variable."""
        groups: dict[object, list[Case]] = {}
        for case in cases:
            if (outcome := self.outcome(case)).fault or outcome.early:
                groups.setdefault(_place(outcome), []).append(case)
        return [group[:MAX_ALIKE] for group in groups.values()]

    def proposals(self, outcome: Outcome, changes: Changes, allows: Allows) -> list[Proposal]:
        with self.sites.changed(changes):
            return Proposer(self.sites, changes, self._recursion).proposals(outcome, allows)

    def cure(
        self, case: Case, harmed: Harmed, allows: Allows, depth: int = 1, *, may_fail: bool = False
    ) -> list[Step] | Refusal | None:
        """At most `depth` steps that cure the case and harm no other, or else why the likeliest was refused.

        A step that only uncovers the case's next fault is taken further. A delay can also end a fault by
        making the case fail sooner, which counts as a cure only if it `may_fail`.
        """
        start, refusals, tried = self.outcome(case), list[Refusal](), list[Outcome]()

        def is_cure(after: Outcome) -> bool:
            return _is_cured(case, start, after) and (bool(after.answers) or may_fail)

        def after_steps(steps: list[Step], before: Outcome) -> list[Step] | None:
            partial: dict[Site, tuple[list[Step], Outcome]] = {}
            changes, is_innermost = changes_of([*self.accepted, *steps]), before.fault == "raises"
            for proposal in self.proposals(before, changes, allows) if len(steps) < depth else ():
                if len(tried) >= MAX_RUNS or sum(each.fault == "loops" for each in tried) >= MAX_OVERRUNS:
                    return None
                if proposal.cause == "waits" and proposal.site in changes_of(steps):
                    continue
                further = [*steps, Step(proposal, case, before)]
                changed = changes_of([*self.accepted, *further])
                tried.append(after := self.outcome(case, changed))
                if is_cure(after):
                    if (harm := harmed(changed, case)) is None:
                        return further
                    # The earlier steps may have served only to bring the real fault to light.
                    last = changes_of([*self.accepted, further[-1]])
                    if steps and is_cure(self.outcome(case, last)) and harmed(last, case) is None:
                        return further[-1:]
                    refusals.append(Refusal(proposal, *harm))
                elif after.fault not in (None, before.fault):
                    refusals.append(Refusal(proposal, case, after))
                if not _has_moved(before, after, further):
                    continue
                if is_innermost and after.fault != "flounders":
                    is_innermost = False  # several delays there are better than one further out
                    if found := after_steps(further, after):
                        return found
                else:
                    partial.setdefault(proposal.site, (further, after))
            likeliest = sorted(partial.values(), key=lambda each: each[1].fault == "flounders")
            return next(filter(None, (after_steps(*each) for each in likeliest[:BEAM])), None)

        return after_steps([], start) or next(iter(refusals), None)

    def obstacle(self, outcome: Outcome) -> tuple[Site, Wake] | None:
        """A delay that is left waiting and can wait for no less, with what its goal needs."""
        with self.sites.changed(changes := changes_of(self.accepted)):
            return Proposer(self.sites, changes, self._recursion).obstacle(outcome)

    def harmed(
        self, cases: Iterable[Case], changes: Changes, besides: Case | None
    ) -> tuple[Case, Outcome] | None:
        """The first case that is worse off with these changes than with the accepted ones."""
        for case in cases:
            if case is not besides and is_worse(
                case, self.outcome(case), after := self.outcome(case, changes)
            ):
                return case, after
        return None


def _is_cured(case: Case, before: Outcome, after: Outcome) -> bool:
    """Whether the fault is gone. A case that only tested a variable early must now get other answers."""
    if not after.is_clean or is_worse(case, before, after):
        return False
    return before.fault is not None or (not after.early and after.answers.keys() != before.answers.keys())


def is_worse(case: Case, before: Outcome, after: Outcome) -> bool:
    """Whether a change gave the case a fault, or took away an answer that it rightly had."""
    if after is before:
        return False
    if before.fault is None and (after.fault or before.is_decided > after.is_decided):
        return before.is_decided or case.must_succeed or after.fault == "flounders"
    if case.expected is not None:
        return not before.answers.keys() & case.expected <= after.answers.keys()
    # Answers that rest on a test of an unbound variable may be wrong ones.
    is_doubtful = before.fault == "commits" or (before.early.keys() - after.early.keys() and after.is_clean)
    return not (is_doubtful and after.answers) and not before.answers.keys() <= after.answers.keys()


def _has_moved(before: Outcome, after: Outcome, steps: Sequence[Step]) -> bool:
    """Whether the case has another fault than before, and not just that the changed delays wait in vain."""
    if after.fault == "flounders":
        changed = {step.proposal.site.span for step in steps}
        if all((each.declaration or each.span) in changed for each in after.pending):
            return False
    return after.fault is not None and _place(before) != _place(after)


def _place(outcome: Outcome) -> object:
    """A key that is equal for two outcomes if they have the same fault at the same place."""
    if outcome.fault == "loops":
        return next((goal.span for (goal, unbound), _ in outcome.calls.most_common() if unbound), None)
    waiting = frozenset(each.declaration or each.span for each in outcome.pending)
    return outcome.fault, tuple(goal.span for goal in outcome.raised[:2]), frozenset(outcome.early), waiting
