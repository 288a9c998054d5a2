"""Hashes of terms and of text."""

import hashlib

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref
from floundercheck.execution.primitives.registry import Registry, atom_name
from floundercheck.execution.primitives.text import proper_text
from floundercheck.syntax.terms import Struct, Term, make_list, variant_key

PRIMITIVES = Registry()
_ALGORITHMS = ("md5", "sha1", "sha224", "sha256", "sha384", "sha512")


@PRIMITIVES.define("$digest/2")
def _digest(machine: Machine, term: Term, result: Term) -> bool:
    """Forty hexadecimal digits, which are the same just for variants."""
    if any(type(ref) is Ref and ref.is_attributed for ref in machine.unbound(term)):
        raise Unmodelled("the hash of a term on which a goal waits is not modelled")
    machine.choose_outcome("a hash is taken to be any value that equal terms share")
    key = variant_key(machine.snapshot(term))
    machine.charge(len(key))
    return machine.unify(result, Struct(hashlib.sha1(ascii(key).encode(), usedforsecurity=False).hexdigest()))


@PRIMITIVES.define("$hash_bytes/3")
def _hash_bytes(machine: Machine, algorithm: Term, source: Term, result: Term) -> bool:
    name, text = atom_name(algorithm), proper_text(machine, source)
    if name not in _ALGORITHMS or not text.isascii():
        raise Unmodelled("this algorithm, or a hash of text outside ASCII, is not modelled")
    return machine.unify(result, make_list(hashlib.new(name, text.encode(), usedforsecurity=False).digest()))
