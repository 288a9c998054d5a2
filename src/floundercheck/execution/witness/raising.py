"""The search for a call that raises an instantiation error which nothing catches."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, tee
from typing import NamedTuple

from floundercheck.analysis.summaries.raising import is_other_error
from floundercheck.domain.modes import Mode
from floundercheck.execution.interpreter.errors import is_instantiation_error, is_rough
from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.interpreter import Run
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.misuses import uncharged
from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.execution.shares import Share
from floundercheck.execution.witness.candidates import Candidates
from floundercheck.execution.witness.samples import is_member
from floundercheck.execution.witness.search import Leads, Searcher, why_stopped
from floundercheck.execution.witness.trials import MAX_CANDIDATES, START_COST, traced_again
from floundercheck.execution.witness.witness import ErrorWitness
from floundercheck.program.core.goals import Call
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, struct, substitute, variables

MAX_SHRINKS = 200  # smaller goals that are tried for one witness


class Sought(NamedTuple):
    """What the runs of a goal or a mode have shown."""

    witness: ErrorWitness | None = None
    is_complete: bool = False  # the whole search tree was run, and nothing in it raises
    assumptions: Sequence[Note] = ()
    remarks: Sequence[str] = ()  # why the runs do not settle it


class ErrorSearcher(Searcher):
    def in_goal(self, goal: Term, module: str, steps: int) -> Sought:
        run = self._exhausted(goal, module, steps)
        if _raises(run):
            return Sought(self._witness(goal, module, run))
        if run.stopped:
            return Sought(remarks=[why_stopped(run.stopped, steps)])
        if run.exception is not None and (run.doubt or _may_be_one(run.exception)):
            return Sought(remarks=[run.doubt or "the run ended in an error whose kind is not modelled"])
        if run.exception is not None and _also_lacks_a_value(run.machine):
            return Sought(remarks=["the run ended in another error, but Prolog may first miss a value there"])
        if why := run.machine.unseen_error:
            return Sought(remarks=[f"the run raises no such error, but {why}"])
        return Sought(is_complete=run.complete, assumptions=run.assumptions)

    def in_mode(self, mode: Mode, module: str, steps: int, places: Sequence[Place]) -> Sought:
        """Searches the mode for a call that raises.

        `places` lie on the way to where the models allow that.
        """
        predicate = self._program.resolve(module, mode.name, len(mode.args))
        candidates = Candidates(self._graph, predicate, mode.name, [arg.type for arg in mode.args])
        left, tried = steps, 0
        odd: list[str] = []  # calls that raise, but were given an output that is partly bound

        def spend(used: int) -> None:
            nonlocal left
            left -= used

        def raising(goals: Iterable[Struct]) -> tuple[Struct, Run] | None:
            nonlocal tried
            for goal in goals:
                if left <= 0:
                    break
                run = self._exhausted(goal, module, max(steps // min(8 << tried, 200), START_COST))
                spend(run.steps_used + START_COST)
                tried += 1
                if _raises(run) and _has_plain_outputs(goal, mode):
                    return goal, run
                if _raises(run):
                    odd.append(self._pasteable(goal, module, run))
            return None

        leads = Leads(None, [places])
        narrowed = self._narrowed(predicate, candidates.inputs(module), leads, Share.SIDE.of(steps), spend)
        goals, again = tee(islice(candidates.goals(narrowed), MAX_CANDIDATES))
        if not (found := raising(goals)):
            left, before = max(left, Share.SIDE.of(steps)), islice(again, tried)
            found = raising(each for goal in before for each in _half_bound(goal, mode))
        if not found:
            remark = (
                f"{odd[0]} raises, but only calls with an output that is partly bound were seen to"
                if odd
                else None
            )
            return Sought(remarks=[remark or f"no call that raises was found; calls tried: {tried}"])
        left, limit = max(left, Share.SIDE.of(steps)), tried + MAX_SHRINKS
        while tried < limit and (smaller := raising(candidates.smaller(found[0]))):
            found = smaller
        return Sought(self._witness(found[0], module, found[1]))

    def _exhausted(self, goal: Term, module: str, steps: int) -> Run:
        run = self._interpreter.run(goal, module, steps=steps)
        run.minds_waiting = False
        deque(run, maxlen=0)
        return run

    def _witness(self, goal: Term, module: str, run: Run) -> ErrorWitness | None:
        """The witness for a run that raised, with its details taken from a second, traced run."""
        again = traced_again(self._interpreter, goal, module, run)
        again.minds_waiting = False
        answers = sum(1 for _ in again)
        if not (_raises(again) and again.thrown):
            return None
        machine, written = again.machine, again.machine.activation.as_written()
        culprit = str(written.site.predicate) if type(written.site) is Call else "this call"
        text = self._pasteable(goal, module, run)
        witness = ErrorWitness(goal, module, text, answers, culprit, written.span, (), ())
        with uncharged(machine):  # it gives up at a term that is cyclic, or too large
            explainer = Explainer(machine)
            witness = replace(witness, calls=explainer.calls(written))
            unbound = set(again.thrown.unbound or again.thrown.unbounded)
            witness = replace(witness, names=explainer.holders(written, unbound))
            top = next((each for each in [*machine.activation.ancestry()][::-1] if each.caller), written)
            if type(top.site) is Call:
                witness = replace(witness, state=tuple(map(explainer.term, top.args)))
        return witness


def _has_plain_outputs(goal: Struct, mode: Mode) -> bool:
    """Whether each output is unbound or ground. A proof covers other terms, but they make poor witnesses."""
    outputs = (arg for arg, own in zip(goal.args, mode.args, strict=True) if own.is_output)
    return all(type(arg) is Var or not variables(arg) for arg in outputs)


def _half_bound(goal: Struct, mode: Mode) -> Iterator[Struct]:
    """The goal with an open expression for a variable of an input. It passes `nonvar/1`, and is no value."""
    for var in variables(*(arg for arg, own in zip(goal.args, mode.args, strict=True) if not own.is_output)):
        args = [substitute(arg, {var: struct("+", Var(), 1)}) for arg in goal.args]
        if all(is_member(arg, own.type) for arg, own in zip(args, mode.args, strict=True)):
            yield goal.with_args(args)


def _raises(run: Run) -> bool:
    ball = run.exception
    return ball is not None and is_instantiation_error(ball) and not (run.doubt or is_rough(ball))


def _also_lacks_a_value(machine: Machine) -> bool:
    """Whether the built-in that raised has an unbound argument that it may need.

    Of two faults in one call, Prolog need not report the one that we do.
    """
    activation = machine.activation.as_written()
    site, args = activation.site, [deref(arg) for arg in activation.args]
    if type(site) is not Call or not (site.predicate.builtin and site.predicate.signature):
        return False
    signature = site.predicate.signature
    unbound = {own for own, arg in zip(signature.args, args, strict=True) if type(arg) is Ref}
    return all(any(each.term in unbound for each in way) for way in signature.needs)


def _may_be_one(ball: Term) -> bool:
    """Whether a real Prolog might raise an instantiation error in place of this error of ours."""
    if not (is_rough(ball) and has_functor(ball, "error", 2)):
        return False
    formal = ball.args[0]
    is_about_variables = bool(variables(formal)) or has_functor(formal, "instantiation_error", 0)
    return is_about_variables and not is_other_error(formal)
