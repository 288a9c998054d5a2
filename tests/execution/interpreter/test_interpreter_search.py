"""How searches end: complete, out of steps, or undecided; and the fair search."""

from itertools import islice
from pathlib import Path

import pytest
from support.running import finish, shown, start

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import split_list
from floundercheck.syntax.writer import write_term

SAMPLE = (Path(__file__).parent / "sample_program.pl").read_text()
NATURALS = "nat(s(X)) :- nat(X).  nat(0).  loop :- loop.\n"
GROWTH = "double(0, T, T) :- !.  double(N, T, R) :- M is N - 1, double(M, f(T, T), R).\n"


def test_append_has_one_clean_and_one_floundered_answer():
    run, answers = finish(SAMPLE, "app(X, [a], [a|Z])")
    assert [len(answer.pending) for answer in answers] == [0, 1]
    assert run.complete


def test_reverse_gives_answer_after_answer():
    run = start(SAMPLE, "rev(X, [a|Y])")
    answers = list(islice(run, 10))
    assert [len(split_list(answer.goal.args[0])[0]) for answer in answers] == list(range(1, 11))
    assert not any(answer.pending for answer in answers)
    assert not run.complete and run.stopped is None


def test_reverse_of_a_partial_list_flounders():
    _, (answer,) = finish(SAMPLE, "rev([a, b, c|Xs], Ys)")
    assert [pending.goal.name for pending in answer.pending] == ["app", "app", "app", "rev"]


def test_an_uncaught_exception_ends_the_tree():
    run, answers = finish(SAMPLE, "digit(X), ( X > 1 -> throw(big(X)) ; true )")
    assert (len(answers), run.complete, write_term(run.exception)) == (1, True, "big(2)")


@pytest.mark.parametrize(
    ("text", "goal", "reason"),
    [
        ("p :- q.", "p", "q/0 is not defined"),
        ("p :- catch(q, _, true).", "p", "q/0 is not defined"),
        ("p :- \\+ shell(ls).", "p", "shell/1 is not modelled"),
        ("p :- write(stream, a).", "p", "streams"),
        (":- table q/0.  q :- q.  p :- q.", "p", "tabled"),
        (":- dynamic q/0.  :- shell(ls).  p :- q.", "p", "directive"),
        (":- dynamic q/0.  :- retractall(q).  q.  p :- q.", "p", "directive"),
        ("p :- X = f(X), copy_term(X, _).", "p", "cyclic"),
        ("p :- X = [a|X], length(X, _).", "p", "cyclic"),
        ("p :- X = X + 1, _ is X.", "p", "cyclic"),
        ("p :- X = (true, X), X.", "p", "cyclic"),
        ("p(X) :- X = f(X).", "p(X)", "cyclic"),
        ("p :- _ is 9 ^ 9 ^ 9.", "p", "too large"),
        ("p :- _ is 1 << 10000000000.", "p", "too large"),
        ("p(X) :- Y is X * X, p(Y).", "p(2)", "too large"),
        ("p :- length(_, 1000000000).", "p", "too large"),
        ("p :- functor(_, f, 1000000000).", "p", "too large"),
        ("p :- double(60, a, T), copy_term(T, _). " + GROWTH, "p", "too large"),
        (":- use_module(library(apply_macros)).  p :- N = 1, maplist([X]>>(X > N), [2]).", "p", "N is bound"),
    ],
)
def test_what_is_not_modelled_is_undecided(text, goal, reason):
    run, answers = finish(text, goal, steps=1_000_000)
    assert (answers, run.complete, run.stopped.reason) == ([], False, "unmodelled")
    assert reason in run.stopped.message


def test_an_undecided_search_says_where():
    run, _ = finish("p :-\n    maplist(shell, [ls]).", "p")
    assert run.stopped.note.place.line == 2


def test_an_opaque_delay_condition_is_undecided():
    run, answers = finish("delay p(X) if var(X), odd(X).\np(_).", "p(X)", dialect="eclipse")
    assert (answers, run.stopped.reason) == ([], "unmodelled")


@pytest.mark.parametrize(("goal", "waits"), [("p(_)", False), ("p([_])", True), ("p([H]), H = 1", False)])
def test_a_delay_clause_matches_one_way(goal, waits):
    _, (answer,) = finish("delay p([H|_]) if var(H).\np(_).", goal, dialect="eclipse")
    assert bool(answer.pending) == waits


@pytest.mark.parametrize(
    "goal",
    [
        "loop",
        "nat(_)",
        "repeat, fail",
        "between(1, inf, _), fail",
        "findall(X, between(1, inf, X), _)",
        "length(L, 20000), msort(L, _)",
        "length(L, 2000), repeat, copy_term(L, _), fail",
        "X = m:X, call(X)",
        "grow(a)",
    ],
)
def test_the_budget_is_kept(goal):
    run, answers = finish(NATURALS + "grow(A) :- atom_concat(A, A, B), grow(B).", goal, steps=5000)
    assert (answers, run.complete, run.stopped.reason, run.steps_used) == ([], False, "steps", 5000)


def test_shared_terms_are_compared_without_unfolding():
    goal = "\\+ \\+ (double(60, X, A), double(60, a, B), A = B, A == B, ground(A))"
    assert len(finish(GROWTH, goal)[1]) == 1


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        (f"p([{'a,' * 30_000}X], X).", "p(L, z), length(L, 30001), copy_term(L, M), L == M, msort(L, _)"),
        (f"p({'f(' * 5000}X{')' * 5000}, X).", "p(T, a), p(T, X), assertz(q(T)), q(T)"),
        (f"p(X) :- {'X = a, ' * 2000}true.", "p(X)"),
        (f"p(X) :- X is {'1 + ' * 5000}1.", "p(5001)"),
        ("p(0) :- !, freeze(_, true).  p(N) :- M is N - 1, p(M), true.", "p(5000)"),
        ("p(0, _) :- !.  p(N, X) :- freeze(X, true), M is N - 1, p(M, X).", "p(5000, X), X = a"),
    ],
    ids=["long list", "deep term", "long body", "long sum", "long chain", "many waiting"],
)
def test_large_inputs(text, goal):
    run, answers = finish(text, goal, steps=400_000, trace=True)
    assert (len(answers), run.complete) == (1, True)


@pytest.mark.parametrize(("dialect", "answers"), [("swi", 0), ("iso", 1)])
@pytest.mark.parametrize("goal", ["atom([])", "2.0 is 4 / 2", "8.0 is 2 ** 3"])
def test_where_swi_prolog_departs_from_the_standard(goal, dialect, answers):
    assert len(finish("", goal, dialect=dialect)[1]) == answers


@pytest.mark.parametrize(
    ("directives", "facts"),
    [
        (":- initialization(assertz(p(2))).  p(0).  :- assertz(p(1)).", "[0, 1, 2]"),
        (":- initialization(assertz(p(1)), now).  :- assertz(p(2)).", "[1, 2]"),
        (":- initialization(assertz(p(1)), main).", "[]"),
        (":- assertz(p(1)), throw(t).  :- fail.  :- assertz(p(2)).", "[1, 2]"),
    ],
)
def test_directives_fill_the_database_in_order(directives, facts):
    _, answers = finish(":- dynamic p/1.  " + directives, "findall(X, p(X), L)")
    assert shown(answers) == [f"findall(X, p(X), {facts})"]


def test_a_directive_does_not_see_its_own_changes():
    program = load_text(":- dynamic done/0.  :- initialization((\\+ done, assertz(done))).")
    assert len(list(Interpreter(program).run(program.directives[0].body, "user", steps=100))) == 1


def test_runs_share_no_changes():
    interpreter = Interpreter(load_text(":- dynamic p/1.  p(1).  :- nb_setval(k, 0)."))
    goal = read_term("retract(p(X)), assertz(p(2)), nb_getval(k, K), nb_setval(k, 1)")
    first, second = (shown(interpreter.run(goal, "user", steps=100)) for _ in range(2))
    assert first == second == ["retract(p(1)), assertz(p(2)), nb_getval(k, 0), nb_setval(k, 1)"]


def test_fair_search_passes_an_endless_branch():
    run = start(NATURALS, "nat(X)", fair=True)
    assert len(set(shown(islice(run, 40)))) == 40


def test_fair_search_passes_an_endless_generator():
    run = start("", "( between(1, inf, X), X < 0 ; X = last )", fair=True)
    assert "last" in shown(islice(run, 1))[0]


def test_fair_search_keeps_true_repeats_and_ends():
    run, answers = finish("p(a).  p(b) :- numlist(1, 50, _).  p(a).", "p(X)", fair=True)
    assert (shown(answers), run.complete) == (["p(a)", "p(a)", "p(b)"], True)


@pytest.mark.parametrize(
    "goal",
    [
        "\\+ slow",
        "( slow -> X = then ; X = else )",
        "( slow *-> X = then ; X = else )",
        "cut(X)",
        "else_cut(X)",
        "findall(X, ( X = 1, slow ; X = 2 ), L)",
        "catch(( slow, throw(t) ; X = missed ), t, X = caught)",
        "( slow, assertz(seen), fail ; seen )",
        "( slow, X = 1 ; throw(t) )",
        "freeze(X, slow), woken_cut(X)",
    ],
)
def test_fair_search_never_takes_a_branch_cut_short_for_a_failure(goal):
    text = """
        :- dynamic seen/0.
        slow :- numlist(1, 50, _).
        cut(1) :- slow, !.  cut(2).
        else_cut(1) :- ( slow, fail -> true ; ! ).  else_cut(2).
        woken_cut(1) :- !.  woken_cut(2).
    """
    (plain, expected), (fair, answers) = (finish(text, goal, fair=fair) for fair in (False, True))
    assert shown(answers) == shown(expected)
    assert fair.complete and (fair.exception is None) == (plain.exception is None)
