import ast
from pathlib import Path

import floundercheck

ROOT = Path(floundercheck.__file__).parent
LAYERS = [
    "version",
    "graphs",
    "syntax",
    "program",
    "domain",
    "analysis",
    "transform",
    "model",
    "execution",
    "verdict",
    "lint",
    "report",
    "api",
    "cli",
]
STRANGERS = {("domain", "program")}  # the order allows it, but domains know nothing of clauses


def imports():
    for path in ROOT.rglob("*.py"):
        layer = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import) and not layer.startswith("__"):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for parts in ((prefix + alias.name).split(".") for alias in node.names):
                    if parts[0] == "floundercheck":
                        yield path.name, layer, parts[1]


def test_each_layer_imports_only_from_those_before_it():
    found = list(imports())
    assert {layer for _, layer, _ in found} == set(LAYERS) - {"version", "graphs"}
    assert [
        each for each in found if LAYERS.index(each[2]) > LAYERS.index(each[1]) or each[1:] in STRANGERS
    ] == []
