"""The rule `unbound-input`. `lint/modes` finds its faults."""

from floundercheck.lint.findings import ERROR, Rule

RULE = Rule(
    "unbound-input",
    ERROR,
    summary="A variable is still unbound when a goal needs its value, or prints it.",
    explanation="""\
Arithmetic, text, streams and many other built-ins raise an instantiation error for an unbound variable.
The variable may be passed through any number of calls first. It is an error if that happens on every path,
or in a call that the program makes. It is a warning if a run with made-up inputs shows it on one path, if
the variable is only printed, if it is asserted before it is bound, or if a lambda that SWI-Prolog compiles
leaves out a variable of its clause. An error that a test expects, or that a callee catches, does not
count.""",
    remedy="""\
Move the goal that binds the variable before the one that needs it, bind it in every branch, or correct its
spelling. The message says which is likely.""",
    fires="""\
total([], 0).
total([N|Ns], Sum) :- Sum is N + Rest, total(Ns, Rest).""",
    silent="""\
total([], 0).
total([N|Ns], Sum) :- total(Ns, Rest), Sum is N + Rest.""",
)
