"""Starting SWI-Prolog."""

import subprocess


def run_swipl(swipl, goals, *arguments, stdin="", timeout=60, **options):
    """Runs the goals in turn, without the user's start-up file, and halts. Gives the finished process."""
    command = [swipl, "-q", "-f", "none", *(word for goal in goals for word in ("-g", goal)), "-t", "halt"]
    return subprocess.run(
        [*command, *arguments], input=stdin, capture_output=True, encoding="utf-8", timeout=timeout, **options
    )
