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
    remedy="Remove the comment, or move it to the line of the finding or the line before.",
    fires="log(Line) :- freeze(Line, print(Line)).  % floundercheck: allow never-woken",
    silent="log(Line) :- freeze(_, print(Line)).  % floundercheck: allow never-woken",
)


def check(unused: Iterable[Allow], known: Collection[str], ran: Collection[str]) -> Iterator[Finding]:
    for allow in unused:
        if allow.rule in ran:
            message = f"there is no {allow.rule} finding on line {allow.line} to allow"
        elif allow.rule not in known:
            message = unknown_rule(allow.rule, known) if allow.rule else "this comment names no rule to allow"
        else:
            continue
        yield Finding(RULE.name, RULE.severity, allow.place, message)


def unknown_rule(name: str, known: Collection[str]) -> str:
    return f"there is no rule {name}{near_miss(name, known) or '; the rules are ' + ', '.join(known)}"
