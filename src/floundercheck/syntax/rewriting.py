"""Rewriting the compound subterms of a term."""

from collections.abc import Callable

from floundercheck.syntax.terms import Struct, Term, subterms


def map_compounds(term: Term, replace: Callable[[Struct], Term]) -> Term:
    """`term` with each compound subterm replaced, arguments first."""
    done: list[Term] = []
    for part in reversed(list(subterms(term))):
        if type(part) is Struct and part.args:
            part = replace(part.with_args([done.pop() for _ in part.args]))
        done.append(part)
    return done[0]
