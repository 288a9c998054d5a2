"""The row of a predicate that only the index knows: what it may do, but nothing of what it binds."""

from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import SYSTEM, Clause, Predicate
from floundercheck.program.library.index import Export
from floundercheck.syntax.terms import Struct, Term, Var, conjunction, make_list, struct

_HAZARDS = {"delays": "unmodelled", "calls": "unmodelled", "copies": "copy", "mutates": "mutate"}


def indexed_predicate(key: Key, export: Export) -> Predicate:
    args = tuple(Var() for _ in range(key[1]))
    kinds = {_HAZARDS[word] for word in export.words if word in _HAZARDS}
    if "unmodelled" in kinds:
        kinds = {"unmodelled"}
    goals: list[Term] = [struct("$hazard", Struct(kind), make_list(args)) for kind in sorted(kinds)]
    calls = {at: call for at, mark in enumerate(export.marks) if (call := _call(mark, args[at]))}
    # Each may be called any number of times. One call, on arguments that are not known, covers them all.
    goals += [struct(";", Struct("true"), call) for call in calls.values()]
    row = Clause(args, conjunction(goals), SYSTEM, None)
    return Predicate(SYSTEM, *key, relation=[row], meta_arguments=tuple(calls), builtin=True)


def _call(mark: str, closure: Var) -> Struct | None:
    if mark == "//":
        return struct("phrase", closure, Var(), Var())
    if mark == "^" or mark.isdigit():
        return struct("call", closure, *(Var() for _ in range(0 if mark == "^" else int(mark))))
    return None
