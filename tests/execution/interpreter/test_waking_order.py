"""Goals wake in the same order, and at the same moment, as in the real Prologs."""

import pytest
from support.judges import our_outcome, their_outcomes
from support.running import finish
from support.waking_programs import waking_program

from floundercheck.program.load.loader import load_text


def differing(judge, header, dialect, count):
    """The clauses whose log differs from the judge's."""
    text, clauses = waking_program(seed=1, count=count)
    program, theirs = load_text(header + text, dialect=dialect), their_outcomes(judge, header + text, clauses)
    assert len(set(theirs.values())) > count // 2
    return [shown for goal, shown in clauses.items() if our_outcome(program, goal) != theirs[goal]]


def test_swi_prolog(swi10):
    assert differing(swi10, "", "swi", 250) == []


def test_scryer(scryer):
    header = ":- use_module(library(freeze)).\n:- use_module(library(when)).\n"
    assert differing(scryer, header, "scryer", 80) == []


@pytest.mark.parametrize(("test", "is_proof"), [("var(Y)", False), ("nonvar(X)", True)])
def test_where_the_order_is_not_known_a_goal_that_can_tell_it_gives_no_proof(test, is_proof):
    text = f"p :- freeze(X, ( {test} -> true ; freeze(_, true) )), freeze(X, Y = 1), X = 1."
    run, (answer,) = finish(text, "p", dialect="sicstus")
    assert (answer.pending, run.complete) == ((), is_proof)
