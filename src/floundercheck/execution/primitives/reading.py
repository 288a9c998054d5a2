"""Between terms and their text, in memory."""

from functools import partial

from floundercheck.execution.interpreter.errors import Unmodelled, instantiation_error, rough_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Bindings, Ref, is_compound, is_number
from floundercheck.execution.primitives.registry import Registry
from floundercheck.execution.primitives.text import Maker, any_text, atom, made
from floundercheck.execution.primitives.writing import written
from floundercheck.program.core.predicates import USER
from floundercheck.syntax.places import Diagnostic, InputError, Source
from floundercheck.syntax.reader import Reader, read_term
from floundercheck.syntax.terms import DICT, NIL, Struct, Term, has_functor, make_list, struct, subterms

PRIMITIVES = Registry()


def _read(machine: Machine, source: Term, names: Bindings) -> Term:
    """Reads a term from text. `names` gets the variables that were read."""
    text = any_text(machine, source)
    machine.charge(2 * len(text))
    if machine.activation.module != USER and '"' in text:
        raise Unmodelled("how a module's flags bear on text that is read at run time is not modelled")
    try:
        term = read_term(text, machine.program.syntax(machine.program.main_module), "<text>")
    except InputError:
        if "." in text or "%" in text or "/*" in text or not text.strip():  # Prolog reads up to a full stop
            raise Unmodelled("what is read from this text is not modelled") from None
        raise rough_error(struct("syntax_error", Struct("operator_expected"))) from None
    for part in subterms(term):
        if type(part) is Struct:
            if not part.name.isprintable() and part.name != DICT:
                raise Unmodelled("reading a dict access or a term such as f() is not modelled")
            part.source = None  # it has no place in the program
    return machine.build(term, names)


def _term_to_text(make: Maker, machine: Machine, term: Term, text: Term) -> bool:
    if type(text) is not Ref:
        if is_compound(text) or has_functor(text, NIL, 0):
            raise Unmodelled("what this built-in makes of a list or a compound term is not modelled")
        return machine.unify(term, _read(machine, text, {}))
    return machine.unify(text, made(machine, make, written(machine, term, quoted=True, numbervars=False)))


PRIMITIVES["term_to_atom", 2] = partial(_term_to_text, atom)
PRIMITIVES["term_string", 2] = partial(_term_to_text, str)


@PRIMITIVES.define("atom_to_term/3")
def _atom_to_term(machine: Machine, text: Term, term: Term, bindings: Term) -> bool:
    if type(text) is Ref:
        raise instantiation_error(text)
    if type(bindings) is not Ref:
        raise Unmodelled("comparing the names of the variables that are read is not modelled")
    names: Bindings = {}
    read = _read(machine, text, names)
    pairs = [struct("=", Struct(name.name), value) for name, value in names.items() if name.name != "_"]
    return machine.unify_all((term, bindings), (read, make_list(pairs)))


@PRIMITIVES.define("read_term_from_atom/3")
def _read_from_atom(machine: Machine, text: Term, term: Term, options: Term) -> bool:
    if not has_functor(options, NIL, 0) or is_number(text):
        raise Unmodelled("reading with options, or from a number, is not modelled")
    return _atom_to_term(machine, text, term, Ref())


@PRIMITIVES.define("$first_clause/4")
def _first_clause(machine: Machine, text: Term, term: Term, bindings: Term, rest: Term) -> bool:
    assert type(text) is str
    reader = Reader(Source("<text>", text), machine.program.syntax(machine.program.main_module))
    item = next(iter(reader), None)
    if item is None:
        return machine.unify_all((term, bindings, rest), (Struct("end_of_file"), make_list([]), ""))
    if isinstance(item, Diagnostic):
        raise Unmodelled("what is read from this text is not modelled")
    end = text.rindex(".", 0, reader.position)
    return _atom_to_term(machine, text[:end], term, bindings) and machine.unify(rest, text[end + 1 :])
