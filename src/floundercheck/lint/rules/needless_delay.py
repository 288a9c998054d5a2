"""The rule `needless-delay`."""

from collections.abc import Iterator

from floundercheck.lint.findings import OFF, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence

RULE = Rule(
    "needless-delay",
    OFF,
    summary="A delay never waits, since its condition is met at every call.",
    explanation="""\
It is proved by the summaries, and holds only if the program has all the callers. A predicate is taken to
be called with anything if it is exported, dynamic or multifile, if nothing calls it, or if it is passed as
a term. Each spec of a `block` declaration is judged by itself. Turn the rule on with
`needless-delay = "warning"` under `[rules]` in the configuration.""",
    remedy="Call the goal directly, or keep the delay for callers yet to come.",
    fires="""\
twice(X, Y) :- freeze(X, Y is 2 * X).
main :- twice(4, Y), print(Y).""",
    silent="""\
twice(X, Y) :- freeze(X, Y is 2 * X).
main :- twice(X, Y), X = 4, print(Y).""",
    other_files=(("floundercheck.toml", '[rules]\nneedless-delay = "warning"'),),
)


def check(evidence: Evidence) -> Iterator[Finding]:
    from floundercheck.delays.needless import needless_delays
    from floundercheck.delays.wording import quoted

    for span in needless_delays(evidence.summaries, evidence.effort.nodes.steps):
        if span.source in evidence.sources:
            message = (
                f"{quoted(span)} never waits, since its condition is met at every call; remove the delay"
            )
            yield Finding(RULE.name, OFF, span.place, message)
