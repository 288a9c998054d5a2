"""Lists the branches of the analysis that an audit never took, since it says nothing about those."""

import ast
from pathlib import Path

import floundercheck.analysis

ANALYSIS = Path(floundercheck.analysis.__file__).parent
EXPLAINED = Path(__file__).with_suffix(".txt")


def start_recording():
    import coverage

    recorder = coverage.Coverage(data_file=None, branch=True, include=[f"{ANALYSIS}/*"], config_file=False)
    recorder.start()
    return recorder


def print_unreached(recorder):
    """Prints each branch that was not taken, and gives those for which `unreached.txt` has no reason."""
    recorder.stop()
    lines = [line for line in EXPLAINED.read_text(encoding="utf-8").splitlines() if line[:1] not in ("", "#")]
    reasons = dict(line.split(": ", 1) for line in lines)
    unexplained, taken, total = [], 0, 0
    for path in sorted(ANALYSIS.rglob("*.py")):
        name, text = path.relative_to(ANALYSIS).as_posix(), path.read_text(encoding="utf-8")
        functions = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)]
        for line, (exits, used) in sorted(recorder.branch_stats(str(path)).items()):
            around = [each.name for each in functions if each.lineno < line <= each.end_lineno]
            if around:
                taken, total = taken + used, total + exits
            if around and used < exits:
                key = f"{name} {around[0]}"
                reason = reasons.get(key) or reasons.get(name)
                message = f"{key}, line {line}: {text.splitlines()[line - 1].strip()}"
                print(f"unreached {message}  # {reason or 'NOT EXPLAINED'}")
                unexplained += [] if reason else [message]
    print(f"{taken} of {total} branches of the analysis were taken")
    return unexplained
