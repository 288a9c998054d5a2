"""The signature of a predicate that only the index knows: what it needs, yields and may do."""

from floundercheck.program.core.argument_types import GROUND, NONVAR, TYPES, ArgumentType, closure
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import SYSTEM, Predicate
from floundercheck.program.core.signatures import Act, Effect, Signature, Typed
from floundercheck.program.library.index import Export
from floundercheck.program.library.rows import rows_of
from floundercheck.syntax.terms import Struct, Term, Var, make_list, struct

_ACTS = {
    "delays": Act.UNMODELLED,
    "calls": Act.UNMODELLED,
    "copies": Act.COPIES,
    "stores": Act.STORES,
    "fetches": Act.FETCHES,
    "mutates": Act.MUTATES,
    "catches": Act.CATCHES,
}


def indexed_predicate(key: Key, export: Export) -> Predicate:
    args = tuple(Var() for _ in range(key[1]))
    acts = {_ACTS[word] for word in export.words if word in _ACTS}
    if Act.UNMODELLED in acts:
        acts = {Act.UNMODELLED}
    effects = [Effect(act, make_list(args)) for act in Act if act in acts]
    closures = {at: type_ for at, mark in enumerate(export.marks) if (type_ := _type(mark))}
    if closures:
        # Each may be called any number of times. One call, on arguments that are not known, covers them all.
        # What it leaves waiting may be copied in turn.
        copying = [each for each in effects if each.act in (Act.COPIES, Act.STORES)]
        effects += [
            *(Effect(Act.MAY_CALL, _call(args[at], type_)) for at, type_ in closures.items()),
            *copying,
        ]
    suffices = (tuple(Typed(arg, GROUND) for arg in args),)
    needs = (tuple(Typed(arg, NONVAR) for n, arg in enumerate(args, 1) if f"+{n}" in export.words),)
    results = (word[1:].split(":") for word in sorted(export.words) if word.startswith("-"))
    yields = tuple(Typed(args[int(number) - 1], TYPES[name]) for number, name in results)
    signature = Signature(
        key[0], args, needs, suffices, yields=yields, closures=closures, effects=tuple(effects)
    )
    return Predicate(
        SYSTEM,
        *key,
        relation=rows_of(signature),
        meta_arguments=tuple(signature.closures),
        builtin=True,
        is_indexed=True,
        signature=signature,
    )


def _type(mark: str) -> ArgumentType | None:
    return closure(int(mark)) if mark.isdigit() else {"//": TYPES["grammar"], "^": TYPES["goal"]}.get(mark)


def _call(term: Term, type_: ArgumentType) -> Struct:
    name = "phrase" if type_.name == "grammar" else "call"
    return struct(name, term, *(Var() for _ in range(type_.extra or 0)))
