"""Every command in the manual works, and prints what its page shows."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(str(path.relative_to(ROOT)) for path in (ROOT / "docs").rglob("*.md"))]
PROMPT = re.compile(r"(\[c/e/i, q to quit\] )(\w+)\n")  # and the user's reply
# Runs a script up to the point where its arguments have been accepted, or else only its imports.
PARSE_ONLY = """
import argparse, os, runpy, sys
parse = argparse.ArgumentParser.parse_args
argparse.ArgumentParser.parse_args = lambda parser: (parse(parser), sys.exit())
del sys.argv[0]
sys.path += os.path.dirname(sys.argv[0]), "tests"
runpy.run_path(sys.argv[0], run_name="__main__" if "argparse" in open(sys.argv[0]).read() else "script")
"""


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.M | re.S)
    return [text for language, text in found if language in languages]


def pages_with(*languages):
    return [page for page in PAGES if blocks(page, *languages)]


def pattern(shown):
    """A line that is only `...` stands for any lines."""
    lines = shown.splitlines()
    return "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line) + "\n" for line in lines)


def shell(command, folder, replies=""):
    environment = {name: value for name, value in os.environ.items() if name != "FORCE_COLOR"}
    environment |= {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "PYTHONUTF8": "1"}
    return subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env=environment,
        input=replies,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


@pytest.fixture
def clone(tmp_path):
    """As much of a clone as the commands use, set up already."""
    for folder in ("examples", "scripts", "tests/cases/types"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv" / "bin").symlink_to(Path(sys.executable).parent)
    (tmp_path / ".venv" / "installed").touch()
    return tmp_path


@pytest.mark.usefixtures("swipl")
@pytest.mark.parametrize("page", pages_with("console"))
def test_the_sessions_of_a_page(page, clone):
    for block in blocks(page, "console"):
        assert block.startswith("$ ")
        for command, shown in (each.split("\n", 1) for each in re.split(r"^\$ ", block, flags=re.M)[1:]):
            done = shell(command, clone, "".join(f"{reply}\n" for _, reply in PROMPT.findall(shown)))
            assert re.fullmatch(pattern(shown), done.stdout), f"$ {command}\n{done.stdout}"
            assert done.returncode in (0, 1), f"$ {command}\n{done.stdout}"


def bare_commands(page):
    """Those that are given without their output: in a script, in a workflow, or for a shell's profile."""
    lines = [line for block in blocks(page, "sh", "bash", "shell") for line in block.splitlines()]
    lines += re.findall(r"run: (floundercheck .*)", "".join(blocks(page, "yaml")))
    return lines + re.findall(r"floundercheck completion [a-z]+", text_of(page))


@pytest.mark.parametrize("page", [page for page in PAGES if bare_commands(page)])
def test_the_bare_commands_of_a_page(page, clone):
    """The benchmarks take hours and need public code, so only their arguments are tried."""
    for command in bare_commands(page):
        words = [word for word in shlex.split(command, comments=True) if not word.endswith("bin/python")]
        if words[:4] == ["cd", "tests", "&&", "-m"]:
            words = [f"tests/{words[4].replace('.', '/')}.py", *words[5:]]
        if words[0].endswith(".py"):
            done = shell(shlex.join([sys.executable, "-c", PARSE_ONLY, *words]), ROOT)
            assert done.returncode == 0, f"$ {command}\n{done.stdout}"
        elif words == ["scripts/test"]:  # which is what runs this
            assert os.access(ROOT / words[0], os.X_OK)
        else:
            done = shell(command, clone if words[0].startswith("scripts/") else small_project(clone))
            assert done.returncode in (0, 1) and "Traceback" not in done.stdout, f"$ {command}\n{done.stdout}"


def small_project(clone):
    (folder := clone / "project").mkdir(exist_ok=True)
    shutil.copy(ROOT / "examples" / "order.pl", folder)
    return folder


@cache
def options_of(subcommand):
    done = shell(f"floundercheck {subcommand} --help", ROOT)
    assert done.returncode == 0, done.stdout
    return set(re.findall(r"--[a-z-]+", done.stdout))


def test_the_commands_and_options_that_the_prose_and_the_synopses_name_exist():
    named = [
        (page, *found)
        for page in PAGES
        for text in (*re.findall(r"`(floundercheck [^`]*)`", text_of(page)), *blocks(page, ""))
        for found in re.findall(r"^floundercheck ([a-z]+)(.*)", text, re.M)
    ]
    assert len(named) > 10
    for page, subcommand, rest in named:
        assert set(re.findall(r"--[a-z-]+", rest)) <= options_of(subcommand), f"{page}: {subcommand}{rest}"


def test_the_example_of_the_python_api(clone):
    done = shell(shlex.join([sys.executable, "-c", blocks("docs/api.md", "python")[0]]), clone)
    assert done.returncode == 0 and "order.pl 2 Available" in done.stdout, done.stdout


@pytest.mark.parametrize("page", ["docs/paper.md", "docs/tutorial.md", "README.md"])
def test_the_programs_of_a_page_are_examples(page):
    examples = [path.read_text("utf-8") for path in (ROOT / "examples").glob("*.pl")]
    shown = blocks(page, "prolog")
    assert shown and all(any(each in text for text in examples) for each in shown)
