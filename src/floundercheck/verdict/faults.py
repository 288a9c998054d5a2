"""Decides which candidates for faults of modes and types are faults, by the summaries or else by a run."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from floundercheck import activity
from floundercheck.analysis.summaries.faults.candidates import Candidate, Query
from floundercheck.analysis.summaries.faults.survey import Survey
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.analysis.usage.grounding import Grounding
from floundercheck.execution.shares import Share
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Struct, Term
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.work import Results, Work

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.interpreter import Interpreter
    from floundercheck.execution.witness.directed import DirectedRuns, Lead, Shown
    from floundercheck.execution.witness.uncaught import Uncaught
    from floundercheck.verdict.confirmation import Confirmer

MAX_ATTEMPTS = 4  # runs, for one cause


class Judged(NamedTuple):
    """A candidate that is a fault. Unless it is sure or starts at a singleton, a run has `shown` it."""

    candidate: Candidate
    shown: "Shown | None"
    unconfirmed: str | None = None  # why SWI-Prolog could not replay that run, if it was asked to


class FaultJudge:
    """Keeps the candidates that are sure, that a run shows, or whose variable is a singleton.

    With `confirm`, SWI-Prolog replays the run, and a fault that it does not show is withdrawn.
    """

    def __init__(self, survey: Survey, effort: Effort, results: Results, *, confirm: bool = False) -> None:
        self._results = results
        self._confirm = confirm
        self._survey = survey
        self._effort = effort
        self.unconfirmed: list[Candidate] = []  # one for each cause that no run has shown

    def faults(self, candidates: Iterable[Candidate]) -> Iterator[Judged]:
        """The candidates that are faults, at most one for each cause."""
        by_cause: dict[object, list[Candidate]] = {}
        for candidate in sorted(candidates, key=_order):
            by_cause.setdefault(_cause(candidate), []).append(candidate)
        explained: set[object] = set()
        for number, alike in enumerate(sorted(by_cause.values(), key=lambda e: not e[0].history.cause), 1):
            activity.working_on(f"possible fault {number} of {len(by_cause)}")
            if not alike[0].history.cause and _use(alike[0]) in explained:
                continue
            if (judged := self._judged(alike)) and (judged := self._replayed(judged)):
                explained.update(map(_use, alike))
                yield judged
            else:
                self.unconfirmed.append(alike[0])

    def _judged(self, candidates: list[Candidate]) -> Judged | None:
        if sure := [each for each in candidates if each.is_sure]:
            return self._shown(sure, 1) or Judged(sure[0], None)
        judged = self._shown(candidates, MAX_ATTEMPTS)
        if judged and (outer := self._from_callers(judged.candidate)):
            # A caller with no inputs has just one run, which may be too long to come to the fault.
            is_kept = all(isinstance(each.start, Query) or not each.start.arity for each in outer)
            judged = self._shown(outer, MAX_ATTEMPTS) or (judged if is_kept else None)
        forgotten = (each for each in candidates if each.is_forgotten_result or each.is_forgotten_input)
        return judged or next((Judged(each, None) for each in forgotten), None)

    def uncaught(self, goal: Term, module: str, steps: int) -> "Uncaught | None":
        from floundercheck.execution.witness.uncaught import uncaught_error

        work = Work.on_goal(goal, module, "uncaught", steps)
        return self._results.result(work, lambda: uncaught_error(self._interpreter, goal, module, steps))

    def replay(self, shown: "Shown") -> tuple[bool, str | None]:
        """Whether SWI-Prolog refutes the run, if it is to be asked, and why it could not replay it."""
        if not self._confirm:
            return False, None
        from floundercheck.execution.swipl.process import Clean, Undecided

        outcome = self._confirmer.replay(shown)
        return isinstance(outcome, Clean), outcome.reason if isinstance(outcome, Undecided) else None

    def _replayed(self, judged: Judged) -> Judged | None:
        is_refuted, unconfirmed = self.replay(judged.shown) if judged.shown else (False, None)
        return None if is_refuted else judged._replace(unconfirmed=unconfirmed)

    def _from_callers(self, candidate: Candidate) -> list[Candidate]:
        """The same path from further out, if it depends on inputs that only the program's own calls give.

        Those may keep to a rule that made-up inputs break, such as that a list is never empty.
        """
        start, cause = candidate.start, candidate.history.cause
        is_local = len(candidate.chain) == 1 and not candidate.calls and not (cause and cause.predicate)
        if (
            is_local
            or isinstance(start, Query)
            or not start.arity
            or start in self._survey.table.program.exported
        ):
            return []
        callers = self._survey.callers(start)
        return [candidate._replace(start=outer, calls=calls + candidate.calls) for outer, calls in callers]

    def _shown(self, candidates: list[Candidate], attempts: int) -> Judged | None:
        tried: set[Lead] = set()
        for candidate in candidates if self._effort.steps else ():
            for lead in (each for each in self._leads(candidate) if each not in tried):
                if shown := self._attempt(lead):
                    return Judged(candidate, shown)
                tried.add(lead)
                if len(tried) == attempts:
                    return None
        return None

    def _attempt(self, lead: "Lead") -> "Shown | None":
        steps = Share.MADE_UP.of(self._effort.steps)
        return self._results.result(Work.on_lead(lead, steps), lambda: self._runs.attempt(lead, steps))

    def _leads(self, candidate: Candidate) -> Iterator["Lead"]:
        from floundercheck.execution.witness.directed import Lead

        start, first, last = candidate.start, candidate.chain[0], candidate.chain[-1]
        use = first.use
        assert use.span
        if use.kind == "futile" or use.kind == "stored":  # no error, so nothing for a run to show
            return
        variable = last.variable if last.span == use.span else None
        through = first.span if first.clause and first.inner and first.span != use.span else None
        if isinstance(start, Predicate):
            for outputs in self._outputs(start):
                yield Lead(start, outputs, candidate.route, use.span, use.kind, None, variable, through)
        elif start.inputs and type(goal := start.goal) is Struct:
            predicate = self._survey.table.program.resolve(start.module, goal.name, len(goal.args))
            outputs = frozenset(n for n, arg in enumerate(goal.args) if arg not in start.inputs)
            yield Lead(predicate, outputs, candidate.route, use.span, use.kind, None, variable, through)
        else:
            nothing = Predicate(start.module, "", 0)
            written = start.goal, start.module
            yield Lead(nothing, frozenset(), candidate.route, use.span, use.kind, written, variable, through)

    def _outputs(self, predicate: Predicate) -> list[frozenset[int]]:
        """The modes to run it in: the program's own, or else with the last argument as its result."""
        last = frozenset([predicate.arity - 1] if predicate.arity else [])
        return self._survey.outputs(predicate)[:2] or list(dict.fromkeys([last, frozenset()]))

    @cached_property
    def _confirmer(self) -> "Confirmer":
        from floundercheck.verdict.confirmation import Confirmer

        return Confirmer(self._survey.table.program)

    @cached_property
    def _interpreter(self) -> "Interpreter":
        from floundercheck.execution.interpreter.interpreter import Interpreter

        return Interpreter(self._survey.table.program)

    @cached_property
    def _runs(self) -> "DirectedRuns":
        from floundercheck.execution.witness.directed import DirectedRuns

        table = self._survey.table
        return DirectedRuns(table.program, Grounding(table).on_success, CallGraph(table), self._interpreter)


def _cause(candidate: Candidate) -> object:
    cause = candidate.history.cause
    return (cause.span, cause.position) if cause and cause.predicate else _use(candidate)


def _use(candidate: Candidate) -> object:
    """The goal at which the fault is manifest, and its variable."""
    first = candidate.chain[0]
    return first.span or first.use.span, first.variable and first.variable.name, first.use.raises


def _order(candidate: Candidate) -> tuple[object, ...]:
    """Sorts candidates, the gravest and plainest first. Places settle ties, so the order of work does not."""
    first = candidate.chain[0]
    places = [(each.source.path, each.start) for each in candidate.route]
    is_query = isinstance(candidate.start, Query)
    return (
        not first.use.raises,
        not candidate.is_sure,
        len(candidate.calls),
        len(candidate.chain),
        is_query,
        places,
    )
