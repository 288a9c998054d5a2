"""Modes: sets of calls, given by a type for each argument."""

from dataclasses import dataclass, field

from floundercheck.domain.types import ANY, GROUND, VAR, Type
from floundercheck.syntax.writer import write_atom


@dataclass(frozen=True, slots=True)
class Argument:
    """The type of an argument at the call, and that type as the user would write it."""

    type: Type
    type_name: str
    is_output: bool = field(default=False, compare=False)  # so the caller puts no expression there

    def __str__(self) -> str:
        return "-" if self.type is ANY else "+" if self.type is GROUND else f"+{self.type_name}"


INPUT = Argument(GROUND, "ground")  # +
OUTPUT = Argument(ANY, "any", is_output=True)  # -
UNBOUND = Argument(VAR, "var", is_output=True)  # --
ANYTHING = Argument(ANY, "any")  # ?


@dataclass(frozen=True, slots=True)
class Mode:
    name: str
    args: tuple[Argument, ...]
    module: str | None = None

    def __str__(self) -> str:
        prefix = f"{write_atom(self.module)}:" if self.module else ""
        return prefix + write_atom(self.name) + (f"({', '.join(map(str, self.args))})" if self.args else "")
