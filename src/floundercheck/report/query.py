"""The results of `query`, as text and as JSON."""

from collections.abc import Iterator, Sequence

from floundercheck.execution.interpreter.outcomes import Pending
from floundercheck.execution.swipl.rewriting import ADVICE, needs_rewriting
from floundercheck.execution.witness.witness import ErrorWitness, Witness, place_of
from floundercheck.program.program import Program
from floundercheck.report.excerpts import Excerpts
from floundercheck.report.terminal import Line, note_json
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import variant_key
from floundercheck.syntax.wording import counted, listed
from floundercheck.verdict.queries import Result
from floundercheck.verdict.verdicts import Instantiation, Verdict

MAX_PLACES = 5  # of waiting goals
MAX_NOTES = 8
MAX_MODES = 6
MAX_TERM_LENGTH = 200
MAX_CALL_LENGTH = 70

_STYLES = {"safe": "bold green", "flounders": "bold red", "raises": "bold red", "unknown": "bold yellow"}
_ERROR_WORDS = {
    "safe": "raises no instantiation error",
    "raises": "raises an instantiation error",
    "unknown": "unknown whether it raises an instantiation error",
}
_MODE_TITLES = {False: ("safe modes", "green"), True: ("modes that do not flounder, but may raise", "yellow")}
_EVIDENCE = {"model": ", proved by the model", "run": ", by a run of the whole search tree", None: ""}


class QueryReport:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._excerpts = Excerpts(program.sources)
        self._paths = {source.path for source in program.sources}

    def json(self, result: Result) -> dict[str, object]:
        verdict = result.verdict
        content: dict[str, object] = {"query": result.query, "verdict": verdict.kind}
        if verdict.evidence:
            content["evidence"] = verdict.evidence
        if verdict.evidence or verdict.assumptions:
            content["assumptions"] = [note_json(note) for note in verdict.assumptions]
        if witness := verdict.witness:
            content["witness"] = {
                "goal": witness.text,
                "pending": witness.pending_texts(self._program),
                "places": [note_json(note) for note in witness.places(self._program)],
                "answer": witness.number,
                "confirmed": witness.confirmed,
            }
        if verdict.kind == "unknown":
            content["blame"] = [note_json(note) for note in verdict.blame_in(self._program)]
        if verdict.kind != "safe":
            content["safe_modes"] = [str(mode) for mode in result.safe_modes]
        if result.losses:
            content["losses"] = [note_json(note) for note in result.losses]
        if verdict.remarks:
            content["remarks"] = verdict.remarks
        return content | {"instantiation": self._instantiation_json(result.instantiation)}

    def _instantiation_json(self, found: Instantiation) -> dict[str, object]:
        content: dict[str, object] = {"verdict": found.kind}
        if found.evidence:
            content["evidence"] = found.evidence
        content["assumptions"] = [note_json(note) for note in found.assumptions]
        if witness := found.witness:
            content["witness"] = {
                "goal": witness.text,
                "answers": witness.answers,
                "places": [note_json(note) for note in witness.places],
                "confirmed": witness.confirmed,
            }
        if found.kind == "unknown":
            content["blame"] = [note_json(note) for note in found.blame_in(self._program)]
        if found.remarks:
            content["remarks"] = found.remarks
        return content

    def lines(self, result: Result) -> list[Line]:
        """One result as text. The verdict on floundering comes first, unless an error is the only fault."""
        query = _folded(" ".join(result.query.split()))
        parts = [self._floundering(result), self._errors(result.instantiation)]
        if result.verdict.kind == "safe" and result.instantiation.witness:
            parts.reverse()
        (heading, *details), (other, *more) = parts
        return [
            [(query, "bold"), ": ", *heading],
            *details,
            ["  ", *other],
            *(["  ", *each] for each in more),
        ]

    def _errors(self, found: Instantiation) -> list[Line]:
        lines = [_heading(_ERROR_WORDS[found.kind], found)]
        if witness := found.witness:
            lines += self._goal(witness)
            if witness.answers:
                lines.append([f"  after {counted(witness.answers, 'answer')}, so ask for all of them"])
            if places := witness.places:
                lines += [_note(places[0]), *self._excerpt(places[0].place, "bold red")]
                lines += _notes(places[1:], "    ")
        return (
            lines + self._doubt(found.blame_in(self._program)) + _notes(found.assumptions) + _remarks(found)
        )

    def _doubt(self, chain: list[Note]) -> list[Line]:
        return [*_notes(chain), *self._excerpt(chain[-1].place, "bold yellow")] if chain else []

    def _floundering(self, result: Result) -> list[Line]:
        verdict = result.verdict
        raises = verdict.kind == "safe" and result.instantiation.witness
        lines = [_heading("does not flounder" if raises else verdict.kind, verdict)]
        if verdict.witness:
            lines += self._witness(verdict.witness)
        if verdict.kind == "unknown":
            lines += self._doubt(verdict.blame_in(self._program))
        lines += _notes(verdict.assumptions) + _notes(result.losses) + _remarks(verdict)
        for may_raise, (title, style) in _MODE_TITLES.items():
            modes = [str(mode) for mode in result.safe_modes if (mode in result.raising_modes) == may_raise]
            more = f" and {len(modes) - MAX_MODES} more" if len(modes) > MAX_MODES else ""
            lines += [[f"  {title}: ", (", ".join(modes[:MAX_MODES]), style), more]] if modes else []
        return lines

    def _goal(self, witness: Witness | ErrorWitness) -> Iterator[Line]:
        confirmed = "  (confirmed in SWI-Prolog)" if witness.confirmed else ""
        yield ["  witness: ", (f"?- {witness.text}.", "bold"), confirmed]
        if needs_rewriting(self._program):
            yield [f"    {ADVICE}"]

    def _witness(self, witness: Witness) -> Iterator[Line]:
        yield from self._goal(witness)
        if witness.number > 1 or variant_key(witness.answer.goal) != variant_key(witness.goal):
            yield [f"  answer {witness.number}: {_folded(witness.write(witness.answer.goal))}"]
        by_place: dict[Place | None, list[Pending]] = {}
        for pending in witness.answer.pending:
            by_place.setdefault(place_of(pending, self._program), []).append(pending)
        for place, goals in list(by_place.items())[:MAX_PLACES]:
            yield from self._pending(witness, place, goals)
        if len(by_place) > MAX_PLACES:
            yield [f"  and goals at {len(by_place) - MAX_PLACES} more places; --format json lists them"]

    def _pending(self, witness: Witness, place: Place | None, goals: Sequence[Pending]) -> Iterator[Line]:
        """The first of the goals that wait at one place."""
        first = goals[0]
        message = _folded(witness.describe(first, self._program))
        message += f" (and {len(goals) - 1} more)" if len(goals) > 1 else ""
        if place:
            yield _note(Note(place, message))
            names = listed([name for name in dict.fromkeys(first.names) if name != "_"], "or")
            yield from self._excerpt(place, "bold red", f"waits for {names}" if names else "")
        else:
            yield [f"  {message}"]
        yield from _notes([note for note in _related(first, place) if note.place.path in self._paths], "    ")

    def _excerpt(self, place: Place, style: str, label: str = "") -> list[Line]:
        return self._excerpts.lines(place, label, style, indent="    ")


def _heading(words: str, verdict: Verdict | Instantiation) -> Line:
    proviso = ", with assumptions" if verdict.assumptions else ""
    return [(words, _STYLES[verdict.kind]), _EVIDENCE[verdict.evidence], proviso]


def _remarks(verdict: Verdict | Instantiation) -> list[Line]:
    return [["  ", ("note:", "cyan"), f" {remark}"] for remark in verdict.remarks]


def _related(pending: Pending, place: Place | None) -> Iterator[Note]:
    if pending.declaration and pending.declaration.place != place:
        yield Note(pending.declaration.place, "the declaration that delays it")
    yield from pending.origins
    for call in reversed(pending.calls):
        yield Note(call.place, f"reached through {_folded(' '.join(call.text.split()), MAX_CALL_LENGTH)}")


def _note(note: Note, indent: str = "  ") -> Line:
    return [indent, (f"{note.place}:", "dim"), f" {note.message}"]


def _notes(notes: Sequence[Note], indent: str = "  ") -> list[Line]:
    """The notes as lines, with the middle of a long list left out."""
    lines = [_note(note, indent) for note in notes]
    if len(lines) > MAX_NOTES + 1:
        lines[MAX_NOTES // 2 : -MAX_NOTES // 2] = [[indent, ("...", "dim")]]
    return lines


def _folded(text: str, length: int = MAX_TERM_LENGTH) -> str:
    """The text with its middle cut out if it is long. Its end names what a goal waits for."""
    return text if len(text) <= length else f"{text[: length * 3 // 4]} ... {text[-length // 4 :]}"
