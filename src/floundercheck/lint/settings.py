"""What to check, and how."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from floundercheck.lint.project.exclusion import Exclusion
from floundercheck.program.project import Project
from floundercheck.program.search_path import Context, FileName
from floundercheck.syntax.files import EncodingOf, Files
from floundercheck.syntax.places import Note

DEFAULT_STEPS = 100_000


class Declared(NamedTuple):
    """An entry as the user wrote it. `source` is the flag, or the configuration file."""

    text: str
    kind: Literal["goal", "mode"]
    source: str
    configured: bool = False  # it is about the whole project, of which only a part may be linted


class ModelCheck(NamedTuple):
    files: tuple[str, ...]
    model: str
    inductive: bool = False


@dataclass(frozen=True, slots=True)
class Settings:
    root: str | None = None  # the project's directory, if it is known
    configuration: str | None = None  # the file that they were read from
    entries: tuple[Declared, ...] = ()
    models: tuple[ModelCheck, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    severities: Mapping[str, str] = field(default_factory=dict)  # by rule: error, warning or off
    dialect: str | None = None
    encoding: str | None = None
    encoding_of: EncodingOf | None = field(default=None, compare=False)  # other configurations have theirs
    libraries: tuple[str, ...] = ()
    aliases: Mapping[str, tuple[FileName, ...]] = field(default_factory=dict)
    preload: tuple[FileName, ...] = ()
    assumed: tuple[Note, ...] = ()  # each mode, and where it is written
    domains: tuple[str, ...] = ()
    baseline: str | None = None
    chosen_steps: int | None = None  # by a flag or the configuration; each command has its own default
    strict: bool = False
    confirm: bool = False
    writes_baseline: bool = False
    unsaved: Mapping[str, str] = field(default_factory=dict)  # by path: texts that stand in for files
    project: Project | None = None  # all its Prolog files, once they have been found

    @property
    def steps(self) -> int:
        return DEFAULT_STEPS if self.chosen_steps is None else self.chosen_steps

    @property
    def files(self) -> Files:
        return Files(self.encoding, self.unsaved, self.encoding_of)

    @property
    def context(self) -> Context:
        return Context(
            self.files, self.dialect, self.libraries, self.aliases, self.preload, self.project, self.assumed
        )

    def excludes(self, path: str) -> bool:
        return any(exclusion.covers(path) for exclusion in self.exclusions)
