"""Goals at the edges of what the interpreter models. A run does what the real Prolog does, or gives up."""

from support.judges import our_outcome, their_outcomes

from floundercheck.execution.interpreter.outcomes import Stop
from floundercheck.program.load.loader import load_text

CONDITIONS = ["nonvar(a)", "nonvar(_)", "ground(a)", "?=(a, a)", "(nonvar(_) ; ground(a))", "_"]


def compared(judge, text, run, given_up):
    """The goals of `run` must have the judge's outcome. Those of `given_up` must stop the interpreter."""
    program = load_text(text, dialect=judge.system)
    assert not program.diagnostics
    assert {goal: our_outcome(program, goal) for goal in run} == their_outcomes(judge, text, run)
    assert [goal for goal in given_up if not isinstance(our_outcome(program, goal), Stop)] == []


def test_swi_prolog(swi10):
    run = [
        'format("~t~w~10000|", [a])',
        'format("~10000n")',
        'format(atom(A), "~00005d", [1])',
        *(f"when(({left} ; {right}), X = 1)" for left in CONDITIONS for right in ("_", "other")),
        "when(((nonvar(a) ; other), nonvar(_)), X = 1)",
        "T = f(_), nb_setarg(1, T, a)",
    ]
    given_up = [
        'format(atom(_), "~99999999t~8|", [])',
        f'format("~{"9" * 5000}|")',
        "T = f(X), nb_setarg(1, T, a)",
        "functor(T, f, 1), arg(1, T, X), nb_setarg(1, T, a)",
        "_ is log(10**400)",
        "_ is 10**400 / (3 * 10**399)",
    ]
    compared(swi10, "mutates :- nb_setarg(1, f(a), b).", run, given_up)


def test_scryer(scryer):
    text = "".join(f":- use_module(library({name})).\n" for name in ("when", "clpz", "lists"))
    run = [
        "when((nonvar(a) ; _), true)",
        *("chain(#<, [1, 2])", "chain(#<, [2, 1])", "chain([1, 2], #<)", "maplist(chain(#=), [[1, _]])"),
        *(f"{goal}, X == []" for goal in ('atom_chars(X, "[]")', "atom_codes(X, [91, 93])")),
        *(f"{goal}, X == []" for goal in ("atom_concat('[', ']', X)", "atom_concat(a, X, 'a[]')")),
        *("1 @< 2.0", "sort([2.5, 1, 3, 0.5], _)", "sort([[], !, a, 'A'], _)", "sort([[a], a-b, a=b], _)"),
        *("length([a|b], _)", "length(a, _)", "length(_, 1)"),
        "sub_atom('a[]', 1, 2, _, X), X == []",
        *("atom_chars([], _)", "atom_length([], _)", "atom_concat([], a, _)", "sub_atom([], 0, 1, _, _)"),
    ]
    given_up = [
        "when((nonvar(X) ; ?=(X, _)), true)",
        "_ is 2 ^ -1",
    ]
    compared(scryer, text, run, given_up)
