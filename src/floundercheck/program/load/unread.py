"""Clauses that could not be read, perhaps only for want of an operator."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

from floundercheck.program.core.modules import Key, Module, OperatorSpec
from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.parser import Parser
from floundercheck.syntax.places import Diagnostic, Span
from floundercheck.syntax.tokens import TextError, scan

SKIPPED = "has a clause that was skipped"

_NAMES = ("word", "symbol", "functor", "unicode_word")
_OPERAND_ENDS = ("variable", "number", "string", "close", "close_list", "close_curly")
_COMPARISONS = ("=", "==", "\\=", "\\==", "is")
_NECKS = {":-": 0, "=>": 0, ".": 0, "-->": 2, "==>": 2}  # how many arguments each adds to the head


class Unread:
    """A clause that could not be read.

    `span` starts where the clause before it ended. `missing` names what was not found before it.
    """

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
        """The names that it may call: all after its head's, and quoted words too, as a quote may be stray."""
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

    def may_want_unknown_operator(self, is_predicate: Callable[[Key], bool]) -> bool:
        """Whether some operator may let it be read, and nowhere in it does a comma seem to be missing."""
        tokens = self._tokens
        gaps = (at for at in range(1, len(tokens)) if self._lacks_comma_before(at, is_predicate))
        return self.may_want_operator and not any(gaps)

    def _lacks_comma_before(self, at: int, is_predicate: Callable[[Key], bool]) -> bool:
        """Whether one operand ends and another begins here, and neither is likely to be an operator."""
        (last_kind, last, last_start), (kind, text, start) = self._tokens[at - 1 : at + 1]
        name, operators = text.removesuffix("("), self._syntax.operators
        on_new_line = "\n" in self.span.source.text[last_start + len(last) : start]

        def is_goal(word: str) -> bool:
            return word not in operators and is_predicate((word, 0))

        # A prefix operator can end a line after `:-`, but hardly as a cut or as the right side of `X = a`.
        is_argument = last_kind == "word" and at > 1 and self._tokens[at - 2][1] in _COMPARISONS
        ends = last_kind in _OPERAND_ENDS and last[-1] != "("
        ends = (
            ends or is_goal(last) or ((is_argument or last == "!") and on_new_line and last not in operators)
        )
        if kind == "functor" and name not in operators:  # or else it is an infix operator, as in `X of(Y)`
            return ends and (on_new_line or any(is_predicate((name, arity)) for arity in range(1, 8)))
        return ends and (
            (kind in ("variable", "number", "string") and text[0] != "-") or text == "\\+" or is_goal(text)
        )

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
