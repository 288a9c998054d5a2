"""Gives the share of real, fixed faults that `lint` finds before the fix and not after, with no flags.

The folder has CASE/before and CASE/after for each fix: the changed file, and the code that it loads. Its
list.tsv has the columns `case`, `file`, `kind`, and `clauses`: the lines of the changed clauses before the
fix, as in 10-14,30-32. A fault is found if a finding that the fix removes has its place, or a related place,
in one of those clauses. Nothing is run but `lint`.
"""

import argparse
from pathlib import Path

from comparison import Region, add_options, added, lint, print_shares, read_rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    add_options(parser)
    args = parser.parse_args()
    results, elsewhere = [], 0
    for row in read_rows(args.folder / "list.tsv", args.only):
        case, file = args.folder / row["case"], row["file"]
        before = lint(args.floundercheck, case / "before", file)
        removed = added(before, lint(args.floundercheck, case / "after", file)) if before else []
        clauses = [Region(file, *map(int, lines.split("-"))) for lines in row["clauses"].split(",")]
        found = any(clause.is_named_by(each) for clause in clauses for each in removed)
        results.append((row["kind"], found))
        elsewhere += bool(removed) and not found
        print(
            f"{'found' if found else 'elsewhere' if removed else 'missed'}: {row['case']} {file}", flush=True
        )
        for each in removed:
            print(f"    {each['path']}:{each['line']}: {each['message']} [{each['rule']}]")
    print()
    print_shares(results)
    print_shares([("all fixes", found) for _, found in results])
    print(f"not counted, with a removed finding that does not name a changed clause: {elsewhere}")


if __name__ == "__main__":
    main()
