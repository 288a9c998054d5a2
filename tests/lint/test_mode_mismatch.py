"""The rule `mode-mismatch`."""

import pytest

ON = '[rules]\nmode-mismatch = "error"'
HALF = "%! half(+N, -M)\nhalf(N, M) :- M is N // 2.\n"


def mismatches(project, text, configuration=ON):
    found = project.write({"floundercheck.toml": configuration}).lint_text(text).json["findings"]
    return [(each["line"], each["severity"]) for each in found if each["rule"] == "mode-mismatch"]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("%! half(-N, +M)\nhalf(N, M) :- M is N // 2.\np(M) :- read(M), half(4, M).", 1),
        ("%! half(+N, -M)\n%! half(-N, +M)\nhalf(N, M) :- inner(N, M).\ninner(N, M) :- M is N // 2.", 2),
        ("%! sign(+N, -S:atom)\nsign(N, plus) :- N > 0, !.\nsign(_, _).", 3),
        ("%! same(+A, ?B)\nsame(A, A).\np(B) :- same(A, B), A = 1.", 3),
        ("%! word(+W)//\nword(W) --> [W].\np --> word(_).", 3),
        ("%! new(--H)\nnew(h).\np :- H = h, new(H).", 3),
    ],
)
def test_it_is_found_only_when_turned_on(project, text, line):
    assert mismatches(project, text) == [(line, "error")]
    assert mismatches(project, text, "") == []


@pytest.mark.parametrize(
    "text",
    [
        HALF + "p(N, M) :- half(N, M).",
        HALF + "p(C, M) :- ( C = 1 -> N = 2 ; true ), ( C = 1 -> half(N, M) ; M = 0 ).",
        HALF + ":- begin_tests(t).\ntest(a, error(instantiation_error)) :- half(_, _).\n:- end_tests(t).",
        "%! same(+A, -B)\n%! same(-A, +B)\nsame(A, A).\np(A) :- same(A, 1), same(B, 2), print(B).",
        "%! show(@T)\nshow(T) :- var(T).\np :- show(_).",
        "%! hole(-H)\nhole(_).",
        "%! twice(-N, +M)\ntwice(N, M) :- ( var(N) -> N is M // 2 ; M is 2 * N ).",
        "%! sign(+N, -S:atom)\nsign(N, S) :- ( N > 0 -> S = plus ; true ), ( N > 0 -> true ; S = other ).",
    ],
)
def test_code_that_agrees(project, text):
    assert mismatches(project, text) == []
