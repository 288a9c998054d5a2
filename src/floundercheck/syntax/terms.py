"""Prolog terms. Nothing here recurses, since long lists and deep terms are ordinary input."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeGuard

from floundercheck.syntax.places import Source, Span

CONS = "[|]"
NIL = "[]"
# Names that no text can spell: a lone surrogate is not a character.
QUOTED_NIL = "\ud800[]"  # SWI-Prolog's atom '[]', which is not the empty list
NO_ARGUMENTS = "\ud800()"  # f() is NO_ARGUMENTS(f)
DICT = "\ud800dict"  # Tag{k: V, ...} is DICT(Tag, [k: V, ...])
DICT_ACCESS = "\ud800."  # X.k is DICT_ACCESS(X, k)
QUASI_QUOTATION = "\ud800quasi"  # {|Syntax||text|} is QUASI_QUOTATION(Syntax, "text")


class Var:
    """A variable. All its occurrences in a clause are one object."""

    __slots__ = ("name",)

    def __init__(self, name: str = "_") -> None:
        self.name = name

    def __repr__(self) -> str:
        return f"Var({self.name!r})"


class Struct:
    """A compound term, or an atom if it has no arguments. Never changed; compared by identity."""

    __slots__ = ("args", "end", "name", "source", "start")

    def __init__(
        self,
        name: str,
        args: "tuple[Term, ...]" = (),
        source: Source | None = None,
        start: int = 0,
        end: int = 0,
    ) -> None:
        self.name = name
        self.args = args
        self.source = source
        self.start = start
        self.end = end

    @property
    def span(self) -> Span | None:
        return Span(self.source, self.start, self.end) if self.source else None

    def with_args(self, args: "Iterable[Term]") -> "Struct":
        return Struct(self.name, tuple(args), self.source, self.start, self.end)

    def __repr__(self) -> str:
        return f"Struct({self.name!r}/{len(self.args)})"


# A Python str is a Prolog string; a Fraction is a rational that is not an integer.
Term: TypeAlias = Var | Struct | int | float | Fraction | str


def has_functor(term: Term, name: str, arity: int) -> TypeGuard[Struct]:
    return type(term) is Struct and term.name == name and len(term.args) == arity


def stands_for_another(name: str, arity: int) -> bool:
    """Whether a built-in may never see a term with this functor: a qualified one, or one that is expanded."""
    return arity == 2 and name in (":", DICT_ACCESS, QUASI_QUOTATION)


def struct(name: str, *args: Term) -> Struct:
    return Struct(name, args)


def in_module(module: str, term: Term) -> Struct:
    return struct(":", Struct(module), term)


def conjunction(goals: Sequence[Term]) -> Term:
    return _joined(",", goals) if goals else Struct("true")


def disjunction(goals: Sequence[Term]) -> Term:
    return _joined(";", goals) if goals else Struct("fail")


def _joined(operator: str, terms: Sequence[Term]) -> Term:
    result = terms[-1]
    for term in reversed(terms[:-1]):
        result = Struct(operator, (term, result))
    return result


def make_list(items: Sequence[Term], tail: Term | None = None) -> Term:
    result = Struct(NIL) if tail is None else tail
    for item in reversed(items):
        result = Struct(CONS, (item, result))
    return result


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The elements of a list, and whatever ends it."""
    items = []
    while has_functor(term, CONS, 2):
        items.append(term.args[0])
        term = term.args[1]
    return items, term


def operands(term: Term, name: str) -> list[Term]:
    """The leaves of a tree of one binary operator, left to right: the goals of a conjunction, say."""
    leaves, stack = [], [term]
    while stack:
        term = stack.pop()
        if type(term) is Struct and term.name == name and len(term.args) == 2:
            stack += term.args[::-1]
        else:
            leaves.append(term)
    return leaves


def subterms(*terms: Term) -> Iterator[Term]:
    """Every subterm, parents first and left to right."""
    stack = list(reversed(terms))
    while stack:
        term = stack.pop()
        yield term
        if type(term) is Struct:
            stack += term.args[::-1]


def functor_names(*terms: Term) -> set[str]:
    """The names of all the atoms and compound terms inside."""
    names, queue = set(), list(terms)
    for term in queue:
        if type(term) is Struct:
            names.add(term.name)
            queue += term.args
    return names


def term_size(*terms: Term) -> int:
    queue = list(terms)
    for term in queue:
        if type(term) is Struct:
            queue += term.args
    return len(queue)


def variables(*terms: Term) -> list[Var]:
    """The distinct variables, in order of first occurrence."""
    found: dict[Var, None] = {}
    for whole in terms:
        if type(whole) is Var:
            found[whole] = None
        elif type(whole) is Struct and whole.args:
            stack = [*whole.args[::-1]]
            while stack:
                term = stack.pop()
                if type(term) is Var:
                    found[term] = None
                elif type(term) is Struct and term.args:
                    stack += term.args[::-1]
    return [*found]


def occurrences(*terms: Term) -> Counter[Var]:
    """How often each variable occurs, in order of first occurrence."""
    return Counter(term for term in subterms(*terms) if type(term) is Var)


def map_variables(term: Term, replace: Callable[[Var], Term]) -> Term:
    """`term` with each variable replaced. Spans are kept, and unchanged subterms are shared."""
    if type(term) is not Struct:
        return replace(term) if type(term) is Var else term
    stack: list[tuple[Struct, Iterator[Term], list[Term]]] = [(term, iter(term.args), [])]
    while True:
        parent, rest, done = stack[-1]
        for arg in rest:
            if type(arg) is Struct and arg.args:
                stack.append((arg, iter(arg.args), []))
                break
            done.append(replace(arg) if type(arg) is Var else arg)
        else:
            stack.pop()
            if (args := tuple(done)) != parent.args:
                parent = Struct(parent.name, args, parent.source, parent.start, parent.end)
            if not stack:
                return parent
            stack[-1][2].append(parent)


def map_compounds(term: Term, replace: Callable[[Struct], Term]) -> Term:
    """`term` with each compound subterm replaced, arguments first and left to right."""
    done: list[Term] = []
    stack = [(term, False)]
    while stack:
        term, arguments_done = stack.pop()
        if type(term) is not Struct or not term.args:
            done.append(term)
        elif arguments_done:
            done[-len(term.args) :] = [replace(term.with_args(done[-len(term.args) :]))]
        else:
            stack += [(term, True), *((arg, False) for arg in reversed(term.args))]
    return done[0]


def substitute(term: Term, bindings: Mapping[Var, Term]) -> Term:
    if type(term) is Var:
        return bindings.get(term, term)
    return map_variables(term, lambda var: bindings.get(var, var)) if bindings else term


def rename(term: Term, renaming: dict[Var, Term]) -> Term:
    """Like `substitute`, but a variable not in `renaming` is added to it with a fresh namesake."""
    if type(term) is Var and term in renaming:
        return renaming[term]

    def fresh(var: Var) -> Term:
        if var not in renaming:
            renaming[var] = Var(var.name)
        return renaming[var]

    return map_variables(term, fresh)


def variant_key(*terms: Term) -> tuple[object, ...]:
    """A hashable value that is equal for terms that differ only in their variables' names."""
    numbers: dict[Var, int] = {}
    return tuple(
        numbers.setdefault(term, len(numbers))
        if type(term) is Var
        else (term.name, len(term.args))
        if type(term) is Struct
        else (type(term), term.hex() if type(term) is float else term)  # 0.0 is not -0.0, and nan is nan
        for term in subterms(*terms)
    )


def match(pattern: Term, term: Term) -> dict[Var, Term] | None:
    """The bindings that make `pattern`, which repeats no variable, equal to `term`."""
    bindings: dict[Var, Term] = {}
    stack = [(pattern, term)]
    while stack:
        pattern, term = stack.pop()
        if type(pattern) is Var:
            bindings[pattern] = term
        elif type(pattern) is Struct:
            if not has_functor(term, pattern.name, len(pattern.args)):
                return None
            stack += zip(pattern.args, term.args, strict=True)
        elif type(pattern) is not type(term) or pattern != term:
            return None
    return bindings


def may_unify(one: Term, other: Term) -> bool:
    """Whether they agree wherever neither has a variable."""
    stack = [(one, other)]
    while stack:
        one, other = stack.pop()
        if type(one) is Var or type(other) is Var:
            continue
        if type(one) is Struct and has_functor(other, one.name, len(one.args)):
            stack += zip(one.args, other.args, strict=True)
        elif type(one) is not type(other) or one != other:
            return False
    return True
