"""The three ways in which a goal ends other than by success or failure, and ISO error terms."""

from floundercheck.execution.interpreter.values import Ref
from floundercheck.syntax.terms import Struct, Term, struct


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


def error(name: str, *details: Term) -> Thrown:
    return Thrown(struct("error", Struct(name, details), struct("context", Ref(), Ref())))


def instantiation_error() -> Thrown:
    return error("instantiation_error")


def type_error(expected: str, culprit: Term) -> Thrown:
    """An unbound culprit is not of the wrong type yet: it gives an instantiation error."""
    return instantiation_error() if type(culprit) is Ref else error("type_error", Struct(expected), culprit)


def domain_error(domain: str, culprit: Term) -> Thrown:
    return error("domain_error", Struct(domain), culprit)


def evaluation_error(cause: str) -> Thrown:
    return error("evaluation_error", Struct(cause))


def indicator(name: str, arity: int) -> Struct:
    return struct("/", Struct(name), arity)
