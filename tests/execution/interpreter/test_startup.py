"""The database that each directive and each test begins with, judged by SWI-Prolog and its plunit."""

import random

import pytest
from support.loading import load_files, swi_lines

from floundercheck.execution.interpreter import startup
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.terms import struct
from floundercheck.syntax.writer import write_term

# Each step notes that it has run. What was noted before it is the database that it began with.
LOG = """
:- module(log, [note/1]).
:- dynamic noted/1.
note(Name) :- assertz(noted(Name)).
"""
SHOW = "forall(log:noted(Name), (write('noted '), writeln(Name)))"


def random_files(rng):
    """Files that load and include one another, with directives of each kind and units of tests."""
    names = (f"n{number}" for number in range(10_000))

    def goal():
        return f"(log:note({next(names)}){rng.choice(['', '', '', ', fail', ', throw(error(t, _))'])})"

    def options(*kinds):
        return [f"{kind}({goal()})" for kind in kinds if rng.random() < 0.4]

    def unit():
        name, shared = next(names), ", ".join(options("condition", "setup", "cleanup"))
        yield f":- begin_tests({name}, [{shared}])."
        for _ in range(rng.randint(1, 4)):
            kind = rng.choice(["nondet", "fail", "error(t)", "all(X == [1])", "blocked(b)", "fixme(f)"])
            each = ["forall(member(_, [1, 2]))"] * (rng.random() < 0.3)
            own = ", ".join([kind, *each, *options("condition", "setup", "cleanup")])
            yield f"test({next(names)}, [{own}]) :- member(X, [1, 2]), {goal()}."
        yield f":- end_tests({name})."

    files = {"main": "", "log": LOG}

    def text(depth):
        lines = []
        for _ in range(rng.randint(2, 5)):
            match rng.choice(["directive"] * 2 + ["unit"] + ["file"] * (depth < 2)):
                case "directive":
                    lines.append(
                        rng.choice(
                            [":- {}.", ":- initialization({}).", ":- initialization({}, now)."]
                        ).format(goal())
                    )
                case "unit":
                    lines += unit()
                case "file":
                    how, name = rng.choice(["use_module", "ensure_loaded", "include"]), next(names)
                    files[name] = f":- module({name}, []).\n" * (how == "use_module") + text(depth + 1)
                    lines.append(f":- {how}({name}).")
        return "\n".join(lines) + "\n"

    files["main"] = (
        ":- use_module(log).\n" + text(0) + ":- begin_tests(last).\ntest(end) :- true.\n:- end_tests(last).\n"
    )
    return files


def noted_before(program, goal):
    database = Interpreter(program).run(goal, "user", steps=1).machine.database
    assert not database.one_outcome
    rules = [rule for procedure in database.procedures.values() for rule in procedure.rules]
    return [write_term(rule.clause.args[0]) for rule in rules]


@pytest.mark.parametrize("seed", range(10))
def test_directives_and_tests_run_in_the_order_of_swi_prolog(swipl, tmp_path, seed):
    program = load_files(tmp_path, random_files(random.Random(seed)))
    script = f"{SHOW}, writeln(loaded), ignore(catch(run_tests, _, true)), nl, {SHOW}"
    lines = swi_lines(swipl, tmp_path / "main.pl", script)
    loaded, tested = (
        [line.split()[1] for line in part if line.startswith("noted ")]
        for part in (lines[: lines.index("loaded")], lines[lines.index("loaded") :])
    )
    assert noted_before(program, struct("true")) == loaded
    assert noted_before(program, program.tests[-1].goal) == tested


def outcome(program, goal, module="user"):
    run = Interpreter(program).run(goal, module, steps=1000)
    answers = list(run)
    return run.stopped.message if run.stopped else bool(answers)


@pytest.mark.parametrize("declaration", ["dynamic", "multifile", "discontiguous"])
def test_a_directive_does_not_see_the_clauses_that_come_after_it(tmp_path, declaration):
    files = {
        "main": f":- {declaration} p/1.\np(1).\n:- use_module(early).\np(2).\n:- user:p(2).",
        "early": ":- module(early, []).\n:- initialization(user:p(2)).",
    }
    program = load_files(tmp_path, files)
    early, late = (outcome(program, each.body) for each in program.directives)
    assert early == "p/1 has clauses that are loaded only after this directive"
    assert late != early


def test_the_goal_of_a_program_runs_after_all_files_and_that_of_a_saved_state_not_at_all(tmp_path):
    files = {
        "main": ":- use_module(log).\n:- use_module(other).\n:- initialization(note(file)).",
        "other": ":- module(other, []).\n:- initialization(log:note(program), program).\n"
        ":- initialization(log:note(saved), restore_state).",
        "log": LOG,
    }
    assert noted_before(load_files(tmp_path, files), struct("true")) == ["file", "program"]


@pytest.mark.parametrize(
    ("unit", "body", "expected"),
    [
        ("[]", "shell(ls), assertz(user:p)", "the database may have been changed by the test at"),
        ("[condition(shell(ls))]", "assertz(user:p)", "the database may have been changed by the test at"),
        ("[setup(b_setval(k, 1))]", "true", "the database may have been changed by the set-up at"),
        ("[condition(fail)]", "assertz(user:p)", "False"),
        ("[]", "shell(ls)", "False"),
    ],
)
def test_after_a_test_that_cannot_be_run(unit, body, expected):
    program = load_text(
        f":- dynamic p/0.\n:- begin_tests(a, {unit}).\ntest(one) :- {body}.\n:- end_tests(a).\n"
        ":- begin_tests(b).\ntest(two) :- p.\ntest(three) :- true.\n:- end_tests(b)."
    )
    two, three = (outcome(program, test.goal, test.module) for test in program.tests[1:])
    assert (str(two)[: len(expected)], three) == (expected, True)


def test_no_test_runs_in_a_unit_whose_condition_fails():
    program = load_text(":- begin_tests(a, [condition(fail)]).\ntest(one) :- true.\n:- end_tests(a).")
    assert "not known to succeed" in outcome(program, program.tests[0].goal)


def test_each_test_is_run_once_for_all_the_later_ones(monkeypatch):
    runs, solve = [], startup.solve
    monkeypatch.setattr(startup, "solve", lambda machine: runs.append(1) or solve(machine))
    tests = "".join(f"test(t{n}) :- flag(k, {n}, {n + 1}).\n" for n in range(30))
    program = load_text(f":- begin_tests(a).\n{tests}:- end_tests(a).")
    interpreter = Interpreter(program)
    assert all(list(interpreter.run(test.goal, test.module, steps=1000)) for test in program.tests)
    assert len(runs) == 29


@pytest.mark.parametrize(
    ("change", "look"),
    [
        ("recordz(k, 1)", "recorded(k, 1)"),
        ("maplist(recorda(k), [1])", "recorded(k, 1)"),
        ("set_setting(user:size, 2)", "setting(user:size, 2)"),
        ("create_prolog_flag(size, 2, [])", "current_prolog_flag(size, 2)"),
        ("G = assertz(user:p), once(G)", "p"),
    ],
)
def test_a_test_sees_what_an_earlier_one_changed_through_a_library(change, look):
    program = load_text(
        ":- use_module(library(settings)).\n:- setting(size, integer, 1, '').\n:- dynamic p/0.\n"
        f":- begin_tests(a).\ntest(one) :- {change}.\ntest(two) :- {look}.\n:- end_tests(a)."
    )
    assert list(Interpreter(program).run(program.tests[1].goal, "plunit_a", steps=1000))
