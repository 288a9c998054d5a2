"""Assumptions, lost goals and blame, from the models alone."""

from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.model.modes import read_mode
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

CLPFD = ":- use_module(library(clpfd)). "
REIF = ":- use_module(library(reif)). "
BINDS_IF_TRUE = "( X > 0 -> Y = X, T = true ; T = false )."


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
        (CLPFD + "p(X) :- freeze(X, (2 * B #= 4, ( var(B) -> dif(_, a) ; true ))).", "p(+)", "propagate"),
        (CLPFD + "p(X) :- freeze(X, q). q :- findall(B, 2 * #(B) #= 4, _).", "p(+)", "propagate"),
        ("g(1). p(T) :- dynamic(g/1), assertz(T), g(X), freeze(X, true).", "p(+)", "makes dynamic"),
        (CLPFD + "o([upto_in]). p(X) :- X in 0..1, o(O), labeling(O, [X]).", "p(-)", "upto_in"),
        (
            CLPFD + "p.",
            "?- in(X, ..(0, 1)), labeling([upto_in(_)], [X])",
            "labeling/2, which is not modelled",
        ),
        (":- dynamic g/1. g(true). p(_) :- g(G), call(G).", "p(+)", "the goal called here"),
        ("g(true). g(_). p(G) :- g(G), call(G).", "p(+)", "the goal called here"),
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
        (":- table g/1 as max_answers(1). g(a). g(b). p :- g(X), freeze(X, true).", "?- p"),
        ("p(X) :- maplist(call, [freeze(X), freeze(_)], [true, true]).", "p(+)"),
        (CLPFD + "p(X) :- B in 0..2, X #> 1 #<==> B #= 1.", "p(+)"),
        (CLPFD + "p(X) :- B in 0..1, X #> 1 #<==> B #< 2.", "p(+)"),
        (CLPFD + "p(X) :- ( B in 0..1 ; B in 0..5 ), X #> 1 #<==> B #= 1.", "p(+)"),
        (CLPFD + "p(X) :- \\+ \\+ B in 0..1, X #> 1 #<==> B #= 1.", "p(+)"),
        (CLPFD + "p(X) :- findall(A, A in 0..1, [_]), A = B, X #> 1 #<==> B #= 1.", "p(+)"),
        (CLPFD + "p(C) :- X in 0..1, labeling([min(C)], [X]).", "p(?)"),
        ("p :- g(G), call(G, _). g(var). g(w). w(X) :- freeze(X, true).", "?- p"),
        ("p :- g(_, G), G = w, call(G, _). g(X, G) :- freeze(X, G = var), X = _. w(X) :- dif(X, a).", "?- p"),
        (REIF + "p(X) :- if_(t(X, Y), true, freeze(Y, true)). t(X, Y, T) :- " + BINDS_IF_TRUE, "p(+)"),
    ],
)
def test_traps_are_not_proved(text, query):
    assert not prove(text, query).safe


@pytest.mark.parametrize("goal", ["\\+ q(X)", "( q(X) -> true ; true )", "q(X), !", "findall(a, q(X), _)"])
def test_a_goal_may_be_lost_only_if_it_may_still_wait(goal):
    text = f"q(X) :- freeze(X, true).\np(X) :- {goal}, X = 1."
    assert [line for line, _ in said(prove(text, "p(-)").losses)] == [2]
    assert prove(text, "p(+)").losses == []


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("p(X) :- ( var(X) -> freeze(_, true) ; true ).", "p(+)"),
        ("p(X) :- nonvar(X), !. p(_) :- freeze(_, true).", "p(+)"),
        ("p(X) :- ( integer(X) -> true ; freeze(_, true) ).", "p(+int)"),
        ("p(X) :- ( var(X) -> true ; freeze(_, true) ).", "p(--)"),
        ("p(X) :- var(X), !. p(X) :- freeze(X, true).", "p(?)"),
        ("p(X) :- q(X, _). q(X, X) :- is_list(X), !. q(_, _) :- freeze(_, true).", "p(+list)"),
        ("p(X) :- q(X), q(Y), Y = 1. q(X) :- ( var(X) -> freeze(X, true) ; true ).", "p(+)"),
        ("p(L) :- findall(X, member(X, L), Xs), when(ground(Xs), true).", "p(+)"),
        ("p(X) :- freeze(Y, true), catch(q, oops(_), true), Y = X. q :- throw(oops(_)).", "p(+)"),
        (CLPFD + "p(Xs) :- t(Xs, _). t([], 0). t([X|Xs], Sum) :- Sum #= Rest + X, t(Xs, Rest).", "p(+)"),
        (CLPFD + "p(N, M) :- #(M) #= #(N) + 1, M #> 0.", "p(+, ?)"),
        (CLPFD + "p(N, M) :- M #> 0, M #= N + 1.", "p(+, -)"),
        (CLPFD + "p(Xs, Ys) :- maplist([X, Y]>>(Y #= X + 1), Xs, Ys).", "p(+, -)"),
        (CLPFD + "p(Xs, Ys) :- Ys ins 0..9, maplist(#=, Xs, Ys).", "p(+, ?)"),
        (CLPFD + "p(Xs, S) :- sum(Xs, #=, #(S)).", "p(+, ?)"),
        (CLPFD + "p(Xs, X) :- element(1, Xs, X).", "p(+, ?)"),
        (CLPFD + "p(S) :- S in 0..5, cumulative([task(S, 2, _, 1, _)], [limit(1)]), label([S]).", "p(?)"),
        (CLPFD + "p(X) :- X in 0..5, disjoint2([r(X, 1, 0, 1), r(2, 1, 0, 1)]), label([X]).", "p(?)"),
        (CLPFD + "p(R) :- maplist([L]>>(L ins 0..1), R), transpose(R, C), maplist(label, C).", "p(?)"),
        (CLPFD + "p(R) :- maplist(all_distinct, R), append(R, Vs), label(Vs).", "p(?)"),
        (CLPFD + "p(R) :- maplist(all_distinct, R), flatten(R, Vs), label(Vs).", "p(?)"),
        (CLPFD + "p(X, B) :- X #> 1 #<==> B, term_variables(X-B, Vs), label(Vs).", "p(?, ?)"),
        (CLPFD + "p(F, M) :- phrase_from_file(g(N), F), M #= N + 1. g(N) --> [N], [_].", "p(+, -)"),
        ("p(F) :- phrase_from_file(g, F). g --> []. g --> { dif(C, 10) }, [C], g.", "p(+)"),
        (":- use_module(library(reif)). p(X, Y) :- if_(X = a, Y = 1, Y = 2).", "p(+, -)"),
        ("p(N, S) :- length(L, N), phrase(g(L), S), when(ground(L), true). g(L) --> L.", "p(+, +)"),
        ("p(X) :- q(X, Y), \\+ \\+ freeze(Y, true). q(X, Y) :- Y = Z, r(X, Z, [_]). r(_, Z, Z).", "p(+)"),
        ('p(S) :- phrase(opt("a"), S), freeze(S, true). opt(G) --> G ; [].', "p(+)"),
        ("p(X) :- L = [q(X), true], all(L). all(Gs) :- member(G, Gs), G. q(X) :- freeze(X, true).", "p(+)"),
        ("p(X) :- forall(member(G, [freeze(X), freeze(a)]), call(G, true)).", "p(+)"),
        ("p(X) :- q(X), freeze(Y, true), Y = 1. q(X) :- assertz(r(X)), copy_term(X, _).", "p(?)"),
        ("p(D) :- X = D.put(a, 1).b, freeze(X, true).", "p(+)"),
        (CLPFD + "p(X) :- B in 0..1, X #> 1 #<==> B #= 1.", "p(+)"),
        (CLPFD + "p(N) :- length(Bs, N), Bs ins 0..1, maplist(q, Bs). q(B) :- 0 #< B #<==> 2 #= 1.", "p(+)"),
        (CLPFD + "p(C) :- X in 0..3, C #>= X, C #=< X, once(labeling([ff, min(C)], [X])).", "p(--)"),
        ("p(W, X) :- g(W, G), call(G, X). g(a, dif(a)). g(b, G) :- ( G = nonvar ; G = (=(1)) ).", "p(?, +)"),
        (REIF + "p(X) :- if_(t(X, Y), freeze(Y, true), true). t(X, Y, T) :- " + BINDS_IF_TRUE, "p(+)"),
        ("p(X) :- all([Y = X, freeze(Y, true)]). all(Goals) :- maplist(call, Goals).", "p(+)"),
        ("p(C) :- code_type(C, digit(W)), freeze(W, true).", "p(+)"),
    ],
)
def test_what_is_known_at_the_call_proves_it_outright(text, query):
    proof = prove(text, query)
    assert (proof.safe, proof.assumptions, proof.losses) == (True, [], [])


def test_a_change_in_place_is_assumed_away_even_where_no_delay_is_left():
    proof = prove("p(T) :- setarg(1, T, _), when(ground(T), true).", "p(+)")
    assert ["setarg/3" in note.message for note in proof.assumptions] == [True]


@pytest.mark.parametrize(
    "budget", [Budget(steps=1), Budget(pruned_clauses=1), Budget(refined_goals=1), Budget(sorts=1)]
)
def test_a_proof_says_that_its_budget_ran_out(budget):
    text = "p(X) :- ( var(X) -> freeze(_, true) ; q([X-_]) ). q([]). q([K-_|Ps]) :- freeze(K, q(Ps))."
    question = Question.of_mode(read_mode("p(+)"), "user")
    proof = Prover(load_text(text), budget=budget).prove(question)
    assert (proof.safe, proof.exact) == (False, False)
    assert Prover(load_text(text)).prove(question).safe


def test_blame_follows_the_call_that_may_flounder():
    text = "p(A, B) :-\n q(A),\n q(B).\nq(X) :- r(X, 1).\nr(X, N) :- when(ground(X-N), true)."
    assert said(prove(text, "p(+, -)").blame.chain) == [
        (3, "calls q/1"),
        (4, "calls r/2"),
        (5, "when(ground(X-N), true) may be left waiting for X"),
    ]


def test_blame_gives_the_real_doubt_and_not_the_labelling():
    text = (Path(__file__).parents[2] / "cases" / "undecided" / "label_options.pl").read_text("utf-8")
    assert prove(text, "best(-, -)").blame.chain[-1].message == (
        "Cost #= W*X may be left waiting for Cost or W, since the dynamic weight/1 may leave W unbound"
    )


@pytest.mark.parametrize("mode", ["a(+)", "b(+)", "c(+)"])
def test_a_key_of_a_ground_dict_is_ground(mode):
    text = (Path(__file__).parents[2] / "cases" / "undecided" / "dict_select.pl").read_text("utf-8")
    assert prove(text, mode).safe and not prove(text, mode.replace("+", "?")).safe


def test_selecting_from_a_list_binds_no_tag(swipl):
    text = "p(From) :- freeze(Tag, true), Tag{need: _} :< From."
    goal = "call_residue_vars((freeze(T, true), T{need: _} :< [need-1]), [_]), write(waits)"
    assert run_swipl(swipl, [goal]).stdout.strip() == "waits" and not prove(text, "p(+)").safe


def test_blame_names_no_helper_of_the_library():
    (note,) = prove(CLPFD + "p(Tasks) :- cumulative(Tasks).", "p(?)").blame.chain
    assert note.message.startswith("task(")


@pytest.mark.parametrize("domain", ["0..1", "0..2"])
def test_a_reified_comparison_is_proved_just_where_swi_prolog_binds_its_variable(swipl, domain):
    comparisons = ["#=", "#\\=", "#<", "#=<", "#>", "#>="]
    sides = [form.format(op, n) for op in comparisons for n in (0, 1) for form in ("B {} {}", "{1} {0} B")]
    bodies = [f"B in {domain}, X #> 0 #<==> {side}" for side in sides]
    checks = [
        f"( forall((member(X, [0, 1]), {body}), integer(B)) -> print(1) ; print(0) )" for body in bodies
    ]
    theirs = run_swipl(swipl, ["use_module(library(clpfd))", *checks]).stdout
    ours = "".join(str(int(prove(f"{CLPFD}p(X) :- {body}.", "p(+)").safe)) for body in bodies)
    assert ours == theirs
