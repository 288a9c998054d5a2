import pytest

from floundercheck.program.load.loader import load_text
from floundercheck.program.naming import argument_names, find_predicates
from floundercheck.syntax.places import InputError


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (":- delay p(In, _) if var(In).\np(X, Out).", ("In", "Out")),
        ("p([], L, L).\np([X|Xs], Ys, [X|Zs]) :- p(Xs, Ys, Zs).", ("Xs", "Ys", "Zs")),
        ("p(_Unused, _, _lower, f(X)).", ("Unused", "A2", "A3", "A4")),
        ("p(X, X).", ("X", "A2")),
        ("p(A2, a).", ("A2", "A2_")),
        ("p(Größe).", ("A1",)),
        ("%!  p(+Tree:tree, -Size, +list) is det.\np(nil, 0, L).", ("Tree", "Size", "L")),
        ("%!  p(?Digit)// is det.\n%!  p(+Other) is det.\np(0, S0, S).", ("Digit", "S0", "S")),
        ("p.", ()),
    ],
)
def test_argument_names(text, names):
    assert argument_names(load_text(text).predicates[0]) == names


PREDICATES = load_text("walk(a). walk(a, b). digits --> []. 'a b'.").predicates


@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        (["walk/2"], ["walk/2"]),
        (["user:walk/1", "walk"], ["walk/1", "walk/2"]),
        (["digits//0"], ["digits/2"]),
        (["'a b'/0"], ["a b/0"]),
    ],
)
def test_finding_predicates(wanted, found):
    assert list(map(str, find_predicates(PREDICATES, wanted))) == found


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(InputError, match=r"does not define digit/2; did you mean digits/2\?"):
        find_predicates(PREDICATES, ["digit/2"])
