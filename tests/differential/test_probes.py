"""What call patterns say is unbound, ground or no expression, against SWI-Prolog."""

import pytest
from support.probes import judge_probes

from floundercheck.analysis.summaries import walk
from floundercheck.analysis.summaries.domain.state import State


def test_no_probe_that_flounders_is_proved(swipl):
    tally = judge_probes(swipl, range(20))
    assert tally.faults == []
    assert tally.counts["goals clean"] >= 50


@pytest.mark.parametrize(
    ("home", "name", "wrong"), [(State, "release", lambda *_: None), (walk, "join", lambda one, _: one)]
)
def test_the_probes_expose_a_wrong_step(swipl, monkeypatch, home, name, wrong):
    monkeypatch.setattr(home, name, wrong)
    assert judge_probes(swipl, range(8)).faults
