"""What the runs of one program share: its clauses, indexed and compiled on demand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.procedures import IndexedClause, Procedure, TabledProcedure
from floundercheck.program.core.predicates import SYSTEM, USER, Clause, Predicate
from floundercheck.program.lambdas import Lambda, lambdas_of
from floundercheck.program.load.caveats import unmodelled_flag
from floundercheck.program.program import Program
from floundercheck.syntax.places import Source
from floundercheck.syntax.terms import Struct, Var, in_module

# Takes the machine and the dereferenced arguments, and says whether the call succeeded.
Primitive: TypeAlias = Callable[..., bool]
# Each takes the machine, a goal or an instruction of its type, and the frame, and says the same.
Handlers: TypeAlias = dict[type, Callable[[Any, Any, Any], bool]]


@dataclass
class Code:
    program: Program
    primitives: Mapping[tuple[str, int], Primitive]
    handlers: Handlers

    def __post_init__(self) -> None:
        self.definitions: dict[Predicate, Procedure | Primitive] = {}  # of static predicates only
        self._multifile: dict[Predicate, Procedure] = {}  # apart, since a run must notice each call

    def definition(self, predicate: Predicate) -> Procedure | Primitive:
        """How to run a static predicate."""
        if predicate.multifile and predicate not in self.program.assertions:
            if predicate not in self._multifile:
                self._multifile[predicate] = initial_procedure(predicate, self.program)
            return self._multifile[predicate]
        if predicate not in self.definitions:
            if predicate in self.program.assertions:
                raise Unmodelled(f"{predicate} is not dynamic, but the program asserts clauses of that name")
            if predicate.builtin and not predicate.clauses:
                if (primitive := self.primitives.get((predicate.name, predicate.arity))) is None:
                    raise Unmodelled(f"the built-in {predicate} is not modelled")
                self.definitions[predicate] = primitive
            else:
                self.definitions[predicate] = initial_procedure(predicate, self.program)
        return self.definitions[predicate]

    def written_lambda(self, closure: Struct) -> Lambda | None:
        """The lambda in the program's text of which this closure is an instance."""
        return self._lambdas.get((closure.source, closure.start, closure.name))

    @cached_property
    def mutates(self) -> bool:
        names = ("setarg", "nb_setarg", "b_set_dict", "nb_set_dict")
        return any(not clause.names.isdisjoint(names) for clause in self.program.clauses)

    @cached_property
    def obstacle(self) -> str | None:
        """Why no run of this program can be trusted."""
        return unmodelled_flag(self.program)

    @cached_property
    def _lambdas(self) -> dict[tuple[Source | None, int, str], Lambda]:
        written = (each for clause in self.program.clauses for each in lambdas_of(self.program, clause))
        return {
            (each.term.source, each.term.start, each.term.name): each for each in written if each.term.source
        }


def initial_procedure(predicate: Predicate, program: Program) -> Procedure:
    """The clauses in the text, provided that they tell the whole story."""
    if predicate.opaque:
        raise Unmodelled(f"{predicate} {predicate.opaque}")
    if predicate.uncertain:
        raise Unmodelled(f"which clauses of {predicate} are loaded is not certain")
    if predicate.dynamic and program.is_filled_by_libraries(predicate):
        raise Unmodelled(f"a library may assert clauses of {predicate} as it is loaded")
    if predicate.tabled and predicate.dynamic:
        raise Unmodelled(f"{predicate} is tabled and dynamic")
    kind = TabledProcedure if predicate.tabled else Procedure
    if program.dialect.rules_must_match and any(clause.matching for clause in predicate.clauses):
        if predicate.dynamic:
            raise Unmodelled(f"{predicate} is dynamic and has => rules")
        return kind(map(IndexedClause, [*predicate.clauses, _no_matching_rule(predicate)]))
    return kind(map(IndexedClause, predicate.clauses))


def _no_matching_rule(predicate: Predicate) -> Clause:
    """A call that no `=>` rule commits to is an error."""
    head = Struct(predicate.name, tuple(Var() for _ in range(predicate.arity)))
    culprit = head if predicate.module == USER else in_module(predicate.module, head)
    return Clause(head.args, Struct("existence_error", (Struct("matching_rule"), culprit)), SYSTEM, None)
