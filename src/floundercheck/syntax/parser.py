"""The parser of one clause: what each kind of token does.

A method `on_<kind>(start, end)` returns None to go on with the next token, or the offset at which to go on.
The commonest of them repeat a line or two rather than make a call: reading is most of the time of a run.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache

from floundercheck.syntax.dicts import pair_order
from floundercheck.syntax.literals import number_value, unquote
from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.operators import MAX_PRIORITY, Operator
from floundercheck.syntax.places import Source
from floundercheck.syntax.precedence import Expression, Pending
from floundercheck.syntax.stray_bytes import as_characters, stray_byte_error
from floundercheck.syntax.terms import (
    CONS,
    DICT,
    NIL,
    NO_ARGUMENTS,
    QUASI_QUOTATION,
    QUOTED_NIL,
    Struct,
    Term,
    Var,
    has_functor,
)
from floundercheck.syntax.tokens import TextError, comment_end, excerpt, scan, token_pattern

MAX_DEPTH = 100_000

_ONLY_VARIABLES = re.compile(r"[A-Z_]\w*+(?:,\s*+[A-Z_]\w*+)*+\)").match
_COMMA = Operator(1000, "xfy", 999, 1000)
_BAR = Operator(1100, "xfy", 1099, 1100)
_DICT_COLON = Operator(MAX_PRIORITY, "xfy", 0, MAX_PRIORITY)

# An open bracket: its shape, its offset, the functor's name or the term that it follows, where the whole
# term starts, and the items and pending operators outside it. The shapes are ( f( [ | { f{ and {|.
Bracket = tuple[str, int, Term | None, int, list[Term] | None, list[Pending]]


class Parser(Expression):
    """Reads one clause. Raises TextError at the first fault."""

    def __init__(self, source: Source, syntax: Syntax, needs_dot: bool = True) -> None:
        super().__init__(source, syntax)
        self.needs_dot = needs_dot
        self.variables: dict[str, Var] = {}
        self.brackets: list[Bracket] = []
        self.items: list[Term] | None = None  # the finished arguments or elements, where commas part them
        self.stop = -1  # the end of the final dot, once it is read

    def parse(self, position: int) -> Term | None:
        """The term that begins at `position`, or None if only layout is left."""
        pattern, text = token_pattern(self.syntax), self.text
        handlers = _handlers(pattern.pattern)
        while self.stop < 0:
            for match in pattern.finditer(text, position):
                group = match.lastindex or 0
                start, end = match.span(group)
                if resume := handlers[group](self, start, end):
                    position = resume
                    break
        return self.term

    def on_variable(self, start: int, end: int) -> int | None:
        name = self.text[start:end]
        if self.syntax.variable_functors and self.text.startswith("(", end):
            self._functor(name, start, end + 1)
            return end + 1
        if self.term is not None:
            self.second_operand(start, end)
        variable = self.variables.get(name)
        if variable is None:
            variable = Var(name)
            if name != "_":
                self.variables[name] = variable
        self.term, self.start, self.end = variable, start, end
        return None

    def on_number(self, start: int, end: int) -> None:
        if self.term is not None and self.text[start] == "-":
            self.name("-", start, start + 1)
            start += 1
        try:
            value = number_value(self.text[start:end], self.notation)
        except ValueError as error:
            raise TextError(str(error), start, end) from None
        if self.notation.spaced_minus and self._follows_prefix_minus() and self.text[start] != "-":
            value, start = -value, self.pending.pop()[3]
        self.operand(value, start, end)

    def _follows_prefix_minus(self) -> bool:
        return self.term is None and bool(self.pending) and self.pending[-1][1:3] == ("-", None)

    def on_string(self, start: int, end: int) -> int:
        parts = [self._unquote(start, end)]
        if self.notation.eclipse_extensions:
            for kind, next_start, next_end in scan(self.text, end, self.syntax):
                if kind == "string":
                    parts.append(self._unquote(next_start, end := next_end))
                elif kind != "comment":
                    break
        text = "".join(parts)
        self.operand(text, start, end)
        flag = self.syntax.double_quotes if self.text[start] == '"' else self.syntax.back_quotes
        self.term = self._text_as(flag, text)
        return end

    def _text_as(self, flag: str, text: str) -> Term:
        if flag == "codes":
            return self._list([ord(character) for character in text])
        if flag == "chars":
            return self._list([self._struct(character) for character in text])
        return self._struct(text) if flag == "atom" else text

    def on_word(self, start: int, end: int) -> None:
        name = self.text[start:end]
        if self.term is None and not (name in self.prefix or name in self.infix or name in self.postfix):
            self.term, self.start, self.end = Struct(name, (), self.source, start, end), start, end
        else:
            self.name(name, start, end)

    def on_functor(self, start: int, end: int) -> int | None:
        """Most compound terms have only variables for arguments, and those are read in one step."""
        name = self.text[start : end - 1]
        plain = _ONLY_VARIABLES(self.text, end) if self.term is None else None
        if plain is None:
            if self.term is None and len(self.brackets) < MAX_DEPTH:
                self.brackets.append(("f(", end - 1, name, start, self.items, self.pending))
                self.items, self.pending = [], []
            else:
                self._functor(name, start, end)
            return None
        known, args = self.variables, []
        for each in plain[0][:-1].replace(",", " ").split():
            variable = known.get(each)
            if variable is None:
                variable = Var(each)
                if each != "_":
                    known[each] = variable
            args.append(variable)
        self.start, self.end = start, plain.end()
        self.term = Struct(name, tuple(args), self.source, start, self.end)
        return self.end

    def on_symbol(self, start: int, end: int) -> None:
        name = self.text[start:end]
        if name[-1] == "(":
            self._functor(name[:-1], start, end)
        elif name == ":" and self._follows_dict_key():
            self.infix_operator(_DICT_COLON, name, start, end)
        elif self.term is not None and name != "." and (operator := self.infix.get(name)):
            self.infix_operator(operator, name, start, end)
        else:
            self.name(name, start, end)

    def on_unicode_word(self, start: int, end: int) -> int | None:
        if not self.text[start].isupper():
            self.on_symbol(start, end)
            return None
        return self.on_variable(start, end - (self.text[end - 1] == "(")) or self.end

    def on_quoted_atom(self, start: int, end: int) -> None:
        is_functor = self.text[end - 1] == "("
        name = self._unquote(start, end - is_functor)
        if name == NIL and self.notation.swi_extensions:
            name = QUOTED_NIL
        if is_functor:
            self._functor(name, start, end)
        elif self.term is None and self.notation.swi_extensions:
            self.operand(Struct(name, (), self.source, start, end), start, end)
        else:
            self.name(name, start, end)

    def _functor(self, name: str, start: int, end: int) -> None:
        if self.term is not None and self.after_operand(name, start, end - 1):
            self.on_open(end - 1, end)
        else:
            self._open("f(", end - 1, name, start, [])

    def on_comma(self, start: int, end: int) -> None:
        if self.items is None:
            if self.term is None:
                self._punctuation_operator(_COMMA, ",", start, end)
            else:
                self.infix_operator(_COMMA, ",", start, end)
        elif self.pending or self.priority or self.term is None:
            self.items.append(self.finish(start, end))
        else:
            self.items.append(self.term)
            self.term = None

    def on_bar(self, start: int, end: int) -> int | None:
        shape = self._shape()
        if shape == "{|":
            return self._close_quasi_quotation(start, end)
        if shape == "|":
            raise TextError("a list can have only one `|`", start, end)
        if shape == "[":
            self.on_comma(start, end)
            self._open("|", self.brackets[-1][1], None, start, [])
        else:
            self._punctuation_operator(self.infix.get("|", _BAR), self.notation.bar, start, end)
        return None

    def _punctuation_operator(self, operator: Operator, name: str, start: int, end: int) -> None:
        if self.term is not None or self.operator_as_operand():
            self.infix_operator(operator, name, start, end)
        elif self._is_atom_here(start, end):
            self.operand(Struct(self.text[start], (), self.source, start, end), start, end)
        else:
            raise self.term_expected(start, end)

    def _is_atom_here(self, start: int, end: int) -> bool:
        """Whether this comma or bar is an atom.

        Outside SWI-Prolog it is in `(,)` and `(|)`, and in ECLiPSe also in `op(1100, xfx, |)`.
        """
        if self.notation.eclipse_extensions and self.text.startswith("|)", start):
            return True
        return self.text[start - 1 : end + 1] in ("(,)", "(|)") and not self.notation.swi_extensions

    def on_full_stop(self, start: int, end: int) -> int:
        if self.brackets:
            raise self._unclosed()
        self.term, self.stop = self.finish(start, end), end
        return end

    def on_end_of_text(self, start: int, end: int) -> int:
        if self.brackets:
            raise self._unclosed()
        if self.term is not None or self.pending:
            if self.needs_dot and not self.notation.eclipse_extensions:
                last = self.end if self.term is not None else self.pending[-1][-1]
                raise TextError("missing final dot: the text ends in the middle of a clause", last, last)
            self.term = self.finish(start, end)
        self.stop = end
        return end

    def on_comment(self, start: int, end: int) -> int:
        resume = comment_end(self.text, start, self.syntax)
        if resume is None:
            hint = " (comments nest: each `/*` inside needs its `*/`)" if "*/" in self.text[end:] else ""
            raise TextError(f"unterminated comment: this `/*` is never closed{hint}", start, end)
        return resume

    def on_unclosed_quote(self, start: int, end: int) -> None:
        raise TextError.unterminated_quote(self.text, start)

    def on_illegal(self, start: int, end: int) -> None:
        character = self.text[start]
        raise TextError(
            stray_byte_error(character) or f"illegal character U+{ord(character):04X}", start, end
        )

    def on_open(self, start: int, end: int) -> None:
        if self.term is not None:
            self.second_operand(start, end)
        self._open("(", start, None, start, None)

    def on_close(self, start: int, end: int) -> None:
        items = self.items
        if items is None:
            self.term = self.finish(start, end)
            self._close("(", start)
            return
        if self.term is not None and not self.pending and not self.priority:
            items.append(self.term)
        elif items or self.pending or self.priority or not self.notation.swi_extensions:
            items.append(self.finish(start, end))
        name = self._close("f(", start)
        assert type(name) is str
        if name == "." and len(items) == 2:
            name = self.dot_functor()
        if items:
            self.term = Struct(name, tuple(items), self.source, self.start, end)
        else:
            self.term = self._struct(NO_ARGUMENTS, self._struct(name))

    def on_open_list(self, start: int, end: int) -> None:
        if self.term is not None:
            if NIL in self.postfix or (self.notation.eclipse_extensions and self.end == start):
                return self._open("[", start, self.term, self.start, [])
            self.second_operand(start, end)
        return self._open("[", start, None, start, [])

    def on_close_list(self, start: int, end: int) -> int | None:
        tail = None
        if self._shape() == "|":
            if self.items:
                raise TextError("only one term can follow the `|` of a list", start, start + 1)
            tail = self.finish(start, start + 1)
            self._close("|", start)
        items = self._all_items(start) if tail is None else self.items or []
        before = self._close("[", start)
        self.term = self._list(items, tail)
        if before is not None and NIL in self.postfix:
            self.term = self._struct(NIL, self.term, before)
        elif before is not None:
            self.term = self._struct("subscript", before, self.term)
        return self._brackets_as_functor(NIL) if end > self.end else None

    def on_open_curly(self, start: int, end: int) -> None:
        if self._follows_tag(start):
            return self._open("f{", start, self.term, self.start, [])
        if self.term is not None:
            if "{}" in self.postfix:
                return self._open("{", start, self.term, self.start, None)
            self.second_operand(start, end)
        return self._open("{", start, None, start, None)

    def on_close_curly(self, start: int, end: int) -> int | None:
        is_tagged = self.items is not None
        items = self._all_items(start)
        before = self._close("f{" if is_tagged else "{", start)
        if before is None:
            self.term = self._struct("{}", *items)
        elif is_tagged:
            name = self._tagged_functor(before, items)
            if name == DICT:  # the order of its pairs means nothing, so equal dicts must get the same
                items.sort(key=pair_order)
            self.term = self._struct(name, before, self._list(items))
        else:
            self.term = self._struct("{}", self._struct("{}", *items), before)
        return self._brackets_as_functor("{}") if end > self.end else None

    def _brackets_as_functor(self, name: str) -> int | None:
        """A parenthesis follows the closing bracket at once, as in `[](a)`."""
        if self.term is None or not has_functor(self.term, name, 0):
            return self.end
        self._open("f(", self.end, name, self.start, [])
        return None

    def _follows_tag(self, start: int) -> bool:
        """Whether a name or a variable touches this brace: `point{x: 1}`."""
        if not (self.notation.swi_extensions or self.notation.eclipse_extensions):
            return False
        last = self.text[start - 1 : start]
        if self.term is None and last.isalnum() and self.pending and self.pending[-1][2] is None:
            self.operator_as_operand()
        if self.end != start or last in "!;)]}":
            return False
        return type(self.term) is Var or (type(self.term) is Struct and not self.term.args)

    def _follows_dict_key(self) -> bool:
        return not self.pending and self._shape() == "f{" and self.term is not None

    def _tagged_functor(self, tag: Term, items: list[Term]) -> str:
        if self.notation.eclipse_extensions:
            return "with attributes" if type(tag) is Var else "with"
        if not all(has_functor(item, ":", 2) and isinstance(item.args[0], Struct | int) for item in items):
            raise TextError("a dict holds only `key: Value` pairs", self.start, self.end)
        return DICT

    def on_quasi_quotation(self, start: int, end: int) -> int:
        if not self.text.endswith("|}", start, end):
            raise TextError("unterminated quasi quotation: this `{|` is never closed", start, start + 2)
        if self.term is not None:
            self.second_operand(start, start + 2)
        self._open("{|", start, None, start, None)
        return start + 2

    def _close_quasi_quotation(self, start: int, end: int) -> int:
        syntax = self.finish(start, end)
        closing = self.text.find("|}", start + 2)
        if closing < 0 or not self.text.startswith("||", start):
            raise TextError("`||` expected after the syntax of a quasi quotation", start, end)
        self._close("{|", closing + 1)
        self.term = self._struct(QUASI_QUOTATION, syntax, as_characters(self.text[start + 2 : closing]))
        return self.end

    def _open(self, shape: str, at: int, before: Term | None, start: int, items: list[Term] | None) -> None:
        if len(self.brackets) >= MAX_DEPTH:
            raise TextError(f"brackets nest deeper than the limit of {MAX_DEPTH:,}", at, at + 1)
        self.brackets.append((shape, at, before, start, self.items, self.pending))
        self.items, self.pending, self.term = items, [], None

    def _close(self, shape: str, at: int) -> Term | None:
        """Go back outside the innermost bracket. Returns the name or term that it follows."""
        if not self.brackets or self.brackets[-1][0] != shape:
            raise self._unbalanced(at)
        _, _, before, self.start, self.items, self.pending = self.brackets.pop()
        self.end = at + 1
        return before

    def _shape(self) -> str:
        return self.brackets[-1][0] if self.brackets else ""

    def _all_items(self, closing: int) -> list[Term]:
        items = self.items or []
        if items or self.pending or self.term is not None:
            items.append(self.finish(closing, closing + 1))
        return items

    def _struct(self, name: str, *args: Term) -> Struct:
        return Struct(name, args, self.source, self.start, self.end)

    def _list(self, items: Sequence[Term], tail: Term | None = None) -> Term:
        source, start, end = self.source, self.start, self.end
        term = Struct(NIL, (), source, start, end) if tail is None else tail
        for item in reversed(items):
            term = Struct(CONS, (item, term), source, start, end)
        return term

    def _unquote(self, start: int, end: int) -> str:
        try:
            return unquote(self.text[start:end], self.notation)
        except ValueError as error:  # in Shift JIS, the byte after a stray one may be that of a backslash
            causes = filter(None, [str(error), stray_byte_error(self.text[start:end])])
            raise TextError("; ".join(causes), start, end) from None

    def operator_expected(self, start: int, end: int) -> TextError:
        if self.needs_dot and not self.brackets and self.text[start - 1] == "\n":
            message = f"missing final dot, or operator expected before {excerpt(self.text, start, end)}"
            return TextError(message, self.end, self.end, resume=start)
        return super().operator_expected(start, end)

    def _unclosed(self) -> TextError:
        at = self.brackets[-1][1]
        return TextError(f"unbalanced bracket: this `{self.text[at]}` is never closed", at, at + 1)

    def _unbalanced(self, at: int) -> TextError:
        fault = "closes nothing"
        if self.brackets:
            opening = self.brackets[-1][1]
            place = self.source.place(opening, opening)
            fault = f"does not close the `{self.text[opening]}` at line {place.line}, column {place.column}"
        return TextError(f"unbalanced bracket: this `{self.text[at]}` {fault}", at, at + 1)


@cache
def _handlers(pattern: str) -> dict[int, Callable[[Parser, int, int], int | None]]:
    """The handler for each group of the pattern, which is given as text since that is quicker to hash."""
    return {group: getattr(Parser, f"on_{kind}") for kind, group in re.compile(pattern).groupindex.items()}
