"""Rules, and what they find. Findings hold only places and text, so they can cross between processes."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.syntax.places import Diagnostic, InputError, Note, Place

ERROR = "error"
WARNING = "warning"
OFF = "off"

# A run that can be pasted into Prolog; a run in which some calls had made-up results; or the summaries alone.
EvidenceKind: TypeAlias = Literal["witness", "stand-ins", "every-path"]


class Rule(NamedTuple):
    """A rule's page. Tests lint `fires` and `silent`, as example.pl, with any `other_files` beside it."""

    name: str
    severity: str
    summary: str
    explanation: str
    remedy: str
    fires: str
    silent: str
    other_files: tuple[tuple[str, str], ...] = ()


class Edit(NamedTuple):
    """`text` takes the place of a stretch of a file, which may be empty."""

    place: Place
    text: str


class Fix(NamedTuple):
    """A change that an editor can make for the user."""

    title: str
    edits: tuple[Edit, ...]


class Trail(NamedTuple):
    """The files that a finding's entry has to do with, by their real paths."""

    start: str | None  # the one that it stands in; None if it was asked for by a flag, or is a model
    reached: frozenset[str] = frozenset()  # those whose clauses it may run


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: str
    place: Place
    message: str
    related: tuple[Note, ...] = ()  # the path to the fault, which is shown in this order
    label: str = ""  # a few words to put under the source line
    witness: str | None = None  # a goal to paste at the top level
    pending: tuple[str, ...] = ()  # what the witness leaves waiting
    entry: str | None = None
    construct: Place | None = None  # what dropped the goal at `place`, or committed on it
    cause: tuple[Place, ...] = ()  # findings with the same one are one finding, wherever they stand
    follows: tuple[Place, ...] = ()  # goals whose findings, if they have any, have the same cause
    weight: int = 0  # of findings with one cause, the heaviest tells the story best
    also: "tuple[Finding, ...]" = ()  # the others that were merged into it
    fix: Fix | None = None  # its cure, if that is mechanical
    is_meant: bool = False  # it is never shown, but an `allow` comment for it is not unused
    is_declared: bool = False  # its entry was declared
    trail: Trail | None = None  # if it has an entry
    evidence: EvidenceKind | None = None  # none for a finding about the text, such as a syntax error

    @staticmethod
    def of(diagnostic: Diagnostic) -> "Finding":
        return Finding(diagnostic.rule, diagnostic.severity, diagnostic.place, diagnostic.message)

    @property
    def places(self) -> list[Place]:
        """Every place that it shows. An `allow` comment counts at any of them."""
        places = [self.place, self.construct, *(note.place for note in self.related)]
        return list(dict.fromkeys(filter(None, places)))

    @property
    def aliases(self) -> "list[Finding]":
        """The findings of the same cause that excuse it if they are excused, itself first.

        What a declared entry shows is not excused by a milder finding.
        """
        return [self, *(each for each in self.also if each.severity == self.severity or not self.is_declared)]

    @property
    def order(self) -> tuple[object, ...]:
        return self.place, self.rule, self.message, self.witness or "", self.related


class Problem(NamedTuple):
    """A part of the job that could not be done."""

    message: str
    place: Place | None = None

    @staticmethod
    def of(error: InputError) -> "Problem":
        return Problem(error.message, error.place)
