"""Each constraint against SWI-Prolog's. support/constraint_instances.py says how to run many more."""

import pytest
from support.constraint_instances import FAMILIES, HARMLESS, Outcome, compare, difference, instances

EACH = 12


@pytest.fixture(scope="module")
def compared(swipl):
    found = compare(swipl, [goal for family in FAMILIES for goal in instances(family, range(EACH))])
    return {family: found[index * EACH : (index + 1) * EACH] for index, family in enumerate(FAMILIES)}


@pytest.mark.parametrize("family", FAMILIES)
def test_it_has_the_same_solutions_and_binds_no_more(compared, family):
    assert [(goal, kind) for goal, kind, _ in compared[family] if kind not in HARMLESS] == []
    assert any(real and (real.solutions or real.error) for _, _, real in compared[family])


def test_most_goals_leave_the_very_same_domains(compared):
    kinds = [kind for found in compared.values() for _, kind, _ in found]
    assert kinds.count(None) >= 0.8 * len(kinds)


@pytest.mark.parametrize(
    ("own", "kind"),
    [
        (Outcome(None, [{1}], [[1]]), "binds"),
        (Outcome(None, None, [[1]]), "fails early"),
        (Outcome(None, [{1, 2}], [[1], [2]]), "solutions"),
        (Outcome("type_error"), "error"),
    ],
)
def test_the_comparison_notices_a_fault(own, kind):
    assert difference(own, Outcome(None, [{1, 2}], [[1]])) == kind
