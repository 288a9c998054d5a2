"""Programs that need several files, or change the whole system, each in a SWI-Prolog of its own."""

import pytest
from support.loading import complaints, load_files, swi_lines

from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker

WAIT = "freeze(_, true)"
BLOCK = ":- use_module(library(dialect/sicstus/block))."
TRANSPARENT = ":- module(b, [run/1]). :- module_transparent run/1. run(G) :- call(G)."
WAITING_U = f":- module(b, []). u :- {WAIT}."
JUDGE = (
    "catch(forall(call_residue_vars(t, Vs), copy_term(Vs, _, [])), _, true)"
    " -> writeln(no) ; writeln(flounders)"
)


def load_program(directory, main, other=""):
    return load_files(directory, {"main": main.replace(". ", ".\n"), "b": other.replace(". ", ".\n")})


def verdict_on(program):
    return Checker(program).goal(read_term("t"), program.main_module)


def flounders_in_swi(swipl, directory):
    return swi_lines(swipl, directory / "main.pl", JUDGE) == ["flounders"]


@pytest.mark.parametrize(
    ("main", "other"),
    [
        (f":- use_module(b). t :- run(u). u :- {WAIT}.", f"{TRANSPARENT} u."),
        (":- use_module(b). t :- @(call(u), b). u.", WAITING_U),
        (":- use_module(b). t :- m:u. :- add_import_module(m, b, start). u.", WAITING_U),
        (":- use_module(b). :- dynamic v/0. t :- b:assertz((user:v :- u)), v. u.", WAITING_U),
        (f"t :- m:v. m:(v :- assertz((u :- {WAIT})), u). u.", ""),
        (":- F = b, use_module(F). t :- last([a], _).", f":- module(b, [last/2]). last(_, _) :- {WAIT}."),
        ("t :- freeze(X, true), distinct(X, true), X = 1.", ""),
        (f":- assertz(goal_expansion(u, {WAIT})). u. t :- u.", ""),
        (f"t :- print_message(informational, a). message_hook(a, _, _) :- {WAIT}.", ""),
        (f"t :- must_be(late, _). :- multifile error:has_type/2. error:has_type(late, _) :- {WAIT}.", ""),
        (f":- set_prolog_flag(occurs_check, true). t :- ( X = f(X) -> true ; {WAIT} ).", ""),
        (f"u :- set_prolog_flag(prefer_rationals, true). :- u. t :- X is 1/2, \\+ float(X), {WAIT}.", ""),
        (f":- set_prolog_flag(rational_syntax, natural). t :- atomic(1/2), {WAIT}.", ""),
    ],
)
def test_what_flounders_is_not_called_safe(swipl, tmp_path, main, other):
    verdict = verdict_on(load_program(tmp_path, main, other))
    assert flounders_in_swi(swipl, tmp_path)
    assert verdict.kind != "safe" or verdict.assumptions


@pytest.mark.parametrize(
    ("main", "other"),
    [
        (":- use_module(b). t :- run(u). u.", f"{TRANSPARENT} u :- {WAIT}."),
        (f":- set_prolog_flag(occurs_check, true). t :- X = f(X), {WAIT}.", ""),
        (f"{BLOCK} c :- fail. :- if(c). :- block u(-). :- endif. u(_). t :- u(_).", ""),
        (f"t :- G = !, catch((G, fail ; {WAIT}), _, true).", ""),
        (f"t :- findall(X, Y^member(X-Y, [a-b]), _), {WAIT}.", ""),
        (f"t :- call(\\X^(X = 1), _), {WAIT}.", ""),
    ],
)
def test_what_does_not_flounder_has_no_witness(swipl, tmp_path, main, other):
    assert verdict_on(load_program(tmp_path, main, other)).witness is None
    assert not flounders_in_swi(swipl, tmp_path)


@pytest.mark.parametrize(
    ("name", "imports", "is_refused"),
    [
        ("append", "", True),
        ("merge", "", True),
        ("plus", "", True),
        ("append", ":- use_module(library(lists)).", False),
        ("foldl", ":- use_module(library(lists)).", False),  # the library's has other arities
        ("include", ":- use_module(library(lists)).", True),
        ("joined", "", False),
    ],
)
def test_a_block_declaration_on_a_name_that_swi_prolog_has(swipl, tmp_path, name, imports, is_refused):
    text = f"{BLOCK} {imports} :- block {name}(?, ?, -). {name}(_, _, _). t :- {name}([], [], _)."
    program = load_program(tmp_path, text)
    assert [rule for rule, _ in complaints(program)] == ["bad-delay"] * is_refused
    assert flounders_in_swi(swipl, tmp_path) == (verdict_on(program).kind == "flounders") != is_refused


@pytest.mark.parametrize(
    "main",
    [
        "t :- freeze(X, true), ( X = 1 ; throw(error(odd, _)) ).",
        ":- use_module(library(clpfd)). t :- X #= 1 + 2, Y #= X * 2, Y #> 0.",
        ":- nb_setval(count, 0). t :- freeze(X, true), nb_getval(count, N), X is N + 1.",
        ":- set_prolog_flag(occurs_check, false). t :- freeze(X, true), X = 1.",
    ],
)
def test_everyday_code_is_proved_with_no_assumption(tmp_path, main):
    verdict = verdict_on(load_program(tmp_path, main))
    assert (verdict.kind, verdict.evidence, verdict.assumptions) == ("safe", "model", [])


@pytest.mark.parametrize("imports", ["", ":- use_module(library(lists))."])
def test_a_clause_that_replaces_a_library_predicate_is_an_assumption(swipl, tmp_path, imports):
    program = load_program(tmp_path, f"{imports} lists:append(_, _, _) :- {WAIT}. t :- append([], [], _).")
    assert flounders_in_swi(swipl, tmp_path)
    assert any("replaces append/3" in note.message for note in verdict_on(program).assumptions)


@pytest.mark.parametrize("goal", ["call(:, user, G)", "call(:(user), G)"])
def test_call_does_not_put_a_qualified_goal_together(swipl, tmp_path, goal):
    program = load_program(tmp_path, f"t :- G = {WAIT}, {goal}.")
    assert not flounders_in_swi(swipl, tmp_path)
    assert verdict_on(program).kind != "flounders"
