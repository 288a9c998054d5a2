"""Large inputs are ordinary, and those past a budget end in a sound result that says so."""

import json
import random

import pytest

from floundercheck.cli.main import main

WAITS = ":- delay wait(X) if var(X).\nwait(_).\n"


def listed(template, count):
    return ", ".join(template.format(n, n + 1) for n in range(count))


ORDINARY = {
    "long list": f"p(X) :- q([{listed('{}', 100_000)}]), wait(X). q(_).",
    "list of variables": f"p(X) :- q([{listed('_', 5_000)}, X], L), last(L, Y), wait(X), q(Y, Y). q(L, L).",
    "deep term": f"p(X) :- q({'f(' * 5_000}X{')' * 5_000}), wait(X). q(_).",
    "long body": f"p(X0) :- {listed('q(X{}, X{})', 2_000)}, wait(X2000). q(X, X).",
    "long chain": "p(X) :- p0(X). p5000(X) :- wait(X).\n"
    + "".join(f"p{n}(X) :- p{n + 1}(X).\n" for n in range(5_000)),
    "many branches": "p(X) :- " + "".join(f"X == {n} -> true ; " for n in range(2_000)) + "wait(X).",
    "nested branches": "p(X) :- "
    + "".join(f"(q(X, Y{n}), wait(Y{n}) ; q(X, _), " for n in range(1_000))
    + f"wait(X){')' * 1_000}. q(X, X).",
    "fact table": "p(X) :- f(_, _), wait(X).\n" + "".join(f"f({n}, a{n}).\n" for n in range(10_000)),
    "many arguments": f"p(X) :- q(X, {listed('_', 500)}). q(X, {listed('_', 500)}) :- wait(X).",
}


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, command, *options):
        (tmp_path / "a.pl").write_text(text)
        status = main([command, str(tmp_path / "a.pl"), "--format", "json", *options])
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_inputs_get_the_right_verdicts(name, run):
    status, output = run(WAITS + ORDINARY[name], "query", "--mode=p(+)", "--mode=p(-)", "--steps=0")
    assert (status, [each["verdict"] for each in output["results"]]) == (1, ["safe", "unknown"])


def test_threaded_accumulators_stay_exact(run):
    pairs = [
        ", ".join(f"{first}{n}, {last}{n}" for n in range(15)) for first, last in ("AC", "AB", "BC", "AA")
    ]
    text = f"p({pairs[0]}) :- p({pairs[1]}), p({pairs[2]}).\np({pairs[3]})."
    [summary] = run(text, "infer")[1]["predicates"]
    assert summary["exact"]
    assert "(A14 in ground <-> C14 in ground)" in summary["p"]


def test_a_permuting_predicate_is_coarser_and_says_so(run):
    names = [f"A{n}" for n in range(40)]
    shuffled = random.Random(1).sample(names, len(names))
    pairs = ", ".join(f"B{n // 2}" for n in range(40))
    text = f"{WAITS}w({pairs}) :- wait(B0).\nw({', '.join(names)}) :- w({', '.join(shuffled)})."
    status, output = run(text, "infer", "--pred=w/40")
    [summary] = output["predicates"]
    assert (status, summary["exact"]) == (0, False)
    assert summary["f"] != "false"


def test_a_domain_that_is_too_large_proves_nothing_and_says_why(run, tmp_path):
    chain = "".join(f"type t{n} = a(t{n + 1}) | b(t{n + 1}).\n" for n in range(20))
    starts = "type s = a(s) | b(s) | a(t0). type t20 = e.\n"
    (tmp_path / "a.types").write_text(starts + chain)
    text = ":- delay p(X, Y) if var(X).\np(e, e).\np(a(X), a(Y)) :- p(X, Y).\np(b(X), b(Y)) :- p(X, Y)."
    status, output = run(text, "query", "--mode=p(-, -)", "--steps=0", f"--domain={tmp_path / 'a.types'}")
    [result] = output["results"]
    assert (status, result["verdict"]) == (1, "unknown")
    assert "ran out of its budget" in result["blame"][0]["message"]
