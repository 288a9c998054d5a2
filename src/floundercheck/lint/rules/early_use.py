"""The rule `early-use`."""

from collections.abc import Iterator

from floundercheck.lint.causes import blame
from floundercheck.lint.faults import EarlyUse
from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.advice import named, names_at, on_line, quoted, why_unbound
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import misused
from floundercheck.lint.rules.vocabulary import vocabulary

RULE = Rule(
    "early-use",
    ERROR,
    summary="A built-in gets a variable that is only constrained, or is still to be computed.",
    explanation="""\
`is/2`, `</2`, a tabled predicate and many others need a value at once. A variable that has only a domain,
or that a waiting goal will compute, makes them raise an error. It is a warning if the mode was guessed or
documented. It is also a warning if such a variable is printed, and is not printed again once it is bound.
A test or a documented mode that fails because `==` or a type test meets such a variable is reported too.
An error that is caught does not count, unless the handler ends in `halt/1`.""",
    remedy="Use the constraint in place of the built-in, such as `#>` for `>`, or label the variable first.",
    fires="""\
:- use_module(library(clpfd)).
main :- N in 1..5, N > 2, label([N]).""",
    silent="""\
:- use_module(library(clpfd)).
main :- N in 1..5, N #> 2, label([N]).""",
)

_CONSTRAINTS = {
    "is/2": "#=",
    "=:=/2": "#=",
    "=\\=/2": "#\\=",
    "</2": "#<",
    ">/2": "#>",
    "=</2": "#=<",
    ">=/2": "#>=",
    "sum_list/2": "{sum}",
    "sumlist/2": "{sum}",
}


def check(evidence: Evidence) -> Iterator[Finding]:
    # A labelling that raises an error may be all that keeps the value from being printed too.
    unlabelled = {use.entry for use in evidence.misuses("unbounded")}
    for use in evidence.misuses("used", "printed", "tested"):
        if use.witness.misuse.kind != "printed" or use.entry not in unlabelled:
            yield from misused(evidence, use, RULE.name, _message(evidence, use))


def _message(evidence: Evidence, use: EarlyUse) -> str:
    program, misuse, cause = evidence.program, use.witness.misuse, blame(evidence.usage, use)
    built_in, is_constrained = misuse.built_in, any(goal.finite_domain for goal in use.goals)
    if is_constrained:
        state, cure = "only constrained", "label first"
        if constraint := _CONSTRAINTS.get(built_in):
            cure = f"use {constraint.format_map(vocabulary(program))}, or {cure}"
        elif built_in == "labeling/2":  # only an objective is needed as a value there
            cure = "label all that the objective depends on"
    else:
        state, cure = "not bound yet", f"delay {built_in} too, or call it later"
        state += "".join(f" ({quoted(goal, program, cause.span)} is waiting)" for goal in use.goals[:1])
    where = on_line(misuse.span, cause.span)
    if misuse.kind == "tested":
        cure = why_unbound(evidence.usage, use, cause)[1] if use.goals and not is_constrained else cure
        return f"{named(names_at(cause, use))} {state}, so {use.entry} fails{where}; {cure}"
    if any(each.tabled and str(each) == built_in for each in program.predicates):
        built_in, cure = f"the tabled {built_in}", "call it before its arguments are constrained"
    effect = "prints a variable" if misuse.kind == "printed" else "raises an error"
    return f"{named(names_at(cause, use))} {state}, so {built_in}{where} {effect}; {cure}"
