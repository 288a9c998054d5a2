"""Finds the clause or delay to blame for a real answer that a model rules out.

The model can judge only the calls that it has claims for. Below the deepest of those that is wrong, the
helpers have none, so they are judged by what they did with the variables that were left unbound.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.interpreter.outcomes import Answer, ProofNode
from floundercheck.graphs import reachable
from floundercheck.model.instances import term_text
from floundercheck.model.outcomes import Cause
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.naming import argument_names
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import (
    NIL,
    Struct,
    Term,
    Var,
    has_functor,
    map_compounds,
    occurrences,
    rename,
    substitute,
    subterms,
    variables,
    variant_key,
)
from floundercheck.syntax.wording import clipped

MAX_TRIED = 200  # helpers' arguments, or waiting goals, that are tried for one answer
STEPS = 2_000  # for a goal that is run without its delay
MAX_CALL_LENGTH = 60

# Whether the model allows this answer of a predicate, floundered or not. None if it does not say.
Judge: TypeAlias = Callable[[Predicate, Sequence[Term], bool], bool | None]


class Derivation:
    """The proof tree of one answer, searched for its cause.

    `judge_goal` judges the root, and `judge` the calls.
    """

    def __init__(self, program: Program, goal: Term, answer: Answer, judge: Judge, judge_goal: Judge) -> None:
        assert answer.proof
        self._program, self._goal, self._answer = program, goal, answer
        self._nodes = reachable(answer.proof.children[:1], lambda node: node.children)  # parents first
        self._judges = dict.fromkeys(self._nodes, judge) | dict.fromkeys(self._nodes[:1], judge_goal)
        self._parents = {child: node for node in self._nodes for child in node.children}
        every = {var for each in answer.pending for var in each.awaited}
        self._awaited: dict[ProofNode, set[Var]] = {}  # at or below each call that has floundered
        for node in reversed(self._nodes):
            below = [self._awaited[child] for child in node.children if child in self._awaited]
            if node.waiting or below:
                self._awaited[node] = every.intersection(variables(node.goal) if node.waiting else ()).union(
                    *below
                )

    def cause(self) -> Cause | None:
        wrong = next((node for node in reversed(self._nodes) if self._allows(node) is False), None)
        if wrong is None or wrong.predicate is None:
            return None
        blamed, message = next(self._suspects(wrong), (wrong, None))
        span = blamed.declaration or (blamed.clause and blamed.clause.span) or blamed.span
        if span is None or span.source not in self._program.sources:
            return None
        ancestry = reachable([blamed], lambda node: [self._parents[node]] if node in self._parents else [])
        calls = (node.span for node in reversed(ancestry) if node.span and node.span != span)
        return Cause(span, message, path_through(self._program, calls), wrong.predicate)

    def _allows(self, node: ProofNode, args: Sequence[Term] | None = None) -> bool | None:
        if node.predicate is None:
            return None
        return self._judges[node](node.predicate, args or _args(node), node in self._awaited)

    def _helpers(self, top: ProofNode) -> list[ProofNode]:
        """The calls below it on which the model has no opinion, the deepest first."""
        found = reachable([top], lambda node: [each for each in node.children if self._allows(each) is None])
        return found[:0:-1]

    def _suspects(self, wrong: ProofNode) -> Iterator[tuple[ProofNode, str | None]]:
        """The calls that may have caused the wrong one, each with a message, the likeliest first."""
        if wrong not in self._awaited:
            yield from self._giving_wrong_part(wrong)
            return
        # A call that waits only for variables of its own flounders whatever its caller does.
        closed = (
            node
            for node in self._helpers(wrong)
            if node.clause
            and self._awaited.get(node)
            and self._awaited[node].isdisjoint(variables(node.goal))
        )
        top = next(closed, wrong)
        yield from self._leaving_unbound(top)
        yield from self._waiting_needlessly(top)
        if top is not wrong:
            yield top, f"this clause of {top.predicate} waits for a variable of its own, which nothing binds"

    def _leaving_unbound(self, top: ProofNode) -> Iterator[tuple[ProofNode, str]]:
        """The helpers that drop an awaited variable which no waiting goal could still bind."""
        held = {
            var for each in self._answer.pending for var in variables(each.goal) if var not in each.awaited
        }
        suspects, given = self._awaited[top] - held, set(variables(top.goal))
        for wanted in (suspects - given, suspects & given):
            for node in self._helpers(top):
                for position, arg in enumerate(_args(node)):
                    if type(arg) is Var and arg in wanted and _drops(node, position):
                        yield node, _gives(node, position, "leaves {} unbound")

    def _waiting_needlessly(self, top: ProofNode) -> Iterator[tuple[ProofNode, str]]:
        """The goals that wait for their own results."""
        for node in [each for each in self._helpers(top) if each.waiting][:MAX_TRIED]:
            if self._awaited[node] and self._would_bind(node, self._awaited[node]):
                shown = term_text(self._program, self._program.main_module, node.goal)
                yield node, f"this delay holds back {shown}, which could run and bind what it waits for"

    def _would_bind(self, node: ProofNode, awaited: set[Var]) -> bool:
        """Whether the goal, with no delay, has just one answer, which is clean and binds these variables."""
        goal, predicate, module = node.goal, node.predicate, self._program.main_module
        if predicate:
            module = predicate.module
        elif (has_functor(goal, "when", 2) or has_functor(goal, "freeze", 2)) and node in self._parents:
            caller = self._parents[node].predicate
            goal, module = goal.args[1], caller.module if caller else module
        else:
            return False
        own = [var for var in variables(goal) if var in awaited]
        asked = rename(Struct(",", (goal, Struct("ground", (Struct("awaited", tuple(own)),)))), {})
        delays = predicate.delays if predicate else []
        kept, delays[:] = [*delays], []
        try:
            run = Interpreter(self._program).run(asked, module, steps=STEPS)
            answers = list(run)
        finally:
            delays[:] = kept
        is_clean = run.complete and run.exception is None and not any(each.pending for each in answers)
        return bool(own) and is_clean and len(answers) == 1

    def _giving_wrong_part(self, wrong: ProofNode) -> Iterator[tuple[ProofNode, str]]:
        """The helpers that give a part of the answer, where some other term would have made it right."""
        inputs = {variant_key(term) for term in subterms(self._goal) if type(term) is not Var}
        parts = [(node, at, arg) for node in self._helpers(wrong) for at, arg in enumerate(_args(node))]
        for node, position, part in parts[:MAX_TRIED]:
            is_given = (
                _drops(node, position)
                if type(part) is Var
                else node.clause and variant_key(part) not in inputs
            )
            others = (Struct(NIL), 0, Struct("a")) if is_given else ()
            if any(
                self._allows(wrong, [_replaced(arg, part, other) for arg in _args(wrong)]) for other in others
            ):
                shown = (
                    term_text(self._program, self._program.main_module, part)
                    .replace("{", "{{")
                    .replace("}", "}}")
                )
                yield (
                    node,
                    _gives(
                        node,
                        position,
                        "leaves {} unbound" if type(part) is Var else f"gives {shown} for {{}}",
                    ),
                )


def path_through(program: Program, calls: Iterable[Span]) -> list[Note]:
    return [
        Note(call.place, f"reached through {clipped(' '.join(call.text.split()), MAX_CALL_LENGTH)}")
        for call in dict.fromkeys(calls)
        if call.source in program.sources
    ]


def _args(node: ProofNode) -> tuple[Term, ...]:
    goal = strip_module(node.goal, "")[0]
    return goal.args if node.predicate and type(goal) is Struct else ()


def _drops(node: ProofNode, position: int) -> bool:
    """Whether the call hands this unbound argument to nobody, though some clause has a use for it."""
    if not (node.clause and node.predicate):
        return False
    variable = _args(node)[position]
    if occurrences(node.goal, *(child.goal for child in node.children))[variable] > 1:  # type: ignore[index]
        return False
    return any(
        type(arg := clause.args[position]) is not Var or occurrences(*clause.args, clause.body)[arg] > 1
        for clause in node.predicate.clauses
    )


def _gives(node: ProofNode, position: int, what: str) -> str:
    assert node.predicate
    name = f"argument {position + 1} ({argument_names(node.predicate)[position]})"
    return f"this clause of {node.predicate} {what.format(name)}"


def _replaced(term: Term, part: Term, other: Term) -> Term:
    if type(part) is Var:
        return substitute(term, {part: other})
    same = variant_key(part, part)

    def swap(each: Term) -> Term:
        return other if variant_key(part, each) == same else each

    return swap(map_compounds(term, lambda compound: compound.with_args(map(swap, compound.args))))
