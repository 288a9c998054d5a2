"""Programs of one file: dialects, directives and conditional compilation."""

import random

import pytest
from support.loading import complaints, load_files, names, swi_lines

from floundercheck.program.load import directives, imports
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import CONS, DICT_ACCESS, subterms
from floundercheck.syntax.writer import write_term


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("", "swi"),
        (":- delay q(V) when var(V).", "swi"),
        (":- block p(-).", "sicstus"),
        ("?- block p(-).", "sicstus"),
        ("% :- block p(-).\np :- block(a).\nq('. :- block p(-).').", "swi"),
        (":- block p(-).\n:- expects_dialect(sicstus).", "swi"),
        ("#!/usr/bin/env swipl\n:- block p(-).", "swi"),
        ("?- p(X) when X.", "nu"),
        (":- when(nonvar(X), p(X)).", "swi"),
        ("delay p(X) if var(X).", "eclipse"),
        (":- module(m).\np :- split_string(_, _, _, _).", "eclipse"),
    ],
)
def test_the_dialect_is_guessed(text, dialect):
    assert load_text(text).dialect.name == dialect


def test_the_dialect_comes_from_an_extension_a_loaded_file_or_the_user(tmp_path):
    assert load_text("p.", "a.nl").dialect.name == "nu"
    assert (
        load_files(tmp_path, {"main": ":- [part].", "part": ":- block p(-).\np(_)."}).dialect.name
        == "sicstus"
    )
    assert load_text(":- block p(-).", dialect="iso").dialect.name == "iso"
    with pytest.raises(InputError, match="unknown dialect"):
        load_text("", dialect="perl")


@pytest.mark.parametrize(
    ("text", "functor"),
    [
        ("p(B.Bs) :- q(A.As, B, Bs).", CONS),
        ("p(A, _.As) :- q(A.As).", CONS),
        ("p(f(A).As) :- q(A.As).", CONS),
        ("p(D, Key) :- q(D.Key).", DICT_ACCESS),
        ("p :- q(D.Key).\nvalue(D, Key, D.Key).", DICT_ACCESS),
        ("p :- q(D.Key).\nvalue(D.Key,\n    D, Key).", DICT_ACCESS),
        ("p :- predict(a.[]). % a dict{}", CONS),
        ("p :- q(D.Key, _{a: 1}).", DICT_ACCESS),
        ("p :- q(D.Key, D.size).", DICT_ACCESS),
    ],
)
def test_a_dot_is_a_list_cell_unless_there_are_dicts(text, functor):
    assert load_text(text).predicates[0].clauses[0].body.args[0].name == functor


def test_dict_access_leaves_the_head():
    plain, method = load_text("p(D, f(D.a)) :- q.\nM.double() := V :- V is M.x * 2.").predicates
    assert str(method) == "double/2"
    assert DICT_ACCESS not in [getattr(term, "name", "") for term in subterms(*plain.clauses[0].args)]
    assert plain.clauses[0].body.args[0].name == "="


def test_properties_of_predicates():
    program = load_text(
        ":- dynamic a/1, b//0 as incremental.\n:- dynamic([m:c/0], []).\n:- thread_local d/0.\n"
        ":- multifile e/0.\n:- discontiguous none/0.\n:- table f/0, g(_, min), (h/0, i/0) as (dynamic).\n"
        ":- meta_predicate j(0, +, //, :, ^, 2).\nf. g(_, _). j(_, _, _, _, _, _).",
        dialect="swi",
    )

    def having(flag):
        return names(predicate for predicate in program.predicates if getattr(predicate, flag))

    assert having("dynamic") == ["a/1", "b/2", "c/0", "d/0", "h/0", "i/0"]
    assert (having("multifile"), having("aggregated")) == (["e/0"], ["g/2"])
    assert having("tabled") == ["h/0", "i/0", "f/0", "g/2"]  # a first clause decides the place
    assert program.resolve("user", "j", 6).meta_arguments == (0, 2, 3, 4, 5)
    assert program.resolve("user", "none", 0).is_empty


def test_declared_modes():
    program = load_text(":- mode p(+, -), m:q(?).", dialect="sicstus")
    assert [(module, head.name) for module, head in program.declared_modes] == [("user", "p"), ("m", "q")]


def test_directives_are_goals_that_are_not_run(tmp_path):
    trap = tmp_path / "trap"
    program = load_text(
        f":- open('{trap}', write, _).\n:- initialization(main, main).\n:- dynamic(p/0), a(X), b(X).\n"
        ":- find(File), consult(File).\n"
    )
    goals = [write_term(clause.body) for clause in program.directives]
    assert goals[1:] == ["a(X), b(X)", "find(File), consult(File)", "main"]
    assert not trap.exists()


@pytest.mark.parametrize(
    ("text", "dialect", "body"),
    [
        ("p(a), q => r.", "swi", "q, !, r"),
        ("p(a) ?- r.", "eclipse", "r"),
        ("p(a) :- -?-> r.", "eclipse", "r"),
    ],
)
def test_matching_clauses(text, dialect, body):
    [clause] = load_text(text, dialect=dialect).predicates[0].clauses
    assert (clause.matching, write_term(clause.body)) == (True, body)


def test_protected_built_ins_keep_their_meaning():
    program = load_text("atom_length(_, 0).\n:- redefine_system_predicate(write(_)).\nwrite(_).")
    assert (names(program.predicates), complaints(program)) == (["write/1"], [("not-loaded", 1)])
    assert program.resolve("user", "atom_length", 2).builtin


def test_chr_constraints_are_opaque():
    program = load_text(
        ":- use_module(library(chr)).\n:- chr_constraint leq/2, c(+int).\n"
        "same @ leq(X, X) <=> true.\nleq(X, Y), leq(Y, Z) ==> leq(X, Z).\nc(X) \\ c(X) <=> true."
    )
    assert (names(program.predicates), program.diagnostics) == (["leq/2", "c/1"], [])
    assert all(predicate.opaque for predicate in program.predicates)


def test_a_test_unit_is_a_module_that_sees_its_file():
    program = load_text(":- module(m, []).\np.\n:- begin_tests(u).\ntest(a) :- p.\n:- end_tests(u).\nq.")
    assert [predicate.module for predicate in program.predicates] == ["m", "plunit_u", "m"]
    assert program.resolve("plunit_u", "p", 0) is program.predicates[0]


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("user:goal_expansion(a, b).", "swi"),
        ("p(s{a: 1}).", "eclipse"),
        (":- local macro(a/0, t/2, []).", "eclipse"),
    ],
)
def test_expansions_that_are_not_made_are_caveats(text, dialect):
    assert [note.place.line for note in load_text("q.\n" + text, dialect=dialect).caveats] == [2]


def test_decided_conditions_agree_with_swi_prolog(swipl, tmp_path):
    tests = ["true", "fail", "current_prolog_flag(dialect, swi)", "current_prolog_flag(dialect, yap)"]
    tests += ["current_prolog_flag(bounded, true)", "current_predicate(atom_length/2)"]
    tests += ["current_predicate(known/0)", "exists_source(library(lists))", "catch(fail, _, true)"]
    generator, facts = random.Random(1), iter(range(10_000))

    def condition():
        return generator.choice(["{}", "\\+ {}", "({}, {})", "({} ; {})"]).format(*generator.sample(tests, 2))

    def section(depth):
        if depth == 0:
            return f"p({next(facts)}).\n"
        middle = "".join(
            f":- elif({condition()}).\n{section(depth - 1)}" for _ in range(generator.randrange(3))
        )
        return f":- if({condition()}).\n{section(depth - 1)}{middle}:- else.\n{section(depth - 1)}:- endif.\n"

    program = load_files(tmp_path, {"main": "known.\n" + "".join(section(2) for _ in range(40))})
    _, predicate = program.predicates
    assert not predicate.uncertain
    observed = swi_lines(swipl, tmp_path / "main.pl", "forall(p(X), writeln(X))")
    assert [str(clause.args[0]) for clause in predicate.clauses] == observed


def test_skipped_branches_are_silent_and_declare_nothing():
    program = load_text(":- if(fail).\nnot prolog.\n:- op(700, xfx, ===>).\n:- endif.\np(a ===> b).")
    assert complaints(program) == [("syntax-error", 5)]
    assert names(load_text("?- useIf muprolog.\np.\n?- useElse.\nq.\n?- useEnd.").predicates) == ["q/0"]


def test_undecided_branches_are_merged():
    program = load_text(
        ":- if(lucky).\n:- delay p(X) if var(X).\nq(1).\nappend(_, _, _).\nnot prolog.\n"
        ":- else.\nq(2).\n:- endif.\np(_).\nr."
    )
    q, append, p, r = program.predicates
    assert [each.uncertain for each in (p, q, append, r)] == [True, True, True, False]
    assert (len(p.delays), len(q.clauses)) == (1, 2)
    assert [clause.module for clause in append.clauses] == ["user", "system"]
    assert ([found.severity for found in program.diagnostics], program.caveats) == (["warning"], [])


def test_an_undecided_choice_of_imports_is_a_caveat(tmp_path):
    files = {name: f":- module({name}, [p/0]).\np." for name in "ab"}
    main = ":- if(lucky).\n:- use_module(a).\n:- else.\n:- use_module(b).\n:- endif."
    program = load_files(tmp_path, {"main": main, **files})
    assert [note.place.line for note in program.caveats] == [1]
    assert not any(predicate.uncertain for predicate in program.predicates)


@pytest.mark.parametrize("text", ["X.", "1 :- a.", '"a".', "M:p.", ":- if(true).", ":- else.", ":- endif."])
def test_malformed_clauses_are_errors(text):
    program = load_text(text + "\np.")
    assert (complaints(program), names(program.predicates)) == ([("syntax-error", 1)], ["p/0"])


@pytest.mark.parametrize(
    "goal", ["dynamic p/a", "op(1300, xfx, a)", "op(a, b, c)", "use_module(1)", "module(m, [p])", "table 1"]
)
def test_malformed_directives_are_warnings(goal):
    program = load_text(f":- {goal}.\np.")
    assert (complaints(program), names(program.predicates)) == ([("not-loaded", 1)], ["p/0"])


@pytest.mark.parametrize("dialect", ["swi", "sicstus", "nu", "eclipse"])
def test_no_argument_of_any_directive_causes_a_crash(dialect, tmp_path):
    arguments = [
        "X",
        "1",
        "-1",
        '"s"',
        "a",
        "[]",
        "[a|T]",
        "f(X)",
        "a/1",
        "m:X",
        "X:a/1",
        "(a, 1)",
        "user",
        "p(-)",
    ]
    arguments += ["library(X)", "except(1)", "[as(a/1, 2)]", "op(X, Y, Z)", "if(p(X), X)", "struct(1)", "''"]
    generator = random.Random(1)
    for name, arity in [*directives.HANDLERS, *imports.HANDLERS]:
        goals = [f"'{name}'({', '.join(generator.choices(arguments, k=arity))})" for _ in range(25)]
        text = "".join(f":- {goal}.\n" for goal in goals) + "last."
        program = load_text(text, str(tmp_path / "main.pl"), dialect=dialect)
        assert "last/0" in names(program.predicates)
