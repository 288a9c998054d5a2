"""What a program does with each variable: gives it a domain, labels it, computes it, or needs its value.

These are signs of what the author meant. They ignore the order of goals, and no verdict rests on them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import cache, reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from floundercheck.graphs import components
from floundercheck.program.call_graph import CallGraph
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.argument_types import Degree
from floundercheck.program.core.closures import extend, open_lambda, strip_module
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Act, Signature
from floundercheck.program.library.traits import signature_of
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, variables


class Role(Flag):
    DOMAIN = auto()
    LABELLED = auto()
    CONSTRAINED = auto()
    COMPUTED = auto()
    INPUT = auto()


NO_ROLE = Role(0)
_OF_ACT = {Act.BOUNDS: Role.DOMAIN, Act.LABELS: Role.LABELLED, Act.COMPUTES: Role.COMPUTED}
# The goals in a signature that say that the variables of one term are among those of another.
_SHARING = frozenset({"=", "$part", "$same_variables", "$members", "$same_members", "member", "select"})


class Summary(NamedTuple):
    """What a predicate does."""

    arguments: tuple[Role, ...]
    sharing: frozenset[tuple[int, int]] = frozenset()  # the pairs of arguments that may share variables
    anywhere: Role = NO_ROLE  # what it does to any variable, its local ones too


class Use(NamedTuple):
    """A goal that is no control construct. `inside` holds the constructs around it, outermost first."""

    goal: Struct
    summary: Summary
    inside: tuple[Struct, ...]


@dataclass(slots=True)
class Body:
    """The goals of a body, from left to right."""

    uses: list[Use]
    _links: dict[Var, list[tuple[Use, int]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for use in self.uses:
            for start, end in use.summary.sharing:
                for variable in variables(use.goal.args[start]):
                    self._links.setdefault(variable, []).append((use, end))

    @property
    def anywhere(self) -> Role:
        return joined(use.summary.anywhere for use in self.uses)

    def having(self, role: Role, uses: Iterable[Use] | None = None) -> set[Var]:
        """The variables to which these goals give the role, and those that share with them."""
        return self.sharing_with(
            (variable, use)
            for use in (self.uses if uses is None else uses)
            for arg, roles in zip(use.goal.args, use.summary.arguments, strict=True)
            if roles & role
            for variable in variables(arg)
        )

    def sharing_with(self, starts: Iterable[tuple[Var, Use | None]]) -> set[Var]:
        """A path never turns back through the goal that it came by, or all parts of a whole would share."""
        stack = list(starts)
        found = {variable for variable, _ in stack}
        followed: set[tuple[int, int]] = set()
        while stack:
            variable, latest = stack.pop()
            for use, end in self._links.get(variable, ()):
                if use is not latest and (id(use), end) not in followed:
                    followed.add((id(use), end))
                    found.update(others := variables(use.goal.args[end]))
                    stack += ((other, use) for other in others)
        return found


class Roles:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.graph = CallGraph(program)
        self._summaries: dict[Predicate, Summary] = {}

    def of(self, predicate: Predicate) -> Summary:
        if predicate not in self._summaries:
            for group in components([predicate], self.graph.callees, self._summaries):
                self._summaries |= {each: Summary((NO_ROLE,) * each.arity) for each in group}
                is_recursive = len(group) > 1 or group[0] in self.graph.callees(group[0])
                while sum(map(self._update, group)) and is_recursive:
                    pass
        return self._summaries[predicate]

    def body(self, goal: Term, module: str) -> Body:
        return Body(list(self._uses(goal, module, ())))

    def _update(self, predicate: Predicate) -> bool:
        """Whether its summary has grown."""
        old = self._summaries[predicate]
        arguments, sharing, anywhere = list(old.arguments), set(old.sharing), old.anywhere
        for clause in predicate.clauses:
            body = self.body(clause.body, clause.module)
            anywhere |= body.anywhere
            heads = [set(variables(arg)) for arg in clause.args]
            for role in body.anywhere:
                having = body.having(role)
                for position, own in enumerate(heads):
                    arguments[position] |= role if own & having else NO_ROLE
            for position, own in enumerate(heads):
                shared = body.sharing_with((variable, None) for variable in own)
                sharing |= {
                    (position, n) for n, other in enumerate(heads) if n != position and shared & other
                }
        self._summaries[predicate] = Summary(tuple(arguments), frozenset(sharing), anywhere)
        return self._summaries[predicate] != old

    def _uses(self, term: Term, module: str, inside: tuple[Struct, ...]) -> Iterator[Use]:
        stack = [(term, module, inside)]
        while stack:
            term, module, inside = stack.pop()
            goal, module = strip_module(term, module)
            if type(goal) is not Struct:
                continue
            key = goal.name, len(goal.args)
            predicate = self.program.resolve(module, *key)
            if predicate.clauses and not predicate.builtin:
                yield Use(goal, self.of(predicate), inside)
            elif parts := list(_called(goal)):
                around = inside if goal.name == "," else (*inside, goal)
                stack += ((part, module, around) for part in reversed(parts))
            else:
                yield Use(goal, built_in_summary(key), inside)


def joined(roles: Iterable[Role]) -> Role:
    return reduce(or_, roles, NO_ROLE)


@cache
def built_in_summary(key: Key) -> Summary:
    """Read off its signature. What a calculation, a comparison or a domain needs to be ground is an input."""
    if (signature := signature_of(key)) is None:
        return Summary((NO_ROLE,) * key[1])
    if "constraint" in signature.traits:
        return Summary((Role.CONSTRAINED,) * key[1], anywhere=Role.CONSTRAINED)
    roles = {term: _OF_ACT[act] for act, term in signature.effects if act in _OF_ACT}
    if "guard" in signature.traits or signature.acted_on(Act.BOUNDS, Act.COMPUTES):
        needed = {term: (type_.element or type_).degree for term, type_ in signature.suffices[0]}
        roles = {term: Role.INPUT for term, degree in needed.items() if degree is Degree.GROUND} | roles
    arguments = tuple(roles.get(arg, NO_ROLE) for arg in signature.args)
    return Summary(arguments, frozenset(_sharing(signature)), joined(arguments))


def _sharing(signature: Signature) -> Iterator[tuple[int, int]]:
    positions = {arg: [position] for position, arg in enumerate(signature.args)}
    for goal in () if "observer" in signature.traits else signature.relation:
        if type(goal) is Struct and goal.name in _SHARING:
            one, other = ([n for v in variables(arg) for n in positions.get(v, ())] for arg in goal.args[:2])
            positions |= {local: one for local in variables(goal.args[1]) if local not in positions}
            yield from (*product(one, other), *product(other, one))


def _called(goal: Struct) -> Iterator[Term]:
    """The goals that a construct calls. A list stands for each of its elements."""
    if is_connective(goal) or has_functor(goal, "|", 2):
        yield from goal.args
        return
    signature = signature_of((goal.name, len(goal.args)))
    for position, type_ in signature.closures.items() if signature else ():
        arg, others = goal.args[position], goal.args[1:]
        extra = (*others, Var())[:2] if type_.name == "grammar" else others
        if not type_.extra:
            yield arg
        elif type_.extra == len(extra) and type(closure := strip_module(arg, "")[0]) is Struct:
            opened = open_lambda(closure, extra)
            yield opened[1] if opened else extend(closure, extra)
