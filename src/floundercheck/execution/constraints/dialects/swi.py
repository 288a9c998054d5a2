"""The predicates of SWI-Prolog's library(clpfd) and of library(clpz), as primitives of the interpreter."""

from collections.abc import Callable
from functools import partial

from floundercheck.execution.constraints import labelling
from floundercheck.execution.constraints.dialects import reflection
from floundercheck.execution.constraints.labelling import Strategy, label
from floundercheck.execution.constraints.network import IntVar
from floundercheck.execution.constraints.posting import automata, lists, scheduling
from floundercheck.execution.constraints.posting.arguments import items
from floundercheck.execution.constraints.posting.arithmetic import RELATIONS, Sum, compare, value_of
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.posting.reification import impose
from floundercheck.execution.constraints.propagators.logic import TRUTH_TABLES
from floundercheck.execution.constraints.solver import solver_of
from floundercheck.execution.interpreter.errors import Unmodelled, domain_error, instantiation_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import EMPTY_LIST, Ref, deref
from floundercheck.execution.primitives.registry import Registry
from floundercheck.syntax.terms import Struct, Term

PRIMITIVES = Registry(reflection.PRIMITIVES)

CONSTRAINTS: dict[tuple[str, int], Callable[..., None]] = {
    ("in", 2): lists.within,
    ("ins", 2): lists.all_within,
    ("sum", 3): lists.total,
    ("scalar_product", 4): lists.scalar_product,
    ("all_different", 1): lists.all_different,
    ("all_distinct", 1): lists.all_distinct,
    ("circuit", 1): lists.circuit,
    ("element", 3): lists.element,
    ("tuples_in", 2): lists.tuples_in,
    ("in_set", 2): lists.within_set,
    ("chain", 2): lists.chain,
    ("lex_chain", 1): lists.lex_chain,
    ("global_cardinality", 2): lists.global_cardinality,
    ("global_cardinality", 3): lists.global_cardinality,
    ("nvalue", 2): lists.distinct_count,
    ("serialized", 2): scheduling.serialized,
    ("cumulative", 1): scheduling.cumulative,
    ("cumulative", 2): scheduling.cumulative,
    ("disjoint2", 1): scheduling.disjoint2,
    ("automaton", 3): automata.plain_automaton,
    ("automaton", 8): automata.automaton,
}

_OPTION_KINDS = {
    **dict.fromkeys(("leftmost", "ff", "ffc", "min", "max"), "selection"),
    **dict.fromkeys(("up", "down"), "order"),
    **dict.fromkeys(("step", "enum", "bisect"), "branching"),
}


def post(constrain: Callable[..., None], machine: Machine, *args: Term) -> bool:
    return solver_of(machine).post(constrain, *args)


def _refuse_unmarked(machine: Machine, *expressions: Term) -> None:
    """Stops a run at a variable that is not written `#X`, for which the monotonic mode may raise an error."""
    stack = [*expressions] if machine.code.is_monotonic else []
    while stack:
        machine.charge(1)
        if type(term := deref(stack.pop())) is Ref and not term.attribute:
            raise Unmodelled("a variable without # in a constraint is not modelled in the monotonic mode")
        if type(term) is Struct and term.name not in ("#", "?", "in"):
            stack += term.args


def _post_with_expression(constrain: Callable[..., None], machine: Machine, *args: Term) -> bool:
    _refuse_unmarked(machine, args[-1])
    return post(constrain, machine, *args)


def comparison(relation: str, machine: Machine, left: Term, right: Term) -> bool:
    first, second = value_of(machine, left), value_of(machine, right)
    if first is not None and second is not None:
        return RELATIONS[relation](first, second)
    _refuse_unmarked(machine, left, right)
    if relation == "#=":
        for ref, value in ((left, second), (right, first)):
            if value is not None and type(ref) is Ref and not ref.attribute:
                machine.bind(ref, value)
                return True
    return solver_of(machine).post(compare, relation, left, right)


def connective(name: str, machine: Machine, *args: Term) -> bool:
    _refuse_unmarked(machine, *args)
    return solver_of(machine).post(impose, Struct(name, args))


PRIMITIVES.update({key: partial(post, constrain) for key, constrain in CONSTRAINTS.items()})
PRIMITIVES.update(
    {key: partial(_post_with_expression, CONSTRAINTS[key]) for key in (("sum", 3), ("scalar_product", 4))}
)
PRIMITIVES.update({(name, 2): partial(comparison, name) for name in RELATIONS})
PRIMITIVES.update({(name, 2): partial(connective, name) for name in TRUTH_TABLES})
PRIMITIVES["#\\", 1] = partial(connective, "#\\")


@PRIMITIVES.define("label/1")
def _label(machine: Machine, variables: Term) -> bool:
    return labeling(machine, EMPTY_LIST, variables)


@PRIMITIVES.define("indomain/1")
def _indomain(machine: Machine, variable: Term) -> bool:
    return label(machine, [variable], Strategy())


@PRIMITIVES.define("labeling/2")
def labeling(machine: Machine, options: Term, variables: Term) -> bool:
    written, members = items(machine, options), items(machine, variables)
    labelling.check_finite(members)
    chosen: dict[str, str] = {}
    objectives: list[tuple[int, Term]] = []
    for option in written:
        match option:
            case Ref():
                raise instantiation_error()
            case Struct(name=name, args=()) if kind := _OPTION_KINDS.get(name):
                if kind in chosen:
                    fault = "nonrepeating" if chosen[kind] == name else "consistent"
                    raise domain_error(f"{fault}_labeling_options", options)
                chosen[kind] = name
            case Struct(name="min" | "max" as name, args=(expression,)):
                objectives.append((1 if name == "min" else -1, expression))
            case Struct(name="random_variable" | "random_value", args=(_,)):
                machine.choose_outcome("the labelling is random")
            case Struct(name="upto_ground", args=()):
                pass
            case Struct(name="upto_in"):
                raise Unmodelled("the labelling option upto_in is not modelled")
            case _:
                raise domain_error("labeling_option", option)
    strategy = Strategy(
        chosen.get("selection", "leftmost"), chosen.get("order") == "down", chosen.get("branching", "step")
    )
    return optimise(machine, members, strategy, objectives)


def optimise(
    machine: Machine, members: list[Term], strategy: Strategy, objectives: list[tuple[int, Term]]
) -> bool:
    """Label, with the expressions in `objectives` made least (1) or greatest (-1) first."""

    def define(posting: Posting) -> None:
        for sign, expression in objectives:
            strategy.objectives += ((sign, value := IntVar()),)
            Sum(posting).add(expression).add(posting.placeholder(value), -1).compare_with_zero("#=")

    return (not objectives or solver_of(machine).post(define)) and label(machine, members, strategy)
