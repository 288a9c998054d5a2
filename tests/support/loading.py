"""Programs for the tests of the loader, and SWI-Prolog's opinion of them."""

from support.swi import run_swipl

from floundercheck.program.load.loader import load


def write_files(directory, files):
    for name, text in files.items():
        path = directory / f"{name}.pl"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def load_files(directory, files, **options):
    """Write the files, and load the first."""
    write_files(directory, files)
    return load([str(directory / f"{next(iter(files))}.pl")], **options)


def names(predicates):
    return [str(predicate) for predicate in predicates]


def complaints(program):
    return [(found.rule, found.place.line) for found in program.diagnostics]


def swi_lines(swipl, path, goal):
    """What `goal` prints once the file is loaded. Complaints made while loading do not stop it."""
    return run_swipl(swipl, [goal], path).stdout.splitlines()
