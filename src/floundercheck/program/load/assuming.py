"""Gives each predicate that an `assume` is about its signature."""

import os
from collections.abc import Collection, Iterator, Sequence

from floundercheck.program.assumed_modes import Assumed, in_any_mode, read_assumed, span_of
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import USER, Predicate
from floundercheck.program.library.rows import rows_of
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.program import Program
from floundercheck.syntax.instructions import instructions
from floundercheck.syntax.places import Diagnostic, InputError, Note, Span
from floundercheck.syntax.terms import Struct, subterms
from floundercheck.syntax.wording import did_you_mean, near_miss

MALFORMED = "bad-assume"  # the name of the diagnostic


def apply_assumptions(state: LoadState, configured: Sequence[Note]) -> None:
    """Puts in force the comments of the program's own files, and the modes of its configuration."""
    program = state.program
    for span, modules in [*_comments(state), *((span_of(mode), None) for mode in configured)]:
        try:
            assume(program, read_assumed(span), modules)
        except InputError as error:
            program.diagnostics.append(Diagnostic(span.place, error.message, MALFORMED))


def _comments(state: LoadState) -> Iterator[tuple[Span, set[str]]]:
    """The text of each `assume` comment, and the modules that its file has code in."""
    program = state.program
    for source in program.sources:
        for comment in instructions(source, program.syntax(program.main_module)):
            if comment.verb == "assume":
                end = comment.span.start + len(comment.span.text.rstrip())
                own = {each.module for each in program.clauses if each.span and each.span.source is source}
                home = state.files.get(os.path.realpath(source.path))
                yield Span(source, end - len(comment.text), end), {home.name} if home else own or {USER}


def assume(program: Program, assumed: Assumed, modules: Collection[str] | None = None) -> None:
    """Applies an `assume` to the predicates that its name means in `modules`, or else in any module."""
    key = assumed.signature.name, len(assumed.signature.args)
    unseen, why_unused = unseen_predicates(program, key, [assumed.module] if assumed.module else modules)
    for predicate in unseen:
        describe(program, predicate, assumed)
    if why_unused:
        program.unused_assumed[assumed.span] = why_unused


def unseen_predicates(
    program: Program, key: Key, modules: Collection[str] | None
) -> tuple[list[Predicate], str | None]:
    """The predicates that an `assume` with this name and arity is about, and why if it has no effect."""
    every = {program.main_module, *(each.module for each in program.clauses)}
    every.update(each.module for each in program.predicates)
    homes = sorted(modules or every)
    meant = [program.resolve(module, *key) for module in homes]
    if USER in homes:  # what is missing from there is missing from the modules that inherit from it
        meant += [each for module in sorted(every) if not (each := program.resolve(module, *key)).defined]
    unseen = [each for each in dict.fromkeys(meant) if _is_unseen(each)]
    return unseen, _why_unused(program, meant, unseen)


def _is_unseen(predicate: Predicate) -> bool:
    """Whether the predicate may have answers that come from no code that was read."""
    if predicate.builtin:
        return predicate.is_indexed
    return predicate.dynamic or predicate.multifile or bool(predicate.opaque) or not predicate.defined


def describe(program: Program, predicate: Predicate, assumed: Assumed) -> None:
    said = program.assumed.setdefault(predicate, [])
    said.append(assumed)
    signature = in_any_mode([each.signature for each in said])
    if predicate.is_indexed and (known := predicate.signature):  # it still does what the index says
        signature = signature.of_call(known.args)._replace(closures=known.closures, effects=known.effects)
        predicate.relation = rows_of(signature)
    predicate.signature = signature


def _why_unused(program: Program, meant: Collection[Predicate], unseen: Sequence[Predicate]) -> str | None:
    some = next(iter(meant))
    if not unseen or (any(each.clauses for each in meant) and not any(each.defined for each in unseen)):
        if any(each.builtin for each in meant):
            return f"{some} is a built-in, of which this is already known"
        return f"{some} is not dynamic, foreign or missing, so its own clauses say what it gives"
    bodies = [each.body for each in program.clauses]
    called = {(term.name, len(term.args)) for term in subterms(*bodies) if type(term) is Struct}
    arities = {arity for name, arity in called if name == some.name}
    is_declared = any(each.defined for each in unseen)
    # With fewer arguments, the name may be a closure.
    if not program.exported.isdisjoint(unseen) or some.arity in arities:
        return None
    namesakes = [str(each) for each in program.predicates if each.name == some.name and each not in unseen]
    if any(arity < some.arity for arity in arities) and (is_declared or not namesakes):
        return None
    namesakes = namesakes or [f"{some.name}/{arity}" for arity in sorted(arities)]
    hint = did_you_mean(namesakes) if namesakes else near_miss(some.name, {name for name, _ in called})
    return f"nothing calls {some}{'' if is_declared else hint}"
