"""Small members of types, and ways to make a term into one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, count, islice
from typing import TypeVar

from floundercheck.domain.states import states
from floundercheck.domain.types import ANY, Type, build_term, functor_of
from floundercheck.syntax.terms import Struct, Term, Var, make_list, rename, term_size, variant_key

MAX_SIZE = 200  # subterms in a term that is worked on here, which keeps the recursion shallow
MAX_DEPTH = 3
MAX_PER_CASE = 4
UNIFORM_FILLINGS = 5
MIXED_FILLINGS = 40

Item = TypeVar("Item")


def is_member(term: Term, type_: Type) -> bool:
    if isinstance(term, Var):
        return type_.variables
    args = term.args if type(term) is Struct else ()
    return type_ is ANY or any(
        all(map(is_member, args, case)) for case in type_.alternatives(functor_of(term))
    )


def variable_types(term: Term, type_: Type) -> list[tuple[Var, Type]] | None:
    """The type that each variable must take for `term` to be in `type_`; None if no instance is."""
    if isinstance(term, Var):
        return [(term, type_)]
    args = term.args if type(term) is Struct else ()
    for case in type_.alternatives(functor_of(term)):
        parts = list(map(variable_types, args, case))
        if None not in parts:
            return [pair for part in parts for pair in part or ()]
    return None


def by_rank(choices: Sequence[Sequence[Item]]) -> Iterator[tuple[Item, ...]]:
    """The product of the choices, with the tuples that use only early ones first."""
    if not all(choices):
        return
    open_positions = [n for n, choice in enumerate(choices) if len(choice) > 1]
    for total in range(sum(len(choice) - 1 for choice in choices) + 1):
        for ranks in map(Counter, combinations_with_replacement(open_positions, total)):
            if all(rank < len(choices[n]) for n, rank in ranks.items()):
                yield tuple(choice[ranks[n]] for n, choice in enumerate(choices))


class Samples:
    """For each type, some plain members. A variable comes first, if the type allows one."""

    def __init__(self, constants: Sequence[Term] = ()) -> None:
        a, b = Struct("a"), Struct("b")
        self._constants = constants
        self._plain: list[Term] = [
            *(Var(), 0, 1, make_list([]), a, 2, make_list([Var()]), make_list([1]), *constants),
            *(make_list([Var(), Var()]), make_list([2, 1]), 3, -1, b),
            *(make_list([a, b]), make_list([1, 2, 3])),
            *(Struct("f", (Var(),)), make_list([a], Var()), Struct("f", (a,)), 0.5, "a", 4),
        ]
        self._known: dict[tuple[Type, int], list[Term]] = {}

    def of(self, type_: Type, depth: int = MAX_DEPTH) -> list[Term]:
        if (type_, depth) not in self._known:
            examples = (states((type_,)) or {}).values() if type_ is not ANY else ()
            terms = [*self._plain, *self._built(type_, depth), *examples]
            members = {variant_key(term): term for term in terms if is_member(term, type_)}
            self._known[type_, depth] = list(members.values())
        return self._known[type_, depth]

    def fillings(self, types: Sequence[Type]) -> Iterator[list[Term]]:
        """A member of each type: all alike and all different to begin with, then in any combination."""
        choices = [self.of(type_) for type_ in types]
        if not all(choices):
            return
        numbered = [
            n if is_member(n, t) and not t.variables else self.of(t)[0] for n, t in zip(count(1), types)
        ]
        alike = [[choice[rank % len(choice)] for choice in choices] for rank in range(UNIFORM_FILLINGS)]
        alike += [
            [constant if is_member(constant, t) else self.of(t)[0] for t in types]
            for constant in self._constants
        ]
        for terms in [alike[0], numbered, *alike[1:], *islice(by_rank(choices), 1, MIXED_FILLINGS)]:
            yield [rename(term, {}) for term in terms]

    def _built(self, type_: Type, depth: int) -> Iterator[Term]:
        for functor, cases in type_.cases.items() if depth else ():
            for case in cases:
                # The last samples of a recursive type are its deepest.
                choices = [[*(terms := self.of(child, depth - 1))[:1], *terms[::-1]] for child in case]
                for args in islice(by_rank(choices), MAX_PER_CASE):
                    term = build_term(functor, [rename(arg, {}) for arg in args])
                    if term_size(term) <= MAX_SIZE // 4:
                        yield term
