"""The projects in cases/status. Each one's EXPECT gives a command, its status, and perhaps what it says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases" / "status"


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_a_command_ends_with_the_right_status(project, name):
    shutil.copytree(CASES / name, project.root, dirs_exist_ok=True)
    expected = dict(
        re.findall(r"^(Run|Status|Says): (.*)", (CASES / name / "EXPECT").read_text(), re.MULTILINE)
    )
    result = project.run(*shlex.split(expected["Run"]))
    assert result.status == int(expected["Status"])
    assert expected.get("Says", "") in result.out + result.err
