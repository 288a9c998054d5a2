"""Holds verdicts on instantiation errors against SWI-Prolog. For a large batch, from the folder `tests`:

    python -m support.instantiation --questions 20000 [--jobs 1] [--first SEED]

The random programs have arithmetic, text and delays; some also have guards, and some CLP(FD). It prints each
disagreement and then the counts, and exits with 1 if it misses a target. `--show SEED` prints one program.
"""

import argparse
import math
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

from support.differential import INFERENCES, PROGRAMS_A_PROCESS, STEPS, WITNESS_INFERENCES, Tally
from support.membership import is_member
from support.random_programs import GOALS_EACH, MODES_EACH, random_case
from support.residue import TERMINATES, outcomes

from floundercheck.domain.modes import Mode
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort

MIN_DECIDED = 0.95


class Claim(NamedTuple):
    """What the product says of a goal or a mode. "Safe" always means with no assumption."""

    subject: str | Mode
    calls: list[str]
    safe_by: str | None  # "model" or "run"
    witness: str | None


def case_of(seed):
    return random_case(seed, needs=True, guards=seed % 3 == 1, constraints=seed % 10 == 9)


def claims_on(case):
    program = load_text(case.text, f"{case.module}.pl")
    checker = Checker(program)
    goals = {text: read_term(text, program.syntax(case.module)) for text in case.goals}
    for subject, calls in [*((text, [text]) for text in goals), *case.modes.items()]:
        steps = STEPS if subject in goals else STEPS // 4
        result = checker.instantiation(goals.get(subject, subject), case.module, effort=Effort(steps))
        if result.witness and subject not in goals:
            assert all(map(is_member, result.witness.goal.args, [arg.type for arg in subject.args]))
        safe_by = None if result.assumptions else result.evidence
        yield Claim(subject, calls, safe_by, result.witness and result.witness.text)


def judge(swipl, cases, claims=claims_on):
    claimed = [(case, claim) for case in cases for claim in claims(case)]
    runs = [(case.module, call, INFERENCES) for case, claim in claimed for call in claim.calls]
    runs += [(case.module, claim.witness, WITNESS_INFERENCES) for case, claim in claimed if claim.witness]
    found = outcomes(swipl, {case.module: case.text for case in cases}, runs, errors=True)
    tally = Tally()
    for case, claim in claimed:
        where, kind = f"{case.module}: {claim.subject}", "goals" if type(claim.subject) is str else "modes"
        seen = {call: found[case.module, call, INFERENCES] for call in claim.calls}
        raising = [call for call, outcome in seen.items() if outcome == "instantiation"]
        if raising and claim.safe_by:
            tally.faults.append(f"{where} is safe by the {claim.safe_by}, but {raising[0]} raises")
        if claim.witness:
            replayed = found[case.module, claim.witness, WITNESS_INFERENCES]
            if replayed != "instantiation":
                tally.faults.append(f"{where} has the witness {claim.witness}, whose outcome is {replayed}")
        verdict = f"safe by {claim.safe_by}" if claim.safe_by else "raise" if claim.witness else "open"
        is_endless = kind == "goals" and seen[claim.subject] not in (*TERMINATES, "instantiation")
        groups = ["questions", *([] if is_endless else ["questions that end"])]
        tally.counts.update([kind, f"{kind} {verdict}", *groups])
        tally.counts.update(f"{group}, decided" for group in groups if verdict != "open")
        tally.counts[f"{kind} that raise in SWI-Prolog"] += bool(raising)
        if verdict == "open" and not is_endless:
            tally.remarks.append(f"{where} is not decided: {', '.join(sorted({*seen.values()}))}")
    return tally


def judge_seeds(swipl, seeds):
    return judge(swipl, [case_of(seed) for seed in seeds])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--questions", type=int, default=20_000, help="goals and modes")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--remarks", action="store_true", help="list the questions that are not decided")
    parser.add_argument("--show", type=int, metavar="SEED")
    args = parser.parse_args()
    if args.show is not None:
        print(case_of(args.show).text)
        return 0
    seeds = range(args.first, args.first + math.ceil(args.questions / (GOALS_EACH + MODES_EACH)))
    batches = [seeds[n : n + PROGRAMS_A_PROCESS] for n in range(0, len(seeds), PROGRAMS_A_PROCESS)]
    total = Tally()
    with ProcessPoolExecutor(args.jobs) as pool:
        for tally in pool.map(partial(judge_seeds, shutil.which("swipl") or "swipl"), batches):
            for line in tally.faults + tally.remarks * args.remarks:
                print(line, flush=True)
            total.counts += tally.counts
            total.faults += tally.faults
    for name, count in sorted(total.counts.items()):
        print(f"{count:7} {name}")
    decided = total.share("questions that end, decided", "questions that end")
    print(f"{len(total.faults)} disagreements; {decided:.1%} decided")
    return int(bool(total.faults) or decided < MIN_DECIDED)


if __name__ == "__main__":
    sys.exit(main())
