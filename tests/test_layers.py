import ast
from graphlib import TopologicalSorter
from pathlib import Path

import floundercheck

ROOT = Path(floundercheck.__file__).parent
LAYERS = [
    "version",
    "graphs",
    "activity",
    "store",
    "syntax",
    "program",
    "domain",
    "analysis",
    "transform",
    "model",
    "execution",
    "verdict",
    "delays",
    "lint",
    "report",
    "api",
    "server",
    "cli",
]
STRANGERS = {("domain", "program")}  # the order allows it, but domains know nothing of clauses


def imported_files(path):
    """Wherever the import stands: in a function, or under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for package, *names in ((prefix + alias.name).split(".") for alias in node.names):
                files = (ROOT.joinpath(*parts).with_suffix(".py") for parts in (names, names[:-1]) if parts)
                if package == "floundercheck":
                    yield from filter(Path.is_file, files)


IMPORTS = {path: set(imported_files(path)) for path in ROOT.rglob("*.py")}


def layer(path):
    return path.relative_to(ROOT).parts[0].removesuffix(".py")


def test_each_layer_imports_only_from_those_before_it():
    found = {
        (path.name, layer(path), layer(other))
        for path, others in IMPORTS.items()
        for other in others
        if not layer(path).startswith("__")
    }
    assert {name for _, *pair in found for name in pair} == set(LAYERS)
    assert [
        each for each in found if LAYERS.index(each[2]) > LAYERS.index(each[1]) or each[1:] in STRANGERS
    ] == []


def test_no_files_import_one_another_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)
