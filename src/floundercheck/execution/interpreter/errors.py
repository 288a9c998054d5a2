"""The ways in which a goal ends other than by success or failure, and ISO error terms."""

from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.syntax.terms import Struct, Term, has_functor, struct

ROUGH = Struct("the exact error is not modelled")


class OutOfSteps(Exception):
    """The budget is spent."""


class Unmodelled(Exception):
    """The interpreter cannot tell what a real Prolog would do next. The argument says why."""


class CyclicTerm(Unmodelled):
    def __init__(self) -> None:
        super().__init__("a term is cyclic")


class Thrown(Exception):
    """A Prolog exception."""

    def __init__(self, ball: Term) -> None:
        super().__init__()
        self.ball = ball
        self.unbound: list[Ref] = []  # the variables to blame for an instantiation error
        self.unbounded: list[Ref] = []  # or the one that was to be labelled, but has no finite domain


def error(name: str, *details: Term) -> Thrown:
    return Thrown(struct("error", Struct(name, details), struct("context", Ref(), Ref())))


def rough_error(formal: Term) -> Thrown:
    """An error that need not be the one that a real Prolog raises here."""
    return Thrown(struct("error", formal, struct("context", Ref(), ROUGH)))


def rough_type_error(expected: str, culprit: Term) -> Thrown:
    return rough_error(struct("type_error", Struct(expected), culprit))


def is_rough(ball: Term) -> bool:
    context = ball.args[1] if has_functor(ball, "error", 2) else ball
    return has_functor(context, "context", 2) and has_functor(context.args[1], ROUGH.name, 0)


def is_instantiation_error(ball: Term) -> bool:
    return has_functor(ball, "error", 2) and has_functor(deref(ball.args[0]), "instantiation_error", 0)


def instantiation_error(*unbound: Ref, unbounded: Ref | None = None) -> Thrown:
    thrown = error("instantiation_error")
    thrown.unbound, thrown.unbounded = list(unbound), [unbounded] if unbounded else []
    return thrown


def type_error(expected: str, culprit: Term) -> Thrown:
    """An unbound culprit is not of the wrong type yet: it gives an instantiation error."""
    if type(culprit) is Ref:
        return instantiation_error(culprit)
    return error("type_error", Struct(expected), culprit)


def domain_error(domain: str, culprit: Term) -> Thrown:
    return error("domain_error", Struct(domain), culprit)


def evaluation_error(cause: str) -> Thrown:
    return error("evaluation_error", Struct(cause))


def indicator(name: str, arity: int) -> Struct:
    return struct("/", Struct(name), arity)
