"""The findings that a project has decided to live with. They are known by their code, not their lines."""

import os
import re
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from floundercheck.lint.findings import Finding
from floundercheck.lint.texts import Texts
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import InputError, Source

FORMAT_VERSION = 1
MAX_CODE = 200

_CLAUSE_START = re.compile(r"[a-z][\w:]*|'[^']*'|[:?]-")


class Fingerprint(NamedTuple):
    path: str  # relative, with forward slashes
    rule: str
    within: str  # the name that the clause begins with
    code: str  # without layout


def fingerprint(finding: Finding, texts: Texts, folder: str) -> Fingerprint:
    place = finding.construct or finding.place
    path = Path(os.path.relpath(os.path.realpath(place.path), os.path.realpath(folder))).as_posix()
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
            case {"format_version": 1, "findings": list(records)}:
                return cls(path, Counter(_from_record(record, path) for record in records))
        raise InputError(f"{path}: is not a baseline: expected `format_version` and `findings`")

    def new(self, findings: Sequence[Finding], texts: Texts) -> list[Finding]:
        """Each record excuses one finding, so a second copy of a known fault is new."""
        left, new = self._known.copy(), []
        for finding in findings:
            keys = (fingerprint(each, texts, self._folder) for each in finding.aliases)
            if key := next((key for key in keys if left[key] > 0), None):
                left[key] -= 1
            else:
                new.append(finding)
        return new

    def update(self, findings: Sequence[Finding], texts: Texts, linted: Collection[str]) -> None:
        """Record these findings. What is known of files that were not `linted` is kept."""
        import json

        found = Counter(fingerprint(finding, texts, self._folder) for finding in findings)
        for key, count in self._known.items():
            real = os.path.realpath(os.path.join(self._folder, key.path))
            if real not in linted and os.path.exists(real):
                found[key] = max(found[key], count)
        self._known = found
        records = [key._asdict() for key in sorted(found.elements())]
        text = json.dumps({"format_version": FORMAT_VERSION, "findings": records}, indent=2)
        try:
            _replace_file(self._path, text + "\n")
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {(error.strerror or '').lower()}") from None


def _replace_file(path: str, text: str) -> None:
    """Writes a new file beside it and renames that, so that a failure leaves the old one whole."""
    import shutil

    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
        Path(path).write_text(text, encoding="utf-8")
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".floundercheck-{os.urandom(6).hex()}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _from_record(record: object, path: str) -> Fingerprint:
    match record:
        case {"path": str(file), "rule": str(rule), "within": str(within), "code": str(code)}:
            return Fingerprint(file, rule, within, code)
    raise InputError(f"{path}: is not a baseline: each finding needs {', '.join(Fingerprint._fields)}")
