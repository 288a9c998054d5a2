"""Runs the checker with its limits at their smallest. That may cost precision, and nothing else."""

import importlib
import pkgutil
import re
import sys
import traceback
from contextlib import ExitStack
from functools import cache
from unittest.mock import patch

import floundercheck
from audit.verdicts import EFFORT, check_verdicts
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.domain.space import MIN_CAPACITY

# The limits of the other packages refuse input, or shorten messages.
_PACKAGES = ("analysis", "domain", "execution", "verdict", "program.compile")
_LIMIT = re.compile(r"(MAX|MANY)_\w+|\w+_(STEPS|COPIES|ROOM)")
_ABOVE_ZERO = {"refinement_share": 1, "RESTART_STEPS": 1, "MAX_CAPACITY": MIN_CAPACITY}  # others may be 0


@cache
def limits():
    """The name of every limit. They are found in the source, so a new one is audited at once."""
    names = [f"Budget.{field}" for field in Budget._fields]
    for found in pkgutil.walk_packages(floundercheck.__path__, "floundercheck."):
        if found.name.removeprefix("floundercheck.").startswith(_PACKAGES):
            source = found.module_finder.find_spec(found.name).loader.get_source(found.name)
            constants = re.findall(r"^(\w+) = [\d_]+\b", source, re.MULTILINE)
            names += [f"{found.name}.{name}" for name in constants if _LIMIT.fullmatch(name)]
    return names


def check_limits(subject, report, outcomes, names):
    """Checks the subject's verdicts with the limits of these names at their smallest."""
    budget = {}
    with ExitStack() as stack:
        for name in names:
            home, constant = name.rsplit(".", 1)
            if home == "Budget":
                budget[constant] = _ABOVE_ZERO.get(constant, 0)
                continue
            value = getattr(importlib.import_module(home), constant)
            for module in [m for key, m in sys.modules.items() if key.startswith("floundercheck.")]:
                if module.__name__ == home or _imports(module, constant, value):
                    stack.enter_context(patch.object(module, constant, _ABOVE_ZERO.get(constant, 0)))
        setting = f" with the smallest {', '.join(name.removeprefix('floundercheck.') for name in names)}"
        effort = EFFORT._replace(nodes=Budget(**budget))
        report.counts.update(["runs with smaller limits"])
        try:
            check_verdicts(subject, report, outcomes, program=subject.load(), effort=effort, setting=setting)
        except Exception:
            report.fault(subject, f"an internal error{setting}\n{traceback.format_exc(-3)}")


def _imports(module, constant, value):
    is_own = f"{module.__name__}.{constant}" in limits()
    return not is_own and getattr(module, constant, None) is value
