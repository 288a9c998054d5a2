"""Spans, dialects, errors and limits: what SWI-Prolog cannot judge."""

import random

import pytest

from floundercheck.syntax.literals import MAX_DIGITS
from floundercheck.syntax.notation import NOTATIONS
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.parser import MAX_DEPTH
from floundercheck.syntax.places import Diagnostic, InputError, Source
from floundercheck.syntax.reader import Reader, Syntax, comments, read_term
from floundercheck.syntax.terms import Struct, split_list, subterms, variant_key
from floundercheck.syntax.writer import name_variables, write_term


def read_all(text, dialect="swi"):
    return list(Reader(Source("t.pl", text), Syntax(dialect)))


def test_every_struct_spans_its_text():
    [clause] = read_all("  % head\np(a, X) :- (q ; \\+ r), [b] = {X}. % tail")
    assert clause.span.text == "p(a, X) :- (q ; \\+ r), [b] = {X}."
    spans = [term.span.text for term in subterms(*clause.term.args) if type(term) is Struct]
    body = ["(q ; \\+ r), [b] = {X}", "q ; \\+ r", "q", "\\+ r", "r", "[b] = {X}", "[b]", "b", "[b]", "{X}"]
    assert spans == ["p(a, X)", "a", *body]


def test_syntax_may_change_between_clauses():
    reader = Reader(Source("t.pl", '#!/bin/sh\na ~ b. a ~ b. "x". "x". "x". `x`. A.As.'), Syntax("swi"))
    assert isinstance(next(reader), Diagnostic)
    reader.syntax.operators.add(700, "xfx", "~")
    assert write_term(next(reader).term) == "~(a, b)"
    for flag, expected in [("codes", "[120]"), ("chars", "[x]"), ("atom", "x")]:
        reader.syntax.double_quotes = flag
        assert write_term(next(reader).term) == expected
    reader.syntax.back_quotes = "string"
    assert next(reader).term == "x"
    reader.syntax = Syntax("nu")
    assert [write_term(item.term) for item in reader] == ["[A|As]"]


def test_a_copy_of_a_syntax_is_independent():
    original = Syntax("swi")
    original.copy().operators.add(0, "xfx", "=")
    assert "=" in original.operators and "=" in Syntax("swi").operators


@pytest.mark.parametrize(
    ("dialect", "text", "in_swi"),
    [
        ("nu", "a(A.As, B.C.[], 1.2.T, '-'.X)", "a([A|As], [B, C], [1.2|T], [-|X])"),
        ("nu", "?- p(X, Y) when X or ground(Y)", "?-(when(p(X, Y), or(X, ground(Y))))"),
        ("nu", "all [X] not p(X), some Y (q, r)", "all([X], not(p(X))), some(Y, (q, r))"),
        ("nu", "if a, b then c else d", "else(if(then((a, b), c)), d)"),
        ("nu", 'io$put($tmp, X$1, "a\\d", (,))', "'io$put'('$tmp', X, [97, 127], ',')"),
        ("eclipse", "delay p(X) if var(X)", "if(delay(p(X)), var(X))"),
        ("eclipse", "X is M[I, J] + f(a)[1]", "X is subscript(M, [I, J]) + subscript(f(a), [1])"),
        ("eclipse", "f(s{a: 1}, X{b}, [](1))", "f(with(s, [a:1]), 'with attributes'(X, [b]), [](1))"),
        ("eclipse", "[3_4, 1.0__2.0, 16'ff, 0'\\, 0'a]", "[3r4, 1.5, 255, 92, 97]"),
        ("eclipse", '"a" /* /* */\n "b"', '"ab"'),
        ("eclipse", "( foreach(X, L) do ~ p(X) )", "do(foreach(X, L), ~(p(X)))"),
        ("eclipse", "f(mode = local, X = not a)", "f(mode = local, X = not(a))"),
        ("sicstus", ":- block p(-, ?), p(?, -)", ":- block((p(-, ?), p(?, -)))"),
        ("sicstus", "f('.'(a, '[]'), (a | b), \"a\")", "f([a], (a ; b), [97])"),
    ],
)
def test_dialects(dialect, text, in_swi):
    assert variant_key(read_term(text, Syntax(dialect))) == variant_key(read_term(in_swi))


def test_quasi_quotations_are_not_tokenised():
    term = read_term("f(X, {|html(X)||it's. /* a | b|})")
    assert write_term(term) == "f(X, {|html(X)||it's. /* a | b|})"


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("p(a b).", 5, "operator expected before `b`"),
        ("p :- a = b = c.", 8, "priority clash: an operand of `=`"),
        ("p :- q, .", 9, "term expected before `.`"),
        ("p(f(a).", 2, "unbalanced bracket: this `(` is never closed"),
        ("p([a).", 5, "this `)` does not close the `[` at line 2, column 3"),
        ("p(a)).", 5, "this `)` closes nothing"),
        ("p :- q", 7, "missing final dot"),
        ("p('a).", 3, "unterminated quote"),
        ('p("a).', 3, "unterminated quote"),
        ("p('don't').", 8, "operator expected"),
        ("p('\\z').", 3, "unknown escape \\z"),
        ("p(2'12).", 3, "2 is not a digit in base 2"),
        ("p([a|b, c]).", 10, "only one term can follow"),
        ("p(_{a}).", 3, "a dict holds only"),
        ("p(\x01).", 3, "illegal character U+0001"),
        pytest.param("p(" + "9" * (MAX_DIGITS + 1) + ").", 3, "limit of 100,000 digits", id="digits"),
        pytest.param("[" * (MAX_DEPTH + 1) + ".", MAX_DEPTH + 1, "deeper than the limit", id="depth"),
    ],
)
def test_an_error_has_its_place_and_cause_and_reading_goes_on(text, column, cause):
    before, error, after = read_all(f"before.\n{text}\nafter('x').\n")
    assert (error.place.line, error.place.column, error.rule) == (2, column, "syntax-error")
    assert cause in error.message
    assert (before.span.text, after.span.text) == ("before.", "after('x').")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("/* a. b.", "unterminated comment"),
        ("/* /* */ a.", "comments nest"),
        ("{|a||b. c.", "quasi quotation"),
    ],
)
def test_what_is_never_closed_is_reported_where_it_began(text, cause):
    _, error = read_all(f"ok.\n{text}")
    assert error.place[1:3] == (2, 1) and cause in error.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" % nothing", "<goal>:1:1: term expected, but the text is empty"),
        ("a. b", "<goal>:1:4: one term expected, but `b` follows it"),
        ("a,", "<goal>:1:3: term expected before the end of the text"),
    ],
)
def test_read_term_wants_exactly_one_term(text, message):
    with pytest.raises(InputError) as raised:
        read_term(text)
    assert str(raised.value) == message


@pytest.mark.parametrize(
    ("operator", "cause"),
    [
        ((1201, "xfx", "a"), "priority"),
        ((1, "yfy", "a"), "kind"),
        ((1, "fx", ","), "comma"),
        ((9, "xfy", "|"), "bar"),
    ],
)
def test_illegal_operators_are_refused(operator, cause):
    with pytest.raises(ValueError, match=cause):
        Operators.standard("swi").add(*operator)


def test_comments_are_told_from_text_that_looks_like_them():
    source = Source("t.pl", "% one\np('% no', 0'%, \"/* no */\"). % two\n/* three % */ q.%four")
    assert [span.text for span in comments(source, Syntax("swi"))] == [
        "% one",
        "% two",
        "/* three % */",
        "%four",
    ]


def test_distinct_variables_get_distinct_names():
    first, second = read_term("f(X, _, X1, _A)"), read_term("g(X, _)")
    assert list(name_variables(first, second).values()) == ["X", "_B", "X1", "_A", "X2", "_C"]
    assert write_term(second, names={first.args[0]: "X"}) == "g(X1, _A)"


BIG_TEXTS = {
    "list": "[" + ", ".join(["a"] * 100_000) + "]",
    "deep": "f(" * 20_000 + "a" + ")" * 20_000,
    "body": "p :- " + ", ".join(["q"] * 20_000),
    "sum": "+".join(["1"] * 20_000),
    "integer": "-1" + "0123456789" * 5_000,
    "string": '"' + "a\\n" * 100_000 + '"',
}


@pytest.mark.parametrize("name", BIG_TEXTS)
def test_big_terms_are_read_and_written(name):
    assert write_term(read_term(BIG_TEXTS[name])) == BIG_TEXTS[name]


def test_long_integers_have_the_right_value():
    assert split_list(read_term(f"[1{'0' * 9000}, 36'{'z' * 9000}]"))[0] == [10**9000, 36**9000 - 1]


@pytest.mark.parametrize("piece", ["\\'.\n", "/*", "{|", "'\\", "0'", "1 ", "- ", "a\n", ".%", "a b.\n"])
def test_a_repeated_fault_ends_in_an_error(piece):
    assert isinstance(read_all("p(" + piece * 10_000)[0], Diagnostic)


FRAGMENTS = [
    *"()[]{}|,.'\"`\\%_-+:$ \n\n01aXé→\x00",
    ". ",
    "0'",
    "/*",
    "*/",
    "{|",
    "||",
    "|}",
    "f(",
    ":-",
    "\\x",
]
FRAGMENTS += [
    "some ",
    "dynamic ",
    " sorted ",
    "1.0",
    "e",
    "r",
    "__",
    "Inf",
    "0x",
    "16'",
    "\\u",
    "²",
    "[]",
    "a{",
]


@pytest.mark.parametrize("dialect", NOTATIONS)
def test_any_text_gives_terms_and_diagnostics(dialect):
    rng = random.Random(dialect)
    for _ in range(4000):
        text = "".join(rng.choices(FRAGMENTS, k=rng.randrange(12))) + rng.choice(["", " ."])
        for item in read_all(text, dialect):
            if isinstance(item, Diagnostic):
                assert item.message.isprintable() and item.place.line <= text.count("\n") + 1, text
            else:
                is_ended = item.span.text.endswith(".") or (
                    dialect == "eclipse" and item.span.end == len(text)
                )
                assert is_ended and write_term(item.term), text
