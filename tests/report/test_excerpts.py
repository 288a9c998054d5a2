import pytest

from floundercheck.report.excerpts import Excerpts
from floundercheck.syntax.places import Source


def excerpt(text, marked):
    source = Source("a.pl", text)
    start = text.index(marked)
    lines = Excerpts([source]).lines(source.place(start, start + len(marked)), indent="")
    return ["".join(piece if isinstance(piece, str) else piece[0] for piece in line)[4:] for line in lines]


@pytest.mark.parametrize(
    ("text", "marked", "shown", "underline"),
    [
        ("a,\tb(\tc)", "b(\tc)", "a,  b(  c)", "    ^^^^^^"),
        ("日本, p(語)", "p(語)", "日本, p(語)", "      ^^^^^"),
        ("e\u0301, p", "p", "e\u0301, p", "   ^"),
        ("'\x1b', p", "p", "'\\x1b', p", "        ^"),
        ("q, p(a,\n b).", "p(a,\n b)", "q, p(a,", "   ^^^^"),
    ],
)
def test_the_underline_lines_up(text, marked, shown, underline):
    assert excerpt(text, marked) == [shown, underline]


def test_a_long_line_is_cut_around_the_mark():
    shown, underline = excerpt("a, " * 5000 + "here" + ", b" * 5000, "here")
    assert len(shown) < 140
    assert shown.index("here") == underline.index("^^^^")


def test_a_place_outside_the_sources_has_no_excerpt():
    assert Excerpts([]).lines(Source("<goal>", "p").place(0, 1)) == []
