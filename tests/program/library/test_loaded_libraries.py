"""Libraries that SWI-Prolog does not ship, or that cannot be called as a goal of the judge."""

import pytest
from support.running import finish, shown
from support.swi import run_swipl

from floundercheck import query

REIF = ":- use_module(library(reif)).\n"


@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("if_(a = a, X = yes, X = no)", [("if_(a=a, yes=yes, yes=no)", 0)]),
        ("=(X, a, T)", [("=(a, a, true)", 0), ("=(X, a, false)", 1)]),
        ("dif(X, a, T)", [("dif(a, a, false)", 0), ("dif(X, a, true)", 1)]),
        (
            "tfilter(=(a), [a, b, X], _)",
            [("tfilter(=(a), [a, b, a], [a, a])", 0), ("tfilter(=(a), [a, b, X], [a])", 1)],
        ),
        ("tpartition(=(a), [a, b], _, _)", [("tpartition(=(a), [a, b], [a], [b])", 0)]),
        ("memberd_t(b, [a, b, X], _)", [("memberd_t(b, [a, b, X], true)", 0)]),
        ("tmember(=(X), [a, a])", [("tmember(=(a), [a, a])", 0)]),
        ("tmember_t(=(c), [a], _)", [("tmember_t(=(c), [a], false)", 0)]),
        ("if_((a = a, b = c ; c = c), true, fail)", [("if_((a=a, b=c;c=c), true, fail)", 0)]),
        ("cond_t(a = a, fail, _)", []),
    ],
)
def test_reified_tests_give_their_answers(goal, answers):
    run, found = finish(REIF, goal)
    assert run.complete
    ours = [
        (text.replace(" ", ""), len(each.pending)) for text, each in zip(shown(found), found, strict=True)
    ]
    assert ours == [(text.replace(" ", ""), waiting) for text, waiting in answers]


@pytest.mark.parametrize(
    ("text", "question", "verdict"),
    [
        (REIF + "t(X) :- if_(X = a, freeze(_, true), true).", "t(+)", "flounders"),
        (REIF + "t(Xs, Ys) :- tfilter(=(a), Xs, Ys), freeze(Ys, true).", "t(+, -)", "safe"),
        ("t(Xs) :- foreach(member(X, Xs), X > 0).", "t(+)", "safe"),
        ("t(Xs) :- foreach(member(X, Xs), dif(_, X)).", "t(+)", "flounders"),
        ("t(X) :- lazy_list(n, 0, L), L = [X|_].  n(A, B, A) :- B is A + 1.", "t(-)", "flounders"),
        ("t :- main.  main(Argv) :- freeze(Argv, true).", "t", "safe"),
        ("t :- main.  main(_) :- freeze(_, true).", "t", "flounders"),
    ],
)
def test_they_are_known_to_proofs_and_runs(tmp_path, text, question, verdict):
    (tmp_path / "a.pl").write_text(text)
    (found,) = query(str(tmp_path / "a.pl"), modes=question)
    assert (found.verdict, list(found.assumptions)) == (verdict, [])


LAZY = """
:- dynamic called/0.
next(N0, N, N) :- N is N0 + 1, N < 4.
counted([a], []) :- assertz(called).
t(L) :- lazy_list(next, 0, L), L = [_, _, _].
t(L-N) :- lazy_list(next, 0, L), lazy_list_length(L, N).
t(L) :- lazy_list(next, 0, L), lazy_list_materialize(L).
t(X) :- lazy_list(next, 0, L), L = [X|_].
t(E) :- catch(lazy_list(next, 0, []), error(E, _), true).
t(X-N) :- lazy_list(counted, L), \\+ L = [], \\+ L = [], L = [X], aggregate_all(count, called, N).
"""


def test_lazy_lists_give_the_answers_of_swi_prolog(swipl, tmp_path):
    (tmp_path / "a.pl").write_text(LAZY)
    expected = run_swipl(swipl, ["forall(t(X), format('~q~n', [t(X)]))"], tmp_path / "a.pl").stdout.split()
    _, answers = finish(LAZY, "t(_)")
    assert [text.replace(" ", "") for text in shown(answers)] == expected
    assert [len(answer.pending) for answer in answers] == [0, 0, 0, 1, 0, 0]
