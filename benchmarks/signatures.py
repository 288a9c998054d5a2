"""How many of the calls of built-ins in SWI-Prolog's own library have a signature that is probed.

    .venv/bin/python benchmarks/signatures.py

A signature counts as probed if it is written out and the tests have a sample call for it.
"""

import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from floundercheck.program.library.library import Library

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests"))

from support.signatures import probed, written_signatures  # noqa: E402

LIST_SAMPLED = 'forall((sample(G, _), functor(G, N, A)), format(user_error, "call ~w ~w~n", [A, N]))'


def keys(lines):
    fields = (line.split(" ", 2) for line in lines if line.startswith("call "))
    return [(name, int(arity)) for _, arity, name in fields]


def main():
    command = ["swipl", "-q", "-f", "none", "-g", "list_calls", "-t", "halt", HERE / "builtin_calls.pl"]
    listed = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", check=True
    )
    calls = Counter(keys(listed.stdout.splitlines()))
    with tempfile.TemporaryDirectory() as directory:
        sampled = set(keys(probed("swipl", Path(directory), LIST_SAMPLED)))
    written = {(signature.name, len(signature.args)): signature for signature in written_signatures()}
    library = Library("swi")
    groups = {
        "known": [key for key in calls if library.lookup(*key)],
        "with a signature that is written out": [key for key in calls if key in written],
        "probed": [key for key in calls if key in written and key in sampled],
    }
    print(f"{calls.total()} calls of {len(calls)} built-ins")
    for title, group in groups.items():
        print(f"{sum(calls[key] for key in group) / calls.total():.2%} {title}: {len(group)} built-ins")
    missed = Counter({key: count for key, count in calls.items() if key not in groups["probed"]})
    print(
        "not probed:", ", ".join(f"{name}/{arity} {count}" for (name, arity), count in missed.most_common(12))
    )


if __name__ == "__main__":
    main()
