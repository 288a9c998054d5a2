"""The text that `write/1` and `writeq/1` give for a term in SWI-Prolog."""

from typing import NamedTuple

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref, deref, is_atom, is_number
from floundercheck.execution.primitives.dicts import KEY_ORDER
from floundercheck.execution.primitives.text import atomic_text
from floundercheck.syntax.dicts import dict_pairs, is_dict
from floundercheck.syntax.operators import ARGUMENT_PRIORITY, MAX_PRIORITY, Operators
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor
from floundercheck.syntax.writer import letter_name, write_atom, write_term

_DICT_VALUE_PRIORITY = 599
_SYMBOLS = frozenset("+-*/\\^<>=~:.?@#&$")

_OPTIONS = ("quoted", "numbervars", "ignore_ops")  # of write_term/2, which are all false unless given


class _Infix(NamedTuple):
    """An infix operator. If it needs a space before it, it gets one after it too."""

    name: str


class _Part(NamedTuple):
    """A term, with the highest priority that it may have without parentheses."""

    term: Term
    priority: int
    is_operand: bool = False


_Piece = str | _Infix | _Part


def written_with(machine: Machine, term: Term, options: Term) -> str:
    """The text that `write_term/2` gives."""
    chosen = dict.fromkeys(_OPTIONS, False)
    for option in machine.items(machine.snapshot(options)):
        match option:
            case Struct(name=name, args=(Struct(name="true" | "false" as value),)) if name in _OPTIONS:
                chosen[name] = value == "true"
            case _:
                raise Unmodelled("the text that these options of write_term/2 give is not modelled")
    return written(machine, term, **chosen)


def written(
    machine: Machine, term: Term, *, quoted: bool = False, numbervars: bool = True, ignore_ops: bool = False
) -> str:
    machine.code.refuse_flags("float_format", "print_write_options", "write_attributes")
    machine.rebuild(term, lambda ref: ref)  # refuses what is cyclic or too large
    operators = Operators() if ignore_ops else machine.program.syntax(machine.program.main_module).operators
    output: list[str] = []
    stack: list[_Piece] = [_Part(term, MAX_PRIORITY)]
    while stack:
        machine.charge(1)
        piece = stack.pop()
        if isinstance(piece, str | _Infix):
            text = piece.name if isinstance(piece, _Infix) else piece
            if text and output and _would_join(output[-1][-1], text[0]):
                text = f" {text} " if isinstance(piece, _Infix) else f" {text}"
            output += [text] if text else []
        elif type(part := deref(piece.term)) is Struct and part.args:
            if numbervars and has_functor(part, "$VAR", 1):
                stack.append(_variable_name(deref(part.args[0])))
            else:
                stack += reversed(_compound(machine, part, piece.priority, operators))
        elif type(part) is str and not quoted:  # it is no token, so no space comes before it
            output += [part] if part else []
        elif piece.is_operand and is_atom(part) and part.name in operators:
            stack += ")", _leaf(machine, part, quoted), "("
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
        ending: list[_Piece] = [] if has_functor(tail, NIL, 0) else ["|", _Part(tail, ARGUMENT_PRIORITY)]
        return ["[", *_separated(items), *ending, "]"]
    if is_dict(term):
        if len(pairs := dict_pairs(term)) > 1:
            machine.choose_outcome(KEY_ORDER)
        pieces: list[_Piece] = []
        for pair in pairs:
            pieces += [",", _Part(pair.args[0], 0), ":", _Part(pair.args[1], _DICT_VALUE_PRIORITY)]
        return [_Part(args[0], 0), "{", *pieces[1:], "}"]
    if has_functor(term, "{}", 1) and operators.infix:  # there are none if they are ignored
        return ["{", _Part(args[0], MAX_PRIORITY), "}"]
    is_plain = write_atom(name) == name or name in (",", "|")
    if len(args) == 2 and (operator := operators.infix.get(name)) and is_plain:
        left, right = _Part(args[0], operator.left, True), _Part(args[1], operator.right, True)
        pieces = [left, _Infix(name), right]
    elif len(args) == 1 and (operator := operators.prefix.get(name)) and is_plain:
        operand = _Part(args[0], operator.right, True)
        is_signed = name == "-" and is_number(args[0])
        pieces = [name, " " if is_signed or _opens_bracket(operand, operators) else "", operand]
    elif name.isprintable() and not (len(args) <= 2 and name in operators and not is_plain):
        if len(args) == 1 and name in operators.postfix:
            raise Unmodelled("how a postfix operator is written is not modelled")
        return [_Part(Struct(name), 0), "(", *_separated(args), ")"]
    else:
        raise Unmodelled("how this term is written is not modelled")
    return ["(", *pieces, ")"] if operator.priority > priority else pieces


def _opens_bracket(part: _Part, operators: Operators) -> bool:
    """Whether its text starts with a parenthesis or a brace, which must not touch an operator before it."""
    term, priority = deref(part.term), part.priority
    while type(term) is Struct:
        if not term.args:
            return term.name in operators or term.name == "{}"
        operator = {1: operators.prefix, 2: operators.infix}.get(len(term.args), {}).get(term.name)
        if has_functor(term, "{}", 1) or (operator and operator.priority > priority):
            return True
        if not operator or len(term.args) == 1:
            break
        term, priority = deref(term.args[0]), operator.left
    return False


def _separated(items: list[Term]) -> list[_Piece]:
    pieces: list[_Piece] = []
    for item in items:
        pieces += [",", _Part(item, ARGUMENT_PRIORITY)]
    return pieces[1:]
