"""Verdicts on random goals, against SWI-Prolog 10 and Scryer Prolog."""

import random
from collections import Counter

from support.differential import claims_on
from support.random_programs import Case, random_case

# Succeeds if some answer leaves a goal waiting. Scryer lists no variable that findall/3 copied, so the
# goal's own variables are looked at as well.
FLOUNDERS = "\\+ \\+ (Judged = ({}), call_residue_vars(Judged, Left), copy_term(Judged-Left, _, [_|_]))"

LIBRARIES = "dcgs dif freeze iso_ext lambda lists reif si when"
SCRYER_PROGRAM = "".join(f":- use_module(library({name})).\n" for name in LIBRARIES.split())
SCRYER_PROGRAM += """
letters([]) --> [].
letters([C|Cs]) --> [C], { dif(C, b) }, letters(Cs).
"""
SIMPLE_GOALS = [
    *['{x} = "ab"', "{x} = a", "{x} = [{y}|_]", "{x} = {y}", '"ab" = [{x}, {y}]', 'member({x}, "ab")'] * 2,
    *["freeze({x}, true)", "freeze({x}, {y} = a)", "when(ground({x}), {y} = b)", "dif({x}, {y})"],
    *['dif({x}, "ab")', "copy_term({x}, {y})", 'phrase(letters([{x}]), "a")', "atom_si({x})"],
    *['phrase((seq({x}), "b", ...), "abc")', 'tfilter(=({x}), "ab", {y})', "phrase(letters([_]), {x})"],
]
COMPOUND_GOALS = [
    "{g}, {h}",
    "({g} ; {h})",
    "({g} -> {h} ; true)",
    "\\+ ({g})",
    "findall({x}, ({g}), [{y}])",
    "if_({x} = a, ({g}), ({h}))",
    "call(\\{x}^({g}), {y})",
]


def random_goal(rng, depth=1):
    x, y = rng.sample("XYZ", 2)
    if depth == 0 or rng.random() < 0.7:
        return rng.choice(SIMPLE_GOALS).format(x=x, y=y)
    return rng.choice(COMPOUND_GOALS).format(x=x, y=y, g=random_goal(rng, 0), h=random_goal(rng, 0))


def judged(judge, cases, bounded="{}"):
    """The claims that the judge refutes, and how many of each kind it bears out."""
    claims = [
        [c for c in claims_on(case) if isinstance(c.subject, str) and (c.safe_by or c.witness)]
        for case in cases
    ]
    jobs = [
        (
            case.text,
            [bounded.format(FLOUNDERS.format(f"{case.module}:({c.witness or c.subject})")) for c in each],
        )
        for case, each in zip(cases, claims, strict=True)
    ]
    faults, counts = [], Counter()
    for each, outcomes in zip(claims, judge.run_each(jobs), strict=True):
        for claim, outcome in zip(each, outcomes, strict=True):
            counts["flounders" if claim.witness else "safe"] += 1
            if (outcome.status == "true") != bool(claim.witness):
                faults.append((claim, outcome.status))
    return faults, counts


def test_swi_prolog_10(swi10):
    bounded = "call_with_inference_limit({}, 500000, Limit), Limit \\== inference_limit_exceeded"
    faults, counts = judged(swi10, [random_case(seed) for seed in range(100, 104)], bounded)
    assert faults == []
    assert min(counts["safe"], counts["flounders"]) >= 10


def test_scryer(scryer):
    rng = random.Random(1)
    bodies = [", ".join(random_goal(rng) for _ in range(rng.randint(2, 4))) for _ in range(150)]
    text = SCRYER_PROGRAM + "".join(f"t{number}(X, Y, Z) :- {body}.\n" for number, body in enumerate(bodies))
    faults, counts = judged(
        scryer, [Case("user", text, [f"t{n}(_, _, _)" for n in range(len(bodies))], {}, copies=True)]
    )
    assert [(bodies[int(claim.subject[1:].partition("(")[0])], status) for claim, status in faults] == []
    assert min(counts["safe"], counts["flounders"]) >= 30
