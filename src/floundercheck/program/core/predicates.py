"""Predicates, with their clauses and delay declarations."""

from dataclasses import dataclass, field

from floundercheck.program.core.conditions import Condition
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var

USER = "user"
SYSTEM = "system"


@dataclass(slots=True, eq=False)
class Clause:
    """A clause, after DCG translation. `Program.body` gives its body in normal form.

    If `matching`, the call must be an instance of the head. The commit of `=>` is a cut in `body`.
    """

    args: tuple[Term, ...]
    body: Term
    module: str
    span: Span | None
    matching: bool = False


@dataclass(slots=True, eq=False)
class Delay:
    """A call waits while `condition` holds of its arguments, which `params` name."""

    params: tuple[Var, ...]
    condition: Condition
    span: Span | None


@dataclass(slots=True, eq=False)
class Predicate:
    """One object for each predicate of a program, so identity is equality.

    A `builtin` comes from the built-in library. Its `clauses`, if any, define it exactly. Its `relation`
    rows, if any, over-approximate it: the first whose head the call is an instance of applies.
    """

    module: str
    name: str
    arity: int
    clauses: list[Clause] = field(default_factory=list)
    delays: list[Delay] = field(default_factory=list)  # the call waits if any of them holds
    relation: list[Clause] = field(default_factory=list)
    meta_arguments: tuple[int, ...] = ()  # declared, from 0: each arrives as Module:Argument
    transparent: bool = False  # its body looks closures up in its caller's module
    builtin: bool = False
    dynamic: bool = False
    multifile: bool = False
    tabled: bool = False
    aggregated: bool = False  # tabled with modes, so an answer need not come from a clause
    uncertain: bool = False  # merges alternative definitions, so a run of its clauses is no real run
    opaque: str | None = None  # why its behaviour is outside the theory: "is a CHR constraint"
    span: Span | None = None  # its first clause or declaration

    @property
    def defined(self) -> bool:
        return bool(self.clauses or self.builtin or self.dynamic or self.multifile or self.opaque)

    def uses_callers_module(self, module: str) -> bool:
        """Whether a call from `module` makes its body look closures up there, and not at home."""
        return self.transparent and not self.meta_arguments and module != self.module

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"

    def __repr__(self) -> str:
        return f"Predicate({self.module}:{self})"
