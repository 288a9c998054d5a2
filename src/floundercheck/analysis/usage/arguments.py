"""What a predicate does with each argument: gives it a domain, labels it, computes it, or needs its value.

The rules of its summary are followed once more, so closures and lambdas are as the solver found them. The
order of goals is ignored, since a delayed goal may run at any time.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Flag, auto
from functools import cache, partial, reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from floundercheck.analysis.horn import formulas
from floundercheck.analysis.horn.formulas import Atom, Formula
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.transfer import transfer
from floundercheck.analysis.summaries.walk import Context, Walk
from floundercheck.graphs import components
from floundercheck.program.core.argument_types import Degree
from floundercheck.program.core.goals import TRUE, Call, Goal, Unify
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Act, Signature
from floundercheck.program.library.traits import signature_of
from floundercheck.syntax.terms import Struct, Term, Var, variables


class Role(Flag):
    DOMAIN = auto()
    LABELLED = auto()
    COMPUTED = auto()
    INPUT = auto()
    COPIED = auto()  # it is a term that is copied, or the copy; what only shares with those is not


NO_ROLE = Role(0)
_OF_ACT = {Act.BOUNDS: Role.DOMAIN, Act.LABELS: Role.LABELLED, Act.COMPUTES: Role.COMPUTED}
# The goals in a signature that say that the variables of one term are among those of another.
_SHARING = frozenset({"=", "$part", "$same_variables", "$members", "$same_members", "member", "select"})


class Usage(NamedTuple):
    """What a predicate does with its arguments."""

    roles: tuple[Role, ...]
    sharing: frozenset[tuple[int, int]] = frozenset()  # the pairs of arguments that may share variables
    anywhere: Role = NO_ROLE  # what it does to any variable, its local ones too


class _Use(NamedTuple):
    """One goal of a rule: its arguments, and the usage of a built-in or the summary of any other callee."""

    args: Sequence[Term]
    callee: Usage | Summary


class Usages:
    def __init__(self, table: Summaries) -> None:
        self._table = table.written
        self._known: dict[Summary, Usage] = {}

    def of(self, predicate: Predicate) -> Usage:
        return self._solved(self._table.relation(predicate))

    def in_goal(self, goal: Term, module: str, role: Role) -> set[Var]:
        """The variables to which a goal gives the role."""
        roles = self._solved(self._table.query(goal, module, None)).roles
        return {variable for variable, own in zip(variables(goal), roles, strict=False) if own & role}

    def _solved(self, root: Summary) -> Usage:
        for group in components([root], Summary.callees, self._known):
            rules = {each: list(self._rules(each)) for each in group}
            self._known |= {each: Usage((NO_ROLE,) * len(rules[each][0][0])) for each in group if rules[each]}
            self._known |= {each: Usage((NO_ROLE,) * each.arity) for each in group if not rules[each]}
            is_recursive = len(group) > 1 or group[0] in group[0].callees()
            while sum(self._update(each, *rule) for each in group for rule in rules[each]) and is_recursive:
                pass
        return self._known[root]

    def _rules(self, summary: Summary) -> Iterator[tuple[Sequence[Term], list[_Use]]]:
        """The head and the goals of each rule."""
        uses = {rule: list[_Use]() for rule in self._table.rules(summary)}
        self._table.follow(
            summary, {rule: partial(_note, uses[rule]) for rule in uses if rule.goal is not TRUE}
        )
        return ((rule.head, own) for rule, own in uses.items() if own or variables(*rule.head))

    def _update(self, summary: Summary, head: Sequence[Term], uses: list[_Use]) -> bool:
        """Takes in what one rule does, and says whether that is news."""
        old = self._known[summary]
        goals = [
            (args, callee if isinstance(callee, Usage) else self._known.get(callee, Usage(())))
            for args, callee in uses
        ]
        links, anywhere = _Links(goals), _joined(usage.anywhere for _, usage in goals)
        heads = [set(variables(arg)) for arg in head]
        roles, sharing = list(old.roles), set(old.sharing)
        for role in anywhere:
            starts = [
                (variable, number)
                for number, (args, usage) in enumerate(goals)
                for arg, own in zip(args, usage.roles, strict=False)
                if own & role
                for variable in variables(arg)
            ]
            having = set(dict(starts)) if role is Role.COPIED else links.sharing_with(starts)
            roles = [each | role if own & having else each for each, own in zip(roles, heads, strict=True)]
        for position, own in enumerate(heads):
            shared = links.sharing_with((variable, None) for variable in own)
            sharing |= {(position, n) for n, other in enumerate(heads) if n != position and shared & other}
        self._known[summary] = Usage(tuple(roles), frozenset(sharing), old.anywhere | anywhere)
        return self._known[summary] != old


class _Links:
    """Which variables of a rule may share with which, through its goals. A goal is known by its number."""

    def __init__(self, goals: Sequence[tuple[Sequence[Term], Usage]]) -> None:
        self._goals = goals
        self._ends: dict[Var, list[tuple[int, int]]] = {}
        for number, (args, usage) in enumerate(goals):
            for start, end in usage.sharing:
                for variable in variables(args[start]):
                    self._ends.setdefault(variable, []).append((number, end))

    def sharing_with(self, starts: Iterable[tuple[Var, int | None]]) -> set[Var]:
        """The variables that may share with the `starts`, each of which comes with the goal it was found in.

        No goal is passed through twice in a row: in `L = [A, B]`, both A and B share with L, but not with
        each other.
        """
        stack = list(starts)
        found = {variable for variable, _ in stack}
        followed: set[tuple[int, int]] = set()
        while stack:
            variable, latest = stack.pop()
            for number, end in self._ends.get(variable, ()):
                if number != latest and (number, end) not in followed:
                    followed.add((number, end))
                    found.update(others := variables(self._goals[number][0][end]))
                    stack += ((other, number) for other in others)
        return found


def _note(uses: list[_Use], walk: Walk, goal: Goal, at: Context) -> Formula:
    """Follows a goal as the solver does, and adds it to `uses` unless it is inside a built-in."""
    formula = transfer(walk, goal, at)
    if type(goal) is Unify and not at.call:
        uses.append(_Use([at.term(goal.left), at.term(goal.right)], _UNIFICATION))
    elif type(goal) is Call and not at.call:
        predicate = goal.predicate
        if predicate.builtin:
            uses.append(_Use([at.term(arg) for arg in goal.args], built_in_usage(predicate.key)))
        if predicate.meta_arguments or not predicate.relation:
            atoms = (each for each in formulas.walk(formula, asides=True) if type(each) is Atom)
            uses += (_Use(each.args, each.relation) for each in atoms if type(each.relation) is Summary)
    return formula


_UNIFICATION = Usage((NO_ROLE, NO_ROLE), frozenset({(0, 1), (1, 0)}))


def _joined(roles: Iterable[Role]) -> Role:
    return reduce(or_, roles, NO_ROLE)


@cache
def built_in_usage(key: Key) -> Usage:
    """A built-in's usage, read off its signature.

    What a calculation, a comparison or a domain needs to be ground is an input.
    """
    if (signature := signature_of(key)) is None or "constraint" in signature.traits:
        return Usage((NO_ROLE,) * key[1])
    roles = {term: _OF_ACT[act] for act, term in signature.effects if act in _OF_ACT}
    if "guard" in signature.traits or signature.acted_on(Act.BOUNDS, Act.COMPUTES):
        needed = {term: (type_.element or type_).degree for term, type_ in signature.suffices[0]}
        roles = {term: Role.INPUT for term, degree in needed.items() if degree is Degree.GROUND} | roles
    if key[1] == 2 and signature.effects == ((Act.COPIES, signature.args[0]),):
        roles = dict.fromkeys(signature.args, Role.COPIED)
    arguments = tuple(roles.get(arg, NO_ROLE) for arg in signature.args)
    return Usage(arguments, frozenset(_sharing(signature)), _joined(arguments))


def _sharing(signature: Signature) -> Iterator[tuple[int, int]]:
    positions = {arg: [position] for position, arg in enumerate(signature.args)}
    for goal in () if "observer" in signature.traits else signature.relation:
        if type(goal) is Struct and goal.name in _SHARING:
            one, other = ([n for v in variables(arg) for n in positions.get(v, ())] for arg in goal.args[:2])
            positions |= {local: one for local in variables(goal.args[1]) if local not in positions}
            yield from (*product(one, other), *product(other, one))
