"""Made-up dicts, which get their keys as the run asks for them."""

from floundercheck.execution.interpreter.values import Ref, deref, is_atom
from floundercheck.execution.unknowns.machine import LazyMachine
from floundercheck.execution.unknowns.unknown import kind_of_parts
from floundercheck.syntax.dicts import dict_pairs, is_dict, make_dict
from floundercheck.syntax.terms import Struct, Term, has_functor

DICT_ARGUMENTS = {".": 0, "dict_pairs": 0, "get_dict": 1, "del_dict": 1, "put_dict": 1, ":<": 1, ">:<": 1}


def open_dict(machine: LazyMachine, term: Term) -> None:
    if type(ref := deref(term)) is Ref and ref in machine.unknowns:
        tag, kind = machine.unknown(Struct("atom")), kind_of_parts(machine.unknowns[ref].kind)
        if machine.assume_equal(ref, make_dict(tag, [])):
            made = deref(ref)
            assert type(made) is Struct
            machine.dicts[tag] = made, kind, set()


def prepare_dict(machine: LazyMachine, name: str, args: tuple[Term, ...]) -> None:
    """Before a built-in on dicts runs, decides whether a made-up dict has the keys that it asks for."""
    at = DICT_ARGUMENTS[name]
    open_dict(machine, args[at])
    if name in (":<", ">:<") or (name == "put_dict" and len(args) == 3):
        open_dict(machine, args[0])
    term, asked = deref(args[at]), args[1 - at]
    if not is_dict(term) or term.args[0] not in machine.dicts or name in ("dict_pairs", "put_dict"):
        return
    made, kind, absent = machine.dicts[term.args[0]]
    if type(asked := deref(asked)) is Ref:
        machine.fix(asked)
    for key in [pair.args[0] for pair in dict_pairs(asked)] if is_dict(asked) else [deref(asked)]:
        if is_atom(key) and key.name not in absent and not _has_key(term, key) and not _has_key(made, key):
            options = (True,) if name == "." else machine.preferences(machine.place, ())
            if not machine.decisions.choose(machine.place, options):
                absent.add(key.name)
                continue
            value = machine.unknown(kind)
            for each in {made, term}:  # no other term is changed in place, since none is as little known
                items = [(pair.args[0], pair.args[1]) for pair in dict_pairs(each)]
                each.args = make_dict(each.args[0], [*items, (key, value)]).args


def _has_key(term: Struct, key: Struct) -> bool:
    return any(has_functor(pair.args[0], key.name, 0) for pair in dict_pairs(term))
