"""Assumptions, lost goals and blame, from the models alone."""

import pytest

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.model.modes import read_mode
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

CLPFD = ":- use_module(library(clpfd)). "


def prove(text, query):
    program = load_text(text)
    if query.startswith("?-"):
        return Prover(program).prove(Question(read_term(query[2:]), "user"))
    return Prover(program).prove(Question.of_mode(read_mode(query), "user"))


def said(notes):
    return [(note.place.line, note.message) for note in notes]


@pytest.mark.parametrize(
    ("text", "query", "assumed"),
    [
        ("p(X) :- missing(X).", "p(+)", "missing/1, which is not defined here"),
        ("p(G) :- call(G, 1).", "p(+)", "the goal called here"),
        ("p(G) :- maplist(G, [1]).", "p(+)", "the goal called here"),
        (CLPFD + "p(X) :- X #= 3 + 1.", "p(?)", "an expression with unknowns"),
        (CLPFD + "p(X) :- sum([1], #=, X).", "p(?)", "an expression with unknowns"),
        ("p(X) :- put_attr(X, m, 1).", "p(-)", "put_attr/3"),
        ("p(X) :- freeze(X, true), copy_term(X, _), X = 1.", "p(-)", "copy_term/2 copies no waiting goal"),
        ("p(X) :- freeze(X, true), findall(X, true, _), X = 1.", "p(-)", "findall/3 copies no waiting goal"),
        ("p(X) :- freeze(X, true), catch(length(f(X), _), _, true), X = 1.", "p(-)", "no error caught here"),
        ("p(X) :- freeze(X, true), setarg(1, X, _).", "p(+)", "setarg/3"),
        (":- multifile q/1. p(X) :- q(X).", "p(+)", "other files add to q/1"),
        (":- dynamic q/1. p(X) :- q(X). add(C) :- assertz(C).", "p(+)", "what is asserted here"),
    ],
)
def test_what_the_theory_does_not_cover_is_assumed_with_its_place(text, query, assumed):
    proof = prove(text, query)
    [(line, message)] = said(proof.assumptions)
    assert (proof.safe, line) == (True, 1)
    assert assumed in message


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("p(X) :- copy_term(X, _).", "p(-)"),
        ("p(X) :- freeze(X, true), copy_term(X, _).", "p(+)"),
        ("p(X) :- freeze(X, true), q(X). q(X) :- findall(Y, member(Y, X), _).", "p(+)"),
        ("p(X) :- when(ground(X), copy_term(X, _)), X = 1.", "p(-)"),
        ("p(X) :- freeze(X, true), catch(q, oops, true). q :- throw(oops).", "p(+)"),
        ("p(X) :- twice(q, X). twice(G, X) :- call(G, X), call(G, X). q(X) :- freeze(X, true).", "p(+)"),
        ("p(X) :- G = freeze(X), call(G, true).", "p(+)"),
        ("p(L) :- maplist([X]>>freeze(X, true), L).", "p(+)"),
        ("p(X) :- maplist({X}/[_]>>freeze(X, true), [1]).", "p(+)"),
        (CLPFD + "p(X, Y) :- X #= Y + 1, [X, Y] ins 0..3, label([X, Y]).", "p(-, -)"),
        (CLPFD + "p(Y) :- X in 0..9, X #= Y + 1.", "p(+)"),
        ("p(X) :- dif(f(X), g(_)).", "p(-)"),
        ("p(X) :- dif(X, a).", "p(+nonvar)"),
        ("p(X) :- dif(X, f(_)).", "p(+list)"),
        ("p(0) :- freeze(_, true). p(1).", "?- p(1)"),
        ("p(L) :- findall(X, member(X, L), Xs), when(ground(Xs), true).", "?- p([1, 2])"),
    ],
)
def test_nothing_is_assumed_where_it_cannot_matter(text, query):
    proof = prove(text, query)
    assert (proof.safe, proof.assumptions) == (True, [])


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("p(Y) :- findall(X, X = Y, L), Y = a, when(ground(L), true).", "p(-)"),
        ("p(L) :- findall(X, freeze(X, true), L).", "p(-)"),
        ("p(X) :- maplist([_]>>freeze(X, true), [1]).", "p(+)"),
        ("p(X) :- maplist([_]>>freeze(X, true), [1]).", "?- p(a)"),
        (":- dynamic q/0. p :- assertz((q :- freeze(_, true))), q.", "?- p"),
        ("p(X) :- freeze(X, true).", "p(+il)"),
        ("p(X) :- ( X = 0.0 -> true ; freeze(_, true) ).", "?- p(-0.0)"),
        ("p(1.5NaN) :- freeze(_, true).", "?- p(1.5NaN)"),
    ],
)
def test_traps_are_not_proved(text, query):
    assert not prove(text, query).safe


@pytest.mark.parametrize("goal", ["\\+ q(X)", "( q(X) -> true ; true )", "q(X), !", "findall(a, q(X), _)"])
def test_a_goal_may_be_lost_only_if_it_may_still_wait(goal):
    text = f"q(X) :- freeze(X, true).\np(X) :- {goal}, X = 1."
    assert [line for line, _ in said(prove(text, "p(-)").losses)] == [2]
    assert prove(text, "p(+)").losses == []


def test_blame_follows_the_call_that_may_flounder():
    text = "p(A, B) :-\n q(A),\n q(B).\nq(X) :- r(X, 1).\nr(X, N) :- when(ground(X-N), true)."
    assert said(prove(text, "p(+, -)").blame.chain) == [
        (3, "calls q/1"),
        (4, "calls r/2"),
        (5, "when(ground(X-N), true) may be left waiting for X"),
    ]
