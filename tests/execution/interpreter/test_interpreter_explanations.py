"""What a run says of waiting goals: their places and origins, incidents, and proof trees."""

import re
from pathlib import Path

import pytest
from support.running import finish

from floundercheck.syntax.terms import variables
from floundercheck.syntax.writer import write_term

FAULTS = sorted((Path(__file__).parents[2] / "cases" / "faults").glob("*.pl"))
TESTS = """
positive(X) :- freeze(X, X > 0).
two(1).  two(2).
consume(L) :- freeze(L, ( L = [_|T] -> consume(T) ; true )).
"""


def only_pending(text, goal):
    _, (answer,) = finish(text, goal, trace=True)
    (pending,) = answer.pending
    return answer, pending


def test_a_blocked_call():
    text = ":- block q(-, ?).\nq(_, _).\np(Input) :-\n    q(Input, 1).\ntop(A) :- p(A)."
    answer, pending = only_pending(text, "top(X)")
    assert (write_term(pending.goal), pending.names, pending.constraint) == ("q(X, 1)", ("Input",), False)
    assert (pending.span.text, pending.declaration.place.line) == ("q(Input, 1)", 1)
    assert [span.text for span in pending.calls] == ["p(A)"]
    assert list(pending.awaited) == variables(answer.goal)


def test_every_awaited_variable_is_named():
    _, pending = only_pending("p :- when((ground(A-B), nonvar(C)), true), A = 1.", "p")
    assert pending.names == ("B", "C")


def test_dif_is_a_constraint():
    assert only_pending("", "dif(X, a)")[1].constraint


@pytest.mark.parametrize(
    "body", ["G = freeze(X, true), call(G)", "maplist([Y]>>freeze(X, true), [1])", "run(freeze(X, true))"]
)
def test_a_goal_called_at_run_time_keeps_its_place(body):
    _, pending = only_pending(f"p :- {body}.  run(G) :- G.", "p")
    assert pending.span.text == "freeze(X, true)"


def test_recursion_is_folded():
    _, pending = only_pending("p(0) :- !, freeze(_, true).  p(N) :- M is N - 1, p(M).  top :- p(50).", "top")
    assert [span.text for span in pending.calls] == ["p(50)", "p(M)"]


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("p :- freeze(X, true), q(X).  q(Y) :- r(Y).  r(_).", "r(_)", "X is received by this clause as _"),
        ("p :- freeze(X, true), q(f(X)).  q(_Box).", "q(_Box)", "X is inside a term"),
        ("p :- findall(Y, true, [X]), freeze(X, true), Y = 1.", "findall(Y, true, [X])", "X is a copy"),
        ("p :- copy_term(Y, X), freeze(X, true), Y = 1.", "copy_term(Y, X)", "X is a copy"),
        (
            "p :- call([_]>>q(Y), 1), Y = 1.  q(X) :- freeze(X, true).",
            "[_]>>q(Y)",
            "X is left unbound here: Y is a copy",
        ),
        ("p :- freeze(X, Y = 1), freeze(Y, X = 1).", "freeze(Y, X = 1)", "X also occurs"),
        ("p :- q(Local).  q(X) :- freeze(X, true).", "q(Local)", "X first appears here as Local"),
    ],
)
def test_the_first_origin_is_the_cause(text, place, message):
    _, (answer,) = finish(text, "p", trace=True)
    note = answer.pending[0].origins[0]
    assert note.place.column == text.index(place) + 1
    assert note.message.startswith(message)


@pytest.mark.parametrize(
    ("body", "kind", "construct"),
    [
        ("\\+ positive(X)", "dropped", "\\+"),
        ("forall(two(_), positive(X))", "dropped", "forall"),
        ("forall(true, positive(X))", "dropped", "forall"),
        ("findall(a, positive(X), _)", "dropped", "findall/3"),
        ("setof(a, X^positive(X), _)", "dropped", "setof/3"),
        ("positive(X), assertz(kept(X))", "dropped", "assertz/1"),
        ("positive(X), call([Y]>>(Y = X), 1)", "dropped", "the lambda"),
        ("positive(X), copy_term(X, _)", "duplicated", "copy_term/2"),
        ("positive(X), findall(X, true, _)", "duplicated", "findall/3"),
        ("positive(X), catch(throw(X-1), _, true)", "duplicated", "throw/1"),
        ("( positive(X) -> true ; true )", "committed", "->"),
        ("( positive(X) *-> true ; true )", "committed", "*->"),
        ("( positive(X), ! ; true )", "committed", "!"),
        ("once((two(_), positive(X)))", "committed", "once"),
        ("include(positive, [X], _)", "committed", "include/3"),
        ("( freeze(Y, positive(X)), Y = 1 -> true ; true )", "committed", "->"),
        ("freeze(Y, ( positive(X) -> true ; true )), Y = 1", "committed", "->"),
    ],
)
def test_incident(body, kind, construct):
    run, _ = finish(f"p :- {body}." + TESTS, "p")
    (incident,) = run.incidents
    assert (incident.kind, incident.construct, incident.deliberate) == (kind, construct, False)
    assert (incident.span.place.line, incident.pending.span.text) == (1, "freeze(X, X > 0)")


@pytest.mark.parametrize(
    "text",
    [
        "p :- positive(X), !.",
        "p :- once(positive(X)).",
        "p :- q(a, 1).  q(a, 1) :- positive(X), !.  q(a, 2).",
        "p :- positive(X), ( two(_) -> true ; true ), \\+ two(1).",
        "p :- ( positive(X), X = 1 -> true ; true ).",
        "p :- \\+ ( positive(X), fail ).",
        "p :- ( positive(X), fail ; true ), two(_), !.",
        "p :- findall(X, positive(X), _).",
        "p :- catch(( positive(X), throw(X-1) ), _, true).",
        "p :- positive(X), copy_term_nat(X, _), copy_term(X, _, _).",
        "p :- positive(X), call({X}/[Y]>>(Y = X), 1), call([X]>>true, 1).",
        "p :- consume(L), q(L).  q([1|_]) :- !.  q(_).",
        "p :- consume(L), ( L = [1|_] -> true ; true ).",
    ],
)
def test_no_incident(text):
    run, _ = finish(text + TESTS, "p")
    assert run.complete and run.incidents == []


@pytest.mark.parametrize("goal", ["\\+ \\+ positive(X)", "call_residue_vars(\\+ positive(X), _)"])
def test_a_deliberate_incident(goal):
    assert [incident.deliberate for incident in finish(TESTS, goal)[0].incidents] == [True]


@pytest.mark.parametrize(("rest", "refuted"), [("true", False), ("X = 1, fail", False), ("X = 0", True)])
def test_a_commit_is_refuted_only_by_the_failure_of_its_test(rest, refuted):
    run, _ = finish(TESTS, f"( positive(X) -> true ; true ), {rest}")
    assert [incident.refuted for incident in run.incidents] == [refuted]


def test_a_dialect_that_strips_copies_drops_the_goal():
    run, (answer,) = finish(TESTS, "positive(X), copy_term(X, Y), X = 1", dialect="sicstus")
    assert (answer.pending, [incident.kind for incident in run.incidents]) == ((), ["dropped"])


def outline(node):
    return write_term(node.goal), node.waiting, [outline(child) for child in node.children]


def test_a_woken_goal_hangs_under_its_caller():
    text = ":- block q(-).\nq(X) :- r(X).\nr(1).\np(X) :- q(X), q(_), maplist(s, [X]).\ns(0) :- fail.\ns(1)."
    _, (answer,) = finish(text, "p(X)", proofs=True)
    (call,) = answer.proof.children
    children = [("q(1)", False, [("r(1)", False, [])]), ("q(_A)", True, []), ("s(1)", False, [])]
    assert outline(call) == ("p(1)", False, children)
    woken, waiting, last = call.children
    assert (woken.clause.span.place.line, last.clause.span.place.line) == (2, 6)
    assert (waiting.clause, waiting.declaration.place.line, waiting.span.text) == (None, 1, "q(_)")


def test_a_proof_holds_waiting_constructs_and_their_copies():
    _, (answer,) = finish(TESTS, "findall(X, positive(X), _), positive(1)", proofs=True)
    copy = ("freeze(X, X > 0)", True, [])
    ran = ("positive(1)", False, [("freeze(1, 1 > 0)", False, [])])
    assert outline(answer.proof)[2] == [ran, copy]


def lines_named(answers, incidents):
    pendings = [each for answer in answers for each in answer.pending] + [each.pending for each in incidents]
    spans = [each.span for each in incidents]
    spans += [span for each in pendings for span in (each.span, each.declaration, *each.calls)]
    origins = {note.place.line for each in pendings for note in each.origins}
    return origins | {span.place.line for span in spans if span}


@pytest.mark.parametrize("path", FAULTS, ids=lambda path: path.stem)
def test_a_fault_is_traced_to_its_marked_line_and_its_fixed_twin_is_clean(path):
    text = path.read_text()
    run, answers = finish(text, re.search(r"Entry: (.*)", text)[1], trace=True)
    marked = {number for number, line in enumerate(text.splitlines(), 1) if "<- here" in line}
    named = lines_named(answers, run.incidents)
    assert run.complete and (named & marked if marked else not named)
