"""What one summary records of the faults on its paths, and of the paths that leave an argument unbound."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.analysis.summaries.domain.facts import Facts
from floundercheck.program.core.goals import Goal
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Var

# A built-in raises an error for an unbound variable or a term that it refuses, or it prints, stores or tests
# such a variable. A call is "futile" if it surely fails for the sort of an argument.
Kind: TypeAlias = Literal["unbound", "refused", "printed", "stored", "tested", "futile"]
Position: TypeAlias = tuple[int, ...]  # of an argument, and then of arguments within it; each from 0


class Use(NamedTuple):
    """A goal that needs a value. One in the built-in library gets the `span` of the user's call."""

    kind: Kind
    name: str  # as in "is/2"
    span: Span | None
    wanted: str = ""  # the name of the type that it takes

    @property
    def raises(self) -> bool:
        return self.kind in ("unbound", "refused")


class Need(NamedTuple):
    """A use that goes wrong because of what the call pattern has at `position`."""

    use: Use
    position: Position


class Turn(NamedTuple):
    """One link of a path's trail: a branch taken or a call made, and the variables that it left unbound.

    For a branch, those are the ones that another branch binds. For a call, they are at `positions`.
    """

    span: Span | None
    unbound: tuple[Var, ...]
    before: "Turn | None"
    callee: "Faults | None" = None
    positions: tuple[int, ...] = ()


# A turn without a place marks a path that only a call in another mode takes. See `directions.py`.
OTHER_MODE = Turn(None, (), None)


class Step(NamedTuple):
    """A turn, as it bears on one variable. `left` is the callee and argument that gave it back unbound."""

    span: Span | None
    leaves_unbound: bool
    left: "tuple[Faults, int] | None" = None


@dataclass(slots=True, eq=False)
class Fault:
    """One path through a clause, up to the goal that uses a variable or that passes it on to the use."""

    use: Use
    clause: Clause | None
    goal: Goal | None  # the clause's own. `span` may lie inside a closure of it
    span: Span | None
    variable: Var | None  # as it is written there
    steps: list[Step]
    is_on_every_path: bool
    is_for_other_mode: bool
    is_caught: bool = False  # by a `catch/3` of the clause that takes any error
    may_pass: bool = False  # a few terms of the sort that is refused will do, such as "a" in arithmetic
    is_unless_input: bool = False  # there is no fault if some argument of the clause is bound at the call
    holder: Var | None = None  # if it has no name there, the variable of the goal that it is inside
    is_argument: bool = False  # if latent: the variable is a whole argument, and not a part built for one
    got: str = ""  # the term that is refused, in words
    known: Facts = 0  # of that term
    inner: "tuple[Faults, Need] | None" = None  # if the goal passes it on: the callee, and its need


class Unbinding(NamedTuple):
    """One path through a clause that succeeds with an argument, or a part of one, still unbound."""

    clause: Clause | None
    steps: list[Step]
    variable: Var | None  # as the head has it
    is_whole: bool  # that variable is the argument, and not a part of it


@dataclass(slots=True, eq=False)
class Paths:
    """The paths through a predicate's clauses that bear on faults."""

    manifest: list[Fault] = field(default_factory=list)  # no argument is their cause
    latent: dict[Need, list[Fault]] = field(default_factory=dict)
    unbinding: dict[int, list[Unbinding]] = field(default_factory=dict)  # by argument


@dataclass(slots=True, eq=False)
class Faults:
    """The faults of one predicate, for one call pattern."""

    predicate: Predicate | None
    is_as_written: bool = True  # it is a user's predicate, and its arguments are those of its clauses
    needs: dict[Need, None] = field(default_factory=dict)  # the faults that an argument causes
    has_manifest: bool = False
    bound: set[int] = field(default_factory=set)  # the arguments that some path may bind
    computed: set[int] = field(default_factory=set)  # those of them that a clause's body binds, not its head
    passed: dict[int, bool] = field(default_factory=dict)  # whether it calls itself with that one unbound
    returns: bool = False
    general: "Faults | None" = None  # those of a call of which nothing is known. They have these too:
    refusable: set[tuple[int, object]] = field(default_factory=set)  # an argument, and an outline of it
    _paths: Paths = field(default_factory=Paths)
    find_paths: Callable[[], None] | None = None  # if given, it adds the paths when they are first needed

    @property
    def paths(self) -> Paths:
        if find := self.find_paths:
            self.find_paths = None
            find()
        return self._paths

    @property
    def manifest(self) -> list[Fault]:
        return self.paths.manifest if self.has_manifest else []

    def binds_in_first_turn(self, position: int) -> bool:
        """Whether it is a loop that has bound the argument by the time that it calls itself."""
        return self.passed.get(position) is False

    def add_needs(self, clause: "Faults") -> bool:
        """Takes in what one clause asks of the callers; true if any of that is new."""
        before = len(self.needs) + len(self.refusable)
        self.needs.update(dict.fromkeys(clause.paths.latent))
        self.refusable |= clause.refusable
        return len(self.needs) + len(self.refusable) > before

    def add(self, clause: "Faults") -> None:
        self.has_manifest |= bool(clause.paths.manifest)
        self.bound |= clause.bound
        self.computed |= clause.computed
        self.returns |= clause.returns

    def add_paths(self, clause: "Faults") -> None:
        own, new = self._paths, clause.paths
        own.manifest += new.manifest
        for need, faults in new.latent.items():
            own.latent.setdefault(need, []).extend(faults)
        for position, paths in new.unbinding.items():
            own.unbinding.setdefault(position, []).extend(paths)
