"""GNU Prolog's finite-domain constraints, translated into SWI-Prolog's.

Its variables take only natural numbers, up to a limit, and so do the operands of `//`, `min` and the like.
"""

from functools import partial

from floundercheck.execution.constraints.dialects import reflection, sicstus
from floundercheck.execution.constraints.dialects.swi import post
from floundercheck.execution.constraints.domains import BOOLEANS, interval, of_values
from floundercheck.execution.constraints.labelling import Strategy, label
from floundercheck.execution.constraints.network import IntVar
from floundercheck.execution.constraints.posting import lists
from floundercheck.execution.constraints.posting.arguments import integers, items
from floundercheck.execution.constraints.posting.arithmetic import RELATIONS, Sum, compare
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.posting.reification import impose, reify
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import EMPTY_LIST, deref
from floundercheck.execution.primitives.registry import Registry, integer
from floundercheck.syntax.terms import Struct, Term, make_list, struct

MAX_DEPTH = 500
MAX_INTEGER = 2**28 - 1

_FUNCTIONS = {"/": "rdiv", "//": "//", "rem": "rem", "**": "^", "min": "min", "max": "max"}
_CONNECTIVES = {"#/\\": "#/\\", "#\\/": "#\\/", "#==>": "#==>", "#<=>": "#<==>", "#\\": "#\\"}
_NEGATED = {"#\\/\\": "#/\\", "#\\\\/": "#\\/", "#\\==>": "#==>", "#\\<=>": "#<=>", "##": "#<=>"}
_COUNTS = {"fd_atmost": "#=<", "fd_atleast": "#>=", "fd_exactly": "#="}
_ONES = {"fd_at_most_one": "#=<", "fd_at_least_one": "#>=", "fd_only_one": "#="}
_SELECTIONS = {"first_fail": "ff", "ff": "ff", "most_constrained": "ffc", "smallest": "min", "largest": "max"}

PRIMITIVES = Registry()


def _expression(posting: Posting, term: Term, depth: int) -> Term:
    term = deref(term)
    posting.machine.charge(2)
    if type(term) is not Struct:
        return term
    if depth > MAX_DEPTH:
        raise Unmodelled("an expression is nested too deeply")
    name, args = term.name, [_expression(posting, arg, depth + 1) for arg in term.args]
    if name in ("+", "-", "*"):
        return term.with_args(args)
    if len(args) != 2 or not (name in _FUNCTIONS or name == "dist"):
        raise Unmodelled(f"the function {name}/{len(args)} in a constraint is not modelled")
    x, y = (_natural(posting, arg) for arg in args)
    return _natural(
        posting, struct(_FUNCTIONS[name], x, y) if name != "dist" else struct("abs", struct("-", x, y))
    )


def _natural(posting: Posting, expression: Term) -> Term:
    """A variable for the expression's value, kept a natural number even where its constraint is false."""
    variable = Sum(posting).add(expression).variable()
    posting.network.bound(variable, 0, MAX_INTEGER)
    return posting.placeholder(variable)


def _formula(posting: Posting, term: Term, depth: int = 0) -> Term:
    term = deref(term)
    if type(term) is not Struct:
        return term
    if (relation := term.name.removesuffix("#")) in RELATIONS:
        return Struct(relation, tuple(_expression(posting, arg, depth + 1) for arg in term.args))
    if term.name in _NEGATED:
        return struct("#\\", _formula(posting, Struct(_NEGATED[term.name], term.args), depth + 1))
    if term.name not in _CONNECTIVES or depth > MAX_DEPTH:
        raise Unmodelled(f"the reification of {term.name}/{len(term.args)} is not modelled")
    return Struct(_CONNECTIVES[term.name], tuple(_formula(posting, arg, depth + 1) for arg in term.args))


def _members(machine: Machine, term: Term) -> list[Term]:
    """The members of a list, or else the one variable or integer."""
    return items(machine, term) if type(deref(term)) is Struct else [deref(term)]


def _true_ones(posting: Posting, formulas: Term) -> Term:
    """An expression for how many of the formulas hold."""
    truths = (
        reify(posting, _formula(posting, f), IntVar(BOOLEANS)) for f in items(posting.machine, formulas)
    )
    return sicstus.folded("+", [0, *map(posting.placeholder, truths)])


def _constrain(name: str, posting: Posting, *args: Term) -> None:
    machine = posting.machine
    for ref in machine.unbound(*args):
        posting.restrict(ref, interval(0, MAX_INTEGER))
    match name, args:
        case "fd_domain_bool", (variables,):
            _constrain("fd_domain", posting, variables, 0, 1)
        case "fd_domain", (variables, low, high):
            for each in _members(machine, variables):
                posting.restrict(each, interval(max(integer(low), 0), integer(high)))
        case "fd_domain", (variables, values):
            for each in _members(machine, variables):
                posting.restrict(each, of_values([n for n in integers(machine, values) if n >= 0]))
        case "fd_all_different", (variables,):
            lists.all_different(posting, variables)
        case "fd_element" | "fd_element_var", (index, values, value):
            lists.element(posting, index, values, value)
        case _, (count, variables, value) if name in _COUNTS:
            sicstus.count(posting, integer(value), variables, Struct(_COUNTS[name]), integer(count))
        case "fd_relation", (rows, variables):
            lists.tuples_in(posting, make_list([variables]), rows)
        case "fd_relationc", (columns, variables):
            table = zip(*(items(machine, each) for each in items(machine, columns)), strict=False)
            lists.tuples_in(posting, make_list([variables]), make_list([*map(make_list, table)]))
        case "fd_cardinality", (formulas, count):
            compare(posting, "#=", _true_ones(posting, formulas), count)
        case "fd_cardinality", (low, formulas, high):
            count = _natural(posting, _true_ones(posting, formulas))
            posting.restrict(count, interval(integer(low), integer(high)))
        case _, (formulas,) if name in _ONES:
            compare(posting, _ONES[name], _true_ones(posting, formulas), 1)
        case "fd_reified_in", (x, low, high, truth):
            impose(posting, struct("#<==>", struct("in", x, struct("..", low, high)), truth))
        case _, (left, right) if name in RELATIONS:
            compare(posting, name, _expression(posting, left, 0), _expression(posting, right, 0))
        case _:
            impose(posting, _formula(posting, Struct(name, args)))


_CONSTRAINTS = {
    1: ("fd_domain_bool", "fd_all_different", "#\\", *_ONES),
    2: ("fd_domain", "fd_relation", "fd_relationc", "fd_cardinality", *RELATIONS, *_CONNECTIVES),
    3: ("fd_domain", "fd_element", "fd_element_var", "fd_cardinality", *_COUNTS),
    4: ("fd_reified_in",),
}
PRIMITIVES.update(
    {
        (name, n): partial(post, partial(_constrain, name))
        for n, names in _CONSTRAINTS.items()
        for name in names
    }
)
PRIMITIVES.update({key: reflection.PRIMITIVES[key] for key in (("fd_var", 1), ("fd_size", 2))})
PRIMITIVES.update({key: sicstus.PRIMITIVES[key] for key in (("fd_min", 2), ("fd_max", 2))})


@PRIMITIVES.define("fd_dom/2")
def _values(machine: Machine, term: Term, result: Term) -> bool:
    return machine.unify(result, reflection.listed(machine, reflection.domain_of(machine, term)))


@PRIMITIVES.define("fd_labelingff/1")
def _first_fail(machine: Machine, variables: Term) -> bool:
    return label(machine, _members(machine, variables), Strategy("ff", branching="enum"))


@PRIMITIVES.define("fd_labeling/1 fd_labeling/2")
def _labeling(machine: Machine, variables: Term, options: Term = EMPTY_LIST) -> bool:
    strategy = Strategy(branching="enum")
    for option in items(machine, options):
        match option.with_args(map(deref, option.args)) if type(option) is Struct else option:
            case Struct(name="variable_method", args=(Struct(name=method),)) if method in _SELECTIONS:
                strategy.selection = _SELECTIONS[method]
            case Struct(name="value_method", args=(Struct(name="min" | "max" as method),)):
                strategy.down = method == "max"
            case Struct(name="variable_method" | "value_method" | "reorder", args=(Struct(),)):
                machine.choose_outcome("this labelling may give its solutions in another order")
            case Struct(name="backtracks", args=(count,)) if machine.unify(count, 0):
                machine.choose_outcome("the number of backtracks is taken to be zero")
            case _:
                raise Unmodelled("this labelling option is not modelled")
    return label(machine, _members(machine, variables), strategy)
