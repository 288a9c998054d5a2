"""The rule `mode-mismatch`. `lint/modes/headers.py` finds its faults."""

from floundercheck.lint.findings import OFF, Rule

RULE = Rule(
    "mode-mismatch",
    OFF,
    summary="The code, or a caller, disagrees with a PlDoc header.",
    explanation="""\
It is off unless the configuration turns it on, since many headers use `+` and `-` loosely. It reports
a predicate that needs the value of an argument which its header gives as `-`, one that succeeds without
binding a `-` argument whose type has no variables, such as `-Count:integer`, and a call that fits none of
the headers: it surely passes an unbound variable for `+` or `++`, or a bound term for `--`. Calls in tests
do not count.""",
    remedy="Correct the header, or the code. Write `?` for an argument that may be unbound.",
    fires="""\
%! overtime(-Hours, -Extra) is det.
overtime(Hours, Extra) :- Extra is max(0, Hours - 40).
pay(Pay) :- overtime(45, Extra), Pay is 20 * Extra.""",
    silent="""\
%! overtime(+Hours, -Extra) is det.
overtime(Hours, Extra) :- Extra is max(0, Hours - 40).
pay(Pay) :- overtime(45, Extra), Pay is 20 * Extra.""",
    other_files=(("floundercheck.toml", '[rules]\nmode-mismatch = "warning"'),),
)
