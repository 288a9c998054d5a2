"""Tries to catch the analysis out, by holding what it says against SWI-Prolog.

With no folder it audits generated programs. It RUNS the programs of a folder, in a scratch copy: read them
first. The exit status is 1 if it finds a fault. AUDIT_SWIPL names the SWI-Prolog to use.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

from audit.checks import audit, audit_seed
from audit.generator import generated_subject
from audit.report import Report
from audit.subjects import subjects_in
from audit.unreached import print_unreached, start_recording

FAULTS = ("flounders", "raises")


def main():
    parser = argparse.ArgumentParser(prog="scripts/audit", description=__doc__)
    parser.add_argument("folders", nargs="*", metavar="FOLDER")
    parser.add_argument("--seeds", type=int, default=200, metavar="N", help="how many programs to generate")
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--canaries", type=int, metavar="N", help="for each program (default: every point)")
    parser.add_argument("--fault", choices=FAULTS, help="ask only about this one (default: both)")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes, for generated programs")
    parser.add_argument("--stop", action="store_true", help="at the first program with a fault")
    parser.add_argument("--unreached", action="store_true", help="list the analysis's branches never taken")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one generated program")
    args = parser.parse_args()
    if args.show is not None:
        with generated_subject(args.show, args.fault or "flounders") as subject:
            print(*(f"% {path.name}\n{path.read_text()}" for path in subject.root.rglob("*.pl")), sep="\n")
        return 0
    total, recorder = Report(), start_recording() if args.unreached else None
    for report in (
        each for fault in ([args.fault] if args.fault else FAULTS) for each in _reports(args, fault)
    ):
        total.add(report)
        for fault in report.faults:
            print(fault, flush=True)
        if args.stop and report.faults:
            break
    if recorder:
        total.faults += print_unreached(recorder)
    for name, count in sorted(total.counts.items()):
        print(f"{count:7} {name}")
    print(f"{len(total.faults)} faults")
    if not total.counts["goals"]:
        parser.exit(2, "no goal could be run\n")
    return int(bool(total.faults))


def _reports(args, fault):
    seeds, work = (
        range(args.first, args.first + args.seeds),
        partial(audit_seed, canaries=args.canaries, fault=fault),
    )
    if args.folders:
        subjects = (
            replace(subject, fault=fault) for folder in args.folders for subject in subjects_in(folder)
        )
        yield from (audit(subject, seed, args.canaries) for seed, subject in enumerate(subjects, args.first))
    elif args.jobs == 1 or args.unreached:
        yield from map(work, seeds)
    else:
        with ProcessPoolExecutor(args.jobs) as pool:
            yield from pool.map(work, seeds)


if __name__ == "__main__":
    sys.exit(main())
