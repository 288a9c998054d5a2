"""Types as `type` lines that read back to the very same types."""

from collections.abc import Container, Iterable, Mapping
from itertools import count

from floundercheck.domain.types import ANY, NUMBER, SHIPPED, Functor, Kind, Type, arity_of, reachable
from floundercheck.model.parsing import is_word, quoted
from floundercheck.model.scopes import Scope
from floundercheck.syntax.terms import CONS, NIL
from floundercheck.syntax.writer import write_term

_KIND_NAMES = {kind: kind.value for kind in Kind} | {Kind.RATIONAL: "fraction"}
_INFIX = frozenset(["-", "+", "*", "/", "=", ":", "^"])


def name_types(features: Iterable[Type], names: Mapping[Type, str]) -> Mapping[Type, str]:
    """`names`, and a new name for each of the features, and of the types they use, that has none."""
    result = dict(names)
    taken = set(names.values())
    for name, type_ in SHIPPED.items():
        if type_ not in result and name not in taken:
            result[type_] = name
    taken.update(Scope().names())
    for type_ in reachable([*features, ANY]):
        if type_ not in result:
            stem = _stem(type_, result)
            candidates = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
            result[type_] = next(name for name in candidates if name not in taken)
            taken.add(result[type_])
    return result


def _stem(type_: Type, names: Mapping[Type, str]) -> str:
    if cells := type_.cases.get((CONS, 2)):
        element = names.get(cells[0][0], "")
        return f"{element}_list" if is_word(element) and cells[0][0] is not ANY else "sequence"
    words = [name for name, _ in type_.cases if isinstance(name, str) and name.isascii() and is_word(name)]
    return f"{words[-1]}_term" if words else "pair" if ("-", 2) in type_.cases else "term"


def type_definitions(
    features: Iterable[Type], names: Mapping[Type, str], known: Container[Type] = ()
) -> list[str]:
    """A line for each of the features, and of the types they use, that is not shipped under its name.

    Those that are `known` get none, nor does a name such as `list(int)`, which explains itself.
    """
    features = list(features)
    names = name_types(features, names)
    defined = [t for t in reachable(features) if is_word(names[t]) and SHIPPED.get(names[t]) is not t]
    scope = Scope({name: type_ for type_, name in names.items()})
    return [f"type {names[type_]} = {_body(type_, names, scope)}." for type_ in defined if type_ not in known]


def _body(type_: Type, names: Mapping[Type, str], scope: Scope) -> str:
    parts = [_shipped(name, scope) for name in _plain_members(type_)]
    for functor, cases in type_.cases.items():
        parts += [_constructor(functor, case, names, scope) for case in cases]
        if not cases:
            parts.append("~" + _constructor(functor, (None,) * arity_of(functor), names, scope))
    parts += [f"_({names[other]})" for other in type_.others]
    return " | ".join(parts) or f"({names[type_]})"  # a type that holds only itself is empty


def _plain_members(type_: Type) -> list[str]:
    if type_.kinds == set(Kind):
        kinds = ["atomic"]
    elif type_.kinds >= NUMBER.kinds:
        kinds = ["number", *(_KIND_NAMES[kind] for kind in Kind if kind in type_.kinds - NUMBER.kinds)]
    else:
        kinds = [_KIND_NAMES[kind] for kind in Kind if kind in type_.kinds]
    return ["var", *kinds] if type_.variables else kinds


def _shipped(name: str, scope: Scope) -> str:
    return name if scope.lookup(name, 0) is scope.lookup(f"${name}", 0) else f"${name}"


def _constructor(
    functor: Functor, case: Iterable[Type | None], names: Mapping[Type, str], scope: Scope
) -> str:
    name, args = functor[0], [names[arg] if arg else "_" for arg in case]
    if isinstance(name, Kind):
        return write_term(functor[1])
    if functor == (NIL, 0):
        return NIL
    if functor == (CONS, 2):
        return f"[{args[0]}|{args[1]}]"
    if name in _INFIX and len(args) == 2:
        return f"{args[0]} {name} {args[1]}"
    spelling = name if is_word(name) and scope.lookup(name, len(args)) is None else quoted(name)
    return f"{spelling}({', '.join(args)})" if args else spelling
