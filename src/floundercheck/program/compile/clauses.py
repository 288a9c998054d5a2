"""Reads a clause in any form, such as `:-`, `-->`, `=>` or `:=`, as a `Clause` and its predicate's name."""

from floundercheck.program.compile.dict_access import has_access, without_accesses
from floundercheck.program.compile.grammar_rules import translate_rule
from floundercheck.program.core.closures import extend, strip_module
from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import (
    DICT_ACCESS,
    NO_ARGUMENTS,
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    operands,
    substitute,
)

_TRUE = Struct("true")


def read_clause(term: Term, module: str, span: Span) -> tuple[str, str, Clause]:
    """The module and the name of the predicate that `term` is a clause of, and the clause."""
    term, module = strip_module(term, module)
    head, body, matching = _head_and_body(term)
    head, owner = strip_module(head, module)
    if type(head) is not Struct or has_functor(head, ":", 2):
        kinds = {Var: "a variable", str: "a string", Struct: "in an unknown module"}
        raise InputError(f"the head of a clause cannot be {kinds.get(type(head), 'a number')}")
    if head.name == NO_ARGUMENTS and type(name := head.args[0]) is Struct:
        head = name
    if not has_access(head):
        is_rule = has_functor(term, "-->", 2)
        return owner, head.name, Clause(head.args, body, module, span, matching, is_grammar_rule=is_rule)
    if has_functor(head, ":=", 2) and (function := _dict_function(head, body, module, span)):
        return function
    args, equations = without_accesses(head.args)
    if has_functor(term, "=>", 2):  # they are evaluated once the rule has committed
        *guard, rest = _spine(body, 2 if has_functor(term.args[0], ",", 2) else 1)
        return (
            owner,
            head.name,
            Clause(tuple(args), conjunction([*guard, *equations, rest]), module, span, True),
        )
    return owner, head.name, Clause(tuple(args), conjunction([*equations, body]), module, span, matching)


def forwarding_clause(arity: int, module: str, name: str, span: Span | None, *extra: Term) -> Clause:
    """A clause that passes its arguments, and `extra`, to `module:name`."""
    args = tuple(Var() for _ in range(arity))
    return Clause(args, Struct(name, (*args, *extra)), module, span)


def _head_and_body(term: Term) -> tuple[Term, Term, bool]:
    """A clause's head and body, and whether the head is matched, as for `=>`, and not unified."""
    if type(term) is not Struct or len(term.args) != 2:
        return term, _TRUE, False
    head, body = translate_rule(term).args if term.name == "-->" else term.args
    if term.name in (":-", "-->"):
        if has_functor(body, "-?->", 1):
            return head, body.args[0], True
        return head, body, False
    if term.name == "?-":
        return head, body, True
    if term.name == "=>":
        body = Struct(",", (Struct("!", (), term.source, term.start, term.end), body))
        if has_functor(head, ",", 2):
            return _with_patterns(*head.args), Struct(",", (head.args[1], body)), True
        return head, body, True
    return term, _TRUE, False


def _with_patterns(head: Term, guard: Term) -> Term:
    """The head, with the `Argument = Pattern` goals that start the guard put in, since those only match."""
    for goal in operands(guard, ","):
        if has_functor(goal, "true", 0):
            continue
        if type(head) is not Struct or not has_functor(goal, "=", 2):
            break
        argument, pattern = goal.args if type(goal.args[0]) is Var else reversed(goal.args)
        if type(argument) is not Var or type(pattern) is Var or argument not in head.args:
            break
        head = head.with_args([substitute(arg, {argument: pattern}) for arg in head.args])
    return head


def _spine(body: Term, count: int) -> list[Term]:
    """The first `count` goals of a conjunction, and the rest of it."""
    parts: list[Term] = []
    while len(parts) < count and has_functor(body, ",", 2):
        parts.append(body.args[0])
        body = body.args[1]
    return [*parts, body]


def _dict_function(head: Struct, body: Term, module: str, span: Span) -> tuple[str, str, Clause] | None:
    """`Dict.name(Args) := Value` defines `name(Args, Dict, Value)`. The value is evaluated after the body."""
    access, owner = strip_module(head.args[0], module)
    if not has_functor(access, DICT_ACCESS, 2) or type(access.args[1]) is not Struct:
        return None
    method = extend(access.args[1], access.args[:1])
    (args, before), (values, after) = without_accesses(method.args), without_accesses(head.args[1:])
    body = conjunction([*before, body, *after])
    return owner, method.name, Clause((*args, *values), body, module, span, is_function=True)
