"""The lambdas in a clause, and what each does with the variables that it does not declare as shared.

A lambda that is interpreted is copied before each call: it sees the values that such variables have by then,
and binds only copies. One that SWI-Prolog compiles becomes a clause of its own, in which they are fresh.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.closures import lambda_in, lambda_parameters, open_lambda, strip_module
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import USER, Clause
from floundercheck.program.library.index import StandardLibrary
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, occurrences, subterms, variables

Reading: TypeAlias = Literal["compiled", "copied", "either"]

# Lambdas are compiled once library(yall) is loaded, as it is by each of these in SWI-Prolog 9.0.
_LOAD_YALL = frozenset({"yall", "clpfd", "clp/clpfd", "clpb", "clp/clpb", "chr"})
LOAD_APPLY_MACROS = _LOAD_YALL - {"yall"} | {"apply_macros"}


class Lambda(NamedTuple):
    """A lambda as it is written. It is read in `either` way if that depends on the order of loading."""

    term: Struct
    reading: Reading
    unshared: tuple[
        Var, ...
    ]  # they occur outside it too, and it neither declares them nor has them as parameters

    @property
    def advice(self) -> str:
        """What becomes of the unshared variables, and how to share them."""
        names, several = [variable.name for variable in self.unshared], len(self.unshared) > 1
        if self.reading == "compiled":
            fate = "are fresh variables" if several else "is a fresh variable"
        else:
            fate = "are copies" if several else "is a copy"
        listed = ", ".join(names)
        shared = f"{{{listed}}}/" if self.term.name in (">>", "/") else f"[{listed}]+\\"
        return f"{' and '.join(names)} {fate} inside this lambda; write {shared}"


def lambdas_of(program: Program, clause: Clause) -> list[Lambda]:
    """The lambdas in a clause of the program's text, outermost first."""
    if clause.names.isdisjoint((">>", "/", "\\", "+\\")):
        return []
    found = {term: closure for term in subterms(clause.body) if (closure := lambda_in(term))}
    for closure in list(found.values()):  # `{X}/[Y]` is the head of a lambda, and not one itself
        found.pop(closure.args[0], None)
    expanded = set(_expanded(program, clause)) if found and program.dialect.compiles_lambdas else set()
    reading: Reading = "either" if _LOAD_YALL.isdisjoint(_loaded_before(program, clause)) else "compiled"
    # A directive that has applied a lambda has loaded library(yall), and perhaps the meta-predicate too.
    is_autoloaded = program.dialect.compiles_lambdas and program.may_be_called_before(">>", clause)
    otherwise: Reading = "either" if is_autoloaded else "copied"
    return [
        Lambda(closure, reading if term in expanded else otherwise, _unshared(clause, closure, found))
        for term, closure in found.items()
    ]


def _loaded_before(program: Program, clause: Clause) -> frozenset[str]:
    """The libraries that are there when the clause is compiled. Those loaded later cannot change it."""
    return program.libraries_before.get(clause, frozenset(program.loaded_libraries))


def _unshared(clause: Clause, closure: Struct, lambdas: dict[Term, Struct]) -> tuple[Var, ...]:
    """The variables that a lambda has in common with its clause, and does not declare.

    A use inside another lambda does not count, since two may pick one name for their own variables.
    """
    opened = open_lambda(closure, ())
    assert opened
    outside, stack = set(), [*clause.args, clause.body]
    while stack:
        term = stack.pop()
        other = lambdas.get(term) if type(term) is Struct else None
        if type(term) is Var:
            outside.add(term)
        elif type(term) is Struct and other and not _encloses(other, closure):
            stack += term.args[len(other.args) :]
            stack += (open_lambda(other, ()) or ())[:1]
        elif type(term) is Struct:
            stack += term.args
    own = occurrences(opened[0], *lambda_parameters(closure))
    return tuple(each for each in variables(closure) if each in outside and each not in own)


def _encloses(outer: Struct, inner: Struct) -> bool:
    return outer is not inner and inner.args[-1] in subterms(*outer.args)


def _expanded(program: Program, clause: Clause) -> Iterator[Term]:
    """The lambdas that goal expansion reaches, if the program loads a library that compiles them."""
    loaded = _loaded_before(program, clause)
    stack: list[tuple[Term, str, int | None]] = []  # each with how many arguments it gets, if that is known
    stack += [(clause.body, clause.module, 0)] if loaded & (_LOAD_YALL | LOAD_APPLY_MACROS) else []
    while stack:
        term, module, extra = stack.pop()
        term, module = strip_module(term, module)
        if type(term) is not Struct:
            continue
        if (closure := lambda_in(term)) and closure.name in (">>", "/"):
            # One that leaves arguments over for its body is not compiled.
            fits = extra is None or len(lambda_parameters(closure)) == len(term.args) - 2 + extra
            if type(strip_module(closure.args[1], module)[0]) is Struct and (fits or closure.name == "/"):
                yield term
                stack.append((closure.args[1], module, 0 if closure.name == ">>" else None))
        else:
            closures = _closures(program, clause, module, term, extra).items()
            stack += [
                (term.args[index], module, count) for index, count in closures if index < len(term.args)
            ]


def _closures(
    program: Program, clause: Clause, module: str, goal: Struct, extra: int | None
) -> dict[int, int | None]:
    """The arguments that are expanded, each with how many arguments it is called with, if that is known.

    Only a meta-predicate that is declared by now counts: not one that will be autoloaded.
    """
    keys = [(goal.name, len(goal.args) + count) for count in range(4)]  # the goal may itself be a closure
    for key in keys:
        predicate = program.resolve(module, *key)
        if predicate.defined and not predicate.builtin:
            here, there = clause.span, predicate.span
            later = here and there and here.source is there.source and here.start < there.start
            return {} if later else dict.fromkeys(predicate.closure_arguments)
        if predicate.builtin:
            break
    if goal.name == "maplist" and not LOAD_APPLY_MACROS.isdisjoint(_loaded_before(program, clause)):
        return {0: None if extra is None else len(goal.args) + extra - 1}
    if is_connective(goal) or has_functor(goal, "|", 2):
        return dict.fromkeys(range(len(goal.args)), 0)
    if predicate.signature and not program.library.index.exporting(predicate.key):
        return {at: type_.extra if extra == 0 else None for at, type_ in predicate.signature.closures.items()}
    for key in keys:
        for library in program.library.index.exporting(key):
            if library.name in _loaded_before(program, clause) and _is_imported(
                program, module, library, key
            ):
                return {
                    index: int(mark) if mark.isdigit() and extra == 0 else None
                    for index, mark in enumerate(library.exports[key].marks)
                    if mark[0] in "0123456789^/"
                }
    return {}


def _is_imported(program: Program, module: str, library: StandardLibrary, key: Key) -> bool:
    homes = (program.modules[each] for each in (module, USER) if each in program.modules)
    return any(
        link.origin.name in (library.name, library.module) and (link.everything or key in link.named)
        for home in homes
        for link in home.imports
    )
