"""The rule `unbounded-label`."""

from collections.abc import Iterator

from floundercheck.lint.causes import blame
from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.advice import named, names_at, on_line
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import misused
from floundercheck.lint.rules.vocabulary import vocabulary

RULE = Rule(
    "unbounded-label",
    ERROR,
    summary="A variable is labelled, but has no finite domain.",
    explanation="""\
Labelling tries each value in turn, so it raises an instantiation error if there is no lower or no upper
bound. It is a warning if the mode was guessed or documented, or if a stronger solver might find a bound.""",
    remedy="Give the variable a domain with `in/2` or `ins/2`.",
    fires="""\
:- use_module(library(clpfd)).
main :- N #> 2, label([N]).""",
    silent="""\
:- use_module(library(clpfd)).
main :- N in 3..9, label([N]).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for use in evidence.misuses("unbounded"):
        misuse, cause = use.witness.misuse, blame(evidence.usage, use)
        labelling = misuse.built_in + on_line(misuse.span, cause.span)
        why = f"{named(names_at(cause, use))} not bounded, so {labelling} raises an error"
        cure = f"give a domain with {vocabulary(evidence.program)['domain']}"
        yield from misused(evidence, use, RULE.name, f"{why}; {cure}")
