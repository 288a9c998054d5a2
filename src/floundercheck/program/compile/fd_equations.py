"""Tells the analysis when a finite-domain equation binds its last unknown: if that is alone and linear.

So does an equivalence, if that unknown is a side, or has the domain 0..1 and a side tells the two apart, as
`B #= 1` does. Which unknowns do depends on the shape, so each shape gets a relation row of its own.
"""

import operator
from itertools import islice

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.dialects import Dialect
from floundercheck.program.core.goals import Call, Goal
from floundercheck.program.core.predicates import SYSTEM, Clause
from floundercheck.syntax.terms import Struct, Term, Var, conjunction, make_list, subterms, variables

MAX_EQUATION_SIZE = 120  # subterms; the row grows with the square of this

_COMPARISONS = {
    "#=": operator.eq,
    "#\\=": operator.ne,
    "#<": operator.lt,
    "#=<": operator.le,
    "#>": operator.gt,
    "#>=": operator.ge,
}


def compile_equation(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """Compiles `'$equation'(Constraint)`, for `#=` or an equivalence, to a call with a row for its shape."""
    (equation,) = term.args
    if type(equation) is not Struct:
        return None
    predicate = compiler.library[equation.name, len(equation.args)]
    if next(islice(subterms(equation), MAX_EQUATION_SIZE, None), None) is None:
        unknowns: dict[Var, bool] = {}
        tested: list[Var] = []
        sides = [_boolean_test(side, tested) or _shape(side, unknowns) for side in equation.args]
        if unknowns or tested:
            row = _row(Struct(equation.name, tuple(sides)), unknowns, tested, compiler.library.dialect)
            predicate = compiler.library.with_row(predicate, row)
    return Call(predicate, equation.args, site.module, site.span)


def _boolean_test(side: Term, tested: list[Var]) -> Term | None:
    """The shape of a comparison that holds of just one of 0 and 1. Its new variable joins `tested`."""
    if type(side) is not Struct or side.name not in _COMPARISONS:
        return None
    holds = _COMPARISONS[side.name]
    match side.args:
        case (Var(name=name), int(bound)) if holds(0, bound) != holds(1, bound):
            tested.append(Var(name))
            return Struct(side.name, (tested[-1], bound))
        case (int(bound), Var(name=name)) if holds(bound, 0) != holds(bound, 1):
            tested.append(Var(name))
            return Struct(side.name, (bound, tested[-1]))
    return None


def _shape(term: Term, unknowns: dict[Var, bool]) -> Term:
    """The linear skeleton of `term`, with a new variable for each leaf.

    Those for variables join `unknowns`, each with whether it could be an expression, which `#X` rules out.
    A variable that occurs twice needs no care: it is then among the other leaves that must be ground.
    """
    match term:
        case Var(name=name):
            unknowns[unknown := Var(name)] = True
            return unknown
        case Struct(name="#" | "?", args=(Var(name=name),)):
            unknowns[unknown := Var(name)] = False
            return Struct(term.name, (unknown,))
        case Struct(name="+" | "-", args=(_, _)) | Struct(name="-", args=(_,)):
            return Struct(term.name, tuple(_shape(arg, unknowns) for arg in term.args))
        case Struct(name="*", args=(int(factor), other)) if factor:
            return Struct("*", (factor, _shape(other, unknowns)))
        case Struct(name="*", args=(other, int(factor))) if factor:
            return Struct("*", (_shape(other, unknowns), factor))
    return Var()


def _row(shape: Struct, unknowns: dict[Var, bool], tested: list[Var], dialect: Dialect) -> Clause:
    """The row for an equation of this shape.

    Either all of it is ground, or it is pending, and then no unknown is the only leaf that is not ground.
    """
    leaves = variables(shape)
    ground = Struct("ground")
    plain = [unknown for unknown, is_plain in unknowns.items() if is_plain]
    # In ECLiPSe, a leaf may be a call of a predicate.
    constrains = Struct("$constrains", (make_list(plain if dialect.own_built_ins else leaves),))
    hazard = Struct("$hazard", (Struct("expression"), make_list(plain)))
    wrapped = Struct("$in", (Struct("flat"), make_list([each for each in unknowns if each not in plain])))

    def lacks_others(unknown: Var) -> Struct:
        return Struct("$not_in", (ground, make_list([leaf for leaf in leaves if leaf is not unknown])))

    unsolved = [lacks_others(unknown) for unknown in unknowns]
    unsolved += [Struct(";", (lacks_others(each), Struct("$not_boolean", (each,)))) for each in tested]
    solved = Struct("$in", (ground, make_list(leaves)))
    outcomes = Struct(";", (solved, conjunction([*unsolved, Struct("$pending", (shape,))])))
    return Clause(
        shape.args, conjunction([constrains, *[hazard] * bool(plain), wrapped, outcomes]), SYSTEM, None
    )
