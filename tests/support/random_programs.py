"""Seeded programs that mix delays with the rest of Prolog, each with goals and modes to ask about.

Only the predicates that walk a structure are recursive, so nearly every goal terminates. Sorts and a guess
at what is ground keep goals from failing at once; now and then both are ignored.
"""

import itertools
import random
import re
from typing import NamedTuple

from support import goal_templates as templates

from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.types import (
    ANY,
    GROUND,
    INT,
    LIST,
    NONVAR,
    PARTIAL_LIST,
    VAR,
    Type,
    canonical,
    list_of,
)

GOALS_EACH, MODES_EACH, INSTANCES_EACH = 10, 2, 6
ILL_TYPED = 0.03
SORTS = "aiiiltpml"

_HOLE = re.compile(r"(\$[GCTW]|\$[<>?=][a-z]\d?)")


class Case(NamedTuple):
    module: str
    text: str
    goals: list[str]
    modes: dict[Mode, list[str]]  # each with calls that are in it
    copies: bool


def _tree():
    draft = Type(cases={("leaf", 0): [()]})
    draft.cases["node", 3] = [(draft, ANY, draft)]
    return canonical(draft)[0]


# For each sort, the type of the terms that are complete but for their integers.
_SKELETONS = {
    "i": Argument(INT, "int"),
    "l": Argument(LIST, "list"),
    "m": Argument(list_of(LIST), "list(list)"),
    "p": Argument(list_of(canonical(Type(cases={("-", 2): [(GROUND, ANY)]}))[0]), "list(ground-any)"),
    "t": Argument(_tree(), "tree"),
}


def _term(rng, sort, leaf, depth=2):
    """A term with a functor of the sort. `leaf(sort)` may give a variable to stand for a part of it."""
    choices = templates.CONSTRUCTORS[sort]

    def part(found):
        return leaf(found[1]) or _term(rng, found[1], leaf, depth - 1)

    return re.sub(r"\{(.)\}", part, rng.choice(choices) if depth > 0 else choices[0])


class _Scope:
    """The variables of one clause or query. A variable's name starts with its sort."""

    def __init__(self, builder):
        self.builder, self.rng = builder, builder.rng
        self.names, self.ready, self.awaited = [], [], []
        self.numbers = itertools.count()

    def fresh(self, sort):
        self.names.append(f"{sort.upper()}{next(self.numbers)}")
        return self.names[-1]

    def variable(self, sort, among, reuse):
        known = [name for name in among if name[0] == sort.upper()]
        return self.rng.choice(known) if known and self.rng.random() < reuse else None

    def term(self, role, sort):
        rng = self.rng
        if rng.random() < ILL_TYPED:
            role, sort = rng.choice([(role, rng.choice(SORTS)), ("=", sort)])
        if role == "<":
            ready = self.variable(sort, self.ready, 0.8)
            return ready or _term(rng, sort, lambda part: self.variable(part, self.ready, 0.4))
        if role == "=":
            if rng.random() < 0.6:
                return self.term("?", sort)
            return _term(rng, sort, lambda part: rng.random() < 0.35 and self.term("?", part))
        unbound = [name for name in self.names if name not in self.ready]
        name = self.variable(sort, unbound if role == ">" else self.names, 0.7) or self.fresh(sort)
        (self.ready if role == ">" else self.awaited).append(name)
        return name

    def fill(self, template, depth):
        rng, listed = self.rng, self.rng.choice("llpm")
        sorts = {"x": self.sort(), "y": self.sort(), "s": listed, "e": templates.ELEMENTS[listed]}
        pieces = _HOLE.split(re.sub(r"(?<=[A-Z])#", f"_{next(self.numbers)}", template))
        numbered = {}
        # Outputs come last, so that a goal does not take its own for an input.
        for n in sorted(range(1, len(pieces), 2), key=lambda n: pieces[n][1] == ">"):
            hole = pieces[n]
            if hole == "$G":
                count = rng.choice([1, 1, 1, 2])
                pieces[n] = f"({', '.join(self.goal(depth - 1) for _ in range(count))})"
            elif hole == "$T":
                pieces[n] = self.fill(rng.choice(templates.TYPE_TESTS.strip().splitlines()), 0)
            elif hole == "$W":
                pieces[n] = "freeze(_, true)"
            elif hole == "$C":
                pieces[n] = self.call(rng.choice(list(self.builder.signatures)))
            else:
                pieces[n] = numbered.get(hole) or self.term(hole[1], sorts.get(hole[2], hole[2]))
                if hole[-1].isdigit():
                    numbered[hole] = pieces[n]
        return "".join(pieces)

    def sort(self):
        """Mostly one that is in use, so that goals share variables."""
        return self.rng.choice([name[0].lower() for name in self.names] * 3 + list(SORTS))

    def goal(self, depth):
        choices = self.rng.choice(self.builder.groups).strip().splitlines()
        return self.fill(self.rng.choice([t for t in choices if depth > 0 or "$G" not in t]), depth)

    def call(self, name):
        roles = {"<": "<<<<<<=?", ">": ">>>>>>>="}
        holes = [f"${self.rng.choice(roles[role])}{sort}" for role, sort in self.builder.signatures[name]]
        return self.fill(f"{name}({', '.join(holes)})", 0)

    def closing(self, outputs=()):
        """Goals that bind most of what is waited for."""
        unbound = [name for name in dict.fromkeys([*self.awaited, *outputs]) if name not in self.ready]
        chosen = [name for name in unbound if self.rng.random() < 0.85]
        return [f"{name} = {self.term('<', name[0].lower())}" for name in chosen]


class _Builder:
    def __init__(self, rng, groups, *, guards):
        self.rng, self.groups, self.guards = rng, groups, guards
        self.lines = []
        self.signatures = {}  # the role and sort of each argument
        self.numbers = itertools.count()

    def walker(self, kind, sort, guarded):
        """Defines a map or a fold over the sort. A guarded one waits for the structure."""
        rng, name = self.rng, f"{kind}{next(self.numbers)}"
        clauses, labels, end, rest = {
            "map": (templates.MAPS, templates.MAP_LABELS, templates.CONSTRUCTORS[sort][0], ["Y"]),
            "fold": (templates.FOLDS, templates.FOLD_LABELS, "A", ["Y", "Z"]),
        }[kind]
        row = self.walker(kind, "l", guarded) if sort == "m" else None
        head, args = name, ", ".join(["X", *rest])
        if guarded and rng.random() < 0.5:
            other = "-" if kind == "map" and rng.random() < 0.4 else "?"
            self.lines.append(f":- block {name}(-, {', '.join(other * len(rest))}).")
        elif guarded:
            head, wait = f"{name}_now", rng.choice(["freeze(X", "when(nonvar(X)", "when(ground(X)"])
            self.lines.append(f"{name}({args}) :- {wait}, {head}({args})).")
        parts = {"self": name, "row": row, "label": rng.choice(labels), "end": rng.choice([end] * 9 + ["_"])}
        self.lines += [f"{head}{clause.format(**parts)}." for clause in clauses[sort]]
        return name

    def pipeline(self):
        """A producer, and consumers that may start before it."""
        rng, name, sort = self.rng, f"pipe{next(self.numbers)}", self.rng.choice("lptm")
        first = self.walker("map", sort, rng.random() < 0.4)
        goals, last = [f"{first}(In, Mid)"], "Mid"
        if rng.random() < 0.4:
            goals, last = [*goals, f"{self.walker('map', sort, True)}(Mid, End)"], "End"
        goals.append(f"{self.walker('fold', sort, True)}({last}, 1, Out)")
        if rng.random() < 0.4:
            goals.append(f"{self.walker('fold', sort, True)}(Mid, {rng.choice(['1', 'Out'])}, _)")
        rng.shuffle(goals)
        self.lines.append(f"{name}(In, Out) :- {', '.join(goals)}.")
        self.signatures |= {first: [("<", sort), (">", sort)], name: [("<", sort), (">", "i")]}

    def predicate(self):
        rng, name = self.rng, f"p{next(self.numbers)}"
        signature = [(rng.choice("<<>"), rng.choice(SORTS)) for _ in range(rng.randint(1, 3))]
        for _ in range(rng.choice([0, 0, 0, 0, 0, 1, 1, 2])):
            marks = rng.sample(["-", *rng.choices("-??", k=len(signature) - 1)], len(signature))
            self.lines.append(f":- block {name}({', '.join(marks)}).")
        self.lines += [self.clause(name, signature) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
        self.signatures[name] = signature

    def clause(self, name, signature):
        rng, scope, head, outputs = self.rng, _Scope(self), [], []
        for role, sort in signature:
            count = len(scope.names)
            repeated = self.guards and scope.variable(sort, scope.names, 0.3)
            head.append(
                repeated or (scope.fresh(sort) if rng.random() < 0.85 else _term(rng, sort, scope.fresh))
            )
            (scope.ready if role == "<" else outputs).extend(scope.names[count:])
        body = [scope.fill("$T, !", 0)] if self.guards and rng.random() < 0.4 else []
        body += [scope.goal(rng.choice([1, 1, 2])) for _ in range(rng.randint(1, 3))]
        return f"{name}({', '.join(head)}) :- {', '.join(body + scope.closing(outputs))}."

    def query(self):
        rng, scope = self.rng, _Scope(self)
        goals = [scope.call(rng.choice(list(self.signatures)))]
        if rng.random() < (0.6 if self.guards else 0.3):
            goals.insert(rng.randint(0, 1), scope.goal(1))
        return ", ".join(goals + scope.closing())

    def mode(self):
        """A mode, with calls that are in it."""
        name = self.rng.choice(list(self.signatures))
        args, makers = zip(*(self.argument(*each) for each in self.signatures[name]), strict=True)
        calls = [f"{name}({', '.join(make() for make in makers)})" for _ in range(INSTANCES_EACH)]
        return Mode(name, args), calls

    def argument(self, role, sort):
        rng = self.rng

        def variable():
            return rng.choice(["X", "Y", "_", "_"])

        def maker(open_sorts, top=None):
            def make():
                chosen = top or (rng.choice(SORTS) if rng.random() < 0.1 else sort)
                return _term(
                    rng, chosen, lambda part: part in open_sorts and rng.random() < 0.5 and variable()
                )

            return make

        nonvar = maker(templates.CONSTRUCTORS)
        anything = (Argument(ANY, "any"), lambda: variable() if rng.random() < 0.6 else nonvar())
        ground = (Argument(GROUND, "ground"), maker(""))
        skeleton = (_SKELETONS[sort], maker("i", sort)) if sort in _SKELETONS else ground
        rare = [
            (Argument(NONVAR, "nonvar"), nonvar),
            (Argument(VAR, "var"), variable),
            (Argument(PARTIAL_LIST, "incomplete_list"), lambda: rng.choice(["X", "[1|_]", "[X,Y|_]"])),
        ]
        output = (Argument(ANY, "any", is_output=True), lambda: "_" if rng.random() < 0.8 else maker("")())
        usual = [ground, skeleton] * 3 + [anything] if role == "<" else [output if self.guards else anything]
        return rng.choice(rare if rng.random() < 0.12 else usual)


def random_case(seed, *, constraints=False, guards=False, needs=False):
    """With `guards`, much turns on what is known at the call. With `needs`, many goals need a value."""
    rng = random.Random(f"{seed} {constraints}")
    copies = rng.random() < (0.25 if constraints else 0.5)
    groups = [templates.BINDINGS, templates.DELAYS, "$C"] * 2
    groups += [templates.CONTROL, templates.CONTROL, templates.META_CALLS, templates.BUILT_INS]
    groups += ([templates.COPIES] * 4 + [templates.COPIES_OF_GOALS] * 2) * copies
    groups += [templates.CONSTRAINTS] * 10 * constraints
    libraries = ["yall"] * (copies and rng.random() < 0.5) + ["clpfd"] * constraints
    if guards:
        groups += [templates.GUARDS] * 8 + ["$C"] * 3 + [templates.EXPRESSIONS] * 14 * constraints
    groups += [templates.NEEDS] * 6 * needs
    is_lazy = guards and not copies and rng.random() < 0.3
    builder = _Builder(rng, groups + [templates.LAZY_INPUT] * 6 * is_lazy, guards=guards)
    builder.pipeline()
    for _ in range(rng.randint(3, 5)):
        builder.predicate()
    module = f"case{seed}"
    header = [f":- module({module}, []).", *(f":- use_module(library({name}))." for name in libraries)]
    text = "\n".join([*header, templates.PRELUDE + templates.LAZY_PRELUDE * is_lazy, *builder.lines, ""])
    goals = {}
    while len(goals) < GOALS_EACH:
        goals[builder.query()] = None
    return Case(module, text, list(goals), dict(builder.mode() for _ in range(MODES_EACH)), copies)
