"""Goals and modes as users give them, checked against the program."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Mode
from floundercheck.model.domain_files import AUTO, read_domain
from floundercheck.model.modes import read_mode
from floundercheck.program.bodies import compile_goal
from floundercheck.program.closures import strip_module
from floundercheck.program.goals import Call, subgoals
from floundercheck.program.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, operands, variables
from floundercheck.syntax.writer import write_atom, write_term
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.verdicts import Verdict


class Query(NamedTuple):
    kind: Literal["goal", "mode"]
    text: str


class Result(NamedTuple):
    query: str
    verdict: Verdict
    safe_modes: list[Mode]  # unless it is safe


def answer_queries(
    program: Program, queries: Sequence[Query], domains: Sequence[str], steps: int, *, confirm: bool
) -> Iterator[Result]:
    """Every query is read before the first is answered, so a bad one is reported at once."""
    domain = read_domain(domains) if domains else None
    checker = Checker(program, domain, AUTO in domains if domains else None, steps, confirm)
    subjects = [
        read_goal(program, text) if kind == "goal" else _read_mode(program, text, domain)
        for kind, text in queries
    ]
    for query, subject in zip(queries, subjects, strict=True):
        verdict = (
            checker.mode(subject) if isinstance(subject, Mode) else checker.goal(subject, program.main_module)
        )
        yield Result(query.text, verdict, [] if verdict.kind == "safe" else checker.safe_modes(verdict))


def _read_mode(program: Program, text: str, domain: Domain | None) -> Mode:
    mode = read_mode(text, domain=domain)
    check_mode(program, mode)
    return mode


def read_goal(program: Program, text: str) -> Term:
    """Reads it in the first file's module."""
    goal = read_term(text, program.syntax(program.main_module))
    check_goal(program, goal, program.main_module)
    return goal


def check_goal(program: Program, goal: Term, module: str) -> None:
    """Raises `InputError` unless it is a goal, and every predicate that it calls is known."""
    span = goal.span if type(goal) is Struct else None
    earlier: set[Term] = set()  # variables that an earlier goal may bind to a call
    for conjunct in operands(goal, ","):
        part, _ = strip_module(conjunct, module)
        if part.name in (CONS, NIL) if type(part) is Struct else part not in earlier:
            message = f"a goal must be a call, such as p(X), not {write_term(part)}"
            raise InputError(message, span.place if span else None)
        earlier.update(variables(part))
    for call in subgoals(compile_goal(program, goal, module, span, head=variables(goal))):
        if type(call) is Call:
            _check_defined(program, call.predicate, call.span)


def check_mode(program: Program, mode: Mode) -> None:
    predicate = program.resolve(mode.module or program.main_module, mode.name, len(mode.args))
    _check_defined(program, predicate, None)


def _check_defined(program: Program, predicate: Predicate, span: Span | None) -> None:
    if not predicate.defined:
        message = f"the program does not define {predicate}{_near_miss(program, predicate)}"
        raise InputError(message, span.place if span else None)


def _near_miss(program: Program, missing: Predicate) -> str:
    from difflib import get_close_matches

    names = get_close_matches(missing.name, sorted({each.name for each in program.predicates}), n=1)
    namesakes = [each for each in program.predicates if each.name in names]
    if not namesakes:
        return ""
    near = min(namesakes, key=lambda each: (abs(each.arity - missing.arity), each.module != missing.module))
    is_visible = program.resolve(missing.module, near.name, near.arity) is near
    return f"; did you mean {'' if is_visible else write_atom(near.module) + ':'}{near}?"
