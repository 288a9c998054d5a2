"""An SLDF interpreter. It works in memory, under a budget, and stops where it would have to guess."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import inf

from floundercheck.execution.interpreter import (
    cleanup,
    control,
    findall,
    metacalls,
    resolution,
    tabling,
    waking,
)
from floundercheck.execution.interpreter.code import Code, Handlers
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown, Unmodelled
from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.incidents import Construct
from floundercheck.execution.interpreter.machine import Enumerate, Machine, enumerate_next
from floundercheck.execution.interpreter.main_loop import solve
from floundercheck.execution.interpreter.misuses import (
    early_prints,
    note_end,
    noting_failures,
    noting_prints,
    raised,
)
from floundercheck.execution.interpreter.outcomes import (
    Answer,
    DoubtKind,
    Incident,
    Misuse,
    Stop,
)
from floundercheck.execution.interpreter.startup import Startup
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.suspensions import attributes_left, still_waiting
from floundercheck.execution.interpreter.values import Bindings
from floundercheck.execution.primitives import catalogue
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.dialects import SCRYER, SWI
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.library.traits import trait
from floundercheck.program.program import Program
from floundercheck.program.schedule import Schedule
from floundercheck.syntax.places import InputError, Note
from floundercheck.syntax.terms import Term, variables, variant_key

MAX_TABLE_ORDERS = 8  # in which a goal that flounders is run again
FIRST_BOUND = 8

PRIMITIVES = {
    key: noting_prints(primitive) if key in trait("printing") else primitive
    for key, primitive in {**catalogue.PRIMITIVES, **cleanup.PRIMITIVES, **tabling.PRIMITIVES}.items()
}
PRIMITIVES |= {
    key: noting_failures(PRIMITIVES[key])
    for key in trait("type_test") | {("==", 2), ("=@=", 2)}
    if key in PRIMITIVES
}
HANDLERS: Handlers = {
    Enumerate: enumerate_next,
    **control.HANDLERS,
    **cleanup.HANDLERS,
    **tabling.HANDLERS,
    **metacalls.HANDLERS,
    **resolution.HANDLERS,
    **findall.HANDLERS,
    **waking.HANDLERS,
    **catalogue.HANDLERS,
}


class Interpreter:
    """Runs goals against a program, which it never changes. Runs are independent of one another."""

    def __init__(self, program: Program, handlers: Handlers = HANDLERS) -> None:
        primitives = PRIMITIVES
        # Most programs need not wait for the solver to be imported. A library still unread may load it.
        if program.library.lookup("indomain", 1) or any(each.read_rest for each in program.modules.values()):
            from floundercheck.execution.constraints import catalogue as constraints

            primitives, handlers = (
                constraints.with_constraints(primitives, program.dialect.name),
                handlers | constraints.HANDLERS,
            )
        if program.library.lookup("$real_constraint", 1):
            from floundercheck.execution.linear import primitives as linear

            primitives, handlers = {**primitives, **linear.PRIMITIVES}, handlers | linear.HANDLERS
        if program.dialect not in (SWI, SCRYER):
            tests = (trait("tests_variable") | trait("tests_variables") | trait("tests_identity")) & {
                *primitives
            }
            primitives = {**primitives, **{key: waking.doubting_order(primitives[key]) for key in tests}}
        self.code = Code(program, primitives, handlers)
        self.schedule = Schedule(program)
        self.startup = Startup(self.code, self.schedule)

    def start_alone(self) -> None:
        """Have the next run begin with the directives again, which the handlers may now treat otherwise.

        Earlier tests are left out, or the time for a suite would grow with the square of its size.
        """
        self.startup = Startup(self.code, self.schedule, is_alone=True)

    def run(
        self,
        goal: Term,
        module: str,
        *,
        steps: int,
        fair: bool = False,
        trace: bool = False,
        proofs: bool = False,
        labelling_steps: float = inf,
    ) -> "Run":
        """Starts a run of the goal, for at most `steps`. A step is about one goal.

        `trace` finds `Pending.calls` and `.origins`, and `proofs` implies it. A `fair` search deepens
        iteratively, so that an endless branch hides no answers behind it. A labelling that takes more than
        `labelling_steps` ends the run.
        """
        initial = partial(self.startup.database_for, goal)

        def machine_for(steps: int, *, tracing: bool = False) -> Machine:
            machine = Machine(self.code, steps, initial, tracing=tracing)
            machine.labelling_steps = labelling_steps
            machine.directives_run = self.schedule.position(goal)
            return machine

        unit = self.schedule.unit_of(goal)
        is_conditional = unit is not None and unit.options.condition is not None
        machine, check = machine_for(steps, tracing=trace or proofs), initial if is_conditional else None
        return Run(machine, goal, module, fair=fair, proofs=proofs, check=check, machine_for=machine_for)


class Run:
    """The answers to a goal, found as they are asked for. The attributes describe the search so far."""

    def __init__(
        self,
        machine: Machine,
        goal: Term,
        module: str,
        *,
        fair: bool,
        proofs: bool,
        check: Callable[[], object] | None = None,
        machine_for: Callable[[int], Machine] | None = None,
    ) -> None:
        """`check` raises `Unmodelled` if Prolog may not run the goal at all.

        `machine_for` makes a like machine with so many steps, on which to try the tables in other orders.
        """
        self._machine_for = machine_for
        self._is_fair = fair
        self._check = check
        self.complete = False  # the whole tree was explored, or an uncaught exception ended it
        self.has_answered = False
        self.minds_waiting = True  # if not, it goes on where it cannot tell what an answer leaves waiting
        self.has_ended = False  # the same, but perhaps of only one of the trees that Prolog might search
        self.exception: Term | None = None
        self.stopped: Stop | None = None
        self.doubt: str | None = None  # why a real Prolog need not raise that exception
        self.doubt_kind: DoubtKind | None = None
        self.thrown: Thrown | None = None  # the exception, with the variables to blame
        self.machine = machine  # after an uncaught exception, as it was where that was raised
        self._budget = machine.fuel
        self._goal = goal
        self._module = module
        self._proofs = proofs
        self._answers = self._guarded(self._deepening() if fair else self._search(inf))

    def __iter__(self) -> Iterator[Answer]:
        return self._answers

    @property
    def steps_used(self) -> int:
        return -((max(self.machine.fuel, 0) - self._budget) // STEP)

    @property
    def incidents(self) -> list[Incident]:
        return list(self.machine.incidents.values())

    @property
    def misuses(self) -> list[Misuse]:
        failed_test = self.machine.failed_test if self.complete and not self.has_answered else None
        return [*early_prints(self.machine), *filter(None, [self.machine.fatal_misuse or failed_test])]

    @property
    def assumptions(self) -> list[Note]:
        """What it has taken for granted, to call its answers clean."""
        return sorted(Note(span.place, f"assumes that {what}") for span, what in self.machine.assumed)

    def shorten(self, steps: int) -> None:
        """Allow at most this many more steps."""
        excess = max(self.machine.fuel - steps * STEP, 0)
        self.machine.fuel -= excess
        self._budget -= excess

    def _guarded(self, answers: Iterator[Answer]) -> Iterator[Answer]:
        try:
            try:
                yield from answers
            except Thrown as thrown:
                self._raised(thrown)
            self.has_ended = True
            if why := self.machine.one_outcome:
                self.stopped = Stop("unmodelled", why, self.machine.one_outcome_at)
            elif self.machine.solver and (doubt := self.machine.solver.doubt):
                self.stopped = Stop("unmodelled", doubt.text)
            else:
                self.complete = True
        except OutOfSteps:
            self.stopped = Stop("steps", f"the search did not end within {self._budget // STEP:,} steps")
        except (Unmodelled, InputError) as cause:
            self.stopped = Stop("unmodelled", cause.args[0], self.machine.activation.span)

    @deep_recursion()
    def _raised(self, thrown: Thrown) -> None:
        note_end(self.machine)
        self.thrown, self.exception = thrown, Explainer(self.machine).term(thrown.ball)
        if (solver := self.machine.solver) and (
            doubt := solver.state_doubt(thrown.unbound, thrown.unbounded)
        ):
            self.doubt_kind, self.doubt = doubt
            solver.rest_on(doubt)
        self.machine.fatal_misuse = raised(self.machine, thrown, self.doubt)

    def _search(self, bound: float) -> Iterator[Answer]:
        machine = self.machine
        if self._check:
            self._check()
        bindings: Bindings = {}
        named = [variable for variable in variables(self._goal) if variable.name != "_"]
        with deep_recursion():
            body = compile_goal(machine.program, self._goal, self._module, None, head=named)
        machine.start(body, bindings)
        machine.limit(bound)
        query = machine.build(self._goal, bindings)
        while solve(machine):
            self.has_answered = True
            yield self._answer(query, bindings)
            if not machine.backtrack():
                return

    @deep_recursion()
    def _answer(self, query: Term, bindings: Bindings) -> Answer:
        explainer = Explainer(self.machine, bindings)
        waiting = still_waiting(self.machine)
        note_end(self.machine)
        if self.minds_waiting and not waiting and self.machine.pins > self.machine.pins_held:
            raise Unmodelled("SWI-Prolog may still report copies of goals that backtracking has undone")
        if waiting and self.machine.most_answers > 1:
            self._check_other_table_orders()
        for attribute in attributes_left(self.machine):
            name, span = Construct("a hook", None, attribute.activation).as_written()
            self.machine.assume(span, f"what {name} leaves on a variable is no waiting goal")
        pending = explainer.pending(waiting)
        answer = Answer(
            explainer.term(query),
            pending,
            explainer.proof(query, waiting) if self._proofs else None,
            domains=explainer.domains(),
        )
        if self.machine.solver and (doubt := self.machine.solver.answer_doubt(waiting)):
            return replace(answer, doubt=doubt.text, doubt_kind=doubt.kind)
        return answer

    def _check_other_table_orders(self) -> None:
        """Checks that the goal flounders whatever the order of a table's answers, which is not fixed."""
        machine_for, self._machine_for = self._machine_for, None  # once is enough
        if machine_for is None:
            return
        count = self.machine.most_answers
        for order in [*range(1, min(count, MAX_TABLE_ORDERS)), *([-1] if count > 2 else [])]:
            machine = machine_for(self._budget // STEP)
            machine.table_order = order
            run = Run(machine, self._goal, self._module, fair=self._is_fair, proofs=False)
            if not any(answer.pending for answer in run):
                raise Unmodelled("whether a goal is left waiting depends on the order of a table's answers")

    def _deepening(self) -> Iterator[Answer]:
        """The answers by iterative deepening.

        Those that an earlier round gave are skipped, but not repeats.
        """
        given: Counter[object] = Counter()
        bound, increment, last_cost = FIRST_BOUND, FIRST_BOUND, 0
        while True:
            fuel = self.machine.fuel
            found: Counter[object] = Counter()
            for answer in self._search(bound):
                key = variant_key(answer.goal, *(pending.goal for pending in answer.pending))
                self.machine.charge(len(key))
                found[key] += 1
                if found[key] > given[key]:
                    given[key] += 1
                    yield answer
            if not self.machine.truncated:
                return
            # Aim for rounds that double in cost, whether the tree is a chain or a bush.
            cost = fuel - self.machine.fuel
            increment = increment * 2 if cost < 2 * last_cost else max(increment // 2, 1)
            bound, last_cost = bound + increment, cost
