"""The one search that a goal or a mode gets. It gathers the witnesses of every kind of fault."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple

from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.modes import Mode
from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.outcomes import Incident, Stop
from floundercheck.execution.shares import Share
from floundercheck.execution.witness.candidates import Candidates
from floundercheck.execution.witness.consequences import Consequences
from floundercheck.execution.witness.narrowing import Inputs, Narrower
from floundercheck.execution.witness.routes import Router
from floundercheck.execution.witness.trials import (
    Aim,
    Trial,
    Trials,
    by_construct,
    is_unmodelled,
    traced_again,
)
from floundercheck.execution.witness.witness import LossWitness, MisuseWitness, Witness, pasteable
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import Term

MAX_ROUTES = 4
MIN_NARROWING = 200  # steps; with fewer it finds no more than the heads of the clauses show


class Leads(NamedTuple):
    """What the models suggest for the search of a mode."""

    arguments: Sequence[Term] | None  # those that a call may end with, if it flounders
    chains: Sequence[Sequence[Place]]  # for each fault that they allow, places on the way to it


@dataclass(slots=True)
class Observed:
    """What the runs of a goal or a mode have shown."""

    witnesses: list[Witness] = field(default_factory=list)  # the best first; the others have other causes
    losses: list[LossWitness] = field(default_factory=list)
    misuses: list[MisuseWitness] = field(default_factory=list)
    blocked: list[Term] = field(default_factory=list)  # goals that need stand-ins, the furthest run first
    is_complete: bool = False  # the whole search tree was run, and no answer flounders
    exception: Term | None = None  # what ended that tree
    assumptions: list[Note] = field(default_factory=list)  # on which its answers count as clean
    remarks: list[str] = field(default_factory=list)  # why the runs do not settle it
    unfinished: list[Term] = field(default_factory=list)  # the goals that the interpreter had to give up


class Searcher:
    """Searches a program's goals and modes for witnesses, and keeps its compiled clauses between searches."""

    def __init__(self, program: Program, graph: CallGraph) -> None:
        self._program = program
        self._interpreter = Interpreter(program)
        self._graph = graph
        self._router = Router(self._graph)

    def goal(self, goal: Term, module: str, steps: int, aim: Aim) -> Observed:
        trials = Trials(self._interpreter, module, steps, aim)
        side = Share.SIDE.of(steps)
        run = trials.attempt(goal, side if aim.is_brief else steps - side)
        remarks = [why_stopped(run.stopped, steps)] if run.stopped else []
        if aim.residue and not trials.residues and run.stopped and not is_unmodelled(run.stopped):
            for instance in (instances := trials.floundered_instances(goal)):
                self._interpreter.schedule.add_instance(instance, goal)
            trials.attempt_each(instances)
            remarks += [
                f"a fair search finds that {pasteable(self._program, each, module)} flounders, "
                "but a depth-first one did not"
                for each in instances[:1]
            ]
        observed = self._observed(trials, module, remarks)
        observed.is_complete, observed.exception = run.complete and not trials.residues, run.exception
        observed.assumptions = run.assumptions
        return observed

    def mode(self, mode: Mode, module: str, steps: int, aim: Aim, leads: Leads, reserve: int = 0) -> Observed:
        """Runs calls in the mode. Those that are cut short get `reserve` more steps, if they may flounder."""
        steps = Share.SIDE.of(steps) if aim.is_brief else steps
        trials = Trials(self._interpreter, module, steps, aim)
        predicate = self._program.resolve(module, mode.name, len(mode.args))
        types = [arg.type for arg in mode.args]
        candidates = Candidates(self._graph, predicate, mode.name, types, leads.arguments)
        found = self._narrowed(
            predicate, candidates.inputs(module), leads, Share.SIDE.of(steps), trials.spend
        )
        trials.attempt_each(candidates.goals(found))
        if aim.residue and leads.chains:
            trials.attempt_unfinished(reserve)
        remarks = [f"no witness was found; calls tried: {len(trials.stops)}"]
        stops = [stop for _, stop in trials.stops if stop]
        if 2 * len(stops) > len(trials.stops):
            remarks.append(why_stopped(stops[0], steps + reserve))
        return self._observed(trials, module, remarks, lambda each: trials.changed(each, candidates.smaller))

    def _narrowed(
        self, predicate: Predicate, sought: Inputs, leads: Leads, steps: int, spend: Callable[[int], None]
    ) -> Iterator[Term]:
        """Inputs that follow the leads, and then the smallest of any kind."""
        if steps < MIN_NARROWING:
            return
        routes = dict.fromkeys(self._router.route(predicate, places) for places in leads.chains[:MAX_ROUTES])
        for route in filter(None, routes):
            yield from self._narrower.along(route, sought, steps // len(routes), spend)
        yield from self._narrower.instances(sought, steps, spend)

    def _observed(
        self, trials: Trials, module: str, remarks: list[str], shrink: Callable[[Trial], Trial] = lambda t: t
    ) -> Observed:
        witnesses = list(self._witnesses(trials, module, shrink))
        if trials.residues and not witnesses:
            remarks = ["a run floundered, but could not be traced within the steps allowed"]
        unfinished = [goal for goal, stop in trials.stops if is_unmodelled(stop)]
        losses, misuses = list(self._losses(trials, module)), list(self._misuses(trials, module))
        blocked = sorted(trials.blocked, key=lambda goal: -trials.blocked[goal])
        return Observed(witnesses, losses, misuses, blocked, remarks=remarks, unfinished=unfinished)

    def _witnesses(self, trials: Trials, module: str, shrink: Callable[[Trial], Trial]) -> Iterator[Witness]:
        """The witnesses of floundering. Each leaves a goal waiting at a new place, and for a new reason."""
        places: set[object] = set()
        origins: set[object] = set()
        for found in sorted(trials.residues, key=lambda each: -each.residue):
            if found.places <= places:
                continue
            trial = shrink(found)
            run = traced_again(self._interpreter, trial.goal, module, trial.run)
            if (answer := next(islice(run, trial.number - 1, None), None)) is None:
                continue
            causes = {each.origins[0].place if each.origins else each.span for each in answer.pending}
            if not causes <= origins:
                text = self._pasteable(trial.goal, module, trial.run)
                yield Witness(trial.goal, module, text, answer, trial.number, tuple(run.incidents))
            places |= trial.places
            origins |= causes

    def _losses(self, trials: Trials, module: str) -> Iterator[LossWitness]:
        traced: dict[Run, dict[object, Incident]] = {}
        for key, (goal, run, incident) in trials.losses.items():
            consequence = None
            if not (incident.deliberate or incident.pending.entailed):
                if run not in traced:
                    traced[run] = by_construct(self._finished(goal, module, run))
                incident = traced[run].get(key, incident)
                if trials.aim.every_fault and incident.span:
                    consequence = self._consequences.of(goal, module, incident, Share.SIDE.of(trials.steps))
            if consequence or not incident.picks_value:
                yield LossWitness(goal, module, self._pasteable(goal, module, run), incident, consequence)

    def _misuses(self, trials: Trials, module: str) -> Iterator[MisuseWitness]:
        for span, (goal, run, misuse) in trials.misuses.items():
            traced = (each for each in self._finished(goal, module, run).misuses if each.span == span)
            yield MisuseWitness(goal, module, self._pasteable(goal, module, run), next(traced, misuse))

    def _pasteable(self, goal: Term, module: str, run: Run) -> str:
        """The goal as text for the top level.

        A test that uses the database follows the tests that fill it.
        """
        if run.machine.has_used_database:
            goal = self._interpreter.schedule.prepared(goal, module)
        return pasteable(self._program, goal, module)

    def _finished(self, goal: Term, module: str, run: Run) -> Run:
        again = traced_again(self._interpreter, goal, module, run)
        for _ in takewhile(lambda _: again.steps_used <= run.steps_used, again):
            pass
        return again

    @cached_property
    def _consequences(self) -> Consequences:
        return Consequences(self._program)

    @cached_property
    def _narrower(self) -> Narrower:
        return Narrower(self._program, self._router)


def why_stopped(stop: Stop, steps: int) -> str:
    if stop.reason == "steps":
        return f"the run did not end within the steps allowed ({steps:,})"
    return f"the run stopped{f' at {stop.span.place}' if stop.span else ''}: {stop.message}"
