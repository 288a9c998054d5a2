"""Telling files in other languages from Prolog, when they have one of its endings."""

import os
import re

from floundercheck.program.program import Program
from floundercheck.syntax.decoding import is_binary
from floundercheck.syntax.files import Files
from floundercheck.syntax.prescan import unquoted_code_of

_SAMPLE_SIZE = 16_384
# Patterns are compiled only when they are needed, which is seldom.
_PERL = (
    rb"\A#![^\n]*\bperl|^[ \t]*(?:use[ \t]+(?:strict|warnings|v?5[\d.]*|[A-Z]\w*::[\w:]+[^\n]*)[ \t]*;"
    rb"|package[ \t]+[A-Za-z][\w:]*;|(?:my|our)[ \t]*\(?[$@%][A-Za-z_][^\n]*;|sub[ \t]+\w+\s*\{)"
)
_PROLOG = rb"^(?::-[ \t]*[a-z\[]|[a-z]\w*(?:\([^\n]{,500}\))?[ \t]*(?::-|-->))"
# Each language, with its signs outside comments and quotes.
_SIGNS = {
    "a makefile": r"^\.PHONY\b|^[\w./$()%-]+ *:(?![-=])[^\n]*\n\t[^\n]*\$[(@<]",
    "a template": r"\{\{ *[\w.]+ *\}\}|<%=?\s|@[A-Z][A-Z_]+@|<[A-Z][A-Z_]+>|\$\{\w+\}",
    "Logtalk": r"^[ \t]*:-\s*(?:object|category|protocol)\(|\blogtalk_load\(|\bset_logtalk_flag\(",
}
_ANSWER_SET_DIRECTIVE = r"^[ \t]*#\s*(?:show|const|include|pred|abducible|compute|m..imize|external|table)\b"
# Negation as an operator, `!=`, a choice of atoms, the comparisons of s(CASP), and a name such as `_aux(X)`.
_ANSWER_SET_SYNTAX = (
    r"\bnot +-?[a-z]|!=|(?:\A|\.\s)\s*\d*\s*\{[^\n{}]*\}[\s=\d]*(?::-|\.)|\.(?:[<>=]|=<|>=|<>)\."
    r"|\b_[a-z]\w*\("
)
_PROLOG_DIRECTIVE = r":-\s*(?:module|use_module|ensure_loaded|begin_tests|initialization|op)\b"
_PROLOG_GOAL = r"!(?!=)|\\\+|-->|\b(?:write|writeln|nl|format|assert[az]?)\b"
_CLAUSE_START = r"^[ \t]*(?:[:?]-|[a-z']\S*\(|[a-z].*\.[ \t]*$)|:-|-->"


def language_at_sight(path: str, files: Files, *, searched: bool) -> str | None:
    """What its first bytes show it to be. Perl is told even if it was named, as a hook names every `.pl`."""
    start = files.start_of(path, _SAMPLE_SIZE) if files.exists(path) else b""
    if searched and is_binary(start):
        return "a binary file"
    if not path.lower().endswith(".pl") or re.search(_PROLOG, start, re.MULTILINE):
        return None
    return "Perl" if re.search(_PERL, start, re.MULTILINE) else None


def language_of_unreadable(program: Program) -> str | None:
    """What the program's first file is, if it cannot be read as Prolog and shows signs of something else."""
    source = program.sources[0]
    unread = (each for each in program.diagnostics if each.rule in ("syntax-error", "not-analysed"))
    if not any(each.place.path == source.path for each in unread):
        return None
    if os.path.basename(source.path).lower().startswith(("makefile", "gnumakefile")):
        return "a makefile"
    code = unquoted_code_of(source)
    for language, sign in _SIGNS.items():
        if re.search(sign, code, re.MULTILINE):
            return language
    if not re.search(_PROLOG_DIRECTIVE, code) and (
        re.search(_ANSWER_SET_DIRECTIVE, code, re.MULTILINE)
        or (re.search(_ANSWER_SET_SYNTAX, code) and not re.search(_PROLOG_GOAL, code))
    ):
        return "an answer-set program"
    return None if re.search(_CLAUSE_START, code, re.MULTILINE) else "something other than Prolog"
