"""Each sample call of a built-in, with a waiting variable or a wrong term in each of its places in turn.

A run must give SWI-Prolog's answers, waiting goals and error term, and a proof must not miss a waiting goal
or an instantiation error.
A seeded share of the calls is tried. FLOUNDERCHECK_SHARE=1 tries all of them.
"""

import json
import os
import random
from itertools import combinations, islice
from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.analysis.proof.error_prover import ErrorProver
from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.execution.interpreter.errors import ROUGH, is_rough
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.library.index import index
from floundercheck.program.library.tables import table
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.places import Span
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Var,
    conjunction,
    has_functor,
    make_list,
    struct,
    variables,
)
from floundercheck.syntax.writer import write_term

HERE = Path(__file__).parent / "builtins"
SHARE = float(os.environ.get("FLOUNDERCHECK_SHARE", "0"))
ONLY = os.environ.get("FLOUNDERCHECK_ONLY", "").split()  # names of built-ins
LOADS = ":- use_module(library(dcg/basics)).\n:- use_module(library(dcg/high_order)).\n"
WRONG = ["_", "foo", "0", "-1", "1.0", "'1'", '"s"', "f(_)", "[]", "[_]", "[a|_]", "[a|b]", "[b, a]"]
TRUE, KEY = Struct("true"), Struct("key")


@pytest.fixture(scope="module")
def program():
    return load_text(LOADS + (HERE / "closures.pl").read_text())


@pytest.fixture(scope="module")
def samples(swipl):
    """Each call with its set-up. Those of CLP(FD) come last in the file, and have tests of their own."""
    text = (HERE / "samples.pl").read_text().partition("% CLP(FD)")[0]
    script = "repeat, read(T), (T == end_of_file -> ! ; format('~k~n', [T]), fail)"
    found = []
    for line in run_swipl(swipl, [script], stdin=text, check=True).stdout.replace("|: ", "").splitlines():
        call, setup = (
            term.args if has_functor(term := read_term(line or "untried"), ":-", 2) else (term, TRUE)
        )
        call = call.args[0] if call.name == "whole" else call
        if (
            call.name not in ("untried", "thread_create", "use_module")
            and call.args
            and (not ONLY or call.name in ONLY)
        ):
            found.append((call, setup))
    return found


def places(term, depth=3):
    """Each subterm, with a function that puts another term in its place."""
    for at, arg in enumerate(term.args if type(term) is Struct and term.name.isprintable() and depth else ()):

        def put(new, at=at):
            return term.with_args((*term.args[:at], new, *term.args[at + 1 :]))

        yield arg, put
        deeper = depth if has_functor(term, CONS, 2) and at else depth - 1
        for inner, put_inner in places(arg, deeper):
            yield inner, lambda new, put=put, put_inner=put_inner: put(put_inner(new))


def with_waiting_variables(call, setup):
    """A goal that is copied is left when the original has run; one that is not woken is left too."""
    for old, put in places(call):
        hole = Var("Hole")
        frozen, later = (
            struct("freeze", hole, TRUE),
            struct("=", hole, Struct(NIL) if type(old) is Var else old),
        )
        yield conjunction([setup, frozen, put(hole), later])
        yield conjunction([setup, put(hole), frozen])
        yield conjunction([setup, put(hole), struct("when", struct("ground", hole), TRUE)])
        yield conjunction([setup, frozen, put(struct("f", hole)), struct("=", hole, 0)])


def with_caught_errors(call, setup):
    """An error holds a copy of its culprit, with the goal that waits on it."""
    for _, put in places(call, 2):
        hole = Var("Hole")
        caught = struct("catch", put(struct("f", hole)), struct("error", Var(), Var()), TRUE)
        yield conjunction([setup, struct("freeze", hole, TRUE), caught, struct("=", hole, 0)])


def with_delays_in_goals(call, setup):
    """A goal that is called stores a delay, or delays on a variable of the call that is bound afterwards."""
    for old, put in places(call, 1):
        if has_functor(old, "small", 1) or has_functor(old, "member", 2) or has_functor(old, "true", 0):
            hole = Var("Hole")
            storing = [struct("freeze", hole, TRUE), struct("nb_setval", KEY, hole), struct("=", hole, 0)]
            yield conjunction([setup, put(conjunction([*storing, old])), struct("nb_getval", KEY, Var())])
            for each in variables(call):
                waiting = struct("when", struct("?=", each, hole), TRUE)
                yield conjunction([setup, put(conjunction([waiting, old])), struct("=", hole, each)])


def with_wrong_terms(call, setup):
    yield conjunction([setup, call])
    for _, put in places(call, 2):
        yield from (conjunction([setup, put(read_term(text))]) for text in WRONG)


def with_unbound_arguments(call, setup):
    for count in range(1, 4):
        for unbound in combinations(range(len(call.args)), count):
            args = (Var() if at in unbound else arg for at, arg in enumerate(call.args))
            yield conjunction([setup, call.with_args(args)])
    for _, put in places(call):
        yield from (
            conjunction([setup, put(read_term(text))]) for text in ("_", "_:_", "m:_", "(_ :- a)", "_-_")
        )


def chosen(samples, share, *makers):
    rng = random.Random(1)
    goals = (goal for sample in samples for make in makers for goal in make(*sample))
    return list({write_term(goal): goal for goal in goals if rng.random() < (SHARE or share)}.values())


def canonical(term):
    return write_term(term, names={variable: f"V{number}" for number, variable in enumerate(variables(term))})


def in_swi(swipl, directory, goals):
    """The outcomes of each goal, leaving out the few that crash SWI-Prolog."""
    (directory / "data.txt").write_text("f(X).\n")
    found, done = {}, 0
    while done < len(goals):
        (directory / "goals").write_text(
            "".join(f"{json.dumps(write_term(goal))}.\n" for goal in goals[done:])
        )
        run_swipl(swipl, ["judge(goals, results)"], HERE / "answers.pl", cwd=directory, errors="replace")
        reports = ("\n" + (directory / "results").read_text()).split("\nend")[:-1]
        found.update(
            (goal, report.splitlines()[1:]) for goal, report in zip(goals[done:], reports, strict=False)
        )
        done += len(reports) + 1
    assert len(found) > 0.99 * len(goals)
    return found


def in_a_run(interpreter, goal):
    """None if the run gives up."""
    run, found = interpreter.run(goal, "user", steps=3_000), []
    for answer in islice(run, 6):
        names = sorted({pending.goal.name for pending in answer.pending})
        found.append(struct("answer", answer.goal, make_list([Struct(name) for name in names])))
    if (ball := run.exception) is not None:
        formal = ball.args[0] if has_functor(ball, "error", 2) else ball
        found.append(ROUGH if is_rough(ball) else struct("thrown", formal))
    return None if run.stopped else found


def agree(line, outcome):
    return line.startswith("thrown") if outcome is ROUGH else canonical(read_term(line)) == canonical(outcome)


def test_runs_give_the_answers_and_errors_of_swi_prolog(swipl, tmp_path, program, samples):
    interpreter = Interpreter(program)
    ours = {
        goal: in_a_run(interpreter, goal)
        for goal in chosen(samples, 0.08, with_waiting_variables, with_wrong_terms)
    }
    decided = [goal for goal, outcomes in ours.items() if outcomes is not None]
    faults = [
        f"{write_term(goal)}: {theirs} in SWI-Prolog, not {[canonical(each) for each in ours[goal]]}"
        for goal, theirs in in_swi(swipl, tmp_path, decided).items()
        if len(theirs) != len(ours[goal]) or not all(map(agree, theirs, ours[goal]))
    ]
    print(*faults, f"{len(decided)} of {len(ours)} calls were run", sep="\n")
    assert not faults
    assert len(decided) > (0 if ONLY else len(ours) / 2)


def test_proofs_miss_no_waiting_goal(swipl, tmp_path, program, samples):
    prover, place = Prover(program, None), Span(program.sources[0], 0, 0)  # an assumption needs a place
    proofs = {
        goal: prover.prove(Question(goal, "user", place))
        for goal in chosen(samples, 0.02, with_waiting_variables, with_caught_errors)
        + chosen(samples, 0.5, with_delays_in_goals)
    }
    proved = [goal for goal, proof in proofs.items() if proof.safe and not proof.assumptions]
    faults = [
        write_term(goal)
        for goal, theirs in in_swi(swipl, tmp_path, proved).items()
        if any(line.startswith("answer") and not line.endswith(",[])") for line in theirs)
    ]
    print(*faults, f"{len(proved)} of {len(proofs)} calls were proved", sep="\n")
    assert not faults
    assert len(proved) > (0 if ONLY else len(proofs) / 4)


def test_proofs_miss_no_instantiation_error(swipl, tmp_path, program, samples):
    prover = ErrorProver(program, refine=False)
    goals = chosen(samples, 0.04, with_unbound_arguments) + chosen(samples, 0.01, with_wrong_terms)
    proofs = {goal: prover.prove_no_error(Question(goal, "user", None)) for goal in goals}
    proved = [goal for goal, proof in proofs.items() if proof.safe and not proof.assumptions]
    faults = [
        write_term(goal)
        for goal, theirs in in_swi(swipl, tmp_path, proved).items()
        if "thrown(instantiation_error)" in theirs
    ]
    print(*faults, f"{len(proved)} of {len(proofs)} calls were proved", sep="\n")
    assert not faults
    assert len(proved) > (0 if ONLY else len(proofs) / 4)


def copying(swipl, directory, keys, libraries=()):
    """The names of those predicates that are seen to copy a waiting goal, and how many calls copied none."""
    calls = [write_term(Struct(name, tuple(Var() for _ in range(arity)))) for name, arity in sorted(keys)]
    goals = [*(f"use_module(library({name}))" for name in libraries), "try_each"]
    done = run_swipl(swipl, goals, HERE / "inert.pl", stdin=" .\n".join([*calls, ""]), cwd=directory)
    lines = done.stderr.splitlines()
    return {line.split()[1] for line in lines if line.startswith("copies")}, lines.count("checked")


def test_what_is_declared_inert_copies_no_waiting_goal(swipl, tmp_path):
    """These have no samples. Those of `system.pl` are left out, since they act on files and processes."""
    keys = {key for name in ("control", "terms", "text") for key in table(name).declarations["inert"]}
    keys = {key for key in keys if key[0][0] != "$" and key[0] != "listing"}
    names, checked = copying(swipl, tmp_path, keys | {("copy_term", 2)})
    assert names == {"copy_term"}
    assert checked > 50


def test_what_the_index_says_copies_nothing_does_not(swipl, tmp_path):
    """Only libraries that compute on terms are tried."""
    libraries = ["heaps", "lists", "occurs", "ordsets", "pairs", "rbtrees", "terms", "ugraphs", "varnumbers"]
    exports = {key: each for name in libraries for key, each in index("swi").library(name).exports.items()}
    harmless = {key for key, each in exports.items() if each.words <= {"autoloaded"} and key[1] <= 2}
    keys = {key for key in harmless if not exports[key].marks}
    names, checked = copying(swipl, tmp_path, keys | {("copy_term", 2)}, libraries)
    assert names == {"copy_term"}
    assert checked > 100
