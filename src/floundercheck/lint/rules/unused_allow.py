"""The rule `unused-allow`."""

from collections.abc import Collection, Iterable, Iterator

from floundercheck.lint.entries.comments import Allow
from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.syntax.wording import near_miss

RULE = Rule(
    "unused-allow",
    WARNING,
    summary="An `allow` comment silences nothing.",
    explanation="""\
The fault has been mended, the code has moved, or the rule's name is wrong. Left in place, the comment
could hide a new fault. Only rules that ran are judged: `unproved`, for one, only with `--strict`.""",
    remedy="Remove the comment, or correct its rule, or move it to a line that the finding shows.",
    fires="log(Line) :- freeze(Line, print(Line)).  % floundercheck: allow never-woken",
    silent="log(Line) :- freeze(_, print(Line)).  % floundercheck: allow never-woken",
)


def check(
    unused: Iterable[Allow], known: Collection[str], ran: Collection[str], findings: Collection[Finding]
) -> Iterator[Finding]:
    """A finding for each unused `allow`. `findings` are those that no comment silences."""
    for allow in unused:
        line = allow.place.path, allow.line
        meant = next((e.rule for e in findings if any(place[:2] == line for place in e.places)), None)
        if meant and meant != allow.rule:
            message = f"the finding on line {allow.line} is {meant}; write `allow {meant}`"
        elif allow.rule in ran:
            message = f"there is no {allow.rule} finding on line {allow.line} to allow"
        elif allow.rule not in known:
            message = unknown_rule(allow.rule, known) if allow.rule else "this comment names no rule to allow"
        else:
            continue
        yield Finding(RULE.name, RULE.severity, allow.place, message)


def unknown_rule(name: str, known: Collection[str]) -> str:
    return f"there is no rule {name}{near_miss(name, known) or '; the rules are ' + ', '.join(known)}"
