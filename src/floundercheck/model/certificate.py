"""The models that the analysis found, as a file that `check --inductive` accepts."""

import re
from collections.abc import Iterator, Mapping, Sequence

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.solver import Analysis, Stage
from floundercheck.domain.domains import AUTO, LISTS, POS
from floundercheck.domain.formula_text import write_formula
from floundercheck.domain.shortening import shorten
from floundercheck.domain.types import SHIPPED, Type
from floundercheck.model.claim_names import ClaimNames, Subject
from floundercheck.model.closure import Sets, closure, least
from floundercheck.model.domain_files import shipped_domains
from floundercheck.model.parsing import is_word
from floundercheck.model.scopes import Scope
from floundercheck.model.type_text import name_types, type_definitions
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.naming import argument_names

_HEADER = (
    "% Inferred by floundercheck. To verify it: floundercheck check FILE... --model THIS_FILE --inductive"
)
_TOKEN = re.compile(r"""'(?:[^'\\]|\\x\w+\\|\\.)*'|"(?:[^"\\]|\\x\w+\\|\\.)*"|\w+""")


def write_certificate(analysis: Analysis, predicates: Sequence[Predicate]) -> str:
    """Claims for all four stages of each predicate, with the types that they need."""
    subjects = [Subject(predicate, stage) for predicate in predicates for stage in Stage]
    # Least models are closed as they are. Those that a budget made coarser may not be.
    sets = closure(analysis, {subject: least(analysis, subject) for subject in subjects})

    layout = analysis.layout
    used = [type_ for view in layout.domain.views for type_ in view.types.values()]
    used += [type_ for tuples in sets.values() for features in tuples.columns for type_ in features]
    type_names = name_types(used, _portable(layout.names))
    names = ClaimNames(analysis.horn.program)
    paragraphs = [
        [_HEADER, *_domain_lines(layout, type_names), *type_definitions(used, type_names)],
        *(list(_claims(predicate, sets, names, type_names)) for predicate in predicates),
    ]
    return _in_ascii("\n\n".join("\n".join(lines) for lines in paragraphs) + "\n")


def _portable(names: Mapping[Type, str]) -> dict[Type, str]:
    """The names that can be declared without hiding anything."""
    reserved = {AUTO, *shipped_domains(), *Scope().names()}
    return {
        type_: name
        for type_, name in names.items()
        if SHIPPED.get(name) is type_ or (name.isascii() and is_word(name) and name not in reserved)
    }


def _domain_lines(layout: Layout, names: Mapping[Type, str]) -> list[str]:
    """The `domain` lines, with the factors in their order, so that a budget runs out just where it did."""
    factors = [
        view.name if view in (POS, LISTS) else ", ".join(names[type_] for type_ in view.types.values())
        for view in layout.domain.views
    ]
    return [f"domain {factor}." for factor in factors + [AUTO] * layout.inferred]


def _claims(
    predicate: Predicate, sets: Sets, names: ClaimNames, type_names: Mapping[Type, str]
) -> Iterator[str]:
    variables = argument_names(predicate)
    p, sf, f, e = (sets[Subject(predicate, stage)] for stage in Stage)
    heads = {stage: names.write(predicate, stage, variables) for stage in Stage}
    part = f if f <= sf else None
    formulas = {
        Stage.F: write_formula(shorten(f), variables, type_names),
        # A predicate may be called `true`, or `d1`, so one without arguments is not referred to.
        Stage.SF: heads[Stage.P]
        if sf == p and variables
        else write_formula(shorten(sf, part), variables, type_names, part=heads[Stage.F]),
        Stage.P: write_formula(shorten(p), variables, type_names),
        Stage.E: write_formula(shorten(e), variables, type_names),
    }
    width = max(map(len, heads.values()))
    return (f"{heads[stage].ljust(width)} = {formula}." for stage, formula in formulas.items())


def _in_ascii(text: str) -> str:
    """Names are quoted and escaped, so that the file survives any encoding of the output."""

    def escaped(match: re.Match[str]) -> str:
        if match[0].isascii():
            return match[0]
        token = match[0] if match[0][0] in "'\"" else f"'{match[0]}'"
        return "".join(c if c.isascii() else f"\\x{ord(c):X}\\" for c in token)

    return text if text.isascii() else _TOKEN.sub(escaped, text)
