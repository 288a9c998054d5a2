"""The files of `builtins/`, indexed by regular expression and parsed one name at a time.

A rule starts in the first column with its name, and a signature with `::` and its name, so a head is never
written with an operator.
"""

import re
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from floundercheck.program.core.modules import Key
from floundercheck.program.core.signatures import Signature
from floundercheck.program.library.notation import declared_signature, read_signature
from floundercheck.syntax.reader import Syntax, read_term
from floundercheck.syntax.terms import Struct, Term, Var

DEFINITION, MACRO = ":-", "==>"
DIRECTORY = Path(__file__).with_name("builtins")

_SIGNATURE = ":: "
_NAME = r"'[^'\s]+'|[a-z]\w*|[-+*/\\^<>=~:.?@#&$]+"
_COMMENT = re.compile(r"^ *%.*\n", re.MULTILINE)
_ENTRY = re.compile(rf"^(?:{_SIGNATURE})?({_NAME}).*(?:\n +.*)*", re.MULTILINE)
_INDICATOR = re.compile(r"(\S+)/(\d+)(?:-(\d+))?[,.]")
_DECLARATION = ":-"


class TableRule(NamedTuple):
    form: str
    args: tuple[Term, ...]
    body: Term


class Table:
    """One table. Besides rules and signatures it holds declarations, `:- kind name/1, name/2-4.`"""

    def __init__(self, name: str) -> None:
        self.name = name
        self.texts: dict[str, list[str]] = {}  # of the rules and signatures for each name
        self._signatures: dict[str, dict[int, Signature]] = {}
        self._declarations: list[str] = []
        self._rules: dict[str, list[TableRule]] = {}
        text = "".join(path.read_text(encoding="utf-8") for path in table_files(name))
        for entry in _ENTRY.finditer(_COMMENT.sub("", text)):
            if entry[1] == _DECLARATION:
                self._declarations.append(entry[0])
            else:
                self.texts.setdefault(entry[1].strip("'"), []).append(entry[0])

    @cached_property
    def declarations(self) -> dict[str, set[Key]]:
        """The predicates that each kind of declaration names."""
        named: dict[str, set[Key]] = {}
        for text in self._declarations:
            _, kind, indicators = text.split(maxsplit=2)
            for name, low, high in _INDICATOR.findall(indicators):
                arities = range(int(low), int(high or low) + 1)
                named.setdefault(kind, set()).update((name.strip("'()"), arity) for arity in arities)
        return named

    @cached_property
    def declared(self) -> dict[Key, str]:
        """The kind of declaration that names each predicate."""
        return {key: kind for kind, keys in self.declarations.items() for key in keys}

    def rules(self, name: str) -> list[TableRule]:
        """The rules for a name, of any arity."""
        if name not in self.texts:
            return []
        if name not in self._rules:
            self._rules[name] = [_rule(text) for text in self.texts[name] if not text.startswith(_SIGNATURE)]
        return self._rules[name]

    def signatures(self, name: str) -> dict[int, Signature]:
        """The signatures that are written out for a name, by their arities."""
        if name not in self.texts:
            return {}
        if name not in self._signatures:
            texts = (text[len(_SIGNATURE) :] for text in self.texts[name] if text.startswith(_SIGNATURE))
            read = map(read_signature, map(read_entry, texts))
            self._signatures[name] = {len(each.args): each for each in read}
        return self._signatures[name]

    def signature(self, name: str, arity: int) -> Signature | None:
        """The signature of a predicate, whether it is written out or declared."""
        kind = self.declared.get((name, arity))
        return declared_signature(kind, name, arity) if kind else self.signatures(name).get(arity)

    def has(self, name: str, arity: int) -> bool:
        return bool(self.signature(name, arity)) or any(len(rule.args) == arity for rule in self.rules(name))


def table_files(name: str) -> list[Path]:
    """A table is `name.pl`, if there is one, followed by any files in the folder `name`."""
    return [*DIRECTORY.glob(f"{name}.pl"), *sorted((DIRECTORY / name).glob("*.pl"))]


@cache
def table(name: str) -> Table:
    return Table(name)


@cache
def _syntax() -> Syntax:
    syntax = Syntax("swi")
    syntax.operators.add(1200, "xfx", MACRO)
    for mark in ("?", "--"):
        syntax.operators.add(200, "fy", mark)
    return syntax


def read_entry(text: str) -> Term:
    """A rule, or a signature without its `::`."""
    return _without_source(read_term(text, _syntax(), "<built-in>"))


def _rule(text: str) -> TableRule:
    match read_entry(text):
        case Struct(name=":-" | "==>" as form, args=(Struct(args=args), body)):
            return TableRule(form, args, body)
        case Struct(args=args):
            return TableRule(DEFINITION, args, Struct("true"))
    raise ValueError(f"not a rule: {text}")


def _without_source(term: Term) -> Term:
    if type(term) is Struct:
        return Struct(term.name, tuple(map(_without_source, term.args)))
    return term


def goal_positions(rules: list[TableRule]) -> tuple[int, ...]:
    """The meta-arguments of a definition: those that some head names `Goal`, `Goal2` and so on."""
    named = {
        position
        for rule in rules
        if rule.form != MACRO
        for position, arg in enumerate(rule.args)
        if type(arg) is Var and arg.name.lstrip("_").startswith("Goal")
    }
    return tuple(sorted(named))
