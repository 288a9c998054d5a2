"""The tests of plunit as data. A test's goal must succeed exactly where plunit passes the test."""

from support.loading import load_files, swi_lines

from floundercheck.program.load.loader import load_text
from floundercheck.program.schedule import Schedule
from floundercheck.syntax.terms import in_module
from floundercheck.syntax.writer import write_term

TESTS = r"""
:- dynamic ready/1.
:- begin_tests(u, [setup((X = 1, assertz(user:ready(X))))]).
local(1).
local(2).
test(yes_plain) :- local(X), X == 2.
test(no_plain) :- local(3).
test(yes_unit_setup) :- ready(1).
test(yes_bare_comparison, X == 1) :- local(X).
test(no_second_answer, [true(X == 2), nondet]) :- local(X).
test(yes_all, all(X == [1, 2])) :- local(X).
test(no_all, all(X == [2, 1])) :- local(X).
test(yes_set, set(Answers == [2, 1, 2])) :- local(Answers).
test(no_set, set(X =:= [1])) :- local(X).
test(yes_fail, fail) :- local(3).
test(no_fail, [fail]) :- local(_).
test(yes_throws, throws(a(_))) :- throw(a(1)).
test(no_throws_less, throws(a(1))) :- throw(a(_)).
test(no_throws_later, throws(a)) :- local(X), (X == 2 -> throw(a) ; true).
test(yes_error, error(instantiation_error)) :- atom_length(_, _).
test(no_error, error(type_error(_, _))) :- atom_length(_, _).
test(yes_setup, [setup(X = 2), cleanup(true)]) :- X == 2.
test(no_setup, [setup(local(X))]) :- X == 2.
test(yes_forall, [forall(local(X)), condition(X > 0)]) :- integer(X).
:- end_tests(u).
"""


def test_each_goal_succeeds_where_plunit_passes_its_test(swipl, tmp_path):
    program = load_files(tmp_path, {"a": TESTS})
    tests, schedule = program.tests, Schedule(program)
    expected = [test.name.name.partition("_")[0] for test in tests]
    assert len(tests) == 19

    def answers(goals):
        script = ", ".join(f"(\\+ \\+ catch(({g}), _, fail) -> writeln(yes) ; writeln(no))" for g in goals)
        return [line for line in swi_lines(swipl, tmp_path / "a.pl", script) if line in ("yes", "no")]

    assert answers(f"run_tests(u:{test.name.name})" for test in tests) == expected
    assert (
        answers(write_term(in_module(t.module, schedule.prepared(t.goal, t.module))) for t in tests)
        == expected
    )


def test_options_that_keep_a_test_from_counting():
    program = load_text("""
        test(outside) :- true.
        :- begin_tests(a).
        test(one, [blocked(slow)]) :- true.
        test(two, [fixme(later), nondet]) :- true.
        :- end_tests(a).
        :- begin_tests(b, [blocked(all)]).
        test(three) :- true.
        :- end_tests(b).
    """)
    found = [
        (t.unit.name, t.module, t.span.place.line, t.is_blocked, bool(t.options.fixme), t.options.nondet)
        for t in program.tests
    ]
    assert found == [
        ("a", "plunit_a", 4, True, False, False),
        ("a", "plunit_a", 5, False, True, True),
        ("b", "plunit_b", 8, True, False, False),
    ]
