"""From a set of tuples to a short formula.

Every step works on a pair of BDDs: the formula must hold on `on` and fail on `off`. It is free elsewhere:
on masks that are no state, and on what an enclosing formula has already decided.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from operator import or_
from weakref import WeakKeyDictionary

from floundercheck.domain.covers import Cube, Literal, literal_count, minimised, prime_cover
from floundercheck.domain.formula import (
    FALSE,
    TRUE,
    And,
    Diagram,
    Formula,
    Iff,
    Member,
    Or,
    Part,
    join,
    negate,
    reading_order,
    size,
)
from floundercheck.domain.space import TOO_LARGE, Bdd, Space
from floundercheck.domain.tuples import Signature, Tuples

# Budgets count nodes and cubes, not time, so the same set always gets the same formula.
MAX_SPLITTING_WORK = 2_000_000  # nodes times variables
MAX_COVERED_NODES = 1_000
MAX_CUBES = 40
MAX_ALTERNATIONS = 8

_known: WeakKeyDictionary[Space, dict[tuple[Signature, Bdd, Bdd | None], Formula]] = WeakKeyDictionary()


def shorten(tuples: Tuples, part: Tuples | None = None) -> Formula:
    """A formula that holds of just these among all tuples of states.

    It refers to `part`, a subset, unless that makes it longer.
    """
    known = _known.setdefault(tuples.space, {})
    key = (tuples.signature, tuples.bdd, part.bdd if part else None)
    if key not in known:
        choices = [_formula(tuples, part), shorten(tuples)] if part else [_formula(tuples, None)]
        known[key] = min(choices, key=size)
    return known[key]


def _formula(tuples: Tuples, part: Tuples | None) -> Formula:
    space = tuples.space
    space.tidy()
    try:
        search = _Search(space, tuples.signature)
        on, off = tuples.bdd, (~tuples).bdd
        if part:
            formula = join(Or, [Part(part.bdd), search.separate(on & ~part.bdd, off)])
        else:
            formula = search.separate(on, off)
        if search.meaning(formula) & (on | off) != on:
            raise AssertionError("a shortened formula differs from its set")
    except TOO_LARGE:
        return Diagram(tuples.bdd, tuples.signature, space.width)
    return formula


def _effort(sum_: Formula) -> int:
    """Its size, and more for each equivalence that is one of its alternatives, which is hard to follow."""
    return size(sum_) + sum(isinstance(part, Iff) for part in (sum_.parts if isinstance(sum_, Or) else ()))


class _Search:
    def __init__(self, space: Space, signature: Signature) -> None:
        self._space = space
        self._signature = signature
        self._bits: dict[int, Bdd] = {}
        self._tests: dict[int, Member] = {}
        for position, cell in sorted(enumerate(signature), key=lambda item: item[1].slot):
            for variable, bit, type_ in zip(
                space.variable_numbers(cell), space.bits(cell), cell.features, strict=True
            ):
                self._bits[variable] = bit
                self._tests[variable] = Member(position, type_)
        self._bit_of = {(test.position, test.type): self._bits[n] for n, test in self._tests.items()}

    def meaning(self, formula: Formula) -> Bdd:
        match formula:
            case Member(position, type_, positive):
                bit = self._bit_of[position, type_]
                return bit if positive else ~bit
            case And(parts):
                return self._space.all_of([self.meaning(part) for part in reversed(parts)])
            case Or(parts):
                return self._space.any_of([self.meaning(part) for part in reversed(parts)])
            case Iff(left, right):
                return self.meaning(left).equiv(self.meaning(right))
            case Part(bdd) | Diagram(bdd):
                return bdd
        raise ValueError(f"{formula} has no meaning")

    def separate(self, on: Bdd, off: Bdd, depth: int = 0) -> Formula:
        if not on.satisfiable():
            return FALSE
        if not off.satisfiable():
            return TRUE
        nodes = on.node_count()
        splittable = depth < MAX_ALTERNATIONS and nodes * len(self._bits) <= MAX_SPLITTING_WORK
        if splittable and (conjunction := self._split(on, off, depth)):
            return conjunction
        if nodes <= MAX_COVERED_NODES:
            if splittable and (denial := self._split(off, on, depth)):
                return negate(denial)
            if covered := self._by_covers(on, off):
                return covered
        return Diagram(on, self._signature, self._space.width)

    def _split(self, on: Bdd, off: Bdd, depth: int) -> Formula | None:
        """The simple facts that hold all over `on`, and a formula for the rest. None if they are no help."""
        facts, rest, settled = [], off, self._space.true
        for variable, fact in self._facts(on):
            narrower = rest & self.meaning(fact)
            if narrower != rest:
                facts.append(fact)
                rest = narrower
            settled &= self._bits[variable]
        if not facts:
            return None
        remainder = self.separate(on.exists(settled), rest.exists(settled), depth + 1)
        # A fact is needed only if it rules out something that nothing else does.
        needed = self._needed([~self.meaning(fact) for fact in facts], off & self.meaning(remainder))
        rest_parts = remainder.parts if isinstance(remainder, And) else (remainder,)
        return join(And, sorted([*(facts[index] for index in needed), *rest_parts], key=reading_order))

    def _facts(self, on: Bdd) -> list[tuple[int, Formula]]:
        """The bits that are constant on `on`, or equal to an earlier argument's, each with what says so.

        Each guess that fails gives a sample that rules out many others, so the checks are not quadratic.
        """
        samples = dict.fromkeys(self._bits, 0)  # for each variable, its value in each sample
        every = 0

        def holds(guess: Bdd) -> bool:
            nonlocal every
            sample = guess.imp_strict(on).pick_cube()
            if sample is not None:
                every = every << 1 | 1
                for variable, values in samples.items():
                    samples[variable] = values << 1 | (sample[variable] is True)
            return sample is None

        holds(self._space.false)
        positive, negative, equal = [], [], []
        free: list[int] = []
        for variable, bit in self._bits.items():
            test = self._tests[variable]
            if samples[variable] == every and holds(bit):
                positive.append((variable, test))
            elif samples[variable] == 0 and holds(~bit):
                negative.append((variable, negate(test)))
            else:
                for other in free:
                    alike = samples[other] == samples[variable] and self._tests[other].type is test.type
                    if alike and holds(bit.equiv(self._bits[other])):
                        equal.append((variable, Iff(self._tests[other], test)))
                        break
                else:
                    free.append(variable)
        return [*positive, *negative, *equal]

    def _needed(self, terms: Sequence[Bdd], on: Bdd) -> list[int]:
        """The indices of terms that still cover `on`, with none to spare. Later ones go first."""
        earlier = list(accumulate(terms, or_, initial=self._space.false))
        needed = []
        for index in reversed(range(len(terms))):
            if earlier[index].imp_strict(on).satisfiable():
                needed.append(index)
                on = terms[index].imp_strict(on)
        return needed[::-1]

    def _by_covers(self, on: Bdd, off: Bdd) -> Formula | None:
        """A product of sums, which reads as a list of dependencies, unless a sum of products is simpler."""
        clauses = prime_cover(self._space, off, on, MAX_CUBES)
        cubes = prime_cover(self._space, on, off, len(clauses) if clauses else MAX_CUBES // 2)
        if clauses and cubes and literal_count(cubes) > literal_count(clauses):
            cubes = None
        product = negate(self._sum(clauses, off, on)) if clauses else None
        sum_ = self._sum(cubes, on, off) if cubes else None
        return sum_ if sum_ and (not product or _effort(sum_) < size(product)) else product

    def _sum(self, cubes: list[Cube], on: Bdd, off: Bdd) -> Formula:
        return self._factor(minimised(self._space, cubes, on | off, self._bits), on, off)

    def _factor(self, cubes: list[Cube], on: Bdd, off: Bdd) -> Formula:
        """The sum of the cubes, with equivalences found and shared literals taken out."""
        if len(cubes) == 1:
            return self._product(cubes[0])
        terms, cubes = self._equivalences(cubes, on, off)
        factors: dict[Formula, list[Formula]] = {}  # by what they multiply
        while cubes:
            [(literal, count)] = Counter(literal for cube in cubes for literal in cube).most_common(1)
            if count == 1:
                break
            sharing = [cube for cube in cubes if literal in cube]
            cubes = [cube for cube in cubes if literal not in cube]
            shared = tuple(other for other in sharing[0] if all(other in cube for cube in sharing))
            quotient = [tuple(other for other in cube if other not in shared) for cube in sharing]
            covered = self._space.any_of(map(self._cube, sharing))
            inner = self._factor(quotient, on & covered, off & self._cube(shared))
            factors.setdefault(inner, []).append(self._product(shared))
        terms += [join(And, [join(Or, outer), inner]) for inner, outer in factors.items()]
        return join(Or, sorted([*terms, *map(self._product, cubes)], key=reading_order))

    def _equivalences(self, cubes: list[Cube], on: Bdd, off: Bdd) -> tuple[list[Formula], list[Cube]]:
        """Widens `x & rest` to `x <-> rest` wherever that is allowed and makes other cubes needless."""
        found: list[Formula] = []
        left = {cube: self._cube(cube) for cube in cubes}
        for cube in sorted(cubes, key=len, reverse=True):
            # A cube that the wider term replaces has the opposite of `x`, and of one more of the literals.
            opposites = {(variable, not value) for variable, value in cube}
            clashes = [clash for other in left if len(clash := opposites.intersection(other)) > 1]
            for literal in cube if clashes else ():
                if cube not in left or not any((literal[0], not literal[1]) in clash for clash in clashes):
                    continue
                rest = tuple(other for other in cube if other != literal)
                wider = self._cube((literal,)).equiv(self._cube(rest))
                if (wider & off).satisfiable():
                    continue
                others = [other for other in left if other != cube]
                needed = self._needed([left[other] for other in others], wider.imp_strict(on))
                if len(needed) < len(others):
                    found.append(Iff(self._test(literal), self._product(rest)))
                    left = {others[index]: left[others[index]] for index in needed}
                    on = wider.imp_strict(on)
        return found, list(left)

    def _test(self, literal: Literal) -> Formula:
        variable, value = literal
        return self._tests[variable] if value else negate(self._tests[variable])

    def _product(self, cube: Cube) -> Formula:
        return join(And, [self._test(literal) for literal in cube])

    def _cube(self, cube: Cube) -> Bdd:
        result = self._space.true
        for variable, value in reversed(cube):
            result = self._bits[variable] & result if value else self._bits[variable].imp_strict(result)
        return result
