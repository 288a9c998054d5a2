"""Says when a condition for safety is of no use, since no call can meet it."""

from collections.abc import Sequence

from floundercheck.analysis.proof.safe_modes import safe_calls
from floundercheck.domain.modes import Mode
from floundercheck.domain.tuples import Tuples
from floundercheck.domain.types import VAR
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.naming import argument_names, documented_modes
from floundercheck.syntax.wording import listed


def for_outputs(predicate: Predicate, modes: Sequence[Mode]) -> str | None:
    """A warning if every mode needs a value for an argument that the predicate's PlDoc gives as an output."""
    needed = [
        [at for at, arg in enumerate(mode.args) if header.outputs[at] and not arg.type.variables]
        for mode in modes
        for header in documented_modes(predicate)
    ]
    return _needs_outputs(predicate, needed[0]) if needed and all(needed) else None


def for_claim(predicate: Predicate, floundering: Tuples, answers: Tuples) -> str | None:
    """A warning if the calls that a claim about floundering shows to be safe are of no use."""
    if not (floundering and ~floundering and answers) or (safe := safe_calls(floundering)) is None:
        return None
    if not safe:
        return f"this claim shows no call of {predicate} to be safe, since any may end as it allows"
    if not answers.where(safe.bdd):
        return f"this says little: no call of {predicate} that it shows to be safe can succeed"
    needed = []
    for header in documented_modes(predicate):
        outputs = [at for at, is_output in enumerate(header.outputs) if is_output]
        if safe.where(safe.space.all_of(safe.test(at, VAR) for at in outputs)):
            return None
        needed += [at for at in outputs if not safe.where(safe.test(at, VAR))] or outputs
    return _needs_outputs(predicate, sorted(set(needed))) if needed else None


def _needs_outputs(predicate: Predicate, positions: Sequence[int]) -> str:
    names = listed([argument_names(predicate)[at] for at in positions])
    what = "is an output" if len(positions) == 1 else "are outputs"
    return f"no documented call of {predicate} can meet this condition, since {names} {what}"
