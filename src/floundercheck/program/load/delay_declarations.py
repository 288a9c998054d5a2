"""The delay declarations of every dialect, as `Delay`s. A malformed one raises `InputError`."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from floundercheck.program.core.conditions import AllOf, AnyOf, Condition, IsVar, Matches, NonGround, Opaque
from floundercheck.program.core.predicates import Delay
from floundercheck.program.load.specs import shown
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    map_variables,
    operands,
    substitute,
    subterms,
    term_size,
    variables,
)

MAX_SIZE = 1000  # subterms in one declaration, which keeps its condition shallow

_TESTS: dict[str, Callable[[Term], Condition]] = {"var": IsVar, "nonground": NonGround}
_NEVER = AnyOf(())


def declared_head(head: Term, *rest: Term) -> Struct:
    """`head`, once it is checked to be a predicate's head. `rest` is the remainder of its declaration."""
    if type(head) is not Struct or head.name in (":", ",", "/", "//"):
        raise InputError(f"a delay declaration needs a head such as p(X, Y), not {shown(head)}")
    if term_size(head, *rest) > MAX_SIZE:
        raise InputError(f"a delay declaration may have at most {MAX_SIZE} subterms")
    return head


def delay_if(head: Struct, condition: Term, span: Span) -> Delay:
    """`:- delay Head if Condition`."""
    for position, arg in enumerate(head.args, 1):
        if type(arg) is not Var:
            raise InputError(f"argument {position} of the head must be a variable, not {shown(arg)}")
    _check_no_repeats(head)
    params = tuple(variables(head))

    def test(term: Term) -> Condition:
        if type(term) is not Struct or len(term.args) != 1 or term.name not in _TESTS:
            raise InputError(
                f"a delay condition may hold only var/1, nonground/1, `,` and `;`, not {shown(term)}"
            )
        return _TESTS[term.name](_head_variable(term.args[0], params))

    return Delay(params, _condition(condition, ",", ";", test), span)


def block(spec: Struct, span: Span, *, strict: bool) -> Delay:
    """One spec of `:- block`. If `strict`, its arguments may only be those that SWI-Prolog accepts."""
    params = tuple(Var() for _ in spec.args)
    for position, arg in enumerate(spec.args, 1):
        if strict and not any(has_functor(arg, mark, 0) for mark in "-?+"):
            raise InputError(
                f"argument {position} of {shown(spec)} must be `-`, `?` or `+`, "
                "so SWI-Prolog rejects the whole declaration"
            )
    awaited = [param for param, arg in zip(params, spec.args, strict=True) if has_functor(arg, "-", 0)]
    return Delay(params, _all([IsVar(param) for param in awaited]), span)


def when_body(head: Struct, body: Term) -> Condition:
    """When an instance of `head` waits under NU-Prolog's `Head when Body`, which says when it runs."""
    _check_no_repeats(head)
    known = variables(head)

    def test(term: Term) -> Condition:
        if type(term) is Var:
            return IsVar(_head_variable(term, known))
        if has_functor(term, "ground", 1):
            return NonGround(_head_variable(term.args[0], known))
        if has_functor(term, "ever", 0):
            return _NEVER
        raise InputError(
            f"a when condition may hold only variables, ground/1, `and`, `or` and `ever`, not {shown(term)}"
        )

    return _condition(body, "or", "and", test)


def when(variants: Sequence[tuple[Struct, Term]], span: Span) -> Delay | None:
    """NU-Prolog declarations whose heads are variants, as one delay, unless no call waits."""
    head = variants[0][0]
    bodies = [
        when_body(head, substitute(body, dict(zip(variables(other), variables(head), strict=True))))
        for other, body in variants
    ]
    params, patterns = _parameters(head.args)
    matches = [Matches(*pair) for pair in patterns]
    condition = _any([_too_general(patterns), _all([*matches, *bodies])])
    return None if condition is _NEVER else Delay(params, condition, span)


def heads_overlap(first: Struct, second: Struct) -> bool:
    """Whether two heads that share and repeat no variable unify."""
    stack: list[tuple[Term, Term]] = [(first, second)]
    while stack:
        left, right = stack.pop()
        if type(left) is Struct and has_functor(right, left.name, len(left.args)):
            stack += zip(left.args, right.args, strict=True)
        elif Var not in (type(left), type(right)) and (type(left), left) != (type(right), right):
            return False
    return True


def delay_clause(head: Struct, body: Term, span: Span) -> Delay:
    """ECLiPSe's `delay Head if Body`.

    The condition still holds of a call that is never woken: a match survives instantiation, binding a
    tested variable wakes the call, and any other test is opaque.
    """
    occurrences: dict[Var, list[Var]] = {}

    def distinct(var: Var) -> Var:
        seen = occurrences.setdefault(var, [])
        seen.append(Var(var.name) if seen else var)
        return seen[-1]

    def test(term: Term) -> Condition:
        if has_functor(term, "true", 0):
            return AllOf(())
        on_head = all(var in occurrences for var in variables(term))
        if on_head and type(term) is Struct and len(term.args) == 1 and term.name in _TESTS:
            return _TESTS[term.name](term.args[0])
        return Opaque(term)

    params, patterns = _parameters([map_variables(arg, distinct) for arg in head.args])
    matches = [Matches(*pair) for pair in patterns]
    repeats = [Opaque(Struct("==", pair)) for seen in occurrences.values() for pair in pairwise(seen)]
    commits = any(type(part) is Struct and part.name in ("->", "*->", "!") for part in subterms(body))
    tests = Opaque(body) if commits else _condition(body, ",", ";", test)
    return Delay(params, _all([*matches, *repeats, tests]), span)


def _condition(term: Term, both: str, either: str, test: Callable[[Term], Condition]) -> Condition:
    for connective, combine in ((both, _all), (either, _any)):
        if has_functor(term, connective, 2):
            return combine([_condition(part, both, either, test) for part in operands(term, connective)])
    return test(term)


def _parameters(args: Iterable[Term]) -> tuple[tuple[Var, ...], list[tuple[Var, Term]]]:
    """A variable for each argument, and those that stand for a pattern paired with it."""
    pairs = [(arg if type(arg) is Var else Var(), arg) for arg in args]
    return tuple(param for param, _ in pairs), [pair for pair in pairs if pair[0] is not pair[1]]


def _open(pattern: Term) -> tuple[Term, list[tuple[Var, Term]]]:
    """The principal functor of `pattern` over fresh variables, and the patterns that those must fit."""
    if type(pattern) is not Struct:
        return pattern, []
    params, patterns = _parameters(Var() if type(arg) is Var else arg for arg in pattern.args)
    return pattern.with_args(params), patterns


def _too_general(patterns: list[tuple[Var, Term]]) -> Condition:
    """The condition that the terms unify with their patterns, but only by binding one of their variables."""
    options = []
    for term, pattern in patterns:
        shell, inner = _open(pattern)
        options.append(_any([IsVar(term), _all([Matches(term, shell), _too_general(inner)])]))
    return _all([_unifiable(patterns), _any(options)]) if len(patterns) > 1 else _any(options)


def _unifiable(patterns: list[tuple[Var, Term]]) -> Condition:
    parts = []
    for term, pattern in patterns:
        shell, inner = _open(pattern)
        parts.append(_any([IsVar(term), _all([Matches(term, shell), _unifiable(inner)])]))
    return _all(parts)


def _all(parts: Sequence[Condition]) -> Condition:
    if _NEVER in parts:
        return _NEVER
    flat = [inner for part in parts for inner in (part.parts if type(part) is AllOf else [part])]
    return flat[0] if len(flat) == 1 else AllOf(tuple(flat))


def _any(parts: Sequence[Condition]) -> Condition:
    flat = [inner for part in parts for inner in (part.parts if type(part) is AnyOf else [part])]
    return AnyOf(tuple(flat)) if len(flat) > 1 else flat[0] if flat else _NEVER


def _head_variable(term: Term, known: Sequence[Var]) -> Var:
    if type(term) is not Var or term not in known:
        raise InputError(f"the condition tests {shown(term)}, which is not a variable of the head")
    return term


def _check_no_repeats(head: Struct) -> None:
    seen = set()
    for term in subterms(head):
        if type(term) is Var and term in seen:
            raise InputError(f"the variable {term.name} occurs twice in the head")
        seen.add(term)
