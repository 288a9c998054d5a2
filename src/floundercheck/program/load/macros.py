"""SWI-Prolog's library(macros): `#define(Macro, Replacement)`, and `#Macro` wherever it stands."""

from floundercheck.program.load.specs import shown
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import (
    Struct,
    Term,
    has_functor,
    map_compounds,
    match,
    occurrences,
    rename,
    term_size,
)

MAX_EXPANSIONS = 10_000  # subterms that macros may add to one clause
MAX_DEPTH = 50


class Macros:
    """The macros of one module. The first whose pattern fits applies."""

    def __init__(self) -> None:
        self._rules: list[tuple[Term, Term | None]] = []  # no replacement if it takes a run to find it
        self._budget = 0

    def define(self, term: Term) -> bool:
        """Take in `term`, if it is a definition."""
        head = term.args[0] if has_functor(term, ":-", 2) else term
        if not has_functor(head, "#", 1):
            return False
        if has_functor(head.args[0], "define", 2):
            pattern, replacement = head.args[0].args
            is_plain = head is term and all(count == 1 for count in occurrences(pattern).values())
            self._rules.append((pattern, replacement if is_plain else None))
        return True

    def expand(self, term: Term) -> Term:
        """The term with its macros expanded. Raises `InputError` if that needs the program to run."""
        self._budget = MAX_EXPANSIONS
        return self._expand(term, 0)

    def _expand(self, term: Term, depth: int) -> Term:
        return map_compounds(term, lambda part: self._replace(part, depth))

    def _replace(self, term: Struct, depth: int) -> Term:
        if not has_functor(term, "#", 1) or type(macro := term.args[0]) is not Struct:
            return term
        for pattern, replacement in self._rules:
            if (bindings := match(pattern, macro)) is None:
                continue
            if replacement is None:
                break
            replaced = rename(replacement, bindings)
            self._budget -= term_size(replaced)
            if self._budget < 0 or depth > MAX_DEPTH:
                raise InputError(f"the macro {shown(macro)} expands too far")
            return self._expand(replaced, depth + 1)
        raise InputError(f"the macro {shown(macro)} is computed, imported or not defined")
