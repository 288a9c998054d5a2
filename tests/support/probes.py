"""Seeded goals that share and bind a few variables in many ways, and then flounder unless one is as expected.

They are denser than random programs in what call patterns must get right. For a large batch, from the
folder `tests`: `python -m support.probes PROGRAMS [FIRST_SEED]`.
"""

import random
import re
import shutil
import sys

from support.differential import Claim, is_proved, judge
from support.random_programs import Case

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.domain.domains import POS, Domain
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

PREDICATES, PREFIXES, PROBES_EACH = 4, 6, 10

# `$V` is a variable, `$T` a term, `$Q` a type test, `$G` a goal and `$C` a call of an earlier predicate.
CHOICES = {
    "V": list("AABBCCD"),
    "T": ["$V"] * 14 + ["1", "1", "[]", "[$V]", "[$V|$V]", "[$V,$V]", "[1|$V]", "$V+$V", "$V+1", "f($V,$V)"],
    "Q": [
        "var($V)",
        "nonvar($V)",
        "ground($V)",
        "integer($V)",
        "atomic($V)",
        "is_list($V)",
        "\\+ ground($V)",
    ],
    "G": [
        *["$V = $T"] * 6,
        *["$C"] * 6,
        *["$V = 1"] * 4,
        *["($G ; $G)", "($G, $G ; $G)", "($Q -> $G ; $G)", "($Q -> $G ; true)", "($G -> $G ; $G)"],
        *[
            "(freeze($V, $G), $G)",
            "(freeze(Z, $G), $G, Z = 1)",
            "\\+ \\+ $G",
            "catch(($G, throw(1)), $V, true)",
        ],
        *["findall($T, $G, $V)", "bagof($T, $G, $V)", "copy_term($T, $V)", "term_variables($T, $V)"],
        *["call([$V]>>$G, $T)", "call({$V}/[Y]>>(Y = $T), $T)", "length($V, 1)", "append([$T], $T, $V)"],
        *["b_setval(k, $T)", "b_getval(k, $V)", "$V == $T", "held($V, $V)", "each($T, $V)", "reading($V)"],
        *["$V in 0..1", "[$V] ins 1..1", "$V #= $V + 1", "$V #> 0", "$V #= 1"],
    ],
    "P": [
        *["($Q -> true ; freeze(_, true))", "($Q -> freeze(_, true) ; true)"] * 2,
        *["(var($V) -> true ; freeze(_, true))"] * 4,
        *["when(ground($V), true)", "freeze($V, true)", "$V #= 4", "$V #= 4", "label([A]), $V #= A + 4"],
        "freeze(Y, true), $V = f(Y), copy_term($V, _), Y = 1",
    ],
}

PRELUDE = """\
:- use_module(library(clpfd)).
:- use_module(library(dialect/sicstus/block)).
:- use_module(library(pure_input)).
:- dynamic stored/1.
:- block held(-, ?).
held(_, X) :- var(X), !, X = 1.
held(_, _).
each([], []) :- !.
each([X|Xs], [Y|Ys]) :- !, p0(X, Y, _), each(Xs, Ys).
reading(Codes) :- open_string("a", In), stream_to_lazy_list(In, Codes).
"""


def _filled(rng, template, callable_count, depth=2):
    def fill(hole):
        if hole[1] == "C":
            if not callable_count:
                return "true"
            chosen = f"p{rng.randrange(callable_count)}($T, $T, $T)"
        else:
            choices = [each for each in CHOICES[hole[1]] if depth > 0 or "$G" not in each]
            chosen = rng.choice([each for each in choices if callable_count or "each(" not in each])
        text = _filled(rng, chosen, callable_count, depth - 1)
        return f"({text})" if hole[1] in "GQ" else text

    return re.sub(r"\$(.)", fill, template)


def probe_case(seed):
    rng, module, lines = random.Random(seed), f"probe{seed}", []
    for number in range(PREDICATES):
        for _ in range(rng.choice([1, 2, 2])):
            head = rng.choice(["A, B, C", "A, B, C", "A, B, $T", "$T, $T, $T"])
            body = rng.choice(["true", "$G", "$G", "$G, $G", "$Q, !", "$Q, !, $G", "!, $G"])
            lines.append(_filled(rng, f"p{number}({head}) :- {body}.", number))
    prefixes = [_filled(rng, ", ".join(["$G"] * rng.randint(2, 3)), PREDICATES) for _ in range(PREFIXES)]
    goals = [
        f"b_setval(k, 0), {each}, {_filled(rng, '$P', 0)}" for each in prefixes for _ in range(PROBES_EACH)
    ]
    text = "\n".join([f":- module({module}, []).", PRELUDE, *lines, ""])
    return Case(module, text, list(dict.fromkeys(goals)), {}, copies=True)


def claims_on(case):
    """Only the goals that are proved need judging. Groundness alone leaves the most to the call patterns."""
    program = load_text(case.text, f"{case.module}.pl")
    prover = Prover(program, Domain((POS,)))
    for text in case.goals:
        if is_proved(prover.prove(Question(read_term(text, program.syntax(case.module)), case.module))):
            yield Claim(text, [text], ["model"], None)


def judge_probes(swipl, seeds):
    return judge(swipl, [probe_case(seed) for seed in seeds], claims_on)


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    faults = []
    for start in range(first, first + count, 50):
        tally = judge_probes(shutil.which("swipl"), range(start, min(start + 50, first + count)))
        faults += tally.faults
        print(
            *tally.faults,
            f"{tally.counts['goals']} proved, {tally.counts['goals clean']} with answers",
            sep="\n",
        )
    sys.exit(bool(faults))
