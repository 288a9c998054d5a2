"""Inputs that lead down a program's paths, found by running it with the inputs unbound.

Clause heads then build the inputs, and guards pick their numbers. The run is loose on purpose: nothing
commits, errors are mere failures and unknown goals succeed. So what it finds is only worth trying.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from floundercheck.execution.interpreter import resolution
from floundercheck.execution.interpreter.blocking import find_block, wait_variables
from floundercheck.execution.interpreter.code import Code, Handlers, Primitive
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.interpreter import HANDLERS, PRIMITIVES, Run
from floundercheck.execution.interpreter.machine import Machine, TooLong
from floundercheck.execution.interpreter.procedures import Database
from floundercheck.execution.interpreter.values import Activation, Bindings, Frame, Ref, deref
from floundercheck.execution.primitives.evaluation import evaluate
from floundercheck.execution.witness.routes import Route, Router
from floundercheck.execution.witness.samples import MAX_SIZE
from floundercheck.program.core.conditions import Undecided
from floundercheck.program.core.goals import TRUE, Call, Cut, Goal, IfThenElse, MetaCall, Not, Unify, Wait
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.library.traits import signature_of, trait
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, subterms, term_size, variant_key

MAX_CLEAN_ANSWERS = 60
MAX_SNAPSHOTS = 30
MAX_ON_ROUTE = 4  # answers
RESTART_STEPS = 1000
CALLS_PER_FUNCTOR = 8  # of the inputs, that a round allows
SMALL_INTEGERS = (0, 1, 2, 3, -1)


class _Explorer(Machine):
    """Knows which variables stand for inputs, and notes the goal's state whenever something waits."""

    def __init__(self, code: Code, steps: int, sought: "Inputs") -> None:
        goal, _, inputs, constants = sought
        super().__init__(code, steps, Database, tracing=False)
        self.numbers = [term for term in constants if type(term) is int]
        self.atoms = [term for term in constants if type(term) is Struct]
        self.snapshots: dict[object, Struct] = {}
        self._room = 0.0  # in functors
        self._written = goal, Struct("inputs", tuple(inputs))
        self._goal, self._inputs = self.build_all(self._written, {})

    def start(self, goal: Goal, bindings: Bindings) -> None:
        super().start(goal, bindings)
        self._goal, self._inputs = self.build_all(self._written, bindings)

    def limit(self, bound: float) -> None:
        """Bounds the next round of the search, and the size of its inputs, so that small ones come first."""
        self._room = max(self._room, self._input_size(), bound / CALLS_PER_FUNCTOR) + 1
        super().limit(CALLS_PER_FUNCTOR * self._room)

    def check_room(self) -> None:
        if self._input_size() > self._room:
            raise TooLong

    def _input_size(self) -> int:
        """The size of the inputs, counted only up to `MAX_SIZE`, since one may have become cyclic."""
        count, stack = 0, [self._inputs]
        while stack and count <= MAX_SIZE:
            if type(term := deref(stack.pop())) is not Ref:
                count += 1
                stack += term.args if type(term) is Struct else ()
        self.charge(count // 4)  # counting is cheaper than other visits
        return count

    def any_input(self, refs: Sequence[Term]) -> bool:
        return any(ref in refs for ref in self.unbound(self._inputs))

    def take_snapshot(self) -> None:
        if len(self.snapshots) < MAX_SNAPSHOTS:
            goal = Explainer(self).term(self._goal)
            assert type(goal) is Struct
            self.snapshots.setdefault(variant_key(goal), goal)


class _Follower(_Explorer):
    """Goes depth first along a route, and takes the shortest way through every other call."""

    route: Route = ()  # what is left of it

    def limit(self, bound: float) -> None:
        super().limit(CALLS_PER_FUNCTOR * MAX_SIZE // 2)


class Inputs(NamedTuple):
    """A goal whose `unknown` arguments are to be found. `constants` are worth guessing."""

    goal: Struct
    module: str
    unknown: Sequence[Term]
    constants: Sequence[Term]


class Narrower:
    """Finds inputs by running a goal with them unbound. Each search reports its steps to `spend`."""

    def __init__(self, program: Program, router: Router) -> None:
        self._router = router
        self._undelayed: dict[Predicate, Predicate] = {}
        primitives = {key: partial(_guessing, key[0], primitive) for key, primitive in PRIMITIVES.items()}
        handlers: Handlers = {
            **HANDLERS,
            Call: self._call,
            Wait: _wait,
            MetaCall: partial(_leniently, HANDLERS[MetaCall]),
            Cut: lambda *_: True,
            IfThenElse: _either_branch,
            Not: _either_way,
            _Retry: lambda machine, step, _: _guessing(step.name, step.primitive, machine, *step.args),
        }
        self._code = Code(program, primitives, handlers)

    def along(self, route: Route, sought: Inputs, steps: int, spend: Callable[[int], None]) -> list[Term]:
        """The first few instances of the goal that a derivation along the route gives."""
        machine = _Follower(self._code, steps, sought)
        machine.route = route
        run = Run(machine, sought.goal, sought.module, fair=False, proofs=False)
        found = [answer.goal for answer in islice(run, MAX_ON_ROUTE)]
        spend(run.steps_used)
        return found

    def instances(self, sought: Inputs, steps: int, spend: Callable[[int], None]) -> Iterator[Term]:
        """Instances of the goal: floundered answers, clean ones, then its states where something waited.

        Up to half the steps go to searching on from such states, where floundering is likeliest.
        """
        goal, clean = sought.goal, list[Term]()

        def floundered(machine: _Explorer, start: Struct) -> Iterator[Term]:
            run, spent = Run(machine, start, sought.module, fair=True, proofs=False), 0
            for answer in run:
                spend(run.steps_used - spent)
                spent = run.steps_used
                if answer.pending:
                    yield answer.goal
                elif len(clean) < MAX_CLEAN_ANSWERS:
                    clean.append(answer.goal)
            spend(run.steps_used - spent)

        restarts = steps // 2 // RESTART_STEPS
        machine = _Explorer(self._code, steps - restarts * RESTART_STEPS, sought)
        yield from floundered(machine, goal)
        states = sorted(machine.snapshots.values(), key=term_size)
        starts = [state for state in states if variant_key(state) != variant_key(goal)][:restarts]
        for start in starts if machine.fuel < 0 else ():
            given = [arg for arg, own in zip(start.args, goal.args, strict=True) if own in sought.unknown]
            again = sought._replace(goal=start, unknown=given)
            yield from floundered(
                _Explorer(self._code, restarts * RESTART_STEPS // len(starts), again), start
            )
        yield from clean
        yield from states

    def _call(self, machine: _Explorer, goal: Call, frame: Frame) -> bool:
        machine.check_room()
        if isinstance(machine, _Follower) and len(goal.predicate.clauses) > 1 and not goal.predicate.builtin:
            step = next((step for step in machine.route if step[0] is goal.predicate), None)
            if step:
                machine.assign(machine, "route", tuple(each for each in machine.route if each is not step))
            if not goal.predicate.dynamic:
                goal = replace(goal, predicate=self._router.reordered(goal.predicate, step and step[1]))
        if (predicate := goal.predicate).delays and _awaits_input(machine, goal, goal.args, frame):
            if predicate not in self._undelayed:
                self._undelayed[predicate] = replace(predicate, delays=[])
            goal = replace(goal, predicate=self._undelayed[predicate])
        return _leniently(resolution.call, machine, goal, frame)


def _wait(machine: _Explorer, goal: Wait, frame: Frame) -> bool:
    if _awaits_input(machine, goal, wait_variables(machine, goal), frame):
        if type(sides := goal.condition) is Undecided:
            # only an input like the other side can keep it waiting
            machine.push_choice(Unify(sides.left, sides.right, goal.span), frame)
        machine.push(goal.goal, frame)
        return True
    return HANDLERS[Wait](machine, goal, frame)


def _awaits_input(machine: _Explorer, goal: Call | Wait, args: Sequence[Term], frame: Frame) -> bool:
    """Whether the goal waits for an input. It would not in a real call, so it should run and shape that."""
    block = find_block(machine, Activation(goal, machine.build_all(args, frame.bindings), frame, None))
    if block is None:
        return False
    machine.take_snapshot()
    return machine.any_input(block.refs)


def _leniently(handler: Primitive, machine: _Explorer, goal: Goal, frame: Frame) -> bool:
    try:
        return handler(machine, goal, frame)
    except Thrown:
        return False
    except Unmodelled:
        return True


def _either_branch(machine: _Explorer, goal: IfThenElse, frame: Frame) -> bool:
    machine.push_choice(goal.otherwise, frame)
    machine.push(goal.then, frame)
    machine.push(goal.test, frame)
    return True


def _either_way(machine: _Explorer, goal: Not, frame: Frame) -> bool:
    machine.push_choice(goal.goal, frame)
    machine.push(TRUE, frame)
    return True


@dataclass(slots=True)
class _Retry:
    """An instruction: run a primitive again, now that a variable has been guessed."""

    name: str
    primitive: Primitive
    args: tuple[Term, ...]


def _guessing(name: str, primitive: Primitive, machine: _Explorer, *args: Term) -> bool:
    """Runs a primitive, with a guess for any variable that it needs."""
    args = tuple(map(deref, args))
    if name == "==":
        return machine.unify(*args)
    if len(args) == 1 and type(args[0]) is Ref and machine.any_input(args):
        if name in ("integer", "number"):
            return machine.choose(args, _numbers(machine, ()))
        if name in ("var", "nonvar", "ground"):
            return name != "var"
        if (test := signature_of((name, 1))) and "observer" in test.traits and test.gives and not test.takes:
            return machine.choose(args, [(test.gives[0].type.example,), *[(0,)] * (name == "atomic")])
    try:
        return primitive(machine, *args)
    except Thrown as thrown:
        is_unbound = any(type(t) is Struct and t.name == "instantiation_error" for t in subterms(thrown.ball))
    except Unmodelled:
        return not name.startswith("$")  # the library's own steps rely on those before them
    inputs = args[1:] if (name, len(args)) in trait("builder") else args
    needed = machine.unbound(*inputs) if is_unbound else []
    if not needed:
        return False
    machine.push(_Retry(name, primitive, args), machine.frame)
    atoms = [(atom,) for atom in machine.atoms] if name in ("=..", "functor") else []
    return machine.choose(needed[:1], [*atoms, *_numbers(machine, args)])


def _numbers(machine: _Explorer, operands: Sequence[Term]) -> list[tuple[Term]]:
    """Guesses: those around the operands that have a value, then small ones, then the program's."""
    nearby: list[Term] = []
    for operand in operands:
        with suppress(Thrown, Unmodelled):
            value = evaluate(machine, operand)
            nearby += value, value + 1, value - 1
    return [(guess,) for guess in dict.fromkeys([*nearby, *SMALL_INTEGERS, *machine.numbers])]
