import random

import pytest
from support.loading import complaints, swi_lines

from floundercheck.program.compile.grammar_rules import translate_rule
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import operands
from floundercheck.syntax.writer import write_term

LEAVES = ["[97]", "[X]", "[]", '"ab"', "`b`", "!", "{X = 98}", "{}", "t(X)", "call(t, X)", "user:t(X)", "{!}"]
FORMS = ["({}, {})", "({} ; {})", "({} | {})", "({} -> {} ; {})", "({} *-> {} ; {})", "(\\+ {})"]


def random_body(generator, depth):
    if depth == 0:
        return generator.choice([*LEAVES, "({V = t(X)}, V)", "({T = [98]}, [97|T])"])
    return generator.choice(FORMS).format(
        *(random_body(generator, generator.randrange(depth)) for _ in "123")
    )


def test_translated_rules_parse_as_swi_prolog_parses(swipl, tmp_path):
    generator = random.Random(1)
    rules = [
        f"r({number}, X){generator.choice(['', '', ', [98]'])} --> {random_body(generator, 4)}"
        for number in range(150)
        for _ in range(2)
    ]
    goal = (
        "forall((between(0, 149, N), member(L, [``, `a`, `b`, `ab`, `ba`, `aab`, `abab`]), r(N, X, L, R)),"
        " (numbervars(X, 0, _), print(N-L-X-R), nl))"
    )
    answers = []
    for clauses in (rules, [write_term(translate_rule(read_term(rule))) for rule in rules]):
        path = tmp_path / "grammar.pl"
        path.write_text("t(X, [X|T], T).\n" + "".join(f"{clause} .\n" for clause in clauses))
        answers.append(swi_lines(swipl, path, goal))
    assert len(answers[0]) > 500
    assert answers[0] == answers[1]


def test_goals_keep_their_places():
    [predicate] = load_text("s --> np(X), [is], vp.").predicates
    assert [goal.span.text for goal in operands(predicate.clauses[0].body, ",")] == ["np(X)", "[is]", "vp"]


def test_a_long_rule():
    clause = translate_rule(read_term("s --> " + ", ".join(["a"] * 20_000)))
    assert len(operands(clause.args[1], ",")) == 20_000


@pytest.mark.parametrize("rule", ["X --> a", "1 --> a", "[a] --> b", "a --> 1", "a --> [b|c]", "a, 1 --> c"])
def test_malformed_rules_are_reported(rule):
    program = load_text(f"{rule}.")
    assert (complaints(program), program.predicates) == ([("syntax-error", 1)], [])
