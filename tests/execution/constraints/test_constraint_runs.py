"""What runs say of constraints: what is left, how sure that is, and what constructs do to them."""

import pytest
from support.running import finish, shown

from floundercheck.syntax.writer import write_term

CLPFD = ":- use_module(library(clpfd)).\n"
QUEENS = """
queens(N, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\\= R, abs(Q - R) #\\= D, E is D + 1, apart(Rs, Q, E).
"""


def run(goal, text="", **options):
    return finish(CLPFD + text, goal, **{"steps": 200_000, **options})


def test_an_answer_lists_the_constraints_that_the_program_posted():
    _, (answer,) = run("p(A, B)", "p(X, Y) :- X in 1..3, Z #= 2,\n Y #= X * X + Z.", trace=True)
    assert [write_term(each.goal) for each in answer.pending] == ["in(A, ..(1, 3))", "#=(B, A*A+2)"]
    assert [(each.names, each.span.place.line) for each in answer.pending] == [(("X",), 2), (("X", "Y"), 3)]
    assert all(each.constraint and each.finite_domain for each in answer.pending)
    assert [(variable.name, write_term(domain)) for variable, domain in answer.domains] == [
        ("A", "..(1, 3)"),
        ("B", "..(3, 11)"),
    ]


def test_auxiliaries_do_not_count():
    finished, (answer,) = run("B #<==> (X // Y #= 1), X = 1, Y = 0")
    assert finished.complete and not answer.pending


@pytest.mark.parametrize(
    ("goal", "kind"),
    [
        ("X in 1..2", None),
        ("X #> Y", None),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0", "one_solution"),
        ("Vs = [_, _, _], Vs ins 1..2, all_different(Vs)", "no_solution"),
        ("Vs = [_, _, _], Vs ins 1..2, all_different(Vs), freeze(_, true)", "no_solution"),
        ("X #> Y, Y #> X", "undecided"),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, freeze(_, true)", None),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, Z in 1..2, freeze(X, Z = 1)", "strength"),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, (var(X) -> _ in 1..2 ; true)", "strength"),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, X \\== 12, _ in 1..2", "strength"),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, flatten([X], _), _ in 1..2", None),
        ("X + Y #= 30, X #> 0, Y #> 0, (var(X) -> _ in 1..2 ; true)", None),
        ("freeze(X, (var(Y) -> true ; true)), X + Y #= 3, Z #= X + 1, Z = 2, _ in 1..2", "strength"),
        ("freeze(X, true), X + _ #= 3, Z #= X + 1, Z = 2, _ in 1..2", None),
    ],
)
def test_an_answer_is_beyond_doubt_only_if_every_solver_leaves_something(goal, kind):
    _, (answer,) = run(goal)
    assert answer.pending and answer.doubt_kind == kind and bool(answer.doubt) == bool(kind)


@pytest.mark.parametrize(
    "goal",
    [
        "\\+ (Vs = [_, _, _], Vs ins 1..2, all_different(Vs))",
        "X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, nonvar(X), freeze(_, true)",
        "X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, X = a",
        "X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, \\+ freeze(X, fail)",
        "freeze(X, fail), \\+ (X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0)",
        "X in 1..2, copy_term(X, _, [_]), X = 1",
        "call_residue_vars((X in 1..2, X = 1), [])",
        "once((queens(6, Qs), labeling([ff], Qs)))",
    ],
)
def test_a_search_that_another_solver_could_make_differently_is_not_complete(goal):
    finished, _ = run(goal, QUEENS)
    assert not finished.complete and finished.stopped.reason == "unmodelled"


@pytest.mark.parametrize(
    ("goal", "kind"),
    [
        ("X #> 0, label([X])", None),
        ("X #> 0, Y #> X, Z #= X + Y, all_different([X, Y, Z]), label([Z])", None),
        ("label([_])", None),
        ("X + Y #= 30, X #= Y - 6, label([X])", "strength"),
        ("X in 1..3, _ is X + 1", None),
        ("X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, _ is X + 1", "strength"),
    ],
)
def test_an_error_is_beyond_doubt_only_if_every_solver_raises_it(goal, kind):
    finished, _ = run(goal)
    assert finished.exception.args[0].name == "instantiation_error"
    assert finished.doubt_kind == kind and finished.complete == (kind is None)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X in 0..9, forall(true, X #=< 5)", [("dropped", "forall")]),
        ("X in 0..9, forall(true, X #= 5)", [("dropped", "forall")]),
        ("X in 0..9, forall(true, X #=< 20)", []),
        ("[X, Y] ins 0..9, \\+ X #< Y", [("dropped", "\\+")]),
        ("X in 0..9, \\+ (X #< 3, label([X]))", []),
        ("X in 0..9, Y in 0..9, \\+ (X #= 3, Y #> X, label([X, Y]))", []),
        ("X in 0..9, findall(X, X #= 3, _)", []),
        ("findall(X, element(1, [X, _], _), _)", []),
        ("H in 1..6, (H #> 3 -> true ; true)", [("committed", "->")]),
        ("H in 4..6, (H #> 3 -> true ; true)", []),
        ("(Y #= 1 + 2 -> true ; true)", []),
        ("H in 1..6, (H #> 3, ! ; true)", [("committed", "!")]),
        ("X in 0..9, findall(X, label([X]), _)", []),
        ("X in 0..9, findall(X, true, _)", [("duplicated", "findall/3")]),
        ("X in 0..9, findall(a, X #> 2, _)", [("dropped", "findall/3")]),
        ("X in 0..9, copy_term(X, _)", [("duplicated", "copy_term/2")]),
        ("X in 0..9, assertz(p(X))", [("dropped", "assertz/1")]),
    ],
)
def test_incidents(goal, expected):
    finished, _ = run(goal)
    assert [(each.kind, each.construct) for each in finished.incidents] == expected
    assert all(each.pending.finite_domain and not each.doubt for each in finished.incidents)


def test_a_copy_has_constraints_of_its_own():
    _, answers = run("p(L)", "p([A, B, X]) :- X in 1..2, Y #= X * X, copy_term(X-Y, A-B), label([A]), X = 1.")
    assert shown(answers) == ["p([1, 1, 1])", "p([2, 4, 1])"] and not any(each.pending for each in answers)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X in 1..3, findall(X, label([X]), _)", True),
        ("X in 1..3, findall(X, (Y in 1..3, X + Y #= 3, X - Y #= 0, label([X])), _)", True),
        ("X in 1..3, (member(X, [1, 2]), fail ; true)", True),
        ("X in 1..3, Y in 1..3, findall(Y, label([Y]), _)", False),
    ],
)
def test_a_variable_that_an_undone_branch_bound(goal, expected):
    _, (answer,) = run(goal)
    assert answer.pending[0].bound_elsewhere == expected


def test_constraints_wake_other_delays():
    _, answers = run(
        "p(X, Z)", "p(X, Z) :- X in 1..3, Y #= X + 1, dif(Y, 3), freeze(Y, Z is 2 * Y), label([X])."
    )
    assert shown(answers) == ["p(1, 4)", "p(3, 8)"]


def test_propagation_ends_with_the_budget():
    finished, answers = run("[X, Y] ins 0..1000000000, X #> Y, Y #> X", steps=5_000)
    assert not answers and finished.stopped.reason == "steps"


def test_a_hard_labelling_is_given_up():
    goal = "queens(12, Qs), label(Qs)"
    brief, answers = run(goal, QUEENS, labelling_steps=500, steps=50_000)
    assert not answers and brief.stopped.reason == "steps" and brief.steps_used < 10_000


def test_zcompare_is_one_pending_constraint():
    _, (answer,) = run("zcompare(Order, X, 3)")
    assert [write_term(each.goal) for each in answer.pending] == ["zcompare(Order, X, 3)"]
    assert answer.doubt is None


@pytest.mark.parametrize(("use", "complete"), [("label(Vs)", True), ("length(Vs, 2), label(Vs)", False)])
def test_collecting_variables_only_to_label_them_is_the_same_in_every_solver(use, complete):
    text = f"p :- X + Y #= 30, X #= Y - 6, X #> 0, Y #> 0, term_variables(X-Y, Vs), {use}."
    assert run("p", text)[0].complete == complete


def test_looking_up_an_element_leaves_nothing_waiting():
    assert not run("element(1, [X, Y], Z)")[1][0].pending
    assert run("element(1, [X, Y], Z), Y = a")[0].exception
    assert run("element(I, [X, Y], Z)")[1][0].pending
    assert run("I in -1..1, element(I, [X, Y], Z)")[1][0].pending


@pytest.mark.parametrize(("value", "refuted"), [(2, True), (5, False), (9, False)])
def test_a_commit_is_refuted_by_a_value_that_only_its_constraint_forbids(value, refuted):
    finished, _ = run(f"H in 1..6, (H #> 3 -> true ; true), H = {value}")
    assert [each.refuted for each in finished.incidents] == [refuted]


@pytest.mark.parametrize(
    "goal",
    [
        "X = X + 1, Y #= X",
        "X = X * X, Y #= X",
        "X = (X #\\/ X), Y #<==> X",
        "X #= 7 ^ 7 ^ 7 ^ 7",
        "[X, Y] ins 2..1000000000, Z #= X ^ Y, X = Y, Y = 999999999",
        "X #= 1 << (1 << 40)",
        "X in 1..1000000000000, fd_set(X, S), fdset_to_list(S, _)",
        "length(L, 3000), L ins 1..3000, circuit(L)",
        "length(L, 3000), same_length(L, D), maplist(=(1), D), serialized(L, D)",
    ],
)
def test_what_is_too_large_stops_the_run(goal):
    finished, answers = run(goal, steps=20_000)
    assert finished.stopped and not answers


@pytest.mark.parametrize(
    "options", ["[]", "[ff]", "[down]", "[bisect, down]", "[enum, max]", "[min(X * Y), max(X)]"]
)
def test_labelling_gives_every_solution_once(options):
    _, answers = run("p(X, Y)", f"p(X, Y) :- [X, Y] ins -2..2, X + Y #> 0, labeling({options}, [X, Y]).")
    found = [each.goal.args for each in answers]
    assert sorted(found) == [(x, y) for x in range(-2, 3) for y in range(-2, 3) if x + y > 0]
    if "min(" in options:
        assert found == sorted(found, key=lambda pair: (pair[0] * pair[1], -pair[0]))
    elif "down" in options:
        assert found == sorted(found, reverse=True)
