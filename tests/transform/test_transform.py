"""The printed SF(P) and F(P), judged by SWI-Prolog and by the staged analysis."""

import itertools
import random
from pathlib import Path

import pytest
from support.reverse import REVERSE
from support.swi import run_swipl

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.cli.main import main
from floundercheck.domain.domains import DEFAULT, Domain, View
from floundercheck.domain.states import states
from floundercheck.domain.types import ANY, GROUND, LIST, PARTIAL_LIST, VAR, Type, canonical
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.terms import CONS
from floundercheck.transform.sf_and_f import Transformation

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").rglob("*.pl"))


@pytest.fixture
def transform(tmp_path, capsys):
    def run(text, *options, to="f", **other_files):
        for name, content in {"program": text, **other_files}.items():
            (tmp_path / f"{name}.pl").write_text(content, encoding="utf-8")
        assert main(["transform", str(tmp_path / "program.pl"), "--to", to, *options]) == 0
        return capsys.readouterr().out

    return run


@pytest.fixture
def succeeds(swipl, tmp_path):
    """Which goals succeed under a depth bound. The text has to load without a warning."""

    def run(text, *goals):
        (tmp_path / "out.pl").write_text(text, encoding="utf-8")
        bounded = [f"call_with_depth_limit(({goal}), 9, Depth), integer(Depth)" for goal in goals]
        questions = [f"({goal} -> writeln(yes) ; writeln(no))" for goal in bounded]
        done = run_swipl(swipl, ["list_undefined", *questions], tmp_path / "out.pl")
        assert done.stderr == ""
        return [word == "yes" for word in done.stdout.split()]

    return run


def test_the_flounder_set_of_reverse(transform, succeeds):
    text = transform(REVERSE)
    goals = ["append_f(X, [a], [a|Z])", "append_f([a,V|X], Y, [V,b|Z])", "reverse_f(X, [a|Y])"]
    assert succeeds(text, *goals, "reverse_f([a,b|X], Y)") == [True, False, False, True]
    assert "Nothing was approximated" in text
    assert "reverse_sf([X|Xs], Ys) :-\n    append_sf(Zs, [X], Ys),\n    reverse_sf(Xs, Zs)." in text


def test_sf_has_both_kinds_of_answer_and_no_f(transform, succeeds):
    text = transform(REVERSE, to="sf")
    goals = ["reverse_sf([a,b], [b,a])", "reverse_sf([a|'VAR'(1)], 'VAR'(2))", "reverse_sf([a,b], [a,b])"]
    assert succeeds(text, *goals) == [True, True, False]
    assert "_f(" not in text


V = "'VAR'(_)"
# A dialect, a program, calls that flounder, and calls that do not.
EXACT = {
    "freeze": ("swi", "p(X, Y) :- freeze(X, Y = a).", [f"p_f({V}, b)"], ["p_f(a, _)"]),
    "when": (
        "swi",
        "p(X, Y) :- when((nonvar(X) ; ground(Y)), true). q(g(_)).",
        [f"p_f({V}, g({V}))"],
        [f"p_f({V}, g(a))", "p_f(a, _)"],
    ),
    "block": (
        "sicstus",
        ":- block p(-, ?, -), p(?, -, ?). p(_, _, _).",
        [f"p_f({V}, a, {V})", f"p_f(a, {V}, a)"],
        ["p_f(_, a, a)"],
    ),
    "nu patterns": (
        "nu",
        "?- w(leaf) when ever. ?- w(node(K)) when ground(K). w(_).",
        [f"w_f({V})", f"w_f(node([{V}]))"],
        ["w_f(leaf)", "w_f(node(1))", "w_f(other)"],
    ),
    "eclipse": ("eclipse", "delay s([H|_]) if var(H).\ns(_).", [f"s_f([{V}])"], [f"s_f({V})", "s_f([a])"]),
    "closure": (
        "swi",
        "w(_, X) :- freeze(X, true). p(Xs) :- maplist(w(1), Xs).",
        [f"p_f([a, {V}])"],
        ["p_f([a, b])"],
    ),
    "p and p_f": (
        "swi",
        "p(X) :- freeze(X, true). p_f(a). evar(b). q(X) :- p_f(X), evar(_).",
        [f"p_f({V})"],
        ["p_f(a)", "p_f_f(_)", "q_f(_)", "evar(b)"],
    ),
    "own VAR": ("swi", "p(X) :- freeze(X, X = 'VAR'(_)).", ["p_f('VAR_2'(_))"], [f"p_f({V})"]),
}


@pytest.mark.parametrize("case", EXACT)
def test_exact_delay_forms(case, transform, succeeds):
    dialect, program, floundering, safe = EXACT[case]
    text = transform(program, "--dialect", dialect)
    assert "Nothing was approximated" in text
    assert succeeds(text, *floundering, *safe) == [True] * len(floundering) + [False] * len(safe)


def test_a_declaration_on_a_built_in(transform, succeeds):
    text = transform(":- delay succ(A, B) if var(A), var(B).\np(X, Y) :- succ(X, Y).")
    goals = [f"p_f({V}, {V})", "p_f(1, _)", "p_sf(1, 2)", "p_sf(1, 3)"]
    assert succeeds(text, *goals) == [True, False, True, False]


def test_modules_keep_their_predicates_apart(transform, succeeds):
    other = ":- module(other, [r/1]). r(X) :- q(X). q(X) :- freeze(X, true)."
    text = transform(":- module(m, []). :- use_module(other). p(X) :- r(X). q(_).", other=other)
    assert succeeds(text, "p_f(_)", "q_f(_)", "'other:q_f'(_)") == [True, False, True]


# In SWI-Prolog each p/0 leaves a goal waiting. With it, what the comment has to mention.
APPROXIMATED = {
    "p :- q, !, freeze(_, true). q.": "a cut",
    "p :- \\+ X == a, freeze(X, true).": "a negation",
    "p :- ( X == a -> true ; freeze(_, true) ), X = a.": "if-then-else",
    "p :- dif(_, a).": "dif/2",
    "p :- G = freeze(_, true), G.": "a meta-call",
    "p :- maplist([X]>>freeze(X, true), [_]).": "a meta-call",
    "p :- findall(X, freeze(X, true), _).": "findall",
    "p :- bagof(a, freeze(_, true), _).": "bagof",
    "p :- freeze(X, true), copy_term(X, _), X = a.": "copy_term/2",
    "p :- catch((freeze(X, true), throw(e(X))), e(_), true).": "catch/3",
    "p :- var(X), X = a, freeze(_, true).": "var/1",
    "p :- freeze(X, (Y is X + 1, integer(Y), Y > 1, freeze(_, true))), X = 1.": "is/2",
    "p :- when(ground(T), true), T =.. [g, _].": "=../2",
    ":- dynamic q/0. p :- assertz((q :- freeze(_, true))), q.": "q/0 is dynamic",
    ":- use_module(library(clpfd)). p :- _ #> 3.": "#>/2",
    ":- meta_predicate q(0). q(user:a) :- freeze(_, true). p :- q(a), !.": "a cut",
}


@pytest.mark.parametrize("program", APPROXIMATED)
def test_approximation_is_declared_and_loses_no_floundering(program, transform, succeeds):
    text = transform(program)
    comment = text[: text.index("\n\n")]
    assert APPROXIMATED[program] in comment
    assert "program.pl:1:" in comment
    assert succeeds(text, "p_f") == [True]


def test_built_ins_still_decide_what_they_can(transform, succeeds):
    text = transform("p(X) :- X > 0, integer(X), freeze(_, true). q(X) :- dif(X, a).")
    goals = ["p_f(1)", "p_f(0)", "p_f(1.5)", f"p_f({V})", "q_sf(a)", "q_f(b)", f"q_f({V})"]
    assert succeeds(text, *goals) == [True, False, False, False, False, False, True]


def test_another_dialects_arithmetic_is_not_left_to_swi_prolog(transform, succeeds):
    text = transform("p :- 2.0 is 4 / 2, freeze(_, true).", "--dialect", "sicstus")
    assert succeeds(text, "p_f") == [True]


def test_awkward_clauses_load_without_a_warning(transform, succeeds):
    program = """
        :- op(700, xfx, ===>).
        a(_X, _X, Y) :- ( b(Z) ; b(Z), ( b(W) ; c(W, W) ) ), \\+ b(Y), freeze(_, true).
        b(X) :- X = (-).
        c(A, _A) :- integer(_), missing(A), _ ===> 'été'.
        b("text") :- _ = {|string(X)||text|}, fail.
        X ===> _ :- freeze(X, (:- b)).
    """
    assert succeeds(transform(program), "b_sf(-)", "b_f(_)") == [True, False]


def test_long_and_deep_input(transform):
    program = f"p({list(range(20_000))}).\nq(X) :- {', '.join(['r(X)'] * 2000)}.\nr(X) :- freeze(X, true)."
    assert transform(program).count("r_f(X)") == 2001


def test_extreme_nesting_is_refused(tmp_path, capsys):
    (tmp_path / "a.pl").write_text(f"q.\np :- {'(q, (q ; ' * 1000}q{'))' * 1000}.")
    assert main(["transform", str(tmp_path / "a.pl"), "--to", "f"]) == 2
    assert "a.pl:2:1: error: cannot transform p/0" in capsys.readouterr().err


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_load_without_a_warning(path, capsys, succeeds):
    main(["transform", str(path), "--to", "f"])
    assert succeeds(capsys.readouterr().out, "evar(_)") == [True]


ARITIES = {"p": 1, "q": 2, "r": 2}


def random_program(rng):
    def term(depth=2):
        if depth == 0 or rng.random() < 0.65:
            return rng.choice(["X", "Y", "Z", "X", "Y", "Z", "[]", "a"])
        return rng.choice([f"[{term(depth - 1)}|{term(depth - 1)}]", f"f({term(depth - 1)})"])

    def atom(name):
        return f"{name}({', '.join(term() for _ in range(ARITIES[name]))})"

    def condition(tests, names):
        chosen = [f"{rng.choice(tests)}({rng.choice(names)})" for _ in range(rng.randint(1, 2))]
        return rng.choice([", ", " ; "]).join(chosen)

    def goal(depth=1):
        kind = rng.random()
        if depth and kind < 0.15:
            return f"({goal(0)}, {goal(0)} ; {goal(0)})"
        if depth and kind < 0.3:
            return f"when(({condition(['nonvar', 'ground'], 'XYZ')}), {goal(0)})"
        return f"{term()} = {term()}" if kind < 0.4 else atom(rng.choice(list(ARITIES)))

    lines = ["functors(f([_]))."]  # so that enonground/1 reaches every state that is not ground
    for name, arity in ARITIES.items():
        if rng.random() < 0.6:
            names = "AB"[:arity]
            lines.append(f":- delay {name}({', '.join(names)}) if {condition(['var', 'nonground'], names)}.")
        lines.append(f"{atom(name)}.")
        for _ in range(rng.randint(1, 2)):
            lines.append(f"{atom(name)} :- {', '.join(goal() for _ in range(rng.randint(1, 3)))}.")
    return "\n".join(lines)


def encoded_domain():
    """The default domain, feature for feature, with 'VAR'(any) in the place of the variables."""
    variable, partial, ground = (Type(cases={("VAR", 1): cases}) for cases in ([(ANY,)], [(ANY,)], []))
    partial.cases[CONS, 2] = [(ANY, partial)]
    ground.others.append(ground)
    encoded = dict(zip([VAR, PARTIAL_LIST, GROUND], canonical(variable, partial, ground), strict=True))
    encoded[LIST] = LIST
    return Domain((View("encoded", {f"t{n}": encoded[type_] for n, type_ in enumerate(DEFAULT.features)}),))


def members(tuples):
    space, cells = tuples.space, tuples.signature
    return {
        row
        for row in itertools.product(states(DEFAULT.features), repeat=len(cells))
        if tuples.where(
            space.all_of(space.among(space.bits(c), [s]) for c, s in zip(cells, row, strict=True))
        )
    }


def models_of(program, domain):
    analysis = Analysis(Summaries(program), Layout(domain))
    return {each.name: analysis.models(analysis.horn.relation(each)) for each in program.predicates}


def test_plain_analysis_of_the_printed_program_gives_the_staged_models():
    domain = encoded_domain()
    assert set(states(domain.features)) == set(states(DEFAULT.features))
    distinct = set()
    for seed in range(40):
        text = random_program(random.Random(seed))
        program = load_text(text)
        assert not program.diagnostics
        staged = models_of(program, DEFAULT)
        printed = models_of(load_text(Transformation(program).text(with_f=True)), domain)
        for name in ARITIES:
            assert members(printed[f"{name}_sf"].p) == members(staged[name].sf), text
            assert members(printed[f"{name}_f"].p) == members(staged[name].f), text
            distinct.add(frozenset(members(staged[name].f)))
    assert len(distinct) > 30


# A program, states in which it raises an instantiation error, and states in which it does not.
ERRORS = {
    "left to right": (
        "p(X, Y) :- Y is X + 1, _ is Y * 2. q(X) :- X = 1, _ is X. r(X) :- _ is X, fail.",
        [f"p_e({V}, _)", f"r_e({V})"],
        ["p_e(1, _)", "q_e(_)", "r_e(1)"],
    ),
    "recursion": (
        "t([], 0). t([X|Xs], N) :- t(Xs, M), N is M + X.",
        [f"t_e([1, {V}], _)"],
        ["t_e([1, 2], _)", "t_e([], _)"],
    ),
    "a list": ("p(L) :- msort(L, _).", [f"p_e([a|{V}])"], [f"p_e([{V}])"]),
    "a wake condition": ("p(X) :- freeze(X, _ is X + 1).", [f"p_e({V} + 1)"], [f"p_e({V})", "p_e(1)"]),
    "a declaration": (":- block p(-, ?). p(X, Y) :- _ is X + Y.", [f"p_e(1, {V})"], [f"p_e({V}, {V})"]),
    "a goal that is half done": (
        "p(X, Z) :- freeze(X, (Y = 1, Z = 2)), freeze(Y, _ is Z + 1), X = 1.",
        [f"p_e(1, {V})"],
        ["p_e(1, 2)"],
    ),
    "goals that are undone": (
        "p(X) :- \\+ X > 0. q(X) :- findall(Y, Y is X, _).",
        [f"p_e({V})", f"q_e({V})"],
        ["p_e(1)", "q_e(1)"],
    ),
    "catch": ("p(X) :- catch(_ is X, _, true). q(X) :- catch(_ is X, a, true).", [f"q_e({V})"], ["p_e(_)"]),
    "woken after a catch": ("q(X, Y) :- catch(freeze(Y, _ is X), _, true).", [f"q_e({V}, a)"], []),
    "closures": ("p(L) :- maplist(succ, L, _). q(G) :- G.", [f"p_e([{V}])", "q_e(a)"], ["p_e([1])"]),
    "thrown": ("p(X) :- instantiation_error(X). q(X) :- type_error(a, X).", ["p_e(a)"], ["q_e(_)"]),
    "a constraint": (":- use_module(library(clpfd)). p(X, Y) :- X #< Y.", [], ["p_e(_, _)"]),
}


@pytest.mark.parametrize("case", ERRORS)
def test_e_holds_of_the_states_that_raise(case, transform, succeeds):
    program, raising, quiet = ERRORS[case]
    assert succeeds(transform(program, to="e"), *raising, *quiet) == [True] * len(raising) + [False] * len(
        quiet
    )


def test_e_of_every_example_loads(transform, succeeds):
    for path in EXAMPLES[::5]:
        assert succeeds(transform(path.read_text(encoding="utf-8"), to="e"), "evar('VAR'(1))") == [True]
