"""How a file writes its delays, and so which ones can be added to it."""

import re
from typing import Literal, TypeAlias

from floundercheck.delays import wakes
from floundercheck.delays.sites import Site
from floundercheck.delays.wakes import Wake
from floundercheck.program.core.dialects import (
    BLOCK_DECLARATION,
    GNU,
    ISO,
    PAPER_DELAY,
    SCRYER,
    SICSTUS,
    declares,
    has_dotted_lists,
)
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Source, once_per_source
from floundercheck.syntax.prescan import code_of, unquoted_code_of
from floundercheck.syntax.writer import write_atom

# The first four are declarations. "goals" is freeze/2 and when/2, and "plain" is a file with no delay yet.
Style: TypeAlias = Literal["block", "paper", "nu", "eclipse", "goals", "plain", "none"]
Form: TypeAlias = Literal["block", "paper", "nu", "eclipse", "wrapper", "goal"]

DECLARING = ("block", "paper", "nu", "eclipse")

_BLOCK_LIBRARY = re.compile(r"library\(\s*'?dialect/sicstus|expects_dialect\(\s*sicstus")
CONDITIONAL = re.compile(r"[:?]-\s*(if|elif|else|endif)\b")
_BLOCK = re.compile(r"\bblock\b")
_DELAY_GOAL = re.compile(r"\b(?:freeze|when)\(")


def style_of(program: Program, source: Source) -> Style:
    dialect = program.dialect
    if dialect.when_declarations or dialect.eclipse_declarations:
        return "nu" if dialect.when_declarations else "eclipse"
    if has_block_library(source):
        return "block"
    if declares(source, PAPER_DELAY) or (dialect.loads_in_swi and has_dotted_lists(dialect, source)):
        return "paper"
    if dialect is SCRYER or _has_delay_goals(source):
        return "goals"
    return "none" if dialect in (GNU, ISO) else "block" if dialect is SICSTUS else "plain"


@once_per_source
def has_block_library(source: Source) -> bool:
    return declares(source, BLOCK_DECLARATION) or bool(_BLOCK_LIBRARY.search(code_of(source)))


@once_per_source
def _has_delay_goals(source: Source) -> bool:
    return bool(_DELAY_GOAL.search(unquoted_code_of(source)))


def form_of(program: Program, site: Site, wake: Wake) -> Form | None:
    """How the delay would be written there, or None if it cannot be."""
    style, predicate = style_of(program, site.span.source), site.predicate
    if site.goal:
        is_in_style = style not in ("nu", "none") and (style != "eclipse" or site.wake)
        return "goal" if is_in_style and _can_rewrite(program, predicate) else None
    if site.declarations and style not in ("nu", "eclipse"):
        style = "paper" if re.match(r"[:?]-\s*delay", site.span.text) else "block"
    if style == "none" or not all(_has_plain_head(predicate, each) for each in predicate.clauses):
        return None
    if style == "paper" or style == "nu" or style == "eclipse":
        return style
    if style != "goals" and wake == wakes.shallow(wake) and (site.wake or _can_block(program, predicate)):
        return "block"
    return None if site.wake or not _can_rename(program, predicate) else "wrapper"


def _can_rewrite(program: Program, predicate: Predicate) -> bool:
    """Whether its clauses may be given a `when/2`: that name is Prolog's own, and no code reads them."""
    is_hidden = any(program.resolve(predicate.module, name, 2).span for name in ("when", "freeze"))
    return not is_hidden and not any({"clause", predicate.name} <= each.names for each in program.clauses)


def _can_rename(program: Program, predicate: Predicate) -> bool:
    """Whether a wrapper would cover all its clauses, whichever branches of `:- if` another system takes."""
    spans = [each.span for each in predicate.clauses if each.span]
    text = spans[0].source.text
    if CONDITIONAL.search(text):
        heads = re.findall(rf"(?m)^{re.escape(write_atom(predicate.name))}\b", text)
        known = sum(len(each.clauses) for each in program.predicates if each.name == predicate.name)
        if len(heads) > known or CONDITIONAL.search(text, spans[0].start, spans[-1].end):
            return False
    return _can_rewrite(program, predicate)


def _can_block(program: Program, predicate: Predicate) -> bool:
    """Whether `block` works for it.

    SWI-Prolog ignores one for `-->` and `=>` rules, and refuses its own names.
    """
    if predicate.meta_arguments:  # they arrive with a module, so they are never unbound
        return False
    source = predicate.span.source if predicate.span else None
    if source and style_of(program, source) == "plain" and _BLOCK.search(unquoted_code_of(source)):
        return False  # the import would make the file's own `block` an operator, or hide it
    return not program.dialect.block_library or not (
        any(each.is_grammar_rule or each.matching for each in predicate.clauses)
        or program.library.is_supplied(predicate.name, predicate.arity, set())
    )


def _has_plain_head(predicate: Predicate, clause: Clause) -> bool:
    """Whether the clause starts with the predicate's name, written as no operator and with no module."""
    assert clause.span
    name = re.compile(rf"{re.escape(write_atom(predicate.name))}(?:\(|\s*(?:,|-->))")
    return bool(name.match(clause.span.source.text, clause.span.start))
