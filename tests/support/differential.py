"""Holds verdicts on random programs against SWI-Prolog. For a large batch, from the folder `tests`:

    python -m support.differential --goals 20000 [--jobs 1] [--first SEED] [--constraints] [--guards]

It uses all cores by default, prints each disagreement and then the counts, and exits with 1 if it misses
a target. `--show SEED` prints one program.
"""

import argparse
import math
import random
import shutil
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from support.membership import is_member
from support.random_programs import GOALS_EACH, random_case
from support.residue import TERMINATES, UNJUDGED, outcomes

from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.domain.modes import Mode
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort

INFERENCES = 20_000
WITNESS_INFERENCES = 5_000_000
STEPS = 20_000  # for a goal; a mode gets a quarter
PROGRAMS_A_PROCESS = 25
MIN_PROVED, MIN_DECIDED = 0.85, 0.98
MIN_DECIDED_WITH_CONSTRAINTS = 0.95


class Claim(NamedTuple):
    """What the product says of a goal or a mode. "Safe" always means with no assumption."""

    subject: str | Mode
    calls: list[str]
    safe_by: list[str]  # of "model", "tiny budget" and "checker"
    witness: str | None


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # the goals that were not judged, proved or decided

    def share(self, part, whole):
        return self.counts[part] / max(self.counts[whole], 1)

    @property
    def proved(self):
        return self.share("goals clean without copies, proved", "goals clean without copies")

    @property
    def decided(self):
        return self.share("goals that terminate, decided", "goals that terminate")


def is_proved(proof):
    return proof.safe and not proof.assumptions


def starved_prover(program, seed):
    rng = random.Random(seed)
    return Prover(program, budget=Budget(rng.choice([1, 4, 10, 30]), rng.choice([10, 100, 1000])))


def claims_on(case, *, runs=True, modes=True):
    program = load_text(case.text, f"{case.module}.pl")
    assert not program.diagnostics, case.text
    starved = starved_prover(program, case.module)
    checker = Checker(program, effort=Effort(STEPS * runs))

    def claim(subject, calls, verdict, question):
        safe_by = ["model"] * is_proved(verdict.proof)
        if verdict.kind == "safe" and not verdict.assumptions:
            safe_by.append("checker")
        elif is_proved(starved.prove(question)):  # asked only where it could be the first to be wrong
            safe_by.append("tiny budget")
        return Claim(subject, calls, safe_by, verdict.witness.text if verdict.kind == "flounders" else None)

    for text in case.goals:
        goal = read_term(text, program.syntax(case.module))
        yield claim(text, [text], checker.goal(goal, case.module, goal.span), Question(goal, case.module))
    for mode, calls in case.modes.items() if modes else ():
        verdict = checker.mode(mode, effort=Effort(STEPS * runs // 4))
        for call in [*map(read_term, calls), *([verdict.witness.goal] if verdict.witness else [])]:
            assert all(map(is_member, call.args, [arg.type for arg in mode.args])), (case.module, str(mode))
        yield claim(mode, calls, verdict, Question.of_mode(mode, case.module))


def judge(swipl, cases, claims):
    """`claims(case)` is what is to be judged.

    A disagreement is judged again in a process of its own: after other programs have run,
    call_residue_vars/2 may list the variables of a branch that has failed.
    """
    claimed = [(case, claim) for case in cases for claim in claims(case)]
    tally = Tally()
    for (case, claim), seen in zip(claimed, _observe(swipl, claimed), strict=True):
        _check(first := Tally(), case, claim, *seen)
        results, replayed = next(_observe(swipl, [(case, claim)])) if first.faults else seen
        tally.counts["judged again alone"] += bool(first.faults)
        _check(tally, case, claim, results, replayed)
        _count(tally, case, claim, results)
    return tally


def _observe(swipl, claimed):
    """For each claim, the outcomes of its calls and that of its witness."""
    runs = [(case.module, call, INFERENCES) for case, claim in claimed for call in claim.calls]
    runs += [(case.module, claim.witness, WITNESS_INFERENCES) for case, claim in claimed if claim.witness]
    found = outcomes(swipl, {case.module: case.text for case, _ in claimed}, runs)
    for case, claim in claimed:
        results = {call: found[case.module, call, INFERENCES] for call in claim.calls}
        yield results, found.get((case.module, claim.witness, WITNESS_INFERENCES))


def _check(tally, case, claim, results, replayed):
    where, is_goal = f"{case.module}: {claim.subject}", isinstance(claim.subject, str)
    for call, outcome in results.items():
        if outcome == "flounders" and claim.safe_by:
            tally.faults.append(f"{where} is safe by {' and '.join(claim.safe_by)}, but {call} flounders")
        elif is_goal and claim.witness and outcome in TERMINATES and outcome != "flounders":
            tally.faults.append(f"{where} is said to flounder, but its outcome is {outcome}")
        elif outcome in UNJUDGED:
            tally.remarks.append(f"{case.module}: SWI-Prolog {outcome} on {call}")
    if claim.witness:
        tally.counts[f"witnesses {replayed}"] += 1
        if replayed != "flounders":
            tally.faults.append(f"{where} has the witness {claim.witness}, whose outcome is {replayed}")


def _count(tally, case, claim, results):
    counts, kind = tally.counts, "goals" if isinstance(claim.subject, str) else "modes"
    counts.update([kind, *(f"{kind} safe by {evidence}" for evidence in claim.safe_by)])
    if kind == "modes":
        counts["modes with a witness"] += bool(claim.witness)
        counts["modes with a call that flounders"] += "flounders" in results.values()
        counts.update(f"calls of modes {outcome}" for outcome in results.values())
        return

    def measure(group, quality, has_it):
        counts[group] += 1
        counts[f"{group}, {quality}"] += has_it
        if not has_it:
            tally.remarks.append(f"{case.module}: not {quality}: {claim.subject}")

    outcome = results[claim.subject]
    counts[f"goals {outcome}"] += 1
    if outcome in TERMINATES:
        measure("goals that terminate", "decided", "checker" in claim.safe_by or bool(claim.witness))
    if outcome == "clean" and not case.copies:
        measure("goals clean without copies", "proved", "model" in claim.safe_by)


def judge_seeds(swipl, seeds, *, constraints=False, guards=False, runs=True, modes=True):
    cases = [random_case(seed, constraints=constraints, guards=guards) for seed in seeds]
    return judge(swipl, cases, partial(claims_on, runs=runs, modes=modes))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--goals", type=int, default=20_000)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--constraints", action="store_true", help="programs with CLP(FD)")
    parser.add_argument("--guards", action="store_true", help="programs that test what is bound")
    parser.add_argument("--no-runs", action="store_true", help="judge the models alone, which is quicker")
    parser.add_argument("--no-modes", action="store_true", help="judge the goals alone, which is faster")
    parser.add_argument("--remarks", action="store_true", help="list the goals not proved or not decided")
    parser.add_argument("--show", type=int, metavar="SEED")
    args = parser.parse_args()
    if args.show is not None:
        print(random_case(args.show, constraints=args.constraints, guards=args.guards).text)
        return 0
    seeds = range(args.first, args.first + math.ceil(args.goals / GOALS_EACH))
    batches = [seeds[n : n + PROGRAMS_A_PROCESS] for n in range(0, len(seeds), PROGRAMS_A_PROCESS)]
    work = partial(
        judge_seeds,
        shutil.which("swipl") or "swipl",
        constraints=args.constraints,
        guards=args.guards,
        runs=not args.no_runs,
        modes=not args.no_modes,
    )
    total = Tally()
    with ProcessPoolExecutor(args.jobs) as pool:
        for tally in pool.map(work, batches):
            for line in tally.faults + tally.remarks * args.remarks:
                print(line, flush=True)
            total.counts += tally.counts
            total.faults += tally.faults
    for name, count in sorted(total.counts.items()):
        print(f"{count:7} {name}")
    print(f"{len(total.faults)} disagreements; {total.proved:.1%} proved; {total.decided:.1%} decided")
    is_precise = total.proved >= MIN_PROVED and total.decided >= MIN_DECIDED
    if args.constraints:
        is_precise = total.decided >= MIN_DECIDED_WITH_CONSTRAINTS
    is_precise = is_precise or args.guards or args.no_runs
    return int(bool(total.faults) or not is_precise)


if __name__ == "__main__":
    sys.exit(main())
