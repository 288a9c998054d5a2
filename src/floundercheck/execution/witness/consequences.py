"""Finds the harm that losing a waiting goal does: an answer that breaks the goal, or a solution cut away.

The goal is run again, and the waiting goals are set aside where the loss happens. An answer is a consequence
if they fail when they are called on it. After a commit, the answers are those of the branch that was pruned.
"""

from bisect import bisect_left
from itertools import islice

from floundercheck.execution.interpreter.blocking import shown_goal
from floundercheck.execution.interpreter.control import Exit, ExitNegation, ExitTest
from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.interpreter import HANDLERS, Interpreter
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import Incident, IncidentKind
from floundercheck.execution.interpreter.values import Activation, Frame, Posted, Ref, Suspension
from floundercheck.execution.witness.trials import PATIENCE
from floundercheck.execution.witness.witness import Consequence
from floundercheck.program.core.goals import FAIL, Collect, Cut, MetaCall, Not
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, conjunction, in_module

MAX_GOALS = 200  # that are set aside at one construct

_Group = tuple[Activation, list[Term]]


class Consequences:
    def __init__(self, program: Program) -> None:
        ends = dict.fromkeys((Cut, ExitTest, ExitNegation), self._end)
        self._interpreter = Interpreter(program, HANDLERS | {Not: self._begin, Collect: self._begin} | ends)
        self._machine: Machine
        self._target: Span | None = None
        self._prunes = False  # the loss takes answers away, and does not add any
        self._set_aside: tuple[_Group, ...] = ()  # trailed; one for each time

    def of(self, goal: Term, module: str, incident: Incident, steps: int) -> Consequence | None:
        run = self._interpreter.run(goal, module, steps=steps)
        machine = self._machine = run.machine
        self._target, self._set_aside = incident.span, tuple[_Group, ...]()
        self._prunes = incident.kind == "committed" or incident.construct == "\\+"
        machine.on_incident = self._notice
        for answer in islice(run, PATIENCE):
            if incident.picks_value:  # if nothing is labelled, the program searches by such commits
                if self._set_aside and machine.labelled_at and not answer.pending:
                    return Consequence("lost", answer.goal, incident.pending.goal)
                continue
            explainer = Explainer(machine)
            goals = [explainer.term(each) for _, group in self._set_aside for each in group][:MAX_GOALS]
            if goals and not answer.doubt and (failing := self._first_to_fail(goals, module, steps)):
                return Consequence("lost" if self._prunes else "wrong", answer.goal, failing)
        return None

    def _first_to_fail(self, goals: list[Term], module: str, steps: int) -> Term | None:
        def fail(count: int) -> bool:
            run = self._interpreter.run(conjunction(goals[:count]), module, steps=steps)
            return next(iter(run), None) is None and run.complete and run.exception is None

        if not fail(len(goals)):
            return None
        qualified = goals[bisect_left(range(1, len(goals)), True, key=fail)]
        assert type(qualified) is Struct
        return qualified.args[1]

    def _begin(self, machine: Machine, goal: Not | Collect, frame: Frame) -> bool:
        is_open = self._set_aside and self._set_aside[-1][0] is frame.activation
        if machine is self._machine and goal.span == self._target and not (self._prunes or is_open):
            machine.assign(self, "_set_aside", (*self._set_aside, (frame.activation, [])))
        return HANDLERS[type(goal)](machine, goal, frame)

    def _end(self, machine: Machine, step: Cut | Exit, frame: Frame) -> bool:
        """Ends a test.

        The first commit at the target is reversed, to run the branches that it would prune.
        """
        if machine is not self._machine or not self._prunes or self._set_aside:
            return HANDLERS[type(step)](machine, step, frame)
        height = frame.height if isinstance(step, Cut) else step.height
        pruned = machine.choices[height:]
        goes_on = HANDLERS[type(step)](machine, step, frame)
        if not self._set_aside:
            return goes_on
        machine.choices[height:] = pruned
        for choice in machine.choices[:height]:
            choice.continuation = FAIL, frame, None
        machine.on_incident = None
        return False

    def _notice(self, kind: IncidentKind, span: Span | None, goal: Suspension) -> None:
        if span != self._target or kind == "duplicated":
            return
        if self._prunes and not self._set_aside:
            self._set_aside = ((goal.activation, []),)
        if self._set_aside and len(group := self._set_aside[-1][1]) < MAX_GOALS:
            activation = goal.activation.as_written() if type(goal) is Posted else goal.activation
            if type(activation.site) is not MetaCall:
                group.append(in_module(activation.module, self._kept(shown_goal(self._machine, activation))))

    def _kept(self, term: Term) -> Term:
        """A copy of the term that keeps its values on backtracking, except those from constraints."""
        self._machine.charge(1)
        while type(term) is Ref and term.value is not None and term.attribute is None:
            term = term.value
        return term.with_args([self._kept(arg) for arg in term.args]) if type(term) is Struct else term
