import pytest
from support.replaying import CASES, broken_twin, flounders_in_swi, header

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.cli.main import main
from floundercheck.domain.domains import DEFAULT
from floundercheck.model.modes import read_mode
from floundercheck.program.load.loader import load_text

TYPES = sorted((CASES / "types").glob("*.pl"))
EXAMPLES = [each for each in (CASES.parents[1] / "examples").glob("*.pl") if "% To see" in each.read_text()]
STYLES = sorted([*(CASES / "styles").glob("*.pl"), *EXAMPLES])
# Safe for reasons that no type can give. A gain in precision may shorten this list.
IMPRECISE = {"colouring", "hamming"}


def prove(text, mode, domain=None):
    program = load_text(text)
    return Prover(program, domain).prove(Question.of_mode(read_mode(mode), program.main_module))


def stem(path):
    return path.stem


@pytest.mark.parametrize("path", [each for each in TYPES + STYLES if each.stem not in IMPRECISE], ids=stem)
def test_the_mode_is_proved_with_no_assumption(path):
    proof = prove(path.read_text(), header(path, "Mode"))
    assert proof.safe
    assert proof.assumptions == []


@pytest.mark.parametrize("path", TYPES, ids=stem)
def test_the_shipped_domains_alone_do_not_prove_it(path):
    assert not prove(path.read_text(), header(path, "Mode"), DEFAULT).safe


@pytest.mark.parametrize("path", TYPES + STYLES, ids=stem)
def test_a_twin_that_flounders_in_swi_prolog_is_not_proved(path, swipl, tmp_path):
    twin = tmp_path / "twin.pl"
    twin.write_text(broken_twin(path))
    assert flounders_in_swi(swipl, twin, header(path, "Sample"))
    assert not flounders_in_swi(swipl, path, header(path, "Sample"))
    assert not prove(twin.read_text(), header(path, "Mode")).safe


TWO_USES = """
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
keys([]).
keys([K-_|Ps]) :- freeze(K, true), keys(Ps).
values([]).
values([_-V|Ps]) :- freeze(V, true), values(Ps).
both(A) :- join([A-_], [b-_], Keyed), keys(Keyed), join([_-A], [_-b], Valued), values(Valued).
crossed(A) :- join([A-_], [_-b], Mixed), keys(Mixed).
"""


def test_a_helper_used_at_two_types_does_not_merge_them():
    assert prove(TWO_USES, "both(+)").safe
    assert not prove(TWO_USES, "crossed(+)").safe


def test_an_ill_typed_call_is_not_proved():
    text = "each([]). each([X|Xs]) :- freeze(X, true), each(Xs). each(box(X)) :- when(ground(X), true)."
    assert prove(text, "each(+list(nonvar))").safe
    assert not prove(text + " p(N) :- each([N|box(f(_))]).", "p(+)").safe


def test_a_goal_that_is_already_proved_costs_no_inference(monkeypatch):
    monkeypatch.setattr("floundercheck.analysis.proof.prover.inferred_layout", None)
    assert prove("p(X) :- freeze(X, true).", "p(+)").safe


def test_infer_shows_the_types_and_the_modes_in_terms_of_them(capsys):
    assert main(["infer", "--domain", "auto", str(CASES / "types" / "tree_skeleton.pl")]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "type tree_shape = t(tree_shape, any, tree_shape) | _(any)." in lines
    assert any(line.endswith("is in tree_shape") and "never flounders if" in line for line in lines)


@pytest.mark.parametrize("path", TYPES + STYLES, ids=stem)
def test_the_certificate_is_accepted(path, capsys, tmp_path):
    assert main(["infer", "--domain", "auto", "--format", "model", str(path)]) == 0
    (tmp_path / "model").write_text(capsys.readouterr().out)
    assert main(["check", str(path), "--inductive", "--model", str(tmp_path / "model")]) == 0
