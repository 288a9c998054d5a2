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
        return None if style in ("nu", "none") or (style == "eclipse" and not site.wake) else "goal"
    if site.declarations and style not in ("nu", "eclipse"):
        style = "paper" if re.match(r"[:?]-\s*delay", site.span.text) else "block"
    if style == "none" or not all(_has_plain_head(predicate, each) for each in predicate.clauses):
        return None
    if style == "paper" or style == "nu" or style == "eclipse":
        return style
    if style != "goals" and wake == wakes.shallow(wake) and (site.wake or _can_block(program, predicate)):
        return "block"
    return None if site.wake else "wrapper"


def _can_block(program: Program, predicate: Predicate) -> bool:
    """SWI-Prolog ignores `block` for grammar and `=>` rules, and refuses it for a name of its own."""
    if predicate.meta_arguments:  # they arrive with a module, so they are never unbound
        return False
    return not program.dialect.block_library or not (
        any(each.is_grammar_rule or each.matching for each in predicate.clauses)
        or program.library.is_supplied(predicate.name, predicate.arity, set())
    )


def _has_plain_head(predicate: Predicate, clause: Clause) -> bool:
    """Whether the clause starts with the predicate's name, and not with a module or an operand."""
    assert clause.span
    name = re.compile(rf"{re.escape(write_atom(predicate.name))}(?![\w:])")
    return bool(name.match(clause.span.source.text, clause.span.start))
