"""The findings that a project has decided to live with. They are known by their code, not their lines.

In format 2 a record describes the cause of a finding. In format 1 it described the goal that waited, or the
construct that lost it, and so stood for all causes of that. Such a record is marked `anywhere` as it is read.
"""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

from floundercheck.lint.filters.duplicates import place_key
from floundercheck.lint.findings import Finding
from floundercheck.lint.texts import Texts
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.paths import relative
from floundercheck.syntax.places import InputError, Place, Source
from floundercheck.syntax.replacing import replace_file

FORMAT_VERSION = 2
MAX_CODE = 200

_CLAUSE_START = re.compile(r"[a-z][\w:]*|'[^']*'|[:?]-")


class Fingerprint(NamedTuple):
    path: str  # relative, with forward slashes
    rule: str
    within: str  # the name that the clause begins with
    code: str  # without layout
    anywhere: bool = False  # it is from format 1, and matches any place of a finding, whatever its rule


class Coverage(NamedTuple):
    """Where a run would have found a fault if it were still there. Files are named by their real paths."""

    rules: Mapping[str, Collection[str]] = {}  # for each file that was checked whole, the rules that ran
    undecided: Collection[tuple[str, str]] = ()  # the file and text of each clause of an unknown entry


def fingerprint(finding: Finding, texts: Texts, folder: str, place: Place | None = None) -> Fingerprint:
    """What a baseline records of the finding: the code at its cause, or at another `place` of it."""
    place = place or finding.place
    path = Path(relative(os.path.realpath(place.path), os.path.realpath(folder))).as_posix()
    source = texts.source(place.path)
    if source is None:
        return Fingerprint(path, finding.rule, "", "")
    end = place.end_column - 1 if place.end_line == place.line else None
    code = "".join(source.line(place.line)[place.column - 1 : end].split())
    return Fingerprint(path, finding.rule, _clause_name(source, place.line), code[:MAX_CODE])


def _clause_name(source: Source, line: int) -> str:
    starts = (_CLAUSE_START.match(source.line(number)) for number in range(line, 0, -1))
    return next((found[0] for found in starts if found), "")


class Baseline:
    def __init__(self, path: str, known: Counter[Fingerprint]) -> None:
        self._path = path
        self._folder = os.path.dirname(path) or os.curdir
        self._known = known

    @classmethod
    def to_write(cls, path: str) -> "Baseline":
        """The baseline at `path`, or an empty one if there is none yet."""
        return cls.read(path) if os.path.isfile(path) and os.path.getsize(path) else cls(path, Counter())

    @classmethod
    def read(cls, path: str) -> "Baseline":
        import json

        if not os.path.exists(path):
            raise InputError(f"{path}: no such baseline; make one with --write-baseline {path}")
        try:
            content = json.loads(read_source(path, "utf-8").text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: is not a baseline: {error}") from None
        match content:
            case {"format_version": int(version)} if version > FORMAT_VERSION:
                raise InputError(f"{path}: has format {version}, which needs a later floundercheck")
            case {"format_version": 1 | 2 as version, "findings": list(records)}:
                return cls(path, Counter(_from_record(record, path, version) for record in records))
        raise InputError(f"{path}: is not a baseline: expected `format_version` and `findings`")

    def new(self, findings: Sequence[Finding], texts: Texts) -> list[Finding]:
        """The findings that are not recorded. Each record excuses one, so a second copy of a fault is new."""
        left, new = self._known.copy(), []
        for finding in findings:
            ways = (each for each in (finding, *finding.also) if each.may_excuse(finding))
            keys = (fingerprint(each, texts, self._folder) for each in ways)
            if key := next((key for key in keys if left[key] > 0), None):
                left[key] -= 1
            else:
                new.append(finding)
        recorded = self._places_of_format_1(findings, texts)
        return [each for each in new if recorded.keys().isdisjoint(map(place_key, _every_place(each)))]

    def _places_of_format_1(self, findings: Sequence[Finding], texts: Texts) -> dict[object, Fingerprint]:
        """For each record of format 1, one place that it describes, if possible in a finding of its rule."""
        left = Counter({key: count for key, count in self._known.items() if key.anywhere})
        rules = sorted({key.rule for key in left})
        places = [(each, place) for each in findings for place in _every_place(each)] if left else []
        found: dict[object, Fingerprint] = {}
        for is_exact, (finding, place) in product((True, False), places):
            spellings = _spellings(fingerprint(finding, texts, self._folder, place)._replace(anywhere=True))
            keys = (
                key._replace(rule=rule)
                for key in spellings
                for rule in ([finding.rule] if is_exact else rules)
            )
            if place_key(place) not in found and (key := next((key for key in keys if left[key] > 0), None)):
                left[key] -= 1
                found[place_key(place)] = key
        return found

    def update(self, findings: Sequence[Finding], texts: Texts, coverage: Coverage) -> None:
        """Records these findings, and drops only the records that the run shows to be mended."""
        import json

        found = Counter(fingerprint(finding, texts, self._folder) for finding in findings)
        replaced = set(self._places_of_format_1(findings, texts).values())
        undecided: dict[str, list[str]] = {}
        for real, clause in coverage.undecided:
            undecided.setdefault(real, []).append("".join(clause.split()))

        def may_still_hold(key: Fingerprint) -> bool:
            real = os.path.realpath(os.path.join(self._folder, key.path))
            if key in replaced and real in coverage.rules:
                return False
            if key.rule not in coverage.rules.get(real, ()):
                return os.path.exists(real)
            return any(key.code in clause for clause in undecided.get(real, ()))

        def merged() -> str:
            known = Baseline.to_write(self._path)._known  # again, since another run may have written it
            self._known = found | Counter(filter(may_still_hold, known.elements()))
            records = list(map(_to_record, sorted(self._known.elements())))
            return json.dumps({"format_version": FORMAT_VERSION, "findings": records}, indent=2) + "\n"

        replace_file(self._path, merged)


def _every_place(finding: Finding) -> list[Place]:
    return [place for each in (finding, *finding.also) if each.may_excuse(finding) for place in each.places]


def _spellings(key: Fingerprint) -> Iterator[Fingerprint]:
    """The fingerprint, and then as releases before 0.3.0 stored it for a file that has stray bytes."""
    yield key
    for codec in ("cp1252", "latin-1") if not (key.within + key.code).isascii() else ():
        with suppress(UnicodeError):
            within, code = (text.encode("utf-8", "surrogateescape").decode(codec) for text in key[2:4])
            yield key._replace(within=within, code="".join(code.split())[:MAX_CODE])


def _to_record(key: Fingerprint) -> dict[str, object]:
    return {name: value for name, value in key._asdict().items() if value is not False}


def _from_record(record: object, path: str, version: object) -> Fingerprint:
    match record:
        case {"path": str(file), "rule": str(rule), "within": str(within), "code": str(code), **rest}:
            return Fingerprint(file, rule, within, code, version == 1 or rest.get("anywhere") is True)
    raise InputError(f"{path}: is not a baseline: each finding needs path, rule, within, code")
