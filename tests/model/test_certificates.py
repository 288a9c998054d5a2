import random
import re
from itertools import product

import pytest
from support import second_checker as judge
from support.models import EXAMPLES, REVERSE, certificate, check, view

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.cli.main import main
from floundercheck.domain import shortening
from floundercheck.domain.domains import POS, Domain
from floundercheck.model import checking

AUTO = ["--domain", "auto"]


def sample(seed):
    rng = random.Random(seed)
    program = judge.random_program(rng)
    instances = judge.ground_instances(program)
    return rng, program, instances, judge.least_model(program, instances)


def in_order(rows):
    return sorted(rows, key=lambda row: [judge.STATES.index(state) for state in row])


@pytest.mark.parametrize("seed", range(24))
def test_a_second_checker_accepts_the_certificate(seed, monkeypatch):
    if seed % 2:  # every formula is written node by node
        monkeypatch.setattr(shortening, "MAX_SPLITTING_WORK", 0)
        monkeypatch.setattr(shortening, "MAX_COVERED_NODES", 0)
    _, program, instances, least = sample(seed)
    text = certificate(judge.program_text(program))
    if seed % 2:
        assert " in " not in re.sub(" where .*", "", text)
    claimed = judge.read_claims(text)
    assert judge.is_closed(instances, claimed)
    assert claimed == least
    assert check(judge.program_text(program), text).verdict == "model"


def test_a_certificate_has_the_least_model_of_errors():
    sizes = set()
    for seed in range(300, 324):
        program = judge.random_program(random.Random(seed), needs=True)
        instances = judge.ground_instances(program)
        errors = judge.least_errors(program, instances, judge.least_model(program, instances))
        text = certificate(judge.program_text(program))
        assert judge.read_claims(text, ["@e"]) == {(name, "@e"): rows for name, rows in errors.items()}, seed
        assert check(judge.program_text(program), text).verdict == "model"
        sizes.update(map(len, errors.values()))
        if raising := next((name for name, rows in errors.items() if rows), None):
            lie = re.sub(rf"(?m)^({raising}@e.*?= ).*", r"\1false.", text)
            assert check(judge.program_text(program), lie).verdict == "violated"
    assert len(sizes) > 10


def test_a_certificate_from_before_there_were_claims_about_errors_is_accepted():
    program = "p(X, Y) :- freeze(X, Y is X + 1)."
    assert check(program, re.sub(r"(?m)^p@e.*\n", "", certificate(program))).verdict == "model"


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_least_model_without_one_tuple_is_refused(seed):
    rng, program, instances, model = sample(seed)
    key = rng.choice([key for key, rows in model.items() if rows])
    model[key].remove(rng.choice(in_order(model[key])))
    assert not judge.is_closed(instances, model)
    outcome = check(judge.program_text(program), judge.model_text(program, model))
    assert outcome.verdict == "violated"
    assert {violation.name for violation in outcome.violations} == {"".join(key)}


def test_larger_models_are_told_apart_as_by_the_second_checker():
    verdicts = set()
    for seed in range(200, 216):
        rng, program, instances, model = sample(seed)
        for name, suffix in rng.sample(sorted(model), 2):
            model[name, suffix].add(rng.choice(list(product(judge.STATES, repeat=program.arities[name]))))
        text = judge.model_text(program, model)
        outcome = check(judge.program_text(program), text)
        assert outcome.verdict == ("model" if judge.is_closed(instances, model) else "holds")
        assert bool(outcome.strengthening) == (outcome.verdict == "holds")
        assert judge.is_closed(instances, judge.read_claims(text + "\n".join(outcome.strengthening)))
        verdicts.add(outcome.verdict)
    assert verdicts == {"model", "holds"}


@pytest.mark.parametrize("size", [3, 12, 25, 40])
def test_models_that_a_budget_made_coarser_are_accepted(size):
    text = certificate(REVERSE, size=size)
    assert check(REVERSE, text).verdict == "model"
    if size == 3:
        assert text != certificate(REVERSE)


def test_a_complete_model_is_checked_without_a_fixed_point(monkeypatch):
    text = certificate(REVERSE)
    monkeypatch.delattr(Analysis, "_least_models")
    monkeypatch.delattr(checking, "least")
    assert check(REVERSE, text).verdict == "model"


@pytest.mark.parametrize(
    "program",
    [
        "",
        "p(X) :- freeze(X, true). p_f(a). p_sf([]). p_f_f(_).",
        "true_(_). d1. where. in(_). type. domain(a). type(X) :- freeze(X, d1). go :- type(_). go_f.",
        r"'a b'(X) :- freeze(X, true). '+++'(_, []). '~'(a). 'it''s\n'(1). été(_). '[]'(a). '_f'(a). ''(b).",
        "a:p(X) :- freeze(X, true). b:p([]). p(a). b:p_f(c). a:only(_).",
        ":- dynamic seen/1. p(X) :- seen(X), unknown(X), assertz((seen(Y) :- freeze(Y, true))).",
        "p(L, M) :- maplist(q, L), findall(X, (member(X, L), q(X)), M). q(X) :- when(ground(X), true).",
    ],
)
def test_awkward_programs_have_certificates(program):
    text = certificate(program)
    assert text.isascii()
    assert check(program, text).verdict == "model"


def test_a_certificate_holds_the_types_of_a_domain_file():
    types = view(
        "type l = leaf | n(l, int, l). type pos(T) = 'é'(T) | list(l). type any = x. type b = nonvar."
    )
    program = "t(leaf). t(n(L, 1, R)) :- freeze(L, t(L)), t(R). u('é'(_)). u([X]) :- t(X)."
    text = certificate(program, Domain((types, POS)))
    assert "domain lists" not in text
    assert check(program, text).verdict == "model"
    assert check(program.replace(", 1,", ", a,"), text).verdict == "violated"


@pytest.mark.parametrize(
    "options", [[], ["--pred", "visit/5"], ["--domain", "pos"], AUTO, [*AUTO, "--pred", "visit/5"]]
)
def test_infer_writes_what_check_accepts(options, tmp_path, capsys):
    program, model = str(EXAMPLES / "below_peak.pl"), tmp_path / "inferred.model"
    assert main(["infer", program, "--format", "model", *options]) == 0
    model.write_text(capsys.readouterr().out)
    assert ("higher_f" in model.read_text()) == ("--pred" not in options)
    assert main(["check", program, "--model", str(model), "--inductive"]) == 0
