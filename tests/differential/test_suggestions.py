"""What `suggest --write` says of random programs holds in SWI-Prolog."""

from support.suggestions import judge


def test_no_mode_that_is_checked_raises_or_flounders(swipl):
    tally = judge(swipl, [2, 6, 7, 9])
    assert tally.faults == []
    assert tally.counts["modes checked"] >= 4 and tally.counts["modes that were mended"] >= 1
