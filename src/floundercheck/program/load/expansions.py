"""Works out which code a term or goal expansion can affect: the program's own, or an unread library's.

No expansion is ever run. Where it cannot be told what one makes, the scope is the whole program.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from floundercheck.program.assertions import ASSERTS, MAKE_DYNAMIC, Assertions
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.caveats import Scope
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.goals import Call, MetaCall, subgoals
from floundercheck.program.core.predicates import SYSTEM, USER, Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.program.search_path import LOADING_DIRECTIVES
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    functor_names,
    has_functor,
    match,
    may_unify,
    split_list,
    substitute,
)

EXPANSION_HOOKS = frozenset({"term_expansion", "goal_expansion"})
MAX_ARITY = 10  # no predicate of the built-in tables has as many arguments

_CONDITIONS = ("if", "elif", "useIf")
_FILE_MARKS = (Struct("begin_of_file"), Struct("end_of_file"))  # hooks get these as terms of every file
_EXPANDING = frozenset({"expand_goal", "expand_term"})
_READING = {"read", "read_term", "term_to_atom", "term_string", "atom_to_term", "read_term_from_atom"}
_TAKING_CLAUSES = ASSERTS | {"retract", "retractall", "clause"}
_DECLARING = (LOADING_DIRECTIVES - {CONS}) | MAKE_DYNAMIC | {"op", "set_prolog_flag", "table", "block"}
_DECLARING |= {"import", "export", "meta_predicate", "module_transparent", "multifile", "det", "erase"}
# A clause with one of these names bears on code that does not call it, or is not read as a clause.
_SPECIAL = EXPANSION_HOOKS | {"end_of_file", "attr_unify_hook", "attribute_goals", "verify_attributes"}
_SPECIAL |= {"portray", "message_hook", "exception", "has_type", "file_search_path", "library_directory"}
_SPECIAL |= {":=", "if", "@", "<=>", "==>", "?=>", "pragma"}


class LoadedTerm(NamedTuple):
    """A term of one of the program's own files, as it was read."""

    term: Term
    module: str
    span: Span


def _read_from(program: Program, terms: Sequence[LoadedTerm], start: int) -> Sequence[LoadedTerm]:
    """The terms that are read from `start` on. If a file is consulted twice, any may be."""
    return terms if program.reloaded else terms[start:]


def later_code(program: Program, terms: Sequence[LoadedTerm], start: int) -> Scope:
    """The modules that are still being read at the term `start`, or are read after it."""
    later = _read_from(program, terms, start)
    modules = {name for each in later for name in (each.module, strip_module(each.term, each.module)[1])}
    return Scope(_EXPANDING | _READING, frozenset(modules), state=True, libraries=True)


def hook_scope(program: Program, hook: Predicate, terms: Sequence[LoadedTerm], start: int) -> Scope | None:
    """The code that `term_expansion` or `goal_expansion` can affect. Its first clause is the term `start`."""
    if program.unread or hook.opaque or hook in program.assertions or not _only_computes(program, hook):
        return None
    modules = _heirs(program, hook.module)
    later = [each for each in _read_from(program, terms, start) if each.module in modules]
    if hook.name == "goal_expansion":
        return _goal_scope(program, hook, later, modules)
    scope = _term_scope(program, hook, later, terms)
    return scope and scope._replace(libraries=hook.module in (USER, SYSTEM))


def _heirs(program: Program, name: str) -> frozenset[str]:
    """The modules to whose terms the hooks of a module apply."""
    if name in (USER, SYSTEM):
        return frozenset(program.modules)
    heirs = {name}
    for module in program.modules.values():  # a module is made after its parent
        if module.parent and module.parent.name in heirs:
            heirs.add(module.name)
    return frozenset(heirs)


def _goal_scope(
    program: Program, hook: Predicate, later: Sequence[LoadedTerm], modules: frozenset[str]
) -> Scope | None:
    """The clauses with a goal that it may match. A directive may be made into any declaration."""
    directives = [goal for each in later if (goal := _goal_of(each.term)) is not None]
    patterns = [clause.args[0] for clause in hook.clauses]
    names = {each.name for each in patterns if type(each) is Struct and not _may_be_implied(each)}
    if all(type(each) is Struct and each.name in names for each in patterns):
        is_bounded = names.isdisjoint(functor_names(*directives))
        return Scope(_EXPANDING | names, state=True) if is_bounded else None
    if directives or hook.module in (USER, SYSTEM):
        return None
    return Scope(_EXPANDING, modules, state=True)


def _may_be_implied(goal: Struct) -> bool:
    """Whether a clause may have such a goal where we see none, as grammar rules and dicts do."""
    implied = (":", "=", "==", "!", ".", "true", "call", "phrase", "append", "C", "eval_dict_function")
    return is_connective(goal) or goal.name in implied


def _term_scope(
    program: Program, hook: Predicate, later: Sequence[LoadedTerm], terms: Sequence[LoadedTerm]
) -> Scope | None:
    """The predicates that may lose a clause to it, or get one from it."""
    names: set[str | None] = {*_EXPANDING}
    offered = [*(each.term for each in later), *_FILE_MARKS, *_made_by_others(program, hook)]
    for clause in hook.clauses:
        pattern, result = clause.args[0], clause.args[hook.arity // 2]
        for term in offered:
            if may_unify(pattern, term):
                made = _members(substitute(result, match(pattern, term) or {}))
                if not any(term is mark for mark in _FILE_MARKS):
                    names.add(_called_by_directive(program, term) or _defined(term))
                names.update(_defined(each) for each in made if not _is_same_mark(each, term))
                if None in names:
                    return None
    if any(
        program.library.lookup(name, arity)
        for name in names - _EXPANDING
        if name
        for arity in range(MAX_ARITY)
    ):
        return None  # the library's other predicates may call it
    goals = (_goal_of(each.term) for each in terms)
    conditions = [goal for goal in goals if type(goal) is Struct and goal.name in _CONDITIONS]
    if not names.isdisjoint(functor_names(*conditions)):
        return None  # another branch may be taken
    # A test is asked as its body, and not by a call of test/1.
    units = frozenset(test.unit.module for test in program.tests if "test" in names)
    return Scope(frozenset(filter(None, names)), units, state=True)


def _is_same_mark(made: Term, term: Term) -> bool:
    return any(term is mark and has_functor(made, mark.name, 0) for mark in _FILE_MARKS)


def _made_by_others(program: Program, hook: Predicate) -> Iterator[Term]:
    """The terms that other modules' hooks of this name make, since one hook's result goes on to the next."""
    for other in program.predicates:
        if other.name == hook.name and other.arity in (2, 4, 6) and other is not hook:
            yield from (each for clause in other.clauses for each in _members(clause.args[other.arity // 2]))


def _members(result: Term) -> list[Term]:
    items, tail = split_list(result)
    return items if has_functor(tail, NIL, 0) else [*items, tail]


def _goal_of(term: Term) -> Term | None:
    """The goal of a directive."""
    term = strip_module(term, USER)[0]
    return term.args[0] if has_functor(term, ":-", 1) or has_functor(term, "?-", 1) else None


def _called_by_directive(program: Program, term: Term) -> str | None:
    """The name of the goal of a directive, if that is no declaration and no built-in."""
    goal = _goal_of(term)
    if type(goal) is not Struct or is_connective(goal) or program.library.lookup(goal.name, len(goal.args)):
        return None
    return goal.name if any(each.body is goal for each in program.directives) else None


def _defined(term: Term) -> str | None:
    """The name of the predicate that the term is surely a clause of, and that only its callers depend on."""
    inner = strip_module(term, USER)[0]
    if type(inner) is not Struct or _goal_of(inner) is not None:
        return None
    if inner.name in (":-", "-->", "=>") and len(inner.args) == 2:  # the body does not matter
        head = inner.args[0]
        head = head.args[0] if inner.name != ":-" and has_functor(head, ",", 2) else head
        inner = strip_module(head, USER)[0]
    if type(inner) is not Struct or not (inner.name[:1].isalpha() or inner.args):
        return None
    is_odd = inner.name in _SPECIAL or inner.name in (":", ":-", ",", CONS) or inner.name.startswith("$")
    return None if is_odd else inner.name


def _only_computes(program: Program, hook: Predicate) -> bool:
    """Whether all that the hook does as it runs is to make its result, and at most to change the state."""
    clauses = program.reached_by_name(hook.clauses)
    made = functor_names(*(clause.args[hook.arity // 2] for clause in hook.clauses))
    if Assertions(clauses).changes_rules or not _DECLARING.isdisjoint(
        made.union(*(c.names for c in clauses))
    ):
        return False
    own = {predicate.name for predicate in program.predicates if not predicate.opaque}
    try:
        return all(_calls_known_code(program, clause, own) for clause in clauses)
    except InputError:
        return False


def _calls_known_code(program: Program, clause: Clause, own: set[str]) -> bool:
    for goal in subgoals(program.body(clause)):
        if type(goal) is MetaCall:
            return False
        if type(goal) is Call:
            callee = goal.predicate
            if callee.is_indexed or not (callee.builtin or callee.name in own):
                return False
            for at in () if callee.name in _TAKING_CLAUSES else callee.meta_arguments:
                closure = strip_module(goal.args[at], USER)[0]
                if type(closure) is not Struct or closure.name not in own:
                    return False
    return True
