"""The result of `lint`, as text and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence

from floundercheck.lint.conclusions import Conclusion, count
from floundercheck.lint.entries.entry import Origin
from floundercheck.lint.findings import ERROR, WARNING, Finding
from floundercheck.lint.linter import Report
from floundercheck.lint.texts import Texts
from floundercheck.report.excerpts import Excerpts
from floundercheck.report.loading import abridged, loading_notes
from floundercheck.report.terminal import Line, message_line, note_json
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.wording import counted, listed

MAX_EXCERPTS = 3  # among the notes of one finding
MAX_ASSUMPTIONS = 10  # that are shown in text

_VERDICTS = {"safe": "proved", "flounders": "refuted", "unknown": "unknown"}  # as lint's output names them
_STYLES = {"safe": "green", "flounders": "bold red", "unknown": "bold yellow"}


def lint_json(report: Report, *, every_entry: bool = False) -> dict[str, object]:
    severities, counts = Counter(finding.severity for finding in report.findings), count(report.conclusions)
    shown = [each for each in report.conclusions if every_entry or each.origin.is_declared]
    return {
        "findings": [_finding_json(finding) for finding in report.findings],
        "entries": [_conclusion_json(conclusion) for conclusion in shown],
        "problems": [
            note_json(Note(place, message)) if place else {"message": message}
            for message, place in report.problems
        ],
        "notes": [note_json(note) for note in report.every_note],
        "skipped": [{"path": path, "looks_like": language} for path, language in report.skipped.items()],
        "summary": {
            "files": len(report.files),
            "summarised": report.summarised,
            **{name: counts[verdict] for verdict, name in _VERDICTS.items()},
            "assuming": counts["assuming"],
            "errors": severities[ERROR],
            "warnings": severities[WARNING],
            "allowed": report.allowed,
            "baselined": report.known,
        },
    }


def _finding_json(finding: Finding) -> dict[str, object]:
    witness = {"goal": finding.witness, "pending": list(finding.pending)} if finding.witness else None
    return {
        "rule": finding.rule,
        "severity": finding.severity,
        **note_json(Note(finding.place, finding.message)),
        "end_line": finding.place.end_line,
        "end_column": finding.place.end_column,
        "entry": finding.entry,
        "evidence": finding.evidence,
        "related": [note_json(note) for note in finding.related],
        "witness": witness,
    }


def _conclusion_json(conclusion: Conclusion) -> dict[str, object]:
    return {
        "entry": conclusion.entry,
        "origin": conclusion.origin.value,
        "path": conclusion.place.path,
        "line": conclusion.place.line,
        "verdict": _VERDICTS[conclusion.verdict],
        "evidence": conclusion.evidence,
        "assumptions": [note_json(note) for note in conclusion.assumptions],
        "delays": conclusion.delays,
        "reason": conclusion.reason,
    }


def lint_lines(report: Report, *, in_full: bool) -> Iterator[Line]:
    shown, left_out = abridged(report.findings)
    for finding in shown:
        yield message_line(finding.place, finding.severity, finding.message, finding.rule)
        if in_full:
            yield from _details(finding, report.texts)
            yield []
    yield from left_out


def entry_lines(report: Report) -> Iterator[Line]:
    """The entries that can reach a delay, each with its verdict and what stands in the way of a proof."""
    for each in report.conclusions:
        if each.delays:
            verdict = (_VERDICTS[each.verdict], _STYLES[each.verdict])
            evidence = f" by the {each.evidence}" if each.verdict == "safe" else ""
            heading: Line = [
                f"{each.place}: ",
                (each.entry, "bold"),
                f" ({each.origin}): ",
                verdict,
                evidence,
            ]
            if each.verdict != "safe":
                yield [*heading, f": {each.reason}"]
                continue
            yield [*heading, ", with assumptions" if each.assumptions else ""]
            for note in each.assumptions[:MAX_EXCERPTS]:
                yield ["  ", *message_line(note.place, "note", note.message)]
            if (more := len(each.assumptions) - MAX_EXCERPTS) > 0:
                yield [f"  --format json lists {counted(more, 'more assumption')}"]


def _details(finding: Finding, texts: Texts) -> Iterator[Line]:
    style = "bold red" if finding.severity == ERROR else "bold yellow"
    yield from _excerpt(texts, finding.place, finding.label, style, "  ")
    for number, note in enumerate(finding.related):
        yield ["  ", *message_line(note.place, "note", note.message)]
        if number < MAX_EXCERPTS and note.place != finding.place:
            yield from _excerpt(texts, note.place, "", "bold cyan", "    ")
    if finding.witness:
        yield ["  ", ("witness:", "bold"), f" ?- {finding.witness}."]
    for goal in finding.pending:
        yield ["  ", ("waiting:", "bold"), f" {goal}"]
    allow = f"; if it is meant, add `% floundercheck: allow {finding.rule}`" if finding.entry else ""
    yield ["  ", ("help:", "bold"), f" see `floundercheck explain {finding.rule}`{allow}"]


def _excerpt(texts: Texts, place: Place, label: str, style: str, indent: str) -> list[Line]:
    source = texts.source(place.path)
    if source is None or place.line > source.text.count("\n") + 1:  # it may have been edited since
        return []
    return Excerpts([source]).lines(place, label, style, indent)


def remark_lines(report: Report) -> Iterator[Line]:
    """What goes to standard error: what was skipped or guessed, what proofs assume, and what went wrong."""
    yield from loading_notes(report)
    assumed: dict[Note, str] = {}
    for conclusion in report.conclusions:
        if conclusion.verdict == "safe" and conclusion.origin is Origin.DECLARED:
            for note in conclusion.assumptions:
                assumed.setdefault(note, conclusion.entry)
    for note, entry in list(assumed.items())[:MAX_ASSUMPTIONS]:
        yield message_line(note.place, "note", f"{entry} is proved, with a proviso: {note.message}")
    if (more := len(assumed) - MAX_ASSUMPTIONS) > 0:
        yield message_line("floundercheck", "note", f"--format json lists {counted(more, 'more assumption')}")
    for message, place in report.problems:
        yield message_line(place or "floundercheck", ERROR, message)


def summary_lines(report: Report, *, entries_shown: bool) -> Iterator[Line]:
    if not (report.files or report.findings):
        yield [("No file was checked.", "bold yellow")]
        return
    severities = Counter(finding.severity for finding in report.findings)
    found = ", ".join(counted(severities[each], each) for each in (ERROR, WARNING) if severities[each])
    style = "bold red" if severities[ERROR] else "bold yellow" if found or report.problems else "bold green"
    hidden = {"allowed": report.allowed, "in the baseline": report.known}
    aside = ", ".join(f"{number} {what}" for what, number in hidden.items() if number)
    yield [
        (found or "No findings", style),
        f" in {counted(len(report.files), 'file')}{f' ({aside})' if aside else ''}.",
        " Not everything could be checked." * report.is_incomplete,
    ]
    if report.conclusions:
        yield [_entry_counts(report.conclusions)]
    if report.unexplained and not entries_shown:
        verdicts = count(report.unexplained)
        parts = [f"{verdicts[kind]} {_VERDICTS[kind]}" for kind in ("flounders", "unknown") if verdicts[kind]]
        entries = "entry has" if len(report.unexplained) == 1 else "entries have"
        yield [f"{listed(parts)} {entries} no finding; --show-entries says why."]


def _entry_counts(conclusions: Sequence[Conclusion]) -> str:
    delaying = count(each for each in conclusions if each.delays)
    others = count(each for each in conclusions if not each.delays)
    if others["safe"] == len(conclusions):
        return f"Entries: {others['safe']}, of which none reaches a delay{_assuming(others)}."
    text = f"Entries: {delaying['safe']} proved{_assuming(delaying)}, "
    text += f"{delaying['flounders']} refuted, {delaying['unknown']} unknown"
    return text + (f"; {others['safe']} more reach no delay{_assuming(others)}." if others["safe"] else ".")


def _assuming(counts: Counter[str]) -> str:
    return f" ({counts['assuming']} on assumptions)" if counts["assuming"] else ""
