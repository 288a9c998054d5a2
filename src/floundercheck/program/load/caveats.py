"""Goals by which a program changes what its own text means. None is followed; each becomes a caveat."""

import re
from collections.abc import Iterator, Sequence, Set
from functools import partial

from floundercheck.program.assertions import MAKE_DYNAMIC, Assertions
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.caveats import Caveat, FindScope, Scope, about, everywhere
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import USER, Clause, Predicate
from floundercheck.program.lambdas import LOAD_APPLY_MACROS
from floundercheck.program.library.index import Index
from floundercheck.program.library.tables import table
from floundercheck.program.library.traits import all_tables
from floundercheck.program.load.expansions import EXPANSION_HOOKS, LoadedTerm, later_code
from floundercheck.program.program import Program
from floundercheck.program.search_path import LOADING_DIRECTIVES
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Var,
    functor_names,
    has_functor,
    subterms,
    variables,
)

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
_MAY_SPELL_CALL = re.compile(r"~[@\\]|\\[0-7xuU]")  # the directive ~@, perhaps with escapes
_EXPANDED = frozenset({("forall", 2), ("ignore", 1), ("call_dcg", 3)})  # and maplist, of any arity
_LOADING_FLAGS = {"optimise": "false", "autoload": "true"}  # each with its usual value
_OPTIMISED_AWAY = frozenset({"assertion", "debugging"})
_PORTRAYING = {"print", "format", "write_term", "writef", "print_message", "print_message_lines", "debug"}
_PORTRAYING |= {"portray_clause", "listing", "message_to_codes", "message_to_string", "term_string"}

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


def reading_caveats(program: Program, terms: Sequence[LoadedTerm]) -> Iterator[Caveat]:
    """What may make the program differ from its text, and shows only once all of it has been read."""
    for goal, span in _mentions(program):
        name = f"{goal.name}/{len(goal.args)}"
        if effect := _GOALS.get((goal.name, len(goal.args))):
            yield Caveat(span, f"{name} {effect}", _wrapped(program, goal))
        elif _changed_flag(goal, {"optimise": "false"}) and _names_any(program, _OPTIMISED_AWAY):
            message = "the flag optimise removes assertions and debugging goals, which are taken to run"
            yield Caveat(span, message, about(*_OPTIMISED_AWAY, "debug"))
        elif _changed_flag(goal, {"autoload": "true"}):
            message = "the flag autoload is changed, and each library predicate is taken to be imported"
            yield Caveat(span, message, partial(_replaceable, program.library.index, frozenset()))
        elif has_functor(goal, "set_module", 1) and has_functor(goal.args[0], "base", 1):
            if not has_functor(goal.args[0].args[0], "system", 0):
                yield Caveat(span, f"{name} {_RELINKS}")
        elif flag := _changed_flag(goal, _READING_FLAGS):
            message = f"the flag {flag} changes how text is read, and is taken as not set"
            yield Caveat(span, message, partial(_read_after, program, terms, goal))
    for clause in program.clauses if program.library.lookup("indomain", 1) else ():
        if clause.span and "upto_in" in clause.names | functor_names(Struct("", clause.args)):
            message = "the option upto_in makes labeling/2 leave variables, and is taken as not given"
            yield Caveat(clause.span, message, about("labeling", libraries=True))
    yield from _while_loading(program)
    yield from _hidden_calls(program)
    for predicate in program.predicates:
        if predicate.span and _replaces_built_in(program, predicate):
            yield Caveat(
                predicate.span, f"this replaces {predicate} in its library, whose own version is assumed"
            )


def about_indicators(*terms: Term) -> FindScope:
    """The scope of a declaration about the predicates that the terms indicate, if those are written out."""
    atoms = {each.name for each in subterms(*terms) if type(each) is Struct and not each.args}
    return everywhere if variables(*terms) or not atoms else about(*atoms - {NIL})


def _wrapped(program: Program, goal: Struct) -> FindScope:
    """The scope of a goal that adds code: the whole program, unless `wrap_predicate/4` names a predicate."""
    head = strip_module(goal.args[0], USER)[0]
    if goal.name == "wrap_predicate" and type(head) is Struct:
        is_own = any(each.name == head.name for each in program.predicates)
        if is_own and not program.library.lookup(head.name, len(head.args)):
            return about(head.name, state=True)
    return everywhere


def _read_after(program: Program, terms: Sequence[LoadedTerm], goal: Struct) -> Scope | None:
    """The scope of a goal that changes the syntax, if it is a directive by itself."""
    for position, each in enumerate(terms):
        if has_functor(each.term, ":-", 1) and each.term.args[0] is goal:
            return later_code(program, terms, position)
    return None


def _while_loading(program: Program) -> Iterator[Caveat]:
    """What the directives do, or the predicates that they call, of which the loader sees nothing."""
    for clause in program.run_while_loading:
        for goal in _goals(clause) if clause.span and not _READING_GOALS.isdisjoint(clause.names) else ():
            assert clause.span
            span = goal.span or clause.span
            if _loads_unread_file(goal):
                yield Caveat(span, "this loads a file when it runs, and the file is not read")
            elif has_functor(goal, "op", 3) or _sets_reading_flag(goal):
                yield Caveat(span, "this changes how text is read when it runs, which is not followed")


def _hidden_calls(program: Program) -> Iterator[Caveat]:
    """The ways in which a built-in may come to run the program's own code."""
    portray = program.modules[USER].predicates.get(("portray", 1))
    if portray and portray.clauses and portray.span:
        message = "print/1 and its kin call portray/1, which is taken to have no effect"
        yield Caveat(portray.span, message, about(*_PORTRAYING, "assertion", libraries=True))
    unknown = [span for span in Assertions(program.clauses).unknown if span]
    replaced = {name for each in _AUTOLOADED_TABLES if unknown for name in table(each).texts} - _ISO_NAMES
    scope = partial(_replaceable, program.library.index, frozenset(replaced))
    for span in unknown if _names_any(program, replaced) else ():
        yield Caveat(span, "what this asserts is taken to replace no library predicate", scope)
    for clause in program.clauses if unknown else ():
        if clause.span and not MAKE_DYNAMIC.isdisjoint(clause.names):
            message = "what this makes dynamic is taken to get no clause that is computed"
            yield Caveat(clause.span, message, _made_dynamic(clause))
    for clause in program.clauses if _names_any(program, _STORES) else ():
        if clause.span and formats_a_goal(clause):
            message = "the goal of the format directive ~@ is taken to store no waiting goal"
            yield Caveat(clause.span, message, about(state=True))


def _replaceable(index: Index, names: frozenset[str]) -> Scope:
    """The scope of the predicates of libraries, which may be replaced by an assert or not be loaded."""
    modelled = (name for each in all_tables() for name in each.texts)
    every = names | index.autoloaded_names.intersection(modelled)
    return Scope(every, libraries=True, is_about_libraries=True)


def _made_dynamic(clause: Clause) -> FindScope:
    goals = [each for each in subterms(clause.body) if type(each) is Struct and each.name in MAKE_DYNAMIC]
    return about_indicators(*(each.args[0] if each.args else Var() for each in goals))


def is_monotonic(program: Program) -> bool:
    """Whether CLP(FD) may refuse a variable without `#`. In library(clpz), `clpz:monotonic` is the flag."""
    return (
        "clpfd_monotonic" in changed_flags(program)
        or any(each.module == "clpz" and each.name == "monotonic" for each in program.predicates)
        or any({"clpz", "monotonic"} <= clause.names for clause in program.clauses)
    )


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
    return _changed_flag(goal, _READING_FLAGS | RUNNING_FLAGS | _LOADING_FLAGS) is not None


def _mentions(program: Program) -> Iterator[tuple[Struct, Span]]:
    """The subterms of each clause body that names a goal which may need a caveat, with their places."""
    for clause in program.clauses:
        if clause.span and not _NAMES.isdisjoint(clause.names):
            yield from ((t, t.span or clause.span) for t in subterms(clause.body) if type(t) is Struct)


def _replaces_built_in(program: Program, predicate: Predicate) -> bool:
    """Whether the program redefines a library's predicate, as `lists:append(...) :- ...` does.

    A module with exports is the program's own, whatever its name.
    """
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
    """Whether the goal loads a file that could redefine what has been read, which a library cannot."""
    if goal.name not in LOADING_DIRECTIVES - {"include"} or not 1 <= len(goal.args) <= 2:
        return False
    return not has_functor(goal.args[0], "library", 1) or bool(variables(goal.args[0]))


def _sets_reading_flag(goal: Struct) -> bool:
    if not has_functor(goal, "set_prolog_flag", 2):
        return False
    return type(flag := goal.args[0]) is not Struct or flag.name in ("double_quotes", "back_quotes")


def formats_a_goal(clause: Clause) -> bool:
    """Whether the clause has a text with the format directive that calls a goal."""
    may_have = clause.span is None or _MAY_SPELL_CALL.search(clause.span.text)
    return bool(may_have) and any(map(calls_when_formatted, subterms(*clause.args, clause.body)))


def calls_when_formatted(term: Term) -> bool:
    """Whether it is a text with the format directive that calls a goal."""
    return "~@" in (term if type(term) is str else term.name if type(term) is Struct else "")
