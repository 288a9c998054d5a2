"""What `suggest` prints: text, JSON, or a diff."""

import os
from collections.abc import Iterator, Sequence
from difflib import diff_bytes, unified_diff
from io import BytesIO
from pathlib import Path

from floundercheck.delays.choosing import Judged, Suggestion
from floundercheck.lint.suggesting import Suggested
from floundercheck.report.terminal import Line, Verbatim, message_line, note_json
from floundercheck.syntax.places import Note
from floundercheck.syntax.wording import counted

MAX_NAMED = 6  # uses on one line

_STANDINGS = {
    ("safe", "safe"): "checked, neither flounders nor raises",
    ("safe", "unknown"): "proved not to flounder, but only sampled for errors",
    ("unknown", "safe"): "proved not to raise, but only sampled for floundering",
    ("unknown", "unknown"): "not proved, only sampled",
}


def suggestion_lines(suggested: Suggested, *, is_written: bool) -> Iterator[Line]:
    advice = suggested.advice
    for each in advice.suggestions:
        yield message_line(each.place, each.action, each.message)
        yield from (Verbatim([("    " + line, "green")]) for line in each.delay.splitlines())
        yield [f"  as it is, {each.reason}"]
        yield from _use_lines(each.uses)
    for place, message in advice.conflicts:
        yield message_line(place, "warning", message)
    told = {use for each in advice.suggestions for use in each.uses}
    if rest := [use for use in advice.asked if use not in told]:
        yield ["With no change:"]
        yield from _use_lines(rest)
    found = counted(len(advice.suggestions), "suggestion").capitalize()
    if not advice.suggestions:
        yield [f"{found} for {counted(suggested.files, 'file')}."]
    elif is_written:
        yield [f"{found}, written to {counted(len(suggested.contents), 'file')}."]
    else:
        yield [f"{found}. --diff shows the edits, and --write makes them."]


def _use_lines(uses: Sequence[Judged]) -> Iterator[Line]:
    groups: dict[str, list[str]] = {}
    for use in uses:
        fault = "still flounders" if use.floundering == "flounders" else "still raises"
        standing = _STANDINGS.get((use.floundering, use.instantiation), fault)
        assumes = ", on assumptions" if use.assumptions and "safe" in use[1:3] and standing != fault else ""
        groups.setdefault(standing + assumes, []).append(use.title)
    for standing, titles in sorted(groups.items()):
        more = f", and {len(titles) - MAX_NAMED} more" if len(titles) > MAX_NAMED else ""
        yield [f"  {standing}: {', '.join(titles[:MAX_NAMED])}{more}"]


def suggestions_json(suggested: Suggested, written: Sequence[str]) -> dict[str, object]:
    advice = suggested.advice
    return {
        "suggestions": [_suggestion_json(each) for each in advice.suggestions],
        "conflicts": [note_json(each) for each in advice.conflicts],
        "modes": [_use_json(each) for each in advice.asked],
        "diff": diff(suggested).decode(errors="replace"),
        "written": list(written),
        "problems": [
            note_json(Note(place, message)) if place else {"message": message}
            for message, place in suggested.problems
        ],
    }


def _suggestion_json(suggestion: Suggestion) -> dict[str, object]:
    return {
        **note_json(Note(suggestion.place, suggestion.message)),
        "predicate": suggestion.predicate,
        "action": suggestion.action,
        "delay": suggestion.delay,
        "reason": suggestion.reason,
        "checked": [use.title for use in suggestion.uses if use.is_proved],
        "modes": [_use_json(each) for each in suggestion.uses],
    }


def _use_json(use: Judged) -> dict[str, object]:
    return {
        "mode": use.title,
        "verdict": use.floundering,
        "instantiation": use.instantiation,
        "assumptions": [note_json(each) for each in use.assumptions],
    }


def diff(suggested: Suggested) -> bytes:
    """A unified diff for `patch -p1` and `git apply`, which take only a line feed for the end of a line."""
    lines: list[bytes] = []
    for path, contents in sorted(suggested.contents.items()):
        name = os.fsencode(Path(os.path.relpath(path)).as_posix())
        name += b"\t" * (b" " in name)
        old, new = (BytesIO(each).readlines() for each in contents)
        lines += diff_bytes(unified_diff, old, new, b"a/" + name, b"b/" + name)
    return b"".join(
        each if each.endswith(b"\n") else each + b"\n\\ No newline at end of file\n" for each in lines
    )
