"""Closures: goals that still lack arguments, and lambdas."""

from collections.abc import Sequence

from floundercheck.program.core.predicates import SYSTEM
from floundercheck.syntax.terms import (
    NIL,
    NO_ARGUMENTS,
    Struct,
    Term,
    conjunction,
    has_functor,
    in_module,
    make_list,
    split_list,
)

LAMBDA_NAMES = frozenset({">>", "/", "\\", "+\\"})  # a term that has none of these holds no lambda
GRAMMAR_BODY = "$dcg"  # '$dcg'(Body) is the closure that phrase/3 calls on its two lists
_LAMBDA_SIZES = {">>": 2, "/": 2, "+\\": 2, "\\": 1}  # how many arguments belong to the lambda itself


def strip_module(term: Term, module: str) -> tuple[Term, str]:
    """`term` without its known qualifiers, and the innermost of them."""
    while has_functor(term, ":", 2) and type(term.args[0]) is Struct and not term.args[0].args:
        module, term = term.args[0].name, term.args[1]
    return term, module


def extend(closure: Struct, extra: Sequence[Term]) -> Struct:
    """The goal that `call/N` makes."""
    if closure.name == NO_ARGUMENTS and type(closure.args[0]) is Struct:
        closure = closure.args[0]
    return closure.with_args((*closure.args, *extra)) if extra else closure


def is_lambda(term: Term) -> bool:
    return open_lambda(term, ()) is not None


def lambda_in(term: Term) -> Struct | None:
    """The lambda that a term is, or that it applies to further arguments."""
    if type(term) is not Struct or not (size := _LAMBDA_SIZES.get(term.name)):
        return None
    closure = term if len(term.args) == size else term.with_args(term.args[:size])
    return closure if is_lambda(closure) else None


def lambda_parameters(closure: Struct) -> list[Term]:
    if closure.name == ">>":
        head = closure.args[0]
        return split_list(head.args[1] if has_functor(head, "/", 2) else head)[0]
    return [] if closure.name == "/" else _split_carets(closure.args[-1])[0]


def open_lambda(closure: Term, extra: Sequence[Term]) -> tuple[Term, Term] | None:
    """The variables that a lambda declares free, and the goal that applies it. Nothing is renamed.

    The forms are `Params>>Body`, `{Free}/Params>>Body`, `{Free}/Body`, `\\X^Body` and `Free+\\X^Body`.
    """
    match closure:
        case Struct(name=">>", args=(Struct(name="/", args=(shared, params)), body)):
            goal = _apply_list(params, body, extra)
        case Struct(name=">>", args=(params, body)):
            shared, goal = Struct(NIL), _apply_list(params, body, extra)
        case Struct(name="/", args=(Struct(name="{}") as shared, body)):
            goal = Struct("call", (body, *extra))
        case Struct(name="\\", args=(Struct(name="^", args=(_, _)) as body,)):
            shared, goal = Struct(NIL), _apply_carets(body, extra)
        case Struct(name="+\\", args=(shared, body)):
            goal = _apply_carets(body, extra)
        case _:
            return None
    return None if goal is None else (shared, goal)


def _apply_list(params: Term, body: Term, extra: Sequence[Term]) -> Term | None:
    names, tail = split_list(params)
    return _apply(names, body, extra) if has_functor(tail, NIL, 0) else None


def _apply_carets(body: Term, extra: Sequence[Term]) -> Term:
    return _apply(*_split_carets(body), extra)


def _split_carets(body: Term) -> tuple[list[Term], Term]:
    names = []
    while has_functor(body, "^", 2):
        names.append(body.args[0])
        body = body.args[1]
    return names, body


def _apply(params: Sequence[Term], body: Term, extra: Sequence[Term]) -> Term:
    if len(params) > len(extra):
        error = Struct("domain_error", (Struct("lambda_parameters"), make_list(params)))
        return in_module(SYSTEM, error)
    bindings = [Struct("=", pair) for pair in zip(params, extra, strict=False)]
    return conjunction([*bindings, Struct("call", (body, *extra[len(params) :]))])
