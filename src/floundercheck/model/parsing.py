"""Text in the language of models, domain files and modes, as trees that know their places."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from floundercheck.syntax.literals import number_value, unquote
from floundercheck.syntax.notation import NOTATIONS
from floundercheck.syntax.places import InputError, Source, Span
from floundercheck.syntax.terms import Term
from floundercheck.syntax.wording import listed
from floundercheck.syntax.writer import write_term

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

_NOTATION = NOTATIONS["swi"]
# The terminals that say more than their place in the tree does.
_LEAVES = {"NAME", "SYMBOLIC_NAME", "SHIPPED", "VARIABLE", "NUMBER", "STRING"}
_LEAVES |= {"OPERATOR", "STAGE", "SIGN", "GRAMMAR", "DECISION", "WORDS", "ASSUMED_MODE"}
# What an error says was expected. Terminals that are left out go without saying.
_EXPECTED = {
    "NAME": "a name",
    "VARIABLE": "a variable",
    "SIGN": "`+`, `-`, `?`",
    "IN": "`in`",
    "NOT": "`~`",
    "AND": "a connective (`&`, `|`, `->`, `<->`)",
    "EQUAL": "`=`",
    "VBAR": "`|`",
    "COMMA": "`,`",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "RSQB": "`]`",
    "DOT": "a full stop",
}
# The reader's own functors (see syntax.terms) start with a lone surrogate, which only we may spell.
_SURROGATE, _SURROGATE_ESCAPE = "\ud800", "\\xD800\\"


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """A node of a parse tree. `kind` is the name of a rule or a terminal of language.lark."""

    kind: str
    span: Span
    children: "tuple[Node, ...]" = ()

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def name(self) -> str:
        """The text without its quotes."""
        text = self.text
        if text[0] not in "'\"":
            return text
        try:
            if text.startswith(_SURROGATE_ESCAPE, 1):
                return _SURROGATE + unquote(text.replace(_SURROGATE_ESCAPE, "", 1), _NOTATION)
            return unquote(text, _NOTATION)
        except ValueError as error:
            raise self.error(str(error)) from None

    @property
    def number(self) -> Term:
        try:
            return number_value(self.text, _NOTATION)
        except ValueError as error:
            raise self.error(str(error)) from None

    def all(self, *kinds: str) -> "list[Node]":
        return [child for child in self.children if child.kind in kinds]

    def first(self, *kinds: str) -> "Node | None":
        return next((child for child in self.children if child.kind in kinds), None)

    def walk(self) -> "Iterator[Node]":
        """This node and all below it, parents first and left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += reversed(node.children)

    def piece(self, kind: str, start: int, end: int, *children: "Node") -> "Node":
        """A node for a part of this one's text."""
        return Node(kind, Span(self.span.source, self.span.start + start, self.span.start + end), children)

    def error(self, message: str) -> InputError:
        return InputError(message, self.span.place)


def is_word(name: str) -> bool:
    """Whether the name needs no quotes."""
    return name[:1].islower() and name.replace("_", "").isalnum()


def quoted(name: str) -> str:
    body = write_term(name)[1:-1]  # escaped as a string is
    return "'" + body.replace("'", "\\'") + "'"


def spelt(name: str) -> str:
    return name if is_word(name) else quoted(name)


def parse(source: Source, start: str) -> Node:
    """Parses the source as a "file" or a "mode", as `start` says."""
    from lark import UnexpectedInput, UnexpectedToken

    capitals = "".join(sorted(c for c in set(source.text) if c.isupper() and c.isalpha() and not c.isascii()))
    parser = _parser(capitals)
    try:
        return _convert(parser.parse(source.text, start), source)
    except UnexpectedInput as error:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        position = len(source.text.rstrip()) if at_end else error.pos_in_stream or 0
        raise _syntax_error(source, position, _acceptable(parser, source.text[:position], start)) from None


@lru_cache(maxsize=4)
def _parser(capitals: str) -> "Lark":
    from lark import Lark

    grammar = Path(__file__).with_name("language.lark").read_text("utf-8").replace("CAPITALS", capitals)
    return Lark(
        grammar, parser="lalr", start=["file", "mode"], keep_all_tokens=True, maybe_placeholders=False
    )


def _acceptable(parser: "Lark", before: str, start: str) -> set[str]:
    """The terminals that can follow. The failed parse has forgotten some, by reducing too eagerly."""
    partial = parser.parse_interactive(before, start)
    partial.exhaust_lexer()
    return set(partial.accepts())  # type: ignore[no-untyped-call]


def _syntax_error(source: Source, position: int, acceptable: set[str]) -> InputError:
    rest = source.text[position : position + 20].split()
    found = f"`{rest[0]}`" if rest else "the end of the text"
    expected = (
        listed([text for kind, text in _EXPECTED.items() if kind in acceptable], "or") or "nothing more"
    )
    return InputError(f"expected {expected}, found {found}", source.place(position, position + 1))


def _convert(root: "Tree[Token]", source: Source) -> Node:
    from lark import Token

    made: dict[int, Node] = {}
    for tree in root.iter_subtrees():  # children first, without recursion
        parts = [
            Node(part.type, Span(source, part.start_pos or 0, part.end_pos or 0))
            if isinstance(part, Token)
            else made.pop(id(part))
            for part in tree.children
        ]
        span = Span(source, parts[0].span.start, parts[-1].span.end) if parts else Span(source, 0, 0)
        kept = tuple(part for part in parts if part.kind in _LEAVES or part.kind.islower())
        made[id(tree)] = Node(str(tree.data), span, kept)
    return made[id(root)]
