"""Testing, taking apart, building and copying terms."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count

from floundercheck.execution.interpreter.errors import (
    CyclicTerm,
    Thrown,
    Unmodelled,
    domain_error,
    instantiation_error,
    rough_error,
    type_error,
)
from floundercheck.execution.interpreter.incidents import Construct, adopt, report_copy
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.suspensions import copy_term
from floundercheck.execution.interpreter.values import EMPTY_LIST, Ref, deref, is_atom, is_compound, is_number
from floundercheck.execution.primitives.registry import (
    Registry,
    atom_name,
    check_partial_list,
    integer,
    natural,
    optional,
)
from floundercheck.syntax.terms import (
    DICT,
    NIL,
    NO_ARGUMENTS,
    Struct,
    Term,
    has_functor,
    make_list,
    struct,
    variant_key,
)

PRIMITIVES = Registry()
_TYPES: dict[str, Callable[[Term], bool]] = {
    "var": lambda term: type(term) is Ref,
    "nonvar": lambda term: type(term) is not Ref,
    "atom": is_atom,
    "number": is_number,
    "integer": lambda term: type(term) is int,
    "float": lambda term: type(term) is float,
    "rational": lambda term: type(term) in (int, Fraction),
    "string": lambda term: type(term) is str,
    "atomic": lambda term: type(term) is not Ref and not is_compound(term),
    "compound": is_compound,
    "callable": lambda term: is_atom(term) or (is_compound(term) and term.name != DICT),
}


_HANDLE = re.compile(r"<(record|clause|trie|thread|mutex|message_queue|output)>")  # these stand for blobs


def _type_test(test: Callable[[Term], bool], machine: Machine, term: Term) -> bool:
    if test(term):
        if (
            machine.one_outcome
            and is_atom(term)
            and _HANDLE.match(term.name)
            and test is not _TYPES["nonvar"]
        ):
            return test is _TYPES["atomic"]
        return True
    # Only SWI-Prolog sets the empty list apart from the atoms.
    return has_functor(term, NIL, 0) and machine.program.dialect.nil_is_atom and test(Struct("nil"))


PRIMITIVES.update({(name, 1): partial(_type_test, test) for name, test in _TYPES.items()})


@PRIMITIVES.define("ground/1")
def _ground(machine: Machine, term: Term) -> bool:
    return not machine.unbound(term, first=True)


@PRIMITIVES.define("nonground/2")
def _nonground(machine: Machine, term: Term, variable: Term) -> bool:
    refs = machine.unbound(term, first=True)
    return bool(refs) and machine.unify(variable, refs[0])


@PRIMITIVES.define("is_list/1")
def _is_list(machine: Machine, term: Term) -> bool:
    return has_functor(machine.split(term)[1], NIL, 0)


@PRIMITIVES.define("acyclic_term/1")
def _acyclic(machine: Machine, term: Term) -> bool:
    try:
        machine.rebuild(term, lambda ref: ref)
    except CyclicTerm:
        return False
    return True


@PRIMITIVES.define("cyclic_term/1")
def _cyclic(machine: Machine, term: Term) -> bool:
    return not _acyclic(machine, term)


def _parts(term: Term) -> tuple[Term, tuple[Term, ...]]:
    if not is_compound(term):
        return term, ()
    if term.name in (DICT, NO_ARGUMENTS):
        raise Unmodelled("the parts of a dict, or of a compound term without arguments, are not modelled")
    return Struct(term.name, (), term.source, term.start, term.end), term.args


def _compound(name: Term, args: list[Term]) -> Term:
    if type(name) is Ref or (is_compound(name) and not args):
        raise type_error("atomic", name)
    if not args:
        return name
    if type(name) is not Struct or name.args:
        raise type_error("atom", name)
    return name.with_args(args)


def _fresh(machine: Machine, size: int) -> list[Term]:
    machine.reserve(size)
    return [Ref() for _ in range(size)]


@PRIMITIVES.define("functor/3")
def _functor(machine: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is not Ref:
        atom, args = _parts(term)
        return machine.unify_all((name, arity), (atom, len(args)))
    if is_compound(name):
        raise type_error("atomic", name)
    return machine.unify(term, _compound(name, _fresh(machine, natural(arity))))


@PRIMITIVES.define("=../2")
def _univ(machine: Machine, term: Term, parts: Term) -> bool:
    if type(term) is not Ref:
        name, args = _parts(term)
        check_partial_list(machine, parts)
        machine.charge(len(args))
        return machine.unify(parts, make_list((name, *args)))
    if not (items := machine.items(parts)):
        raise domain_error("non_empty_list", EMPTY_LIST)
    return machine.unify(term, _compound(items[0], items[1:]))


def _require_compound(term: Term, *, empty: bool) -> None:
    if type(term) is Ref and empty:
        raise Unmodelled("compound terms without arguments are not modelled")
    if type(term) is not Ref and not is_compound(term):
        raise type_error("compound", term)


@PRIMITIVES.define("compound_name_arity/3")
def _name_arity(machine: Machine, term: Term, name: Term, arity: Term) -> bool:
    _require_compound(term, empty=arity == 0)
    return _functor(machine, term, name, arity)


@PRIMITIVES.define("compound_name_arguments/3")
def _name_arguments(machine: Machine, term: Term, name: Term, args: Term) -> bool:
    _require_compound(term, empty=has_functor(args, NIL, 0))
    check_partial_list(machine, args)
    if is_compound(term) and not machine.unify(name, _parts(term)[0]):
        return False
    return _univ(machine, term, make_list([name], args))


@PRIMITIVES.define("arg/3")
def _arg(machine: Machine, position: Term, term: Term, argument: Term) -> bool:
    if not is_compound(term):
        raise type_error("compound", term)
    args = _parts(term)[1]
    if (index := optional(natural, position)) is None:
        return machine.choose((position, argument), enumerate(args, 1))
    return 0 < index <= len(args) and machine.unify(argument, args[index - 1])


@PRIMITIVES.define("length/2")
def _length(machine: Machine, sequence: Term, length: Term) -> bool:
    items, tail = machine.split(sequence)
    wanted = optional(natural, length)
    if has_functor(tail, NIL, 0):
        return machine.unify(length, len(items))
    if type(tail) is not Ref:
        raise type_error("list", sequence)
    if wanted is not None:
        return wanted >= len(items) and machine.unify(tail, make_list(_fresh(machine, wanted - len(items))))
    if tail is length:
        raise Unmodelled("a list is its own length")
    longer = ((make_list(_fresh(machine, more)), len(items) + more) for more in count())
    return machine.choose((tail, length), longer)


@PRIMITIVES.define("term_variables/2 term_variables/3")
def _term_variables(machine: Machine, term: Term, result: Term, tail: Term = EMPTY_LIST) -> bool:
    return machine.unify(result, make_list(machine.unbound(term), tail))


@PRIMITIVES.define("copy_term/2 duplicate_term/2")
def _copy_term(machine: Machine, term: Term, copy: Term) -> bool:
    construct = Construct.primitive(machine.activation)
    copied = copy_term(machine, term, with_goals=machine.program.dialect.copies_goals)
    if machine.mutable and construct.name == "copy_term/2":
        _note_sharing(machine, term, copied.term)
    report_copy(machine, construct, copied)
    adopt(machine, construct, copied)
    return machine.unify(copy, copied.term)


@PRIMITIVES.define("copy_term_nat/2")
def copy_plainly(machine: Machine, term: Term, copy: Term) -> bool:
    copied = copy_term(machine, term, with_goals=False)
    if machine.mutable:
        _note_sharing(machine, term, copied.term)
    adopt(machine, Construct.primitive(machine.activation), copied)
    return machine.unify(copy, copied.term)


def _note_sharing(machine: Machine, *terms: Term) -> None:
    """Notes the ground parts of a copied term. SWI-Prolog shares them, so changing one would change both."""
    stack = [(term, False) for term in terms]
    while stack:
        machine.charge(1)
        term, is_ground = stack.pop()
        if is_compound(term := deref(term)):
            if is_ground := is_ground or not machine.unbound(term, first=True):
                machine.shared.add(term)
            stack += [(arg, is_ground) for arg in term.args]


@PRIMITIVES.define("same_term/2")
def _same_term(machine: Machine, left: Term, right: Term) -> bool:
    if is_compound(left) and left is not right and not machine.compare(left, right):
        raise Unmodelled("whether equal terms are one and the same is not modelled")
    return not machine.compare(left, right)


def _refuse_watched(machine: Machine, *terms: Term) -> None:
    if any(ref.is_attributed for ref in machine.unbound(*terms)):
        raise Unmodelled("what this built-in does with waiting goals is not modelled")


@PRIMITIVES.define("=@=/2")
def _variant(machine: Machine, left: Term, right: Term) -> bool:
    _refuse_watched(machine, left, right)
    keys = [variant_key(machine.snapshot(side)) for side in (left, right)]
    machine.charge(sum(map(len, keys)))
    return keys[0] == keys[1]


@PRIMITIVES.define("\\=@=/2")
def _not_variant(machine: Machine, left: Term, right: Term) -> bool:
    return not _variant(machine, left, right)


@PRIMITIVES.define("subsumes_term/2")
def _subsumes(machine: Machine, general: Term, specific: Term) -> bool:
    _refuse_watched(machine, general, specific)
    before, height = machine.unbound(specific), len(machine.trail)
    unified = machine.unify(general, specific)
    after = {ref for ref in map(deref, before) if type(ref) is Ref}
    machine.undo(height)
    return unified and len(after) == len(before)


@PRIMITIVES.define("?=/2")
def _decided(machine: Machine, left: Term, right: Term) -> bool:
    return not machine.unifier(left, right)


@PRIMITIVES.define("unifiable/3")
def _unifiable(machine: Machine, left: Term, right: Term, result: Term) -> bool:
    if (unifier := machine.unifier(left, right)) is None:
        return False
    if any(type(value) is Ref for _, value in unifier):
        raise Unmodelled("which way round unifiable/3 writes two variables is not modelled")
    return machine.unify(result, make_list([struct("=", *pair) for pair in reversed(unifier)]))


@PRIMITIVES.define("unify_with_occurs_check/2")
def _unify_finitely(machine: Machine, left: Term, right: Term) -> bool:
    if _cyclic(machine, struct("=", left, right)):
        raise CyclicTerm
    return machine.unify(left, right) and _acyclic(machine, left)


@PRIMITIVES.define("numbervars/3")
def _numbervars(machine: Machine, term: Term, start: Term, end: Term) -> bool:
    _refuse_watched(machine, term)
    if type(start) is float:
        raise Unmodelled("numbering variables from a float is not modelled")
    first, refs = integer(start), machine.unbound(term)
    names: Iterator[Term] = (struct("$VAR", number) for number in count(first))
    return machine.unify_all(refs, names) and machine.unify(end, first + len(refs))


@PRIMITIVES.define("numbervars/1")
def _number_from_zero(machine: Machine, term: Term) -> bool:
    return _numbervars(machine, term, 0, Ref())


@PRIMITIVES.define("strip_module/3")
def _strip_module(machine: Machine, term: Term, module: Term, plain: Term) -> bool:
    stripped, name = strip_module(machine, term, machine.activation.module)
    return machine.unify_all((module, plain), (Struct(name), stripped))


@PRIMITIVES.define("throw/1")
def _throw(_: Machine, ball: Term) -> bool:
    raise instantiation_error() if type(ball) is Ref else Thrown(ball)


@PRIMITIVES.define("$raise_roughly/1")
def _raise_roughly(machine: Machine, formal: Term) -> bool:
    if has_functor(formal, "determinism_error", 4):
        machine.code.refuse_flags("determinism_error")
    raise rough_error(formal)


@PRIMITIVES.define("$unspecified/1")
def _unspecified(machine: Machine, _term: Term) -> bool:
    name, _ = Construct("a built-in", None, machine.activation).as_written()
    raise Unmodelled(f"this use of {'a built-in' if name[0] == '$' else name} is not modelled")


@PRIMITIVES.define("$tree/1")
def _tree(machine: Machine, tree: Term) -> bool:
    is_node = has_functor(tree, "t", 5) and is_atom(deref(tree.args[2]))
    return is_node or has_functor(tree, "t", 0) or _unspecified(machine, tree)


@PRIMITIVES.define("$tree_argument/1")
def _tree_argument(machine: Machine, tree: Term) -> bool:
    if has_functor(tree, "t", 5):
        return all(_tree(machine, deref(each)) for each in (tree, *tree.args[3:]))
    if type(tree) is not Ref and not has_functor(tree, "t", 0):
        raise rough_error(Struct("type_error", (Struct("assoc"), tree)))
    return _tree(machine, tree)


@PRIMITIVES.define("$one_outcome/1")
def _one_outcome(machine: Machine, why: Term) -> bool:
    machine.choose_outcome(atom_name(why))
    return True


@PRIMITIVES.define("$skip_list/3")
def _skip_list(machine: Machine, length: Term, sequence: Term, rest: Term) -> bool:
    items, tail = machine.split(sequence)
    return machine.unify_all((rest, length), (tail, len(items)))
