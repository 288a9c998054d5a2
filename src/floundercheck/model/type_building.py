"""From the text of a type to the type.

Each union becomes a draft at once, and is filled in later from a work list, so neither recursive types
nor deep ones need recursion here.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from floundercheck.domain.types import ANY, Alternative, Functor, Type, canonical, functor_of
from floundercheck.graphs import reachable
from floundercheck.model.parsing import Node, is_word, quoted
from floundercheck.model.scopes import Declaration, ListOf, Meaning, Scope
from floundercheck.syntax.operators import Operator, Operators
from floundercheck.syntax.terms import CONS, NIL, Var
from floundercheck.syntax.wording import near_miss

# Unions, nested constructors and instances of declarations that one type may be made of.
MAX_PARTS = 500

_UNDECLARED_OPERATOR = Operator(700, "xfy", 699, 700)


class _Context(NamedTuple):
    scope: Scope
    parameters: Mapping[str, Type] = {}
    declaration: Declaration | None = None  # set only for its own alternatives, not inside them


def build_type(node: Node, scope: Scope) -> Type:
    builder = _Builder(node)
    return builder.finish(builder.part(node, _Context(scope)))


def build_declared(declaration: Declaration) -> Type:
    """The declared type, with `any` for each parameter."""
    builder = _Builder(declaration.node)
    return builder.finish(builder.instance(declaration, (ANY,) * len(declaration.parameters)))


class _Builder:
    def __init__(self, root: Node) -> None:
        self._root = root
        self._included: dict[Type, list[Type]] = {}  # for each draft, the types among its alternatives
        self._instances: dict[tuple[Meaning, tuple[Type, ...]], Type] = {}
        self._parts: dict[tuple[Node, tuple[Type, ...]], Type] = {}
        self._todo: list[tuple[Type, Node, _Context]] = []

    def finish(self, result: Type) -> Type:
        for draft, node, context in self._todo:
            for alternative in node.children if node.kind == "union" else [node]:
                self._add(draft, alternative, context)
        included = self._included
        unions = {
            draft: _union(reachable([draft], lambda each: included.get(each, ()))) for draft in included
        }
        for draft, union in unions.items():
            draft.variables, draft.kinds = union.variables, union.kinds
            draft.cases, draft.others = union.cases, union.others
        return canonical(result)[0]

    def _draft(self, cases: dict[Functor, list[Alternative]] | None = None) -> Type:
        if len(self._included) >= MAX_PARTS:
            raise self._root.error(
                f"this type has more than the limit of {MAX_PARTS} parts; "
                "does a declaration use itself with ever larger parameters?"
            )
        draft = Type(cases=cases)
        self._included[draft] = []
        return draft

    def instance(self, meaning: Meaning, args: tuple[Type, ...]) -> Type:
        if isinstance(meaning, Type):
            return meaning
        if (meaning, args) not in self._instances:
            draft = self._instances[meaning, args] = self._draft()
            if isinstance(meaning, ListOf):
                draft.variables = meaning.partial
                draft.cases = {} if meaning.partial else {(NIL, 0): [()]}
                draft.cases[CONS, 2] = [(args[0], draft)]
            else:
                parameters = dict(zip(meaning.parameters, args, strict=True))
                self._todo.append((draft, meaning.body, _Context(meaning.scope, parameters, meaning)))
        return self._instances[meaning, args]

    def part(self, node: Node, context: _Context) -> Type:
        """The type for an argument. It depends only on the parameters that it uses, so recursion ends."""
        while node.kind in ("union", "tuple") and len(node.children) == 1:
            node = node.children[0]
        if node.kind == "VARIABLE":
            return _parameter(node, context)
        inner = context._replace(declaration=None)
        if node.kind == "named" and len(node.children) == 1:
            meaning = _meaning(node, inner)
            if meaning and (isinstance(meaning, Type) or not _arity(meaning)):
                return self.instance(meaning, ())
        key = (node, tuple(_parameter(leaf, context) for leaf in node.walk() if leaf.kind == "VARIABLE"))
        if key not in self._parts:
            self._parts[key] = self._draft()
            self._todo.append((self._parts[key], node, inner))
        return self._parts[key]

    def _add(self, draft: Type, node: Node, context: _Context) -> None:
        if node.kind == "VARIABLE" or (node.kind == "tuple" and len(node.children) == 1):
            self._included[draft].append(self.part(node, context))
        elif node.kind == "others":
            if node.children[0].text != "_":
                raise node.error("only `_` can stand for a functor")
            draft.others.append(self.part(node.children[1], context))
        elif node.kind == "excluded":
            draft.cases.setdefault(self._constructor(node.children[0], context)[0], [])
        elif node.kind == "named" and (meaning := _meaning(node, context)):
            args = tuple(self.part(arg, context) for arg in node.children[1:])
            self._included[draft].append(self.instance(meaning, args or (ANY,) * _arity(meaning)))
        else:
            functor, args = self._constructor(node, context)
            draft.cases.setdefault(functor, []).append(args)

    def _constructor(self, node: Node, context: _Context) -> tuple[Functor, Alternative]:
        match node.kind:
            case "NUMBER" | "STRING":
                value = node.number if node.kind == "NUMBER" else node.name
                assert not isinstance(value, Var)
                return functor_of(value), ()
            case "named":
                name, *args = node.children
                return (name.name, len(args)), tuple(self.part(arg, context) for arg in args)
            case "infix":
                operator, left, right = _split(node)
                return (operator, 2), (self.part(left, context), self.part(right, context))
            case "list" if not node.children:
                return (NIL, 0), ()
            case "list":
                items = [self.part(item, context) for item in node.children if item.kind != "tail"]
                tail = node.first("tail")
                end = self.part(tail.children[0], context) if tail else self._draft({(NIL, 0): [()]})
                return self._chain((CONS, 2), [*items, end])
            case "tuple" if len(node.children) > 1:
                return self._chain((",", 2), [self.part(item, context) for item in node.children])
        raise node.error("`~` in a type takes a constructor, as in ~[] or ~f(_, _)")

    def _chain(self, functor: Functor, items: Sequence[Type]) -> tuple[Functor, Alternative]:
        """The items, joined from the right by a binary functor."""
        rest = items[-1]
        for item in reversed(items[1:-1]):
            rest = self._draft({functor: [(item, rest)]})
        return functor, (items[0], rest)


def _union(members: Sequence[Type]) -> Type:
    """The union of types. A lone member with constructors stays as it is, so that printed types read back."""
    first, *rest = [member for member in members if member.cases or member.others] or [Type()]
    union = Type(cases=dict(first.cases), others=first.others)
    for member in rest:
        union.include(member)
    union.variables = any(member.variables for member in members)
    union.kinds = frozenset(kind for member in members for kind in member.kinds)
    return union


def _arity(meaning: Meaning) -> int:
    return len(meaning.parameters) if isinstance(meaning, Declaration) else int(isinstance(meaning, ListOf))


def _parameter(node: Node, context: _Context) -> Type:
    if node.text == "_":
        return ANY
    if node.text not in context.parameters:
        hint = near_miss(node.text, context.parameters) or "; `_` stands for any term"
        raise node.error(f"unknown type parameter {node.text}{hint}")
    return context.parameters[node.text]


def _meaning(node: Node, context: _Context) -> Meaning | None:
    """The type that a `named` node names, or None if it is a constructor."""
    name, arity = node.children[0].text, len(node.children) - 1
    if node.children[0].kind == "OPERATOR" or name[0] == "'":
        return None
    meaning = context.scope.lookup(name, arity)
    if context.declaration and name[0] != "$":
        # Including itself would add nothing to a type, so `type pair(A, B) = pair(A, B)` has a constructor.
        return None if meaning is context.declaration else meaning
    arities = context.scope.arities(name)
    if meaning is None and not arity and len(arities) == 1:
        meaning = context.scope.lookup(name, arities[0])  # `tree` is `tree(_)`, as `list` is `list(_)`
    if meaning:
        return meaning
    if arities:
        plural = "" if arities == [1] else "s"
        raise node.error(f"type {name} takes {' or '.join(map(str, arities))} parameter{plural}, not {arity}")
    hint = near_miss(name, context.scope.names())
    if not hint and is_word(name):
        hint = f"; write {quoted(name)} if you mean the {'constructor' if arity else 'atom'}"
    raise node.error(f"unknown type {name}{hint}")


def _split(node: Node) -> tuple[str, Node, Node]:
    """The loosest operator of a chain, by Prolog's usual priorities, and what stands on each side."""
    parts, table = node.children, Operators.standard("swi").infix

    def looseness(index: int) -> tuple[int, int]:
        operator = table.get(parts[index].text, _UNDECLARED_OPERATOR)
        return operator.priority, index if operator.kind == "yfx" else -index

    def joined(side: tuple[Node, ...]) -> Node:
        return side[0] if len(side) == 1 else Node("infix", node.span, side)

    middle = max(range(1, len(parts), 2), key=looseness)
    return parts[middle].text, joined(parts[:middle]), joined(parts[middle + 1 :])
