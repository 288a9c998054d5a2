"""Goals by which a program changes what its own text means. None is followed; each becomes a caveat."""

from collections.abc import Iterator

from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.program.search_path import LOADING_DIRECTIVES
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import CONS, Struct, Term, Var, has_functor, operands, subterms

REWRITES = "may rewrite the program, which is read as it is written"
_RELINKS = "changes which predicates names mean, which is not followed"
_ADDS = "adds code that is not read"
_GOALS = {
    **{(name, arity): REWRITES for name in ("term_expansion", "goal_expansion") for arity in (2, 4)},
    ("add_import_module", 3): _RELINKS,
    ("delete_import_module", 2): _RELINKS,
    ("wrap_predicate", 4): _ADDS,
    ("compile_aux_clauses", 1): _ADDS,
    ("copy_predicate_clauses", 2): _ADDS,
    ("arithmetic_function", 1): "makes arithmetic call a predicate, which is not followed",
}

# Flags, each with the value that is taken for granted.
_READING_FLAGS = {"var_prefix": "false", "rational_syntax": "compatibility", "character_escapes": "true"}
_RUNNING_FLAGS = {
    **dict.fromkeys(("occurs_check", "iso", "prefer_rationals"), "false"),
    **dict.fromkeys(("float_overflow", "float_zero_div", "float_undefined"), "error"),
    "float_rounding": "to_nearest",
}

_NAMES = {*(name for name, _ in _GOALS), "set_module", "set_prolog_flag"}


def reading_caveats(program: Program) -> Iterator[tuple[Span, str]]:
    """What may make the program as a whole differ from its text."""
    for goal, span in _mentions(program):
        name = f"{goal.name}/{len(goal.args)}"
        if effect := _GOALS.get((goal.name, len(goal.args))):
            yield span, f"{name} {effect}"
        elif has_functor(goal, "set_module", 1) and has_functor(goal.args[0], "base", 1):
            if not has_functor(goal.args[0].args[0], "system", 0):
                yield span, f"{name} {_RELINKS}"
        elif flag := _changed_flag(goal, _READING_FLAGS):
            yield span, f"the flag {flag} changes how text is read, and is taken as not set"
    for directive in program.directives:
        if directive.span and any(map(_loads_unknown_file, operands(directive.body, ","))):
            yield directive.span, "this loads a file that is known only when it runs, and is not read"
    for predicate in program.predicates:
        if predicate.span and _replaces_built_in(program, predicate):
            yield predicate.span, f"this replaces {predicate} in its library, whose own version is assumed"


def unmodelled_flag(program: Program) -> str | None:
    """Why runs cannot be trusted, if the program sets a flag that changes unification or arithmetic."""
    for goal, span in _mentions(program):
        if flag := _changed_flag(goal, _RUNNING_FLAGS):
            return f"the flag {flag}, set at {span.place}, is not modelled"
    return None


def changes_meaning(goal: Struct) -> bool:
    """Whether it sets one of the flags that the functions above look for."""
    return _changed_flag(goal, _READING_FLAGS | _RUNNING_FLAGS) is not None


def _mentions(program: Program) -> Iterator[tuple[Struct, Span]]:
    """The terms of those bodies that name a goal of interest."""
    for clause in program.clauses:
        if clause.span and not _NAMES.isdisjoint(clause.names):
            yield from ((t, t.span or clause.span) for t in subterms(clause.body) if type(t) is Struct)


def _replaces_built_in(program: Program, predicate: Predicate) -> bool:
    """As `lists:append(...) :- ...` does. A module with exports is the program's own, whatever its name."""
    library = program.library
    if not library.provides(predicate.module) or program.modules[predicate.module].exports:
        return False
    return library.lookup(predicate.name, predicate.arity) is not None


def _changed_flag(goal: Struct, defaults: dict[str, str]) -> str | None:
    match goal:
        case Struct(name="set_prolog_flag", args=(Struct(name=flag), value)) if flag in defaults:
            return None if has_functor(value, defaults[flag], 0) else flag
    return None


def _loads_unknown_file(goal: Term) -> bool:
    if type(goal) is not Struct or goal.name not in LOADING_DIRECTIVES or goal.name == CONS:
        return False
    return any(type(term) is Var for term in subterms(*goal.args[:1]))
