"""Replaces a file so that neither a failure nor another writer can lose what it held."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from floundercheck.syntax.places import InputError

MAX_WAIT = 20.0  # seconds, for another writer to finish


def replace_file(path: str, make_text: Callable[[], str | bytes]) -> None:
    """Writes `NAME.lock` and renames it, as git does. `make_text` is called while the lock is held."""
    import shutil

    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
            Path(path).write_bytes(_encoded(make_text()))
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f"{target.name}.lock")
        file = _created(draft)
        try:
            with file:
                file.write(_encoded(make_text()))
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or '').lower()}") from None


def _encoded(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _created(lock: Path) -> BinaryIO:
    deadline = time.monotonic() + MAX_WAIT
    while True:
        try:
            return lock.open("xb")
        except FileExistsError:
            if time.monotonic() > deadline:
                raise InputError(
                    f"{lock} exists; delete it, unless another run is writing the file"
                ) from None
            time.sleep(0.02)
