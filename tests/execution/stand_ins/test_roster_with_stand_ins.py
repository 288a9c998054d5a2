"""With stand-ins, an application's `main` and tests get as far as they do in SWI-Prolog on real files."""

import pytest
from support.replaying import CASES
from support.swi import run_swipl

from floundercheck.execution.stand_ins.search import StandInSearch
from floundercheck.program.load.loader import load
from floundercheck.syntax.terms import Struct

APPLICATION = CASES / "applications" / "roster" / "app"
STEPS = 200_000
# Wraps each predicate of the application's files, and prints those that the goal enters.
JUDGE = """
:- dynamic entered/1.
watch :-
    working_directory(Here, Here),
    forall(( source_file(Module:Head, File), sub_atom(File, 0, _, _, Here), functor(Head, Name, Arity) ),
           wrap_predicate(Module:Head, judge, Call, ( user:enter(Module:Name/Arity), Call ))).
enter(Predicate) :- ( entered(Predicate) -> true ; assertz(entered(Predicate)) ).
judge(Goal) :-
    watch, with_output_to(string(_), Goal), forall(entered(M:N/A), format("~w|~w|~w~n", [M, N, A])).
"""


def entered_in_swi(swipl, tmp_path, file, goal):
    (judge := tmp_path / "judge.pl").write_text(JUDGE)
    done = run_swipl(swipl, [f"consult('{file}')", f"judge({goal})", "halt"], judge, cwd=APPLICATION)
    assert done.returncode == 0, done.stderr
    lines = (line.split("|") for line in done.stdout.splitlines())
    return {(module, name, int(arity)) for module, name, arity in lines}


@pytest.fixture(scope="module")
def runs():
    """Each goal's run, to its first answer, and the predicates that have clauses in the application."""
    script, suite = (load([str(APPLICATION / file)]) for file in ("main.pl", "test/roster.plt"))
    found = {}
    for program, goals in (
        (script, {"main": (Struct("main"), "user")}),
        (suite, {test.name.name: (test.goal, test.module) for test in suite.tests}),
    ):
        search = StandInSearch(program)
        for name, (goal, module) in goals.items():
            made_up = search.run(goal, module, search.choose(goal, module, STEPS), steps=STEPS)
            found[name] = made_up, next(iter(made_up.run), None)
    written = [each for program in (script, suite) for each in program.predicates if each.clauses]
    return found, {(each.module, *each.key) for each in written if each.name != "test"}


def test_no_run_stops_at_something_that_is_not_modelled(runs):
    found, _ = runs
    assert len(found) == 14
    stops = {name: each.run.stopped for name, (each, answer) in found.items() if not each.run.has_ended}
    assert {name: stop.message for name, stop in stops.items() if stop} == {}
    assert found["main"][1] is not None


def test_together_they_enter_every_predicate_that_swi_prolog_enters(runs, swipl, tmp_path):
    found, written = runs
    real = entered_in_swi(swipl, tmp_path, "main.pl", "main([data])")
    real |= entered_in_swi(swipl, tmp_path, "test/roster.plt", "run_tests")
    ours = {(each.module, *each.key) for made_up, _ in found.values() for each in made_up.entered}
    assert len(real & written) > 50
    assert (real & written) - ours == set()
