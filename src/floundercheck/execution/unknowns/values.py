"""Gives unknowns values where a built-in cannot do without, and no more of them than it needs."""

from collections.abc import Sequence

from floundercheck.execution.interpreter.values import Ref, deref
from floundercheck.execution.unknowns.dicts import open_dict
from floundercheck.execution.unknowns.machine import LazyMachine
from floundercheck.execution.unknowns.unknown import LIST
from floundercheck.program.core.argument_types import ArgumentType, Degree
from floundercheck.program.core.closures import GRAMMAR_BODY
from floundercheck.program.core.signatures import Signature
from floundercheck.syntax.terms import NIL, Struct, Term, Var, make_list, struct

_LENGTHS = (1, 0, 2, 3)


def fix_for(machine: LazyMachine, term: Term, type_: ArgumentType) -> None:
    """Chooses as much of the term as a built-in needs that takes this type."""
    if type_.element:
        fix_spine(machine, term)
        for item in machine.split(term)[0]:
            fix_for(machine, item, type_.element)
    elif type_.degree is Degree.GROUND:
        machine.fix_all(term)
    elif type_.degree is not Degree.ANY and type(ref := deref(term)) is Ref:
        if type_.name == "dict":
            open_dict(machine, ref)
        elif type_.extra is not None:
            fix_closure(machine, ref, [0] * type_.extra)
        else:
            shapes = [
                struct("-", Ref(), Ref()),
                *(Struct("f", tuple(Ref() for _ in range(n))) for n in (1, 3)),
            ]
            machine.fix(ref, shapes if type_.name in ("pair", "compound") else [Struct("a"), *shapes])


def fix_inputs(
    machine: LazyMachine, args: tuple[Term, ...], signature: Signature | None, *, is_constraint: bool
) -> None:
    for term, type_ in (*signature.takes, *signature.gives) if signature and is_constraint else ():
        if type_.element:
            fix_spine(machine, term, (2, 1, 3, 0))
    for number, ref in enumerate(machine.open_unknowns(*args), 1):
        machine.fix(ref, [number, number + 1, 0, number + 9, 99] if is_constraint else ())
    machine.fix_all(*args)


def fix_template(machine: LazyMachine, args: tuple[Term, ...]) -> None:
    template, given = (args[0], Struct(NIL)) if len(args) == 1 else args[-2:]
    if type(template) is Ref:
        fix_spine(machine, given, (0,))
        machine.fix(template, [Struct("~w" * len(machine.split(given)[0]) or "text")])


def fix_length(machine: LazyMachine, items: Term, length: Term) -> None:
    if type(length) is Ref and machine.unbound(machine.split(items)[1]):
        machine.fix(length, _LENGTHS)
    if type(deref(length)) is Ref:
        fix_spine(machine, items)


def fix_spine(machine: LazyMachine, items: Term, lengths: Sequence[int] = _LENGTHS) -> None:
    front, tail = machine.split(items)
    if type(tail) is Ref and tail in machine.unknowns and machine.unknowns[tail].sorts & LIST:
        lengths = sorted(lengths, key=lambda length: length > 0) if front else lengths
        machine.fix(tail, [make_list([Ref() for _ in range(length)]) for length in lengths])


def fix_closure(machine: LazyMachine, closure: Term, extra: Sequence[Term]) -> None:
    """Gives an unknown closure a value: a goal that just succeeds, with its arguments ground, or fails."""
    while type(closure := deref(closure)) is Struct and closure.name in (":", GRAMMAR_BODY) and closure.args:
        if closure.name == GRAMMAR_BODY and type(body := deref(closure.args[0])) is Ref:
            return machine.fix(body, [Struct(NIL)])
        if type(module := deref(closure.args[0])) is Ref:
            machine.fix(module, [Struct(machine.frame.activation.module)])
        closure = closure.args[-1]
    if type(closure) is Ref and closure in machine.unknowns:
        bodies = [Struct("true" if each else "fail") for each in machine.preferences(machine.place, ())]
        names = make_list([machine.unknown() if machine.unbound(each) else Var() for each in extra])
        machine.fix(closure, [struct(">>", names, body) if extra else body for body in bodies])
    return None
