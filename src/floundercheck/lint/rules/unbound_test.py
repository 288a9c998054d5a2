"""The rule `unbound-test`. `lint/modes` finds its faults."""

from floundercheck.lint.findings import WARNING, Rule

RULE = Rule(
    "unbound-test",
    WARNING,
    summary="A negation or a comparison decides on a variable that is bound only afterwards.",
    explanation="""\
`\\+ p(X)` with `X` unbound asks whether `p` holds of nothing at all, and `X \\= a` fails. `==`, `\\==` and
the standard order see a variable, and not its later value. A variable that goals inside a negation share is
taken to be the negation's own, and one whose name starts with `_` to be meant.""",
    remedy="""\
Bind the variable first, or use `dif/2`.""",
    fires="""\
free(Bike) :- bikes(All), \\+ lent(Id), member(Id-Bike, All).
bikes([1-red, 2-blue]).
lent(1).""",
    silent="""\
free(Bike) :- bikes(All), member(Id-Bike, All), \\+ lent(Id).
bikes([1-red, 2-blue]).
lent(1).""",
)
