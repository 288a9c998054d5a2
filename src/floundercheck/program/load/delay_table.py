"""Gives each delay declaration the effect that it has in its dialect, which depends on what follows it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations

from floundercheck.program.compile.clauses import forwarding_clause
from floundercheck.program.core.conditions import AllOf
from floundercheck.program.core.modules import Module
from floundercheck.program.core.predicates import SYSTEM, Clause, Delay, Predicate
from floundercheck.program.library.library import Library
from floundercheck.program.load import delay_declarations
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, variant_key
from floundercheck.syntax.wording import did_you_mean, similar


@dataclass(slots=True)
class _When:
    """NU-Prolog declarations whose heads are variants."""

    span: Span
    variants: list[tuple[Struct, Term]] = field(default_factory=list)


class DelayTable:
    def __init__(self, library: Library, complain: Callable[[Span, str], None]) -> None:
        self._library = library
        self._complain = complain
        self._declared: dict[Predicate, Span] = {}
        self._whens: dict[Predicate, dict[object, _When]] = {}
        self._blocked: set[Predicate] = set()
        self.pending_blocks: dict[Predicate, list[tuple[Delay, Span]]] = {}

    def add(self, predicate: Predicate, delay: Delay, span: Span) -> None:
        self._declared.setdefault(predicate, span)
        predicate.delays.append(delay)

    def add_when(self, predicate: Predicate, head: Struct, body: Term, span: Span) -> None:
        self._declared.setdefault(predicate, span)
        groups = self._whens.setdefault(predicate, {})
        groups.setdefault(variant_key(head), _When(span)).variants.append((head, body))

    def add_swi_block(self, predicate: Predicate, delay: Delay, span: Span) -> None:
        """Notes a `block` spec.

        SWI-Prolog acts on it at the predicate's next `:-` clause or fact, and only once.
        """
        if predicate in self._blocked and not predicate.uncertain:
            self._complain(
                span,
                f"SWI-Prolog ignores this block declaration: those of {predicate} were fixed at an earlier "
                "clause. Move it before the first clause",
            )
        else:
            self.pending_blocks.setdefault(predicate, []).append((delay, span))

    def apply_blocks(self, predicate: Predicate) -> None:
        self._blocked.add(predicate)
        for delay, span in self.pending_blocks.pop(predicate):
            if type(delay.condition) is AllOf and not delay.condition.parts:
                self._complain(
                    span, f"this spec has no `-`, so in SWI-Prolog {predicate} succeeds without ever running"
                )
                predicate.clauses.insert(0, Clause(delay.params, Struct("!"), predicate.module, span))
                if not predicate.uncertain:
                    break
            else:
                predicate.delays.append(delay)

    def finish(self, modules: dict[str, Module]) -> list[Predicate]:
        """Settle what had to wait for all the clauses. Gives the built-ins that were made to delay."""
        for predicate, groups in self._whens.items():
            self._combine_whens(predicate, list(groups.values()))
        for predicate, specs in self.pending_blocks.items():
            self._complain(specs[0][1], _why_ignored(predicate, specs[0][1], modules[predicate.module]))
        wrappers = []
        for predicate, span in self._declared.items():
            if predicate.defined:
                continue
            if self._library.lookup(predicate.name, predicate.arity):
                predicate.clauses.append(forwarding_clause(predicate.arity, SYSTEM, predicate.name, span))
                wrappers.append(predicate)
            else:
                self._complain(span, _no_such_predicate(predicate, modules[predicate.module]))
        self._whens.clear()
        self._declared.clear()
        self.pending_blocks.clear()
        return wrappers

    def _combine_whens(self, predicate: Predicate, groups: list[_When]) -> None:
        for first, second in combinations(groups, 2):
            if delay_declarations.heads_overlap(first.variants[0][0], second.variants[0][0]):
                line = first.span.place.line
                self._complain(second.span, f"this head unifies with that of the declaration on line {line}")
                predicate.uncertain = True
                break
        for group in groups:
            # Under an undecided condition, any one of the variants might be the only one.
            for variants in [[v] for v in group.variants] if predicate.uncertain else [group.variants]:
                if delay := delay_declarations.when(variants, group.span):
                    predicate.delays.append(delay)


def _why_ignored(predicate: Predicate, span: Span, module: Module) -> str:
    if not predicate.clauses:
        return _no_such_predicate(predicate, module)
    last = predicate.clauses[-1].span
    if last and last.source is span.source and last.start > span.start:
        return f"SWI-Prolog ignores this block declaration: {predicate} is defined by `-->` or `=>` rules"
    return (
        f"SWI-Prolog ignores this block declaration: no clause of {predicate} follows it. "
        "Move it before the first clause"
    )


def _no_such_predicate(predicate: Predicate, module: Module) -> str:
    defined = [other for other in module.predicates.values() if other.defined]
    names = similar(predicate.name, (other.name for other in defined), likeness=0.7)
    near = sorted((p for p in defined if p.name in names), key=lambda p: abs(p.arity - predicate.arity))
    return f"this declaration is for {predicate}, which has no clauses{did_you_mean([*map(str, near[:1])])}"
