"""Names that users see and give: those of a predicate's arguments, and of predicates."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from floundercheck.program.core.predicates import Predicate
from floundercheck.program.documented_modes import Documented
from floundercheck.program.pldoc import pldoc_modes
from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.terms import Term, Var, split_list
from floundercheck.syntax.wording import did_you_mean, similar
from floundercheck.syntax.writer import write_atom

_CLAUSES_READ = 50
_NAME = re.compile(r"_*([A-Z][A-Za-z0-9_]*)")  # ASCII, since formulas in JSON are


def argument_names(predicate: Predicate) -> tuple[str, ...]:
    """Distinct variable names: a delay declaration's, else PlDoc's, else the heads' best, else `A1`..."""
    chosen: dict[int, str] = {}
    taken: set[str] = set()
    for position, name in _candidates(predicate):
        if position not in chosen and name not in taken:
            chosen[position] = name
            taken.add(name)
    for position in range(predicate.arity):
        if position not in chosen:
            name = f"A{position + 1}"
            while name in taken:
                name += "_"
            chosen[position] = name
    return tuple(chosen[position] for position in range(predicate.arity))


def _candidates(predicate: Predicate) -> Iterator[tuple[int, str]]:
    """Names for positions, best first."""
    for delay in predicate.delays:
        yield from ((position, name) for position, param in enumerate(delay.params) if (name := _name(param)))
    for header in documented_modes(predicate)[-1:]:
        yield from ((position, name) for position, name in enumerate(header.names) if name)
    votes: Counter[tuple[int, str]] = Counter()
    for clause in predicate.clauses[:_CLAUSES_READ]:
        # `Xs` in `[X|Xs]` names the same kind of thing as the whole argument.
        names = [_name(split_list(arg)[1]) for arg in clause.args]
        uses = Counter(names)
        for position, (arg, name) in enumerate(zip(clause.args, names, strict=True)):
            if name:
                # A variable that fills two arguments, as in a base case, says little of either.
                votes[position, name] += 1 if uses[name] > 1 else 4 if isinstance(arg, Var) else 2
    yield from (candidate for candidate, _ in votes.most_common())


def documented_modes(predicate: Predicate) -> Sequence[Documented]:
    """The PlDoc headers for it in its own file."""
    return _headers(predicate.span.source).get(predicate.key, ()) if predicate.span else ()


@lru_cache(maxsize=64)
def _headers(source: Source) -> dict[tuple[str, int], list[Documented]]:
    found: dict[tuple[str, int], list[Documented]] = {}
    for mode in pldoc_modes(source):
        found.setdefault((mode.name, len(mode.names)), []).append(mode)
    return found


def _name(term: Term) -> str | None:
    match = _NAME.fullmatch(term.name) if isinstance(term, Var) else None
    return match[1] if match else None


def find_predicates(predicates: Sequence[Predicate], wanted: Sequence[str]) -> list[Predicate]:
    """The predicates that `wanted` names, as `name/2`, `name//0` or just `name`, perhaps after `module:`."""
    by_spelling: dict[str, list[Predicate]] = {}
    for predicate in predicates:
        for spelling in _spellings(predicate):
            by_spelling.setdefault(spelling, []).append(predicate)
    for text in wanted:
        if text not in by_spelling:
            raise InputError(f"the program does not define {text}{_suggestion(text, predicates)}")
    return list(dict.fromkeys(predicate for text in wanted for predicate in by_spelling[text]))


def _spellings(predicate: Predicate) -> set[str]:
    arities = ["", f"/{predicate.arity}", *([f"//{predicate.arity - 2}"] if predicate.arity >= 2 else [])]
    return {
        module + name + arity
        for module in ("", f"{predicate.module}:")
        for name in (predicate.name, write_atom(predicate.name))
        for arity in arities
    }


def _suggestion(text: str, predicates: Sequence[Predicate]) -> str:
    known = (f"{p.module}:{p}" if ":" in text else str(p) for p in predicates)
    return did_you_mean(similar(text, known, most=3, likeness=0.7))
