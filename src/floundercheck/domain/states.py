"""Works out which combinations of some types a term can have, by making their automaton deterministic.

The types that describe a term are its *features*. Its *state* is the set of those that it belongs to,
as a bit mask in the order of the features. Only some masks are the state of any term.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from floundercheck.domain.types import ANY, Functor, Kind, Type, arity_of, build_term, reachable
from floundercheck.syntax.terms import Struct, Term, Var

Features: TypeAlias = tuple[Type, ...]

# Past this many steps we do not list the states. Callers then take every mask to be one, which is sound.
MAX_WORK = 400_000


class _Symbol(NamedTuple):
    """How a functor maps states. Each way is the bit that it sets, and the bits each argument needs."""

    functor: Functor
    ways: tuple[tuple[int, tuple[int, ...]], ...]


@lru_cache(maxsize=4096)
def states(features: Features) -> Mapping[int, Term] | None:
    """Each state with a small term that has it, smallest first; None if there are too many."""
    types = _closure(features)
    found = _all_states(types)
    if found is None:
        return None
    result: dict[int, Term] = {}
    for state, example in found.items():
        result.setdefault(_project(state, types, features), example)
    return result


@lru_cache(maxsize=1024)
def instances(features: Features) -> Mapping[int, frozenset[int]] | None:
    """For each state, the states of the instances of its terms; None if there are too many."""
    types = _closure(features)
    singles = _all_states(types)
    if singles is None:
        return None
    # Run the automaton on a term and on its instance at once, in two halves of one mask.
    width = len(types)
    seeds = {_variable_state(types) | state << width: example for state, example in singles.items()}
    pairs = _saturate(seeds, types, shifts=(0, width))
    if pairs is None:
        return None
    result: dict[int, set[int]] = {}
    for pair in pairs:
        before, after = (_project(half, types, features) for half in (pair, pair >> width))
        result.setdefault(before, set()).add(after)
    return {state: frozenset(afters) for state, afters in result.items()}


def is_subtype(small: Type, large: Type) -> bool:
    """Whether every term of `small` is in `large`. It is also false if the automaton is too large to tell."""
    found = states((small, large))
    return found is not None and 0b01 not in found


def _closure(features: Features) -> Features:
    return tuple(type_ for type_ in reachable(features) if type_ is not ANY)


def _project(state: int, types: Features, features: Features) -> int:
    return sum(
        1 << bit
        for bit, feature in enumerate(features)
        if feature is ANY or state >> types.index(feature) & 1
    )


def _variable_state(types: Features) -> int:
    return sum(1 << bit for bit, type_ in enumerate(types) if type_.variables)


@lru_cache(maxsize=1024)
def _all_states(types: Features) -> dict[int, Term] | None:
    return _saturate({_variable_state(types): Var()}, types, shifts=(0,))


def _functors(types: Features) -> list[Functor]:
    """The functors that the types name, and stand-ins for all the rest."""
    named = dict.fromkeys(functor for type_ in types for functor in type_.cases)
    tries = range(len(named) + 1)

    def unnamed(candidates: Iterable[Functor]) -> Functor:
        return next(functor for functor in candidates if functor not in named)

    stand_ins = [
        unnamed((f"a{n or ''}", 0) for n in tries),
        unnamed((Kind.INTEGER, n) for n in tries),
        unnamed((Kind.FLOAT, n + 0.5) for n in tries),
        unnamed((Kind.RATIONAL, Fraction(1, n + 2)) for n in tries),
        unnamed((Kind.STRING, "s" * n) for n in tries),
    ]
    # An unnamed functor of any arity sets the bits that all its arguments allow. Nesting binary ones
    # does not give every such meet, but one argument for each way to fall outside a type does.
    widest = max(1, len({other for type_ in types for other in type_.others if other is not ANY}))
    compounds = [unnamed((f"f{n or ''}", arity) for n in tries) for arity in range(1, widest + 1)]
    return sorted([*stand_ins, *named, *compounds], key=lambda functor: arity_of(functor) > 0)


def _symbols(types: Features, shifts: tuple[int, ...]) -> list[_Symbol]:
    bits = {type_: 1 << bit for bit, type_ in enumerate(types)} | {ANY: 0}
    distinct: dict[object, _Symbol] = {}
    for functor in _functors(types):
        ways = tuple(
            (bits[type_] << shift, tuple(bits[child] << shift for child in case))
            for shift in shifts
            for type_ in types
            for case in type_.alternatives(functor)
        )
        distinct.setdefault(ways, _Symbol(functor, ways))
    return list(distinct.values())


def _saturate(seeds: dict[int, Term], types: Features, shifts: tuple[int, ...]) -> dict[int, Term] | None:
    """All states reachable from `seeds`.

    Arguments are taken one at a time, keeping only which ways are still open, so the cost does not
    grow with the number of tuples of states.
    """
    found = dict(seeds)
    symbols = _symbols(types, shifts)
    # For each argument of each symbol: the ways that the states so far leave open, each with an example.
    choices = [[dict[int, Term]() for _ in range(arity_of(functor))] for functor, _ in symbols]
    seen = [-1] * len(symbols)  # how many states each has been applied to
    work = 0
    while min(seen) < len(found):
        for number, (functor, ways) in enumerate(symbols):
            new = list(found.items())[max(seen[number], 0) :]
            is_changed, seen[number] = seen[number] < 0, len(found)
            # Atoms make the plainest examples.
            for state, example in sorted(new, key=lambda item: type(item[1]) is not Struct):
                for position, known in enumerate(choices[number]):
                    open_ways = sum([1 << n for n, way in enumerate(ways) if not way[1][position] & ~state])
                    if open_ways not in known or (
                        type(example) is Struct and type(known[open_ways]) is not Struct
                    ):
                        known[open_ways], is_changed = example, True
                    work += len(ways)
            partial: dict[int, tuple[Term, ...]] = {(1 << len(ways)) - 1: ()} if is_changed else {}
            for known in choices[number]:
                work += len(partial) * len(known)
                if work > MAX_WORK:
                    return None
                longer: dict[int, tuple[Term, ...]] = {}
                ordered = sorted(known.items(), key=lambda item: type(item[1]) is not Struct)
                for before, args in partial.items():
                    for open_ways, example in ordered:
                        if before & open_ways not in longer:
                            longer[before & open_ways] = (*args, example)
                partial = longer
            for open_ways, args in partial.items():
                state = sum({bit for n, (bit, _) in enumerate(ways) if open_ways >> n & 1})
                if state not in found:
                    found[state] = build_term(functor, args)
    return found
