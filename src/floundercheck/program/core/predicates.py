"""Predicates, with their clauses and delay declarations."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.program.core.conditions import Condition
from floundercheck.program.core.signatures import Signature, Trait
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var, functor_names

USER = "user"
SYSTEM = "system"
CHR_CONSTRAINT = "is a CHR constraint"  # why such a predicate is opaque
LEFT_OUT = "is too far from the edit"  # the same, in an editor's preview: its clauses are not followed

Phase: TypeAlias = Literal["load", "after_load", "program", "main"]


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
    is_function: bool = False  # it was written `Dict.name(...) := Value`
    is_grammar_rule: bool = False
    # Its terms that may change the program, each with its module, once `Assertions` has looked for them.
    changes: tuple[tuple[Struct, str], ...] | None = field(default=None, init=False, repr=False)
    digest: str | None = field(default=None, init=False, repr=False)  # once `StableNames` has made it
    _names: set[str] | None = field(default=None, init=False, repr=False)
    _all_names: set[str] | None = field(default=None, init=False, repr=False)

    @property
    def names(self) -> set[str]:
        """The names of the atoms and compound terms in the body."""
        if self._names is None:
            self._names = functor_names(self.body)
        return self._names

    @property
    def all_names(self) -> set[str]:
        """The same, with those in the head."""
        if self._all_names is None:
            in_head = functor_names(*self.args)
            self._all_names = self.names if in_head <= self.names else self.names | in_head
        return self._all_names


@dataclass(slots=True, eq=False)
class Directive(Clause):
    """A goal that runs as its file loads, at the file's end, after all files, or as a script's main goal."""

    phase: Phase = "load"
    is_certain: bool = True  # no `:- if` that cannot be decided stands around it
    is_usual: bool | None = True  # whether a usual installation runs it, if that can be told
    is_repeat: bool = False  # it has run before, and its file is being consulted again
    must_succeed: bool = False  # the file that it goes on to load was read as if it did


class Setting(NamedTuple):
    """What `:- setting(Name, Type, Default, Comment)` declares."""

    type: Term
    default: Term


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
    closure_arguments: tuple[int, ...] = ()  # those of them that are declared as goals or closures
    goal_arguments: tuple[int, ...] = ()  # those of them that are called with no further arguments
    transparent: bool = False  # its body looks closures up in its caller's module
    builtin: bool = False
    is_indexed: bool = False  # it is a library's, and only the index knows it
    signature: Signature | None = None  # of a built-in; one with clauses need not have any
    dynamic: bool = False
    multifile: bool = False
    is_empty: bool = False  # it has no clauses, and fails since it is declared discontiguous
    tabled: bool = False
    table_modes: tuple[Term, ...] = ()  # as declared, if it is `aggregated`
    aggregated: bool = False  # tabled with modes or restraints, so an answer need not come from a clause
    uncertain: bool = False  # merges alternative definitions, so a run of its clauses is no real run
    unusual: set[Clause] | None = None  # if so: the clauses that a usual installation lacks, if known
    opaque: str | None = None  # why its behaviour is outside the theory: "is a CHR constraint"
    directives_before: int = 0  # how many of the program's directives run before its last clause is loaded
    span: Span | None = None  # its first clause or declaration

    @property
    def key(self) -> tuple[str, int]:
        return self.name, self.arity

    @property
    def defined(self) -> bool:
        return bool(
            self.clauses or self.builtin or self.dynamic or self.multifile or self.opaque or self.is_empty
        )

    def has_trait(self, trait: Trait) -> bool:
        return self.signature is not None and trait in self.signature.traits

    @property
    def usual(self) -> list[Clause] | None:
        """The clauses that a usual installation loads, or None if that cannot be told."""
        if not self.uncertain:
            return self.clauses
        return None if self.unusual is None else [each for each in self.clauses if each not in self.unusual]

    def uses_callers_module(self, module: str) -> bool:
        """Whether a call from `module` makes its body look closures up there, and not at home."""
        return self.transparent and not self.meta_arguments and module != self.module

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"

    def __repr__(self) -> str:
        return f"Predicate({self.module}:{self})"
