"""A run on unknown inputs that decides each test so as to get nearer to a lead's site.

If it does not get there, it can tell which of its decisions are likeliest to blame.
"""

from collections.abc import Callable, Hashable
from itertools import islice, takewhile, zip_longest
from typing import TypeAlias, get_args

from floundercheck.execution.interpreter.code import Code
from floundercheck.execution.interpreter.control import Exit, ExitTest
from floundercheck.execution.interpreter.errors import Thrown
from floundercheck.execution.interpreter.findall import ExitCollect
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.resolution import Retry
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.values import Continuation, Frame
from floundercheck.execution.stand_ins.directed import DirectedStandIns
from floundercheck.execution.unknowns import builtins
from floundercheck.execution.unknowns.decisions import Decisions, Key
from floundercheck.execution.unknowns.machine import Abandoned, LazyMachine, Leaning
from floundercheck.execution.unknowns.values import fix_closure
from floundercheck.execution.witness.course import (
    CALL,
    DETOUR,
    FAR,
    MAX_AHEAD,
    MAX_RULES,
    Course,
    is_within,
    links,
)
from floundercheck.execution.witness.watching import Watcher
from floundercheck.program.core.goals import (
    Call,
    Catch,
    Collect,
    Cut,
    Goal,
    IfThenElse,
    MetaCall,
    Not,
    Unify,
    Wait,
)
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term

Score: TypeAlias = tuple[
    int, int
]  # the targets that are left, and the distance to them: the less, the better
Placed: TypeAlias = Call | MetaCall | Unify | Cut | IfThenElse | Not | Wait | Collect | Catch
PLACED = get_args(Placed)

MAX_DECISIONS = 300
MAX_VISITS = 3  # of the site without the fault, each after new decisions
WORST: Score = FAR, FAR


class SteeredMachine(LazyMachine):
    def __init__(
        self,
        code: Code,
        steps: int,
        decisions: Decisions,
        course: Course,
        stand_ins: DirectedStandIns,
        watcher: Watcher,
    ) -> None:
        super().__init__(code, steps, stand_ins.database, decisions)
        self.course = course  # to the targets that this derivation has not passed
        self.score = WORST  # the best that this derivation has had
        self.best = WORST
        self.reached: set[Span] = set()  # while it was at its best
        self._whole_course = course
        self._stand_ins = stand_ins
        self._watcher = watcher
        self._terms: Callable[[], tuple[Term, ...]] = tuple  # those of the goal at hand
        self._blamed: list[Key] = []  # for the failures at the best score, the latest last
        self._decided = 0  # how many decisions had been made by the last of those
        self._visits: set[int] = set()
        self.handlers = {**code.handlers, **dict.fromkeys(PLACED, SteeredMachine._step), Retry: _retry}
        self.on_throw = self._thrown

    def suspects(self) -> list[Key]:
        """The decisions that could have gone another way, those likeliest to have stopped the run first."""
        keys = [*self.decisions.taken]
        by_turns = zip_longest(reversed(self._blamed), reversed(keys[: self._decided]))
        ordered = dict.fromkeys([*(key for pair in by_turns for key in pair if key), *keys])
        return [key for key in ordered if self.decisions.untried.get(key)]

    def note_failure(self) -> None:
        if self.score == self.best and self.decisions.taken:
            self._blamed += [*self.blamed(*self._terms())[::-1], *self.refusals]
            self._decided = len(self.decisions.taken)

    def lean(self, *, in_head: bool = False) -> Leaning:
        course, continuation = self.course, self._on_success(in_head)
        success = course.of_clause(self.clause, self.activation) if in_head and self.clause else FAR
        success = min(success, course.ahead(continuation, self.choices)) // DETOUR
        failure = course.on_failure(self.choices) // DETOUR
        self.charge(4 * STEP)
        if success < failure:
            return Leaning.ONLY_SUCCESS if failure >= FAR // DETOUR else Leaning.SUCCESS
        return Leaning.FAILURE if failure < success or course.is_negated(continuation) else Leaning.EITHER

    def goes_round(self, *, in_head: bool = False) -> bool:
        if self.forced or not self.choices:
            return True
        shared = {id(each) for each in links(self.choices[-1].continuation)}
        ancestry = islice((self.activation if in_head else self.frame.activation).ancestry(), MAX_AHEAD)
        active = {each.site.predicate for each in ancestry if type(each.site) is Call}
        self.charge(2 * STEP)
        ahead = [*links(self._on_success(in_head))]
        ends = (type(step) for step, _, _ in ahead if isinstance(step, Exit | Cut))
        if next(ends, None) is ExitCollect:  # it comes back for more
            return True
        for step, _, _ in takewhile(lambda each: id(each) not in shared, ahead):
            goal = step.goal.then if type(step) is ExitTest else step
            if isinstance(goal, Goal) and not active.isdisjoint(self.course.atlas.called(goal)):
                return True
        return False

    def _on_success(self, in_head: bool) -> Continuation:
        if not (in_head and self.clause):
            return self.continuation
        return self.program.body(self.clause), Frame({}, 0, 0, self.activation), self.continuation

    def wants_error(self) -> bool:
        error = self.course.ahead(self.continuation, self.choices, raising=True)
        return error < FAR and error // CALL < self.course.ahead(self.continuation, self.choices) // CALL

    def backtrack(self) -> bool:
        self.note_failure()
        return super().backtrack()

    def _thrown(self, _: Machine, thrown: Thrown) -> None:
        self.note_failure()
        self._watcher.thrown(self, thrown)

    def _deciding(self, unify: Callable[[], bool], place: Hashable) -> bool:
        unified = super()._deciding(unify, place)
        if unified and place is None and self.clause and self.clause.span in self.course.targets:
            self._pass(self.clause.span)
        return unified

    def _pass(self, target: Span) -> None:
        if target != self._watcher.lead.site or self._watcher.lead.kind == "waits":
            self.assign(self, "course", self.course.without(target))

    def _step(self, goal: Placed, frame: Frame) -> bool:
        span = goal.span
        self.place = span or (goal.predicate if type(goal) is Call else goal)
        if span:
            self._follow(goal, frame, span)
        if type(goal) is Unify:
            self._terms = lambda: self.build_all((goal.left, goal.right), dict(frame.bindings))
        elif type(goal) is MetaCall:
            closure, *extra = self.build_all((goal.closure, *goal.extra), frame.bindings)
            fix_closure(self, closure, extra)
        elif type(goal) is Call:
            self._terms = lambda: self.activation.args
            if len(goal.predicate.clauses) > 1:
                self._aim_at_clause(goal, frame)
            if goal.predicate.builtin:
                return builtins.call(self, goal, frame, self._stand_ins.call)
            return self._stand_ins.call(self, goal, frame)
        return self.code.handlers[type(goal)](self, goal, frame)

    def _follow(self, goal: Placed, frame: Frame, span: Span) -> None:
        """Keeps the score, at each goal of a clause that lies on the way."""
        if len(self.decisions.taken) > MAX_DECISIONS or len(self._visits) > MAX_VISITS:
            raise Abandoned("the inputs grow without showing the fault")
        caller = frame.activation.site
        if type(caller) is not Call or self._whole_course.of_predicate(caller.predicate) < FAR:
            score = (
                len(self.course.targets),
                self.course.ahead((goal, frame, self.continuation), self.choices),
            )
            if score < self.score and score[1] < FAR:
                self.assign(self, "score", score)
                if score < self.best:
                    self.best, self.reached = score, set()
                    self._blamed, self._decided = [], len(self.decisions.taken)
                    self.refusals = self.refusals[-4:]
        if self.score == self.best:
            self.reached.add(span)
        if span in self.course.targets:
            self._pass(span)
        if span == self._watcher.lead.site:
            self._visits.add(len(self.decisions.taken) * (self._watcher.lead.kind != "waits"))
            self._watcher.before(self, goal, frame)

    def _aim_at_clause(self, goal: Call, frame: Frame) -> None:
        """Shapes the inputs for the clause that is wanted, before an earlier clause rules that shape out."""
        predicate = goal.predicate
        if not (predicate.meta_arguments or self.course.of_predicate(predicate) < FAR):
            return
        args = self.build_all(goal.args, frame.bindings)
        if not self.open_unknowns(*args):
            return
        activation, clauses = self.activate(goal, args, frame), predicate.clauses
        if len(clauses) > MAX_RULES:
            clauses = [
                each
                for each in clauses
                if each.span and any(is_within(t, each.span) for t in self.course.targets)
            ]
        distances = [self.course.of_clause(each, activation) // CALL for each in clauses]
        nearest = min(distances, default=FAR)
        if nearest < self.course.ahead(self.continuation, self.choices) // CALL:
            self.clause, height = clauses[distances.index(nearest)], len(self.trail)
            if self.clause is not predicate.clauses[0]:
                self.forced = Leaning.SUCCESS
                self.unify_head(self.clause.args, args, {})
                self.forced = None
                self.undo_quietly(height)


def _retry(machine: SteeredMachine, step: Retry, frame: Frame) -> bool:
    machine.activation = step.activation
    return machine.code.handlers[Retry](machine, step, frame)
