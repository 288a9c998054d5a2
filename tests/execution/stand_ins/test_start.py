"""What a run with stand-ins starts from."""

from floundercheck.execution.stand_ins.search import StandInSearch
from floundercheck.program.load.loader import load_text

SUITE = """
:- dynamic seen/1.
:- assertz(user:seen(directive)).
:- begin_tests(first, [setup(assertz(user:seen(first)))]).
test(a) :- assertz(user:seen(a)).
:- end_tests(first).
:- begin_tests(second, [setup(assertz(user:seen(second)))]).
test(b) :- assertz(user:seen(b)).
test(c) :- findall(X, seen(X), Xs), Xs == [directive, second].
:- end_tests(second).
"""


def test_a_test_comes_after_the_directives_and_its_own_set_up_but_no_other_test():
    program = load_text(SUITE)
    last = program.tests[-1]
    assert list(StandInSearch(program).run(last.goal, last.module, {}, steps=1_000).run)
