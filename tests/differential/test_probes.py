"""What call patterns say is unbound, ground or no expression, against SWI-Prolog."""

import pytest
from support.probes import judge_probes

from floundercheck.analysis.calls.bindings import Bindings


def test_no_probe_that_flounders_is_proved(swipl):
    tally = judge_probes(swipl, range(20))
    assert tally.faults == []
    assert tally.counts["goals clean"] >= 50


@pytest.mark.parametrize(
    ("method", "wrong"),
    [
        ("release", lambda *_: None),
        ("join", lambda self, branches, join=Bindings.join: join(self, branches[:1])),
    ],
)
def test_the_probes_expose_a_wrong_step(swipl, monkeypatch, method, wrong):
    monkeypatch.setattr(Bindings, method, wrong)
    assert judge_probes(swipl, range(8)).faults
