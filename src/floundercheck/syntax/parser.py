"""An operator-precedence parser for one clause at a time. Its stacks are lists, so it never recurses.

Each kind of token has a method `on_<kind>(start, end)`. It returns None to go on with the next token, or the
offset at which to go on. The commonest of them repeat a few lines rather than make a call: reading is most of
the time that a run takes.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from floundercheck.syntax.literals import number_value, unquote
from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.operators import MAX_PRIORITY, Operator
from floundercheck.syntax.places import Source
from floundercheck.syntax.terms import (
    CONS,
    DICT,
    DICT_ACCESS,
    NIL,
    NO_ARGUMENTS,
    QUASI_QUOTATION,
    QUOTED_NIL,
    Struct,
    Term,
    Var,
    has_functor,
)
from floundercheck.syntax.tokens import TextError, comment_end, token_pattern

MAX_DEPTH = 100_000

_COMMA = Operator(1000, "xfy", 999, 1000)
_BAR = Operator(1100, "xfy", 1099, 1100)
_CONS_DOT = Operator(600, "xfy", 599, 600)
_DICT_DOT = Operator(100, "yfx", 100, 99)

# An operator that lacks its last operand: itself, its name, its other operand if it has one, where its
# term starts, and the start and end of its own token.
Pending = tuple[Operator, str, Term | None, int, int, int]
# An open bracket: its shape, its offset, what stands before it, where its term starts, and the items and
# pending operators outside it. The shapes are ( f( [ [| { f{ {| where f is a name, and "" for the clause.
Bracket = tuple[str, int, Any, int, list[Term] | None, list[Pending]]


class Parser:
    """Reads the clause that begins at some offset. Raises TextError at the first fault."""

    def __init__(self, source: Source, syntax: Syntax) -> None:
        self.source = source
        self.text = source.text
        self.syntax = syntax
        self.notation = syntax.notation
        self.prefix = syntax.operators.prefix
        self.infix = syntax.operators.infix
        self.postfix = syntax.operators.postfix
        self.variables: dict[str, Var] = {}
        self.brackets: list[Bracket] = []
        self.items: list[Term] | None = None  # the finished arguments or elements, where commas part them
        self.pending: list[Pending] = []
        self.term: Term | None = None  # the operand just read; None where one is expected
        self.priority = self.start = self.end = 0  # of that operand
        self.stop: int | None = None  # the end of the full stop, or of the text if it comes first

    def parse(self, position: int) -> Term | None:
        """The clause's term, or None if only layout is left."""
        pattern = token_pattern(self.syntax)
        handlers = _handlers(pattern)
        while self.stop is None:
            for match in pattern.finditer(self.text, position):
                kind: int = match.lastindex  # type: ignore[assignment]
                start, end = match.span(kind)
                if resume := handlers[kind](self, start, end):
                    position = resume
                    break
        return self.term

    # Operands

    def on_variable(self, start: int, end: int) -> None:
        if self.term is not None:
            self._second_operand(start, end)
        name = self.text[start:end]
        variable = self.variables.get(name)
        if variable is None:
            variable = Var(name)
            if name != "_":
                self.variables[name] = variable
        self.term, self.start, self.end = variable, start, end

    def on_number(self, start: int, end: int) -> None:
        if self.term is not None and self.text[start] == "-":
            self._name("-", start, start + 1)
            start += 1
        try:
            self._operand(number_value(self.text[start:end], self.notation), start, end)
        except ValueError as error:
            raise TextError(str(error), start, end) from None

    def on_string(self, start: int, end: int) -> None:
        text = self._unquote(start, end)
        flag = self.syntax.double_quotes if self.text[start] == '"' else self.syntax.back_quotes
        if type(self.term) is str and self.notation.eclipse_extensions:
            self.term, self.end = self.term + text, end
        elif flag == "string":
            self._operand(text, start, end)
        elif flag == "atom":
            self._operand(Struct(text, (), self.source, start, end), start, end)
        else:
            items: list[Term] = [
                Struct(character, (), self.source, start, end) if flag == "chars" else ord(character)
                for character in text
            ]
            self._operand(self._list(items, None, start, end), start, end)

    def _operand(self, term: Term, start: int, end: int) -> None:
        if self.term is not None:
            self._second_operand(start, end)
        self.term, self.start, self.end = term, start, end

    def _unquote(self, start: int, end: int) -> str:
        try:
            return unquote(self.text[start:end], self.notation)
        except ValueError as error:
            raise TextError(str(error), start, end) from None

    def _list(self, items: list[Term], tail: Term | None, start: int, end: int) -> Term:
        source = self.source
        term = Struct(NIL, (), source, start, end) if tail is None else tail
        for item in reversed(items):
            term = Struct(CONS, (item, term), source, start, end)
        return term

    # Names

    def on_word(self, start: int, end: int) -> None:
        self._name(self.text[start:end], start, end)

    def on_functor(self, start: int, end: int) -> None:
        self._functor(self.text[start : end - 1], start, end)

    def on_symbol(self, start: int, end: int) -> None:
        name = self.text[start:end]
        if name[-1] == "(":
            self._functor(name[:-1], start, end)
        else:
            self._name(name, start, end)

    def on_unicode_word(self, start: int, end: int) -> int | None:
        if not self.text[start].isupper():
            self.on_symbol(start, end)
            return None
        self.on_variable(start, end - (self.text[end - 1] == "("))
        return self.end

    def on_quoted_atom(self, start: int, end: int) -> None:
        is_functor = self.text[end - 1] == "("
        name = self._unquote(start, end - is_functor)
        if name == NIL and self.notation.swi_extensions:
            name = QUOTED_NIL
        if is_functor:
            self._functor(name, start, end)
        elif self.term is None and self.notation.swi_extensions:
            self._operand(Struct(name, (), self.source, start, end), start, end)
        else:
            self._name(name, start, end)

    def _functor(self, name: str, start: int, end: int) -> None:
        if self.term is not None and self._after_operand(name, start, end - 1):
            self.on_open(end - 1, end)
        else:
            self._open("f(", end - 1, name, start, [])

    def _name(self, name: str, start: int, end: int) -> None:
        if self.term is not None and self._after_operand(name, start, end):
            return
        if name in self.prefix:
            self.pending.append((self.prefix[name], name, None, start, start, end))
        elif (name in self.infix or name in self.postfix) and self._operator_as_operand():
            self._after_operand(name, start, end)
        else:
            self.term, self.start, self.end = Struct(name, (), self.source, start, end), start, end

    # Operators

    def _after_operand(self, name: str, start: int, end: int) -> bool:
        """Take a name as an infix or postfix operator. False if it begins another operand instead."""
        operator = self.infix.get(name)
        if name == ".":
            name = self._dot_functor()
            if self.syntax.dot_is_cons:
                operator = _CONS_DOT
            elif name == DICT_ACCESS:
                operator = _DICT_DOT
        if operator:
            self._infix(operator, name, start, end)
        elif name in self.postfix:
            self._postfix(name, start, end)
        else:
            self._second_operand(start, end)
            return False
        return True

    def _dot_functor(self) -> str:
        return DICT_ACCESS if self.notation.swi_extensions and not self.syntax.dot_is_cons else CONS

    def _infix(self, operator: Operator, name: str, start: int, end: int) -> None:
        pending = self.pending
        if pending and pending[-1][0].priority <= operator.left:
            self._reduce(operator.left)
        if self.priority > operator.left:
            raise self._clash(start, end)
        pending.append((operator, name, self.term, self.start, start, end))
        self.term, self.priority = None, 0

    def _postfix(self, name: str, start: int, end: int) -> None:
        operator = self.postfix[name]
        self._reduce(operator.left)
        if self.priority > operator.left:
            raise self._clash(start, end)
        assert self.term is not None
        self.term = Struct(name, (self.term,), self.source, self.start, end)
        self.priority, self.end = operator.priority, end

    def _reduce(self, limit: int) -> None:
        """Give the operand to each pending operator of priority up to `limit`."""
        pending, term, priority = self.pending, self.term, self.priority
        assert term is not None
        while pending and pending[-1][0].priority <= limit:
            operator, name, left, self.start, start, end = pending.pop()
            if priority > operator.right and not self._tolerates(term):
                raise self._clash(start, end)
            term = Struct(name, (term,) if left is None else (left, term), self.source, self.start, self.end)
            priority = operator.priority
        self.term, self.priority = term, priority

    def _tolerates(self, operand: Term) -> bool:
        """Other systems let a prefix operator stand where its priority is too high, as in `X = \\+ a`."""
        return not self.notation.swi_extensions and type(operand) is Struct and len(operand.args) == 1

    def _operator_as_operand(self) -> bool:
        """No operand follows the last operator: a prefix one is an atom, an infix one may be postfix."""
        if not self.pending:
            return False
        _, name, left, term_start, start, end = self.pending[-1]
        if left is not None and name not in self.postfix:
            return False
        self.pending.pop()
        self.start, self.end = term_start, end
        if left is None:
            self.term = Struct(name, (), self.source, start, end)
        else:
            self.term = left
            self._postfix(name, start, end)
        return True

    def _second_operand(self, start: int, end: int) -> None:
        """One operand follows another, which only an operator such as NU-Prolog's `some` allows."""
        pending = self.pending
        while pending and (pending[-1][2] is not None or pending[-1][0].kind not in ("fxx", "fxy")):
            self.term = self._reduce_last()
        if not pending:
            raise self._operator_expected(start, end)
        operator, name, _, term_start, start, end = pending.pop()
        pending.append((operator, name, self.term, term_start, start, end))
        self.term, self.priority = None, 0

    def _reduce_last(self) -> Term:
        _, name, left, self.start, _, _ = self.pending.pop()
        assert self.term is not None
        args = (self.term,) if left is None else (left, self.term)
        return Struct(name, args, self.source, self.start, self.end)

    def _finish(self, start: int, end: int) -> Term:
        """The term that the token at `start` brings to an end."""
        if self.term is None and not self._operator_as_operand():
            raise self._term_expected(start, end)
        if self.pending:
            self._reduce(MAX_PRIORITY)
        term, self.term, self.priority = self.term, None, 0
        assert term is not None
        return term

    # Punctuation

    def on_comma(self, start: int, end: int) -> None:
        if self.items is not None:
            self.items.append(self._finish(start, end))
        elif self.term is not None or self._operator_as_operand():
            self._infix(_COMMA, ",", start, end)
        else:
            raise self._term_expected(start, end)

    def on_bar(self, start: int, end: int) -> int | None:
        shape = self.brackets[-1][0] if self.brackets else ""
        if shape == "{|":
            return self._close_quasi_quotation(start, end)
        if shape == "[":
            self.on_comma(start, end)
            assert self.items is not None
            self.brackets[-1] = ("[|", *self.brackets[-1][1:])
            self.items.append(_TAIL)
        elif shape == "[|":
            raise TextError("a list has only one |", start, end)
        elif self.term is not None or self._operator_as_operand():
            self._infix(self.infix.get("|", _BAR), self.notation.bar, start, end)
        else:
            self._operand(Struct("|", (), self.source, start, end), start, end)
        return None

    def on_full_stop(self, start: int, end: int) -> int:
        if self.brackets:
            raise self._unclosed("the clause ends")
        self.term, self.stop = self._finish(start, end), end
        return end

    def on_end_of_text(self, start: int, end: int) -> None:
        if self.brackets:
            raise self._unclosed("the text ends")
        if self.term is not None or self.pending:
            last = self.end if self.term is not None else self.pending[-1][5]
            raise TextError("missing final dot: the text ends in the middle of a clause", last, last)
        self.stop = end

    def on_comment(self, start: int, end: int) -> int:
        resume = comment_end(self.text, start, self.syntax)
        if resume is None:
            hint = " (comments nest: each /* in it needs a */)" if "*/" in self.text[end:] else ""
            raise TextError(f"unterminated comment: the /* here is never closed{hint}", start, end)
        return resume

    def on_unclosed_quote(self, start: int, end: int) -> None:
        raise TextError(f"unterminated quote: the {self.text[start]} here is never closed", start, end)

    def on_illegal(self, start: int, end: int) -> None:
        raise TextError(f"illegal character U+{ord(self.text[start]):04X}", start, end)

    # Brackets

    def on_open(self, start: int, end: int) -> None:
        if self.term is not None:
            self._second_operand(start, end)
        self._open("(", start, None, start, None)

    def on_close(self, start: int, end: int) -> None:
        items = self.items
        if items is None:
            self.term = self._finish(start, end)
            self._close("(", start, end)
        elif self.term is None and not items and not self.pending and self.notation.swi_extensions:
            name = self._close("f(", start, end)
            atom = Struct(name, (), self.source, self.start, end)
            self.term = Struct(NO_ARGUMENTS, (atom,), self.source, self.start, end)
        else:
            items.append(self._finish(start, end))
            name = self._close("f(", start, end)
            if name == "." and len(items) == 2:
                name = self._dot_functor()
            self.term = Struct(name, tuple(items), self.source, self.start, end)

    def on_open_list(self, start: int, end: int) -> None:
        if self.term is None:
            self._open("[", start, None, start, [])
        elif NIL in self.postfix or (self.notation.eclipse_extensions and self.end == start):
            self._open("[", start, self.term, self.start, [])
        else:
            self._second_operand(start, end)
            self._open("[", start, None, start, [])

    def on_close_list(self, start: int, end: int) -> int | None:
        items, tail = self.items or [], None
        if items or self.pending or self.term is not None:
            items.append(self._finish(start, start + 1))
        if self.brackets and self.brackets[-1][0] == "[|":
            if items[-2] is not _TAIL:
                raise TextError("only one term can follow the | of a list", start, start + 1)
            tail, _ = items.pop(), items.pop()
            before = self._close("[|", start, start + 1)
        else:
            before = self._close("[", start, start + 1)
        self.term = self._list(items, tail, self.start, self.end)
        if before is not None:
            name, args = (
                (NIL, (self.term, before)) if NIL in self.postfix else ("subscript", (before, self.term))
            )
            self.term = Struct(name, args, self.source, self.start, self.end)
        return self._after_brackets(NIL, end) if end > self.end else None

    def on_open_curly(self, start: int, end: int) -> None:
        term = self.term
        is_tag = self.end == start and (type(term) is Var or (type(term) is Struct and not term.args))
        is_tag = is_tag and self.text[start - 1] not in "!;)]}"
        if is_tag and (self.notation.swi_extensions or self.notation.eclipse_extensions):
            self._open("f{", start, term, self.start, [])
        elif term is not None and "{}" in self.postfix:
            self._open("{", start, term, self.start, None)
        else:
            if term is not None:
                self._second_operand(start, end)
            self._open("{", start, None, start, None)

    def on_close_curly(self, start: int, end: int) -> int | None:
        shape, items = "{" if self.items is None else "f{", self.items or []
        if items or self.pending or self.term is not None:
            items.append(self._finish(start, start + 1))
        before = self._close(shape, start, start + 1)
        if shape == "f{":
            self.term = self._tagged(before, items)
        else:
            self.term = Struct("{}", tuple(items), self.source, self.start, self.end)
            if before is not None:
                self.term = Struct("{}", (self.term, before), self.source, self.start, self.end)
        return self._after_brackets("{}", end) if end > self.end else None

    def _tagged(self, tag: Term, items: list[Term]) -> Term:
        if self.notation.eclipse_extensions:
            name = "with attributes" if type(tag) is Var else "with"
        elif all(has_functor(item, ":", 2) for item in items):
            name = DICT
        else:
            raise TextError("a dict holds only Key: Value pairs", self.start, self.end)
        return Struct(
            name, (tag, self._list(items, None, self.start, self.end)), self.source, self.start, self.end
        )

    def _after_brackets(self, name: str, end: int) -> int | None:
        """A parenthesis follows at once, so `[]` or `{}` is a functor."""
        if not has_functor(self.term or 0, name, 0):
            return self.end
        self._open("f(", end - 1, name, self.start, [])
        return None

    def on_quasi_quotation(self, start: int, end: int) -> int:
        if not self.text.endswith("|}", start, end):
            raise TextError("unterminated quasi quotation: the {| here has no |}", start, start + 2)
        if self.term is not None:
            self._second_operand(start, start + 2)
        self._open("{|", start, (self.text.index("||", start + 2) + 2, end), start, None)
        return start + 2

    def _close_quasi_quotation(self, start: int, end: int) -> int:
        syntax = self._finish(start, end)
        text_start, self.end = self._close("{|", start, end)
        if text_start != start + 2:
            raise TextError("|| is expected after the syntax of a quasi quotation", start, end)
        text = self.text[text_start : self.end - 2]
        self.term = Struct(QUASI_QUOTATION, (syntax, text), self.source, self.start, self.end)
        return self.end

    def _open(self, shape: str, start: int, before: Any, term_start: int, items: list[Term] | None) -> None:
        if len(self.brackets) >= MAX_DEPTH:
            raise TextError(f"brackets nest deeper than the limit of {MAX_DEPTH:,}", start, start + 1)
        self.brackets.append((shape, start, before, term_start, self.items, self.pending))
        self.items, self.pending, self.term = items, [], None

    def _close(self, shape: str, start: int, end: int) -> Any:
        """Go back outside the innermost bracket. Returns what stood before it."""
        if not self.brackets:
            raise TextError(f"unbalanced bracket: this {self.text[start]} closes nothing", start, end)
        if self.brackets[-1][0] != shape:
            opened = self.brackets[-1][1]
            place = self.source.place(opened, opened)
            message = f"this {self.text[start]} does not close the {self.text[opened]}"
            raise TextError(f"unbalanced bracket: {message} at {place.line}:{place.column}", start, end)
        _, _, before, self.start, self.items, self.pending = self.brackets.pop()
        self.end = end
        return before

    # Faults

    def _unclosed(self, event: str) -> TextError:
        start = self.brackets[-1][1]
        return TextError(
            f"unbalanced bracket: {event} before this {self.text[start]} is closed", start, start + 1
        )

    def _clash(self, start: int, end: int) -> TextError:
        return TextError(
            f"priority clash: an operand of {self.text[start:end]} needs parentheses", start, end
        )

    def _term_expected(self, start: int, end: int) -> TextError:
        return TextError(f"a term is expected before {self.text[start:end]}", start, end)

    def _operator_expected(self, start: int, end: int) -> TextError:
        return TextError(f"operator expected before {self.text[start:end][:30]}", start, end)


_TAIL = Struct("|")


@cache
def _handlers(pattern: re.Pattern[str]) -> dict[int, Callable[[Parser, int, int], int | None]]:
    return {group: getattr(Parser, f"on_{kind}") for kind, group in pattern.groupindex.items()}
