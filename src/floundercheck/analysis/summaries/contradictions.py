"""The clauses and asserts of a program that surely break what the user has assumed of a predicate."""

from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.analysis.summaries import needs
from floundercheck.analysis.summaries.domain.facts import LIST, NUMBER
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.trust import Contents, Entry
from floundercheck.program.assumed_modes import Assumed
from floundercheck.program.core.argument_types import TYPES, ArgumentType
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Signature
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var, variables
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_SHOWN = 40  # characters of a term


class Contradiction(NamedTuple):
    span: Span
    predicate: Predicate
    assumed: Assumed
    message: str


def contradictions(table: Summaries) -> Iterator[Contradiction]:
    """The clauses and asserts that break an `assume` on every path, and in each of its modes."""
    program, contents = table.program, Contents(table)
    for predicate, said in program.assumed.items():
        needed = {term for each in said for way in each.signature.needs for term, _ in way}
        inputs = {at for each in said for at, arg in enumerate(each.signature.args) if arg in needed}
        entries = [
            contents.written(clause, _outputs(clause.args, inputs)) for clause in predicate.clauses
        ] + [
            contents.asserted(head)
            for head in program.assertions.heads(predicate)
            if head.module in program.modules and program.resolve(head.module, *predicate.key) is predicate
        ]
        for entry in entries:
            faults = [_fault(entry, each.signature, inputs, state) for each in said for state in entry.states]
            if faults and all(faults) and entry.span:
                message = f"this gives {predicate} an answer that breaks {said[0].text}: {faults[0]}"
                yield Contradiction(entry.span, predicate, said[0], message)


def _outputs(args: tuple[Term, ...], inputs: set[int]) -> list[Var]:
    given = variables(*(args[at] for at in inputs))
    return [var for var in variables(*args) if var not in given]


def _fault(entry: Entry, signature: Signature, inputs: set[int], state: State) -> str | None:
    given = state.reached([entry.args[at] for at in inputs])
    for term, type_ in signature.gives:
        at = signature.args.index(term)
        if what := _refused(state, entry.args[at], type_):
            return f"argument {at + 1} is {what}, which is not of type {type_}"
        if not entry.may_bind_more and any(
            var not in given for var in needs.unbound_parts(state, entry.args[at], type_)
        ):
            return f"argument {at + 1} is not bound enough to be of type {type_}"
    return None


def _refused(state: State, term: Term, type_: ArgumentType) -> str | None:
    value = state.followed(term)[0]
    if type_.refuses(value):
        return clipped(write_term(value), MAX_SHOWN)
    for facts, name in ((NUMBER, "number"), (LIST, "list")):
        if state.facts(term) & facts == facts and not type_.sorts & TYPES[name].sorts:
            return f"a {name}"
    return None
