"""The calls that a clause is written to make: its goals, and the closures that it hands to meta-predicates.

A closure counts only if its callee does nothing with that argument but call it, so no data is taken for a
call. The summaries find more calls, but also some that a test on the closure rules out.
"""

from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.program.compile.compiler import compile_call, compile_goal
from floundercheck.program.core.closures import GRAMMAR_BODY, open_lambda, strip_module
from floundercheck.program.core.goals import FAIL, And, Call, Catch, Goal, MetaCall, inner_goals, subgoals
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, may_unify, occurrences

MAX_DEPTH = 20  # of closures within closures, and of predicates that pass one on

_UNDEFINED = read_term("error(existence_error(procedure, _), _)")


class _Use(NamedTuple):
    """How a closure is called: with so many more arguments, in this module or else in the caller's."""

    extra: int
    is_grammar: bool
    module: str | None


class WrittenCalls:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._uses: dict[tuple[Predicate, int], _Use | None] = {}

    def of(self, clause: Clause) -> Iterator[Call]:
        """The clause's calls, but for those after `fail`, and those whose existence error it would catch."""
        stack = [(self._program.body(clause), 0)]
        while stack:
            goal, depth = stack.pop()
            inner = inner_goals(goal)
            if type(goal) is Call:
                yield goal
            elif type(goal) is And and FAIL in inner:
                inner = inner[: inner.index(FAIL)]
            elif type(goal) is Catch and may_unify(goal.catcher, _UNDEFINED):
                inner = (goal.recovery,)
            stack += [(each, depth) for each in reversed(inner)]
            if depth < MAX_DEPTH and isinstance(goal, Call | MetaCall):
                stack += [(each, depth + 1) for each in self._closures(goal)]

    def _closures(self, goal: Call | MetaCall) -> Iterator[Goal]:
        if type(goal) is MetaCall and (opened := open_lambda(goal.closure, goal.extra)):
            yield compile_goal(self._program, opened[1], goal.module, goal.span)
        for at, arg in enumerate(goal.args) if type(goal) is Call else ():
            assert type(goal) is Call
            if type(arg) is Struct and (use := self._use(goal.predicate, at, ())):
                closure = Struct(GRAMMAR_BODY, (arg,)) if use.is_grammar else arg
                extra = [Var() for _ in range(use.extra)]
                yield compile_call(self._program, closure, extra, use.module or goal.module, goal.span)

    def _use(self, predicate: Predicate, at: int, callers: tuple[Predicate, ...]) -> _Use | None:
        if predicate.signature and (predicate.relation or not predicate.clauses):
            type_ = predicate.signature.closures.get(at)
            is_called = type_ and type_.extra is not None and not _is_special(predicate)
            return _Use(type_.extra or 0, type_.name == "grammar", None) if type_ and is_called else None
        if predicate in callers or len(callers) > MAX_DEPTH:
            return None
        if (predicate, at) not in self._uses:
            uses = (use for each in predicate.clauses for use in self._in(each, predicate, at, callers))
            use = next(uses, None)
            use = use if use and not predicate.dynamic and all(each == use for each in uses) else None
            is_callers = at in predicate.meta_arguments or predicate.transparent or predicate.builtin
            self._uses[predicate, at] = use and use._replace(module=None if is_callers else use.module)
        return self._uses[predicate, at]

    def _in(
        self, clause: Clause, predicate: Predicate, at: int, callers: tuple[Predicate, ...]
    ) -> Iterator[_Use | None]:
        """Each use that a clause makes of an argument, with None for any that is no call."""
        var = clause.args[at]
        if type(var) is not Var or any(name.startswith("catch") for name in clause.names):
            yield None
            return
        left = occurrences(*clause.args, clause.body)
        for goal in subgoals(self._program.body(clause)):
            if type(goal) is MetaCall:
                is_grammar = has_functor(goal.closure, GRAMMAR_BODY, 1)
                closure: Term = goal.closure
                if (closure.args[0] if type(closure) is Struct and is_grammar else closure) is var:
                    left[var] -= 1
                    yield _Use(len(goal.extra), is_grammar, goal.module)
            for n, arg in enumerate(goal.args) if type(goal) is Call else ():
                assert type(goal) is Call
                inner, module = strip_module(arg, goal.module)
                if inner is var:
                    left[var] -= 1
                    if (goal.predicate, n) != (predicate, at):
                        use = self._use(goal.predicate, n, (*callers, predicate))
                        yield use and use._replace(module=use.module or module)
        if left[var] != 1:
            yield None


def _is_special(predicate: Predicate) -> bool:
    """Whether the built-in catches its closure's errors, or adds arguments that its type does not show."""
    return predicate.name.startswith("catch") or predicate.key == ("apply", 2)
