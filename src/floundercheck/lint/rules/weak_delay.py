"""The rule `weak-delay`. `lint/cures.py` makes its findings."""

from floundercheck.lint.findings import ERROR, Rule

RULE = Rule(
    "weak-delay",
    ERROR,
    summary="A delay lets its goal run too early, so that it raises, commits on a variable, or never ends.",
    explanation="""\
It is reported only if a run goes wrong, and comes right once that one delay waits for more, while no
other entry gets worse. Besides the entries, it tries calls whose arguments arrive late: those that a
delay waits for, and those that the PlDoc of an exported predicate marks with `?`. A recursion with no
delay at all is reported if it generates for ever among coroutines. It is a warning for a run that never
ends, or if the call is not the program's own. Where `early-wake` or `early-commit` finds the same fault,
that finding gets this rule's advice and quick fix.""",
    remedy="Wait for the argument that is named, by the editor's quick fix or `floundercheck suggest`.",
    fires="""\
:- use_module(library(dialect/sicstus/block)).
:- block add(-, ?, ?).
add(X, Y, Sum) :- Sum is X + Y.
main :- add(1, Y, Sum), Y = 2, Sum > 0.""",
    silent="""\
:- use_module(library(dialect/sicstus/block)).
:- block add(-, ?, ?), add(?, -, ?).
add(X, Y, Sum) :- Sum is X + Y.
main :- add(1, Y, Sum), Y = 2, Sum > 0.""",
)
