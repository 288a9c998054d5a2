"""Joining operands and operators into a term, by priority, with a list for a stack."""

from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.operators import CONS_DOT, DICT_DOT, MAX_PRIORITY, Operator
from floundercheck.syntax.places import Source
from floundercheck.syntax.terms import CONS, DICT_ACCESS, Struct, Term
from floundercheck.syntax.tokens import TextError, excerpt, scan

# An operator that lacks its last operand: itself, its name, its other operand if it has one,
# where its term starts, and the start and end of its own token.
Pending = tuple[Operator, str, Term | None, int, int, int]

_CLOSING_KINDS = {"close", "close_list", "close_curly", "comma", "bar", "full_stop", "end_of_text"}


class Expression:
    """The operand just read, and the operators to its left that still wait for theirs."""

    def __init__(self, source: Source, syntax: Syntax) -> None:
        self.source = source
        self.text = source.text
        self.syntax = syntax
        self.notation = syntax.notation
        self.prefix = syntax.operators.prefix
        self.infix = syntax.operators.infix
        self.postfix = syntax.operators.postfix
        self.pending: list[Pending] = []
        self.term: Term | None = None  # None where an operand is expected
        self.priority = self.start = self.end = 0  # of `term`

    def operand(self, term: Term, start: int, end: int) -> None:
        if self.term is not None:
            self.second_operand(start, end)
        self.term, self.start, self.end = term, start, end

    def name(self, name: str, start: int, end: int) -> None:
        """Take a name as an operator or an atom, whichever fits here."""
        if self.term is not None and self.after_operand(name, start, end):
            return
        if name in self.prefix:
            self.pending.append((self.prefix[name], name, None, start, start, end))
        elif self.pending and self._is_operator_here(name, end) and self.operator_as_operand():
            self.after_operand(name, start, end)
        else:
            self.term, self.start, self.end = Struct(name, (), self.source, start, end), start, end

    def _is_operator_here(self, name: str, end: int) -> bool:
        """After another operator, is `name` one too, as in `- = x`, or an atom, as in `dynamic mod/2`?"""
        operator = CONS_DOT if name == "." else self.infix.get(name) or self.postfix.get(name)
        if operator is None:
            return False
        if self.pending[-1][0].right < operator.left:
            return True
        kind, start, end = next(token for token in scan(self.text, end, self.syntax) if token[0] != "comment")
        following = self.text[start] if kind == "number" else self.text[start:end].removesuffix("(")
        return not (kind in _CLOSING_KINDS or following in self.infix or following in self.postfix)

    def after_operand(self, name: str, start: int, end: int) -> bool:
        """Take a name as an infix or postfix operator. False if it begins another operand instead."""
        operator = self.infix.get(name)
        if name == ".":
            name = self.dot_functor()
            operator = CONS_DOT if self.syntax.dot_is_cons else operator if name == CONS else DICT_DOT
        if operator:
            self.infix_operator(operator, name, start, end)
        elif name in self.postfix:
            self._postfix_operator(name, start, end)
        else:
            self.second_operand(start, end)
            return False
        return True

    def dot_functor(self) -> str:
        return DICT_ACCESS if self.notation.swi_extensions and not self.syntax.dot_is_cons else CONS

    def infix_operator(self, operator: Operator, name: str, start: int, end: int) -> None:
        pending, limit = self.pending, operator.left
        if pending and pending[-1][0].priority <= limit:
            self._reduce(limit)
        if self.priority > limit:
            raise self._clash(start, end)
        pending.append((operator, name, self.term, self.start, start, end))
        self.term, self.priority = None, 0

    def _postfix_operator(self, name: str, start: int, end: int) -> None:
        operator = self.postfix[name]
        operand = self._reduce(operator.left)
        if self.priority > operator.left:
            raise self._clash(start, end)
        self.term = Struct(name, (operand,), self.source, self.start, end)
        self.priority, self.end = operator.priority, end

    def operator_as_operand(self) -> bool:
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
            self._postfix_operator(name, start, end)
        return True

    def second_operand(self, start: int, end: int) -> None:
        """One operand follows another, which only an operator such as NU-Prolog's `some` allows."""
        for entry in reversed(self.pending):
            operator, name, left, term_start, name_start, name_end = entry
            if left is None and operator.is_binary_prefix:
                first = self._reduce(operator.left)
                if self.pending[-1] is not entry:
                    raise self._clash(name_start, name_end)
                self.pending[-1] = (operator, name, first, term_start, name_start, name_end)
                self.term, self.priority = None, 0
                return
        raise self.operator_expected(start, end)

    def finish(self, start: int, end: int) -> Term:
        """The term that the token at `start` brings to an end."""
        if self.term is None and not self.operator_as_operand():
            raise self.term_expected(start, end)
        term = self._reduce(MAX_PRIORITY) if self.pending else self.term
        self.term, self.priority = None, 0
        assert term is not None
        return term

    def _reduce(self, limit: int) -> Term:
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
        return term

    def _tolerates(self, operand: Term) -> bool:
        """Whether a prefix operator's priority may be too high here, as in `X = not a` outside SWI-Prolog."""
        return not self.notation.swi_extensions and type(operand) is Struct and len(operand.args) == 1

    def _clash(self, start: int, end: int) -> TextError:
        operator = excerpt(self.text, start, end)
        return TextError(
            f"priority clash: an operand of {operator} needs parentheses", start, end, about_operators=True
        )

    def term_expected(self, start: int, end: int) -> TextError:
        message = f"term expected before {excerpt(self.text, start, end)}"
        return TextError(message, start, end, about_operators=True)  # the last one may be postfix

    def operator_expected(self, start: int, end: int) -> TextError:
        return TextError(
            f"operator expected before {excerpt(self.text, start, end)}", start, end, about_operators=True
        )
