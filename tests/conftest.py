import os
import shutil

import pytest


@pytest.fixture(scope="session")
def swipl():
    """The path of SWI-Prolog, the judge. Without it a test is skipped, or in CI fails."""
    path = shutil.which("swipl")
    if path is None:
        reason = "SWI-Prolog is not installed: apt-get install swi-prolog-nox"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return path
