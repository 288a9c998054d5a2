import re

import pytest
from support.models import EXAMPLES, REVERSE, check, model_for

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.syntax.places import InputError
from floundercheck.syntax.reader import read_term

TWINS = "p(a). p_f([]). a:q(1). b:q(2). r. '++'(x, y)."


def allows(claims, atom):
    program, model = model_for("p(_, _, _). q(_, _).", claims)
    return model.allows(program.predicates[0], Stage.P, read_term(atom).args)


@pytest.mark.parametrize(
    ("formula", "meaning"),
    [
        ("~ a & b | c", lambda a, b, c: (not a and b) or c),
        ("a | b & c", lambda a, b, c: a or (b and c)),
        ("a | b -> c", lambda a, b, c: not (a or b) or c),
        ("a -> b -> c", lambda a, b, c: not a or not b or c),
        ("a -> b <-> c", lambda a, b, c: (not a or b) == c),
        ("~(a & b)&~~c", lambda a, b, c: not (a and b) and c),
        ("q(C, A) & q(B, B)", lambda a, b, c: a or not c),
    ],
)
def test_connectives(formula, meaning):
    claims = f"p(A, B, C) = {formula} where a = A in v, b = B in v, c = C in v. q(X, Y) = X in v -> Y in v."
    program, model = model_for("p(_, _, _). q(_, _).", claims)
    for number in range(8):
        values = [bool(number >> bit & 1) for bit in range(3)]
        args = [read_term("_" if value else "x") for value in values]
        assert model.allows(program.predicates[0], Stage.P, args) == meaning(*values)
    assert model.allows(program.predicates[0], Stage.F, args) is None


def test_long_chains_of_definitions_and_deep_formulas():
    chain = ", ".join(f"d{n} = ~d{n + 1}" for n in range(3000))
    claims = f"p(A, _, _) = {'~(' * 2000}d0{')' * 2000} where {chain}, d3000 = A in l."
    assert allows(claims, "p([], a, a)")
    assert not allows(claims, "p([a|_], a, a)")


def test_long_chains_of_references():
    program = " ".join(f"p{n}([])." for n in range(1100))
    claims = " ".join(f"p{n}(X) = p{n + 1}(X)." for n in range(1099)) + " p1099(X) = X in l."
    assert check(program, claims).verdict == "model"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("p@f(_) = false.", "model"),
        ("p_f@p(_) = false.", "violated"),
        ("p_f_f(_) = false.", "model"),
        ("a:q(X) = X in 1. b:q(X) = X in 2.", "model"),
        ("b:q_sf(X) = X in 1.", "violated"),
        ("r_f = ~r. r = true.", "model"),
        ("++(X, _) = X in 'x'. ++_f(_, _) = false. '++_sf'(X, Y) = ++(X, Y).", "model"),
    ],
)
def test_names_of_claims(claim, verdict):
    assert check(TWINS, claim).verdict == verdict


@pytest.mark.parametrize(
    ("model", "place", "message"),
    [
        ("", "1:1", "this model claims nothing"),
        ("domain lists. type t = a.", "1:1", "this model claims nothing"),
        ("apend_f(X, Y, Z) = true.", "1:1", "unknown predicate apend_f/3; did you mean append_f?"),
        ("append_f(X, Y) = true.", "1:1", "unknown predicate append_f/2; did you mean append_f/3?"),
        ("reverse(X, Y) = X in lst.", "1:22", "unknown type lst; did you mean list?"),
        ("reverse(X, Y) = X in list(v, v).", "1:22", "type list takes 0 or 1 parameters, not 2"),
        ("reverse(Xs, Y) = X in l.", "1:18", "unknown variable X; did you mean Xs?"),
        ("reverse(X, _) = _ in l.", "1:17", "unknown variable _; the claim's head names X"),
        ("reverse(X, X) = true.", "1:12", "X names two arguments"),
        ("reverse(X, Y) = ture.", "1:17", "unknown name ture; did you mean true?"),
        (
            "reverse(X, Y) = true.\nreverse@p(A, B) = true.",
            "2:1",
            "reverse is claimed twice, first on line 1",
        ),
        ("reverse(X, Y) = reverse(Y, X).", "1:1", "circular reference: reverse uses reverse"),
        ("reverse(X, Y) = a where a = b, b = ~a.", "1:29", "circular reference: a uses b uses a"),
        ("reverse(X, Y) = a where a = true, a = false.", "1:35", "a is defined twice"),
        (
            "reverse(X, Y) = reverse_f(X, Y).",
            "1:1",
            "this refers to reverse_f, of which the model claims nothing",
        ),
        ("reverse(X, Y) = X in l\n", "1:23", "or a full stop, found the end of the text"),
        ("reverse(X, Y) = X in l, Y in l.", "1:23", "expected a connective"),
        ("reverse(X, Y) = X = l.", "1:19", "expected `in`, found `=`"),
        ("reverse(X, Y) = d1 where d1 = Z in l & d2.", "1:31", "unknown variable Z"),
        (
            "reverse(X, Y) = d1 where d1 = X in l | ~ X in l & d11.",
            "1:51",
            "unknown name d11; did you mean d1?",
        ),
        ("reverse(X, Y) = d1 where d1 = X in l & d1.", "1:26", "circular reference: d1 uses d1"),
        ("domain lsts.", "1:8", "unknown domain lsts; did you mean lists?"),
        ("domain 'no/such.types'.", "1:8", "no/such.types"),
        ("type t = a. type t = b.", "1:18", "type t is declared twice, first on line 1"),
        ("type t = f(zzz).", "1:12", "unknown type zzz; write 'zzz' if you mean the atom"),
        ("type t(Key) = f(Kye).", "1:17", "unknown type parameter Kye; did you mean Key?"),
        ("type t(T) = nil | c(t(list(T))).", "1:1", "more than the limit of 500 parts"),
        (r"type t = 'a\q'.", "1:10", "unknown escape"),
    ],
)
def test_errors(model, place, message):
    with pytest.raises(InputError) as raised:
        model_for(REVERSE, model)
    assert str(raised.value.place) == f"m.model:{place}"
    assert message in raised.value.message


@pytest.mark.parametrize(("claim", "choices"), [("p_f(_)", "p_f@p or p@f"), ("q(_)", "a:q or b:q")])
def test_an_ambiguous_claim_says_how_to_write_it(claim, choices):
    with pytest.raises(InputError, match=f"is ambiguous in this program: write {choices}"):
        model_for(TWINS, f"{claim} = true.")


def test_the_examples_in_the_manual_make_a_model():
    manual = (EXAMPLES.parent / "docs" / "models.md").read_text("utf-8")
    assert check(REVERSE, "".join(re.findall(r"```prolog\n(.*?)```", manual, re.DOTALL))).verdict == "model"
