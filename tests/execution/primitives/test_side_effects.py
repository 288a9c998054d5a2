"""Terms that change in place, and what differs from one run of a real Prolog to the next."""

import pytest
from support.running import finish, shown
from support.swi import run_swipl

MUTATING = """
:- dynamic fact/1.
digit(X) :- member(X, [1, 2, 3]).
sum(V) :- S = sum(0), (digit(X), arg(1, S, A), B is A + X, nb_setarg(1, S, B), fail ; S = sum(V)).
t(L) :- findall(V, (digit(_), sum(V)), L).
t(L) :- findall(V, (S = s(0, a), (setarg(1, S, 1), V = S ; V = S)), L).
t(L) :- findall(V, (S = s(0), G = (digit(X), nb_setarg(1, S, X), fail ; true), call(G), V = S), L).
t(L) :- findall(V, (S = s(0), foreach(digit(X), nb_setarg(1, S, X)),
    forall(true, call({S}/[]>>arg(1, S, 3))), V = S), L).
t(L) :- findall(S-T-U, (S = s(0), duplicate_term(S, T), findall(S, true, [U]),
    assertz(fact(S)), setarg(1, S, 1), retract(fact(s(0)))), L).
t(L) :- findall(V, (nb_setval(k, s(0)), nb_getval(k, S), nb_setarg(1, S, 1), nb_current(k, V)), L).
t(A-B) :- fresh(A), setarg(1, A, 1), fresh(B).
t(X) :- setarg(1, f(X), a), \\+ setarg(2, f(a), b).
fresh(s(0)).
"""


def test_changes_in_place_are_seen_as_in_swi_prolog(swipl, tmp_path):
    (tmp_path / "a.pl").write_text(MUTATING)
    expected = run_swipl(swipl, ["forall(t(X), format('~q~n', [t(X)]))"], tmp_path / "a.pl").stdout.split()
    assert len(expected) == MUTATING.count("\nt(")
    assert [text.replace(" ", "") for text in shown(finish(MUTATING, "t(_)")[1])] == expected


def test_a_change_to_what_a_copy_may_share_stops_the_run():
    run, answers = finish("p(A) :- A = s(0), copy_term(A, B), setarg(1, B, 1).", "p(_)")
    assert (answers, run.stopped.reason) == ([], "unmodelled")


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("p :- X is random(3), between(0, 2, X).", "random"),
        ("p :- random_between(1, 6, X), X =< 6, random_member(Y, [a]), Y == a, random(F), F < 1.", "random"),
        (
            "p :- random_permutation([1, 2, 3], L), msort(L, [1, 2, 3]), randset(2, 5, [A, B]), A < B.",
            "random",
        ),
        ("p :- get_time(A), get_time(B), A < B.", "clock"),
        ("p :- statistics(runtime, [A, _]), statistics(cputime, B), C is cputime, A >= 0, C >= B.", "clock"),
        (":- multifile q/0.  q.  p :- q.", "multifile"),
        (":- dynamic q/1.  :- X is random(2), assertz(q(X)).  p :- q(_).", "random"),
        ("p :- with_output_to(string(_), write(_)).", "variable"),
        (":- dynamic q/0.  q.  :- shell(date).  p :- q.", "leave the database"),
        ("p :- main.  main([]).", "command line"),
    ],
)
def test_one_outcome_is_an_answer_but_not_the_whole_tree(text, why):
    run, answers = finish(text, "p")
    assert (len(answers), run.complete) == (1, False)
    assert why in run.stopped.message


def test_random_numbers_are_the_same_in_every_run():
    first, second = (shown(finish("p(X) :- X is random(1000000).", "p(_)")[1]) for _ in range(2))
    assert first == second


def test_halt_ends_the_search():
    run, answers = finish("p(1).  p(2) :- catch(halt, _, true).  p(3).", "p(_)")
    assert (shown(answers), run.complete) == (["p(1)"], True)


@pytest.mark.parametrize("rest", ["assertz(q)", "r", "undefined", "consult(_File)"])
def test_a_directive_that_cannot_be_run_may_have_changed_the_database(rest):
    run, answers = finish(f":- dynamic q/0.  r :- assertz(q).  :- shell(date), {rest}.  p :- \\+ q.", "p")
    assert answers == []
    assert "may have been changed" in run.stopped.message
