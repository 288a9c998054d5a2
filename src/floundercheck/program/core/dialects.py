"""The Prolog systems whose code is read, and the syntax that a text needs without declaring it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TypeGuard

from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import InputError, Source, once_per_source
from floundercheck.syntax.prescan import clauses_starting, code_of, directives_starting, unquoted_code_of
from floundercheck.syntax.terms import Struct, Term, has_functor


@dataclass(frozen=True, slots=True, eq=False)
class Dialect:
    """What one Prolog system does differently from the others. The defaults are those of ISO Prolog."""

    name: str
    extensions: tuple[str, ...] = (".pl",)  # tried in turn on the name of a file to load
    tables: tuple[str, ...] = ()  # of built-ins, ahead of the common ones
    index: str | None = None  # of its standard libraries
    solvers: tuple[str, ...] = ()  # the libraries that its users most often have loaded before any file
    flags: Mapping[str, str] = field(default_factory=dict)  # whose values `:- if` can rely on
    constants: Mapping[str, bool] = field(default_factory=dict)  # more goals that `:- if` can decide
    labelling: str = "label/1"  # the predicate that advice names
    copies_goals: bool = False  # copy_term, findall and throw copy waiting goals along with their variables
    knows_copies: bool = True  # a run can tell what becomes of a copied goal
    lists_residue: bool = True  # copy_term/3 gives the waiting goals as a list
    nil_is_atom: bool = True
    divides_exactly: bool = False  # `/` and `**` give an integer where they can
    matching_grammars: bool = False  # `Head ==> Body` is a grammar rule that matches as `=>` does
    rules_must_match: bool = False  # a call that no `=>` rule commits to is an error
    binding_imports: bool = False  # a module may not define what use_module/2 imports by name
    block_library: bool = False  # `:- block` comes from a library, which ignores many declarations
    when_declarations: bool = False  # `?- Head when Body`
    sound_control: bool = False  # a call of a variable waits, and an if-then with no else cannot fail
    eclipse_declarations: bool = False  # structs, `import` of modules, `delay` clauses, the coroutine flag
    own_built_ins: bool = False  # its built-ins may be redefined, and differ from their ISO namesakes
    inlined_tests: tuple[str, ...] = ()  # compiled in place on a variable, even if the program defines them
    compiles_lambdas: bool = False  # as library(yall) does, once it is loaded
    strict_domains: bool = True  # a constrained variable raises an error if it is unified with no integer
    runs_directives: bool = True  # a directive may be any goal, and not only a declaration
    embeds_queries: bool = False  # `?- Goal` and the answers after it are not loaded
    loads_in_swi: bool = False  # SWI-Prolog can load its files as they are


SWI = Dialect(
    "swi",
    (".pl", ".prolog"),
    index="swi",
    solvers=("clpfd", "clpz", "clpb", "chr", "reif"),
    flags={"dialect": "swi", "bounded": "false"},
    copies_goals=True,
    nil_is_atom=False,
    divides_exactly=True,
    matching_grammars=True,
    rules_must_match=True,
    binding_imports=True,
    block_library=True,
    inlined_tests=("string", "rational"),
    compiles_lambdas=True,
    loads_in_swi=True,
)
SICSTUS = Dialect(  # as of release 4
    "sicstus",
    tables=("sicstus", "loops"),
    solvers=("clpfd", "clpb", "chr"),
    flags={"dialect": "sicstus", "bounded": "false"},
    labelling="labeling/2",
    lists_residue=False,
)
NU = Dialect(
    "nu",
    (".nl", ".pl"),
    tables=("nu",),
    constants={"nuprolog": True, "muprolog": False},
    when_declarations=True,
    sound_control=True,
    own_built_ins=True,
)
ECLIPSE = Dialect(
    "eclipse",
    (".ecl", ".pl"),
    tables=("eclipse", "loops"),
    solvers=("ic", "fd"),
    flags={"dialect": "eclipse"},
    labelling="labeling/1",
    copies_goals=True,
    knows_copies=False,  # a goal that findall or throw has copied can be woken, but is not listed as waiting
    eclipse_declarations=True,
    own_built_ins=True,
)
SCRYER = Dialect(  # and Trealla
    "scryer",
    tables=("scryer",),
    index="scryer",
    solvers=("clpz", "clpb"),
    flags={"bounded": "false"},
    copies_goals=True,
    embeds_queries=True,
)
GNU = Dialect(
    "gnu",
    (".pl", ".pro", ".prolog"),
    tables=("gnu", "clpfd"),
    flags={"dialect": "gprolog", "bounded": "true"},
    labelling="fd_labeling/1",
    copies_goals=True,
    knows_copies=False,  # a copy has the domain, and none of the constraints
    runs_directives=False,
    strict_domains=False,
)
ISO = Dialect("iso")
DIALECTS = {dialect.name: dialect for dialect in (SWI, SCRYER, SICSTUS, NU, ECLIPSE, GNU, ISO)}

PAPER_DELAY = re.compile(r"[:?]-\s*delay(?:\s|\([^\n]{,500}\s(?:if|when)\s)")
BLOCK_DECLARATION = re.compile(r"[:?]-\s*block[\s(]")
_DOTTED_PAIR = re.compile(r"\.(?<=[\w)\]']\.)[A-Z_\[]")
# One that has a constant on its left or a list on its right, as no dict access has.
_LIST_CELL = re.compile(r"(?:(?<![\w.])[a-z0-9]\w*+|[\]'])\.[A-Z_]|\w\.\[")
_HEAD = re.compile(r"^[a-z]\w*\((?:(?!:-|-->|=>|\.\s)[\s\S]){,500}", re.MULTILINE)
_BEFORE_DOT = re.compile(r"((?<![\w.])[A-Z_]\w*+|\))\.(?=[A-Z_\[])")
_NOT_BEFORE_DOT = re.compile(r"\b(?:[A-Z]|_\w)\w*+(?!\.\S)")
_DICTS = re.compile(r"\w\{|(?<![a-z])[Dd]icts?(?![a-z])|\b[A-Z_]\w*\.[a-z]\w*+(?!\.\S)")

_DELAY_OPERATORS = (
    (PAPER_DELAY, ((1190, "fx", "delay"), (1150, "xfx", "if"), (1150, "xfx", "when"))),
    (BLOCK_DECLARATION, ((1150, "fx", "block"),)),
)


def dialect_named(name: str) -> Dialect:
    if name not in DIALECTS:
        raise InputError(f"unknown dialect {name!r}; the dialects are {', '.join(DIALECTS)}")
    return DIALECTS[name]


def initial_syntax(dialect: Dialect) -> Syntax:
    """The syntax of a new module. `==>` is added only here, since SWI-Prolog 9 must read what we write."""
    syntax = Syntax(dialect.name)
    if dialect.matching_grammars:
        syntax.operators = _with_matching_grammars(dialect.name).copy()
    return syntax


@cache
def _with_matching_grammars(dialect: str) -> Operators:
    operators = Operators.standard(dialect)
    operators.add(1200, "xfx", "==>")
    return operators


def is_matching_grammar_rule(term: Term, syntax: Syntax) -> TypeGuard[Struct]:
    """Whether it is `Head ==> Body`, and not a fact of a program that declares a `==>` of its own."""
    if not has_functor(term, "==>", 2):
        return False
    return syntax.operators.infix.get("==>") is _with_matching_grammars(syntax.dialect).infix["==>"]


def delay_operators(dialect: Dialect, source: Source) -> list[tuple[int, str, str]]:
    """The operators that the delay declarations of `source` need, and that no directive gives them."""
    if dialect.eclipse_declarations:
        return []
    return [operator for sign, group in _DELAY_OPERATORS if declares(source, sign) for operator in group]


def has_dotted_lists(dialect: Dialect, source: Source) -> bool:
    """Whether `A.As` is a list cell in `source`, and not the field of a dict."""
    return Syntax(dialect.name).dot_is_cons or declares(source, PAPER_DELAY) or _shows_dotted_lists(source)


@once_per_source
def _shows_dotted_lists(source: Source) -> bool:
    if not (_DOTTED_PAIR.search(source.text) and _DOTTED_PAIR.search(code_of(source))):
        return False
    code = unquoted_code_of(source)
    has_cell = _LIST_CELL.search(code) or any(map(_has_list_cell, _HEAD.findall(code)))
    return bool(has_cell) and not _DICTS.search(code)


def _has_list_cell(head: str) -> bool:
    """Whether the head has a dot after something that no call can bind to a dict, as in `p(A.As)`."""
    return not set(_BEFORE_DOT.findall(head)) <= set(_NOT_BEFORE_DOT.findall(head))


@once_per_source
def declares(source: Source, sign: re.Pattern[str]) -> bool:
    """Whether a directive starts with `sign`."""
    # Most texts fail the first test, which spares finding their quotes.
    return any(directives_starting(sign, source)) and any(clauses_starting(sign, unquoted_code_of(source)))
