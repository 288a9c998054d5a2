"""The result of `lint`, as text and as JSON."""

from collections import Counter
from collections.abc import Iterator

from floundercheck.lint.entries.entries import Origin
from floundercheck.lint.findings import ERROR, WARNING, Finding
from floundercheck.lint.job import Conclusion
from floundercheck.lint.linter import Report
from floundercheck.lint.texts import Texts
from floundercheck.report.excerpts import Excerpts
from floundercheck.report.terminal import Line, message_line, note_json
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.wording import counted

MAX_EXCERPTS = 3  # among the notes of one finding
MAX_ASSUMPTIONS = 10  # that are shown in text
MAX_SKIPPED = 5


def lint_json(report: Report) -> dict[str, object]:
    severities = Counter(finding.severity for finding in report.findings)
    return {
        "findings": [_finding_json(finding) for finding in report.findings],
        "entries": [_conclusion_json(conclusion) for conclusion in report.conclusions],
        "problems": [
            note_json(Note(place, message)) if place else {"message": message}
            for message, place in report.problems
        ],
        "summary": {
            "files": len(report.files),
            **{key: report.counts[key] for key in ("proved", "refuted", "unknown", "assuming")},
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
        "related": [note_json(note) for note in finding.related],
        "witness": witness,
    }


def _conclusion_json(conclusion: Conclusion) -> dict[str, object]:
    return {
        "entry": conclusion.entry,
        "origin": conclusion.origin.value,
        "path": conclusion.place.path,
        "line": conclusion.place.line,
        "verdict": conclusion.verdict,
        "evidence": conclusion.evidence,
        "assumptions": [note_json(note) for note in conclusion.assumptions],
    }


def lint_lines(report: Report, *, in_full: bool) -> Iterator[Line]:
    for finding in report.findings:
        yield message_line(finding.place, finding.severity, finding.message, finding.rule)
        if in_full:
            yield from _details(finding, report.texts)
            yield []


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


def _excerpt(texts: Texts, place: Place, label: str, style: str, indent: str) -> list[Line]:
    source = texts.source(place.path)
    if source is None or place.line > source.text.count("\n") + 1:  # it may have been edited since
        return []
    return Excerpts([source]).lines(place, label, style, indent)


def remark_lines(report: Report) -> Iterator[Line]:
    """What goes to standard error: files that were skipped, what proofs assume, and what went wrong."""
    for path in report.perl[:MAX_SKIPPED]:
        yield message_line(path, "note", "skipped, since it looks like Perl")
    if (more := len(report.perl) - MAX_SKIPPED) > 0:
        yield message_line("floundercheck", "note", f"skipped {counted(more, 'more Perl file')}")
    assumed: dict[Note, str] = {}
    for conclusion in report.conclusions:
        if conclusion.verdict == "proved" and conclusion.origin is Origin.DECLARED:
            for note in conclusion.assumptions:
                assumed.setdefault(note, conclusion.entry)
    for note, entry in list(assumed.items())[:MAX_ASSUMPTIONS]:
        yield message_line(note.place, "note", f"{entry} is proved, with a proviso: {note.message}")
    if (more := len(assumed) - MAX_ASSUMPTIONS) > 0:
        yield message_line("floundercheck", "note", f"--format json lists {counted(more, 'more assumption')}")
    for message, place in report.problems:
        yield message_line(place or "floundercheck", ERROR, message)


def summary_line(report: Report) -> Line:
    severities, counts = Counter(finding.severity for finding in report.findings), report.counts
    found = ", ".join(counted(severities[each], each) for each in (ERROR, WARNING) if severities[each])
    style = "bold red" if severities[ERROR] else "bold yellow" if found or report.problems else "bold green"
    hidden = {"allowed": report.allowed, "in the baseline": report.known}
    aside = ", ".join(f"{number} {what}" for what, number in hidden.items() if number)
    assuming = f" ({counts['assuming']} on assumptions)" if counts["assuming"] else ""
    return [
        (found or "No findings", style),
        f" in {counted(len(report.files), 'file')}{f' ({aside})' if aside else ''}. Entries: ",
        f"{counts['proved']} proved{assuming}, {counts['refuted']} refuted, {counts['unknown']} unknown.",
        " Not everything could be checked." * report.is_incomplete,
    ]
