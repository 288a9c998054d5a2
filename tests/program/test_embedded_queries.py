"""Scryer's `?-` queries and their answers, which stand among the clauses and are not loaded.

The expectations are from its loader's source of July 2026. The Scryer on npm is older, and refuses these.
"""

from support.loading import complaints, names

from floundercheck.program.load.loader import load_text

TEXT = """
:- dynamic(ran/0).
p(1).
?- assertz(ran).
   true.
?- p(X).
   X = 1
;  X = 2.
p(2).
?- p(3).
   false.
?- atom_length(_, _).
   instantiation_error.
?- p(X), p(Y).
   X = 1, Y = 1.
   error(none, p/1).
q(a).
loops.
"""


def test_only_the_clauses_are_loaded():
    program = load_text(TEXT)
    assert program.dialect.name == "scryer"
    assert names(program.predicates) == ["ran/0", "p/1", "q/1", "loops/0"]
    assert (program.directives, complaints(program)) == ([], [])
    assert [len(query.answers) for query in program.queries] == [1, 1, 1, 1, 2]


def test_a_lone_residual_goal_is_an_answer_if_it_is_indented():
    program = load_text("?- p(X).\n   dif:dif(X, a).\n?- p(b).\nother:fact(b).", dialect="scryer")
    assert names(program.predicates) == ["fact/1"]


def test_other_systems_run_the_query():
    assert len(load_text("p.\n?- p.").directives) == 1
