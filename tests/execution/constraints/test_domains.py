"""Operations on domains, against Python's sets."""

import random

from floundercheck.execution.constraints import domains
from floundercheck.execution.constraints.domains import INF, SUP, of_values

WINDOW = set(range(-12, 13))


def members(domain):
    return {value for value in WINDOW if domains.contains(domain, value)}


def test_operations_agree_with_sets():
    rng = random.Random(1)
    for _ in range(500):
        left, right = (set(rng.sample(range(-5, 6), rng.randint(0, 9))) for _ in range(2))
        x, y, number = of_values(left), of_values(right), rng.randint(-5, 5)
        assert list(domains.values(x)) == sorted(left) and domains.size(x) == len(left)
        assert domains.intersection(x, y) == of_values(left & right)
        assert domains.union([x, y]) == of_values(left | right)
        assert domains.intersection(x, domains.complement(y)) == of_values(left - right)
        assert domains.complement(domains.complement(x)) == x
        assert members(domains.subtracted_from(number, domains.complement(x))) == WINDOW - {
            number - v for v in left
        }
        assert domains.shifted(x, number) == of_values(value + number for value in left)
        assert domains.clip(x, number, SUP) == of_values(value for value in left if value >= number)


def test_infinite_ends_mix_with_integers_too_large_for_a_float():
    huge = 10**400
    assert domains.shifted((INF, 0, 5, SUP), huge) == (INF, huge, huge + 5, SUP)
    assert (-huge * SUP, huge - SUP, 0 * SUP, INF // -huge) == (INF, INF, 0, SUP)
