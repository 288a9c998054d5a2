"""Random programs whose answer is a log of which goals woke, in what order, and what was bound by then."""

import random

LOGGING = """
note(Log, Tag, Vars) :- states(Vars, States), add(Log, Tag-States).
states([], []).
states([X|Xs], [S|Ss]) :- ( var(X) -> S = v ; ground(X) -> S = g ; S = p ), states(Xs, Ss).
add(Log, Entry) :- ( var(Log) -> Log = [Entry|_] ; Log = [_|Rest], add(Rest, Entry) ).
maybe(X) :- ( var(X) -> X = 1 ; true ).
"""
DELAYS = [
    *["freeze({x}, {goal})", "when(nonvar({x}), {goal})"] * 2,
    *["when(ground({x}-{y}), {goal})", "when((nonvar({x}) ; nonvar({y})), {goal})"],
    "when((nonvar({x}), nonvar({y})), {goal})",
]
BINDINGS = ["{x} = 1", "{x} = 1", "1 = {x}", "{x} = {y}", "{x}-{y} = 1-1", "{x} = f(_)"]
STATEMENTS = [*BINDINGS, *BINDINGS, "true", "_ = {x}", "maybe({x})"]
NAMES = "XYZ"


def _filled(rng, template, **parts):
    x, y = rng.sample(NAMES, 2)
    return template.format(x=x, y=y, **parts)


def _clauses(rng, number):
    delays = []
    for tag in range(rng.randint(1, 3)):
        goal = f"note(Log, {tag}, [X, Y, Z])"
        if rng.random() < 0.25:
            goal = f"({goal}, maybe({rng.choice(NAMES)}))"
        delays.append(_filled(rng, rng.choice(DELAYS), goal=goal))
    body = [_filled(rng, rng.choice(STATEMENTS)) for _ in range(rng.randint(1, 3))]
    order = ", ".join(rng.sample(NAMES, 3))
    head = rng.choice(["{}", "{}", "{}", "g({})"]).format(order)
    dynamic = f":- dynamic(bind{number}/3).\n" * (rng.random() < 0.1 and "g" not in head)
    return (
        f"{dynamic}bind{number}({head}) :- {', '.join(body)}.\n"
        f"t{number}(Log) :- {', '.join(delays)}, bind{number}({head}), note(Log, end, [X, Y, Z]).\n"
    )


def waking_program(seed, count):
    """A text, and its goals with the clauses that each one runs."""
    rng = random.Random(seed)
    clauses = {f"t{number}(_)": _clauses(rng, number) for number in range(count)}
    return LOGGING + "".join(clauses.values()), clauses
