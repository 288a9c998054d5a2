"""What the runs of one program share: its clauses, indexed and compiled on demand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.procedures import IndexedClause, Procedure, TabledProcedure
from floundercheck.program.core.predicates import SYSTEM, USER, Clause, Predicate
from floundercheck.program.lambdas import Lambda, lambdas_of
from floundercheck.program.load.caveats import changed_flags, formats_a_goal, is_monotonic
from floundercheck.program.program import ALL_CLAUSES, Program
from floundercheck.program.schedule import Schedule
from floundercheck.syntax.places import Source
from floundercheck.syntax.terms import Struct, Var, has_functor, in_module, subterms

# Takes the machine and the dereferenced arguments, and says whether the call succeeded.
Primitive: TypeAlias = Callable[..., bool]
# Each takes the machine, a goal or an instruction of its type, and the frame, and says the same.
Handlers: TypeAlias = dict[type, Callable[[Any, Any, Any], bool]]

_MUTATORS = frozenset(
    {"setarg", "nb_setarg", "b_set_dict", "nb_set_dict", "empty_nb_set", "ht_new", "ht_pairs"}
)
_MESSAGE_HOOKS = {(USER, "message_hook", 3), (USER, "thread_message_hook", 3), ("prolog", "message", 3)}
# The primitives on which the flag iso has no bearing. Arithmetic looks at that flag itself.
_SAME_IN_ISO = frozenset(
    """var nonvar ground atom atomic number integer float compound callable is_list == \\== ?= is < > =< >=
    =:= =\\= nl write writeln format throw set_prolog_flag""".split()  # noqa: SIM905
)


@dataclass
class Code:
    program: Program
    primitives: Mapping[tuple[str, int], Primitive]
    handlers: Handlers

    def __post_init__(self) -> None:
        self.definitions: dict[Predicate, Procedure | Primitive] = {}  # of static predicates only
        # The multifile and the uncertain ones are kept apart, since a run must notice each call of them.
        self._in_doubt: dict[Predicate, Procedure] = {}

    def definition(self, predicate: Predicate) -> Procedure | Primitive:
        """How to run a static predicate."""
        if (predicate.multifile or predicate.uncertain) and predicate not in self.program.assertions:
            if predicate not in self._in_doubt:
                self._in_doubt[predicate] = initial_procedure(predicate, self.program)
            return self._in_doubt[predicate]
        if predicate not in self.definitions:
            if predicate in self.program.assertions:
                raise Unmodelled(f"{predicate} is not dynamic, but the program asserts clauses of that name")
            if predicate.builtin and not predicate.clauses:
                self.definitions[predicate] = self._built_in(predicate)
            else:
                self.definitions[predicate] = initial_procedure(predicate, self.program)
        return self.definitions[predicate]

    def _built_in(self, predicate: Predicate) -> Procedure | Primitive:
        if (primitive := self.primitives.get(predicate.key)) is not None:
            if "iso" in self.changed_flags and predicate.name not in _SAME_IN_ISO:
                raise Unmodelled(self.changed_flags["iso"])
            return primitive
        if (defined := self.program.library.for_runs(predicate.key)) is None:
            raise Unmodelled(f"the built-in {predicate} is not modelled")
        return initial_procedure(defined, self.program)

    def written_lambda(self, closure: Struct) -> Lambda | None:
        """The lambda in the program's text of which this closure is an instance."""
        return self._lambdas.get((closure.source, closure.start, closure.name))

    @property
    def facts(self) -> object:
        """All that the properties below learn from the program as a whole. A stored run rests on that."""
        flags = self.changed_flags, self.is_monotonic, self.sets_flags, self.reads_flags
        hooks = bool(self.message_hooks), [each.args for each in self.changing_message_hooks]
        return self.mutates, flags, self.formats_goals, hooks

    @cached_property
    def mutates(self) -> bool:
        setters = (each for each in self.program.generated if not _MUTATORS.isdisjoint(each.clauses[0].names))
        return self._names_any(*_MUTATORS, *(each.name for each in setters))

    @cached_property
    def changed_flags(self) -> dict[str, str]:
        """The flags that the program sets and that a run does not model, each with the reason to give."""
        return changed_flags(self.program)

    def refuse_flags(self, *flags: str) -> None:
        """Give up if the program sets one of these, which bear on what the run is about to do."""
        for flag in flags:
            if flag in self.changed_flags:
                raise Unmodelled(self.changed_flags[flag])

    @cached_property
    def is_monotonic(self) -> bool:
        return is_monotonic(self.program)

    @cached_property
    def sets_flags(self) -> bool:
        return self._names_any("set_prolog_flag", "create_prolog_flag")

    @cached_property
    def reads_flags(self) -> bool:
        return self._names_any("current_prolog_flag")

    @cached_property
    def formats_goals(self) -> bool:
        """Whether its text has the format directive that calls a goal."""
        return any(map(formats_a_goal, self.program.clauses))

    @cached_property
    def message_hooks(self) -> list[Clause]:
        """The clauses that print_message/2 may call."""
        hooks = (each for each in self.program.predicates if (each.module, *each.key) in _MESSAGE_HOOKS)
        return [clause for hook in hooks for clause in hook.clauses]

    @cached_property
    def changing_message_hooks(self) -> list[Clause]:
        """The hooks of `print_message/2` that may change the database."""
        clauses = self.message_hooks
        return list(filter(Schedule(self.program).may_change_database, clauses)) if clauses else []

    def may_call(self, name: str) -> bool:
        """Whether its text has the name anywhere but in an indicator."""
        self.program.lookups.add(ALL_CLAUSES)
        clauses = (each for each in self.program.clauses if name in each.names)
        return any(
            type(arg) is Struct and arg.name == name and not has_functor(term, "/", 2)
            for clause in clauses
            for term in subterms(Struct("", (clause.body,)))
            if type(term) is Struct
            for arg in term.args
        )

    def _names_any(self, *names: str) -> bool:
        return any(not clause.names.isdisjoint(names) for clause in self.program.clauses)

    @cached_property
    def _lambdas(self) -> dict[tuple[Source | None, int, str], Lambda]:
        written = (each for clause in self.program.clauses for each in lambdas_of(self.program, clause))
        return {
            (each.term.source, each.term.start, each.term.name): each for each in written if each.term.source
        }


def initial_procedure(predicate: Predicate, program: Program) -> Procedure:
    """The predicate's written clauses, ready to run. Raises `Unmodelled` if they may not be all."""
    if predicate.opaque:
        raise Unmodelled(f"{predicate} {predicate.opaque}")
    if (clauses := predicate.usual) is None:
        raise Unmodelled(f"which clauses of {predicate} are loaded is not certain")
    if predicate.dynamic and program.is_filled_by_libraries(predicate):
        raise Unmodelled(f"a library may assert clauses of {predicate} as it is loaded")
    if predicate.tabled and predicate.dynamic:
        raise Unmodelled(f"{predicate} is tabled and dynamic")
    kind = TabledProcedure if predicate.tabled else Procedure
    if program.dialect.rules_must_match and any(clause.matching for clause in clauses):
        if predicate.dynamic:
            raise Unmodelled(f"{predicate} is dynamic and has => rules")
        return kind(map(IndexedClause, [*clauses, _no_matching_rule(predicate)]))
    return kind(map(IndexedClause, clauses))


def _no_matching_rule(predicate: Predicate) -> Clause:
    """A last clause that raises the error for a call that no `=>` rule commits to."""
    head = Struct(predicate.name, tuple(Var() for _ in range(predicate.arity)))
    culprit = head if predicate.module == USER else in_module(predicate.module, head)
    return Clause(head.args, Struct("existence_error", (Struct("matching_rule"), culprit)), SYSTEM, None)
