"""Promises are the claims of a model that are written in words, as in `p(X) never flounders if X is ground.`

A promise is about calls, so each is proved as a query is, and none has to follow from the other claims.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import product

from floundercheck.domain.modes import OUTPUT, Argument, Mode
from floundercheck.domain.types import GROUND, NONVAR, PARTIAL_LIST, VAR, Type, instances_of
from floundercheck.model.claim_names import ClaimNames
from floundercheck.model.mode_words import IN_WORDS, merged_modes, mode_in_words
from floundercheck.model.parsing import Node
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.wording import listed, near_miss

MAX_MODES = 256  # that one condition stands for
RESULTS = {"ground": GROUND, "bound": NONVAR}

_WORD = re.compile(r"%[^\n]*|/\*[\s\S]*?\*/|(\w+|\S)")
_ARTICLES = ("a", "an", "each")
# The words for each type, with no article. They may also be in the plural.
_TYPES = {
    tuple(word for word in text.split() if word not in _ARTICLES): type_
    for type_, text in IN_WORDS.items()
    if type_ not in (VAR, PARTIAL_LIST)
} | {("bound",): NONVAR}


class Kind(Enum):
    FLOUNDERS = "never flounders"
    RAISES = "never raises"
    LEAVES = "leaves"
    EXPORTED = "is exported"


@dataclass(frozen=True, eq=False)
class Promise:
    """What a model says in words of some calls of one predicate."""

    kind: Kind
    predicate: Predicate  # undefined only if it is promised to be exported
    variables: Sequence[str]
    modes: Sequence[Mode]  # the calls that it is about, each with the module in which it is made
    results: Mapping[int, Type] = field(default_factory=dict)  # what it leaves at each position

    def words(self, modes: Sequence[Mode] | None = None) -> str:
        """The promise as it is written after its head. With `modes`, it speaks of those alone."""
        left = [
            f"{listed(names)} {word}"
            for word, type_ in RESULTS.items()
            if (names := [self.variables[at] for at, own in self.results.items() if own is type_])
        ]
        conditions = [mode_in_words(each, self.variables) for each in merged_modes(modes or self.modes)]
        condition = f"if {', or '.join(conditions)}" if all(conditions) else ""
        return " ".join(filter(None, [self.kind.value, " and ".join(left), condition]))


@dataclass(frozen=True, eq=False)
class WrittenPromise(Promise):
    """A promise that was read from a model, with its place there."""

    span: Span = field(kw_only=True)


def read_promises(
    nodes: Sequence[Node], program: Program, names: ClaimNames, type_of: Callable[[Node], Type]
) -> list[WrittenPromise]:
    """Reads the promises. Of an export that is missing, only the promise that it is exported is kept."""
    readers = [_Reader(node, type_of) for node in nodes]
    exported = {each.key for each in readers if each.kind is Kind.EXPORTED}
    found = []
    for reader in readers:
        module, name, arity = reader.key
        predicate = program.resolve(module or program.main_module, name, arity)
        if (predicate.builtin or not predicate.defined) and reader.key not in exported:
            predicate = names.resolve(reader.head, mark="@p").predicate
            module = predicate.module
        if predicate.defined or reader.kind is Kind.EXPORTED:
            found.append(reader.promise(predicate, module or program.main_module))
    return found


class _Reader:
    """Reads the words of one promise from left to right."""

    def __init__(self, node: Node, type_of: Callable[[Node], Type]) -> None:
        self._node, self._type_of = node, type_of
        self.head, text = node.children
        self._variables = [each.text for each in self.head.all("VARIABLE")]
        words = [text.piece("NAME", *word.span()) for word in _WORD.finditer(text.text) if word[1]]
        self._words, self._end = words[::-1], text.piece("NAME", len(text.text), len(text.text) + 1)
        qualifier, (name,) = self.head.first("module"), self.head.all("NAME", "SYMBOLIC_NAME")
        self.key = (qualifier.children[0].name if qualifier else None, name.name, len(self._variables))
        kind = next((each for each in Kind if self._take(*each.value.split())), None)
        if kind is None:
            raise self._expected(listed([f"`{each.value}`" for each in Kind], "or"))
        self.kind = kind

    def promise(self, predicate: Predicate, module: str) -> WrittenPromise:
        results = dict(self._results()) if self.kind is Kind.LEAVES else {}
        choices = list(self._condition()) if self.kind is not Kind.EXPORTED and self._take("if") else [{}]
        self._take(",", "among", "other", "modes")  # `infer` may end its line with these remarks
        self._take("(", "on", "the", "assumptions", "below", ")")
        if self._words:
            raise self._expected("a full stop")
        modes = []
        for choice in choices:
            for args in product(*(choice.get(at, [OUTPUT]) for at in range(len(self._variables)))):
                modes.append(Mode(self.key[1], args, module))
                if len(modes) > MAX_MODES:
                    raise self._node.error(f"a condition may stand for at most {MAX_MODES} modes")
        return WrittenPromise(self.kind, predicate, self._variables, modes, results, span=self._node.span)

    def _results(self) -> Iterator[tuple[int, Type]]:
        while True:
            positions = self._subjects(set())
            if (word := next((each for each in RESULTS if self._take(each)), None)) is None:
                raise self._expected("`ground` or `bound`")
            yield from ((at, RESULTS[word]) for at in positions)
            if not self._take("and"):
                return

    def _condition(self) -> Iterator[dict[int, list[Argument]]]:
        """Each alternative, as the types that each argument which it names may have."""
        choice: dict[int, list[Argument]] = {}
        while True:
            positions = self._subjects(set(choice))
            if not (self._take("is") or self._take("are")):
                raise self._expected("`is` or `are`")
            types = [self._type()]
            while self._next(1) not in self._variables and self._take("or"):
                types.append(self._type())
            choice |= dict.fromkeys(positions, types)
            if not self._take("and"):
                yield choice
                if not (self._take(",", "or") or self._take("or")):
                    return
                choice = {}

    def _subjects(self, taken: set[int]) -> list[int]:
        positions: list[int] = []
        while not positions or self._take(",") or self._take("and"):
            if (name := self._next()) == "_" or name not in self._variables:
                named = [each for each in self._variables if each != "_"]
                raise self._expected(
                    f"one of the head's variables ({', '.join(named)})", near_miss(name, named)
                )
            if self._variables.count(name) > 1:
                raise self._words[-1].error(f"{name} names two arguments; give each its own variable")
            if (position := self._variables.index(name)) in (*taken, *positions):
                raise self._words[-1].error(
                    f"{name} is described twice; start another alternative with `, or`"
                )
            positions.append(position)
            self._words.pop()
        return positions

    def _type(self) -> Argument:
        self._skip_articles()
        if self._take("in") and self._words:
            name = self._words.pop()
            if self._next() == "(":
                raise name.error("a type in a condition is one word; give this one a name with a `type` line")
            type_ = self._type_of(Node("named", name.span, (name,)))
            if instances_of(type_) is not type_:
                raise name.error("a condition must stay true when more is bound, and this type does not")
            return Argument(type_, name.text)
        is_denied = self._take("not")
        self._skip_articles()
        for (*first, last), type_ in _TYPES.items():
            if is_denied == bool(first) and (self._take(last) or self._take(f"{last}s")):
                return Argument(type_, "nonvar" if type_ is NONVAR else last)
        raise self._expected(
            "`ground`, `not a variable`, `a list`, `an integer` or the like, or `in` and a type"
        )

    def _skip_articles(self) -> None:
        while self._next() in _ARTICLES:
            self._words.pop()

    def _next(self, ahead: int = 0) -> str:
        return self._words[-1 - ahead].text if ahead < len(self._words) else ""

    def _take(self, *words: str) -> bool:
        if is_next := all(self._next(ahead) == word for ahead, word in enumerate(words)):
            del self._words[-len(words) :]
        return is_next

    def _expected(self, what: str, hint: str = "") -> InputError:
        found = self._words[-1] if self._words else self._end
        return found.error(f"expected {what}, found `{found.text}`{hint}")
