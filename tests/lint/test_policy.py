"""The table that turns evidence into a severity."""

import pytest

from floundercheck.lint.policy import Call, severity


@pytest.mark.parametrize(
    ("evidence", "circumstances", "expected"),
    [
        ("every-path", {}, "error"),
        ("every-path", {"is_taken": False}, "warning"),
        ("every-path", {"is_fatal": False}, "warning"),
        ("witness", {}, "error"),
        ("witness", {"call": Call.DECLARED}, "error"),
        ("witness", {"call": Call.REAL}, "error"),
        ("witness", {"call": Call.DOCUMENTED}, "warning"),
        ("witness", {"call": Call.GUESSED}, "warning"),
        ("witness", {"is_taken": False}, "warning"),
        ("stand-ins", {"call": Call.DECLARED}, "warning"),
        (None, {"call": Call.DECLARED}, None),
    ],
)
def test_severity_follows_from_the_evidence(evidence, circumstances, expected):
    assert severity(evidence, **circumstances) == expected
