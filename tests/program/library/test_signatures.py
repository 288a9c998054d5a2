"""The notation of signatures, and what is derived from them. `test_builtins.py` checks that they are true."""

from collections import Counter

import pytest

from floundercheck.analysis.usage.arguments import Role, built_in_usage
from floundercheck.program.core.argument_types import TYPES, list_of
from floundercheck.program.library.catalogue import COMMON_TABLES
from floundercheck.program.library.library import Library
from floundercheck.program.library.notation import read_signature
from floundercheck.program.library.rows import rows_of
from floundercheck.program.library.tables import read_entry, table
from floundercheck.program.library.traits import all_tables, trait
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.writer import write_term


def of_call(text):
    goal = read_term(text)
    library = Library("swi")
    library.use("clpfd")
    return library[goal.name, len(goal.args)].signature.of_call(goal.args)


def shown(typed):
    return ", ".join(f"{write_term(term)}: {type_}" for term, type_ in typed)


@pytest.mark.parametrize(
    ("goal", "needs"),
    [
        ("atom_length(A, N)", ["A: text"]),
        ("X is Y + 1", ["Y+1: expression"]),
        ("atom_concat(A, B, C)", ["A: atomic, B: atomic", "C: atomic"]),
        ("label(Xs)", ["Xs: list(finite)"]),
        ("length(L, N)", [""]),
        ('format("~w is ~d~n", [A, N])', ['"~w is ~d~n": text, N: expression']),
        ("format('~*c', [N, C])", ["'~*c': text, N: int, C: int"]),
        ("format([~, a], f(A))", ["[~, a]: text, f(A): text"]),
        ('format("~a", Args)', ['"~a": text']),  # which may be the list, or its one member
        ('format("~a~a", [A])', ['"~a~a": text']),
    ],
)
def test_what_a_call_needs(goal, needs):
    assert [shown(way) for way in of_call(goal).needs] == needs


@pytest.mark.parametrize(
    ("goal", "suffices"),
    [
        ("write_term(T, Options)", "Options: ground"),  # the values of options count too
        ("format(Template, Args)", "Template: text, Args: ground"),
        ('format("~w", [A])', '"~w": text'),
        ("tty_size(Rows, Columns)", "Rows: ground, Columns: ground"),  # it is not probed
    ],
)
def test_what_rules_an_instantiation_error_out(goal, suffices):
    assert [shown(way) for way in of_call(goal).suffices] == [suffices]


def test_a_call_gets_the_case_that_it_is_an_instance_of():
    assert "S: string" in shown(of_call("format(string(S), F, [])").gives)
    assert "string" not in shown(of_call("format(Sink, F, [])").gives)


def test_effects_are_on_the_terms_of_the_call():
    effects = of_call('format("~@", [p(X)])').effects + of_call("nb_setarg(1, T, f(V))").effects
    found = [f"{act.value} {write_term(term)}" for act, term in effects]
    assert found == ["tries p(X)", "prints [p(X)]", "mutates T", "copies f(V)"]


def test_stand_ins():
    assert write_term(of_call("size_file(F, Size)").stand_in) == "'$made_up'(int, Size)"
    assert write_term(of_call("read(S, T)").stand_in) == "'$read'(S, 1, ground, end_of_file, T)"
    assert of_call("succ(X, Y)").stand_in is None


@pytest.mark.parametrize(
    ("text", "refused"), [("X", False), ("[1, X|Y]", False), ("[1, a]", True), ("[1|a]", True), ("1", True)]
)
def test_a_type_refuses_only_what_no_binding_can_mend(text, refused):
    assert list_of(TYPES["int"]).refuses(read_term(text)) == refused


@pytest.mark.parametrize(
    ("goal", "refused"),
    [
        ("labeling([ff, min(X)], Xs)", []),
        ("labeling([first_fail], Xs)", ["[first_fail]"]),
        ("labeling(Xs, [ff])", ["[ff]"]),
    ],
)
def test_options_are_known_by_name(goal, refused):
    assert [write_term(term) for term, type_ in of_call(goal).takes if type_.refuses(term)] == refused


def test_a_row_has_hazards_then_calls_then_what_is_given():
    (row,) = rows_of(
        read_signature(read_entry("p(+G:goal, -X:int, ?Y), copies(Y), calls(G), gives(part(X, Y))"))
    )
    assert write_term(row.body) == "'$hazard'(copy, Y), call(G), '$in'(int, X), '$part'(X, Y)"


@pytest.mark.parametrize("text", ["p(+integer)", "p(X), copy(X)", "p(X), gives(X:nothing)", "1"])
def test_a_misspelt_signature_is_refused(text):
    with pytest.raises(ValueError, match="not "):
        read_signature(read_entry(text))


def test_traits_and_roles_follow_from_signatures():
    assert {("label", 1), ("labeling", 2)} <= trait("labelling")
    assert {("is", 2), ("<", 2)} <= trait("arithmetic") < trait("relation")
    assert built_in_usage(("is", 2)).roles == (Role.COMPUTED, Role.INPUT)
    assert built_in_usage(("ins", 2)).roles == (Role.DOMAIN, Role.INPUT)
    assert built_in_usage(("append", 3)).sharing == {(0, 2), (2, 0), (1, 2), (2, 1)}
    assert built_in_usage(("=..", 2)).sharing >= {(0, 1), (1, 0)}


def described(each):
    texts = (text for texts in each.texts.values() for text in texts if text.startswith(":: "))
    signatures = (read_signature(read_entry(text[3:])) for text in texts)
    return [(one.name, len(one.args)) for one in signatures] + [
        key for keys in each.declarations.values() for key in keys
    ]


def test_no_built_in_is_described_twice():
    common = [key for name in COMMON_TABLES for key in described(table(name))]
    for keys in (common, *map(described, all_tables())):
        assert [key for key, count in Counter(keys).items() if count > 1] == []
    assert not [
        text for each in all_tables() for texts in each.texts.values() for text in texts if " ~>" in text
    ]
