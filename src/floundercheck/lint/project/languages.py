"""Tells files in other languages from Prolog, when they have one of its endings.

A file is skipped only if the other language explains what cannot be read, since a Prolog file with a slip
in it must never pass as something else.
"""

import os
import re
from collections.abc import Sequence

from floundercheck.program.load.loader import load_sources
from floundercheck.program.program import Program
from floundercheck.syntax.decoding import is_binary
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import Place, Source
from floundercheck.syntax.prescan import unquoted_code_of
from floundercheck.syntax.stray_bytes import stray_byte_error

_SAMPLE_SIZE = 16_384
# Patterns are compiled only when they are needed, which is seldom.
_PERL = (
    rb"^[ \t]*(?:use[ \t]+(?:strict|warnings|v?5[\d.]*|[A-Z]\w*::[\w:]+[^\n]*)[ \t]*;"
    rb"|package[ \t]+[A-Za-z][\w:]*;|(?:my|our)[ \t]*\(?[$@%][A-Za-z_][^\n]*;|sub[ \t]+\w+\s*\{)"
)
# A line that starts a directive or a rule, or that is a whole fact.
_PROLOG = (
    r"^(?:[:?]-[ \t]*[a-z\[]|[a-z]\w*(?:\([^\n]{,500}\))?[ \t]*(?::-|-->)"
    r"|[a-z]\w*\([^\n$]{,500}\)\.[ \t\r]*(?:%.*)?$)"
)
_MAKEFILE = r"^\.PHONY\b|^[\w./$()%-]+ *:(?![-=])[^\n]*\n\t[^\n]*\$[(@<]"
_QMAKE = r"^[ \t]*(?:QT|TEMPLATE|TARGET|CONFIG|SOURCES|SUBDIRS)[ \t]*[-+]?="
_PLACEHOLDERS = r"(?:(?:\{\{[^{}\n]*\}\}|<%=.*?%>|@[A-Z][A-Z_]+@|<[A-Z][A-Z_]+>|\$\{\w+\})(?: (?=[{<@$]))?)+"
_TEMPLATE_TAGS = r"\{%.*?%\}|<%[^=].*?%>|\{\{[#/^].*?\}\}"
_LOGTALK_ENTITY = r"^[ \t]*:-\s*(?:object|category|protocol)\("
_LOGTALK_LOADER = r"\blogtalk_load\(|\bset_logtalk_flag\("
_ANSWER_SET_DIRECTIVE = (
    r"^[ \t]*#(?:show|const|include|pred|abducible|compute|m..imize|external|table)\b"
    r"|^[ \t]*#[ \t]+(?:show|pred|abducible|table)\b.*(?:/\d|::)"
)
# Negation as an operator, `!=` in a rule with no head, a choice of atoms, the comparisons of s(CASP), and a
# name such as `_aux(X)`. Any other `!=` is a common slip for `\=`.
_ANSWER_SET_SYNTAX = (
    r"\bnot +-?[a-z]|(?:\A|\.\s)\s*:-[^.]*!=|(?:\A|\.\s)\s*\d*\s*\{[^\n{}]*\}[\s=\d]*(?::-|\.)"
    r"|\.(?:[<>=]|=<|>=|<>)\.|\b_[a-z]\w*\("
)
_ANSWER_SET_CLAUSE = rf"{_ANSWER_SET_SYNTAX}|\bnot\b|!=|<=|\.\.|[{{#]|:~"
_PROLOG_DIRECTIVE = r":-\s*(?:module|use_module|ensure_loaded|begin_tests|initialization|op|block)\b"
_PROLOG_GOAL = r"!(?!=)|\\\+|->|\b(?:write|writeln|print|nl|format|assert[az]?|freeze|when|dif|labeling)\b"
_CLAUSE_START = r"^[ \t]*(?:[:?]-|/\*|[a-z']\S*\(|[a-z].*\.[ \t]*$|\S.*\)[ \t]*\.[ \t]*(?:%.*)?$)|:-|-->"


def language_at_sight(path: str, files: Files, *, searched: bool) -> str | None:
    """The other language that the file's first bytes show, if any.

    Perl is recognised even in a file that was named, since a pre-commit hook names every `.pl`.
    """
    start = files.start_of(path, _SAMPLE_SIZE) if files.exists(path) else b""
    is_pl = path.lower().endswith(".pl")
    if is_pl and re.match(rb"#![^\n]*\bperl", start):
        return "Perl"
    if re.search(_PROLOG.encode(), start.replace(b"\0", b""), re.MULTILINE):  # in UTF-16 too
        return None
    if searched and is_binary(start.replace(b"\0", b"")):
        return "a binary file"
    return "Perl" if is_pl and re.search(_PERL, start, re.MULTILINE) else None


def language_of_unreadable(program: Program) -> str | None:
    """What the program's first file is, if it cannot be read as Prolog and another language explains why."""
    source = program.sources[0]
    if not _errors(program):
        return None
    text, code = source.text, unquoted_code_of(source)
    unread = [unquoted_code_of(Source("", span.text)) for span in program.unread if span.source is source]
    if not _has(_PROLOG, text):
        name = os.path.basename(source.path).lower()
        if _has(_MAKEFILE, code) or (
            name.startswith(("makefile", "gnumakefile")) and not _has(_CLAUSE_START, text)
        ):
            return "a makefile"
        if _has(_QMAKE, code) and name.endswith(".pro"):
            return "a qmake project"
    if _is_template(program):
        return "a template"
    if _has(_LOGTALK_ENTITY, code) or (_has(_LOGTALK_LOADER, code) and _most_have(r"::|<<", unread)):
        return "Logtalk"
    if not _has(_PROLOG_DIRECTIVE, code) and (
        _has(_ANSWER_SET_DIRECTIVE, code)
        or (
            _has(_ANSWER_SET_SYNTAX, code)
            and not _has(_PROLOG_GOAL, code)
            and _most_have(_ANSWER_SET_CLAUSE, unread)
        )
    ):
        return "an answer-set program"
    is_prolog = program.predicates or program.directives or _has(_CLAUSE_START, text)
    return None if is_prolog or stray_byte_error(code) else "something other than Prolog"


def _is_template(program: Program) -> bool:
    """Whether it reads as Prolog once a name is put in for each placeholder."""
    source = program.sources[0]
    filled = re.sub(_PLACEHOLDERS, "x", re.sub(_TEMPLATE_TAGS, "", source.text))
    if filled == source.text:
        return False

    def is_read(text: str) -> bool:
        return not _errors(load_sources([Source(source.path, text)], program.finder.context))

    return is_read(filled) and not is_read(source.text)  # it may only have lacked the project's operators


def _errors(program: Program) -> list[Place]:
    unread = (each for each in program.diagnostics if each.rule in ("syntax-error", "not-analysed"))
    return [each.place for each in unread if each.place.path == program.sources[0].path]


def _has(pattern: str, text: str) -> bool:
    return re.search(pattern, text, re.MULTILINE) is not None


def _most_have(pattern: str, clauses: Sequence[str]) -> bool:
    return 2 * sum(_has(pattern, clause) for clause in clauses) > len(clauses)
