"""Finds Prolog goals that are delayed and never resumed.

The names in `__all__` are the public API. Every module of the package is internal.
"""

from typing import TYPE_CHECKING

from floundercheck.version import __version__

if TYPE_CHECKING:
    from floundercheck.api import Error, Note, PredicateModel, QueryResult, Witness, infer, query

__all__ = ["Error", "Note", "PredicateModel", "QueryResult", "Witness", "__version__", "infer", "query"]

if not TYPE_CHECKING:  # so that a type checker still catches a misspelt name

    def __getattr__(name):
        """Imports the API on first use, which spares the command's start-up."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from floundercheck import api

        return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
