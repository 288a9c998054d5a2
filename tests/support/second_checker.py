"""A checker of models for `pos` and `lists`, by enumeration. It shares no code with the product.

A term is a variable's name, "[]", "a", ("f", Term) or (".", Head, Tail). A model maps (name, suffix)
to a set of tuples of states.
"""

import re
from itertools import product
from typing import NamedTuple

# Each state, as the types that hold its terms.
VARIABLE, PARTIAL = frozenset({"v", "il"}), frozenset({"il", "nonvar"})
OTHER = frozenset({"nonvar"})
STATES = [VARIABLE, PARTIAL, OTHER, OTHER | {"ground"}, OTHER | {"l"}, OTHER | {"l", "ground"}]
SUFFIXES = ("", "_sf", "_f")


class Program(NamedTuple):
    arities: dict  # by name
    clauses: list  # (head, body); an atom is (name, arguments)
    delays: list  # (name, [(test, position), ...]): a call waits if all the tests hold


def random_program(rng, *, needs=False):
    """With `needs`, some bodies also call tab/1, which needs a ground term."""
    arities = {name: rng.choice([1, 2, 2, 3]) for name in "pqr"}

    def term(depth):
        if not depth or rng.random() < 0.55:
            return rng.choice(["X", "Y", "Z", "X", "Y", "Z", "[]", "a"])
        return ("f", term(depth - 1)) if rng.random() < 0.2 else (".", term(depth - 1), term(depth - 1))

    def atom(name):
        return name, [term(2) for _ in range(arities[name])]

    def tests(name):
        return [(rng.choice(["var", "var", "nonground"]), rng.randrange(arities[name])) for _ in range(2)]

    clauses = [
        (atom(name), [atom(rng.choice("pqr")) for _ in range(length)])
        for name in arities
        for length in (0, rng.randint(1, 2))
    ]
    for _, body in clauses if needs else ():
        if rng.random() < 0.4:
            body.insert(rng.randint(0, len(body)), ("tab", [rng.choice("XYZ")]))
    return Program(arities, clauses, [(name, tests(name)) for name in arities if rng.random() < 0.6])


def program_text(program):
    def term(t):
        return (
            t if isinstance(t, str) else f"f({term(t[1])})" if t[0] == "f" else f"[{term(t[1])}|{term(t[2])}]"
        )

    def atom(name, args):
        return f"{name}({', '.join(map(term, args))})"

    lines = [
        f":- delay {atom(name, _parameters(program.arities[name]))} if "
        + ", ".join(f"{test}(A{position})" for test, position in tests)
        for name, tests in program.delays
    ]
    lines += [
        f"{atom(*head)} :- {', '.join(atom(*a) for a in body) or 'true'}" for head, body in program.clauses
    ]
    return "".join(f"{line}.\n" for line in lines)


def _parameters(arity):
    return [f"A{position}" for position in range(arity)]


def _state(term, values):
    if isinstance(term, str):
        return values.get(term) or OTHER | ({"ground", "l"} if term == "[]" else {"ground"})
    args = [_state(arg, values) for arg in term[1:]]
    ground = {"ground"} if all("ground" in arg for arg in args) else set()
    return OTHER | ground | (args[1] & {"l", "il"} if term[0] == "." else set())


def ground_instances(program):
    """Every clause with states for its variables; a delay clause has None for a body."""
    instances = set()
    for head, body in program.clauses:
        for states in product(STATES, repeat=3):
            values = dict(zip("XYZ", states, strict=True))
            first, *rest = [
                (name, tuple(_state(arg, values) for arg in args)) for name, args in [head, *body]
            ]
            instances.add((first, tuple(rest)))
    for name, tests in program.delays:
        for args in product(STATES, repeat=program.arities[name]):
            if all("v" in args[n] if test == "var" else "ground" not in args[n] for test, n in tests):
                instances.add(((name, args), None))
    return instances


def _holds(model, suffix, name, args):
    if name == "tab":
        return {"_f": False, "_w": False, "_e": "ground" not in args[0]}.get(suffix, "ground" in args[0])
    return args in model[name, suffix]


def least_errors(program, instances, model):
    """The least model of E(P), as docs/developers/instantiation.md gives it, on top of that `model`."""
    waiting = {head for head, body in instances if body is None}
    delayed = {name for name, _ in program.delays}
    model = model | {(name, suffix): set() for name in program.arities for suffix in ("_l", "_w", "_e")}
    model |= {(name, "_l"): set(product(STATES, repeat=program.arities[name])) for name in delayed}

    def some_goal(body, left, own):
        return any(
            _holds(model, own, *goal) and all(_holds(model, left, *each) for each in body[:n])
            for n, goal in enumerate(body)
        )

    size = None
    while size != (size := sum(map(len, model.values()))):
        for (name, args), body in (each for each in instances if each[1] is not None):
            is_woken = some_goal(body, "_l", "_w")
            is_raised = (is_woken or some_goal(body, "_sf", "_e")) and (name, args) not in waiting
            found = {
                "_l": all(_holds(model, "_l", *goal) for goal in body),
                "_w": is_raised if name in delayed else is_woken,
                "_e": is_raised,
            }
            for suffix in (suffix for suffix, holds in found.items() if holds):
                model[name, suffix].add(args)
    return {name: model[name, "_e"] for name in program.arities}


def consequences(instances, model):
    found = {key: set() for key in model}
    for (name, args), body in instances:
        true = {suffix: [_holds(model, suffix, *atom) for atom in body or ()] for suffix in SUFFIXES}
        if body is not None and all(true[""]):
            found[name, ""].add(args)
        if all(true["_sf"]):
            found[name, "_sf"].add(args)
            if body is None or any(true["_f"]):
                found[name, "_f"].add(args)
    return found


def is_closed(instances, model):
    return all(found <= model[key] for key, found in consequences(instances, model).items())


def least_model(program, instances):
    model = {(name, suffix): set() for name in program.arities for suffix in SUFFIXES}
    while (larger := consequences(instances, model)) != model:
        model = larger
    return model


def model_text(program, model):
    """Each claim lists its tuples one by one. Its local definition s0_2 says that A0 has STATES[2]."""
    tests = ["{} in v", "{0} in il & ~{0} in v"]
    tests += [
        f"~{{0}} in il & {lst}{{0}} in l & {ground}{{0}} in ground"
        for lst in ("~", "")
        for ground in ("~", "")
    ]

    def claim(name, suffix, rows):
        variables = _parameters(program.arities[name])
        cubes = sorted(
            " & ".join(f"s{n}_{STATES.index(state)}" for n, state in enumerate(row)) for row in rows
        )
        states = [
            f"s{n}_{k} = {test.format(v)}" for n, v in enumerate(variables) for k, test in enumerate(tests)
        ]
        head, formula = f"{name}{suffix}({', '.join(variables)})", " | ".join(cubes) or "false"
        return f"{head} = {formula} where {', '.join(states)}.\n"

    return "".join(claim(*key, rows) for key, rows in model.items())


def read_claims(text, suffixes=SUFFIXES):
    """The model that a certificate states. Of two claims with one name, the later counts."""
    claims = {
        name: (variables.split(", "), formula)
        for name, variables, formula in re.findall(r"^([\w@]+)\((.*?)\) *= (.*)\.$", text, re.MULTILINE)
    }
    sets = {}

    def rows_of(name):
        if name not in sets:
            variables, formula = claims[name]
            every = set(product(STATES, repeat=len(variables)))
            sets[name] = _Formula(formula, variables, every, rows_of).rows
        return sets[name]

    return {(name[0], name[1:]): rows_of(name) for name in claims if name[1:] in suffixes}


class _Formula:
    """Parses a formula straight into the set of its rows."""

    def __init__(self, text, variables, every, rows_of):
        self.variables, self.every, self.rows_of = variables, every, rows_of
        self.locals = {"true": every, "false": set()}
        main, _, definitions = text.partition(" where ")
        self.definitions = dict(re.findall(r"(\w+) = ([^,]*)", definitions))
        self.rows = self.whole(main)

    def whole(self, text):
        tokens = ["end", *reversed(re.findall(r"\w+\([^)]*\)|\w+|<->|->|\S", text))]
        rows = self.infix(tokens, 0)
        assert tokens == ["end"]
        return rows

    def infix(self, tokens, level):
        if level == 4:
            return self.literal(tokens)
        left = self.infix(tokens, level + 1)
        if tokens[-1] != ["<->", "->", "|", "&"][level]:
            return left
        tokens.pop()
        right = self.infix(tokens, level)
        return [self.every - (left ^ right), self.every - left | right, left | right, left & right][level]

    def literal(self, tokens):
        token = tokens.pop()
        if token == "~":
            return self.every - self.literal(tokens)
        if token == "(":
            rows = self.infix(tokens, 0)
            assert tokens.pop() == ")"
            return rows
        if token in self.variables:
            assert tokens.pop() == "in"
            type_ = tokens.pop()
            return {row for row in self.every if type_ in row[self.variables.index(token)]}
        if token.endswith(")"):
            name, _, args = token[:-1].partition("(")
            assert args.split(", ") == self.variables
            return self.rows_of(name)
        if token not in self.locals:
            self.locals[token] = self.whole(self.definitions[token])
        return self.locals[token]
