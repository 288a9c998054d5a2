"""One cause gives one finding, however many entries and programs reach it."""

import os
from collections.abc import Iterable
from dataclasses import replace

from floundercheck.lint.findings import ERROR, Finding
from floundercheck.lint.rules import not_analysed
from floundercheck.lint.rules.registry import RULES
from floundercheck.syntax.places import Place

_PRECEDENCE = {name: number for number, name in enumerate(RULES)}


def one_for_each_cause(findings: Iterable[Finding]) -> list[Finding]:
    """Keeps the gravest finding of each cause, and of those the one with the best story."""
    groups: dict[object, list[Finding]] = {}
    for finding in sorted(findings, key=_rank):
        groups.setdefault(_key(finding), []).append(finding)
    for group in list(groups.values())[::-1]:
        leaders = (groups.get(place_key(place)) for each in group for place in each.follows)
        if leader := next((each for each in leaders if each and each is not group), None):
            leader += group
            groups |= {key: leader for key, each in groups.items() if each is group}
    merged = {id(group): sorted(group, key=_rank) for group in groups.values()}
    return [replace(best, also=tuple(others)) for best, *others in merged.values()]


def _rank(finding: Finding) -> tuple[object, ...]:
    return (
        finding.severity != ERROR,
        finding.evidence == "singleton",
        finding.evidence == "stand-ins",
        not finding.fix,
        _PRECEDENCE[finding.rule],
        -finding.weight,
        len(finding.related),
        finding.order,
    )


def _key(finding: Finding) -> object:
    if finding.rule == not_analysed.RULE.name:  # its message names the cause
        return os.path.realpath(finding.place.path), finding.message
    if finding.cause:
        return tuple(part for place in finding.cause for part in place_key(place))
    if finding.entry is None:
        return place_key(finding.place), finding.rule, finding.message
    return place_key(finding.place)


def place_key(place: Place) -> tuple[str, int, int]:
    """A key that is the same for one place, by whatever path its file was reached."""
    return os.path.realpath(place.path), place.line, place.column
