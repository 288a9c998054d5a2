"""Rules, and what they find. Findings hold only places and text, so they can cross between processes."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.syntax.places import Diagnostic, InputError, Note, Place

ERROR = "error"
WARNING = "warning"
OFF = "off"

# A run that can be pasted into Prolog; a run in which some calls had made-up results; the summaries alone;
# or some path of the summaries, on which the variable is a singleton.
EvidenceKind: TypeAlias = Literal["witness", "stand-ins", "every-path", "singleton"]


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
    cause: tuple[Place, ...] = ()  # findings with the same one are one finding. By default it is `place`
    follows: tuple[
        Place, ...
    ] = ()  # it is merged into a finding that stands at one of these, if there is one
    weight: int = 0  # of findings with one cause, the heaviest tells the story best
    also: "tuple[Finding, ...]" = ()  # the others that were merged into it
    fix: Fix | None = None  # its cure, if that is mechanical
    unless_called: Place | None = None  # it is dropped if some program calls the predicate that starts here
    is_declared: bool = False  # its entry was declared
    trail: Trail | None = None  # if it has an entry
    evidence: EvidenceKind | None = None  # none for a finding about the text, such as a syntax error

    @staticmethod
    def of(diagnostic: Diagnostic) -> "Finding":
        return Finding(diagnostic.rule, diagnostic.severity, diagnostic.place, diagnostic.message)

    @property
    def places(self) -> list[Place]:
        """Every place that it shows. An `allow` comment counts at any of them."""
        return list(dict.fromkeys([self.place, *(note.place for note in self.related)]))

    def may_excuse(self, other: "Finding") -> bool:
        """Whether allowing this finding also allows another with the same cause.

        It does not if the other has a declared entry and a different severity.
        """
        return self.severity == other.severity or not other.is_declared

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
