"""Goals by which a program changes what its own text means. None is followed; each becomes a caveat."""

from collections.abc import Iterator, Set

from floundercheck.program.assertions import MAKE_DYNAMIC, Assertions
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.predicates import CHR_CONSTRAINT, USER, Clause, Predicate
from floundercheck.program.lambdas import LOAD_APPLY_MACROS
from floundercheck.program.library.tables import table
from floundercheck.program.program import Program
from floundercheck.program.search_path import LOADING_DIRECTIVES
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import CONS, Struct, Term, functor_names, has_functor, subterms, variables

EXPANSION_HOOKS = frozenset({"term_expansion", "goal_expansion"})
REWRITES = "may rewrite the program, which is read as it is written"
_RELINKS = "changes which predicates names mean, which is not followed"
_ADDS = "adds code that is not read"
_GOALS = {
    **{(name, arity): REWRITES for name in EXPANSION_HOOKS for arity in (2, 4)},
    ("add_import_module", 3): _RELINKS,
    ("delete_import_module", 2): _RELINKS,
    ("wrap_predicate", 4): _ADDS,
    ("compile_aux_clauses", 1): _ADDS,
    ("copy_predicate_clauses", 2): _ADDS,
    ("arithmetic_function", 1): "makes arithmetic call a predicate, which is not followed",
}
_STORES = frozenset({"nb_setval", "nb_linkval", "recorda", "recordz", "nb_setarg", "thread_send_message"})
_ATTACHING = frozenset({"put_attr", "put_attrs", "sat"})
_EXPANDED = frozenset({("forall", 2), ("ignore", 1), ("call_dcg", 3)})  # and maplist, of any arity
_OPTIMISED_AWAY = frozenset({"assertion", "debugging"})

# Flags, each with the value that is taken for granted.
_READING_FLAGS = {"var_prefix": "false", "rational_syntax": "compatibility", "character_escapes": "true"}
RUNNING_FLAGS = {
    **dict.fromkeys(("occurs_check", "iso", "prefer_rationals"), "false"),
    **dict.fromkeys(("float_overflow", "float_zero_div", "float_undefined"), "error"),
    "float_rounding": "to_nearest",
    "float_underflow": "ignore",
    "determinism_error": "error",
    "write_attributes": "ignore",
    **dict.fromkeys(("clpfd_monotonic", "protect_static_code"), "false"),
    **dict.fromkeys(("optimise_unify", "vmi_builtin"), "true"),
    **dict.fromkeys(("max_rational_size", "max_answers_for_subgoal"), "infinite"),
    **dict.fromkeys(("max_table_subgoal_size", "max_table_answer_size"), "infinite"),
    **dict.fromkeys(("float_format", "print_write_options"), ""),  # whatever they are set to
}

_NAMES = {*(name for name, _ in _GOALS), "set_module", "set_prolog_flag", "create_prolog_flag"}
_READING_GOALS = LOADING_DIRECTIVES | {"op", "set_prolog_flag"}
_AUTOLOADED_TABLES = ("lists", "apply", "sets")
_ISO_NAMES = {
    "length",
    "sort",
    "keysort",
}  # in the tables of the libraries, though no program can replace them


def reading_caveats(program: Program) -> Iterator[tuple[Span, str]]:
    """What may make the program as a whole differ from its text."""
    for goal, span in _mentions(program):
        name = f"{goal.name}/{len(goal.args)}"
        if effect := _GOALS.get((goal.name, len(goal.args))):
            yield span, f"{name} {effect}"
        elif _changed_flag(goal, {"optimise": "false"}) and _names_any(program, _OPTIMISED_AWAY):
            yield span, "the flag optimise removes assertions and debugging goals, which are taken to run"
        elif has_functor(goal, "set_module", 1) and has_functor(goal.args[0], "base", 1):
            if not has_functor(goal.args[0].args[0], "system", 0):
                yield span, f"{name} {_RELINKS}"
        elif flag := _changed_flag(goal, _READING_FLAGS):
            yield span, f"the flag {flag} changes how text is read, and is taken as not set"
    for clause in program.clauses if program.library.lookup("indomain", 1) else ():
        if clause.span and "upto_in" in clause.names | functor_names(Struct("", clause.args)):
            yield (
                clause.span,
                "the option upto_in makes labeling/2 leave variables, and is taken as not given",
            )
    yield from _while_loading(program)
    yield from _stored_attributes(program)
    yield from _hidden_calls(program)
    for predicate in program.predicates:
        if predicate.span and _replaces_built_in(program, predicate):
            yield predicate.span, f"this replaces {predicate} in its library, whose own version is assumed"


def _while_loading(program: Program) -> Iterator[tuple[Span, str]]:
    """What the directives do, or the predicates that they call, of which the loader sees nothing."""
    for clause in program.run_while_loading:
        for goal in _goals(clause) if clause.span and not _READING_GOALS.isdisjoint(clause.names) else ():
            assert clause.span
            if _loads_unread_file(goal):
                yield goal.span or clause.span, "this loads a file when it runs, and the file is not read"
            elif has_functor(goal, "op", 3) or _sets_reading_flag(goal):
                yield (
                    goal.span or clause.span,
                    "this changes how text is read when it runs, which is not followed",
                )


def _stored_attributes(program: Program) -> Iterator[tuple[Span, str]]:
    """The models follow a delay that a directive stores, but not an attribute or a CHR constraint."""
    attaching = _ATTACHING | {each.name for each in program.predicates if each.opaque == CHR_CONSTRAINT}
    if any(not attaching.isdisjoint(clause.names) for clause in program.run_while_loading):
        for clause in program.run_while_loading:
            if clause.span and not _STORES.isdisjoint(clause.names):
                yield clause.span, "what this stores while loading is taken to have no attributed variable"


def _hidden_calls(program: Program) -> Iterator[tuple[Span, str]]:
    """The ways in which a built-in may come to run the program's own code."""
    portray = program.modules[USER].predicates.get(("portray", 1))
    if portray and portray.clauses and portray.span:
        yield portray.span, "print/1 and its kin call portray/1, which is taken to have no effect"
    unknown = Assertions(program.clauses).unknown
    if unknown and any(
        _names_any(program, table(each).texts.keys() - _ISO_NAMES) for each in _AUTOLOADED_TABLES
    ):
        yield from (
            (span, "what this asserts is taken to replace no library predicate") for span in unknown if span
        )
    for clause in program.clauses if unknown else ():
        if clause.span and not MAKE_DYNAMIC.isdisjoint(clause.names):
            yield clause.span, "what this makes dynamic is taken to get no clause that is computed"
    for clause in program.clauses if _names_any(program, _STORES) else ():
        if clause.span and any(map(calls_when_formatted, subterms(*clause.args, clause.body))):
            yield clause.span, "the goal of the format directive ~@ is taken to store no waiting goal"


def changed_flags(program: Program) -> dict[str, str]:
    """The flags that change what a run does and that the program sets, each with what to say of it."""
    return {
        flag: f"the flag {flag}, set at {span.place}, is not modelled"
        for goal, span in _mentions(program)
        if (flag := _changed_flag(goal, RUNNING_FLAGS))
    }


def may_be_expanded(program: Program, predicate: Predicate) -> bool:
    """Whether library(apply_macros) may be loaded, and expands calls of this name, whoever defines it."""
    is_expanded = predicate.key in _EXPANDED or (predicate.name == "maplist" and predicate.arity > 1)
    return (
        is_expanded
        and program.dialect.compiles_lambdas
        and not LOAD_APPLY_MACROS.isdisjoint(program.loaded_libraries)
    )


def changes_meaning(goal: Struct) -> bool:
    """Whether it sets one of the flags that the functions above look for."""
    return _changed_flag(goal, _READING_FLAGS | RUNNING_FLAGS | {"optimise": "false"}) is not None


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
        case Struct(name="set_prolog_flag" | "create_prolog_flag", args=(Struct(name=flag), value, *_)) if (
            flag in defaults
        ):
            return None if has_functor(value, defaults[flag], 0) else flag
    return None


def _names_any(program: Program, names: Set[str]) -> bool:
    return any(not names.isdisjoint(clause.names) for clause in program.clauses)


def _goals(clause: Clause) -> Iterator[Struct]:
    """What may be a goal: the body, and any argument of such a term. A list is one only in a goal's place."""
    stack = [(clause.body, True)]
    while stack:
        term, is_goal = stack.pop()
        if type(term) is Struct:
            if is_goal or term.name not in (CONS, "op", "lib", "compile"):
                yield term
            stack += [(arg, is_goal and is_connective(term)) for arg in term.args]


def _loads_unread_file(goal: Struct) -> bool:
    """What a library defines is known, or else undefined. Any other file may redefine what has been read."""
    if goal.name not in LOADING_DIRECTIVES - {"include"} or not 1 <= len(goal.args) <= 2:
        return False
    return not has_functor(goal.args[0], "library", 1) or bool(variables(goal.args[0]))


def _sets_reading_flag(goal: Struct) -> bool:
    if not has_functor(goal, "set_prolog_flag", 2):
        return False
    return type(flag := goal.args[0]) is not Struct or flag.name in ("double_quotes", "back_quotes")


def calls_when_formatted(term: Term) -> bool:
    """Whether it is a text with the format directive that calls a goal."""
    return "~@" in (term if type(term) is str else term.name if type(term) is Struct else "")
