"""Writing formulas in the model language."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import NamedTuple

from oxidd.bcdd import BCDDSubstitution

from floundercheck.domain.formula import And, Diagram, Formula, Iff, Member, Or, Part, join, leaves, negate
from floundercheck.domain.space import TOO_LARGE, Bdd
from floundercheck.domain.types import NONVAR, VAR, Type

REORDERED_ABOVE = 50_000  # nodes


class Symbols(NamedTuple):
    member: str
    not_member: str
    and_: str
    or_: str
    implies: str
    iff: str
    omitted: str


ASCII = Symbols("{} in {}", "~ {} in {}", " & ", " | ", " -> ", " <-> ", "...")
UNICODE = Symbols("{} ∈ {}", "{} ∉ {}", " ∧ ", " ∨ ", " → ", " ↔ ", "…")


class _Binding(IntEnum):
    """From loosest to tightest. The two arrows count as one, so that brackets always tell them apart."""

    ARROW = 0
    OR = 1
    AND = 2


def write_formula(
    formula: Formula,
    argument_names: Sequence[str],
    type_names: Mapping[Type, str],
    ascii: bool = True,
    part: str = "",
) -> str:
    """The formula as text. `part` is the text for its `Part`, if it has one."""
    writer = _Writer(argument_names, type_names, ASCII if ascii else UNICODE, part)
    text = writer.write(formula)
    return f"{text} where {', '.join(writer.definitions)}" if writer.definitions else text


def _is_denial(formula: Formula) -> bool:
    """Whether it only says what arguments are not, so that its negation is the easier to read."""
    found = leaves(formula)
    return not isinstance(formula, Iff) and all(
        isinstance(leaf, Member) and not leaf.positive for leaf in found
    )


def _compact(diagram: Diagram) -> tuple[Bdd, dict[int, Member]]:
    """The diagram's BDD, and the test that each variable stands for.

    A large one is tried type by type in place of argument by argument, which can be many times smaller.
    """
    bdd, width = diagram.bdd, diagram.width
    members = {
        slot * width + bit: Member(position, type_)
        for position, (slot, features) in enumerate(diagram.signature)
        for bit, type_ in enumerate(features)
    }
    if bdd.node_count() > REORDERED_ABOVE:
        moves = dict(
            zip(sorted(sorted(members), key=lambda variable: variable % width), sorted(members), strict=True)
        )
        with suppress(*TOO_LARGE):
            moved = bdd.substitute(
                BCDDSubstitution((old, bdd.manager.var(new)) for old, new in moves.items())
            )
            if moved.node_count() < bdd.node_count():
                return moved, {new: members[old] for old, new in moves.items()}
    return bdd, members


class _Writer:
    def __init__(
        self, arguments: Sequence[str], types: Mapping[Type, str], symbols: Symbols, part: str
    ) -> None:
        self._arguments = arguments
        self._types = types
        self._symbols = symbols
        self._part = part
        self.definitions: list[str] = []

    def write(self, formula: Formula, context: _Binding = _Binding.ARROW) -> str:
        symbols = self._symbols
        match formula:
            case Member():
                return self._member(formula)
            case And(parts):
                return self._infix(symbols.and_, parts, _Binding.AND, context) or "true"
            case Or(parts):
                premises = [negate(part) for part in parts if _is_denial(part)]
                conclusions = [part for part in parts if not _is_denial(part)]
                if not premises or not conclusions or any(isinstance(part, Part) for part in parts):
                    return self._infix(symbols.or_, parts, _Binding.OR, context) or "false"
                sides = (join(And, premises), join(Or, conclusions))
                return self._infix(symbols.implies, sides, _Binding.ARROW, context)
            case Iff(left, right):
                sides = (negate(left), negate(right)) if _is_denial(left) else (left, right)
                return self._infix(symbols.iff, sides, _Binding.ARROW, context)
            case Part():
                return self._part
            case Diagram():
                return self._diagram(formula)
        return symbols.omitted

    def _infix(self, symbol: str, parts: Sequence[Formula], binding: _Binding, context: _Binding) -> str:
        text = symbol.join([self.write(part, max(binding, _Binding.OR)) for part in parts])
        return f"({text})" if text and binding < context else text

    def _member(self, test: Member) -> str:
        argument = self._arguments[test.position]
        if test.positive:
            return self._symbols.member.format(argument, self._types[test.type])
        if test.type is VAR and NONVAR in self._types:
            return self._symbols.member.format(argument, self._types[NONVAR])
        return self._symbols.not_member.format(argument, self._types[test.type])

    def _diagram(self, diagram: Diagram) -> str:
        """Defines a local name for each node, and gives the root's."""
        and_, or_ = self._symbols.and_, self._symbols.or_
        root, members = _compact(diagram)
        tests = {variable: (self.write(m), self.write(negate(m))) for variable, m in members.items()}
        # What follows the test that leads to a node.
        endings = {root.manager.true(): "", root.manager.false(): None, root: f"{and_}d1"}
        nodes = [root]
        for number, node in enumerate(nodes, 1):
            variable, children = node.node_var(), node.cofactors()
            assert variable is not None and children is not None
            branches = []
            for test, child in zip(tests[variable], children, strict=True):
                if child not in endings:
                    nodes.append(child)
                    endings[child] = f"{and_}d{len(nodes)}"
                if (ending := endings[child]) is not None:
                    branches.append(test + ending)
            self.definitions.append(f"d{number} = {or_.join(branches)}")
        return "d1"
