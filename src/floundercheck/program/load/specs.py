"""The arguments of declarations: lists of things, predicate indicators, operators."""

from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.modules import Key, OperatorSpec
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, Var, has_functor
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_ARITY = 100_000
MAX_SHOWN = 60  # characters


def items(term: Term, module: str) -> list[tuple[str, Term]]:
    """The members of nested lists and conjunctions, each with the module that qualifies it."""
    found, stack = [], [(module, term)]
    while stack:
        module, term = stack.pop()
        term, module = strip_module(term, module)
        if has_functor(term, ",", 2) or has_functor(term, CONS, 2):
            stack += [(module, part) for part in reversed(term.args)]
        elif not has_functor(term, NIL, 0):
            found.append((module, term))
    return found


def shown(term: Term) -> str:
    """`term`, short enough for a message."""
    text = term.name if type(term) is Var else write_term(term)
    return f"`{clipped(text, MAX_SHOWN)}`"


def expected(what: str, term: Term) -> InputError:
    return InputError(f"expected {what}, not {shown(term)}")


def atom(term: Term, what: str) -> str:
    if type(term) is not Struct or term.args:
        raise expected(what, term)
    return term.name


def is_indicator(term: Term) -> bool:
    return has_functor(term, "/", 2) or has_functor(term, "//", 2)


def indicator(term: Term, module: str) -> tuple[str, Key]:
    """`Name/Arity`, or `Name//Arity` for a nonterminal."""
    term, module = strip_module(term, module)
    if type(term) is Struct and is_indicator(term):
        (name, module), arity = strip_module(term.args[0], module), term.args[1]
        if type(name) is Struct and not name.args and type(arity) is int and 0 <= arity <= MAX_ARITY:
            return module, (name.name, arity + 2 if term.name == "//" else arity)
    raise expected("Name/Arity", term)


def head_or_indicator(term: Term, module: str) -> tuple[str, Key]:
    if type(term) is Struct and not is_indicator(term):
        return module, (term.name, len(term.args))
    return indicator(term, module)


def operators(declaration: Struct, module: str) -> list[tuple[str, OperatorSpec]]:
    """The operators that `op(Priority, Type, Names)` declares, each with its module."""
    priority, kind, names = declaration.args
    if type(priority) is not int:
        raise expected("an operator's priority", priority)
    return [
        (home, (priority, atom(kind, "an operator's type"), atom(name, "an operator's name")))
        for home, name in ([(module, names)] if has_functor(names, NIL, 0) else items(names, module))
    ]
