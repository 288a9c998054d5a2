"""Each way of writing a clause, as a head and a `Clause`."""

from floundercheck.program.compile.grammar_rules import translate_rule
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import (
    DICT_ACCESS,
    NO_ARGUMENTS,
    Struct,
    Term,
    Var,
    conjunction,
    functor_names,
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
    if DICT_ACCESS in functor_names(head):
        head, body = _without_dict_access(_dict_method(head), body)
    return owner, head.name, Clause(head.args, body, module, span, matching)


def forwarding_clause(arity: int, module: str, name: str, span: Span | None, *extra: Term) -> Clause:
    """A clause that passes its arguments, and `extra`, to `module:name`."""
    args = tuple(Var() for _ in range(arity))
    return Clause(args, Struct(name, (*args, *extra)), module, span)


def _head_and_body(term: Term) -> tuple[Term, Term, bool]:
    """Also whether the head is matched, not unified."""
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
    """A guard that starts `Argument = Pattern` matches the argument as the head does, and never binds it."""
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


def _dict_method(head: Struct) -> Struct:
    """`Dict.name(Args) := Value` defines `name(Args, Dict, Value)`."""
    if has_functor(head, ":=", 2) and has_functor(access := head.args[0], DICT_ACCESS, 2):
        receiver, method = access.args
        if has_functor(method, NO_ARGUMENTS, 1):
            method = method.args[0]
        if type(method) is Struct:
            return method.with_args((*method.args, receiver, head.args[1]))
    return head


def _without_dict_access(head: Struct, body: Term) -> tuple[Struct, Term]:
    """`Dict.key` stands for the result of a call, so it moves from the head to a goal."""
    goals: list[Term] = []
    args = list(head.args)
    for index, arg in enumerate(args):
        if DICT_ACCESS in functor_names(arg):
            args[index] = Var()
            goals.append(Struct("=", (args[index], arg), head.source, head.start, head.end))
    return (head.with_args(args), conjunction([*goals, body])) if goals else (head, body)
