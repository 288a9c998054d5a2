import os

import pytest

from floundercheck.server import worker


@pytest.fixture
def process():
    made = worker.Worker()
    yield made
    made.close()


def test_it_is_replaced_after_many_calls_and_is_sent_its_context_again(process, monkeypatch):
    monkeypatch.setattr(worker, "MAX_CALLS", 2)
    context = [7]
    seen = [(process.start().pid, process.call(sum, context, number)) for number in range(3)]
    assert [answer for _, answer in seen] == [7, 8, 9]
    assert seen[0][0] == seen[1][0] != seen[2][0]


def test_a_death_is_told_from_a_cancellation(process):
    with pytest.raises(worker.WorkerLost, match="status 3"):
        process.call(os._exit, 3)
