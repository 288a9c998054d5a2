"""A clause is parsed once for each syntax that gives it another meaning."""

import pytest

from floundercheck.syntax.places import Diagnostic, Source
from floundercheck.syntax.reader import Reader, Syntax
from floundercheck.syntax.terms import variant_key


def first(source, *operators):
    syntax = Syntax()
    for operator in operators:
        syntax.operators.add(*operator)
    return next(Reader(source, syntax))


def test_operators_that_a_clause_does_not_hold_leave_its_term_shared():
    source = Source("a.pl", "p(1 - 2 - 3).")
    assert first(source).term is first(source, (700, "xfx", "===>"), (200, "xfy", "+")).term


@pytest.mark.parametrize(
    ("text", "before", "after"),
    [
        ("p(1 - 2 - 3).", (500, "yfx", "-"), (500, "xfy", "-")),
        ("p(1 to 2 to 3).", (500, "yfx", "to"), (500, "xfy", "to")),
        ("p(1 't\\x6f\\' 2 't\\x6f\\' 3).", (500, "yfx", "to"), (500, "xfy", "to")),
        ("p(1 't''o' 2 't''o' 3).", (500, "yfx", "t'o"), (500, "xfy", "t'o")),
    ],
)
def test_it_is_read_again_under_an_operator_that_it_holds(text, before, after):
    source = Source("a.pl", text)
    old, new = (variant_key(first(source, each).term) for each in (before, after))
    assert old != new
    assert new == variant_key(first(Source("b.pl", text), after).term)


def test_it_is_read_again_without_an_operator_that_is_not_spelt_in_it():
    source = Source("a.pl", "p(a[1]).")
    assert not isinstance(first(source, (100, "yf", "[]")), Diagnostic)
    assert isinstance(first(source), Diagnostic)
