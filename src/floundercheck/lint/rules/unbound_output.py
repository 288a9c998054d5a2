"""The rule `unbound-output`. `lint/modes` finds its faults."""

from floundercheck.lint.findings import ERROR, Rule

RULE = Rule(
    "unbound-output",
    ERROR,
    summary="A clause or a branch succeeds without binding a result that a caller then needs.",
    explanation="""\
Its siblings bind that argument, or its head gives the argument a name that the body forgets. A result that
is left unbound and never needed, such as a wildcard, is no fault. It is an error if the caller always goes
wrong, or if the program makes the call that shows it, and otherwise a warning.""",
    remedy="""\
Bind the result there, or make that clause or branch fail or raise an error.""",
    fires="""\
bonus(Hours, Bonus) :- ( Hours > 40 -> Bonus = 50 ; true ).
main :- bonus(30, Bonus), Pay is 400 + Bonus, writeln(Pay).""",
    silent="""\
bonus(Hours, Bonus) :- ( Hours > 40 -> Bonus = 50 ; Bonus = 0 ).
main :- bonus(30, Bonus), Pay is 400 + Bonus, writeln(Pay).""",
)
