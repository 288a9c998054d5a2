"""How much the models alone prove about instantiation errors. Nothing is run.

    .venv/bin/python benchmarks/instantiation.py modes [LIBRARY...]  # those of SWI-Prolog's libraries
    .venv/bin/python benchmarks/instantiation.py calls FILE...       # those that `top/0` of each file reaches

A documented mode counts if it has only `+` and `-`, and `+` is read as ground. A call counts if its
built-in may lack a value, as it is written. `--verbose` lists what is not proved.
"""

import argparse
import re
import subprocess
import time
from collections import Counter
from pathlib import Path

from floundercheck.analysis.proof.error_prover import ErrorProver
from floundercheck.analysis.proof.prover import Question
from floundercheck.analysis.proof.triggers import open_sites
from floundercheck.analysis.sites import Risk, Status
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.domain.modes import INPUT, OUTPUT, UNBOUND, Mode
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import reachable
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.load.loader import load
from floundercheck.program.pldoc import pldoc_modes
from floundercheck.syntax.terms import Struct

LIBRARIES = "lists assoc rbtrees heaps ugraphs ordsets pairs base32 base64 url"


def library_path(name):
    goal = f"absolute_file_name(library({name}), P, [file_type(prolog), access(read)]), write(P)"
    return subprocess.check_output(["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt"], encoding="utf-8")


def documented(program):
    modes = {}
    for each in pldoc_modes(program.sources[0]):
        signs = re.findall(r"[(,]\s*([-+?:@!]+)", each.span.text)
        predicate = program.resolve(program.main_module, each.name, len(each.inputs))
        is_plain = {*signs} <= {"+", "-"} and all(map(bool.__ne__, each.inputs, each.outputs))
        if each.inputs and is_plain and predicate.defined and not predicate.builtin:
            modes[Mode(each.name, tuple(INPUT if is_input else OUTPUT for is_input in each.inputs))] = None
    return list(modes)


def modes_of(name, verbose):
    program = load([library_path(name)])
    prover, counts = ErrorProver(program), Counter()
    for mode in documented(program):
        proof = prover.prove_no_error(Question.of_mode(mode, program.main_module))
        is_assumed = proof.safe and proof.assumptions != proof.caveats
        counts.update({"all": 1, "proved": proof.safe, "with assumptions": is_assumed})
        if not proof.safe:
            strict = Mode(mode.name, tuple(UNBOUND if arg.is_output else arg for arg in mode.args))
            is_strict = prover.prove_no_error(Question.of_mode(strict, program.main_module)).safe
            counts["more if each `-` is unbound"] += is_strict
        if verbose and (is_assumed or not proof.safe):
            note = (proof.blame or proof.assumptions)[-1]
            print(f"    {mode}: {Path(note.place.path).name}:{note.place.line}: {note.message}")
    return counts


def needs_of(root):
    """Each place that needs a value, with whether the summaries leave it open."""
    found = {}
    for summary in reachable([root], Summary.callees):
        for site, status in summary.sites.items():
            if site.risk is Risk.NEEDS and "may raise" in site.message and status is not Status.MET:
                found[site.span or site.within] = site
    return found


def calls_of(path, verbose):
    program = load([path])
    prover, goal = ErrorProver(program), Struct("top")
    outcome = prover.outcome(Question(goal, program.main_module))
    every = needs_of(prover.written.query(goal, program.main_module, None))
    try:
        left = [] if outcome.safe else open_sites(outcome.analysis, prover.errors.relation(outcome.root))
        unproved = {site.span or site.within: site for site, _ in left}
    except OverBudget:
        unproved = needs_of(outcome.root)
    for site in unproved.values() if verbose else ():
        print(f"    {site.span.place.line if site.span else 'library'}: {site.message}")
    return Counter({"all": len({*every, *unproved}), "proved": len({*every} - {*unproved})})


@deep_recursion()
def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["modes", "calls"])
    parser.add_argument("subjects", nargs="*", default=LIBRARIES.split())
    parser.add_argument("--verbose", action="store_true")
    args = parser.parse_args()
    total = Counter()
    for subject in args.subjects:
        start = time.process_time()
        counts = (modes_of if args.what == "modes" else calls_of)(subject, args.verbose)
        seconds = time.process_time() - start
        print(f"{Path(subject).stem}: {counts['proved']} of {counts['all']}, {seconds:.1f} s")
        total.update(counts)
    print(
        ", ".join(f"{count} {name}" for name, count in total.items()),
        f"({total['proved'] / total['all']:.1%})",
    )


if __name__ == "__main__":
    main()
