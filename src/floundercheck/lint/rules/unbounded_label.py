"""The rule `unbounded-label`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.advice import named
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import misused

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
    for entry, witness in evidence.misuses("unbounded"):
        misuse = witness.misuse
        cause = f"{named(misuse.names)} not bounded, so {misuse.built_in} raises an error"
        yield misused(
            evidence.program, entry, witness, RULE.name, f"{cause}; give a domain with in/2 or ins/2"
        )
