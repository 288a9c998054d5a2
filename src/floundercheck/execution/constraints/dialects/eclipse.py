"""The integer part of ECLiPSe's lib(ic) and lib(fd), translated into SWI-Prolog's constraints."""

from functools import partial
from itertools import pairwise

from floundercheck.execution.constraints.dialects import reflection, sicstus
from floundercheck.execution.constraints.dialects.swi import post
from floundercheck.execution.constraints.domains import BOOLEANS, Domain, is_finite, size
from floundercheck.execution.constraints.labelling import Strategy, label
from floundercheck.execution.constraints.network import IntVar
from floundercheck.execution.constraints.posting import lists
from floundercheck.execution.constraints.posting.arithmetic import RELATIONS, compare
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.posting.reification import impose, reify
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.execution.primitives.registry import Registry
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor, make_list, struct

PRIMITIVES = Registry()

MAX_DEPTH = 2_000

_RELATIONS = {**{name: name for name in RELATIONS}, "##": "#\\=", "#<=": "#=<"}
_CONNECTIVES = {"and": "#/\\", "or": "#\\/", "=>": "#==>", "#=>": "#==>", "#<=>": "#<==>", "neg": "#\\"}
_CONNECTIVES |= {"#/\\": "#/\\", "#\\/": "#\\/", "#\\+": "#\\"}
_ORDERS = {"<": "#<", "=<": "#=<", ">": "#>", ">=": "#>=", "=": "#="}
_SELECTIONS = {"input_order": "leftmost", "first_fail": "ff", "most_constrained": "ffc", "smallest": "min"}
_SELECTIONS |= {"largest": "max", "anti_first_fail": "anti_first_fail"}
_CHOICES = {  # whether it goes down, and how it branches
    "indomain": (False, "enum"),
    "indomain_min": (False, "enum"),
    "indomain_max": (True, "enum"),
    "indomain_split": (False, "bisect"),
    "indomain_reverse_split": (True, "bisect"),
}


def _members(store: Store, collection: Term) -> list[Term]:
    """The leaves of nested lists and arrays."""
    found, stack = [], [collection]
    while stack:
        term = deref(stack.pop())
        store.charge(1)
        if type(term) is Struct and term.name in (CONS, NIL):
            if term.name == CONS and type(deref(term.args[1])) is Ref:
                raise Unmodelled("what a constraint does with a partial list is not modelled")
            stack += reversed(term.args)
        else:
            found.append(term)
    return found


def _expression(posting: Posting, term: Term, depth: int = 0) -> Term:
    """Translates an expression into SWI-Prolog's. A constraint inside it stands for its truth value."""
    term, machine = deref(term), posting.machine
    machine.charge(2)
    if depth > MAX_DEPTH:
        raise Unmodelled("an expression is nested too deeply")
    if type(term) is not Struct:
        return term

    def each(collection: Term) -> list[Term]:
        return [_expression(posting, member, depth + 1) for member in _members(machine, collection)]

    match term.name, term.args:
        case "eval", (inner,):
            return _expression(posting, inner, depth + 1)
        case "sum", (inner,) if has_functor(product := deref(inner), "*", 2):
            factors = zip(*map(each, product.args), strict=False)
            return sicstus.folded("+", [0, *(struct("*", *pair) for pair in factors)])
        case "sum", (inner,):
            return sicstus.folded("+", [0, *each(inner)])
        case "min" | "max", (inner,):
            return sicstus.folded(term.name, each(inner))
        case name, _ if name in _RELATIONS or name in _CONNECTIVES:
            return posting.placeholder(reify(posting, _formula(posting, term, depth + 1), IntVar(BOOLEANS)))
    return term.with_args(_expression(posting, arg, depth + 1) for arg in term.args)


def _formula(posting: Posting, term: Term, depth: int = 0) -> Term:
    term = deref(term)
    if type(term) is Struct and term.name in _RELATIONS and len(term.args) == 2:
        return Struct(_RELATIONS[term.name], tuple(_expression(posting, arg, depth + 1) for arg in term.args))
    if type(term) is Struct and term.name in _CONNECTIVES and depth < MAX_DEPTH:
        return Struct(_CONNECTIVES[term.name], tuple(_formula(posting, arg, depth + 1) for arg in term.args))
    return term


def _constrain(posting: Posting, goal: Term) -> None:
    machine = posting.machine
    assert type(goal) is Struct

    def listed(collection: Term) -> Term:
        return make_list(_members(machine, collection))

    match goal.name, goal.args:
        case name, (left, right) if name in _RELATIONS:
            compare(posting, _RELATIONS[name], _expression(posting, left), _expression(posting, right))
        case name, (left, right, truth) if name in _RELATIONS:
            impose(posting, struct("#<==>", _formula(posting, struct(name, left, right)), truth))
        case name, _ if name in _CONNECTIVES:
            impose(posting, _formula(posting, goal))
        case "::" | "#::", (variables, domain):
            lists.all_within(posting, listed(variables), sicstus.folded("\\/", _members(machine, domain)))
        case "integers", (variables,):
            posting.variables(_members(machine, variables))
        case "alldifferent", (variables,):
            lists.all_different(posting, listed(variables))
        case "element", (index, values, value):
            lists.element(posting, index, listed(values), deref(value))
        case "sumlist" | "minlist" | "maxlist", (values, result):
            compare(posting, "#=", result, _expression(posting, struct(goal.name[:3], values)))
        case "occurrences", (value, values, count):
            sicstus.count(posting, value, listed(values), Struct("#="), count)
        case "atmost", (count, values, value):
            sicstus.count(posting, value, listed(values), Struct("#=<"), count)
        case "lexico_le", (first, second):
            lists.lex_chain(posting, make_list([listed(first), listed(second)]))
        case "ordered", (order, values) if relation := _ORDERS.get(_name(order)):
            for left, right in pairwise(_members(machine, values)):
                compare(posting, relation, left, right)
        case _:
            raise Unmodelled(f"the constraint {goal.name}/{len(goal.args)} is not modelled")


def _name(term: Term) -> str:
    return atom.name if type(atom := deref(term)) is Struct and not atom.args else ""


PRIMITIVES["$posted", 1] = partial(post, _constrain)


@PRIMITIVES.define("#=/2")
def _equation(machine: Machine, left: Term, right: Term) -> bool:
    return post(_constrain, machine, struct("#=", left, right))


@PRIMITIVES.define("$labeling/1 indomain/1")
def _labeling(machine: Machine, variables: Term) -> bool:
    return label(machine, _members(machine, variables), Strategy())


@PRIMITIVES.define("indomain/2")
def _indomain(machine: Machine, variable: Term, choice: Term) -> bool:
    choice = Struct(f"indomain_{_name(choice)}".removesuffix("_enum"))
    return _search(machine, variable, 0, Struct("input_order"), choice, Struct("complete"), Struct(NIL))


@PRIMITIVES.define("search/6")
def _search(machine: Machine, variables: Term, position: Term, *settings: Term) -> bool:
    selection, choice, method, options = map(_name, settings)
    if (
        (position, method, options) != (0, "complete", NIL)
        or selection not in _SELECTIONS
        or choice not in _CHOICES
    ):
        raise Unmodelled("this kind of search is not modelled")
    return label(machine, _members(machine, variables), Strategy(_SELECTIONS[selection], *_CHOICES[choice]))


def _finite_domain(machine: Machine, term: Term) -> Domain:
    if not is_finite(domain := reflection.domain_of(machine, term)):
        raise Unmodelled("ECLiPSe's infinite bounds are not modelled")
    return domain


@PRIMITIVES.define("get_bounds/3 get_integer_bounds/3 dvar_range/3")
def _bounds(machine: Machine, term: Term, low: Term, high: Term) -> bool:
    domain = _finite_domain(machine, term)
    return machine.unify_all((low, high), (domain[0], domain[-1] - 1))


PRIMITIVES.define("get_min/2 mindomain/2")(lambda machine, term, low: _bounds(machine, term, low, Ref()))
PRIMITIVES.define("get_max/2 maxdomain/2")(lambda machine, term, high: _bounds(machine, term, Ref(), high))
PRIMITIVES.define("is_solver_var/1 is_domain/1")(reflection.is_constrained)


@PRIMITIVES.define("get_domain_size/2")
def _size(machine: Machine, term: Term, result: Term) -> bool:
    return machine.unify(result, size(_finite_domain(machine, term)))


@PRIMITIVES.define("get_domain_as_list/2 dom/2")
def _values(machine: Machine, term: Term, result: Term) -> bool:
    return machine.unify(result, reflection.listed(machine, _finite_domain(machine, term)))
