"""Prolog flags in a run: reading and setting them, and giving up just where one of them would matter."""

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial

from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Number, is_atom
from floundercheck.execution.primitives.registry import Registry, atom_name, refuse_open
from floundercheck.program.library.flags import accepts, may_exist, usual_flags
from floundercheck.program.load.caveats import RUNNING_FLAGS
from floundercheck.syntax.terms import Struct, Term, has_functor

PRIMITIVES = Registry()
Functions = dict[tuple[str, int], Callable[..., Number]]

# These change how a run would read or write text, or which errors it would raise.
_UNMODELLED = (
    *("double_quotes", "back_quotes", "character_escapes", "var_prefix", "rational_syntax", "allow_"),
    *("max_procedure_arity", "max_integer_size", "string_stack_tripwire"),
)
_ERROR_FLAGS = ("float_overflow", "float_zero_div", "float_undefined")
_DIVISIONS = ("/", "**", "^")


def _stored_as(flag: str) -> str:
    return f"$prolog_flag {flag}"


@PRIMITIVES.define("set_prolog_flag/2")
def _set_flag(machine: Machine, flag: Term, value: Term) -> bool:
    name = atom_name(flag)
    is_unforeseen = name in RUNNING_FLAGS and name not in machine.code.changed_flags
    if (is_unforeseen and not has_functor(value, RUNNING_FLAGS[name], 0)) or name.startswith(_UNMODELLED):
        raise Unmodelled(f"setting the flag {name} is not modelled")
    refuse_open(machine, value)
    if machine.program.dialect.loads_in_swi:
        if (is_accepted := accepts(name, value)) is None:
            machine.choose_outcome(f"the flag {name} is taken to accept this value")
        elif not is_accepted:
            raise Unmodelled(f"SWI-Prolog may refuse this value of the flag {name}")
    if machine.code.reads_flags:
        machine.database.flags[_stored_as(name)] = machine.snapshot(value)
    return True


@PRIMITIVES.define("create_prolog_flag/3")
def _create_flag(machine: Machine, flag: Term, value: Term, options: Term) -> bool:
    refuse_open(machine, options)
    for option in machine.items(machine.snapshot(options)):
        if has_functor(option, "keep", 1) and has_functor(option.args[0], "true", 0):
            machine.choose_outcome(f"the flag {atom_name(flag)} is taken not to be set from outside")
            if _value(machine, atom_name(flag)) is not None:
                return True
    return _set_flag(machine, flag, value)


@PRIMITIVES.define("current_prolog_flag/2")
def _current_flag(machine: Machine, flag: Term, value: Term) -> bool:
    if not is_atom(flag):
        raise Unmodelled("going through all the flags is not modelled")
    return (found := _value(machine, flag.name)) is not None and machine.unify(value, found)


def _value(machine: Machine, name: str) -> Term | None:
    """The value of a flag, or None if there is no such flag."""
    program = machine.program
    if name in program.dialect.flags:
        return Struct(program.dialect.flags[name])
    if machine.code.sets_flags and _stored_as(name) in machine.database.flags:
        return machine.database.flags[_stored_as(name)]
    value = program.flags.get(name, usual_flags().get(name))
    if not program.dialect.loads_in_swi or (value is None and (name in program.flags or may_exist(name))):
        raise Unmodelled(f"the value of the flag {name} is not modelled")
    machine.choose_outcome(f"the flag {name} is taken to have its usual value")
    return value


def under_flags(machine: Machine, functions: Functions) -> Functions:
    """The arithmetic functions, which give up where a flag that is set could change their result."""
    return _guarded_functions(tuple(functions.items()), tuple(machine.code.changed_flags.items()))


@cache
def _guarded_functions(
    functions: tuple[tuple[tuple[str, int], Callable[..., Number]], ...], changed: tuple[tuple[str, str], ...]
) -> Functions:
    return {key: partial(_guarded, key[0], function, dict(changed)) for key, function in functions}


def _guarded(name: str, function: Callable[..., Number], changed: dict[str, str], *args: Number) -> Number:
    def refuse(*flags: str) -> None:
        for flag in flags:
            if flag in changed:
                raise Unmodelled(changed[flag])

    if name in (*_DIVISIONS, "max", "min"):
        refuse("iso")
    try:
        result = function(*args)
    except (ArithmeticError, ValueError, Thrown):
        refuse(*_ERROR_FLAGS)
        raise
    if isinstance(result, Fraction):
        refuse("max_rational_size")
    if isinstance(result, float):
        if abs(result) < sys.float_info.min:
            refuse("float_underflow")
        refuse("float_rounding", *(() if math.isfinite(result) else _ERROR_FLAGS))
        if name in _DIVISIONS and not any(isinstance(arg, float) for arg in args):
            refuse("prefer_rationals")
    return result
