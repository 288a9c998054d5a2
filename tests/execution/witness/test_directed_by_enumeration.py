"""On random guards, directed runs are judged by SWI-Prolog, which tries every small input."""

import subprocess
from random import Random

from floundercheck.execution.witness.directed import DirectedRuns, Lead
from floundercheck.program.load.loader import load
from floundercheck.syntax.places import Span

COUNT = 150
SITE = "_ is _ + 1"
TESTS = """{0} == a;{0} \\== {1};{0} = {1};{0} = [];{0} = [_|_];{0} = f({1});{0} \\= f(_);atom({0})
is_list({0})
integer({0}), {0} > 1;integer({0}), integer({1}), {0} < {1};colour({0});first({0}, {1});pick({0}, a)
is_list({1}), memberchk({0}, {1});is_list({0}), findall(E, (member(E, {0}), E \\== a), [_])"""
FORMS = ["{0}, {1}", "{0}, {1}", "\\+ ({0})", "(({0}) -> {1} ; {2})", "({0} ; {1})", "once(({0})), {1}"]
PRELUDE = """
colour(a). colour(b).
first([X|_], X).
pick(b, Y) :- !, Y = b.
pick(f(X), Y) :- !, pick(X, Y).
pick(_, a).
small(X) :- member(X, [a, b, c, 1, 2, 3, [], [a], [b], [2], [a, b], [[]], f(a), f(b), f(2), f([]), f(f(b))]).
raises(Goal) :- catch((Goal, fail), error(instantiation_error, _), true).
verdict(Goal) :- ( Goal -> writeln(yes) ; writeln(no) ).
"""


def guard(random, depth):
    if depth == 0:
        return random.choice(TESTS.replace("\n", ";").split(";")).format(*random.sample("XY", 2))
    return random.choice(FORMS).format(*(f"({guard(random, depth - 1)})" for _ in range(3)))


def test_every_goal_that_is_shown_raises_and_few_that_can_are_missed(swipl, tmp_path):
    random = Random(1)
    clauses = [f"p{n}(X, Y) :- {guard(random, 1)}, {guard(random, 2)}, {SITE}.\n" for n in range(COUNT)]
    (file := tmp_path / "guards.pl").write_text("".join(clauses) + PRELUDE)
    program = load([str(file)])
    runs, shown = DirectedRuns(program), []
    for predicate in program.predicates[:COUNT]:
        source, _, end = predicate.clauses[0].span
        site = Span(source, end - 1 - len(SITE), end - 1)
        shown.append(runs.attempt(Lead(predicate, frozenset(), (), site, "unbound"), 3000))
    goals = [
        f"raises({each.text})" if each else f"(small(X), small(Y), raises(p{n}(X, Y)))"
        for n, each in enumerate(shown)
    ]
    (judge := tmp_path / "judge.pl").write_text("".join(f":- verdict({goal}).\n" for goal in goals))
    done = subprocess.run([swipl, "-q", "-g", "halt", file, judge], capture_output=True, text=True)
    verdicts = list(zip(clauses, shown, done.stdout.split(), strict=True))
    assert [clause for clause, each, said in verdicts if each and said == "no"] == []
    missed = [clause for clause, each, said in verdicts if not each and said == "yes"]
    assert sum(map(bool, shown)) > COUNT // 3
    assert len(missed) <= COUNT // 100, missed
