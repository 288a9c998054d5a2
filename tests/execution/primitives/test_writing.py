"""The text that a run makes of random terms with operators, judged by SWI-Prolog."""

import random

from support.running import finish
from support.swi import run_swipl

LEAVES = ["a", "'A b'", "1", "-1", "2.5", "1.0e20", '"s"', "[]", "'-'", "'mod'", "'\\\\+'", "'$VAR'(1)"]
FORMS = [
    *(f"'{name}'({{}}, {{}})" for name in ("+", "-", "*", "^", "=", ":", ",", ";", "->", ":-", "is", "mod")),
    *(f"'{name}'({{}})" for name in ("-", "+", "\\\\+", "dynamic", ":-", "{{}}")),
    *("f({}, {})", "[{}, {}]", "[{}|{}]"),
]


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(LEAVES)
    return rng.choice(FORMS).format(random_term(rng, depth - 1), random_term(rng, depth - 1))


def test_terms_are_written_as_swi_prolog_writes_them(swipl):
    rng = random.Random(1)
    goals = [f'format(string(S), "~{rng.choice("wqk")}", [{random_term(rng, 3)}])' for _ in range(600)]
    script = "repeat, read(G), ( G == end_of_file -> ! ; G = format(string(S), _, _), G, writeln(S), fail )"
    theirs = run_swipl(swipl, [script], stdin="".join(f"{goal}.\n" for goal in goals), check=True).stdout
    program = "".join(f"text(S) :- {goal}.\n" for goal in goals)
    run, answers = finish(program, "text(S)", steps=200_000)
    assert run.complete
    pairs = zip(answers, theirs.replace("|: ", "").splitlines(), strict=False)
    faults = [f"{ours}  is not  {line}" for each, line in pairs if (ours := each.goal.args[0]) != line]
    assert not faults, "\n".join(sorted(faults, key=len))
    assert len(answers) == len(goals)
