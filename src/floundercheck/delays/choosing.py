"""Chooses the delays of a project, so that they serve the uses of all its programs."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from floundercheck import activity
from floundercheck.delays import wakes, wording
from floundercheck.delays.proposals import Proposal, awaits_more_variables
from floundercheck.delays.runs import Case, Outcome
from floundercheck.delays.search import Refusal, Search, Step, changes_of, is_worse
from floundercheck.delays.sites import Changes, Site, Sites
from floundercheck.delays.styles import DECLARING, style_of
from floundercheck.delays.uses import Callers, Cases, Use
from floundercheck.delays.writing import Written, edits_of
from floundercheck.domain.modes import Mode
from floundercheck.execution.shares import Share
from floundercheck.program.program import Program
from floundercheck.syntax.editing import Replacement, edited_text
from floundercheck.syntax.places import InputError, Note, Place, Source
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort

MAX_DEPTH = 8  # changes that one case may need
MAX_PRUNINGS = 3  # a change that is dropped may have stood in the way of a cure, so we look again
MAX_PROOF_ROUNDS = 4  # in which the prover's witnesses become cases


class Part(NamedTuple):
    """One program: the real paths of its files, and how to load it with other texts for some of them."""

    files: frozenset[str]
    load: Callable[[Mapping[str, str]], tuple[Program, list[Use]]]


class Judged(NamedTuple):
    """What the prover says of a use, with the suggested delays: "safe", "unknown", or else the fault."""

    title: str
    floundering: str
    instantiation: str
    assumptions: tuple[Note, ...]

    @property
    def is_proved(self) -> bool:
        return self.floundering == self.instantiation == "safe"


class Suggestion(NamedTuple):
    """One delay to add or change, with its reason and what the prover says of the uses that reach it."""

    place: Place
    predicate: str
    action: str  # add, strengthen, weaken or replace
    message: str
    reason: str
    delay: str  # as it is to be written
    uses: list[Judged]


@dataclass(slots=True)
class Advice:
    """All that `suggest` has to say of a project, and the edits that carry it out."""

    suggestions: list[Suggestion] = field(default_factory=list)
    conflicts: list[Note] = field(default_factory=list)  # the uses that no delay serves, and why
    asked: list[Judged] = field(default_factory=list)  # the uses that were asked for
    edits: dict[Source, list[Replacement]] = field(default_factory=dict)


class _Subject:
    """A loaded program, with its cases and what became of them."""

    def __init__(self, part: Part, files: Container[str], accepted: Sequence[Step], steps: int) -> None:
        self.program, self.uses = part.load({})
        self.search = Search(Sites(self.program, files), accepted)
        self.cases = Cases(self.search, Callers(self.program), self.uses, steps)
        self.witnesses: dict[Use, list[Case]] = {}
        self.owners: dict[Case, Use] = {}

    def cases_of(self, use: Use) -> list[Case]:
        found = [*self.cases.of(use), *self.witnesses.get(use, ())]
        for case in found:
            self.owners.setdefault(case, use)
        return found

    def serves_all_asked(self, like: Use) -> bool:
        """Whether each mode works that was asked for of the same predicate."""
        asked = (use for use in self.uses if use.kind == "asked" and not use.late and use.names == like.names)
        return not any(self.search.outcome(case).fault for use in asked for case in self.cases_of(use))

    def reaching(self, changes: Changes) -> Iterator[Use]:
        return self.cases.reaching(site.predicate for site in self.search.sites.own(changes))


class Chooser:
    """Chooses the delays of a project's programs. `files` are the real paths of those that may be changed."""

    def __init__(self, parts: Sequence[Part], files: Container[str], steps: int) -> None:
        self._parts, self._files, self._steps = parts, files, steps
        self._accepted: list[Step] = []
        self._subjects: dict[Part, _Subject] = {}
        self._refusals: dict[Case, Refusal | None] = {}
        self._hopeless: dict[Case, Outcome] = {}

    def advice(self) -> Advice:
        """The delays to suggest.

        A fault that the prover finds in them becomes a case, and they are chosen again.
        """
        for _ in range(MAX_PROOF_ROUNDS):
            self._accepted.clear()
            for _ in range(MAX_PRUNINGS):
                while sum(map(self._improve, self._parts)):
                    pass
                count = len(self._accepted)
                self._prune()
                if len(self._accepted) == count:
                    break
            advice, has_news = self._judged()
            if not has_news:
                break
        return advice

    def _subject(self, part: Part) -> _Subject:
        if part not in self._subjects:
            self._subjects[part] = _Subject(part, self._files, self._accepted, self._steps)
        return self._subjects[part]

    def _affected(self, changes: Changes) -> list[Part]:
        paths = {site.key[0] for site in changes}
        return [part for part in self._parts if not paths.isdisjoint(part.files)]

    def _improve(self, part: Part) -> bool:
        """Cures what it can in one program, and says whether it did."""
        subject, count, is_of_interest = self._subject(part), len(self._accepted), False
        for use in (each for each in subject.uses if each.kind != "likely" or each.late):
            if use.late and use.kind == "asked" and not subject.serves_all_asked(use):
                continue  # it cannot be made reversible
            activity.working_on(use.title)
            is_of_interest |= use.kind == "asked"
            for group in subject.search.suspects(subject.cases_of(use)):
                for case in group:
                    if (outcome := subject.search.outcome(case)).fault or outcome.early:
                        is_of_interest |= _is_conflict(use, outcome)
                        self._attempt(subject, use, case, may_fail=use.kind == "asked" and case is group[-1])
        if not (is_of_interest or part in self._affected(changes_of(self._accepted))):
            del self._subjects[part]  # a large project's programs do not all fit in memory
        return len(self._accepted) > count

    def _attempt(self, subject: _Subject, use: Use, case: Case, *, may_fail: bool) -> None:
        """Looks for the changes that cure one faulty case, and accepts them or notes why there are none."""
        if self._hopeless.get(case) is (outcome := subject.search.outcome(case)):
            return
        allows = partial(self._allows, subject.program, use, outcome)
        depth = 1 if use.kind == "likely" else MAX_DEPTH
        found = subject.search.cure(case, self._harmed, allows, depth, may_fail=may_fail)
        if isinstance(found, list):
            self._accepted += found
        else:
            self._refusals[case] = found
            if found is None or found.case is case:  # no other case stood in the way, so it would end alike
                self._hopeless[case] = outcome

    def _allows(self, program: Program, use: Use, outcome: Outcome, proposal: Proposal) -> bool:
        """Whether the use is reason enough for the proposal. A guessed or documented use is a weak one."""
        site = proposal.site
        if any(step.proposal[:2] == proposal[:2] for step in self._accepted):
            return False  # so that two cases cannot undo one another's cures for ever
        if proposal.cause == "waits":
            if use.kind == "documented" and not proposal.is_likely:
                return False
            # A `freeze/2` that is left waiting for a result is the way to write a lazy list.
            return not use.late and not (
                use.kind == "documented" and site.goal and site.goal.name == "freeze"
            )
        if use.kind == "likely" or not (outcome.fault or use.kind == "asked"):
            is_usual = not site.goal and style_of(program, site.span.source) in DECLARING
            return bool(site.wake or is_usual) and awaits_more_variables(proposal)
        return True

    def _harmed(self, changes: Changes, besides: Case | None) -> tuple[Case, Outcome] | None:
        """A case of any program that is worse off with the changes, and its outcome with them."""
        differing = dict(changes.items() ^ changes_of(self._accepted).items())
        for subject in map(self._subject, self._affected(differing)):
            cases = (case for use in subject.reaching(differing) for case in subject.cases_of(use))
            if harm := subject.search.harmed(cases, changes, besides):
                return harm
        return None

    def _prune(self) -> None:
        """Drops the changes that later ones have made needless, or have undone."""
        for site, wake in reversed(dict(changes_of(self._accepted)).items()):
            others = [step for step in self._accepted if step.proposal.site != site]
            if wake == site.wake or not self._harmed(changes_of(others), None):
                self._accepted[:] = others

    def _judged(self) -> tuple[Advice, bool]:
        """The advice for the accepted changes, and whether the prover found new cases in the edited text."""
        advice, has_news, changes = Advice(), False, changes_of(self._accepted)
        written = {
            site: Written(self._home(site).program, site, wake, changes) for site, wake in changes.items()
        }
        by_file: dict[str, list[Site]] = {}
        for site in changes:
            by_file.setdefault(site.key[0], []).append(site)
        advice.edits = {own[0].span.source: edits_of([written[s] for s in own]) for own in by_file.values()}
        texts = {source.path: edited_text(source, edits) for source, edits in advice.edits.items()}
        judged: dict[Site, list[Judged]] = {site: [] for site in changes}
        for part in [*dict.fromkeys([*self._affected(changes), *self._subjects])]:
            subject = self._subject(part)
            edited, uses = (
                part.load(texts) if part in self._affected(changes) else (subject.program, subject.uses)
            )
            _check_edits(subject, edited, changes)
            checker = Checker(edited, effort=Effort(self._steps))
            own = subject.search.sites.own(changes)
            later = _counterparts(subject.uses, uses)
            reaching = set(subject.reaching(changes))
            for use in (each for each in subject.uses if each.kind != "likely" and not each.late):
                cases = subject.cases_of(use)
                if use.kind == "asked" or use in reaching:
                    activity.working_on(use.title)
                    result, witnesses = _judge(checker, later.get(use, use), subject.cases)
                    if any(subject.search.outcome(case).fault == "raises" for case in cases):
                        result = result._replace(instantiation="raises")  # as when no `=>` rule matches yet
                    if new := [
                        each for each in witnesses if each not in cases and isinstance(use.subject, Mode)
                    ]:
                        subject.witnesses.setdefault(use, []).extend(new)
                        has_news = True
                    advice.asked += [result] * (use.kind == "asked")
                    reached = set().union(*(subject.search.outcome(case).reached for case in cases))
                    for site in (each for each in own if each.predicate in reached):
                        judged[site].append(result)
                advice.conflicts += self._conflict(subject, use)
        steps = {step.proposal.site: step for step in reversed(self._accepted)}
        found = (self._suggestion(steps[s], changes[s], written[s], _worst(judged[s])) for s in changes)
        advice.suggestions = sorted(found, key=lambda each: each.place)
        advice.conflicts, advice.asked = sorted(set(advice.conflicts)), _worst(advice.asked)
        return advice, has_news

    def _home(self, site: Site) -> _Subject:
        return next(each for each in self._subjects.values() if site.predicate in each.program.predicates)

    def _shown(self, case: Case) -> str:
        subject = next(each for each in self._subjects.values() if case in each.owners)
        return subject.owners[case].shown(subject.program, case)

    def _suggestion(self, step: Step, wake: wakes.Wake, written: Written, uses: list[Judged]) -> Suggestion:
        site = step.proposal.site
        action = "weaken" if wakes.implies(site.wake, wake) else "replace"
        if wakes.implies(wake, site.wake):
            action = "strengthen" if site.wake else "add"
        message = f"{wording.site_text(site)} should wait for {wording.awaited(site, wake)}"
        reason = wording.reason(step, self._shown(step.case))
        return Suggestion(site.span.place, str(site.predicate), action, message, reason, written.text, uses)

    def _conflict(self, subject: _Subject, use: Use) -> list[Note]:
        """Why no delay serves the use, if none does."""
        faulty = [each for each in subject.cases_of(use) if _is_conflict(use, subject.search.outcome(each))]
        if not faulty:
            return []
        case = next((each for each in faulty if self._refusals.get(each)), faulty[0])
        outcome = subject.search.outcome(case)
        why = "no delay that can be written there changes that"
        if outcome.fault == "flounders" and (obstacle := subject.search.obstacle(outcome)):
            why = f"{wording.site_text(obstacle[0])} cannot run without {wording.awaited(*obstacle)}"
        elif refusal := self._refusals.get(case):
            site, wake, *_ = refusal.proposal
            other = "it" if refusal.case is case else self._shown(refusal.case)
            change = f"{wording.site_text(site)} waits for {wording.awaited(site, wake)}"
            why = f"if {change}, {other} {wording.fault_text(refusal.outcome)}"
        elif use.kind != "asked":
            return []  # nothing shows that it has to do with delays
        span = subject.cases.predicate(use).span if isinstance(use.subject, Mode) else None
        message = f"no delay serves {use.title}: {self._shown(case)} {wording.fault_text(outcome)}, and {why}"
        return [Note((span or use.span).place, message)]


def _is_conflict(use: Use, outcome: Outcome) -> bool:
    """Whether to warn that no delay serves the use.

    A failing test or a documented generator is not enough.
    """
    if use.late or use.kind == "likely":
        return False
    return bool(outcome.fault) if use.kind == "asked" else outcome.fault == "raises" and outcome.has_waited


def _counterparts(before: Sequence[Use], after: Sequence[Use]) -> dict[Use, Use]:
    """Pairs each use with the same one in the edited program. Namesakes are paired in their order."""
    namesakes: dict[object, tuple[list[Use], list[Use]]] = {}
    for side, uses in enumerate((before, after)):
        for use in uses:
            namesakes.setdefault((use.title, use.module, use.span.source.path), ([], []))[side].append(use)
    return {old: new for olds, news in namesakes.values() for old, new in zip(olds, news, strict=False)}


def _worst(results: Sequence[Judged]) -> list[Judged]:
    """One result for each title. Two tests may share one, and it counts as proved only if both are."""
    found: dict[str, Judged] = {}
    for each in results:
        found[each.title] = min(found.get(each.title, each), each, key=_standing)
    return list(found.values())


def _standing(result: Judged) -> tuple[bool, int, bool]:
    verdicts = [result.floundering, result.instantiation]
    return {*verdicts} <= {"safe", "unknown"}, verdicts.count("safe"), not result.assumptions


def _judge(checker: Checker, use: Use, cases: Cases) -> tuple[Judged, list[Case]]:
    """What the prover says of a use, and a case for each of its witnesses."""
    if isinstance(use.subject, Mode):
        effort = checker.effort.share(Share.MADE_UP)
        verdict = checker.mode(use.subject, use.span, effort)
    else:
        effort = checker.effort
        verdict = checker.goal(use.subject, use.module, use.span)
    errors = checker.instantiation(use.subject, use.module, use.span, effort)
    floundering = "unknown" if verdict.kind == "safe" and verdict.possible_losses else verdict.kind
    goals = [each.goal for each in verdict.witnesses] + [each.goal for each in verdict.faults]
    goals += [errors.witness.goal] if errors.witness else []
    assumptions = tuple(sorted({*verdict.assumptions, *errors.assumptions}))
    found = [cases.case(goal, verdict.module) for goal in goals]
    return Judged(use.title, floundering, errors.kind, assumptions), found


def _check_edits(subject: _Subject, edited: Program, changes: Changes) -> None:
    """Checks that the edited text does on the modes' cases what the changes did when they were tried."""
    if edited is subject.program:
        return
    again = Search(Sites(edited, ()))
    modes = (use for use in subject.reaching(changes) if isinstance(use.subject, Mode))
    cases = (case for use in modes for case in subject.cases_of(use))
    is_same = not any(is_worse(case, subject.search.outcome(case), again.outcome(case)) for case in cases)
    if not is_same or len(edited.diagnostics) > len(subject.program.diagnostics):
        site = next(iter(subject.search.sites.own(changes)))
        message = "the delays that were chosen for this program do not work as they would be written"
        raise InputError(message, site.span.place)
