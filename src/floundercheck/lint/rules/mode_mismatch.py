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
%! colour(+Name, ?Code) is nondet.
colour(red, 1).
colour(green, 2).
name_of(Code, Text) :- colour(Name, Code), atom_string(Name, Text).""",
    silent="""\
%! colour(?Name, ?Code) is nondet.
colour(red, 1).
colour(green, 2).
name_of(Code, Text) :- colour(Name, Code), atom_string(Name, Text).""",
    other_files=(("floundercheck.toml", '[rules]\nmode-mismatch = "warning"'),),
)
