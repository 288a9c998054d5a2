"""The command as a process, on standard streams that are out of the ordinary."""

import os
import subprocess
import sys

import pytest

PROGRAM = "'café'(X) :- freeze(_, X = 1).\n"


def run(folder, *argv, **options):
    command = [sys.executable, "-m", "floundercheck", *argv]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False, **options)


@pytest.mark.parametrize("argv", [("transform", "--to", "f"), ("lint", "--format", "github")])
def test_what_programs_read_is_utf8_on_an_ascii_terminal(tmp_path, argv):
    (tmp_path / "a.pl").write_text(PROGRAM, encoding="utf-8")
    assert "café" in run(tmp_path, *argv, "a.pl").stdout.decode("utf-8")


def test_an_annotation_holds_no_control_code(tmp_path):
    (tmp_path / "a\x1b.pl").write_text(PROGRAM, encoding="utf-8")
    assert run(tmp_path, "lint", "--format", "github", ".").stdout.startswith(rb"::error file=a\x1b.pl,")


def test_closed_output_is_a_clear_error(tmp_path):
    result = run(tmp_path, "explain", preexec_fn=lambda: os.close(1))
    assert result.returncode == 2 and b"standard output: it is closed" in result.stderr


def test_only_the_server_imports_pygls(tmp_path):
    (tmp_path / "a.pl").write_text(PROGRAM, encoding="utf-8")
    code = (
        "main(['lint']), main(['completion', 'bash']); assert not {'pygls', 'lsprotocol'} & set(sys.modules)"
    )
    start = "import sys; from floundercheck.cli.main import main; "
    subprocess.run([sys.executable, "-c", start + code], cwd=tmp_path, capture_output=True, check=True)


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    "argv", [["--help"], ["lint", "--format", "sarif"], ["transform", "a.pl", "--to", "f"]]
)
def test_output_that_a_full_disk_cuts_short_is_an_error(tmp_path, argv, unbuffered):
    import resource

    (tmp_path / "a.pl").write_text("p(a).")
    with open(tmp_path / "out", "wb") as out:
        result = subprocess.run(
            [sys.executable, "-B", "-m", "floundercheck", *argv],
            cwd=tmp_path,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            stdout=out,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)),
        )
    assert (result.returncode, result.stderr) == (
        2,
        b"floundercheck: error: the output could not be written: file too large\n",
    )


def test_closed_standard_error_changes_no_result(tmp_path):
    (tmp_path / "a.pl").write_text(PROGRAM, encoding="utf-8")
    result = run(tmp_path, "lint", preexec_fn=lambda: os.close(2))
    assert result.returncode == 1 and b"never-woken" in result.stdout
