"""The rule `early-use`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.advice import goal_text, named
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import misused

RULE = Rule(
    "early-use",
    ERROR,
    summary="A built-in gets a variable that is only constrained, or is still to be computed.",
    explanation="""\
`is/2`, `</2`, a tabled predicate and many others need a value at once. A variable that has only a domain,
or that a waiting goal will compute, makes them raise an error. It is a warning if the mode was guessed or
documented. It is also a warning if such a variable is printed, and is not printed again once it is bound.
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
    "sum_list/2": "sum/3",
    "sumlist/2": "sum/3",
}


def check(evidence: Evidence) -> Iterator[Finding]:
    # A labelling that raises an error may be all that keeps the value from being printed too.
    unlabelled = {entry for entry, _ in evidence.misuses("unbounded")}
    for entry, witness in evidence.misuses("used", "printed"):
        misuse, subject = witness.misuse, named(witness.misuse.names)
        if misuse.kind == "printed" and entry in unlabelled:
            continue
        if any(goal.finite_domain for goal in misuse.pending):
            state, cure = "only constrained", "label first"
            if constraint := _CONSTRAINTS.get(misuse.built_in):
                cure = f"use {constraint}, or {cure}"
            elif misuse.built_in == "labeling/2":  # only an objective is needed as a value there
                cure = "label all that the objective depends on"
        else:
            state, cure = "not bound yet", f"delay {misuse.built_in} too, or call it later"
            state += "".join(
                f" (`{goal_text(goal, evidence.program)}` is waiting)" for goal in misuse.pending[:1]
            )
        is_tabled = any(each.tabled and str(each) == misuse.built_in for each in evidence.program.predicates)
        cure = "call it before its arguments are constrained" if is_tabled else cure
        effect = "prints a variable" if misuse.kind == "printed" else "raises an error"
        message = f"{subject} {state}, so {'the tabled ' * is_tabled}{misuse.built_in} {effect}; {cure}"
        yield misused(evidence.program, entry, witness, RULE.name, message)
