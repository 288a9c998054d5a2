"""What SWI-Prolog adds to a verdict: it replays witnesses, and runs what the interpreter cannot."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from floundercheck import activity
from floundercheck.execution.interpreter.errors import is_instantiation_error
from floundercheck.execution.interpreter.outcomes import Answer, Incident, Misuse, Pending
from floundercheck.execution.swipl.process import Clean, Floundered, Outcome, Seen, SwiProlog, Undecided
from floundercheck.execution.witness.leads import ERRORS, Shown
from floundercheck.execution.witness.witness import (
    ErrorWitness,
    LossWitness,
    MisuseWitness,
    Witness,
    pasteable,
)
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import USER
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, has_functor, variables
from floundercheck.verdict.verdicts import Instantiation, Verdict

TIME_LIMIT = 10  # seconds, for one goal
CANDIDATE_TIME_LIMIT = 3  # for one of the calls that are tried for a mode
PROGRAM_TIME_LIMIT = 30  # for all the goals of one program
REPLAY_RESERVE = 10  # of those, the part that is kept for replaying witnesses
MAX_CANDIDATES = 6

_Witness = TypeVar("_Witness", Witness, LossWitness, MisuseWitness)


class Confirmer:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._prolog = SwiProlog(program)
        self._seconds_left = float(PROGRAM_TIME_LIMIT)
        self._outcomes: dict[object, Outcome] = {}

    def replayed(self, verdict: Verdict) -> Verdict:
        """The verdict, once SWI-Prolog has replayed its witnesses.

        One that SWI-Prolog refutes is withdrawn. One that it cannot replay stays, and says why.
        """
        withdrawn: list[tuple[Span | None, str]] = []

        def kept(
            witness: _Witness, outcome: Outcome, span: Span | None, contrary: str, doubt: str | None
        ) -> list[_Witness]:
            if isinstance(outcome, Undecided):
                return [replace(witness, unconfirmed=outcome.reason)]
            if not isinstance(outcome, Clean):
                return [witness.shown()]
            if not doubt:
                withdrawn.append(
                    (span, f"the witness {witness.text} was not confirmed: {contrary} in SWI-Prolog")
                )
            return []

        witnesses, losses, misuses = list[Witness](), list[LossWitness](), list[MisuseWitness]()
        for each in verdict.witnesses:
            outcome = Seen() if each.confirmed else self._run(each.goal, each.module, TIME_LIMIT)
            is_copy = any(goal.cause and goal.cause.kind == "copy" for goal in each.answer.pending)
            if is_copy and isinstance(outcome, Clean) and outcome.has_leftovers:
                outcome = Undecided("SWI-Prolog leaves domains, which may be the copies' or its solver's own")
            witnesses += kept(each, outcome, each.answer.pending[0].span, "no answer flounders", None)
        for loss in verdict.losses:
            incident = loss.incident
            if incident.deliberate or incident.pending.entailed or incident.kind == "duplicated":
                losses.append(loss)  # no fault in itself
            elif incident.picks_value:
                losses.append(replace(loss, unconfirmed="no goal waits there, for SWI-Prolog to show"))
            else:
                contrary = f"{incident.construct} meets no waiting goal"
                losses += kept(loss, self._watch(loss, incident), incident.span, contrary, incident.doubt)
        for use in verdict.misuses:
            contrary = f"{use.misuse.built_in} gets what it needs"
            misuses += kept(use, self._misuse(use), use.misuse.span, contrary, use.misuse.doubt)
        verdict = replace(verdict, losses=losses, misuses=misuses, withdrawn=withdrawn)
        if witnesses:
            first, *others = witnesses
            verdict = replace(verdict, other_witnesses=others).refuted(
                first, [] if first.confirmed else verdict.assumptions
            )
            remarks = [f"the witness could not be replayed: {first.unconfirmed}"] if first.unconfirmed else []
            return replace(verdict, remarks=remarks)
        if doubtful := verdict.doubtful:
            outcome = self._run(doubtful.goal, doubtful.module, TIME_LIMIT)
            return replace(
                verdict, doubtful=next(iter(kept(doubtful, outcome, None, "", doubtful.answer.doubt)), None)
            )
        if verdict.witness:
            return replace(verdict, witness=None, other_witnesses=[], assumptions=[]).doubted(withdrawn[0][1])
        return verdict

    def errors(self, found: Instantiation, goal: Term | None, module: str) -> Instantiation:
        """Replays the witness, or else decides the goal. A witness that SWI-Prolog refutes is withdrawn."""
        witness = found.witness
        if (tried := witness.goal if witness else goal) is None:
            return found
        outcome = self._to_the_end(tried, module, 0 if witness else REPLAY_RESERVE)
        if isinstance(outcome, Undecided):
            remark = f"the witness could not be replayed: {outcome.reason}" if witness else outcome.reason
            return found if found.kind == "safe" else replace(found, remarks=[*found.remarks, remark])
        assert isinstance(outcome, Clean)
        if outcome.exception is not None and is_instantiation_error(outcome.exception):
            text = pasteable(self._program, tried, module)
            witness = witness or ErrorWitness(tried, module, text, outcome.answers, "it", None, (), ())
            return Instantiation("raises", witness=replace(witness, confirmed=True))
        if witness:
            remark = f"the witness {witness.text} was not confirmed: it raises no such error in SWI-Prolog"
            return Instantiation("unknown", blame=found.blame, remarks=[remark])
        return Instantiation("safe", "run", list(self._program.caveats))

    def replay(self, shown: Shown) -> Seen | Clean | Undecided:
        """`Seen` if SWI-Prolog shows the same fault on the same goal, and `Clean` if it does not."""
        if shown.stand_ins:
            return Undecided("the run used stand-ins")
        outcome = self._replay(shown)
        return Undecided(shown.one_outcome) if shown.one_outcome and isinstance(outcome, Clean) else outcome

    def _replay(self, shown: Shown) -> Seen | Clean | Undecided:
        lead, goal, module = shown.lead, shown.goal, shown.module
        if lead.kind == "waits":
            outcome = self._run(goal, module, TIME_LIMIT)
            return Seen() if isinstance(outcome, Floundered) else outcome
        if shown.error and not shown.caught:  # the program's own files can show it, with no probe in them
            match self._to_the_end(goal, module, 0):
                case Clean(exception=Struct(name="error", args=(Struct(name=name), _))) if (
                    name in ERRORS[lead.kind]
                ):
                    return Seen()
                case Clean() as ending:
                    return ending
        watch = partial(self._prolog.watch_site, goal, module, lead)
        outcome = self._timed((shown.text, lead.kind, lead.site), shown.text, watch, TIME_LIMIT, 0)
        assert not isinstance(outcome, Floundered)
        return outcome

    def with_error_noted(self, verdict: Verdict, goal: Term) -> Verdict:
        outcome = self._run(goal, verdict.module, CANDIDATE_TIME_LIMIT, REPLAY_RESERVE)
        if isinstance(outcome, Clean) and outcome.exception is not None and not outcome.answers:
            return verdict.only_raising(outcome.exception)
        return verdict

    def decide(self, verdict: Verdict, goal: Term) -> Verdict:
        outcome = self._run(goal, verdict.module, TIME_LIMIT, REPLAY_RESERVE)
        if isinstance(outcome, Floundered):
            return verdict.refuted(self._witness(verdict, goal, outcome), [])
        if isinstance(outcome, Undecided):
            return replace(verdict, remarks=[*verdict.remarks, outcome.reason])
        assert isinstance(outcome, Clean)
        copies = verdict.proof.copies if outcome.has_leftovers else []
        return verdict.cleared([*self._program.caveats, *copies], outcome.exception)

    def search(self, verdict: Verdict, goals: Sequence[Term]) -> Verdict:
        for goal in goals[:MAX_CANDIDATES]:
            outcome = self._run(goal, verdict.module, CANDIDATE_TIME_LIMIT, REPLAY_RESERVE)
            if isinstance(outcome, Floundered):
                return verdict.refuted(self._witness(verdict, goal, outcome), [])
        return verdict

    def _run(self, goal: Term, module: str, seconds: float, reserve: float = 0) -> Outcome:
        text = pasteable(self._program, goal, module)
        return self._timed(text, text, partial(self._prolog.run, goal, module), seconds, reserve)

    def _to_the_end(self, goal: Term, module: str, reserve: float) -> Outcome:
        text = pasteable(self._program, goal, module)
        run = partial(self._prolog.run, goal, module, to_the_end=True)
        return self._timed((text, "ending"), text, run, TIME_LIMIT, reserve)

    def _watch(self, witness: LossWitness | MisuseWitness, event: Incident | Misuse) -> Outcome:
        run = partial(self._prolog.watch, witness.goal, witness.module, event)
        return self._timed((witness.text, event.kind, event.span), witness.text, run, TIME_LIMIT, 0)

    def _misuse(self, witness: MisuseWitness) -> Outcome:
        if witness.misuse.kind == "printed":
            return self._watch(witness, witness.misuse)
        outcome = self._to_the_end(witness.goal, witness.module, 0)
        is_error = (
            isinstance(outcome, Clean) and outcome.exception and has_functor(outcome.exception, "error", 2)
        )
        fails = witness.misuse.kind == "tested" and isinstance(outcome, Clean) and not outcome.answers
        return Seen() if is_error or fails else outcome

    def _timed(
        self, key: object, text: str, run: Callable[[float], Outcome], seconds: float, reserve: float
    ) -> Outcome:
        if key not in self._outcomes:
            if (limit := min(seconds, self._seconds_left - reserve)) < 1:
                return Undecided(
                    f"SWI-Prolog has had its share of the {PROGRAM_TIME_LIMIT} seconds for this program"
                )
            activity.working_on(f"in SWI-Prolog: {text}")
            start = time.monotonic()
            self._outcomes[key] = run(limit)
            self._seconds_left -= time.monotonic() - start
        return self._outcomes[key]

    def _witness(self, verdict: Verdict, goal: Term, outcome: Floundered) -> Witness:
        """A witness from SWI-Prolog's answer.

        That does not say where a goal was suspended, so the places are those that the models blame.
        """
        if verdict.doubtful and verdict.doubtful.goal is goal:  # our own run knows them
            return verdict.doubtful.shown()
        notes = (
            verdict.blame or [note for note in verdict.assumptions if note not in self._program.caveats][:1]
        )
        spans = [span for note in notes if (span := self._span(note))]
        pending = tuple(_pending(each, spans, outcome.bound_elsewhere) for each in outcome.pending)
        text = pasteable(self._program, goal, verdict.module)
        return Witness(
            goal, verdict.module, text, Answer(outcome.goal, pending), outcome.number, confirmed=True
        )

    def _span(self, note: Note) -> Span | None:
        place = note.place
        for source in self._program.sources:
            if source.path == place.path:
                return Span(
                    source,
                    source.offset(place.line, place.column),
                    source.offset(place.end_line, place.end_column),
                )
        return None


def _pending(shown: Term, spans: Sequence[Span], bound_elsewhere: bool) -> Pending:
    goal, module = strip_module(shown, USER)
    name, args = (goal.name, goal.args) if type(goal) is Struct else ("", ())
    return Pending(
        goal=goal,
        span=spans[-1] if spans else None,
        declaration=None,
        awaited=tuple(variables(*args[:1]) if name in ("freeze", "when") else variables(goal)),
        names=(),
        constraint=name == "dif" or (module.startswith("clp") and name != "{}"),
        calls=tuple(spans[:-1]),
        finite_domain=module == "clpfd",
        bound_elsewhere=bound_elsewhere and module == "clpfd",
    )
