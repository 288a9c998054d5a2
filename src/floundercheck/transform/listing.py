"""Pure clauses as text, with their variables named so that no Prolog warns of a singleton."""

import re
from collections.abc import Iterator, Mapping

from floundercheck.syntax.operators import ARGUMENT_PRIORITY
from floundercheck.syntax.terms import (
    QUASI_QUOTATION,
    Struct,
    Term,
    Var,
    map_compounds,
    occurrences,
    substitute,
)
from floundercheck.syntax.writer import name_variables, write_term
from floundercheck.transform.pure_form import ALWAYS, NEVER, Body, Conjunction, Disjunction, Plain, walk

_INDENT = 4


def clause_text(head: Struct, body: Body) -> str:
    """A clause as text. Its `body` must hold only plain goals."""
    head = _loadable(head, {})
    body = _separated(body, occurrences(head, *_goals(body)), {})
    names = _names(occurrences(head, *_goals(body)))
    text = write_term(head, names=names, priority=ARGUMENT_PRIORITY)
    if body is not ALWAYS:
        text += f" :-\n{' ' * _INDENT}{_layout(body, names, _INDENT)}"
    return text + ("." if text[-1].isalnum() or text[-1] in "_)]}'\"" else " .")


def _loadable(goal: Struct, renaming: Mapping[Var, Term]) -> Struct:
    """The goal with a variable for each quasi quotation, which could not be read without its library."""
    args = [substitute(arg, renaming) for arg in goal.args]
    return goal.with_args([map_compounds(arg, _without_quotation) for arg in args])


def _without_quotation(term: Struct) -> Term:
    return Var() if term.name == QUASI_QUOTATION else term


def _goals(body: Body) -> Iterator[Struct]:
    return (part.goal for part in walk(body) if isinstance(part, Plain))


def _separated(body: Body, totals: Mapping[Var, int], renaming: Mapping[Var, Term]) -> Body:
    """Gives each branch its own copy of a variable that occurs nowhere outside the disjunction."""
    match body:
        case Plain(goal):
            return Plain(_loadable(goal, renaming))
        case Conjunction(parts) if parts:
            return Conjunction(tuple([_separated(part, totals, renaming) for part in parts]))
        case Disjunction(parts) if parts:
            local = {var for var, count in occurrences(*_goals(body)).items() if count == totals.get(var)}
            branches = []
            for part in parts:
                own = {var: count for var, count in occurrences(*_goals(part)).items() if var in local}
                copies = {var: Var(var.name if count > 1 else "_") for var, count in own.items()}
                branches.append(_separated(part, own, {**renaming, **copies}))
            return Disjunction(tuple(branches))
    return body


def _names(counts: Mapping[Var, int]) -> dict[Var, str]:
    """The original names, with a leading underscore exactly where a variable occurs once."""
    single = {var for var, count in counts.items() if count == 1}
    anonymous = {var: "_" for var in single if var.name == "_"}
    namesakes = {var: Var(_plain_name(var.name)) for var in counts if var not in anonymous}
    names = name_variables(*namesakes.values())
    return anonymous | {var: "_" * (var in single) + names[twin] for var, twin in namesakes.items()}


def _plain_name(name: str) -> str:
    name = re.sub(r"\W", "_", name).lstrip("_")
    return name if name[:1].isupper() else f"V{name}"


def _layout(body: Body, names: Mapping[Var, str], indent: int) -> str:
    newline = "\n" + " " * indent
    match body:
        case Plain(goal):
            return write_term(goal, priority=ARGUMENT_PRIORITY, names=names)
        case Conjunction(parts) if parts:
            return f",{newline}".join([_layout(part, names, indent) for part in parts])
        case Disjunction(parts) if parts:
            branches = [_layout(part, names, indent + _INDENT) for part in parts]
            return "(   " + f"{newline};   ".join(branches) + f"{newline})"
    return "fail" if body is NEVER else "true"
