"""Verdicts on instantiation errors in random programs, against SWI-Prolog.

support/instantiation.py says how to run many more.
"""

from support.instantiation import Claim, case_of, judge, judge_seeds


def test_no_verdict_disagrees_and_every_witness_replays(swipl):
    tally = judge_seeds(swipl, range(10))
    assert tally.faults == []
    assert tally.share("questions that end, decided", "questions that end") > 0.85
    for outcome in ("raise", "safe by model", "safe by run"):
        assert tally.share(f"goals {outcome}", "goals") > 0.1


def test_the_judge_catches_a_wrong_proof_and_a_wrong_witness(swipl):
    claims = [Claim("_ is _", ["_ is _"], "model", None), Claim("true", ["true"], None, "_ is a")]
    proof, witness = judge(swipl, [case_of(0)], lambda _: claims).faults
    assert "is safe by the model, but" in proof and "whose outcome is raises" in witness
