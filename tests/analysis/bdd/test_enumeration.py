"""The three least models and the safe calls, against plain enumeration of the paper's T_P^f.

A term is a string (a variable or a constant) or a tuple (functor, *arguments). A state is a pair of a
shape and whether the term is ground; a domain that does not look at one of the two has None there.
"""

import random
from collections import defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

import pytest
from support.membership import bound, compounds, is_member

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.proof.safe_modes import safe_calls, safe_modes
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.domains import LISTS, POS, Domain
from floundercheck.domain.types import GROUND, LIST, PARTIAL_LIST, VAR
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.terms import CONS, NIL, Struct, Var, variables


class Abstraction(NamedTuple):
    domain: Domain
    shapes: bool
    groundness: bool

    def seen(self, shape, ground):
        return (shape if self.shapes else None, ground if self.groundness else None)

    @property
    def states(self):
        unbound = [("var", False), ("partial", False)]
        every = unbound + list(product(["list", "other"], [False, True]))
        return list(dict.fromkeys(self.seen(*state) for state in every))

    def apply(self, functor, args):
        shape = "list" if functor == NIL else "other"
        if functor == CONS:
            shape = "partial" if args[1][0] == "var" else args[1][0]
        return self.seen(shape, all(ground for _, ground in args))

    def state(self, term, values):
        if isinstance(term, str):
            return values[term] if term in values else self.apply(term, [])
        return self.apply(term[0], [self.state(arg, values) for arg in term[1:]])

    def concrete_state(self, term):
        if isinstance(term, Var):
            return self.seen("var", False)
        return self.apply(term.name, [self.concrete_state(arg) for arg in term.args])


ABSTRACTIONS = {
    "pos": Abstraction(Domain((POS,)), shapes=False, groundness=True),
    "lists": Abstraction(Domain((LISTS,)), shapes=True, groundness=False),
    "product": Abstraction(Domain((LISTS, POS)), shapes=True, groundness=True),
}
each_domain = pytest.mark.parametrize("abstraction", ABSTRACTIONS.values(), ids=ABSTRACTIONS)


class HornProgram(NamedTuple):
    arities: dict
    clauses: list  # lists of atoms, the head first
    delays: list  # (predicate, condition)


def random_term(rng, names, depth):
    if depth == 0 or rng.random() < 0.55:
        return rng.choice(names) if rng.random() < 0.8 else rng.choice([NIL, NIL, "a"])
    functor, arity = rng.choice([(CONS, 2), (CONS, 2), (CONS, 2), ("f", 1), ("g", 2)])
    return (functor, *(random_term(rng, names, depth - 1) for _ in range(arity)))


def random_condition(rng, arity, depth=2):
    if depth == 0 or rng.random() < 0.5:
        return (rng.choice(["var", "var", "nonground"]), rng.randrange(arity))
    return (rng.choice(",,;"), *(random_condition(rng, arity, depth - 1) for _ in range(2)))


def random_program(seed, widest=3):
    rng = random.Random(seed)
    arities = {"p": widest, "q": rng.randint(1, 3), "r": rng.randint(1, 2), "s": rng.randint(0, 2)}

    def atom(name, names, depth):
        return (name, *(random_term(rng, names, depth) for _ in range(arities[name])))

    clauses = []
    for name in arities:
        for number in range(rng.randint(1, 3)):
            names = "ABCD"[: rng.randint(2, 4)]
            callees = rng.choices(list(arities), k=rng.randint(1, 3) if number else rng.random() < 0.25)
            body = [atom(callee, names, rng.choice([0, 0, 2])) for callee in callees]
            clauses.append([atom(name, names, 2), *body])
    waiting = [name for name in rng.choices(list(arities), k=rng.randint(1, 3)) if arities[name]]
    return HornProgram(arities, clauses, [(name, random_condition(rng, arities[name])) for name in waiting])


def wide_program(seed, arity):
    """Recursive clauses that permute their arguments, over a table of facts."""
    rng = random.Random(seed)
    names = "ABCDEFGHIJ"[:arity]

    def atom(name):
        args = rng.sample(names, arity)
        args[rng.randrange(arity)] = random_term(rng, names, 1)
        return (name, *args)

    clauses = [[atom(name), *map(atom, rng.choices("pq", k=rng.randint(1, 2)))] for name in "ppq"]
    clauses.append([("q", *rng.choices([*names[: arity // 2], NIL], k=arity))])
    clauses += [[("r", random_term(rng, "A", 2), rng.choice(["a", "b", NIL, "A"]))] for _ in range(20)]
    clauses[0].append(("r", *rng.sample(names, 2)))
    delays = [("q", (",", random_condition(rng, arity), random_condition(rng, arity)))]
    return HornProgram({"p": arity, "q": arity, "r": 2}, clauses, delays)


def term_text(term):
    if isinstance(term, str):
        return term
    functor, *args = map(term_text, term)
    if functor == CONS:
        return f"[{args[0]}|{args[1]}]"
    return f"{functor}({', '.join(args)})" if args else functor


def condition_text(condition):
    kind, *parts = condition
    return f"({kind.join(map(condition_text, parts))})" if kind in ",;" else f"{kind}(X{parts[0]})"


def program_text(program):
    lines = []
    for name, condition in program.delays:
        head = term_text((name, *(f"X{n}" for n in range(program.arities[name]))))
        lines.append(f":- delay {head} if {condition_text(condition)}.")
    for head, *body in program.clauses:
        lines.append(f"{term_text(head)} :- {', '.join(map(term_text, body)) or 'true'}.")
    return "\n".join(lines)


def waits(condition, args):
    """Where the domain cannot tell, whether some terms in these states would."""
    kind, *parts = condition
    if kind in ",;":
        return (all if kind == "," else any)(waits(part, args) for part in parts)
    shape, ground = args[parts[0]]
    return not ground and (kind == "nonground" or shape in ("var", None))


def names_in(term):
    if isinstance(term, str):
        return {term} if term.isupper() else set()
    return set().union(*map(names_in, term[1:]))


def least_models(program, abstraction):
    """The atoms of P's model; and of T_P^f's least fixed point, all of them and the flagged ones."""
    instances = set()
    for clause in program.clauses:
        names = sorted(names_in(("clause", *clause)))
        for choice in product(abstraction.states, repeat=len(names)):
            values = dict(zip(names, choice, strict=True))
            instances.add(tuple((p, *(abstraction.state(a, values) for a in args)) for p, *args in clause))
    delayed = {
        (name, *args)
        for name, condition in program.delays
        for args in product(abstraction.states, repeat=program.arities[name])
        if waits(condition, args)
    }

    def fixed_point(start):
        atoms, flagged, size = set(start), set(start), None
        while size != (size := len(atoms) + len(flagged)):
            for head, *body in instances:
                if atoms.issuperset(body):
                    atoms.add(head)
                    if not flagged.isdisjoint(body):
                        flagged.add(head)
        return atoms, flagged

    return fixed_point(())[0], *fixed_point(delayed)


def rows_of(name, atoms):
    return frozenset(atom[1:] for atom in atoms if atom[0] == name)


def as_bdd(rows, like):
    """The rows of states, over the variables of the tuples `like`."""
    space = like.space

    @cache
    def having(position, state):
        shape, ground = state
        holds = {VAR: shape == "var", PARTIAL_LIST: shape in ("var", "partial"), LIST: shape == "list"}
        holds[GROUND] = ground
        bits = [(like.test(position, type_), holds[type_]) for type_ in like.columns[position]]
        return space.all_of(bit if is_set else ~bit for bit, is_set in bits)

    @cache
    def build(rows, position):
        if position == len(like.signature):
            return space.true if rows else space.false
        rests = defaultdict(set)
        for row in rows:
            rests[row[0]].add(row[1:])
        return space.any_of(having(position, s) & build(frozenset(rests[s]), position + 1) for s in rests)

    return build(frozenset(rows), 0)


def analysed(program, abstraction, budget=Budget()):  # noqa: B008
    loaded = load_text(program_text(program))
    assert not loaded.diagnostics
    horn = Summaries(loaded)
    analysis = Analysis(horn, Layout(abstraction.domain), budget)
    return {predicate.name: analysis.models(horn.relation(predicate)) for predicate in loaded.predicates}


def assert_least(programs, abstraction):
    distinct = 0
    for program in programs:
        expected = least_models(program, abstraction)
        for name, models in analysed(program, abstraction).items():
            assert models.exact
            rows = [rows_of(name, atoms) for atoms in expected]
            distinct += len({frozenset(), *rows}) == 4
            for stage, found, wanted in zip(["p", "sf", "f"], models[:3], rows, strict=True):
                assert found.bdd == as_bdd(wanted, found), f"{stage} of {name} in\n{program_text(program)}"
    assert distinct >= len(programs) / 6, "too few predicates tell the three stages apart"


@each_domain
@pytest.mark.parametrize(("widest", "count"), [(3, 60), (5, 12), (6, 6)])
def test_every_stage_is_the_least_model(abstraction, widest, count):
    assert_least([random_program(f"{widest} {seed}", widest) for seed in range(count)], abstraction)


@pytest.mark.parametrize(("domain", "arity", "count"), [("pos", 6, 20), ("pos", 9, 10), ("lists", 6, 3)])
def test_wide_predicates_and_tables_get_the_least_model(domain, arity, count):
    assert_least([wide_program(seed, arity) for seed in range(count)], ABSTRACTIONS[domain])


def test_past_the_budget_models_only_grow_and_say_so():
    abstraction, larger = ABSTRACTIONS["product"], 0
    for seed in range(20):
        program = random_program(seed)
        expected = least_models(program, abstraction)
        for name, models in analysed(program, abstraction, Budget(size=8 + 2 * seed)).items():
            for found, atoms in zip(models[:3], expected, strict=True):
                least = as_bdd(rows_of(name, atoms), found)
                assert least & found.bdd == least, program_text(program)
                assert found.bdd == least or not models.exact, program_text(program)
                larger += found.bdd != least
    assert larger >= 20


@cache
def small_calls(abstraction):
    """Small terms, each with the states of its instances."""
    leaves = [Var(), Var(), Struct(NIL), Struct("a")]
    shallow = leaves + compounds([(CONS, 2), ("f", 1)], leaves)
    reached = {}
    for term in shallow + compounds([(CONS, 2)], shallow)[::7]:
        unbound = variables(term)
        choices = product(shallow, repeat=len(unbound))
        instances = (bound(term, dict(zip(unbound, choice, strict=True))) for choice in choices)
        reached[term] = frozenset(map(abstraction.concrete_state, instances))
    return reached


def floundering_models(abstraction):
    for seed in range(40):
        program = random_program(seed)
        flagged = least_models(program, abstraction)[2]
        for name, models in analysed(program, abstraction).items():
            yield models.f, rows_of(name, flagged)


def may_flounder(arguments, rows):
    """`arguments` has a set of states for each position."""
    return any(all(state in among for state, among in zip(row, arguments, strict=True)) for row in rows)


@each_domain
def test_safe_calls_are_those_with_no_floundering_instance(abstraction):
    after = defaultdict(set)
    for term, reached in small_calls(abstraction).items():
        after[abstraction.concrete_state(term)] |= reached
    partly_safe = 0
    for floundering, rows in floundering_models(abstraction):
        calls = list(product(abstraction.states, repeat=len(floundering.signature)))
        safe = [call for call in calls if not may_flounder([after[state] for state in call], rows)]
        assert safe_calls(floundering).bdd == as_bdd(safe, floundering)
        partly_safe += 0 < len(safe) < len(calls)
    assert partly_safe >= 10


@each_domain
def test_safe_modes_are_the_weakest_whose_calls_have_no_floundering_instance(abstraction):
    names = abstraction.domain.names
    offered = ["any"] + ["ground"] * abstraction.groundness + ["nonvar", "l"] * abstraction.shapes
    calls = small_calls(abstraction)
    after = {
        name: frozenset().union(*(reached for term, reached in calls.items() if is_member(term, type_)))
        for type_, name in names.items()
        if name in offered
    }

    def covers(weak, strong):
        return all(after[a] >= after[b] for a, b in zip(weak, strong, strict=True))

    several = 0
    for floundering, rows in floundering_models(abstraction):
        modes = product(offered, repeat=len(floundering.signature))
        safe = [mode for mode in modes if not may_flounder([after[name] for name in mode], rows)]
        weakest = [mode for mode in safe if not any(covers(other, mode) for other in safe if other != mode)]
        found = [tuple(argument.type_name for argument in mode) for mode in safe_modes(floundering, names)]
        assert sorted(found) == sorted(weakest)
        several += len(weakest) > 1
    assert several >= 5
