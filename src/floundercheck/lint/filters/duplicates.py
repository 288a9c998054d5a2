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
    groups: list[list[Finding]] = []
    known: dict[object, list[Finding]] = {}
    for finding in sorted(findings, key=_rank):
        keys = _keys(finding)
        group = next((known[key] for key in keys if key in known), [])
        if not group:
            groups.append(group)
        group.append(finding)
        for key in keys:
            known.setdefault(key, group)
    return [
        replace(best, also=(*best.also, *others, *(e for each in others for e in each.also)))
        for best, *others in groups
    ]


def _rank(finding: Finding) -> tuple[object, ...]:
    gravity = finding.is_meant, finding.severity != ERROR
    return (
        gravity,
        not finding.fix,
        _PRECEDENCE[finding.rule],
        -finding.weight,
        len(finding.related),
        finding.order,
    )


def _keys(finding: Finding) -> list[object]:
    if finding.rule == not_analysed.RULE.name:  # its message names the cause
        return [(os.path.realpath(finding.place.path), finding.message)]
    if finding.entry is None and finding.cause:
        return [tuple(map(_identity, finding.cause))]
    if finding.entry is None:
        return [(_identity(finding.place), finding.rule, finding.message)]
    own = ("construct", _identity(finding.construct)) if finding.construct else _identity(finding.place)
    keys: list[object] = [own, *map(_identity, finding.follows)]
    return [*keys, tuple(map(_identity, finding.cause))] if finding.cause else keys


def _identity(place: Place) -> tuple[str, int, int]:
    return os.path.realpath(place.path), place.line, place.column
