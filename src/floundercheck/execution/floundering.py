"""The instances of a goal that flounder, found by running F(P) fairly and decoding its answers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from floundercheck.execution.interpreter import Interpreter
from floundercheck.execution.outcomes import Answer, Pending, Stop
from floundercheck.program.loader import load_text
from floundercheck.program.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.program.transform import F, Transformation
from floundercheck.syntax.rewriting import map_compounds
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    match,
    substitute,
    variables,
    variant_key,
)

CONFIRMING_STEPS = 10_000  # for each instance


@dataclass(frozen=True, slots=True, eq=False)
class Instance:
    """`goal` flounders if its `unbound` variables stay so. If F(P) is exact, the others may be any terms."""

    goal: Term
    unbound: tuple[Var, ...]
    pending: tuple[Pending, ...]  # what a run of `goal` leaves waiting, if a short one showed it
    certain: bool  # False if it may be only an effect of approximation


class FlounderingSearch:
    """Iterate it once. Like a `Run`, it then tells whether it is `complete`, or why it `stopped`."""

    def __init__(self, program: Program, goal: Term, steps: int) -> None:
        self._goal = goal
        self._module = program.main_module
        self._interpreter = Interpreter(program)
        self._variables = variables(goal)
        clause = Clause(
            tuple(self._variables), goal, self._module, goal.span if type(goal) is Struct else None
        )
        transformation = Transformation(
            program, [Predicate(self._module, "$goal", len(clause.args), [clause])]
        )
        self.approximations = transformation.approximations
        self._extraneous = transformation.extraneous
        encoded = load_text(transformation.text(with_f=True), "F(P)", dialect="swi")
        query = transformation.goal(transformation.roots[0], F, clause.args)
        self._run = Interpreter(encoded).run(query, encoded.main_module, steps=steps, fair=True)

    @property
    def complete(self) -> bool:
        return self._run.complete

    @property
    def exception(self) -> Term | None:
        return self._run.exception

    @property
    def stopped(self) -> Stop | None:
        """Without its place, which is in a text that the user has not seen."""
        return self._run.stopped and replace(self._run.stopped, span=None)

    def __iter__(self) -> Iterator[Instance]:
        candidates: list[Term] = []
        shown = set()
        for answer in self._run:
            if any(_subsumes(earlier, answer.goal) for earlier in candidates):
                continue
            candidates.append(answer.goal)
            instance = self._checked(*self._decoded(answer.goal))
            if instance and (key := variant_key(instance.goal, *instance.unbound)) not in shown:
                shown.add(key)
                yield instance

    def _decoded(self, answer: Term) -> tuple[Term, tuple[Var, ...]]:
        """The goal as the answer instantiates it, and the variables that were encoded."""
        unbound: dict[Term, Var] = {}

        def decode(term: Struct) -> Term:
            return unbound.setdefault(term.args[0], Var()) if has_functor(term, self._extraneous, 1) else term

        decoded = map_compounds(answer, decode)
        assert type(decoded) is Struct
        bindings = dict(zip(self._variables, decoded.args, strict=True))
        for var, value in reversed(bindings.items()):
            if type(value) is Var:
                value.name = var.name
        goal = substitute(self._goal, bindings)
        return goal, tuple(var for var in variables(goal) if var in unbound.values())

    def _checked(self, goal: Term, unbound: tuple[Var, ...]) -> Instance | None:
        """Runs the program itself, to learn what waits and to weed out the effects of approximation."""
        run = self._interpreter.run(goal, self._module, steps=CONFIRMING_STEPS, fair=True)
        key = variant_key(goal)
        narrower: Answer | None = None
        for answer in run:
            if answer.pending and variant_key(answer.goal) == key:
                twins = dict(zip(variables(goal), variables(answer.goal), strict=True))
                return Instance(
                    answer.goal, _awaited(answer, [twins[var] for var in unbound]), answer.pending, True
                )
            narrower = narrower or (answer if answer.pending else None)
        if not self.approximations:
            return Instance(goal, unbound, (), True)
        if narrower:
            return Instance(narrower.goal, _awaited(narrower, []), narrower.pending, True)
        is_refuted = run.complete and len(unbound) == len(variables(goal))
        return None if is_refuted else Instance(goal, unbound, (), False)


def _awaited(answer: Answer, known: list[Var]) -> tuple[Var, ...]:
    """The variables that have to stay unbound: those `known`, or else those that a waiting goal names."""
    wanted = set(known or [var for pending in answer.pending for var in pending.awaited])
    return tuple(var for var in variables(answer.goal) if var in wanted)


def _subsumes(general: Term, specific: Term) -> bool:
    bindings = match(general, specific)
    if bindings is None:
        return False
    # `match` does not compare the occurrences of a repeated variable.
    return variant_key(specific, substitute(general, bindings)) == variant_key(specific, specific)
