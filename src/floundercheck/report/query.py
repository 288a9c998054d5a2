"""The results of `query`, as text and as JSON."""

from collections.abc import Iterator, Sequence

from floundercheck.execution.interpreter.outcomes import Pending
from floundercheck.execution.swipl.rewriting import ADVICE, needs_rewriting
from floundercheck.execution.witness.witness import Witness, place_of
from floundercheck.program.program import Program
from floundercheck.report.excerpts import Excerpts
from floundercheck.report.terminal import Line, note_json
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import variant_key
from floundercheck.syntax.wording import listed
from floundercheck.verdict.queries import Result

MAX_PLACES = 5  # of waiting goals
MAX_NOTES = 8
MAX_MODES = 6
MAX_TERM_LENGTH = 200
MAX_CALL_LENGTH = 70

_STYLES = {"safe": "bold green", "flounders": "bold red", "unknown": "bold yellow"}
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
        return content

    def lines(self, result: Result) -> list[Line]:
        verdict = result.verdict
        query = _folded(" ".join(result.query.split()))
        heading: Line = [(query, "bold"), ": ", (verdict.kind, _STYLES[verdict.kind])]
        lines = [[*heading, _EVIDENCE[verdict.evidence], ", with assumptions" if verdict.assumptions else ""]]
        if verdict.witness:
            lines += self._witness(verdict.witness)
        if verdict.kind == "unknown" and (chain := verdict.blame_in(self._program)):
            lines += [*_notes(chain), *self._excerpt(chain[-1].place, "bold yellow")]
        lines += _notes(verdict.assumptions) + _notes(result.losses)
        lines += [["  ", ("note:", "cyan"), f" {remark}"] for remark in verdict.remarks]
        if modes := [str(mode) for mode in result.safe_modes]:
            more = f" and {len(modes) - MAX_MODES} more" if len(modes) > MAX_MODES else ""
            lines.append(["  safe modes: ", (", ".join(modes[:MAX_MODES]), "green"), more])
        return lines

    def _witness(self, witness: Witness) -> Iterator[Line]:
        confirmed = "  (confirmed in SWI-Prolog)" if witness.confirmed else ""
        yield ["  witness: ", (f"?- {witness.text}.", "bold"), confirmed]
        if needs_rewriting(self._program):
            yield [f"    {ADVICE}"]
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


def _related(pending: Pending, place: Place | None) -> Iterator[Note]:
    if pending.declaration and pending.declaration.place != place:
        yield Note(pending.declaration.place, "the declaration that delays it")
    yield from pending.origins
    for call in reversed(pending.calls):
        yield Note(call.place, f"reached through {_folded(' '.join(call.text.split()), MAX_CALL_LENGTH)}")


def _note(note: Note, indent: str = "  ") -> Line:
    return [indent, (f"{note.place}:", "dim"), f" {note.message}"]


def _notes(notes: Sequence[Note], indent: str = "  ") -> list[Line]:
    """With the middle of a long list folded."""
    lines = [_note(note, indent) for note in notes]
    if len(lines) > MAX_NOTES + 1:
        lines[MAX_NOTES // 2 : -MAX_NOTES // 2] = [[indent, ("...", "dim")]]
    return lines


def _folded(text: str, length: int = MAX_TERM_LENGTH) -> str:
    """Keeps the end too, which names what a goal waits for."""
    return text if len(text) <= length else f"{text[: length * 3 // 4]} ... {text[-length // 4 :]}"
