"""Findings in SARIF 2.1.0, with the fields that GitHub's code scanning requires."""

import json
import os
import re
from collections import Counter
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

from floundercheck.lint.filters.baseline import fingerprint
from floundercheck.lint.findings import Finding, Rule
from floundercheck.lint.linter import Report
from floundercheck.lint.rules.registry import RULES
from floundercheck.report.github import repository_path
from floundercheck.report.rules import rule_page
from floundercheck.report.terminal import json_text, printable
from floundercheck.syntax.places import Place
from floundercheck.version import __version__

SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"

_DOUBLED_BRACES = str.maketrans({"{": "{{", "}": "}}"})


def sarif_text(report: Report) -> str:
    seen: Counter[str] = Counter()
    results = []
    for finding in report.findings:
        key = fingerprint(finding, report.texts, os.curdir)._replace(path=repository_path(finding.place.path))
        digest = sha256(json.dumps(key[:4]).encode()).hexdigest()[:16]
        seen[digest] += 1
        results.append(_result(finding, f"{digest}:{seen[digest]}"))
    driver = {"name": "floundercheck", "version": __version__, "rules": list(map(_rule, RULES.values()))}
    invocation = {
        "executionSuccessful": not report.is_incomplete,
        "toolExecutionNotifications": [
            *(_notification("error", message, place) for message, place in report.problems),
            *(_notification("note", message, place) for place, message in report.every_note),
        ],
    }
    run = {
        "tool": {"driver": driver},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return json_text({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]})


def _rule(rule: Rule) -> dict[str, object]:
    return {
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": " ".join(rule.explanation.split())},
        "help": {"text": " ".join(rule.remedy.split()), "markdown": rule_page(rule)},
        "defaultConfiguration": {"level": rule.severity},
    }


def _result(finding: Finding, identity: str) -> dict[str, object]:
    witness = f". Witness: ?- {finding.witness}." if finding.witness else ""
    # GitHub shows a related place only if the message links to it.
    links = [f"[{_in_link(note.message)}]({number})" for number, note in enumerate(finding.related, 1)]
    return {
        "ruleId": finding.rule,
        "ruleIndex": list(RULES).index(finding.rule),
        "level": finding.severity,
        "message": {"text": "\n".join([_plain(finding.message + witness), *links])},
        "locations": [_location(finding.place)],
        "relatedLocations": [
            {"id": number, **_location(note.place), "message": {"text": _plain(note.message)}}
            for number, note in enumerate(finding.related, 1)
        ],
        # GitHub's uploader adds its own, primaryLocationLineHash.
        "partialFingerprints": {"floundercheck/v1": identity},
    }


def _notification(level: str, message: str, place: Place | None) -> dict[str, object]:
    return {
        "level": level,
        "message": {"text": _plain(message)},
        "locations": [_location(place)] if place else [],
    }


def _plain(text: str) -> str:
    """Escapes what would be read as a placeholder, as `{0}` is, or as a link, as `[text](1)` is."""
    return re.sub(r"[][]|\\(?=\\*[][])", r"\\\g<0>", text).translate(_DOUBLED_BRACES)


def _in_link(text: str) -> str:
    return re.sub(r"[][\\]", r"\\\g<0>", printable(text)).translate(_DOUBLED_BRACES)


def _location(place: Place) -> dict[str, object]:
    path = repository_path(place.path)
    uri = Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(path))
    region = {
        "startLine": place.line,
        "startColumn": place.column,
        "endLine": place.end_line,
        "endColumn": place.end_column,
    }
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
