"""Making dicts and taking them apart. The rest of their predicates are defined in Prolog, in `dicts.pl`."""

from floundercheck.execution.interpreter.errors import Unmodelled, error, type_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref, deref, is_atom
from floundercheck.execution.primitives.registry import Registry
from floundercheck.syntax.dicts import dict_pairs, is_dict, make_dict, pair_order
from floundercheck.syntax.terms import Struct, Term, make_list, struct

PRIMITIVES = Registry()
KEY_ORDER = "the order in which SWI-Prolog keeps the keys of a dict differs from run to run"
_LARGEST_KEY = 2**56  # beyond this, whether an integer can be a key depends on the release


def _checked_key(key: Term) -> Term:
    if type(key) is int and abs(key) >= _LARGEST_KEY:
        raise Unmodelled("whether so large an integer can be the key of a dict is not modelled")
    if type(key) is not int and (type(key) is not Struct or key.args):
        raise type_error("dict-key", key)
    return key


def _pairs(machine: Machine, term: Term) -> list[Struct]:
    if not is_dict(term):
        raise type_error("dict", term)
    pairs = dict_pairs(term)
    machine.charge(len(pairs) // 4)
    return pairs


def _pair(machine: Machine, key: Term, term: Term) -> Struct | None:
    pairs, wanted = _pairs(machine, term), pair_order(struct(":", _checked_key(key)))
    return next((pair for pair in pairs if pair_order(pair) == wanted), None)


@PRIMITIVES.define("is_dict/1 is_dict/2")
def _is_dict(machine: Machine, term: Term, *tag: Term) -> bool:
    return is_dict(term) and machine.unify_all(tag, term.args)


@PRIMITIVES.define("get_dict/3")
def _get_dict(machine: Machine, key: Term, term: Term, value: Term) -> bool:
    if type(key) is not Ref:
        return (pair := _pair(machine, key, term)) is not None and machine.unify(value, pair.args[1])
    if len(pairs := _pairs(machine, term)) > 1:
        machine.choose_outcome(KEY_ORDER)
    return machine.choose((key, value), [pair.args for pair in pairs])


@PRIMITIVES.define("$dict_pair/3")
def _dict_pair(machine: Machine, key: Term, term: Term, result: Term) -> bool:
    """The very `Key: Value` term that the dict holds, so that `setarg/3` can change it."""
    return (pair := _pair(machine, key, term)) is not None and machine.unify(result, pair)


@PRIMITIVES.define("$dict_parts/3")
def _dict_parts(machine: Machine, term: Term, tag: Term, result: Term) -> bool:
    pairs = make_list([struct("-", *pair.args) for pair in _pairs(machine, term)])
    assert type(term) is Struct
    return machine.unify_all((tag, result), (term.args[0], pairs))


@PRIMITIVES.define("$make_dict/3")
def _make_dict(machine: Machine, tag: Term, pairs: Term, result: Term) -> bool:
    """Makes a dict from a list of `Key-Value` pairs, in any order."""
    if type(tag) is not Ref and not is_atom(tag):
        raise Unmodelled("a dict whose tag is not an atom is not modelled")
    items: dict[object, tuple[Term, Term]] = {}
    for pair in machine.items(pairs):
        assert type(pair) is Struct
        key = _checked_key(deref(pair.args[0]))
        if (place := pair_order(struct(":", key))) in items:
            raise error("duplicate_key", key)
        items[place] = key, pair.args[1]
    return machine.unify(result, make_dict(tag, items.values()))
