"""The instances of a goal that flounder, found by running F(P) fairly and decoding its answers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.interpreter.outcomes import Answer, Pending, Stop
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.load.loader import load_text
from floundercheck.program.program import Program
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    make_list,
    map_compounds,
    match,
    substitute,
    variables,
    variant_key,
)
from floundercheck.transform.sf_and_f import F, Transformation

CONFIRMING_STEPS = 10_000  # for each instance; all of them together get as many as the search
MAX_COMPARED = 100  # an answer is checked for being a special case of this many of the first ones

# Left to run on a variable, enonground/1 would list every term that is not ground.
_LAZY_ENONGROUND = ":- delay enonground(A) if var(A).\n"
_NONGROUND = "\ud800nonground"  # marks the variables on which it is left waiting


@dataclass(frozen=True, slots=True, eq=False)
class Instance:
    """`goal` flounders. If F(P) is exact, its variables that are not listed here may be any terms."""

    goal: Term
    unbound: tuple[Var, ...] = ()  # these have to stay variables
    nonground: tuple[Var, ...] = ()  # these may be any terms that are not ground
    pending: tuple[Pending, ...] = ()  # what a run of `goal` leaves waiting, if a short one showed it
    certain: bool = False  # if not, it may be only an effect of approximation

    @property
    def key(self) -> object:
        return variant_key(self.goal, make_list(self.unbound), make_list(self.nonground))


class FlounderingSearch:
    """Iterates, once, over the instances of a goal that flounder.

    Like a `Run`, it then tells whether it is `complete`, or why it `stopped`.
    """

    def __init__(self, program: Program, goal: Term, steps: int) -> None:
        self._goal = goal
        self._spare_steps = steps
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
        encoded = load_text(_LAZY_ENONGROUND + transformation.text(with_f=True), "F(P)", dialect="swi")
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
        """Why the search stopped, without the place, which is in a text that the user has not seen."""
        return self._run.stopped and replace(self._run.stopped, span=None)

    def __iter__(self) -> Iterator[Instance]:
        shown: dict[object, Instance] = {}
        for encoded in self._general_answers():
            instance = self._checked(self._decoded(encoded))
            if instance and shown.setdefault(instance.key, instance) is instance:
                yield instance
        # Impure code may flounder on the goal itself, and yet not on the instances that F(P) gives.
        if self.approximations and not any(instance.certain for instance in shown.values()):
            instance = self._checked(Instance(self._goal))
            if instance and instance.certain:
                yield instance

    def _general_answers(self) -> Iterator[Term]:
        """F(P)'s answers, less those that are special cases of earlier ones."""
        earliest: list[Term] = []
        for answer in self._run:
            marks = {var: Struct(_NONGROUND, (var,)) for each in answer.pending for var in each.awaited}
            encoded = substitute(answer.goal, marks)
            if not any(_subsumes(earlier, encoded) for earlier in earliest):
                if len(earliest) < MAX_COMPARED:
                    earliest.append(encoded)
                yield encoded

    def _decoded(self, answer: Term) -> Instance:
        marked: dict[str, dict[Term, Var]] = {self._extraneous: {}, _NONGROUND: {}}

        def decode(term: Struct) -> Term:
            is_marked = term.name in marked and len(term.args) == 1
            return marked[term.name].setdefault(term.args[0], Var()) if is_marked else term

        decoded = map_compounds(answer, decode)
        assert type(decoded) is Struct
        bindings = dict(zip(self._variables, decoded.args, strict=True))
        for var, value in reversed(bindings.items()):
            if type(value) is Var:
                value.name = var.name
        goal = substitute(self._goal, bindings)
        unbound, nonground = (_in_order(goal, group.values()) for group in marked.values())
        return Instance(goal, unbound, nonground, certain=not self.approximations)

    def _checked(self, instance: Instance) -> Instance | None:
        """Runs the program itself, to learn what waits and to weed out the effects of approximation."""
        steps = min(CONFIRMING_STEPS, self._spare_steps)
        run = self._interpreter.run(instance.goal, self._module, steps=steps, fair=True)
        same, narrower = _floundered_answers(run, instance.goal)
        self._spare_steps -= run.steps_used
        own, open_ = variables(instance.goal), (instance.unbound, instance.nonground)
        if same and (instance.certain or any(open_)):
            twins = dict(zip(own, variables(same.goal), strict=True))
            unbound, nonground = (tuple(twins[var] for var in group) for group in open_)
            return Instance(same.goal, unbound, nonground, same.pending, certain=True)
        if instance.certain:
            return instance
        if answer := same or narrower:
            awaited = _in_order(answer.goal, [var for each in answer.pending for var in each.awaited])
            return Instance(answer.goal, awaited, (), answer.pending, certain=True)
        return None if run.complete and len(instance.unbound) == len(own) else instance


def _floundered_answers(answers: Iterable[Answer], goal: Term) -> tuple[Answer | None, Answer | None]:
    """The first floundered answer that binds nothing in the goal, and the first before it that does."""
    key, narrower = variant_key(goal), None
    for answer in answers:
        if answer.pending:
            if variant_key(answer.goal) == key:
                return answer, narrower
            narrower = narrower or answer
    return None, narrower


def _in_order(goal: Term, chosen: Iterable[Var]) -> tuple[Var, ...]:
    return tuple(filter(set(chosen).__contains__, variables(goal)))


def _subsumes(general: Term, specific: Term) -> bool:
    bindings = match(general, specific)
    if bindings is None:
        return False
    # `match` does not compare the occurrences of a repeated variable.
    return variant_key(specific, substitute(general, bindings)) == variant_key(specific, specific)
