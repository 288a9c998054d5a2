"""Replays in SWI-Prolog 10, where `halt/1` raises `unwind(halt(_))`. It runs as WebAssembly."""

import os
import shlex
from pathlib import Path

import pytest

from floundercheck.execution.swipl.process import Clean, Floundered, SwiProlog, Undecided
from floundercheck.program.load.loader import load
from floundercheck.syntax.terms import Struct

SCRIPT = Path(__file__).parents[1] / "support" / "wasm_swipl.mjs"
PROGRAM = """
:- initialization(halt).
clean :- current_prolog_flag(version, V), ( V >= 100000 -> true ; freeze(_, true) ).
stuck :- freeze(_, true).
halts :- halt(0).
"""


@pytest.mark.parametrize(
    ("goal", "expected"), [("clean", Clean), ("stuck", Floundered), ("halts", Undecided)]
)
def test_a_program_that_halts_while_it_loads_is_replayed(swi10, tmp_path, monkeypatch, goal, expected):
    (swipl := tmp_path / "swipl").write_text(f'#!/bin/sh\nexec node {shlex.quote(str(SCRIPT))} "$@"\n')
    swipl.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    (tmp_path / "a.pl").write_text(PROGRAM)
    outcome = SwiProlog(load([str(tmp_path / "a.pl")])).run(Struct(goal), "user", 60)
    assert type(outcome) is expected
    assert expected is not Undecided or "halted" in outcome.reason
