"""Grammar rules (`-->`) as ordinary clauses."""

from collections.abc import Sequence

from floundercheck.program.core.limits import MAX_NESTING
from floundercheck.program.core.predicates import SYSTEM
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, Var, has_functor, make_list, split_list

_SEQUENCES = (",", "->", "*->")
_CHOICES = (";", "|")


def translate_rule(rule: Struct) -> Struct:
    """`Head --> Body`, or `Head, Pushback --> Body`, as `Head :- Body`."""
    head, body = rule.args
    start, end = Var("S0"), Var("S")
    if has_functor(head, ",", 2):
        rest = Var("S1")
        pushback = _translate(head.args[1], end, rest, head, 0)
        goal: Term = _at(rule, ",", translate_body(body, start, rest), pushback)
        head = head.args[0]
    else:
        goal = translate_body(body, start, end)
    return _at(rule, ":-", _nonterminal(head, start, end, rule), goal)


def translate_matching_rule(rule: Struct) -> Struct:
    """`Head ==> Body` as `Head => Body`. After the head and a comma comes a list to push back, or a guard."""
    head, body = rule.args
    guards: tuple[Term, ...] = ()
    match head:
        case Struct(name=",", args=(first, rest)) if not has_functor(split_list(rest)[1], NIL, 0):
            head, guards = first, (rest,)
    head, body = translate_rule(rule.with_args((head, body))).args
    return _at(rule, "=>", _at(rule, ",", head, *guards) if guards else head, body)


def translate_body(body: Term, start: Term, end: Term) -> Term:
    """The goal that holds when `body` describes the list `start` up to its tail `end`."""
    return _translate(body, start, end, body if type(body) is Struct else Struct(NIL), 0)


def _translate(body: Term, start: Term, end: Term, parent: Struct, depth: int) -> Term:
    if depth > MAX_NESTING:
        raise InputError.at(parent.span, f"this grammar rule is nested more than {MAX_NESTING} deep")
    # Operators nest to the right, so a loop down that side keeps long bodies off the stack.
    pending: list[tuple[Struct, Term]] = []
    while type(body) is Struct and len(body.args) == 2 and body.name in (*_SEQUENCES, *_CHOICES):
        middle = end if body.name in _CHOICES else Var(f"S{len(pending) + 1}")
        pending.append((body, _translate(body.args[0], start, middle, body, depth + 1)))
        start = start if body.name in _CHOICES else middle
        parent, body = body, body.args[1]
    goal = _element(body, start, end, parent, depth + 1)
    for operator, left in reversed(pending):
        goal = _at(operator, ";" if operator.name == "|" else operator.name, left, goal)
    return goal


def _element(body: Term, start: Term, end: Term, parent: Struct, depth: int) -> Term:
    if type(body) is Var:
        return _at(parent, "phrase", body, start, end)
    if type(body) is str:
        return _terminals(body, start, end, parent)
    if type(body) is not Struct:
        raise InputError.at(
            parent.span, f"the number {body} cannot stand in a grammar rule; a terminal is written [{body}]"
        )
    if has_functor(body, CONS, 2) or has_functor(body, NIL, 0):
        return _terminals(body, start, end, body)
    if has_functor(body, ":", 2):
        return body.with_args((body.args[0], _translate(body.args[1], start, end, body, depth)))
    if branches := _sound_conditional(body):
        middle = Var("S")
        test = _translate(branches[0], start, middle, body, depth)
        then = _at(body, "then", test, _translate(branches[1], middle, end, body, depth))
        return _at(body, "else", _at(body, "if", then), _translate(branches[2], start, end, body, depth))
    if has_functor(body, "\\+", 1):
        test = body.with_args([_translate(body.args[0], start, Var(), body, depth)])
    elif has_functor(body, "{}", 1):
        test = body.args[0]
    elif has_functor(body, "{}", 0):
        test = _at(body, "true")
    elif has_functor(body, "!", 0):
        test = body
    else:
        return body.with_args((*body.args, start, end))
    return _at(body, ",", test, _at(body, "=", start, end))


def _sound_conditional(body: Struct) -> Sequence[Term]:
    """The three parts of NU-Prolog's `if C then T else E`, if `body` is that."""
    first, otherwise = body.args if has_functor(body, "else", 2) else (body, Struct(NIL))
    if has_functor(first, "if", 1) and has_functor(inner := first.args[0], "then", 2):
        return (*inner.args, otherwise)
    return ()


def _terminals(terminals: Term, start: Term, end: Term, parent: Struct) -> Struct:
    if type(terminals) is str:
        return _at(parent, "=", start, make_list([ord(character) for character in terminals], end))
    items, tail = split_list(terminals)
    if type(tail) is Var:
        return _at(parent, ":", Struct(SYSTEM), _at(parent, "append", terminals, end, start))
    if not has_functor(tail, NIL, 0):
        raise InputError.at(parent.span, "the terminals of a grammar rule must be a list or a string")
    return _at(parent, "=", start, make_list(items, end))


def _nonterminal(head: Term, start: Var, end: Var, rule: Struct) -> Struct:
    if has_functor(head, ":", 2) and type(inner := head.args[1]) is Struct:
        return head.with_args((head.args[0], inner.with_args((*inner.args, start, end))))
    if type(head) is not Struct or head.name in (CONS, NIL, "!", "{}", ":", *_SEQUENCES, *_CHOICES):
        raise InputError.at(rule.span, "the head of a grammar rule must be a nonterminal")
    return head.with_args((*head.args, start, end))


def _at(original: Struct, name: str, *args: Term) -> Struct:
    return Struct(name, args, original.source, original.start, original.end)
