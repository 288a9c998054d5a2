"""Constraints as truth values, and the connectives between them."""

from floundercheck.execution.constraints.domains import BOOLEANS, Domain, complement, of_values
from floundercheck.execution.constraints.network import IntVar, Offset, constant
from floundercheck.execution.constraints.posting.arguments import (
    integers,
    items,
    read_domain,
    read_set,
    unknowns,
)
from floundercheck.execution.constraints.posting.arithmetic import RELATIONS, Sum, unmarked
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.propagators.linear import OPPOSITES, AtMost, Terms, comparison
from floundercheck.execution.constraints.propagators.logic import (
    TRUTH_TABLES,
    Conditional,
    Connective,
    Member,
    Reified,
)
from floundercheck.execution.constraints.propagators.lookup import Outside, Table
from floundercheck.execution.interpreter.errors import Unmodelled, domain_error
from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.syntax.terms import Struct, Term, has_functor

MAX_DEPTH = 2_000

SICSTUS_SPELLINGS = {"#<=>": "#<==>", "#=>": "#==>", "#<=": "#<=="}


def impose(posting: Posting, formula: Term) -> None:
    """Post a formula as true."""
    formula = deref(formula)
    if has_functor(formula, "#<==>", 2) or has_functor(formula, "#<=>", 2):
        sides = sorted(formula.args, key=lambda side: type(unmarked(side)) is Struct)
        first = (
            reify(posting, sides[0])
            if type(unmarked(sides[0])) is not Struct
            else reify(posting, sides[0], IntVar(BOOLEANS))
        )
        reify(posting, sides[1], first)
    else:
        reify(posting, formula, constant(1))


def reify(posting: Posting, formula: Term, truth: IntVar | None = None, depth: int = 0) -> IntVar:
    """The variable, `truth` if that is given, which is 1 if the formula holds and 0 if not."""
    formula = unmarked(formula)
    posting.machine.charge(8)
    if depth > MAX_DEPTH:
        raise Unmodelled("a constraint is nested too deeply")
    if type(formula) is Ref or (type(formula) is int and formula in (0, 1)):
        variable = posting.boolean(formula)
        if truth:
            posting.network.equate(variable, truth)
        return variable
    if type(formula) is not Struct:
        raise domain_error("clpfd_reifiable_expression", formula)
    height, is_auxiliary = len(posting.machine.trail), truth is None
    truth = truth or IntVar(BOOLEANS)
    name, args = formula.name, formula.args
    if posting.machine.program.dialect.name == "sicstus":
        name = SICSTUS_SPELLINGS.get(name, name)
    if len(args) == 2 and name in RELATIONS:
        _reify_comparison(posting, name, *args, truth)
    elif len(args) == 2 and name in ("in", "in_set"):
        domain = (read_domain if name == "in" else read_set)(posting.machine, args[1])
        reify_membership(posting, posting.variable(args[0]), domain, truth)
    elif len(args) == 2 and name in TRUTH_TABLES:
        if listed := _listed_values(posting, formula):
            reify_membership(posting, posting.variable(listed[0]), listed[1], truth)
        else:
            left, right = (reify(posting, arg, None, depth + 1) for arg in args)
            posting.add(Connective(TRUTH_TABLES[name], left, right, truth))
    elif len(args) == 1 and name == "#\\":
        posting.add(Offset(truth, reify(posting, args[0], None, depth + 1), 1, mirrored=True))
    elif len(args) == 2 and name == "tuples_in":
        _reify_table(posting, *args, truth)
    elif name == "finite_domain" or posting.machine.program.dialect.name != "swi":
        raise Unmodelled(f"the reification of {name}/{len(args)} is not modelled")
    else:
        raise domain_error("clpfd_reifiable_expression", formula)
    if is_auxiliary:
        for propagator in posting.network.added_since(height):
            propagator.defines = True
    return truth


def _reify_comparison(posting: Posting, relation: str, left: Term, right: Term, truth: IntVar) -> None:
    """Makes `truth` that of the comparison, which is false where a division in it is not defined."""
    conditions: list[IntVar] = []
    difference = Sum(posting, conditions).add(left).add(right, -1)
    terms, total = difference.terms, -difference.offset
    reified = reified_comparison(relation, terms, total, truth, plain=difference.leaves == 2)
    if conditions:
        defined = conjunction(posting, conditions)
        posting.add(AtMost([(1, truth), (-1, defined)], 0))
        posting.add(Conditional(defined, reified))
    else:
        posting.add(reified)


def reified_comparison(
    relation: str, terms: Terms, total: int, truth: IntVar, *, plain: bool = False
) -> Reified:
    sides = (comparison(each, terms, total, plain=plain) for each in (relation, OPPOSITES[relation]))
    return Reified(truth, *sides)


def reify_membership(posting: Posting, variable: IntVar, domain: Domain, truth: IntVar) -> None:
    posting.add(Reified(truth, Member(variable, domain), Member(variable, complement(domain))))


def conjunction(posting: Posting, truths: list[IntVar]) -> IntVar:
    result = truths[0] if truths else constant(1)
    for truth in truths[1:]:
        posting.add(Connective(TRUTH_TABLES["#/\\"], result, truth, result := IntVar(BOOLEANS)))
    return result


def _reify_table(posting: Posting, tuples: Term, relation: Term, truth: IntVar) -> None:
    machine, truths = posting.machine, []
    rows = [tuple(integers(machine, row)) for row in items(machine, relation)]
    for each in items(machine, tuples):
        variables = posting.variables(unknowns(machine, each))
        truths.append(IntVar(BOOLEANS))
        posting.add(Reified(truths[-1], Table(variables, rows), Outside(variables, rows)))
    posting.network.equate(conjunction(posting, truths), truth)


def _listed_values(posting: Posting, formula: Struct) -> tuple[Ref, Domain] | None:
    """`X #= 1 #\\/ X #= 3` as a domain for `X`, and likewise a conjunction of disequations."""
    relation = {"#\\/": "#=", "#/\\": "#\\="}.get(formula.name)
    subject, listed = None, []
    stack: list[Term] = [formula]
    while stack and relation:
        posting.machine.charge(1)
        part = deref(stack.pop())
        if has_functor(part, formula.name, 2):
            stack += part.args
            continue
        if not has_functor(part, relation, 2):
            return None
        ref, value = sorted(map(deref, part.args), key=lambda side: type(side) is int)
        if type(ref) is not Ref or type(value) is not int or subject not in (None, ref):
            return None
        subject = ref
        listed.append(value)
    if subject is None:
        return None
    return subject, of_values(listed) if relation == "#=" else complement(of_values(listed))
