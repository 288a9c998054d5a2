"""Goals and modes as users give them, checked against the program."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from floundercheck import activity
from floundercheck.domain.domains import AUTO, Domain
from floundercheck.domain.modes import Mode
from floundercheck.model.domain_files import read_domain
from floundercheck.model.modes import read_mode
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.goals import And, Call
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Note, Span
from floundercheck.syntax.reader import Syntax, read_term
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor, operands, variables
from floundercheck.syntax.wording import did_you_mean, similar
from floundercheck.syntax.writer import write_atom, write_term
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.verdicts import Instantiation, Verdict

QueryKind: TypeAlias = Literal["goal", "mode"]


class Query(NamedTuple):
    kind: QueryKind
    text: str


class Result(NamedTuple):
    query: str
    verdict: Verdict  # on floundering
    instantiation: Instantiation
    safe_modes: list[Mode]  # unless it is safe
    losses: list[Note]  # if it is safe: answers may be clean because a waiting goal was lost
    raising_modes: Sequence[Mode] = ()  # the safe modes in which an instantiation error is not ruled out

    def fails(self, *, strict: bool) -> bool:
        """Whether it fails the command. A doubt about errors alone does so only if that is `strict`."""
        failing = ("raises", "unknown") if strict else ("raises",)
        return self.verdict.kind != "safe" or self.instantiation.kind in failing


def answer_queries(
    program: Program, queries: Sequence[Query], domains: Sequence[str], steps: int, *, confirm: bool
) -> Iterator[Result]:
    """Every query is read before the first is answered, so a bad one is reported at once."""
    domain = read_domain(domains) if domains else None
    checker = Checker(program, domain, AUTO in domains if domains else None, Effort(steps), confirm=confirm)
    subjects = [
        read_goal(program, text) if kind == "goal" else _read_mode(program, text, domain)
        for kind, text in queries
    ]
    for query, subject in zip(queries, subjects, strict=True):
        activity.working_on(query.text)
        if isinstance(subject, Mode):
            verdict = checker.mode(subject)
        else:
            verdict = checker.goal(subject, program.main_module)
        errors = checker.instantiation(subject, verdict.module)
        if verdict.kind != "safe":
            modes = checker.safe_modes(verdict)
            proofs = (checker.instantiation(mode, verdict.module, effort=Effort(0)) for mode in modes)
            raising = [mode for mode, proof in zip(modes, proofs, strict=True) if proof.kind != "safe"]
            yield Result(query.text, verdict, errors, modes, [], raising)
            continue
        verdict = verdict if errors.witness else checker.with_error_noted(verdict)
        yield Result(query.text, verdict, errors, [], verdict.possible_losses)


def _read_mode(program: Program, text: str, domain: Domain | None) -> Mode:
    mode = read_mode(text, domain=domain)
    check_mode(program, mode)
    return mode


def read_goal(program: Program, text: str) -> Struct:
    """Reads it in the first file's module."""
    return check_goal(program, read_query(text, program.syntax(program.main_module)), program.main_module)


def read_query(text: str, syntax: Syntax) -> Term:
    """The goal in `text`, which may have the `?-` and the full stop that a witness is printed with."""
    term = read_term(text, syntax)
    return term.args[0] if has_functor(term, "?-", 1) else term


def check_goal(program: Program, goal: Term, module: str) -> Struct:
    """Raises `InputError` unless it is a conjunction of calls of known predicates."""
    earlier: set[Term] = set()  # variables that an earlier goal may bind to a call
    for conjunct in operands(goal, ","):
        part, _ = strip_module(conjunct, module)
        if part.name in (CONS, NIL) if type(part) is Struct else part not in earlier:
            raise InputError(f"a goal needs a call, such as p(X), not {write_term(part)}")
        earlier.update(variables(part))
    assert type(goal) is Struct
    body = compile_goal(program, goal, module, goal.span, head=variables(goal))
    for call in body.goals if type(body) is And else [body]:
        if type(call) is Call:
            _check_defined(program, call.predicate, call.span)
    return goal


def check_mode(program: Program, mode: Mode) -> None:
    predicate = program.resolve(mode.module or program.main_module, mode.name, len(mode.args))
    _check_defined(program, predicate, None)


def _check_defined(program: Program, predicate: Predicate, span: Span | None) -> None:
    if not predicate.defined:
        message = f"the program does not define {predicate}{_near_miss(program, predicate)}"
        raise InputError.at(span, message)


def _near_miss(program: Program, missing: Predicate) -> str:
    names = similar(missing.name, (each.name for each in program.predicates))
    namesakes = [each for each in program.predicates if each.name in names]
    if not namesakes:
        return ""
    near = min(namesakes, key=lambda each: (abs(each.arity - missing.arity), each.module != missing.module))
    is_visible = program.resolve(missing.module, near.name, near.arity) is near
    return did_you_mean([str(near) if is_visible else f"{write_atom(near.module)}:{near}"])
