"""Finds the variables that a compiled lambda was meant to share with its clause, and does not."""

from collections.abc import Iterator, Sequence

from floundercheck.lint import policy
from floundercheck.lint.findings import Finding
from floundercheck.lint.rules import unbound_input
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.lambdas import Lambda, lambdas_of
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Var


def unshared_variables(program: Program, predicates: Sequence[Predicate]) -> Iterator[Finding]:
    """A finding for each compiled lambda that uses a variable of its clause without declaring it.

    Inside the lambda that variable is unbound, whatever the clause has bound it to.
    """
    severity = policy.severity("every-path", is_fatal=False)
    for clause in (clause for predicate in predicates for clause in predicate.clauses):
        for each in lambdas_of(program, clause):
            lost = tuple(
                var for var in each.unshared if each.reading == "compiled" and _is_earlier(var, each, clause)
            )
            if lost and severity and (span := each.term.span):
                message = f"this lambda is compiled, so {each._replace(unshared=lost).advice}"
                rule, place = unbound_input.RULE.name, span.place
                yield Finding(rule, severity, place, message, cause=(place,), evidence="every-path")


def _is_earlier(variable: Var, closure: Lambda, clause: Clause) -> bool:
    """Whether the clause has used the variable before the lambda."""
    stack = [clause.body, *clause.args]
    while stack and (term := stack.pop()) is not variable:
        if (
            type(term) is Struct
            and term.source
            and (term.start, term.name) == (closure.term.start, closure.term.name)
        ):
            return False
        stack += term.args[::-1] if type(term) is Struct else ()
    return bool(stack) or term is variable
