"""Which project each open file is linted with."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from floundercheck.lint.configuration import find_configuration
from floundercheck.lint.project.discovery import EXTENSIONS
from floundercheck.lint.request import Request
from floundercheck.syntax.places import InputError


class Snapshot(NamedTuple):
    """What the editor has at one moment. Paths are absolute."""

    folders: Sequence[str]  # those of the workspace
    texts: Mapping[str, str]  # of the open Prolog files
    edited: str = ""  # the file that was last opened or changed

    def root_of(self, path: str) -> str:
        """The folder of the file's configuration if the workspace holds that, or else its workspace folder.

        A file outside the workspace is linted by itself.
        """
        folder = max((each for each in self.folders if is_inside(path, each)), key=len, default=None)
        if folder is None:
            return path
        try:
            configuration = find_configuration(path)
        except InputError as error:  # which the project that it belongs to will report
            configuration = error.place.path if error.place else None
        home = os.path.dirname(configuration) if configuration else folder
        return home if is_inside(home, folder) else folder

    def request(self, root: str) -> Request:
        """`floundercheck lint ROOT`, and the open files in it that a search would pass over."""
        inside = (path for path in self.texts if is_inside(path, root))
        passed_over = [path for path in inside if path == root or not _is_searched(Path(path), Path(root))]
        searched = [root] if os.path.isdir(root) or not passed_over else []
        return Request([*searched, *passed_over], self.texts, allow_empty=True)


def _is_searched(path: Path, root: Path) -> bool:
    """Whether a search finds the file. It enters no folder that is hidden, a link, or yet to be made."""
    relative = path.relative_to(root)
    folder = os.path.join(os.path.realpath(root), *relative.parent.parts)
    return (
        path.suffix.lower() in EXTENSIONS
        and not any(part.startswith(".") for part in relative.parts)
        and os.path.isdir(folder)
        and os.path.realpath(folder) == folder
    )


def is_inside(path: str, folder: str) -> bool:
    return path == folder or path.startswith(os.path.join(folder, ""))
