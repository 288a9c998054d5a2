"""The command as a process that is short of address space or of disk."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
DEEPEST = """
from floundercheck.domain.space import MAX_BDD_VARIABLES, Cell, Space
from floundercheck.domain.types import GROUND
space = Space(1)
bits = [space.bits(Cell(slot, (GROUND,)))[0] for slot in range(MAX_BDD_VARIABLES)][::-1]
every, some = space.all_of(bits), space.any_of(bits)
assert (every ^ some).exists(space.all_of(bits[::2])).satisfiable()
managers = [Space(1, 1 << 15) for _ in range(16)]
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these limits")


def python(limit, size, *argv, cwd=EXAMPLES):
    def restrict():
        resource.setrlimit(limit, (size, size))

    return subprocess.run(
        [sys.executable, "-B", *argv],
        cwd=cwd,
        preexec_fn=restrict,
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.parametrize(
    "argv",
    [
        ("-m", "floundercheck", "lint", "bank.pl", "sat_solver.pl"),
        ("-m", "floundercheck", "check", "below_peak.pl", "--model", "below_peak.model"),
        ("-c", DEEPEST),
    ],
)
def test_a_gigabyte_of_address_space_is_enough(argv):
    done = python(resource.RLIMIT_AS, 1 << 30, *argv)
    assert done.returncode == 0, done.stderr


def test_many_findings_fit_in_a_gigabyte(tmp_path):
    (tmp_path / "a.pl").write_text("".join(f"p{n} :- freeze(X, print(X)).\n" for n in range(100)))
    done = python(resource.RLIMIT_AS, 1 << 30, "-m", "floundercheck", "lint", "a.pl", cwd=tmp_path)
    assert (done.returncode, done.stdout.count("[never-woken]")) == (1, 100), done.stderr


def test_too_little_is_an_error_and_no_abort():
    program = "from floundercheck.domain.space import MAX_CAPACITY, Space; Space(1, MAX_CAPACITY)"
    done = python(resource.RLIMIT_AS, 200 << 20, "-c", program)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (1, "MemoryError")


def test_a_baseline_that_cannot_be_written_is_left_as_it_was(tmp_path):
    def write(room):
        argv = ["-m", "floundercheck", "lint", ".", "--write-baseline", "link.json"]
        return python(resource.RLIMIT_FSIZE, room, *argv, cwd=tmp_path)

    baseline = tmp_path / "known.json"
    (tmp_path / "link.json").symlink_to(baseline)
    (tmp_path / "a.pl").write_text("go :- freeze(_, true).\n")
    assert write(1 << 20).returncode == 0
    baseline.chmod(0o640)
    before = baseline.read_text()
    (tmp_path / "b.pl").write_text("start :- freeze(_, true).\n")
    failed = write(10)
    assert failed.returncode == 2 and "cannot be written" in failed.stderr
    assert baseline.read_text() == before and len(list(tmp_path.iterdir())) == 4
    assert write(1 << 20).returncode == 0
    assert "b.pl" in baseline.read_text() and baseline.stat().st_mode & 0o777 == 0o640
