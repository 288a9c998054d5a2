"""Bindings with their trail, and the operations on run-time terms, all charged to one budget.

Terms may be deep, shared or cyclic: nothing here recurses far, or visits a subterm endlessly.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from floundercheck.execution.interpreter.errors import CyclicTerm, OutOfSteps, Unmodelled, type_error
from floundercheck.execution.interpreter.long_numbers import sum_cost
from floundercheck.execution.interpreter.values import Bindings, Ref, deref
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    QUOTED_NIL,
    Struct,
    Term,
    Var,
    has_functor,
    map_variables,
    term_size,
)

STEP = 8  # a step costs as much fuel as a visit to this many cells of a term
MAX_TERM_SIZE = 2_000_000  # cells, with shared subterms counted every time
SHALLOW = 12  # how deep the quick, recursive paths go

Rebuilt = dict[Struct, tuple[Struct, int] | None]  # each with its size, or None while under way

_RANKS: dict[type, int] = {Ref: 0, float: 1, int: 1, Fraction: 1, str: 2, Struct: 3}


class Store:
    def __init__(self, steps: int) -> None:
        self.fuel = steps * STEP
        self.trail: list[Ref | tuple[object, str, object]] = []
        self.touched: list[Ref] = []  # variables with waiting goals, bound since those were last woken
        self._ground: set[Struct] = set()  # parts of the program's text that have no variables
        # If the program changes terms in place, no term is shared with its text or with a copy.
        self.mutable = False
        self.order_key = order_key  # SWI-Prolog's standard order, or `iso_order_key`
        self.originals: dict[Term, Term] = {}  # for the parts of goals that were compiled at run time

    def charge(self, cells: int) -> None:
        self.fuel -= cells
        if self.fuel < 0:
            raise OutOfSteps

    def reserve(self, cells: int) -> None:
        """Pay for a term or text that is about to be made."""
        if cells > MAX_TERM_SIZE:
            raise Unmodelled("a term grows too large")
        self.charge(cells)

    def assign(self, owner: object, attribute: str, value: object) -> None:
        """Set an attribute until backtracking."""
        self.trail.append((owner, attribute, getattr(owner, attribute)))
        setattr(owner, attribute, value)

    def undo(self, height: int) -> None:
        trail = self.trail
        while len(trail) > height:
            entry = trail.pop()
            if isinstance(entry, tuple):
                setattr(*entry)
            else:
                entry.value = None
        self.touched.clear()

    def bind(self, ref: Ref, value: Term) -> None:
        ref.value = value
        self.trail.append(ref)
        if ref.watchers or ref.attribute:
            self.touched.append(ref)

    def unify(self, left: Term, right: Term) -> bool:
        """Unify, depth first and from the left, which sets the order of waking."""
        stack, seen = [(left, right)], set()
        while stack:
            left, right = stack.pop()
            left, right = deref(left), deref(right)
            if left is right:
                continue
            if type(left) is Ref:
                if type(right) is Ref and _seniority(left) < _seniority(right):
                    self.bind(right, left)
                else:
                    self.bind(left, right)
            elif type(right) is Ref:
                self.bind(right, left)
            elif type(left) is Struct:
                if not has_functor(right, left.name, len(left.args)):
                    return False
                if left.args and (left, right) not in seen:
                    seen.add((left, right))
                    self.charge(len(left.args))
                    stack += zip(reversed(left.args), reversed(right.args), strict=True)
            elif not _same_constant(left, right):
                return False
        return True

    def unifier(self, left: Term, right: Term) -> list[tuple[Ref, Term]] | None:
        """The bindings that unification would make, or None if it would fail. Nothing is changed."""
        height, touched, self.touched = len(self.trail), self.touched, []
        unified = self.unify(left, right)
        bindings = [(ref, deref(ref)) for ref in self.trail[height:] if type(ref) is Ref]
        self.undo(height)
        self.touched = touched
        return bindings if unified else None

    def unify_head(
        self, patterns: Sequence[Term], values: Sequence[Term], bindings: Bindings, depth: int = 0
    ) -> bool:
        """Unify terms of the text with values, building only what a variable is bound to."""
        index = -1
        for pattern in patterns:
            index += 1
            value = values[index]
            if type(pattern) is Var:
                if pattern not in bindings:
                    bindings[pattern] = value
                elif not self.unify(bindings[pattern], value):
                    return False
                continue
            while type(value) is Ref and value.value is not None:
                value = value.value
            if type(value) is Ref:
                self.bind(value, self.build(pattern, bindings))
            elif type(pattern) is not Struct or type(value) is not Struct or depth == SHALLOW:
                if not self.unify(self.build(pattern, bindings), value):
                    return False
            elif value.name != pattern.name or len(value.args) != len(pattern.args):
                return False
            elif pattern.args:
                self.fuel -= len(pattern.args)
                if not self.unify_head(pattern.args, value.args, bindings, depth + 1):
                    return False
        return True

    def matches(self, pattern: Term, value: Term, bindings: Bindings) -> bool:
        """Whether `value` is an instance of a term of the text, whose variables then name its parts."""
        stack = [(pattern, value)]
        while stack:
            pattern, value = stack.pop()
            value = deref(value)
            if type(pattern) is Var:
                if self.compare(bindings.setdefault(pattern, value), value):
                    return False
            elif type(pattern) is Struct:
                if not has_functor(value, pattern.name, len(pattern.args)):
                    return False
                self.charge(len(pattern.args))
                stack += zip(pattern.args, value.args, strict=True)
            elif not _same_constant(pattern, value):
                return False
        return True

    def build(self, term: Term, bindings: Bindings, depth: int = 0) -> Term:
        """The value of a term of the program's text. It keeps its places."""
        if type(term) is Var:
            return self.build_all((term,), bindings)[0]
        if type(term) is not Struct or not term.args or term in self._ground:
            return term
        if self.mutable:
            return self._build_afresh(term, bindings)
        if depth < SHALLOW:
            self.fuel -= len(term.args)
            args = self.build_all(term.args, bindings, depth + 1)
            if args != term.args:
                return Struct(term.name, args, term.source, term.start, term.end)
        else:
            self.charge(term_size(term))
            if (built := map_variables(term, lambda each: self.build(each, bindings))) is not term:
                return built
        self._ground.add(term)
        return term

    def _build_afresh(self, term: Term, bindings: Bindings) -> Term:
        done: list[Term] = []
        stack = [(term, False)]
        while stack:
            part, has_arguments = stack.pop()
            if type(part) is not Struct or not part.args:
                done.append(self.build(part, bindings))
            elif has_arguments:
                self.charge(len(part.args))
                done[-len(part.args) :] = [part.with_args(done[-len(part.args) :])]
            elif part in self.originals:
                done.append(self.originals[part])
            else:
                stack += [(part, True), *((arg, False) for arg in reversed(part.args))]
        return done[0]

    def build_all(self, terms: Sequence[Term], bindings: Bindings, depth: int = 0) -> tuple[Term, ...]:
        values = []
        for term in terms:
            if type(term) is not Var:
                values.append(self.build(term, bindings, depth))
            elif term in bindings:
                values.append(bindings[term])
            else:
                values.append(ref := Ref(term.name))
                bindings[term] = ref
        return tuple(values)

    def rebuild(self, term: Term, replace: Callable[[Ref], Term]) -> Term:
        """`term` with bindings followed and each unbound variable replaced. Sharing is kept."""
        return self.rebuild_all((term,), replace)[0]

    def snapshot(self, term: Term, bindings: Bindings | None = None) -> Term:
        """A syntax term for a value. `bindings` gets the values of its variables."""
        names: dict[Ref, Var] = {}

        def name(ref: Ref) -> Var:
            if ref not in names:
                names[ref] = Var(ref.name)
            return names[ref]

        parts: Rebuilt = {}
        (text,) = self.rebuild_all((term,), name, parts if self.mutable else None)
        if bindings is not None:
            self.originals.update((copy[0], part) for part, copy in parts.items() if copy)
            bindings.update((variable, ref) for ref, variable in names.items())
        return text

    def rebuild_all(
        self, terms: Sequence[Term], replace: Callable[[Ref], Term], earlier: Rebuilt | None = None
    ) -> tuple[Term, ...]:
        """Calls that are given the same `earlier` share the parts that they have in common."""
        root = Struct("", tuple(terms))
        built: Rebuilt = {} if earlier is None else earlier
        stack: list[tuple[Struct, list[Term], int]] = []
        parent, size = root, 1
        done: list[Term] = []
        while True:
            if len(done) == len(parent.args):
                if size > MAX_TERM_SIZE:
                    raise Unmodelled("a term grows too large")
                if not stack:
                    self.charge(
                        0 if earlier else size // 4
                    )  # whoever takes the result may not notice its sharing
                    return tuple(done)
                self.charge(len(done))
                is_same = tuple(done) == parent.args and not self.mutable
                built[parent] = (parent if is_same else parent.with_args(done)), size
                parent, done, size = stack.pop()
                continue
            arg = deref(parent.args[len(done)])
            if type(arg) is not Struct or not arg.args:
                done.append(replace(arg) if type(arg) is Ref else arg)
                size += 1
            elif arg not in built:
                built[arg] = None
                stack.append((parent, done, size))
                parent, done, size = arg, [], 1
            elif result := built[arg]:
                done.append(result[0])
                size += result[1]
            else:
                raise CyclicTerm

    def unbound(self, *terms: Term, first: bool = False) -> list[Ref]:
        """The distinct unbound variables in order of occurrence, or only the first."""
        found: dict[Ref, None] = {}
        stack, seen = list(reversed(terms)), set()
        while stack:
            term = deref(stack.pop())
            if type(term) is Ref:
                if first:
                    return [term]
                found[term] = None
            elif type(term) is Struct and term.args and term not in seen and term not in self._ground:
                seen.add(term)
                self.charge(len(term.args))
                stack += reversed(term.args)
        return list(found)

    def compare(self, left: Term, right: Term) -> int:
        """-1, 0 or 1, by the standard order of terms."""
        stack, seen = [(left, right)], set()
        while stack:
            left, right = stack.pop()
            left, right = deref(left), deref(right)
            if left is right:
                continue
            left_key, right_key = self.order_key(left), self.order_key(right)
            if type(left) is Fraction and type(right) is Fraction:
                self.charge(sum_cost(left, right))
            if left_key != right_key:
                return -1 if left_key < right_key else 1
            if type(left) is Struct and type(right) is Struct and (left, right) not in seen:
                seen.add((left, right))
                self.charge(len(left.args))
                stack += zip(reversed(left.args), reversed(right.args), strict=True)
        return 0

    def split(self, term: Term) -> tuple[list[Term], Term]:
        """The elements of a list, and whatever ends it, all dereferenced."""
        items: list[Term] = []
        term = landmark = deref(term)
        while has_functor(term, CONS, 2):
            items.append(deref(term.args[0]))
            term = deref(term.args[1])
            if term is landmark:
                raise CyclicTerm
            if len(items).bit_count() == 1:  # Brent's method: move the landmark at each power of two
                landmark = term
        self.charge(len(items))
        return items, term

    def items(self, term: Term) -> list[Term]:
        """The elements of what must be a list."""
        items, tail = self.split(term)
        if not has_functor(tail, NIL, 0):
            raise type_error("list", tail if type(tail) is Ref else term)
        return items

    def unify_all(self, lefts: Iterable[Term], rights: Iterable[Term]) -> bool:
        return all(map(self.unify, lefts, rights))


def order_key(term: Term) -> tuple[object, ...]:
    """Orders dereferenced terms in the standard way, as far as their principal functors do."""
    rank = _RANKS[type(term)]
    if isinstance(term, Struct):
        return rank, len(term.args), term.name != NIL, NIL if term.name == QUOTED_NIL else term.name
    if isinstance(term, Ref):
        return rank, term.age
    if isinstance(term, float):
        return (rank, term, False, repr(term)) if term == term else (rank - 0.5,)
    return rank, term, True


def iso_order_key(term: Term) -> tuple[object, ...]:
    """`order_key` by the ISO standard: floats precede integers, `[]` is an atom, and a list is '.'/2."""
    if isinstance(term, Struct):
        return _RANKS[Struct], len(term.args), "." if term.name == CONS else term.name
    return (_RANKS[float] - 0.25, *order_key(term)) if isinstance(term, float) else order_key(term)


def _same_constant(constant: Term, other: Term) -> bool:
    if type(constant) is float:
        return repr(constant) == repr(other)  # tells 0.0 from -0.0, and finds NaN equal to itself
    return type(constant) is type(other) and constant == other


def _seniority(ref: Ref) -> tuple[bool, int]:
    """Ranks two variables that are unified. The plain one is bound to a watched one, which wakes nothing."""
    return ref.watchers is None and ref.attribute is None, ref.age
