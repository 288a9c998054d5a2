"""From the text of a claim to its steps."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from floundercheck.domain.types import ANY, Type
from floundercheck.model.claim_names import ClaimNames
from floundercheck.model.claims import CONNECTIVES, Claim, Connective, Member, Reference, Step
from floundercheck.model.parsing import Node, is_word
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.wording import near_miss

Key = TypeVar("Key", bound=Hashable)

_CONSTANTS = {"true": True, "false": False}
_CYCLE_SHOWN = 6
_BRANCH = re.compile(r"[=|] (?P<test>(?P<not>~ )?(?P<variable>\w+) in (?P<type>\w+))(?: & (?P<next>\w+))?")


def in_order_of_use(uses: Mapping[Key, Iterable[Key]], label: Callable[[Key], tuple[str, Span]]) -> list[Key]:
    """The keys, each after those that it uses. A cycle is an error."""
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        names, spans = zip(*map(label, reversed(error.args[1])), strict=True)
        shown = names if len(names) <= _CYCLE_SHOWN else [*names[: _CYCLE_SHOWN - 1], "...", names[-1]]
        raise InputError(f"circular reference: {' uses '.join(shown)}", spans[0].place) from None


class ClaimReader:
    """Reads one claim. `type_of` gives the type for what follows an `in`."""

    def __init__(self, node: Node, names: ClaimNames, type_of: Callable[[Node], Type]) -> None:
        self._node = node
        self._names = names
        self._type_of = type_of
        self._positions: dict[str, int] = {}
        self._definitions: dict[str, Node] = {}
        self._steps: list[Step] = []
        self._step_of: dict[Node, int] = {}
        self._values: dict[str, int] = {}  # the steps of local definitions
        self._tests: dict[str, int] = {}  # the steps of decisions' tests, by their text

    def read(self) -> Claim:
        head, formula, *definitions = self._node.children
        subject = self._names.resolve(head)
        variables = head.all("VARIABLE")
        for position, variable in enumerate(variables):
            if variable.text != "_" and self._positions.setdefault(variable.text, position) != position:
                raise variable.error(f"{variable.text} names two arguments; give each its own variable")
        for definition in definitions:
            self._define(definition)
        uses = {name: self._locals_in(body) for name, body in self._definitions.items()}
        for name in in_order_of_use(uses, lambda name: (name, self._definitions[name].span)):
            body = self._definitions[name]
            self._values[name] = self._decision(body) if body.kind == "DECISION" else self._compile(body)
        whole = self._compile(formula)
        return Claim(subject, tuple(node.text for node in variables), self._steps, whole, self._node.span)

    def _define(self, definition: Node) -> None:
        name, body = definition.children or (
            definition.piece("NAME", 0, definition.text.index(" ")),
            definition,
        )
        if not is_word(name.text) or name.text in _CONSTANTS:
            raise name.error("the name of a local definition is a lower-case word other than true and false")
        if self._definitions.setdefault(name.text, body) is not body:
            raise name.error(f"{name.text} is defined twice in this claim")

    def _locals_in(self, body: Node) -> list[str]:
        if body.kind == "DECISION":
            words = [branch["next"] for branch in _BRANCH.finditer(body.text)]
        else:
            words = [node.text for node in body.walk() if node.kind == "call"]
        return [word for word in words if word in self._definitions]

    def _decision(self, node: Node) -> int:
        """Like `_compile`, for a definition that the lexer has left in one piece."""
        branches = []
        for branch in _BRANCH.finditer(node.text):
            if branch["test"] not in self._tests:
                sides = (
                    node.piece("VARIABLE", *branch.span("variable")),
                    _named(node, branch, "type", "named"),
                )
                test = Node("not_in" if branch["not"] else "in", node.span, sides)
                self._tests[branch["test"]] = self._compile_one(test)
            step = self._tests[branch["test"]]
            if name := branch["next"]:
                rest = self._values.get(name) or self._compile_one(_named(node, branch, "next", "call"))
                step = self._add(Connective("and", (step, rest)))
            branches.append(step)
        return self._add(Connective("or", (branches[0], branches[-1])))

    def _compile(self, formula: Node) -> int:
        """Adds the formula's steps, and gives the number of the one that is its value."""
        order, stack = [], [formula]
        while stack:
            order.append(node := stack.pop())
            if node.kind in CONNECTIVES or node.kind == "group":
                stack += node.children
        for node in reversed(order):
            self._step_of[node] = self._compile_one(node)
        return self._step_of[formula]

    def _compile_one(self, node: Node) -> int:
        if node.kind in CONNECTIVES:
            return self._add(Connective(node.kind, tuple(self._step_of[child] for child in node.children)))
        if node.kind == "group":
            return self._step_of[node.children[0]]
        if node.kind != "call":
            position, type_ = self._position(node.children[0]), self._type_of(node.children[1])
            test = self._add(True if type_ is ANY else Member(position, type_))
            return test if node.kind == "in" else self._add(Connective("not", (test,)))
        if node.text in self._definitions:
            return self._values[node.text]
        return self._add(_CONSTANTS[node.text] if node.text in _CONSTANTS else self._reference(node))

    def _add(self, step: Step) -> int:
        self._steps.append(step)
        return len(self._steps) - 1

    def _reference(self, call: Node) -> Reference:
        try:
            subject = self._names.resolve(call)
        except InputError:
            if is_word(call.text) and (hint := near_miss(call.text, [*self._definitions, *_CONSTANTS])):
                raise call.error(f"unknown name {call.text}{hint}") from None
            raise
        return Reference(subject, tuple(map(self._position, call.all("VARIABLE"))))

    def _position(self, variable: Node) -> int:
        if variable.text not in self._positions:
            named = ", ".join(self._positions) or "none"
            hint = near_miss(variable.text, self._positions) or f"; the claim's head names {named}"
            raise variable.error(f"unknown variable {variable.text}{hint}")
        return self._positions[variable.text]


def _named(decision: Node, branch: re.Match[str], group: str, kind: str) -> Node:
    return decision.piece(kind, *branch.span(group), decision.piece("NAME", *branch.span(group)))
