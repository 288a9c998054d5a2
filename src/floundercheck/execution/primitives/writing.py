"""The text that `write/1` and `writeq/1` give for a term in SWI-Prolog, in the plain cases."""

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref, deref, is_atom
from floundercheck.execution.primitives.dicts import KEY_ORDER
from floundercheck.execution.primitives.text import atomic_text
from floundercheck.syntax.dicts import dict_pairs, is_dict
from floundercheck.syntax.operators import ARGUMENT_PRIORITY, MAX_PRIORITY, Operators
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor
from floundercheck.syntax.writer import letter_name, write_atom, write_term

_DICT_VALUE_PRIORITY = 599
_SYMBOLS = frozenset("+-*/\\^<>=~:.?@#&$")

# Text to put out, or a term with the highest priority that it may have without parentheses.
_Piece = str | tuple[Term, int]


def written(machine: Machine, term: Term, *, quoted: bool = False, numbervars: bool = True) -> str:
    machine.rebuild(term, lambda ref: ref)  # refuses what is cyclic or too large
    operators = machine.program.syntax(machine.program.main_module).operators
    output: list[str] = []
    stack: list[_Piece] = [(term, MAX_PRIORITY)]
    while stack:
        machine.charge(1)
        piece = stack.pop()
        if isinstance(piece, str):
            if piece:
                output += [" ", piece] if output and _would_join(output[-1][-1], piece[0]) else [piece]
        elif type(part := deref(piece[0])) is Struct and part.args:
            if numbervars and has_functor(part, "$VAR", 1):
                stack.append(_variable_name(deref(part.args[0])))
            else:
                stack += reversed(_compound(machine, part, piece[1], operators))
        else:
            stack.append(_leaf(machine, part, quoted))
    return "".join(output)


def _would_join(last: str, first: str) -> bool:
    return (last in _SYMBOLS and first in _SYMBOLS) or (last + first).replace("_", "a").isalnum()


def _leaf(machine: Machine, term: Term, quoted: bool) -> str:
    if type(term) is Ref:
        machine.choose_outcome("the name under which a variable is written differs from run to run")
        return f"_{term.age}"
    if has_functor(term, NIL, 0):
        return NIL
    text = atomic_text(machine, term)
    if quoted and not text.isascii():
        raise Unmodelled("how text outside ASCII is quoted depends on the locale")
    return write_term(term) if quoted and (is_atom(term) or type(term) is str) else text


def _variable_name(number: Term) -> str:
    if type(number) is not int or number < 0:
        raise Unmodelled("how this '$VAR' term is written is not modelled")
    return letter_name(number)


def _compound(machine: Machine, term: Struct, priority: int, operators: Operators) -> list[_Piece]:
    name, args = term.name, [deref(arg) for arg in term.args]
    if has_functor(term, CONS, 2):
        items, tail = machine.split(term)
        ending: list[_Piece] = [] if has_functor(tail, NIL, 0) else ["|", (tail, ARGUMENT_PRIORITY)]
        return ["[", *_separated(items), *ending, "]"]
    if is_dict(term):
        if len(pairs := dict_pairs(term)) > 1:
            machine.choose_outcome(KEY_ORDER)
        items_written: list[_Piece] = []
        for pair in pairs:
            items_written += [",", (pair.args[0], 0), ":", (pair.args[1], _DICT_VALUE_PRIORITY)]
        return [(args[0], 0), "{", *items_written[1:], "}"]
    if has_functor(term, "{}", 1):
        return ["{", (args[0], MAX_PRIORITY), "}"]
    if len(args) == 2 and (operator := operators.infix.get(name)):
        is_word = name[0] not in _SYMBOLS and name not in ",;|"
        if not any(_is_awkward(arg, operators, is_word) for arg in args):
            spelt = f" {name} " if is_word else name
            pieces: list[_Piece] = [(args[0], operator.left), spelt, (args[1], operator.right)]
            return ["(", *pieces, ")"] if operator.priority > priority else pieces
    elif name.isprintable() and not (len(args) == 1 and name in operators):
        return [(Struct(name), 0), "(", *_separated(args), ")"]
    raise Unmodelled("how this term is written with its operator is not modelled")


def _is_awkward(operand: Term, operators: Operators, of_a_word: bool) -> bool:
    """Whether the spaces and brackets around it are not worth knowing."""
    if type(operand) is not Struct:
        return of_a_word and not (type(operand) is int and operand >= 0)
    if operand.args:
        return of_a_word
    is_word = operand.name.isidentifier() and write_atom(operand.name) == operand.name
    return operand.name in operators or not operand.name or (of_a_word and not is_word)


def _separated(items: list[Term]) -> list[_Piece]:
    pieces: list[_Piece] = []
    for item in items:
        pieces += [",", (item, ARGUMENT_PRIORITY)]
    return pieces[1:]
