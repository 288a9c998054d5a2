"""Output. It is discarded, unless `with_output_to/2` or `format/3` makes a term of it."""

from collections.abc import Callable
from functools import partial

from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.errors import Unmodelled, rough_type_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import EMPTY_LIST, Ref, is_atom, is_compound
from floundercheck.execution.primitives.evaluation import evaluate
from floundercheck.execution.primitives.formatting import check_format, formatted
from floundercheck.execution.primitives.registry import Registry
from floundercheck.execution.primitives.text import Maker, atom, chars, codes, made
from floundercheck.execution.primitives.writing import written, written_with
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor, make_list

PRIMITIVES = Registry()
_STANDARD_STREAMS = ("user_output", "user_error")
# These have a twin that takes a stream first.
_WITH_STREAMS = """nl/0 flush_output/0 write/1 writeln/1 print/1 writeq/1 write_canonical/1 portray_clause/1
    write_term/2 tab/1 put_char/1 put_code/1"""
_SINKS: dict[str, Maker] = {"atom": atom, "string": str, "codes": codes, "chars": chars}


def _emit(machine: Machine, text: Callable[[], str]) -> bool:
    """Write to the current output. Backtracking does not take that back."""
    if machine.captures:
        machine.require_order()
        machine.captures[-1].append(text())
    return True


def _refuse_capture() -> str:
    raise Unmodelled("the text that this built-in writes is not modelled")


@PRIMITIVES.define("write/1")
def _write(machine: Machine, term: Term) -> bool:
    return _emit(machine, lambda: written(machine, term))


@PRIMITIVES.define("writeln/1")
def _writeln(machine: Machine, term: Term) -> bool:
    return _emit(machine, lambda: written(machine, term) + "\n")


@PRIMITIVES.define("print/1 writeq/1")
def _writeq(machine: Machine, term: Term) -> bool:
    return _emit(machine, lambda: written(machine, term, quoted=True))


@PRIMITIVES.define("nl/0")
def _nl(machine: Machine) -> bool:
    return _emit(machine, lambda: "\n")


@PRIMITIVES.define("write_canonical/1 portray_clause/1 display/1 listing/1 writef/1 writef/2 print_term/2")
def _write_somehow(machine: Machine, *_args: Term) -> bool:
    return _emit(machine, _refuse_capture)


@PRIMITIVES.define("write_term/2")
def _write_term(machine: Machine, term: Term, options: Term) -> bool:
    if machine.unbound(options, first=True) or not has_functor(machine.split(options)[1], NIL, 0):
        raise Unmodelled("these options of write_term/2 are not modelled")
    return _emit(machine, lambda: written_with(machine, term, options))


@PRIMITIVES.define("flush/0 flush_output/0 ttyflush/0")
def _discard(_machine: Machine, *_args: Term) -> bool:
    return True


@PRIMITIVES.define("tab/1")
def _tab(machine: Machine, width: Term) -> bool:
    if type(count := evaluate(machine, width)) is not int:
        raise rough_type_error("integer", count)
    machine.reserve(max(count, 0))
    return _emit(machine, lambda: " " * count)


@PRIMITIVES.define("put_char/1")
def _put_char(machine: Machine, char: Term) -> bool:
    if not is_atom(char) or len(char.name) != 1:
        raise Unmodelled("what put_char/1 makes of what is not a character is not modelled")
    return _emit(machine, lambda: char.name)


@PRIMITIVES.define("put_code/1 put/1")
def _put_code(machine: Machine, code: Term) -> bool:
    return _put_char(machine, Struct(chr(code)) if type(code) is int and 0 < code < 0xD800 else code)


@PRIMITIVES.define("format/1 format/2")
def _format(machine: Machine, template: Term, args: Term = EMPTY_LIST) -> bool:
    if not machine.captures:
        check_format(machine, template, args)
        return True
    machine.charge(len(machine.captures[-1]) // 8)
    return _emit(machine, lambda: formatted(machine, template, args, "".join(machine.captures[-1])))


@PRIMITIVES.define("ansi_format/3")
def _ansi_format(machine: Machine, _style: Term, template: Term, args: Term) -> bool:
    return _format(machine, template, args)


@PRIMITIVES.define("format/3")
def _format_to(machine: Machine, sink: Term, template: Term, args: Term) -> bool:
    if is_compound(sink):
        _check_sink(sink)
        return _deliver(machine, sink, formatted(machine, template, args))
    return _on_stream(_format, machine, sink, template, args)


def _current_stream(machine: Machine) -> str:
    return f"<output>({len(machine.captures)})" if machine.captures else "user_output"


@PRIMITIVES.define("current_output/1")
def _current_output(machine: Machine, stream: Term) -> bool:
    if type(stream) is not Ref:
        raise Unmodelled("comparing streams is not modelled")
    machine.choose_outcome("a handle is taken to be an atom")
    return machine.unify(stream, Struct(_current_stream(machine)))


def _on_stream(primitive: Primitive, machine: Machine, stream: Term, *args: Term) -> bool:
    """Does on a stream what `primitive` does on the current output. Only the standard streams are known."""
    if is_atom(stream) and stream.name in ("current_output", _current_stream(machine)):
        return primitive(machine, *args)
    if not is_atom(stream) or stream.name not in _STANDARD_STREAMS:
        raise Unmodelled("streams are not modelled")
    captures, machine.captures = machine.captures, ()
    try:
        return primitive(machine, *args)
    finally:
        machine.captures = captures


PRIMITIVES.update(
    {
        (name, int(arity) + 1): partial(_on_stream, PRIMITIVES[name, int(arity)])
        for name, arity in (each.split("/") for each in _WITH_STREAMS.split())
    }
)


@PRIMITIVES.define("$begin_capture/1")
def _begin_capture(machine: Machine, sink: Term) -> bool:
    _check_sink(sink)
    machine.assign(machine, "captures", (*machine.captures, []))
    return True


@PRIMITIVES.define("$end_capture/1")
def _end_capture(machine: Machine, sink: Term) -> bool:
    machine.require_order()
    text = "".join(machine.captures[-1])
    machine.assign(machine, "captures", machine.captures[:-1])
    return _deliver(machine, sink, text)


def _check_sink(sink: Term) -> None:
    has_tail = has_functor(sink, "codes", 2) or has_functor(sink, "chars", 2)
    if not (has_tail or (is_compound(sink) and sink.name in _SINKS and len(sink.args) == 1)):
        raise Unmodelled("streams are not modelled")


def _deliver(machine: Machine, sink: Term, text: str) -> bool:
    assert type(sink) is Struct
    result = made(machine, _SINKS[sink.name], text)
    if len(sink.args) == 2:
        result = make_list(machine.items(result), sink.args[1])
    return machine.unify(sink.args[0], result)
