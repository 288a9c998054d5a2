"""Checks a model: its claims by the analysis and by runs, and its promises as queries."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.analysis.proof.attempts import Proof
from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.analysis.summaries.contradictions import contradictions
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.domain.modes import Mode
from floundercheck.domain.types import GROUND, Type
from floundercheck.graphs import reachable
from floundercheck.model.checking import check_model
from floundercheck.model.claims import Claim, Model, is_in
from floundercheck.model.outcomes import Counterexample, ModelStatus, Outcome, Violation
from floundercheck.model.promises import Kind, Promise, WrittenPromise
from floundercheck.model.vacuity import for_outputs
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import SYSTEM, USER, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, Var, conjunction, in_module, struct, variables
from floundercheck.syntax.wording import did_you_mean, similar
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.counterexamples import DEFAULT_STEPS, GOALS_PER_MODE, Refuter, with_counterexamples
from floundercheck.verdict.effort import Effort

_SEVERITY = (ModelStatus.MODEL, ModelStatus.HOLDS, ModelStatus.UNKNOWN, ModelStatus.VIOLATED)


@deep_recursion()
def check_with_runs(program: Program, model: Model, steps: int = DEFAULT_STEPS) -> Outcome:
    check = _Check(program, model, steps)
    outcome = check_model(program, model) if model.claims else Outcome(ModelStatus.MODEL)
    if steps and outcome.verdict in (ModelStatus.UNKNOWN, ModelStatus.VIOLATED):
        outcome = with_counterexamples(outcome, model, check.refuter)
    broken = [
        *check.broken_assumptions(),
        *(each for promise in model.promises for each in check.of(promise)),
    ]
    found = [ModelStatus.VIOLATED if each.certain else ModelStatus.UNKNOWN for each in broken]
    if broken and outcome.verdict is ModelStatus.HOLDS:  # that the claims are not closed is no part of it
        outcome = replace(outcome, violations=[], strengthening=[])
    unused = [
        Note(span.place, f"this `assume` has no effect: {why}")
        for span, why in program.unused_assumed.items()
        if span.source is model.source
    ]
    return replace(
        outcome,
        verdict=max([outcome.verdict, *found], key=_SEVERITY.index),
        violations=check.with_consequences([*outcome.violations, *broken]),
        assumptions=sorted({*outcome.assumptions, *check.assumptions}),
        warnings=sorted([*outcome.warnings, *unused, *check.warnings()]),
    )


def leaving(prover: Prover, mode: Mode, results: Mapping[int, Type]) -> Proof:
    """Tries to prove that a call leaves its results bound, so that a goal that waits for them is woken."""
    question = Question.of_mode(mode, USER)
    args = list(question.types)
    tests = [struct("ground" if type_ is GROUND else "nonvar", args[at]) for at, type_ in results.items()]
    return _followed_by(prover, question, conjunction(tests))


def has_no_answer(prover: Prover, mode: Mode) -> bool:
    return _followed_by(prover, Question.of_mode(mode, USER), struct("nonvar", Var())).safe


def _followed_by(prover: Prover, question: Question, condition: Term) -> Proof:
    wait = in_module(SYSTEM, struct("when", condition, Struct("true")))
    return prover.prove(replace(question, goal=conjunction([question.goal, wait])))


class _Check:
    def __init__(self, program: Program, model: Model, steps: int) -> None:
        self._program, self._model, self._steps = program, model, steps
        self.assumptions: set[Note] = set()

    @cached_property
    def checker(self) -> Checker:
        domain = self._model.domain if self._model.names_domain else None
        return Checker(self._program, domain, True, Effort(self._steps * GOALS_PER_MODE))

    @cached_property
    def refuter(self) -> Refuter:
        return Refuter(self.checker, self._steps, self._model.judge)

    def broken_assumptions(self) -> Iterator[Violation]:
        for each in contradictions(self.checker.prover.summaries) if self._program.assumed else ():
            yield Violation(each.assumed, each.predicate, "", each.span, each.message, certain=True)
        for claim in self._model.claims.values():
            yield from (
                self._asserts_against(claim) if claim.subject.predicate in self._program.assumed else ()
            )

    def _asserts_against(self, claim: Claim) -> Iterator[Violation]:
        """Asserted facts are taken to be as assumed, so the ground ones are checked here."""
        predicate, stage = claim.subject
        name = self._model.names.write(predicate, stage)
        for head in self._program.assertions.heads(predicate) if stage in (Stage.P, Stage.SF) else ():
            if (
                head.call.span
                and not variables(*head.args)
                and not self._model.allows(predicate, stage, head.args)
            ):
                message = f"this asserts what the claim for {name} rules out"
                yield Violation(claim, predicate, name, head.call.span, message, certain=True)

    def with_consequences(self, violations: list[Violation]) -> list[Violation]:
        """Marks as passed on each violation that no run shows, and that has a refuted callee."""
        refuted = {each.predicate for each in violations if each.example}

        def is_result(violation: Violation) -> bool:
            if violation.certain or violation.example or not refuted:
                return False
            called = reachable([self.checker.prover.written.relation(violation.predicate)], Summary.callees)
            return any(each.predicate in refuted for each in called)

        return [replace(each, passed_on=True) if is_result(each) else each for each in violations]

    def warnings(self) -> Iterator[Note]:
        """A warning for each promise that no call can make use of."""
        for promise in self._model.promises:
            if promise.kind is not Kind.EXPORTED and (why := self._why_vacuous(promise)):
                yield Note(promise.span.place, why)

    def _why_vacuous(self, promise: Promise) -> str | None:
        if promise.words() != promise.kind.value and all(
            has_no_answer(self._quick, mode) for mode in promise.modes
        ):
            return f"this says little: no such call of {promise.predicate} can succeed"
        return for_outputs(promise.predicate, promise.modes)

    @cached_property
    def _quick(self) -> Prover:
        return Prover(self._program, refine=False, summaries=self.checker.prover.summaries)

    def of(self, promise: WrittenPromise) -> list[Violation]:
        """The promise's one violation, if any: a mode that is refuted, or else the first unproved one."""
        checks = {
            Kind.FLOUNDERS: self._flounders,
            Kind.RAISES: self._raises,
            Kind.LEAVES: self._leaves,
            Kind.EXPORTED: self._exported,
        }
        found: list[Violation] = []
        for mode in promise.modes:
            found += checks[promise.kind](promise, mode)
            if found and found[-1].certain:
                return found[-1:]
        return found[:1]

    def _exported(self, promise: WrittenPromise, mode: Mode) -> Iterator[Violation]:
        module, key = self._program.modules.get(mode.module or ""), (mode.name, len(mode.args))
        is_public = module is not None and (module.name == USER or module.exporter(key))
        if not (is_public and promise.predicate.defined):
            others = [each for each in self._program.exported if each is not promise.predicate]
            near = similar(mode.name, (each.name for each in others))
            hint = did_you_mean(sorted(str(each) for each in others if each.name in near))
            what = "exported" if promise.predicate.defined else "defined"
            message = f"{mode.name}/{key[1]} is no longer {what}{'' if promise.predicate.defined else hint}"
            yield self._violation(promise, mode, promise.predicate.span or promise.span, message)

    def _flounders(self, promise: WrittenPromise, mode: Mode) -> Iterator[Violation]:
        verdict = self.checker.mode(mode, promise.span)
        if verdict.kind == "safe":
            self.assumptions.update(verdict.assumptions)
            return
        example = None
        if shown := verdict.witness:
            example = self.refuter.of_witness(
                shown.goal, shown.module, shown.number, lambda _, __, stuck: not stuck
            )
        yield self._failed(promise, mode, example, verdict.blame)

    def _raises(self, promise: WrittenPromise, mode: Mode) -> Iterator[Violation]:
        verdict = self.checker.instantiation(mode, USER, promise.span)
        if verdict.kind == "safe":
            self.assumptions.update(verdict.assumptions)
            return
        example = self.refuter.of_error(verdict.witness, promise.predicate) if verdict.witness else None
        yield self._failed(promise, mode, example, verdict.blame)

    def _leaves(self, promise: WrittenPromise, mode: Mode) -> Iterator[Violation]:
        proof = leaving(self.checker.prover, mode, promise.results)
        if proof.safe:
            self.assumptions.update(proof.assumptions)
            return

        def judge(_: Predicate, args: Sequence[Term], flounders: bool) -> bool:
            return not flounders and all(is_in(args[at], t) for at, t in promise.results.items())

        example = self.refuter.in_mode(mode, promise.predicate, judge, []) if self._steps else None
        yield self._failed(promise, mode, example, proof.blame.chain)

    def _failed(
        self, promise: WrittenPromise, mode: Mode, example: Counterexample | None, blame: Sequence[Note]
    ) -> Violation:
        predicate, cause = promise.predicate, example and example.cause
        span = cause.span if cause else predicate.span or promise.span
        if example:
            message = (cause and cause.message) or ""
            violation = self._violation(promise, mode, span, message)
            return replace(violation, example=example, passed_on=bool(cause and cause.wrong is not predicate))
        sources = {source.path: source for source in self._program.sources}
        doubts = [note for note in blame if note.place.path in sources]
        message = f"it cannot be proved that {predicate} {promise.words([mode])}"
        if doubts and doubts[-1] is blame[-1]:
            place, why = doubts.pop()
            source, message = sources[place.path], f"{message}: {why}"
            span = Span(
                source,
                source.offset(place.line, place.column),
                source.offset(place.end_line, place.end_column),
            )
        return replace(self._violation(promise, mode, span, message), certain=False, doubts=tuple(doubts))

    @staticmethod
    def _violation(promise: WrittenPromise, mode: Mode, span: Span, message: str) -> Violation:
        return Violation(promise, promise.predicate, promise.words([mode]), span, message, certain=True)
