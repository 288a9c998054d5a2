"""The rule `bad-delay`."""

from collections.abc import Iterator

from floundercheck.lint.entries.entry import shortened
from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.compile.when_conditions import malformed_conditions
from floundercheck.program.core.closures import is_lambda
from floundercheck.program.core.goals import And, Call, subgoals
from floundercheck.program.core.predicates import Clause
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import has_functor, subterms
from floundercheck.syntax.writer import write_term

RULE = Rule(
    "bad-delay",
    ERROR,
    summary="A delay declaration or condition is malformed, or has no effect.",
    explanation="""\
With a wrong name or arity, the predicate that was meant never waits. SWI-Prolog also ignores, without
a word, a `block` declaration that follows the predicate's first clause or is for a grammar rule, and
one with no `-` makes every call succeed. An illegal condition of `when/2` raises an error when it is
reached.""",
    remedy="""\
Correct the name, the arity or the condition, and put the declaration before the clauses. A condition
is made of `nonvar/1`, `ground/1`, `?=/2`, `,` and `;`.""",
    fires="""\
:- block double(-).
double(X, Y) :- Y is 2 * X.""",
    silent="""\
:- block double(-, ?).
double(X, Y) :- Y is 2 * X.""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    yield from map(Finding.of, evidence.diagnostics(RULE.name))
    program = evidence.program
    for clause in program.clauses:
        if clause.span and clause.span.source in evidence.sources and "when" in clause.names:
            yield from _illegal_conditions(program, clause)


def _illegal_conditions(program: Program, clause: Clause) -> Iterator[Finding]:
    lambdas = [
        term.args[1] for term in subterms(clause.body) if has_functor(term, ">>", 2) and is_lambda(term)
    ]
    try:
        inner = [compile_goal(program, term, clause.module, clause.span) for term in lambdas]
        body = And((program.body(clause), *inner))
    except InputError:
        return  # it is past a limit, which checking the entries reports
    for goal in subgoals(body):
        if type(goal) is Call and goal.span and goal.predicate is program.library.lookup("when", 2):
            for part in malformed_conditions(goal.args[0]):
                text = shortened(write_term(part))
                message = f"when/2 cannot wait for {text}: use nonvar/1, ground/1 or ?=/2"
                yield Finding(RULE.name, RULE.severity, goal.span.place, message)
