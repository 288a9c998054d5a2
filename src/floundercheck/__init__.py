"""A mode checker for Prolog: finds variables that are unbound when needed, and goals that wait for ever.

The names in `__all__` are the public API. Every module of the package is internal.
"""

import sys
from types import ModuleType
from typing import TYPE_CHECKING

from floundercheck.version import __version__

if TYPE_CHECKING:
    from floundercheck.api import (
        Error,
        ErrorWitness,
        Finding,
        Instantiation,
        LintResult,
        Note,
        PredicateModel,
        QueryResult,
        Witness,
        infer,
        lint,
        query,
    )

__all__ = [
    "Error",
    "ErrorWitness",
    "Finding",
    "Instantiation",
    "LintResult",
    "Note",
    "PredicateModel",
    "QueryResult",
    "Witness",
    "__version__",
    "infer",
    "lint",
    "query",
]


class _Package(ModuleType):
    def __getattr__(self, name: str) -> object:
        """Imports the API on first use, which spares the command's start-up."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from floundercheck import api

        return getattr(api, name)

    def __setattr__(self, name: str, value: object) -> None:
        """Importing the folder `lint` must not hide the function of that name."""
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
