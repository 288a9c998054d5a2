"""The programs SF(P) and F(P), whose successes encode the floundered answers of P."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count

from floundercheck.graphs import reachable
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import CONS, Struct, Term, Var, subterms
from floundercheck.transform.listing import clause_text
from floundercheck.transform.pure_form import (
    ALWAYS,
    NEVER,
    Atom,
    Body,
    Caught,
    Conjunction,
    Definition,
    Disjunction,
    Plain,
    Raises,
    Undone,
    Waiting,
    Woken,
    all_of,
    any_of,
    plain,
    walk,
)
from floundercheck.transform.purifier import Purifier

SF, F = "_sf", "_f"  # neither ends in the other, so distinct stems give distinct names

# A body in F(P) repeats each goal once for every conjunction around it.
MAX_NESTED_CONJUNCTIONS = 100

# Each is printed if it is used.
_HELPERS = {
    "attempt": "attempt(Goal) :-\n    catch(Goal, error(Error, _), Error == instantiation_error).",
    "differ": "differ(A, B) :-\n    A \\== B.",
    "type_test": "type_test(Test) :-\n    arg(1, Test, A),\n    ( var(A) -> true ; \\+ evar(A), Test ).",
}


class Transformation:
    """SF(P) and F(P) for the `roots`, by default all the program's own predicates, and all that they call."""

    purifier, helpers = Purifier, _HELPERS

    def __init__(self, program: Program, roots: Sequence[Predicate] | None = None) -> None:
        purifier = self.purifier(program, program.predicates if roots is None else roots)
        self.roots = purifier.roots
        self.approximations = [*program.caveats, *sorted(purifier.notes)]
        self._definitions = list(purifier.definitions.values())
        self._stems = _distinct_stems(self._definitions, program.main_module)
        self._floundering = leading_to(self._definitions, lambda part: isinstance(part, Waiting))
        self._functors = _data_functors(self._definitions)
        self.extraneous = next(name for name in _variations("VAR") if (name, 1) not in self._functors)

    def goal(self, definition: Definition, suffix: str, args: Iterable[Term]) -> Struct:
        return Struct(self._stems[definition] + suffix, tuple(args))

    def text(self, *, with_f: bool) -> str:
        """SF(P), or F(P), which includes it."""
        predicates = self.predicates()
        predicates += [self._predicate(each, F, self._f) for each in self._definitions] if with_f else []
        used = {part.goal.name for part in _parts(self._definitions) if isinstance(part, Plain)}
        helpers = [text for name, text in self.helpers.items() if name in used]
        return "\n\n".join([*predicates, *self._encoding(), *helpers]) + "\n"

    def predicates(self) -> list[str]:
        return [self._predicate(each, SF, self._sf) for each in self._definitions]

    def _predicate(self, definition: Definition, suffix: str, translate: Callable[[Body], Body]) -> str:
        if any(_nesting(clause.body) > MAX_NESTED_CONJUNCTIONS for clause in definition.clauses):
            cause = f"it nests conjunctions and disjunctions more than {MAX_NESTED_CONJUNCTIONS} deep"
            raise InputError.at(
                definition.predicate.span, f"cannot transform {definition.predicate}: {cause}"
            )
        clauses = [(args, translate(body)) for args, body in definition.clauses]
        clauses = [(args, body) for args, body in clauses if body is not NEVER]
        clauses = clauses or [(tuple(Var() for _ in range(definition.predicate.arity)), NEVER)]
        return "\n".join(clause_text(self.goal(definition, suffix, args), body) for args, body in clauses)

    def _sf(self, body: Body) -> Body:
        match body:
            case Atom(definition, args):
                return Plain(self.goal(definition, SF, args))
            case Waiting(condition):
                return condition
            case Conjunction(parts):
                return all_of([self._sf(part) for part in parts])
            case Disjunction(parts):
                return either([self._sf(part) for part in parts])
            case Woken(goal) | Caught(goal):
                return self._sf(goal)
            case Raises() | Undone():
                return ALWAYS
        return body

    def _f(self, body: Body) -> Body:
        match body:
            case Atom(definition, args) if definition in self._floundering:
                return Plain(self.goal(definition, F, args))
            case Waiting(condition):
                return condition
            case Conjunction(parts):
                stuck = {part: made for part in parts if (made := self._f(part)) is not NEVER}
                if len(stuck) == 1:  # its `_f` implies its `_sf`, which need not be said as well
                    return all_of([stuck.get(part) or self._sf(part) for part in parts])
                return all_of([self._sf(body), either(list(stuck.values()))]) if stuck else NEVER
            case Disjunction(parts):
                return either([self._f(part) for part in parts])
        return NEVER

    def _encoding(self) -> list[str]:
        """`evar/1` and `enonground/1`."""
        term = Var("A")
        clauses = [clause_text(Struct("enonground", (term,)), plain("evar", term))]
        for name, arity in self._functors:
            args = tuple(Var(f"A{n + 1}") for n in range(arity))
            body = any_of([plain("enonground", arg) for arg in args])
            clauses.append(clause_text(Struct("enonground", (Struct(name, args),)), body))
        if any(map(_makes_functors, _parts(self._definitions))):
            clauses.append("enonground(A) :-  % functor/3 and =../2 make other functors\n    \\+ ground(A).")
        return [f"evar('{self.extraneous}'(_)).", "\n".join(clauses)]


def _nesting(body: Body) -> int:
    if isinstance(body, Conjunction | Disjunction):
        return isinstance(body, Conjunction) + max([_nesting(part) for part in body.parts], default=0)
    return _nesting(body.condition) if isinstance(body, Waiting) else 0


def either(bodies: list[Body]) -> Body:
    """A disjunction, or `true` if a branch is. That is right only once delay clauses are plain goals."""
    return ALWAYS if ALWAYS in bodies else any_of(bodies)


def _variations(name: str) -> Iterator[str]:
    return chain([name], (f"{name}_{number}" for number in count(2)))


def _distinct_stems(definitions: Sequence[Definition], main_module: str) -> dict[Definition, str]:
    """A predicate keeps its name unless another has it. The main module chooses first, the library last."""
    owners: dict[tuple[str, int], Definition] = {}
    for each in sorted(definitions, key=lambda d: (d.predicate.builtin, d.predicate.module != main_module)):
        choices = chain([each.stem], _variations(f"{each.predicate.module}:{each.stem}"))
        keys = ((stem, each.predicate.arity) for stem in choices)
        owners[next(key for key in keys if key not in owners)] = each
    return {definition: stem for (stem, _), definition in owners.items()}


def _parts(definitions: Iterable[Definition]) -> Iterator[Body]:
    return (part for each in definitions for clause in each.clauses for part in walk(clause.body))


def leading_to(definitions: Sequence[Definition], is_sought: Callable[[Body], bool]) -> set[Definition]:
    """The definitions from which a part that is sought can be reached."""
    callers = defaultdict(list)
    having = []
    for definition in definitions:
        for part in _parts([definition]):
            if isinstance(part, Atom):
                callers[part.definition].append(definition)
            elif is_sought(part):
                having.append(definition)
    return set(reachable(having, callers.__getitem__))


def _makes_functors(part: Body) -> bool:
    match part:
        case Plain(Struct(name="attempt", args=(Struct(name="functor" | "=.."),))):
            return True
    return False


def _data_functors(definitions: Sequence[Definition]) -> dict[tuple[str, int], None]:
    """The functors of compound arguments, and that of lists, which built-ins make unasked."""
    terms = [arg for each in definitions for clause in each.clauses for arg in clause.args]
    for part in _parts(definitions):
        if isinstance(part, Atom):
            terms += part.args
        elif isinstance(part, Plain) and part.goal.name in ("attempt", "type_test"):
            terms += [arg for goal in part.goal.args if type(goal) is Struct for arg in goal.args]
        elif isinstance(part, Plain):
            terms += part.goal.args
    compounds = [term for term in subterms(*terms) if type(term) is Struct and term.args]
    # The reader's own functors, for dicts and the like, are those that cannot be printed.
    functors = [(term.name, len(term.args)) for term in compounds if not term.name.startswith("\ud800")]
    return dict.fromkeys([(CONS, 2), *functors])
