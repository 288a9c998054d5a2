"""Reading `floundercheck.toml`, or `[tool.floundercheck]` in `pyproject.toml`."""

import os
import re
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from floundercheck.lint.findings import ERROR, OFF, WARNING
from floundercheck.lint.project.exclusion import Exclusion
from floundercheck.lint.settings import DEFAULT_STEPS, Declared, ModelCheck, Settings
from floundercheck.program.assumed_modes import read_assumed, span_of
from floundercheck.program.core.dialects import DIALECTS
from floundercheck.program.documented_modes import is_mode
from floundercheck.program.search_path import FileName
from floundercheck.syntax.decoding import read_stored
from floundercheck.syntax.paths import spelt_like, upwards
from floundercheck.syntax.places import InputError, Note, Place, Source
from floundercheck.syntax.wording import near_miss

OWN_FILE = "floundercheck.toml"
SHARED_FILE = "pyproject.toml"
KEYS = (
    *("entries", "exclude", "rules", "dialect", "encoding", "libraries"),
    *("domains", "models", "baseline", "steps", "strict", "preload", "aliases", "assume"),
)

Value = TypeVar("Value")

_KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "a table"}
_ALIASED = re.compile(r"([a-z]\w*)\(\s*'?([^'()\0]*?)'?\s*\)")
_SECTION = re.compile(r"""tool["']?\s*\.\s*["']?floundercheck|^\s*floundercheck\s*[.=]""", re.MULTILINE)


def configuration_in(folder: str) -> Settings | None:
    """What the folder's own configuration says, if it has one."""
    paths = (os.path.normpath(os.path.join(folder, name)) for name in (OWN_FILE, SHARED_FILE))
    return next(filter(None, (_read(path, folder) for path in paths if os.path.isfile(path))), None)


def find_configuration(path: str) -> str | None:
    """The configuration file that governs a file."""
    found = (configuration_in(spelt_like(folder, path)) for folder in upwards(path))
    return next((settings.configuration for settings in found if settings), None)


def read_settings(path: str) -> Settings:
    settings = _read(path, os.path.dirname(path) or os.curdir)
    if settings is None:
        raise InputError(f"{path}: has no [tool.floundercheck] section")
    return settings


def _read(path: str, root: str) -> Settings | None:
    source = read_stored(path)
    is_shared = os.path.basename(path) == SHARED_FILE
    if is_shared and not _SECTION.search(source.text):
        return None
    content = _parse(source)
    tools = content.get("tool")
    if isinstance(tools, dict) and "floundercheck" in tools and (is_shared or len(content) == 1):
        content = _Table(tools, source, root).get("floundercheck", dict, {})
    elif is_shared:
        return None
    return _settings(_Table(content, source, root))


def _parse(source: Source) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(source.text)
    except (ValueError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
        if found is None:
            raise InputError(f"{source.path}: is not valid TOML: {error}") from None
        line, column = int(found[2]), int(found[3])
        raise InputError(
            f"not valid TOML: {found[1]}", Place(source.path, line, column, line, column)
        ) from None


class _Table:
    """A table of the configuration, whose values are checked as they are taken."""

    def __init__(self, content: Mapping[str, Any], source: Source, root: str) -> None:
        self.content = content
        self.source = source
        self.root = root

    def only(self, keys: Collection[str], what: str = "key") -> None:
        for key in self.content:
            if key == "confirm":
                raise self.error(key, "`confirm` runs the code, so only the flag --confirm can turn it on")
            if key not in keys:
                hint = near_miss(key, keys) or f"; the {what}s are {', '.join(keys)}"
                raise self.error(key, f"unknown {what} `{key}`{hint}")

    def get(self, key: str, kind: type[Value], default: Value) -> Value:
        value = self.content.get(key, default)
        if type(value) is not kind:
            raise self.error(key, f"`{key}` must be {_KINDS[kind]}")
        return value

    def choice(self, key: str, choices: Collection[str]) -> str | None:
        if key in self.content and self.get(key, str, "") not in choices:
            raise self.error(key, f"`{key}` must be one of {', '.join(choices)}")
        return self.content.get(key)

    def items(self, key: str, kind: type[Value]) -> list[Value]:
        values = self.get(key, list, [])
        if any(type(value) is not kind for value in values):
            raise self.error(key, f"each item of `{key}` must be {_KINDS[kind]}")
        return values

    def inner(self, content: Mapping[str, Any]) -> "_Table":
        return _Table(content, self.source, self.root)

    def path(self, text: str) -> str:
        if "\0" in text:
            raise InputError(f"{self.source.path}: {text!r} is not a valid file name")
        return os.path.normpath(os.path.join(self.root, text))

    def file_name(self, text: str) -> FileName:
        """A path, or `alias(path)` as Prolog writes it."""
        aliased = _ALIASED.fullmatch(text.strip())
        return FileName(aliased[1], aliased[2]) if aliased else FileName(None, self.path(text))

    def error(self, key: str, message: str) -> InputError:
        text = self.source.text
        section = _SECTION.search(text)
        written = re.compile(rf"(?<![\w-]){re.escape(key)}(?=[\"']?\s*[=.\]])")
        if found := written.search(text, section.start() if section else 0):
            return InputError(message, self.source.place(*found.span()))
        return InputError(f"{self.source.path}: {message}")


def _settings(table: _Table) -> Settings:
    from floundercheck.lint.rules.registry import RULES  # slow, and most commands need no rules

    table.only(KEYS)
    rules = table.inner(table.get("rules", dict, {}))
    rules.only(RULES, "rule")
    steps, baseline = table.get("steps", int, DEFAULT_STEPS), table.get("baseline", str, "")
    if steps < 0:
        raise table.error("steps", "`steps` must be 0 or more")
    source = f"{table.source.path}: the entry"
    return Settings(
        root=table.root,
        configuration=table.source.path,
        entries=tuple(
            Declared(text, "mode" if is_mode(text) else "goal", source, configured=True)
            for text in table.items("entries", str)
        ),
        models=tuple(_model(table.inner(each)) for each in table.items("models", dict)),
        exclusions=tuple(Exclusion(pattern, table.root) for pattern in table.items("exclude", str)),
        severities={rule: rules.choice(rule, (ERROR, WARNING, OFF)) or OFF for rule in rules.content},
        dialect=table.choice("dialect", DIALECTS),
        encoding=table.get("encoding", str, "") or None,
        libraries=tuple(map(table.path, table.items("libraries", str))),
        aliases=_aliases(table.inner(table.get("aliases", dict, {}))),
        preload=tuple(_preloaded(table, text) for text in table.items("preload", str)),
        assumed=tuple(_assumed(table, text) for text in table.items("assume", str)),
        domains=tuple(
            name if name.isidentifier() else table.path(name) for name in table.items("domains", str)
        ),
        baseline=table.path(baseline) if baseline else None,
        chosen_steps=steps if "steps" in table.content else None,
        strict=table.get("strict", bool, False),
    )


def _aliases(table: _Table) -> dict[str, tuple[FileName, ...]]:
    """Each stands for a folder, or for a list of them."""
    return {
        alias: tuple(map(table.file_name, [value] if type(value) is str else table.items(alias, str)))
        for alias, value in table.content.items()
    }


def _preloaded(table: _Table, text: str) -> FileName:
    name = table.file_name(text)
    if name.alias is None and not os.path.isfile(name.path):
        raise table.error("preload", f"`preload` names {name.path}, and there is no such file")
    return name


def _assumed(table: _Table, text: str) -> Note:
    """The mode and its place, so that proofs can list it. A malformed one is refused now."""
    source, key = table.source, table.source.text.find("assume")
    written = re.compile(rf"""(?<=["']){re.escape(text)}["']""").search(source.text, key)
    start = written.start() if written else max(key, 0)
    read_assumed(span_of(note := Note(source.place(start, start + len(text)), text)))
    return note


def _model(table: _Table) -> ModelCheck:
    table.only(("files", "model", "inductive"))
    files, model = table.items("files", str), table.get("model", str, "")
    if not (files and model):
        raise table.error("models", "each of `models` needs `files` and `model`")
    return ModelCheck(tuple(map(table.path, files)), table.path(model), table.get("inductive", bool, False))
