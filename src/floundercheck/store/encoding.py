"""Turns plain data into bytes and back. Unlike pickle's, the bytes cannot name a function to call.

Plain data is numbers, strings, the built-in containers, and this package's own named tuples, dataclasses and
enums. It is written as a JSON list of nodes. A compound node is a kind and the numbers of earlier nodes, so a
value that occurs many times is written, and later built, only once.
"""

import dataclasses
import json
import sys
from collections.abc import Callable, Iterable
from enum import Enum
from functools import cache
from hashlib import sha256
from itertools import chain
from typing import Any

_PACKAGE = "floundercheck."
_SCALARS = (str, int, float, bool, type(None))
_CONTAINERS: dict[str, Callable[[list[Any]], Any]] = {
    "tuple": tuple,
    "list": list,
    "set": set,
    "frozenset": frozenset,
    "dict": lambda parts: dict(zip(parts[::2], parts[1::2], strict=True)),
}


class NotData(Exception):
    """A value is not plain data, or some bytes are not the encoding of any."""


def encode(value: object) -> bytes:
    """The bytes for a value of plain data. Equal sets have the same encoding, whatever their order."""
    nodes: list[object] = []
    numbers: dict[object, int] = {}
    by_identity: dict[int, int] = {}  # thousands of verdicts may hold one assumption

    def number_of(value: Any) -> int:
        if id(value) in by_identity:
            return by_identity[id(value)]
        kind: type = type(value)
        if kind in _SCALARS:
            node, key = value, value if kind is str else (kind, value)
        else:
            name, parts_of, can_be_shared = _layout(kind)
            node = (number_of(name), *map(number_of, parts_of(value)))
            key = node if can_be_shared else object()
        if key not in numbers:
            numbers[key] = len(nodes)
            nodes.append(node)
        if key is node and kind is not str:
            by_identity[id(value)] = numbers[key]
        return numbers[key]

    number_of([value])  # a list is never shared, so it is the last node
    return json.dumps(nodes, ensure_ascii=False, separators=(",", ":")).encode(errors="surrogatepass")


def decode(data: bytes) -> Any:
    """The value that the bytes encode. Only classes whose modules have been imported can be built."""
    try:
        values: list[Any] = []
        for node in json.loads(data):
            if type(node) is list:
                name, *parts = [values[number] for number in node]
                node = _builder(name)(parts)
            values.append(node)
        return values[-1][0]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise NotData(repr(error)) from None


def fingerprint(value: object) -> str:
    return sha256(encode(value)).hexdigest()[:32]


@cache
def _layout(kind: type) -> tuple[str, Callable[[Any], Iterable[object]], bool]:
    """The name of a class, what gives the parts of a value of it, and whether its values are immutable."""
    if kind in (tuple, list):
        return kind.__name__, iter, kind is tuple
    if kind in (set, frozenset):
        return kind.__name__, lambda value: sorted(value, key=repr), kind is frozenset
    if kind is dict:
        return "dict", lambda value: chain.from_iterable(value.items()), False
    name = f"{kind.__module__}:{kind.__qualname__}"
    if name.startswith(_PACKAGE):
        if issubclass(kind, tuple):
            return name, iter, True
        if issubclass(kind, Enum):
            return name, lambda value: [value.name], True
        if dataclasses.is_dataclass(kind) and kind.__dataclass_params__.eq:  # type: ignore[attr-defined]
            fields = [each.name for each in dataclasses.fields(kind)]
            return name, lambda value: [getattr(value, each) for each in fields], kind.__hash__ is not None
    raise NotData(f"{name} is not plain data")


@cache
def _builder(name: str) -> Callable[[list[Any]], Any]:
    """What makes a value from its parts. It calls no constructor."""
    if name in _CONTAINERS:
        return _CONTAINERS[name]
    module, _, attribute = name.partition(":")
    kind = getattr(sys.modules[module], attribute) if name.startswith(_PACKAGE) else None
    if not isinstance(kind, type) or _layout(kind)[0] != name:
        raise NotData(f"{name} is not a class of plain data")
    if issubclass(kind, tuple):
        return lambda parts: tuple.__new__(kind, parts)
    if issubclass(kind, Enum):
        return lambda parts: kind[parts[0]]
    fields = [each.name for each in dataclasses.fields(kind)]  # type: ignore[arg-type]

    def build(parts: list[Any]) -> object:
        value: object = object.__new__(kind)
        for field, part in zip(fields, parts, strict=True):
            object.__setattr__(value, field, part)
        return value

    return build
