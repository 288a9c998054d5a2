"""What `lint` says in text about loading, kept short so that it does not bury the other findings."""

from collections import Counter
from collections.abc import Iterator, Sequence

from floundercheck.lint.findings import ERROR, Finding
from floundercheck.lint.linter import Report
from floundercheck.lint.rules import missing_file, not_analysed, not_loaded, syntax_error
from floundercheck.report.terminal import Line, message_line
from floundercheck.syntax.wording import counted, not_found

MAX_IN_A_FILE = 3  # findings about loading
MAX_FINDINGS = 11
MAX_NOTES = 6

_RULES = [rule.RULE.name for rule in (syntax_error, not_analysed, missing_file, not_loaded)]  # gravest first


def abridged(findings: Sequence[Finding]) -> tuple[list[Finding], list[Line]]:
    """The findings to show, and lines that count the others and say what to do about unreadable files."""
    about_loading = [finding for finding in findings if finding.rule in _RULES]
    in_file, ranked = Counter[str](), []
    for finding in about_loading:
        in_file[finding.place.path] += 1
        if (number := in_file[finding.place.path]) <= MAX_IN_A_FILE:
            ranked.append(((finding.severity != ERROR, number, _RULES.index(finding.rule)), finding))
    kept = {id(finding) for _, finding in sorted(ranked, key=lambda pair: pair[0])[:MAX_FINDINGS]}
    hidden = [finding for finding in about_loading if id(finding) not in kept]
    messages = []
    if hidden:
        kinds = ", ".join(f"{count} {rule}" for rule, count in Counter(each.rule for each in hidden).items())
        files = counted(len({each.place.path for each in hidden}), "file")
        messages.append(f"--format json lists {len(hidden)} more in {files}: {kinds}")
    if any(each.rule == syntax_error.RULE.name and each.severity == ERROR for each in about_loading):
        messages.append(
            "to leave out a file, name it under `exclude` in the configuration, or with --exclude"
        )
    shown = [finding for finding in findings if finding.rule not in _RULES or id(finding) in kept]
    return shown, [message_line("floundercheck", "note", message) for message in messages]


def loading_notes(report: Report) -> Iterator[Line]:
    """What was skipped or guessed: one line for all the files of which the same is said."""
    paths: dict[str, list[str]] = {}
    for path, language in report.skipped.items():
        paths.setdefault(f"skipped, since it looks like {language}", []).append(path)
    for place, message in report.notes:
        paths.setdefault(message, []).append(place.path)
    for message, (first, *others) in list(paths.items())[:MAX_NOTES]:
        likewise = f" (and {others[0] if len(others) == 1 else counted(len(others), 'more file')})"
        yield message_line(first, "note", message + (likewise if others else ""))
    if (more := len(paths) - MAX_NOTES) > 0:
        yield message_line(
            "floundercheck", "note", f"--format json lists {counted(more, 'more note')} on loading"
        )
    if report.absent:  # however many there are, since each hides the faults that go through it
        where = report.absent[0].place if len(report.absent) == 1 else "floundercheck"
        yield message_line(where, "note", not_found(sorted(name for _, name in report.absent)))
