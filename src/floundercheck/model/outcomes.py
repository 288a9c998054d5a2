"""What comes of checking a program against a model."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

from floundercheck.graphs import reachable
from floundercheck.model.claims import Claim
from floundercheck.model.promises import WrittenPromise
from floundercheck.program.assumed_modes import Assumed
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct


class ModelStatus(StrEnum):
    MODEL = "model"  # closed under every clause
    HOLDS = "holds"  # true, but not closed
    VIOLATED = "violated"  # the least model has an atom outside them
    UNKNOWN = "unknown"  # not closed, and only something larger than the least model could be computed


class Cause(NamedTuple):
    """The clause or delay that is to blame for a wrong answer."""

    span: Span
    message: str | None  # None if it belongs to the wrong call itself, and not to a helper
    path: list[Note]  # the calls from the goal down to it
    wrong: Predicate  # of the deepest call that the model rules out


class Counterexample(NamedTuple):
    """Running `goal` ends in a way that the model rules out."""

    goal: str
    answer: str
    ending: Literal["succeeds", "flounders", "raises an instantiation error"]
    cause: Cause | None = None
    is_open: bool = False  # the answer has a variable


@dataclass(frozen=True, slots=True, eq=False)
class Violation:
    """A clause or delay declaration, at `span`, that breaks a line of the model, or may."""

    claim: Claim | WrittenPromise | Assumed
    predicate: Predicate
    name: str  # of a claim, such as "reverse_f"; or the words of a promise, for the mode that fails
    span: Span
    message: str  # it may be empty, if the example says all
    head: Struct | None = None  # one that the analysis finds outside the claim
    instance: str | None = None
    certain: bool = False  # the instance is no artefact of the domain
    passed_on: bool = False  # the rule is given a wrong answer by another, and is not itself at fault
    example: Counterexample | None = None
    doubts: tuple[Note, ...] = ()  # for a promise with no example: the calls down to what was not ruled out

    @property
    def subject(self) -> str:
        """The line of the model, as a message refers to it."""
        if type(self.claim) is WrittenPromise:
            return f"the promise that {self.predicate} {self.name}"
        return f"the claim for {self.name}" if type(self.claim) is Claim else "the assumption"

    @property
    def headline(self) -> str:
        """It opens with a real answer, if a run found one."""
        if (example := self.example) is None:
            return self.message
        happens = f"{example.goal} {example.ending}"
        if example.goal != example.answer:
            happens += f" as {example.answer}"
        elif example.ending == "succeeds" and example.is_open:
            happens += " and binds nothing"
        if type(self.claim) is WrittenPromise:
            return f"{happens}, but the model says that {self.predicate} {self.name}"
        return f"{happens}, but {self.subject} says that it cannot"

    @property
    def path(self) -> list[Note]:
        return self.example.cause.path if self.example and self.example.cause else list(self.doubts)


@dataclass(frozen=True, slots=True)
class Outcome:
    """The verdict on a model, with the violations, advice and assumptions that go with it."""

    verdict: ModelStatus
    violations: list[Violation] = field(default_factory=list)
    strengthening: list[str] = field(default_factory=list)  # lines of the model language
    assumptions: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)  # about lines of the model that are of no use

    def slips(self) -> list[list[Violation]]:
        """The violations in groups, one for each mistake that there seems to be, with the best shown first.

        One wrong clause can break several claims, and one wrong claim can be broken by several clauses.
        What is merely passed on goes with the group for the same place, or else with the first.
        """
        own = [each for each in self.violations if not each.passed_on]
        places = {each.span for each in own}
        own += [
            each
            for each in self.violations
            if each.passed_on
            and each.example
            and each.example.cause
            and each.span == each.example.cause.span
            and each.span not in places
        ]
        own = own or self.violations

        def alike(one: Violation) -> list[Violation]:
            return [each for each in own if each.span == one.span or each.claim is one.claim]

        def evidence(violation: Violation) -> tuple[bool, bool, bool]:
            example = violation.example
            return not example or example.ending == "succeeds", not example, not violation.certain

        groups: list[list[Violation]] = []
        for violation in sorted(own, key=evidence):
            if not any(violation in group for group in groups):
                groups.append(list(reachable([violation], alike)))
        for violation in (each for each in self.violations if each not in own):
            homes = (group for group in groups if any(each.span == violation.span for each in group))
            next(homes, groups[0]).append(violation)
        return groups
