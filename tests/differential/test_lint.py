"""What `lint` says of random programs: against SWI-Prolog, and with their text changed in idle ways."""

import json
import random
import re

import pytest
from support.differential import STEPS, Claim, judge
from support.random_programs import random_case

from floundercheck.cli.main import main

UNRELATED = """
:- dynamic unrelated_flag/1.
unrelated_table(1, "freeze").
unrelated_user(X) :- unrelated_table(X, _), \\+ unrelated_flag(X).
unrelated_delay(X) :- when(ground(X), unrelated_user(X)).
"""


@pytest.fixture
def lint(tmp_path, capsys):
    def run(case, text):
        entries = "".join(f"% floundercheck: entry {goal}\n" for goal in case.goals)
        (path := tmp_path / f"{case.module}.pl").write_text(entries + text)
        main(["lint", str(path), "--isolated", "--show-entries", "--format", "json", "--steps", str(STEPS)])
        report = json.loads(capsys.readouterr().out)
        assert report["problems"] == []
        return report

    return run


def declared(report):
    return sorted(
        (each for each in report["entries"] if each["origin"] == "declared"), key=lambda e: e["line"]
    )


def test_no_verdict_of_lint_disagrees_and_its_witnesses_replay(swipl, lint):
    def claims(case):
        report = lint(case, case.text)
        left_waiting = (each for each in report["findings"] if each["rule"] == "entry-flounders")
        witnesses = {each["entry"]: each["witness"]["goal"] for each in left_waiting}
        for goal, entry in zip(case.goals, declared(report), strict=True):
            is_safe = entry["verdict"] == "proved" and not entry["assumptions"]
            yield Claim(goal, [goal], ["checker"] * is_safe, witnesses.get(entry["entry"]))

    tally = judge(swipl, [random_case(seed) for seed in range(100, 108)], claims)
    assert tally.faults == []
    assert min(tally.counts["goals safe by checker"], tally.counts["witnesses flounders"]) >= 15


def disguised(text, rng):
    remarks = [
        "% see library(yall)",
        "/* freeze(X, fail), dif(A, B) */",
        "% :- use_module(library(clpfd)).",
        "",
    ]
    text = re.sub(r"(?<=[,.])\n", lambda _: f"  {rng.choice(remarks)}\n\n\t", text)
    text = re.sub(r"\bfreeze\(", lambda _: r"'fr\x65\eze'(", text)
    return text + UNRELATED + "% padding\n" * 25_000


@pytest.mark.parametrize("seed", range(4))
def test_comments_layout_spelling_and_unrelated_clauses_change_no_verdict(lint, seed):
    def outcome(text):
        report = lint(case, text)
        entries = (each for each in report["entries"] if "unrelated" not in each["entry"])
        verdicts = [(e["entry"], e["verdict"], e["evidence"], len(e["assumptions"])) for e in entries]
        return sorted(verdicts, key=str), sorted(
            (each["rule"], each["severity"]) for each in report["findings"]
        )

    case = random_case(seed)
    verdicts, findings = outcome(case.text)
    assert verdicts and findings
    assert outcome(disguised(case.text, random.Random(seed))) == (verdicts, findings)
