"""A module's contract: what can be proved of calls of its exports, as promises that name nothing private.

It speaks only of which arguments are ground. Finer types would say more, but whether they can be proved
depends on how the code is written, and a contract has to outlast that.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from floundercheck import activity
from floundercheck.analysis.proof.error_prover import ErrorProver
from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.domain.modes import INPUT, OUTPUT, Mode
from floundercheck.domain.types import GROUND, NONVAR, Type
from floundercheck.model.parsing import spelt
from floundercheck.model.promises import Kind, Promise
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import USER, Predicate
from floundercheck.program.naming import argument_names, documented_modes, find_predicates
from floundercheck.program.program import Program
from floundercheck.program.search_path import declared_module
from floundercheck.syntax.places import InputError, Source
from floundercheck.verdict.contracts import has_no_answer, leaving

MAX_MODES = 32  # that are tried for one predicate

_HEADER = (
    "% A contract, inferred by floundercheck. To verify it: floundercheck check FILE... --model THIS_FILE"
)


class Export(NamedTuple):
    """A predicate, with the module and the name under which others can call it."""

    module: str
    name: str
    predicate: Predicate


def chosen_exports(program: Program, paths: Sequence[str], wanted: Sequence[str] = ()) -> list[Export]:
    """The exports of the files at `paths`; with `wanted`, only the predicates of those names."""
    named = {os.path.realpath(path) for path in paths}
    sources = [
        each for each in program.sources if each is program.sources[0] or os.path.realpath(each.path) in named
    ]
    if not (exports := _exports_of(program, sources)):
        raise InputError(f"{sources[0].path}: exports no predicate that is defined here")
    chosen = find_predicates([each.predicate for each in exports], wanted)
    return [each for each in exports if each.predicate in chosen or not wanted]


def _exports_of(program: Program, sources: Sequence[Source]) -> list[Export]:
    """What the files export or re-export. One that is no module makes all its predicates public."""
    found = []
    for source in sources:
        if (name := declared_module(source, program.dialect)) and name in program.modules and name != USER:
            module = program.modules[name]
            keys = {each.key for each in program.predicates} | {
                key for link in module.imports for key in link.named
            }
            found += [
                Export(name, key[0], program.resolve(name, *key)) for key in keys if module.exporter(key)
            ]
        else:
            own = (each for each in program.predicates if each.span and each.span.source is source)
            found += [Export(each.module, each.name, each) for each in own if each.module == USER]
    order = {predicate: number for number, predicate in enumerate(program.predicates)}
    return sorted(
        (each for each in found if each.predicate in order),
        key=lambda each: (order[each.predicate], *each[:2]),
    )


@deep_recursion()
def write_contract(program: Program, exports: Sequence[Export]) -> str:
    prover = _Contractor(program)
    paragraphs = [_HEADER]
    for export in exports:
        activity.working_on(export.predicate)
        names = argument_names(export.predicate)
        head = f"{spelt(export.module)}:" * (export.module != USER) + spelt(export.name)
        head += f"({', '.join(names)})" if names else ""
        paragraphs.append("\n".join(f"{head} {promise.words()}." for promise in prover.promises(export)))
    return "\n\n".join(paragraphs) + "\n"


class _Contractor:
    """Finds the promises of a contract.

    It neither infers types nor trusts asserts, so that `check`, which may do both, can still prove them after
    a change.
    """

    def __init__(self, program: Program) -> None:
        self._prover, self._errors = Prover(program, refine=False), ErrorProver(program, refine=False)
        self._prover.trust.is_allowed = self._errors.trust.is_allowed = False

    def promises(self, export: Export) -> Iterator[Promise]:
        predicate, names = export.predicate, argument_names(export.predicate)
        yield Promise(Kind.EXPORTED, predicate, names, [_mode(export, set())])
        modes = [_mode(export, inputs) for inputs in _inputs(predicate)]
        useful = [mode for mode in modes if not has_no_answer(self._prover, mode)]
        clean = _weakest(useful, lambda mode: self._prover.prove(Question.of_mode(mode, USER)).safe)
        quiet = _weakest(useful, lambda mode: self._errors.prove_no_error(Question.of_mode(mode, USER)).safe)
        for kind, proved in ((Kind.FLOUNDERS, clean), (Kind.RAISES, quiet)):
            if proved:
                yield Promise(kind, predicate, names, proved)
        told: list[tuple[Mode, dict[int, Type]]] = []
        for mode in (each for each in useful if any(_covers(other, each) for other in clean)):
            known = {item for other, results in told if _covers(other, mode) for item in results.items()}
            if results := dict(self._results(mode, known)):
                told.append((mode, results))
        for results in {tuple(each.items()): each for _, each in told}.values():
            yield Promise(
                Kind.LEAVES, predicate, names, [mode for mode, own in told if own == results], results
            )

    def _results(self, mode: Mode, known: set[tuple[int, Type]]) -> Iterator[tuple[int, Type]]:
        """What the mode leaves bound, beyond what is `known` from weaker ones."""
        for position in (at for at, arg in enumerate(mode.args) if arg is OUTPUT):
            for type_ in (GROUND, NONVAR):
                if (position, type_) in known:
                    break
                if leaving(self._prover, mode, {position: type_}).safe:
                    yield position, type_
                    break


def _inputs(predicate: Predicate) -> list[set[int]]:
    """Each set of arguments that a caller may give, small ones first. PlDoc's `+` and `-` leave no choice."""
    headers, positions = documented_modes(predicate), range(predicate.arity)
    given = {at for at in positions if headers and all(each.inputs[at] for each in headers)}
    free = [
        at
        for at in positions
        if at not in given and not (headers and all(each.outputs[at] for each in headers))
    ]
    # With too many to try them all, those that leave out the fewest are tried.
    sets = ({*given, *chosen} for size in range(len(free), -1, -1) for chosen in combinations(free, size))
    return sorted(islice(sets, MAX_MODES), key=lambda each: (len(each), sorted(each)))


def _mode(export: Export, inputs: set[int]) -> Mode:
    args = (INPUT if at in inputs else OUTPUT for at in range(export.predicate.arity))
    return Mode(export.name, tuple(args), export.module)


def _covers(weak: Mode, strong: Mode) -> bool:
    return all(
        one is OUTPUT or other is not OUTPUT for one, other in zip(weak.args, strong.args, strict=True)
    )


def _weakest(modes: Sequence[Mode], is_proved: Callable[[Mode], bool]) -> list[Mode]:
    found: list[Mode] = []
    for mode in modes:
        if not any(_covers(other, mode) for other in found) and is_proved(mode):
            found.append(mode)
    return found
