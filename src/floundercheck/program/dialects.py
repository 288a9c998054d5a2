"""The Prolog systems whose code is read, and how a text gives away which one it is for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from floundercheck.program.outline import code_of
from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.reader import Syntax


@dataclass(frozen=True, slots=True)
class Dialect:
    name: str
    title: str
    copies_goals: bool  # copy_term, findall and throw copy waiting goals along with their variables
    extensions: tuple[str, ...] = (".pl",)  # tried in turn on the name of a file to load


SWI = Dialect("swi", "SWI-Prolog", True, (".pl", ".prolog"))
SICSTUS = Dialect("sicstus", "SICStus Prolog", False)
NU = Dialect("nu", "NU-Prolog", False, (".nl", ".pl"))
ECLIPSE = Dialect("eclipse", "ECLiPSe", True, (".ecl", ".pl"))
ISO = Dialect("iso", "ISO Prolog", False)
DIALECTS = {dialect.name: dialect for dialect in (SWI, SICSTUS, NU, ECLIPSE, ISO)}

_PAPER_DELAY = re.compile(r"[:?]-\s*delay\s")
_BLOCK = re.compile(r":-\s*block(?:\s|\()")
_NU_WHEN = re.compile(r"\n[ \t]*[:?]-\s*(?:useIf\s|(?!delay\s)[a-z$][\w$]*\([^\n]*\)\s+when\s)")
_ECLIPSE = re.compile(
    r"\n(?:delay\s+[a-z][^\n]*\sif\s|:-\s*(?:(?:export|local|import|demon)\s+[a-z(]|module\(\w+\)\s*\."
    r"|(?:lib|tool|pragma|module_interface|begin_module)\(|comment\((?:summary|categories)))"
)
_SWI = re.compile(
    r"library\((?:dialect/|dcg/|(?:apply|error|debug|option|yall|readutil|main|strings|when|dif)\))"
    r"|expects_dialect|swipl|current_prolog_flag\(dialect,\s*swi\)|:-\s*(?:autoload\(|table\s|begin_tests\()"
    r"|\b(?:nb_[gs]etval|b_[gs]etval|split_string|string_concat|atom_string|string_codes|with_output_to)\("
)
_DOTTED_PAIR = re.compile(r"\.(?<=[\w)\]]\.)(?:[A-Z_]|\[\])")
_DICTS = re.compile(r"\w\{|dict|\b[A-Z_]\w*\.[a-z]\w*+(?!\.)")
_QUOTED = re.compile(r"""0'.|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\]|\\.)*\"""", re.DOTALL)

_DELAY_OPERATORS = (
    (_PAPER_DELAY, ((1190, "fx", "delay"), (1150, "xfx", "if"), (1150, "xfx", "when"))),
    (_BLOCK, ((1150, "fx", "block"),)),
)


def dialect_named(name: str) -> Dialect:
    if name not in DIALECTS:
        raise InputError(f"unknown dialect {name!r}; the dialects are {', '.join(DIALECTS)}")
    return DIALECTS[name]


def guess_dialect(sources: Sequence[Source]) -> Dialect:
    """The dialect of the program that these files make up."""

    def shown(sign: re.Pattern[str]) -> bool:
        return any(_shows(source, sign) for source in sources)

    for dialect in (NU, ECLIPSE):
        if any(source.path.endswith(dialect.extensions[0]) for source in sources):
            return dialect
    if shown(_NU_WHEN):
        return NU
    if shown(_ECLIPSE) and not shown(_SWI):
        return ECLIPSE
    return SICSTUS if shown(_BLOCK) and not shown(_SWI) else SWI


def adapt_syntax(syntax: Syntax, dialect: Dialect, source: Source) -> None:
    """Make readable the delay declarations and the `A.As` lists that `source` uses unannounced."""
    if dialect in (NU, ECLIPSE):
        return
    for sign, operators in _DELAY_OPERATORS:
        if _shows(source, sign):
            for operator in operators:
                syntax.operators.add(*operator)
    if _shows(source, _DOTTED_PAIR):
        code = _QUOTED.sub("''", code_of(source))
        if _DOTTED_PAIR.search(code) and (_PAPER_DELAY.search(code) or not _DICTS.search(code)):
            syntax.dot_is_cons = True


def _shows(source: Source, sign: re.Pattern[str]) -> bool:
    # Most texts fail the first test, which spares finding their comments.
    return bool(sign.search("\n" + source.text) and sign.search("\n" + code_of(source)))
