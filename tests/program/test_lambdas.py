"""Which lambdas are compiled, judged by SWI-Prolog, and what is said of their variables."""

import pytest
from support.running import finish, shown
from support.swi import run_swipl

from floundercheck.program.lambdas import lambdas_of
from floundercheck.program.load.loader import load_text

BODIES = [
    "maplist([X]>>(X = S), [Y])",
    "L = [[Y]], maplist(maplist([X]>>(X = S)), L)",
    "call([X]>>(X = S), Y)",
    "call({S}/[X]>>(X = S), Y)",
    "call({}/(=(S)), Y)",
    "G = [X]>>(X = S), call(G, Y)",
    "foldl([X, _, _]>>(X = S), [Y], 0, _)",
    "findall(Z, call([X]>>(X = S), Z), [Y])",
    "when(nonvar(a), call([X]>>(X = S), Y))",
    "call({S}/[X]>>call([Z]>>(Z = S), X), Y)",
    "early([X]>>(X = S), Y)",
    "late([X]>>(X = S), Y)",
    "plain([X]>>(X = S), Y)",
    "qualified([X]>>(X = S), Y)",
]


@pytest.mark.parametrize("libraries", ["", "yall", "yall apply when", "clpfd"])
def test_a_lambda_sees_what_it_sees_in_swi_prolog(swipl, tmp_path, libraries):
    text = "".join(f":- use_module(library({name})).\n" for name in libraries.split())
    text += ":- meta_predicate early(1, ?), qualified(:, ?).\n"
    text += "".join(f"t({number}, Y) :- S = 1, {body}.\n" for number, body in enumerate(BODIES))
    text += ":- meta_predicate late(1, ?).\n"
    text += "".join(f"{name}(G, Y) :- call(G, Y).\n" for name in ("early", "late", "plain", "qualified"))
    text += "sees(N, Y) :- t(N, Y), ignore(Y = fresh).\n"
    (tmp_path / "a.pl").write_text(text)
    done = run_swipl(swipl, ["forall(sees(N, Y), format('sees(~w, ~w)~n', [N, Y]))"], tmp_path / "a.pl")
    assert len(expected := done.stdout.splitlines()) == len(BODIES)
    assert shown(finish(text, "sees(_, _)")[1]) == expected


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (
            ":- use_module(library(yall)). t(S) :- call([X]>>(X = S), _).",
            ["S is a fresh variable inside this lambda; write {S}/"],
        ),
        (
            "t(A, B, C) :- call({C}/[X]>>f(X, A, B, C), _).",
            ["A and B are copies inside this lambda; write {A, B}/"],
        ),
        ("t(S) :- maplist(\\X^(X = S), _).", ["S is a copy inside this lambda; write [S]+\\"]),
        ("t(X) :- call([X]>>f(X, Y), _), call([Z]>>f(Z, Y), _).", []),
    ],
)
def test_the_unshared_variables_are_named(text, advice):
    program = load_text(text)
    found = lambdas_of(program, program.clauses[0])
    assert found
    assert [each.advice for each in found if each.unshared] == advice


def test_what_a_compiled_lambda_leaves_unbound_is_traced_to_it():
    text = ":- use_module(library(yall)).\nt :- S = 1, call([X]>>(X = S), Y), freeze(Y, true)."
    _, (answer,) = finish(text, "t", trace=True)
    assert "S is a fresh variable inside this lambda; write {S}/" in answer.pending[0].origins[0].message
