"""The quick part of the audit, and that each of its checks can fail."""

import random

import pytest

from audit.calls import check_calls
from audit.canaries import check_canaries
from audit.checks import audit, audit_seed
from audit.limits import check_limits, limits
from audit.report import Report
from audit.subjects import subjects_in, written_subject
from audit.verdicts import check_verdicts, outcomes_of
from floundercheck.analysis.summaries import closures
from floundercheck.analysis.summaries.errors import Errors
from floundercheck.analysis.summaries.solving import definitions
from floundercheck.syntax.places import Note, Place
from floundercheck.verdict.checker import Checker

pytestmark = pytest.mark.usefixtures("swipl")

WALK = """\
walk([], []).
walk([X|Xs], [Y|Ys]) :- ( var(Y) -> Y = f(X) ; true ), walk(Xs, Ys).
t :- walk([a, b], Ys), when(ground(Ys), true).
"""


@pytest.mark.parametrize("seed", range(20))
def test_generated_programs_show_no_fault(seed):
    report = audit_seed(seed, canaries=6)
    assert report.faults == []
    assert report.counts["goals"] and report.counts["canaries"]


@pytest.mark.parametrize("seed", [1, 6])
def test_generated_programs_show_no_fault_in_verdicts_on_errors(seed):
    report = audit_seed(seed, canaries=3, fault="raises")
    assert report.faults == []
    assert report.counts["verdicts on a goal that raises"] and report.counts["canaries"]


def test_a_proof_that_trusts_a_goal_that_is_half_done_is_caught(monkeypatch):
    def found():
        text = "s :- late(X, Y, Z), freeze(Y, (ground(X) -> _ is Z + 1 ; true)), X = 1.\n"
        text += "late(X, Y, Z) :- freeze(X, (Y = 1, Z = 2)).\n"
        with written_subject("a", {"main.pl": text}, ["s"], fault="raises") as subject:
            verdicts(subject, report := Report())
        return "\n".join(report.faults)

    assert not found()
    monkeypatch.setattr(Errors, "_lasting", lambda _, formula: formula)
    assert "s is proved by the model, but raises" in found()


def test_a_folder_is_audited_through_its_tests_and_top_goals(tmp_path):
    goals = ":- begin_tests(u).\ntest(one) :- t.\n:- end_tests(u).\ntop :- t.\n"
    (tmp_path / "walk.pl").write_text(WALK + goals)
    (report,) = (audit(subject, 0, None) for subject in subjects_in(tmp_path))
    assert (report.faults, report.counts["goals"]) == ([], 2)
    assert report.counts["canaries"] == report.counts["points on the way to an answer"] > 5
    assert report.counts["answers held against models"] and report.counts["calls"]


def faults(text, check):
    with written_subject("a", {"main.pl": text}, ["t"]) as subject:
        check(subject, report := Report())
    return "\n".join(report.faults)


def verdicts(subject, report):
    check_verdicts(subject, report, outcomes_of(subject))


def test_a_wrong_answer_of_the_analysis_is_caught_where_nothing_waits(monkeypatch):
    assert not faults(WALK, check_calls)
    rules_of = definitions.rules_of
    monkeypatch.setattr(definitions, "rules_of", lambda *args, **more: rules_of(*args, **more)[:1])
    found = faults("p(1).\np(_).\nt :- p(X), var(X), q.\nq.", check_calls)
    assert "the answer p(unbound) is not in the model" in found
    assert "q(), which is taken for dead code" in found


def test_a_canary_shows_a_branch_that_is_wrongly_taken_for_dead(monkeypatch):
    rules_of = definitions.rules_of
    monkeypatch.setattr(definitions, "rules_of", lambda *args, **more: rules_of(*args, **more)[:1])
    found = faults(
        "p(1).\np(2).\nt :- p(_).", lambda s, report: check_canaries(s, report, random.Random(0), None)
    )
    assert "with a canary at /main.pl:2:1" in found


@pytest.mark.parametrize(("column", "is_cause"), [(6, False), (19, True)])
def test_only_the_cause_excuses_a_contradicted_proof(monkeypatch, column, is_cause):
    def proved(checker, *goal, check=Checker.goal):
        place = Place(checker.program.sources[0].path, 1, column, 1, column + 11)
        return check(checker, *goal).cleared([Note(place, "assumes that it leaves no goal waiting")], None)

    monkeypatch.setattr(Checker, "goal", proved)
    assert ("is proved" not in faults("t :- atom(hello), dif(_, abc).", verdicts)) is is_cause


def test_a_limit_that_loses_more_than_precision_is_caught(monkeypatch):
    name = "floundercheck.analysis.summaries.closures.MAX_SIZE"
    rules_of = definitions.rules_of
    monkeypatch.setattr(
        definitions, "rules_of", lambda *args, **more: rules_of(*args, **more)[: closures.MAX_SIZE]
    )
    text = "t :- freeze(_, true)."
    assert name in limits() and not faults(text, verdicts)
    assert "is proved" in faults(text, lambda s, report: check_limits(s, report, outcomes_of(s), [name]))
