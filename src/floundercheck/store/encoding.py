"""Turns plain data into bytes and back. Unlike pickle's, the bytes cannot name a function to call.

Plain data is numbers, strings, the built-in containers, and this package's own named tuples, dataclasses and
enums. It is written as a JSON list of nodes. A compound node is a kind and the numbers of earlier nodes, so a
value that occurs many times is written, and later built, only once.
"""

import dataclasses
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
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


class Writer:
    """Writes values into one table of nodes, in which they share what they have in common.

    `plain` gives plain data in place of a value that is not, and any other value as it is.
    """

    def __init__(self, plain: Callable[[Any], object] | None = None) -> None:
        self._plain = plain
        self._nodes: list[object] = []
        self._numbers: dict[object, int] = {}
        self._by_identity: dict[int, tuple[int, object]] = {}  # thousands of verdicts may hold one assumption

    def add(self, value: object) -> int:
        """The number of the value's node. Equal sets are written alike, whatever their order."""
        if known := self._by_identity.get(id(value)):
            return known[0]
        data = self._plain(value) if self._plain else value
        kind: type = type(data)
        if kind in _SCALARS:
            node, key = data, data if kind is str else (kind, repr(data) if kind is float else data)
            is_shared = kind is str
        else:
            name, parts_of, is_shared = _layout(kind)
            find = self._by_identity.get  # most parts are known, and this spares a call for each
            node = (self.add(name), *[e[0] if (e := find(id(p))) else self.add(p) for p in parts_of(data)])
            key = node if is_shared and not _has_identity(kind) else object()
        if (number := self._numbers.setdefault(key, len(self._nodes))) == len(self._nodes):
            self._nodes.append(node)
        if is_shared:
            self._by_identity[id(value)] = number, value
        return number

    def text(self) -> str:
        return json.dumps(self._nodes, ensure_ascii=False, separators=(",", ":"))


class Reader:
    """Builds the values that a `Writer` wrote, each when it is first asked for.

    `real` undoes the writer's `plain`. Only classes whose modules have been imported can be built.
    """

    def __init__(self, text: str | bytes, real: Callable[[Any], object] | None = None) -> None:
        self._real = real
        self._values: dict[int, Any] = {}
        with _as_data():
            self._nodes = json.loads(text)

    def value(self, number: int) -> Any:
        with _as_data():
            return self._value(number)

    def _value(self, number: int) -> Any:
        if type(node := self._nodes[number]) is not list:
            return node
        if number not in self._values:
            known = self._values
            name, *parts = [known[each] if each in known else self._value(each) for each in node]
            value = _builder(name)(parts)
            self._values[number] = self._real(value) if self._real else value
        return self._values[number]


def encode(value: object, plain: Callable[[Any], object] | None = None) -> bytes:
    writer = Writer(plain)
    writer.add([value])  # a list is never shared, so it is the last node
    return writer.text().encode(errors="surrogatepass")


def decode(data: bytes) -> Any:
    with _as_data():
        return Reader(data).value(-1)[0]


@contextmanager
def _as_data() -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise NotData(repr(error)) from None


def fingerprint(value: object, plain: Callable[[Any], object] | None = None) -> str:
    return sha256(encode(value, plain)).hexdigest()[:32]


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
        if dataclasses.is_dataclass(kind) and _is_a_value(kind):
            fields = [each.name for each in dataclasses.fields(kind)]
            return name, lambda value: [getattr(value, each) for each in fields], kind.__hash__ is not None
    raise NotData(f"{name} is not plain data")


@cache
def _has_identity(kind: Any) -> bool:
    return bool(kind.__hash__ is object.__hash__)


def _is_a_value(kind: Any) -> bool:
    """Whether a copy of one of the dataclass's objects serves as well as the original."""
    return bool(kind.__dataclass_params__.eq or kind.__dataclass_params__.frozen)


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
