"""What SICStus Prolog's library(clpfd) spells differently from SWI-Prolog's, or adds to it."""

from functools import partial, reduce

from floundercheck.execution.constraints.dialects import reflection, swi
from floundercheck.execution.constraints.dialects.swi import connective, optimise, post
from floundercheck.execution.constraints.domains import BOOLEANS
from floundercheck.execution.constraints.labelling import SELECTIONS, Strategy
from floundercheck.execution.constraints.network import Inconsistent, IntVar
from floundercheck.execution.constraints.posting import lists
from floundercheck.execution.constraints.posting.arguments import items, unknowns
from floundercheck.execution.constraints.posting.arithmetic import Sum, compare
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.posting.reification import impose, reify
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.primitives.registry import Registry
from floundercheck.syntax.terms import Struct, Term, struct

PRIMITIVES = Registry(swi.PRIMITIVES)

_SELECTIONS = {"first_fail": "ff", "most_constrained": "ffc", "smallest": "min", "input_order": "leftmost"}


def count(posting: Posting, value: Term, terms: Term, relation: Term, total: Term) -> None:
    difference = Sum(posting).add(total, -1)
    for member in unknowns(posting.machine, terms):
        difference.terms.append((1, reify(posting, struct("#=", member, value), IntVar(BOOLEANS))))
    difference.compare_with_zero(lists.relation_name(relation))


def folded(name: str, members: list[Term]) -> Term:
    """The members, combined by a function of two arguments."""
    if not members:
        raise Unmodelled(f"{name} of an empty list is not modelled")
    return reduce(partial(struct, name), members)


def _extremum(name: str, posting: Posting, result: Term, terms: Term) -> None:
    compare(posting, "#=", result, folded(name, items(posting.machine, terms)))


def _domain(posting: Posting, terms: Term, low: Term, high: Term) -> None:
    lists.all_within(posting, terms, struct("..", low, high))


def _assignment(posting: Posting, forward: Term, backward: Term) -> None:
    """Each list is the inverse permutation of the other."""
    xs, ys = unknowns(posting.machine, forward), unknowns(posting.machine, backward)
    if len(xs) != len(ys):
        raise Inconsistent
    for side in (forward, backward):
        _domain(posting, side, 1, len(xs))
    for i, x in enumerate(xs, 1):
        for j, y in enumerate(ys, 1):
            impose(posting, struct("#<==>", struct("#=", x, j), struct("#=", y, i)))


PRIMITIVES.update({(name, 2): partial(connective, name) for name in ("#<=>", "#=>", "#<=")})
PRIMITIVES.update(
    {
        ("domain", 3): partial(post, _domain),
        ("all_different", 2): partial(post, lambda posting, terms, _: lists.all_different(posting, terms)),
        ("all_distinct", 2): partial(post, lambda posting, terms, _: lists.all_distinct(posting, terms)),
        ("count", 4): partial(post, count),
        ("minimum", 2): partial(post, partial(_extremum, "min")),
        ("maximum", 2): partial(post, partial(_extremum, "max")),
        ("assignment", 2): partial(post, _assignment),
        ("table", 2): partial(post, lists.tuples_in),
        ("fd_min", 2): partial(reflection.reflect, reflection.least),
        ("fd_max", 2): partial(reflection.reflect, reflection.greatest),
        ("fd_statistics", 0): lambda _: True,
    }
)


@PRIMITIVES.define("labeling/2")
def _labeling(machine: Machine, options: Term, variables: Term) -> bool:
    strategy = Strategy()
    objectives: list[tuple[int, Term]] = []
    for option in items(machine, options):
        match option:
            case Struct(name=name, args=()) if _SELECTIONS.get(name, name) in SELECTIONS:
                strategy.selection = _SELECTIONS.get(name, name)
            case Struct(name="up" | "down" as name, args=()):
                strategy.down = name == "down"
            case Struct(name="step" | "enum" | "bisect" as name, args=()):
                strategy.branching = name
            case Struct(name="minimize" | "maximize" as name, args=(objective,)):
                objectives, strategy.all_solutions = [(1 if name == "minimize" else -1, objective)], False
            case Struct(name="all" | "satisfy" | "bab" | "restart", args=()):
                pass
            case _:
                raise Unmodelled("this labelling option is not modelled")
    return optimise(machine, items(machine, variables), strategy, objectives)
