import json

import pytest
from support.models import EXAMPLES, REVERSE, check
from support.swi import run_swipl

from floundercheck.analysis.bdd import plans
from floundercheck.cli.main import main
from floundercheck.domain.space import OverBudget

FIGURE = (EXAMPLES / "reverse.model").read_text()
LOOSE = FIGURE.replace(" & (As in v <-> Cs in v)", "")
ONE_WAY = REVERSE.replace("var(As), var(Cs)", "var(As)")
DEPENDENCIES = (
    "append_sf(A, B, C) = A in {0} & B in {0} <-> C in {0}. reverse_sf(A, B) = A in {0} <-> B in {0}."
)
# True, since the two atoms differ, but no shipped type tells them apart.
ARTEFACT = "colour(red). p(X) :- colour(green), freeze(X, true)."


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(program, model, *options):
        (tmp_path / "a.pl").write_text(program)
        (tmp_path / "a.model").write_bytes(model if isinstance(model, bytes) else model.encode())
        status = main(["check", "a.pl", "--model", "a.model", *options])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "json" in options else out + err

    return run


@pytest.mark.parametrize("model", sorted(EXAMPLES.glob("*.model")), ids=lambda path: path.stem)
def test_the_examples_are_models(model):
    assert main(["check", str(model.with_suffix(".pl")), "--model", str(model), "--inductive"]) == 0


@pytest.mark.parametrize(
    "model",
    [
        FIGURE.replace("As in v <-> Cs in v", "As in v -> Cs in v").replace(" & (Bs in il <-> Cs in il)", ""),
        DEPENDENCIES.format("l"),
        DEPENDENCIES.format("ground"),
        "reverse_f(X, Y) = X ∈ il ∧ Y ∉ nonvar ∧ ¬(X ∈ l ∨ false) ∧ (X ∈ l → true ↔ true).",
        "reverse(X, _) = X in l.",
    ],
)
def test_models_of_reverse(model):
    assert model != FIGURE
    assert check(REVERSE, model).verdict == "model"


def test_a_true_claim_that_is_not_closed_only_holds(run):
    status, result = run(REVERSE, LOOSE, "--format", "json")
    assert (status, result["verdict"]) == (0, "holds")
    line = REVERSE.splitlines().index("reverse([First|Rest], Reversed) :-") + 1
    assert {(each["predicate"], each["path"], each["line"]) for each in result["violations"]} == {
        ("reverse/2", "a.pl", line)
    }
    assert not any(each["may_be_artefact"] for each in result["violations"])
    assert run(REVERSE, LOOSE, "--inductive")[0] == 1


def test_the_strengthening_is_of_the_callee_and_closes_the_model():
    (line,) = check(REVERSE, LOOSE).strengthening
    assert line.startswith("append_f(As, Bs, Cs) = ")
    assert (
        check(REVERSE, LOOSE.replace("append_f(As, Bs, Cs)  = As in il & Cs in il.", line)).verdict == "model"
    )


def test_a_strengthening_declares_the_types_that_have_no_name():
    program = "p([X]) :- q(X). q(a-1)."
    claim = "p(L) = L in list(atom-int).\n"
    lines = check(program, claim + "q(_) = true.").strengthening
    assert [line.split()[0] for line in lines] == ["type", "q(A1)"]
    assert check(program, claim + "\n".join(lines)).verdict == "model"


def test_a_violation_shows_the_clause_and_an_instance(run):
    status, text = run(ONE_WAY, "reverse_sf(A, B) = A in l <-> B in l.")
    assert status == 1
    assert text.splitlines() == [
        "a.pl:8:1: error: reverse([_|_], []) flounders, but the claim for reverse_sf says that it cannot "
        "[violated]",
        "   8 | reverse([First|Rest], Reversed) :-",
        "   9 |     append(Front, [First], Reversed),",
        "  10 |     reverse(Rest, Front).",
        "  this clause can give an answer that the claim for reverse_sf rules out: "
        "reverse([A|B], []) :- append(C, [A], []), reverse(B, C)",
        "  a.model:1:1: note: the claim for reverse_sf",
        "",
        "violated: the model does not hold.",
    ]


@pytest.mark.parametrize(
    ("program", "model", "errors"),
    [
        (ONE_WAY, FIGURE, 1),  # one declaration breaks four claims
        ("p(a). p(b).", "p(X) = X in l.", 1),  # two clauses break one claim
        ("p(a).\nq(b).", "p(X) = X in l. q(X) = X in l.", 2),
    ],
)
def test_one_slip_is_one_error(run, program, model, errors):
    text = run(program, model)[1]
    assert text.count(": error: ") == errors
    assert "atom" not in text


def test_a_model_that_holds_is_said_to(run):
    assert run(REVERSE, FIGURE) == (0, "model: the model holds. Every claim is true of the program.\n")
    assert "holds: the model holds, but" in run(REVERSE, LOOSE)[1]


def test_a_counterexample_flounders_in_swi_prolog(run, swipl):
    program = (EXAMPLES / "running_total.pl").read_text()
    _, result = run(program, "totals_f(Numbers, _) = Numbers in il.", "--format", "json")
    example = result["violations"][0]["counterexample"]
    assert example["flounders"]
    goal = f"call_residue_vars({example['goal']}, [_|_])"
    assert run_swipl(swipl, [goal], "a.pl", timeout=30).returncode == 0


def test_a_delay_declaration_can_be_the_cause():
    (violation,) = check(REVERSE, "reverse_f(X, _) = ~ X in v.").violations
    assert violation.span.text.startswith(":- delay reverse")
    assert (violation.instance, violation.certain) == ("reverse(_, _)", True)


def test_a_clause_that_only_passes_a_fault_on_is_not_blamed():
    program = "p([_|T]) :- p(T).\np([]).\np(oops)."
    assert [each.span.place.line for each in check(program, "p(X) = X in l.").violations] == [3]


def test_a_claim_that_is_false_through_another_is_reported_too():
    outcome = check("p(X) :- q(X). q(a).", "p(X) = X in l. q(X) = X in l.")
    assert [each.instance for each in outcome.violations] == ["q(a)", "p(a) :- q(a)"]


def test_the_sides_of_an_equation_are_shown_equal():
    (violation,) = check("p(X) :- X = g(Y), Y = [].", "p(X) = X in l.").violations
    assert (violation.instance, violation.certain) == ("p(g([])) :- g([]) = g([]), [] = []", True)


def test_an_artefact_is_called_one_and_a_type_removes_it(run):
    status, text = run(ARTEFACT, "p_f(_) = false.")
    assert status == 1
    assert "may be only an artefact of the domain" in text
    assert run(ARTEFACT, "type red = red. p_f(_) = false.")[0] == 0


def test_a_least_model_that_is_not_exact_refutes_nothing(run, monkeypatch):
    def exhausted(meter, bdd):
        raise OverBudget

    monkeypatch.setattr(plans.Meter, "charge", exhausted)
    status, result = run(REVERSE, FIGURE, "--format", "json", "--steps", "100")
    assert (status, result["verdict"]) == (1, "unknown")
    assert (
        run(REVERSE, "reverse_f(_, _) = false.", "--format", "json")[1]["verdict"] == "violated"
    )  # by a run


def test_too_many_states_to_list_give_no_false_verdict():
    types = "".join(f"type t{n} = f({', '.join(['_'] * n + ['int'] + ['_'] * (21 - n))})." for n in range(22))
    program = f"p(f({', '.join(['1'] * 22)})). q(X) :- p(X)."
    assert check(program, types + "q(X) = X in t3 & X in nonvar.").verdict == "model"
    assert check(program, types + "q(X) = ~ X in t3.").verdict == "unknown"


def test_assumptions_are_reported(run):
    status, result = run("p(X) :- mystery(X).", "p_f(_) = false.", "--format", "json")
    assert (status, result["verdict"]) == (0, "model")
    assert ["mystery/1" in each["message"] for each in result["assumptions"]] == [True]


def test_a_dynamic_predicate_may_have_any_answer():
    assert check(":- dynamic p/1. p([]).", "p(X) = X in l.").verdict == "violated"


def test_domains_of_the_model_and_the_command_line_combine(run, tmp_path):
    program = "p(X, Y) :- q(X), freeze(X, r(Y)). q(red). r(_) :- q(green), freeze(_, true)."
    (tmp_path / "c.types").write_text("type red = red. type box(T) = box(T).")
    assert run(program, "domain lists. p_f(_, _) = false.")[0] == 1
    assert run(program, "domain lists. p_f(X, _) = X in box(red).", "--domain", "c.types")[0] == 0
    assert run(program, "domain lists, 'c.types'. p_f(_, _) = false.")[0] == 0


def test_the_default_domain_applies_only_without_a_domain_line():
    program, claim = "p(X) :- X = a, freeze(X, true).", "p_f(_) = false."
    assert check(program, claim).verdict == "model"
    assert check(program, f"domain any. {claim}").verdict == "violated"
    assert check(program, f"domain atom. {claim}").verdict == "model"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_encodings(run, encoding):
    model = "% déjà vu\r\ntype été = 'né'.\r\np(Été) = ¬¬ Été in été.\r\n".encode(encoding)
    assert run(r"p('n\xE9\').", model)[0] == 0
    assert run("p(ne).", model)[0] == 1


def test_a_syntax_error_in_the_program_gives_status_2_and_a_verdict(run):
    status, result = run("p([]). p(.", "p(X) = X in l.", "--format", "json")
    assert (status, result["verdict"]) == (2, "model")


def test_a_bad_model_gives_status_2(run):
    assert run(REVERSE, "\nrevrse(X, Y) = true.") == (
        2,
        "a.model:2:1: error: unknown predicate revrse/2; did you mean reverse?\n",
    )


def test_long_clauses_and_large_terms():
    body = ", ".join(f"q(X{n}, X{n + 1})" for n in range(300))
    program = f"p([{'a, ' * 5000}a|X0]) :- {body}. q(X, X)."
    (violation,) = check(program, "p(X) = X in l.").violations
    assert len(violation.message) < 600


def test_inferred_types_prove_what_the_named_ones_cannot():
    program = """
        table([], []).
        table([Key|Keys], [Key-_|Table]) :- table(Keys, Table).
        keys([]).
        keys([Key-_|Table]) :- freeze(Key, true), keys(Table).
        main(Keys) :- table(Keys, Table), keys(Table).
    """
    claim = "main_f(Keys) = ~ Keys in list(int)."
    assert check(program, claim).verdict == "violated"
    assert check(program, f"domain auto. {claim}").verdict == "model"
    assert check(
        program.replace("[Key-_|Table]) :- table", "[_-Key|Table]) :- table"), f"domain auto. {claim}"
    ).violations


def test_with_inferred_types_a_reference_brings_its_types_along():
    claims = "domain auto. p(X) = q(X). q(X) = X in ('red' | 'green')."
    assert check("p(X) :- q(X). q(red).", claims).verdict == "model"
    assert check("p(X) :- q(X). p(blue). q(red).", claims).verdict == "violated"


TOTAL = "total([], 0).\ntotal([X|Xs], N) :- total(Xs, M), add(M, X, N).\nadd(A, B, C) :- C is A + B.\n"


def test_a_claim_about_errors_is_proved_with_what_it_assumes(run):
    assert run(TOTAL, "total@e(Xs, _) = ~ Xs in ground.")[0] == 0
    status, out = run("p(X) :- rb_new(X).", "p@e(_) = false.")
    assert status == 0 and "rb_new/1, which is not modelled, raises no instantiation error" in out


def test_a_false_claim_about_errors_gets_a_call_that_raises(run):
    status, out = run(TOTAL, "total@e(Xs, _) = ~ Xs in l.", "--format", "json")
    (violation,) = out["violations"]
    assert (status, violation["stage"], violation["line"]) == (1, "e", 3)
    assert violation["counterexample"]["goal"].startswith("total(")
    assert (
        "raises an instantiation error, but the claim for total@e" in run(TOTAL, "total@e(_, _) = false.")[1]
    )


def test_a_name_that_ends_in_e_is_a_predicate_and_no_claim_about_errors(run):
    assert run("p(_). p_e(a).", "p_e(X) = X in ground.")[0] == 0
    status, out = run(":- dynamic w/1.\np(X) :- w(X).", "assume w@e(_) = false.")
    assert status == 2 and "give a mode" in out
