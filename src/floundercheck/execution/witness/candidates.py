"""Goals in a mode that are worth running, the plainest and likeliest first."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice

from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.types import Type, canonical
from floundercheck.execution.witness.narrowing import Inputs
from floundercheck.execution.witness.samples import MAX_SIZE, Samples, by_rank, is_member, variable_types
from floundercheck.graphs import breadth_first
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.library.traits import trait
from floundercheck.program.naming import argument_names
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Var,
    has_functor,
    make_list,
    rename,
    substitute,
    subterms,
    term_size,
    variables,
    variant_key,
)

MAX_CLAUSES = 60  # that are read for constants
MAX_CONSTANTS = 8
MAX_HEADS = 20
MAX_MADE = 5000  # goals, counting repeats
MAX_PATTERNS = 300
PATTERNS_PER_ROUND = 4

_COMMAND_LINES = [[make_list([Struct("4")] * count)] for count in (1, 2)]  # numbers arrive as atoms
(_EMPTY_LIST,) = canonical(Type(cases={(NIL, 0): [()]}))


class Candidates:
    """Makes up calls of `predicate`, under `name`, whose arguments are in `types`.

    `hints` are arguments in which the models allow floundering.
    """

    def __init__(
        self,
        graph: CallGraph,
        predicate: Predicate,
        name: str,
        types: Sequence[Type],
        hints: Sequence[Term] | None = None,
    ) -> None:
        self._graph = graph
        self._predicate = predicate
        self._types = types
        self._hints = [*([hints] if hints else []), *(_COMMAND_LINES if predicate.key == ("main", 1) else ())]
        self._variables = tuple(Var(name) for name in argument_names(predicate))
        self._general = Struct(name, self._variables)

    def inputs(self, module: str) -> Inputs:
        unknown = [
            var for var, type_ in zip(self._variables, self._types, strict=True) if not type_.variables
        ]
        return Inputs(self._general, module, unknown, self._constants)

    def goals(self, found: Iterable[Term]) -> Iterator[Struct]:
        """The goals to try, each once. `found` holds instances that narrowing suggests."""
        heads = [clause.args for clause in self._predicate.clauses[:MAX_HEADS]]
        patterns = chain(
            [self._variables] if all(type_.variables for type_ in self._types) else [],
            islice(_distinct(goal for goal in found if type(goal) is Struct), MAX_PATTERNS),
            self._hints,
            heads,
        )
        plain = by_rank([self._samples.of(type_) for type_ in self._types])
        blind = (self._goal([rename(arg, {}) for arg in args]) for args in plain)
        fitted = map(self._fitted, patterns)
        guided = _dovetail(
            chain(islice(fitted, 2 * PATTERNS_PER_ROUND), [blind] * PATTERNS_PER_ROUND, fitted)
        )
        return map(self._general.with_args, _distinct(filter(self._is_in_mode, islice(guided, MAX_MADE))))

    def smaller(self, goal: Struct) -> Iterator[Struct]:
        """Goals in the mode that are one step simpler."""
        return filter(self._is_in_mode, map(self._goal, _simpler_arguments(goal.args)))

    def _fitted(self, pattern: Sequence[Term]) -> Iterator[Struct]:
        """Instances of the pattern, with outputs left open and with outputs as it has them."""
        if not _is_small(pattern):
            return
        opened = [Var() if type_.variables else arg for arg, type_ in zip(pattern, self._types, strict=True)]
        yield from _dovetail([self._filled(opened), self._filled(pattern)])

    def _filled(self, pattern: Sequence[Term]) -> Iterator[Struct]:
        needs: dict[Var, Type] = {}
        for arg, type_ in zip(pattern, self._types, strict=True):
            if (pairs := variable_types(arg, type_)) is None:
                return
            needs |= {var: need for var, need in pairs if not need.variables}
        tails = {term.args[1] for term in subterms(*pattern) if has_functor(term, CONS, 2)}
        needs |= {var: _EMPTY_LIST for var in needs if var in tails and is_member(Struct(NIL), needs[var])}
        for terms in self._samples.fillings(list(needs.values())) if needs else [[]]:
            bindings = dict(zip(needs, terms, strict=True))
            yield self._goal([substitute(arg, bindings) for arg in pattern])

    def _goal(self, args: Sequence[Term]) -> Struct:
        """Names a variable after the argument that it fills, or else leaves it anonymous."""
        names: dict[Var, Term] = {var: Var() for var in variables(*args)}
        names |= {arg: own for arg, own in zip(args, self._variables, strict=True) if type(arg) is Var}
        return self._general.with_args(substitute(arg, names) for arg in args)

    def _is_in_mode(self, goal: Struct) -> bool:
        return _is_small(goal.args) and all(map(is_member, goal.args, self._types))

    @cached_property
    def _samples(self) -> Samples:
        return Samples(self._constants)

    @cached_property
    def _constants(self) -> list[Term]:
        """Constants to try: those in the nearest clauses' tests and constraints, and integers beside them."""
        found: dict[object, Term] = {}
        for guard in _guards(self._graph, self._predicate):
            for term in subterms(*guard.args):
                if type(term) is int:
                    found |= {n: n for n in (term, term + 1, term - 1) if not -1 <= n <= 3}
                elif not isinstance(term, Var) and not (type(term) is Struct and term.args):
                    found[variant_key(term)] = term
        return list(found.values())[:MAX_CONSTANTS]


def _is_small(args: Sequence[Term]) -> bool:
    return term_size(*args) - len(args) <= MAX_SIZE


def _guards(graph: CallGraph, predicate: Predicate) -> Iterator[Struct]:
    clauses = (
        clause for each in breadth_first([predicate], graph.callees) for clause in each.clauses[:MAX_HEADS]
    )
    nearest = list(islice(clauses, MAX_CLAUSES))
    goals = [each for each in subterms(*(clause.body for clause in nearest)) if type(each) is Struct]
    yield from (each for each in goals if (each.name, len(each.args)) in trait("guard"))
    if constraints := [each for each in goals if (each.name, len(each.args)) in trait("constraint")]:
        facts = (arg for clause in nearest if has_functor(clause.body, "true", 0) for arg in clause.args)
        yield Struct("", tuple(each for each in subterms(*constraints, *facts) if type(each) is int))


def _distinct(goals: Iterable[Struct]) -> Iterator[tuple[Term, ...]]:
    """The arguments of each goal that is no variant of an earlier one."""
    seen = set()
    for goal in goals:
        if (key := variant_key(goal)) not in seen:
            seen.add(key)
            yield goal.args


def _dovetail(sources: Iterable[Iterator[Struct]]) -> Iterator[Struct]:
    """Takes from every source in turn, opening a few more in each round, so that none starves the others."""
    unopened = iter(sources)
    active: list[Iterator[Struct]] = []
    while active := [*active, *islice(unopened, PATTERNS_PER_ROUND)]:
        for source in list(active):
            if (goal := next(source, None)) is None:
                active.remove(source)
            else:
                yield goal


def _simpler_arguments(args: tuple[Term, ...]) -> Iterator[list[Term]]:
    for position, arg in enumerate(args):
        for simpler in _simpler(arg):
            yield [*args[:position], simpler, *args[position + 1 :]]


def _simpler(term: Term) -> Iterator[Term]:
    """The term with one subterm made simpler: a variable, a part of itself, or a number nearer to zero."""
    if not isinstance(term, Var):
        yield Var()
    if type(term) is int and term:
        yield from dict.fromkeys([0, abs(term) // 2, abs(term) - 1])
    elif type(term) is Struct:
        yield from (arg for arg in term.args if type(arg) is Struct and arg.name in (term.name, NIL))
        yield from map(term.with_args, _simpler_arguments(term.args))
