"""The last step of a directed run: a run with Prolog's own semantics, on values that have all been chosen."""

from collections.abc import Callable
from itertools import islice

from floundercheck.execution.interpreter.errors import Thrown
from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Frame
from floundercheck.execution.stand_ins.directed import DirectedStandIns
from floundercheck.execution.witness.leads import Shown
from floundercheck.execution.witness.steering import PLACED, Placed
from floundercheck.execution.witness.watching import Sighted, Watcher
from floundercheck.execution.witness.witness import Witness, pasteable
from floundercheck.program.core.goals import Call
from floundercheck.syntax.terms import Term, variant_key

MAX_ANSWERS = 4  # after which a goal is not backtracked into again


class ExactRun:
    """One run of a goal, watched for a fault. `stand_ins` makes stand-ins that repeat the steered run's."""

    def __init__(
        self,
        interpreter: Interpreter,
        watcher: Watcher,
        goal: Term,
        stand_ins: Callable[[], DirectedStandIns],
    ) -> None:
        self._interpreter = interpreter
        self._watcher = watcher
        self._goal = goal
        self._module = watcher.lead.module
        self._new_stand_ins = stand_ins
        self._stand_ins = stand_ins()
        self._answers = 0
        self._shown: Shown | None = None

    def shown(self, steps: int) -> Shown | None:
        machine = self._machine(steps, self._stand_ins)
        machine.on_throw = self._thrown
        run = Run(
            machine,
            self._goal,
            self._module,
            fair=False,
            proofs=False,
            machine_for=lambda steps: self._machine(steps, self._new_stand_ins()),
        )
        try:
            for answer in islice(run, MAX_ANSWERS):
                if calls := self._watcher.left_waiting(machine):
                    shown, incidents = self._described(machine, Sighted(calls)), tuple(run.incidents)
                    witness = Witness(
                        shown.goal, shown.module, shown.text, answer, self._answers + 1, incidents
                    )
                    return shown._replace(witness=witness)
                if self._shown:
                    break
                self._answers += 1
        except Sighted as sighting:
            return self._described(machine, sighting)
        if self._shown and self._shown.error and run.exception:
            is_thrown_on = variant_key(run.exception) == variant_key(self._shown.error)
            return self._shown._replace(caught=self._shown.caught and not is_thrown_on)
        return self._shown

    def _machine(self, steps: int, stand_ins: DirectedStandIns) -> Machine:
        code, lead = self._interpreter.code, self._watcher.lead

        def step(machine: Machine, goal: Placed, frame: Frame) -> bool:
            if goal.span == lead.site:
                self._watcher.before(machine, goal, frame)
            if type(goal) is Call:
                return stand_ins.call(machine, goal, frame)
            return code.handlers[type(goal)](machine, goal, frame)

        machine = Machine(code, steps, stand_ins.database, tracing=lead.kind == "waits")
        machine.directives_run = self._interpreter.schedule.position(self._goal)
        machine.seed = stand_ins.script.seed
        machine.handlers = {**code.handlers, **dict.fromkeys(PLACED, step)}
        return machine

    def _thrown(self, machine: Machine, error: Thrown) -> None:
        """Notes an error that shows the fault. The run goes on, since what catches it may throw it again."""
        try:
            if not self._shown:
                self._watcher.thrown(machine, error)
        except Sighted as sighting:
            self._shown = self._described(machine, sighting)

    def _described(self, machine: Machine, sighting: Sighted) -> Shown:
        goal, module = self._goal, self._module
        prepared = self._interpreter.schedule.prepared(goal, module) if machine.has_used_database else goal
        return Shown(
            self._watcher.lead,
            goal,
            module,
            pasteable(machine.program, prepared, module),
            tuple(self._stand_ins.record.stand_ins.values()),
            sighting.error,
            sighting.caught,
            sighting.calls,
            witness=None,
            answers=self._answers,
            one_outcome=machine.one_outcome,
        )
