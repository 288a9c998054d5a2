"""The commands on the manual's pages print what the pages show."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = ["tutorial.md", "lint.md", "../README.md", "paper.md", "infer.md", "query.md", "transform.md"]


def pattern(shown):
    """A line that is only `...` stands for any lines."""
    lines = shown.splitlines()
    return "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line) + "\n" for line in lines)


@pytest.mark.usefixtures("swipl")
@pytest.mark.parametrize("page", PAGES)
def test_the_commands_of_a_page(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = {name: value for name, value in os.environ.items() if name != "FORCE_COLOR"}
    environment |= {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "PYTHONUTF8": "1"}
    blocks = re.findall(r"^```console\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"), re.M | re.S)
    commands = [each.split("\n", 1) for block in blocks for each in re.split(r"^\$ ", block, flags=re.M)[1:]]
    assert commands
    for command, shown in commands:
        done = subprocess.run(
            f"{command} 2>&1",
            shell=True,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert re.fullmatch(pattern(shown), done.stdout), f"$ {command}\n{done.stdout}"


@pytest.mark.parametrize("page", ["paper.md", "tutorial.md", "../README.md"])
def test_the_programs_of_a_page_are_examples(page):
    examples = [path.read_text("utf-8") for path in (ROOT / "examples").glob("*.pl")]
    shown = re.findall(r"```prolog\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    assert shown and all(any(each in text for text in examples) for each in shown)
