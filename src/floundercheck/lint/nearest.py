"""Which settings govern each file: those of the nearest configuration, and over them the user's flags.

Every command, the API and the server get their settings here.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from floundercheck.lint.configuration import configuration_in, read_settings
from floundercheck.lint.project.exclusion import Exclusion
from floundercheck.lint.settings import Declared, Settings
from floundercheck.program.load.loader import load_sources
from floundercheck.program.program import Program
from floundercheck.syntax.paths import spelt_like, upwards
from floundercheck.syntax.places import InputError


@dataclass(frozen=True, kw_only=True)
class Flags:
    """The settings that the user gave with the command. They win over any configuration."""

    goals: Sequence[str] = ()
    modes: Sequence[str] = ()
    exclude: Sequence[str] = ()
    dialect: str | None = None
    encoding: str | None = None
    libraries: Sequence[str] = ()
    domains: Sequence[str] = ()
    steps: int | None = None
    strict: bool = False
    confirm: bool = False
    config: str | None = None
    isolated: bool = False
    baseline: str | None = None
    write_baseline: str | None = None


class Configurations:
    """Finds the settings for each path, and reads each configuration once.

    The files that have the same `Settings.root` make up a project. The root is the folder of the nearest
    configuration, else the git repository, else None. It is relative or absolute as `example` is.
    """

    def __init__(self, flags: Flags, example: str, unsaved: Mapping[str, str] | None = None) -> None:
        self._flags = flags
        self._example = example
        self._unsaved = unsaved or {}
        self._given = read_settings(flags.config) if flags.config else Settings() if flags.isolated else None
        self._written = _Written(example)
        self._by_root: dict[str | None, Settings] = {}

    def governing(self, path: str) -> Settings:
        """The settings for a file or a folder. Raises `InputError` if its configuration is bad."""
        written = self._given or self._written.nearest(path)
        root = written.root if written and not self._given else self._unconfigured_root(path)
        if root not in self._by_root:
            self._by_root[root] = self._with_flags(replace(written or Settings(), root=root))
        return self._by_root[root]

    def enclosing(self, path: str) -> Iterator[Settings]:
        """The settings for the path, and then those of each project around it, as far as the repository."""
        with suppress(InputError):  # a bad configuration is reported with the files that it governs
            settings, repository = self.governing(path), _repository(path)
            yield settings
            while settings.root and _is_inside(root := os.path.abspath(settings.root), repository):
                if (settings := self.governing(os.path.dirname(root))).root:
                    yield settings

    def excludes(self, file: str) -> bool:
        """Whether a search of the working folder would leave out the file, or a project that it is in."""
        path = file
        for settings in self.enclosing(file):
            if settings.excludes(path):
                return True
            path = os.path.abspath(settings.root or file)
            if not _is_inside(path, os.getcwd()):
                break
        return False

    def _unconfigured_root(self, path: str) -> str | None:
        root, given = _repository(path), self._given and self._given.root
        if root is None and given and _is_inside(os.path.abspath(path), os.path.abspath(given)):
            root = given
        return root and spelt_like(root, self._example)

    def _with_flags(self, settings: Settings) -> Settings:
        flags = self._flags
        goals = [Declared(text, "goal", "--goal") for text in flags.goals]
        modes = [Declared(text, "mode", "--mode") for text in flags.modes]
        return replace(
            settings,
            entries=tuple(dict.fromkeys([*goals, *modes, *settings.entries])),
            exclusions=(*settings.exclusions, *(Exclusion(pattern, os.curdir) for pattern in flags.exclude)),
            dialect=flags.dialect or settings.dialect,
            encoding=flags.encoding or settings.encoding,
            encoding_of=None if flags.encoding or self._given else self._written.encoding_of,
            libraries=(*flags.libraries, *settings.libraries),
            domains=tuple(flags.domains) or settings.domains,
            baseline=flags.baseline or settings.baseline,
            chosen_steps=settings.chosen_steps if flags.steps is None else flags.steps,
            strict=flags.strict or settings.strict,
            confirm=flags.confirm,
            writes_baseline=bool(flags.write_baseline),
            unsaved=self._unsaved,
        )


def load_configured(paths: Sequence[str], flags: Flags) -> tuple[Program, Settings]:
    """The one program that the files make up, and the settings that govern the first of them."""
    settings = Configurations(flags, paths[0]).governing(paths[0])
    context = settings.context
    return load_sources([context.files.read(path) for path in dict.fromkeys(paths)], context), settings


@dataclass(slots=True)
class _Written:
    """The configurations as they are written, with no flags applied."""

    example: str
    by_folder: dict[str, Settings | None] = field(default_factory=dict)

    def nearest(self, path: str) -> Settings | None:
        for folder in upwards(path):
            if folder not in self.by_folder:
                self.by_folder[folder] = configuration_in(spelt_like(folder, self.example))
            if settings := self.by_folder[folder]:
                return settings
        return None

    def encoding_of(self, path: str, default: str | None) -> str | None:
        """A file that no configuration governs has the `default`, which is that of the program."""
        with suppress(InputError):
            if settings := self.nearest(os.path.dirname(path)):
                return settings.encoding
        return default


def _repository(path: str) -> str | None:
    """The git repository that holds the path. One inside the working folder's repository is part of that."""
    found = [folder for folder in upwards(path) if os.path.exists(os.path.join(folder, ".git"))]
    here = set(upwards(os.curdir))
    return next((folder for folder in found if folder in here), found[0] if found else None)


def _is_inside(path: str, folder: str | None) -> bool:
    """Whether an absolute path lies strictly below the folder. None stands for the top of the file system."""
    return any(folder in (None, above) for above in list(upwards(path))[1:])
