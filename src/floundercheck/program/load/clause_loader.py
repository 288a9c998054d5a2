"""Adds one clause of a file to its predicate."""

from functools import partial
from typing import Any

from floundercheck.program.compile.clauses import read_clause
from floundercheck.program.compile.grammar_rules import translate_matching_rule
from floundercheck.program.core.dialects import is_matching_grammar_rule
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import USER, Clause, Predicate
from floundercheck.program.load.caveats import REWRITES
from floundercheck.program.load.directives import delay_clause
from floundercheck.program.load.expansions import EXPANSION_HOOKS, hook_scope
from floundercheck.program.load.file_loader import FileLoader
from floundercheck.program.load.known_paths import PATH_HOOKS, KnownPaths
from floundercheck.program.unit_tests import TEST_HEADS, read_test
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import Struct, Term, has_functor, may_unify

_CHR_RULES = ("@", "::=", "<=>", "==>", "pragma")


def load_clause(file: FileLoader, term: Term, made: dict[object, Any]) -> None:
    """Adds a clause to its predicate. `made` caches the file's clauses, since other programs may load it."""
    if type(term) is Struct and term.name != ":-":
        if file.has_chr and term.name in _CHR_RULES:
            return
        if term.name == "if" and len(term.args) == 2 and has_functor(term.args[0], "delay", 1):
            delay_clause(file, term)
            return
    if has_functor(term, ",", 2) and not file.branches.undecided_at:
        _refuse_goals(file, term)
        return
    rule = term
    try:
        if is_matching_grammar_rule(term, file.module.syntax):
            rule = translate_matching_rule(term)
        before = made.get(file.span.start)
        if before is None or before[0] is not rule or before[1] != file.module.name:
            read = read_clause(rule, file.module.name, file.span)
            before = made[file.span.start] = rule, file.module.name, read
    except InputError as error:
        _refuse(file, term, error)
        return
    module, name, clause = before[2]
    key = (name, len(clause.args))
    if reason := _why_not_definable(file, module, key):
        if not _may_be_expanded(file, term):
            file.warn(f"{name}/{key[1]} {reason}, so this clause is ignored")
        return
    _add(file, file.declare(module, key), clause, is_plain=not has_functor(term, "-->", 2))
    if name == "term_expansion" and clause.args:
        file.state.expanded.append(clause.args[0])
    elif key in PATH_HOOKS and module == USER:
        KnownPaths(file.program.finder, file.source.path).take_clause(clause.args, clause.body)
    elif key in TEST_HEADS and file.own and (unit := file.state.units.get(file.module)):
        file.program.tests.append(read_test(unit, clause, file.span))


def _add(file: FileLoader, predicate: Predicate, clause: Clause, *, is_plain: bool) -> None:
    state = file.state
    branches = file.branches if predicate.module == file.module.name else file.branches.outside_module()
    is_usual = branches.is_usual
    if not predicate.uncertain and (branches.undecided_at or is_usual is False):
        predicate.unusual = set()
    if state.first_file.get(predicate) is not file.unit:
        if predicate.clauses and not predicate.multifile:
            if is_usual is not False and predicate.usual:
                predicate.unusual = None
            predicate.uncertain = True  # whether the new clauses replace the old depends on the system
        state.first_file[predicate] = file.unit
        if predicate.name in EXPANSION_HOOKS and predicate.arity in (2, 4, 6):
            scope = partial(hook_scope, file.program, predicate, state.terms, state.position)
            state.caveat(file.span, f"{predicate} {REWRITES}", scope)
    if branches.undecided_at:
        predicate.uncertain = True
        if is_usual is None:
            predicate.unusual = None
        elif not is_usual and predicate.unusual is not None:
            predicate.unusual.add(clause)
    else:
        state.certain.add(predicate)
    if predicate in state.delays.pending_blocks and is_plain and not clause.matching:
        state.delays.apply_blocks(predicate)
    if file.own and not predicate.clauses:  # its place is that of this clause, not of a declaration
        state.own[predicate] = state.own.pop(predicate)
    if file.own:
        predicate.directives_before = len(file.program.directives)
        file.program.libraries_before[clause] = state.libraries
        file.program.directives_before[clause] = predicate.directives_before
    predicate.clauses.append(clause)
    if not file.own:
        file.program.library_clauses.setdefault(predicate.name, []).append(clause)


def _refuse(file: FileLoader, term: Term, error: InputError) -> None:
    """Reports a term that is no clause, unless a `term_expansion/2`, known or not found, may consume it."""
    if _may_be_expanded(file, term):
        return
    if file.state.missing:
        file.state.skip(file.span, file.state.causes(file.module) or sorted(file.state.missing), None)
    else:
        file.malformed(error)
    if file.own:
        file.state.refused.append(term)


def _refuse_goals(file: FileLoader, goals: Term) -> None:
    """Reports goals with no head, as in `p :- a. b, c.`, unless an expansion is written for just that."""
    if not any(type(each) is Struct and may_unify(each, goals) for each in file.state.expanded):
        file.malformed(InputError("these goals have no head; should the dot before them be a comma?"))
        file.state.refused += [goals] if file.own else []


def _may_be_expanded(file: FileLoader, term: Term) -> bool:
    return any(may_unify(pattern, term) for pattern in file.state.expanded)


def _why_not_definable(file: FileLoader, module: str, key: Key) -> str | None:
    home = file.program.modules.get(module)
    if home and key in home.predicates:
        return None
    if file.program.library.is_protected(*key) and (module, key) not in file.state.redefinable:
        return "is built in and cannot be redefined"
    if home and (link := home.binding_import(key)):
        return f"is imported by name from {link.origin.name}"
    return None
