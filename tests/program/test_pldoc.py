"""PlDoc's headers, judged by PlDoc itself. FLOUNDERCHECK_SHARE=1 takes the whole of SWI-Prolog's library."""

import os
import random
from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.program.load.loader import load
from floundercheck.program.pldoc import pldoc_modes
from floundercheck.syntax.places import Source

JUDGE = Path(__file__).with_name("pldoc_modes.pl")
HEADERS = """
:- module(m, [op(700, xfx, ===>)]).

/** block(+N, -T) is det.
 *  block(-N, +T) is nondet.
 *
 *  prose(+A, -B).
 */
a.
/**
 * below(++Ground, --Fresh, @Kept, :Goal, ?Any, !Changed, Bare)
 */
b.
%!  (+From ===> -To) is semidet.
%!  -From ===> +To.
%
%   example(+A, -B).
c.
%%  'quoted name'(+Text:list(pair(atom, int)), -Out:atom).
d.
%!  m:split(+Long,
%!          -Parts...) is det.
%!  digits(-Ds)// is det.
%!  m:blank// is det.
e.
"""


def signs(mode):
    return "".join(
        "-" if out else "+" if given else "?" for out, given in zip(mode.outputs, mode.inputs, strict=True)
    )


def ours(path):
    program = load([str(path)])
    modes = pldoc_modes(program.sources[0], program.syntax(program.main_module).operators)
    return {(str(path), mode.name, signs(mode)) for mode in modes}


def theirs(swipl, paths, *first):
    lines = run_swipl(swipl, [*first, *(f"report('{path}')" for path in paths)], JUDGE).stdout.splitlines()
    return {tuple(line.split("\t")) for line in lines}


def test_each_form_of_header(swipl, tmp_path):
    (path := tmp_path / "m.pl").write_text(HEADERS)
    assert ours(path) == theirs(swipl, [path], f"use_module('{path}', [])")
    assert len(ours(path)) == 9


def test_every_mode_in_the_library_is_found(swipl):
    home = run_swipl(swipl, ["current_prolog_flag(home, Home), write(Home)"], JUDGE).stdout
    paths = sorted(Path(home, "library").glob("*.pl")) + sorted(
        Path(home, "library").glob("[cd][lc][pg]/*.pl")
    )
    paths = random.Random(1).sample(
        paths, int(len(paths) * float(os.environ.get("FLOUNDERCHECK_SHARE", 0.06)))
    )
    expected, found = theirs(swipl, paths), set().union(*map(ours, paths))
    assert len(expected) > 50
    assert expected - found == set()
    assert len([each for each in found - expected if "-" in each[2]]) < len(expected) / 20


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%% p(+A, -B): the rest is prose.", ["p +-"]),
        ("%% p(+A, -B) - sorts", ["p +-"]),
        ("%! p(+A) is det\n%! p(-A) is multi\n% Prose.", ["p +", "p -"]),
        ("%!p(+list, -)// parses", ["p +-??"]),
        ("/**\n * p(+A, -B)\n * Prose at once. */", ["p +-"]),
        ("%! -Result is +Expression.", ["is -+"]),
        ("%% p(+A),\n%% p(-A).\n%% table([\n%% q(-A),\n%% q(-B)]", ["p +", "p -"]),
        ("%% p(-1, X).", ["p ??"]),
        ("%% It's prose, with p(+A, -B) in it.\n%% p(+A, -B\n%%%%%%\n/** */ /***/ /** '", []),
        ("% p(+A, -B).\n/* p(+A, -B). */", []),
    ],
)
def test_a_call_counts_where_pldoc_would_refuse_the_header(text, expected):
    assert [f"{mode.name} {signs(mode)}" for mode in pldoc_modes(Source("a.pl", text))] == expected


def test_the_place_and_the_names_are_those_of_the_head():
    (mode,) = pldoc_modes(Source("a.pl", "a.\n/**\n * m:p(+In:int, -Out, +list) is det.\n */"))
    assert (mode.span.text, mode.names) == ("p(+In:int, -Out, +list)", ("In", "Out", None))
