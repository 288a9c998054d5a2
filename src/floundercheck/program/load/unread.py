"""Clauses that could not be read, perhaps only for want of an operator."""

import re
from collections.abc import Iterable
from functools import cached_property

from floundercheck.program.core.modules import Key, Module, OperatorSpec
from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.parser import Parser
from floundercheck.syntax.places import Diagnostic, Span
from floundercheck.syntax.tokens import TextError, scan

SKIPPED = "has a clause that was skipped"

_NAMES = ("word", "symbol", "functor", "unicode_word")
_NECKS = {":-": 0, "=>": 0, ".": 0, "-->": 2, "==>": 2}  # how many arguments each adds to the head


class Unread:
    """`span` starts where the clause before it ended. `missing` names what was not found before it."""

    def __init__(self, span: Span, error: Diagnostic, module: Module, missing: tuple[str, ...]) -> None:
        self.span = span
        self.error = error
        self.module = module
        self.missing = missing
        self._syntax: Syntax = module.syntax.copy()

    @cached_property
    def _tokens(self) -> list[tuple[str, str, int]]:
        text, tokens = self.span.source.text, []
        for kind, start, end in scan(text, self.span.start, self._syntax):
            if start >= self.span.end:
                break
            if kind != "comment":
                tokens.append((kind, text[start:end], start))
        return tokens

    @cached_property
    def names(self) -> set[str]:
        return {text.removesuffix("(") for kind, text, _ in self._tokens if kind in _NAMES}

    @property
    def may_call(self) -> set[str]:
        """Each name after that of its head. Quoted words count, since a stray quote turns code into text."""
        words = re.findall(r"\w+", self.place.text)
        symbols = {text.removesuffix("(").strip("'") for _, text, _ in self._tokens[1:]}
        return symbols.union(words[1:] if self.place.text[:1].isalpha() else words)

    @cached_property
    def may_want_operator(self) -> bool:
        """Whether its brackets balance, and two operands or operators meet at a name."""
        error = self.failure_with(())
        left_open = sum(_opens(text) for _, text, _ in self._tokens)
        if error is None or not error.about_operators or left_open:
            return False
        at = next((at for at, (_, _, start) in enumerate(self._tokens) if start >= error.start), 0)
        return any(kind in _NAMES for kind, _, _ in self._tokens[max(at - 1, 0) : at + 1])

    @property
    def has_variable_functor(self) -> bool:
        text = self.span.source.text
        return any(kind == "variable" and text.startswith(f"{name}(", at) for kind, name, at in self._tokens)

    def failure_with(self, operators: Iterable[OperatorSpec]) -> TextError | None:
        """What stops the reading once these operators are added, if anything does."""
        syntax = self._syntax.copy()
        for operator in operators:
            syntax.operators.add(*operator)
        try:
            Parser(self.span.source, syntax).parse(self.span.start)
        except TextError as error:
            return error
        return None

    @property
    def place(self) -> Span:
        """The clause itself, without the layout and comments before it."""
        return self.span._replace(start=self._tokens[0][2]) if self._tokens else self.span

    @property
    def key(self) -> Key | None:
        """The predicate that it is a clause of, if its head is written plainly."""
        if not self._tokens or self._tokens[0][0] not in ("word", "functor"):
            return None
        name = self._tokens[0][1]
        depth = arity = _opens(name)
        for kind, text, _ in self._tokens[1:]:
            if not depth:
                return (name.removesuffix("("), arity + _NECKS[text]) if text in _NECKS else None
            arity += kind == "comma" and depth == 1
            depth += _opens(text)
        return None


def _opens(token: str) -> int:
    """How many more brackets are open after it. A character code such as 0'( opens none."""
    if token.lstrip("-").startswith("0'") or token.startswith("{|"):
        return 0
    return (token[-1] in "([{") - (token[0] in ")]}")
