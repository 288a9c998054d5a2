"""What happens when a directive names a file that has been loaded already."""

from dataclasses import replace

from floundercheck.program.core.predicates import Directive
from floundercheck.program.load.conditional_compilation import Branches
from floundercheck.program.load.load_state import Loading, LoadState
from floundercheck.syntax.places import Span

MAX_DIRECTIVES = 5_000  # files that consult one another twice can double the number at each level


def load_again(
    state: LoadState, real: str, branches: Branches, span: Span, *, is_forced: bool
) -> list[Directive]:
    """Add the directives that run once more, and return them. A load by consult/1 `is_forced`."""
    program, loading, branches = state.program, state.loadings.get(real), branches.outside_module()
    if loading is None:  # it is still being read
        return []
    if loading.is_usual is False and branches.is_usual is not False:
        _doubt_absence(state, loading)
    if not (is_forced or loading.is_forgotten):
        return []
    if len(program.directives) + len(loading.directives) > MAX_DIRECTIVES:
        state.caveat(span, "this file is consulted again, and its directives are taken to run only once")
        return []
    program.reloaded.setdefault(len(program.directives), []).append(loading.source)
    repeats = [replace(each, is_repeat=True) for each in loading.directives]
    for each in repeats:
        # A condition inside the file may come out otherwise the second time.
        each.is_usual = branches.is_usual if each.is_certain else None
        each.is_certain &= branches.undecided_at is None
    program.directives += repeats
    return repeats


def _doubt_absence(state: LoadState, loading: Loading) -> None:
    """Undoes the guess that a file is not usually loaded, when a second directive loads it after all."""
    for directive in loading.directives:
        directive.is_usual = None
    for predicate in state.own:
        if any(each.span and each.span.source is loading.source for each in predicate.unusual or ()):
            predicate.unusual = None
