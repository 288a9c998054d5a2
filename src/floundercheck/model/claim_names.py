"""Which predicate and stage a name such as `reverse_f` means, and how to write one without ambiguity."""

from collections.abc import Sequence
from typing import NamedTuple

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.model.parsing import Node, spelt
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.wording import did_you_mean, near_miss

# There is no `_e`, which would make a name in a stored model ambiguous.
_SUFFIXES = {Stage.P: "", Stage.SF: "_sf", Stage.F: "_f"}
_MARKS = {Stage.P: "@p", Stage.SF: "@sf", Stage.F: "@f", Stage.E: "@e"}


class Subject(NamedTuple):
    """What a claim is about."""

    predicate: Predicate
    stage: Stage


class ClaimNames:
    def __init__(self, program: Program, assumed: Sequence[Predicate] = ()) -> None:
        """The `assumed` predicates can be named too, though the program may not define them."""
        self._main_module = program.main_module
        self._named: dict[str, list[Predicate]] = {}
        for predicate in dict.fromkeys([*program.predicates, *assumed]):
            self._named.setdefault(predicate.name, []).append(predicate)

    def write(self, predicate: Predicate, stage: Stage, variables: Sequence[str] = ()) -> str:
        """The plainest form that can mean nothing else."""
        name = predicate.name + _SUFFIXES.get(stage, "")
        namesakes = [other for other in self._named[predicate.name] if other.arity == predicate.arity]
        module = predicate.module if len(namesakes) > 1 else None
        if self._meanings(module, name, None, predicate.arity) == [(predicate, stage)]:
            text = spelt(name)
        else:
            text = spelt(predicate.name) + _MARKS[stage]
        prefix = "" if module is None else f"{spelt(module)}:"
        return prefix + text + (f"({', '.join(variables)})" if variables else "")

    def resolve(self, call: Node, mark: str | None = None) -> Subject:
        """The predicate and stage that a call names. `mark` gives the stage, if the call has none."""
        qualifier, stage = call.first("module"), call.first("STAGE")
        mark = stage.text if stage else mark
        module = qualifier.children[0].name if qualifier else None
        (name,) = [node.name for node in call.all("NAME", "SYMBOLIC_NAME")]
        arity = len(call.all("VARIABLE"))
        found = self._meanings(module, name, mark, arity)
        if len(found) > 1:
            choices = " or ".join(self.write(*subject) for subject in found)
            raise call.error(f"{spelt(name)}/{arity} is ambiguous in this program: write {choices}")
        if not found:
            hint = self._hint(name, mark)
            where = "" if module is None else f"{spelt(module)}:"
            raise call.error(f"unknown predicate {where}{spelt(name)}/{arity}{hint}")
        return found[0]

    def _meanings(self, module: str | None, name: str, mark: str | None, arity: int) -> list[Subject]:
        """What a name may mean.

        Without a module it is the first file's if that has it, and otherwise anyone's.
        """
        found = []
        for stem, stage in readings(name, mark):
            fitting = [predicate for predicate in self._named.get(stem, ()) if predicate.arity == arity]
            at_home = [p for p in fitting if p.module == (self._main_module if module is None else module)]
            found += [Subject(p, stage) for p in (at_home if at_home or module is not None else fitting)]
        return found

    def _hint(self, name: str, mark: str | None) -> str:
        namesakes = [(p, stage) for stem, stage in readings(name, mark) for p in self._named.get(stem, ())]
        if namesakes:
            return did_you_mean([f"{self.write(p, stage)}/{p.arity}" for p, stage in namesakes])
        suffixes = [""] if mark else _SUFFIXES.values()
        return near_miss(name, (spelt(stem + suffix) for stem in self._named for suffix in suffixes))


def readings(name: str, mark: str | None) -> list[tuple[str, Stage]]:
    if mark:
        return [(name, stage) for stage in Stage if _MARKS[stage] == mark]
    return [
        (name.removesuffix(suffix), stage) for stage, suffix in _SUFFIXES.items() if name.endswith(suffix)
    ]
