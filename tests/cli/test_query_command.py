import json

import pytest
from support.replaying import CASES
from support.reverse import REVERSE

from floundercheck.cli.main import main


@pytest.fixture
def query(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *options):
        (tmp_path / "a.pl").write_text(text)
        status = main(["query", "a.pl", *options])
        return status, *capsys.readouterr()

    return run


def test_json_results_come_in_the_order_given(query):
    asked = ["--mode", "reverse(+list, -)", "--goal", "reverse([a|X], Y)", "--mode", "reverse(-, +nonvar)"]
    status, out, _ = query(REVERSE, *asked, "--format", "json")
    content = json.loads(out)
    safe, floundering, _ = content["results"]
    assert (status, content["format_version"]) == (1, 1)
    assert [result["query"] for result in content["results"]] == asked[1::2]
    proved = {"verdict": "safe", "evidence": "model", "assumptions": []}
    assert safe == {"query": "reverse(+list, -)", **proved, "instantiation": proved}
    assert floundering["verdict"] == "flounders"
    assert floundering["witness"]["goal"] == "reverse([a|X], Y)"
    assert floundering["witness"]["pending"] == ["append(Zs, [a], Y)", "reverse(X, Zs)"]


def test_unknown_blames_the_programs_own_lines(query):
    text = "p(X) :- q(X).\nq(X) :- freeze(X, true).\n"
    status, out, _ = query(text, "--goal", "p(X)", "--steps", "0", "--format", "json")
    (result,) = json.loads(out)["results"]
    assert (status, result["verdict"], result["safe_modes"]) == (1, "unknown", ["p(+nonvar)"])
    assert [(each["path"], each["line"], each["column"]) for each in result["blame"]] == [
        ("a.pl", 1, 9),
        ("a.pl", 2, 9),
    ]


def test_text_shows_the_waiting_goal_in_its_line(query):
    _, out, _ = query("p(N) :-\n\tN > 2, freeze(Late, true).\n", "--mode", "p(+)")
    assert out.splitlines()[:5] == [
        "p(+): flounders",
        "  witness: ?- p(3).",
        "  a.pl:2:9: freeze(Late, true) is left waiting for Late",
        "    2 |     N > 2, freeze(Late, true).",
        "      |            ^^^^^^^^^^^^^^^^^^ waits for Late",
    ]


def test_a_long_chain_is_folded(query):
    text = "".join(f"p{n}(X) :- p{n + 1}(X).\n" for n in range(40)) + "p40(X) :- freeze(X, true).\n"
    _, out, _ = query(text, "--goal", "p0(X)", "--steps", "0")
    assert out.count("calls p") == 7
    assert "\n  ...\n" in out
    assert "a.pl:41:11: freeze(X, true) may be left waiting for X" in out


def test_a_safe_goal_that_loses_a_test_says_so(query):
    text = (CASES / "faults" / "findall_drops_test.pl").read_text()
    status, out, _ = query(text, "--goal", "rooms_for(training, Rooms)")
    assert status == 0
    assert "a.pl:17:5: it is not shown that findall/3 drops no waiting goal" in out


@pytest.mark.parametrize(
    ("domains", "status"), [([], 0), (["pos"], 1), (["pos", "lists"], 1), (["pos", "auto"], 0)]
)
def test_naming_a_domain_turns_refinement_off_unless_it_is_auto(query, domains, status):
    text = (CASES / "types" / "tree_skeleton.pl").read_text()
    options = [f"--domain={name}" for name in domains]
    assert query(text, "--mode", "slots(+, -)", "--steps", "0", *options)[0] == status


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "give --goal GOAL or --mode MODE"),
        (["--goal", "revrese(X, Y)"], "does not define revrese/2; did you mean reverse/2?"),
        (["--goal", "true", "--mode", "reverse(+)"], "does not define reverse/1; did you mean reverse/2?"),
        (["--mode", "reverse(+lst, -)"], "did you mean list?"),
        (["--goal", "true, 42"], "not 42"),
        (["--goal", "X"], "not X"),
        (["--goal", "reverse(X"], "<goal>:1:8: error"),
    ],
)
def test_bad_queries_are_refused_before_any_is_answered(query, options, message):
    status, out, err = query(REVERSE, *options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_syntax_error_still_gives_results(query):
    status, out, err = query("p(.\nq.\n", "--goal", "q", "--format", "json")
    assert (status, json.loads(out)["results"][0]["verdict"]) == (2, "safe")
    assert "[syntax-error]" in err


def test_only_confirm_runs_the_program(query, tmp_path, swipl):
    text = ":- open(ran, write, S), close(S).\np :- freeze(_, true).\n"
    assert query(text, "--goal", "p")[0] == 1
    assert not (tmp_path / "ran").exists()
    assert "confirmed in SWI-Prolog" in query(text, "--goal", "p", "--confirm")[1]
    assert (tmp_path / "ran").exists()


NEXT = "next(X, Y) :- succ_of(X, Y).\nsucc_of(X, Y) :- Y is X + 1.\n"


def test_a_call_that_raises_fails_the_command_and_is_not_called_safe(query):
    status, out, _ = query(NEXT, "--mode", "next(-, +)")
    assert status == 1 and "safe" not in out
    assert out.splitlines()[:3] == [
        "next(-, +): raises an instantiation error",
        "  witness: ?- next(X, 0).",
        "  a.pl:2:18: is/2 raises an instantiation error for want of X",
    ]
    (result,) = json.loads(query(NEXT, "--goal", "(true ; next(_, 1))", "--format", "json")[1])["results"]
    witness = result["instantiation"]["witness"]
    assert (result["verdict"], result["instantiation"]["verdict"], witness["answers"]) == (
        "safe",
        "raises",
        1,
    )
    assert [place["line"] for place in witness["places"]] == [2, 1]


def test_a_doubt_about_errors_is_printed_and_fails_only_if_strict(query):
    status, out, _ = query(NEXT, "--mode", "next(-, +)", "--steps", "0")
    assert status == 0 and "a.pl:2:18: is/2 may raise an instantiation error for want of X" in out
    assert query(NEXT, "--mode", "next(-, +)", "--steps", "0", "--strict")[0] == 1
    assert query(NEXT, "--mode", "next(+, -)", "--steps", "0", "--strict")[0] == 0


def test_a_mode_that_may_raise_is_not_offered_as_safe(query):
    _, out, _ = query("p(X, Y) :- freeze(X, _ is Y).\n", "--goal", "p(_, 1)")
    assert "modes that do not flounder, but may raise: p(+nonvar, -)" in out and "safe modes" not in out


@pytest.mark.usefixtures("swipl")
@pytest.mark.parametrize(
    ("body", "plain", "confirmed"),
    [
        ("_ is _", "raises", "raises"),
        ("sat(X + Y), _ is X + Y", "unknown", "raises"),
        ("sat(X * Y), _ is X + Y", "unknown", "safe"),
    ],
)
def test_swi_prolog_replays_an_error_or_decides_the_goal(query, body, plain, confirmed):
    text = f":- use_module(library(clpb)).\np :- {body}.\n"
    found = [
        json.loads(query(text, "--goal", "p", "--format", "json", *more)[1])["results"][0]["instantiation"]
        for more in ([], ["--confirm"])
    ]
    assert [each["verdict"] for each in found] == [plain, confirmed]
    assert confirmed == "safe" or found[1]["witness"]["confirmed"]
