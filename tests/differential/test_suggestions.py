"""What `suggest --write` says of random programs holds in SWI-Prolog."""

from support.suggestions import judge


def test_no_mode_that_is_checked_raises_or_flounders(swipl):
    tally = judge(swipl, [2, 6, 7, 9])
    assert tally.faults == []
    assert tally.counts["modes checked"] >= 4 and tally.counts["modes that were mended"] >= 1


def test_a_cure_is_found_once_a_needless_change_is_out_of_its_way(swipl):
    tally = judge(swipl, [320])
    assert (tally.faults, tally.counts["modes that were mended"]) == ([], 1)
