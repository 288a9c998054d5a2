"""Claims, and the sets of atoms that they stand for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.domain.domains import Domain
from floundercheck.domain.space import TOO_LARGE, Bdd, Cell, Space
from floundercheck.domain.tuples import Columns, Signature, in_order, placing
from floundercheck.domain.types import NONVAR, VAR, Type, functor_of, reachable
from floundercheck.model.claim_names import ClaimNames, Subject
from floundercheck.model.promises import Kind, WrittenPromise
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import InputError, Source, Span
from floundercheck.syntax.terms import Struct, Term, Var, subterms


class Member(NamedTuple):
    position: int
    type: Type


class Reference(NamedTuple):
    """Another claim, applied to the arguments at `positions`."""

    subject: Subject
    positions: tuple[int, ...]


class Connective(NamedTuple):
    """One of `CONNECTIVES`, applied to the values of earlier steps."""

    name: str
    operands: tuple[int, ...]


Step: TypeAlias = bool | Member | Reference | Connective

CONNECTIVES: dict[str, Callable[..., Bdd]] = {
    "not": Bdd.__invert__,
    "and": Bdd.__and__,
    "or": Bdd.__or__,
    "implies": Bdd.imp,
    "iff": Bdd.equiv,
}


@dataclass(frozen=True, slots=True, eq=False)
class Claim:
    """One claim of a model. Its formula is a list of steps, so that depth and sharing cost nothing."""

    subject: Subject
    variables: tuple[str, ...]
    steps: Sequence[Step]
    whole: int  # the step that is the whole formula
    span: Span

    @property
    def references(self) -> list[Reference]:
        return [step for step in self.steps if isinstance(step, Reference)]


@dataclass(frozen=True, eq=False)
class Model:
    claims: Mapping[Subject, Claim]  # each after those that it refers to
    names: ClaimNames
    domain: Domain
    inferred: bool  # `domain auto`: the types that claims name are not in `domain`
    type_names: Mapping[Type, str]  # as they can be written in this model
    promises: Sequence[WrittenPromise]
    source: Source
    names_domain: bool  # it has a `domain` line, or was given one
    reread: "Callable[[Source], Model]"  # reads another text for the same program and domains

    @cached_property
    def columns(self) -> dict[Subject, Columns]:
        """For each claim, the types that it says of each argument, itself or through its references."""
        found: dict[Subject, Columns] = {}
        for subject, claim in self.claims.items():
            said: list[dict[Type, None]] = [{} for _ in claim.variables]
            for step in claim.steps:
                if isinstance(step, Member):
                    said[step.position][step.type] = None
                elif isinstance(step, Reference):
                    for position, types in zip(step.positions, found[step.subject], strict=True):
                        said[position] |= dict.fromkeys(types)
            found[subject] = tuple(map(tuple, said))
        return found

    def meanings(
        self, space: Space, signatures: Mapping[Subject, Signature], replaced: Mapping[Subject, Bdd] = {}
    ) -> dict[Subject, Bdd]:
        """Each claim as a BDD, given features that include those of `self.columns`."""
        found = dict(replaced)
        for subject, claim in self.claims.items():
            try:
                if subject not in found:
                    found[subject] = _meaning(claim, space, signatures, found)
            except TOO_LARGE:
                raise InputError("this claim is too large to represent", claim.span.place) from None
        return found

    def allows(self, predicate: Predicate, stage: Stage, args: Sequence[Term]) -> bool | None:
        """Whether the claim holds of this very atom, whose variables are encoded. None without a claim."""
        subject = Subject(predicate, stage)
        if subject not in self.claims:
            return None
        space, meanings = self._plain_meanings
        rest = meanings[subject]
        for cell, arg in zip(in_order(self.columns[subject]), args, strict=True):
            types = types_of(arg, cell.features)
            state = sum(1 << bit for bit, type_ in enumerate(cell.features) if type_ in types)
            rest &= space.among(space.bits(cell), [state])
        return rest.satisfiable()

    def judge(self, predicate: Predicate, args: Sequence[Term], flounders: bool) -> bool | None:
        """Whether its claims and promises allow this answer. None if they do not speak of such answers."""
        said = [
            self.allows(predicate, stage, args) for stage in (Stage.F if flounders else Stage.P, Stage.SF)
        ]
        for promise in self.promises if flounders else ():
            if promise.predicate is predicate and promise.kind is Kind.FLOUNDERS:
                types = ([arg.type for arg in mode.args] for mode in promise.modes)
                said.append(not any(all(map(is_in, args, each)) for each in types))
        return False if False in said else any(said) or None

    @cached_property
    def _plain_meanings(self) -> tuple[Space, dict[Subject, Bdd]]:
        space = Space(max((len(types) for each in self.columns.values() for types in each), default=0))
        return space, self.meanings(
            space, {subject: in_order(each) for subject, each in self.columns.items()}
        )


def _meaning(
    claim: Claim, space: Space, signatures: Mapping[Subject, Signature], known: Mapping[Subject, Bdd]
) -> Bdd:
    cells = signatures[claim.subject]
    values: list[Bdd] = []
    for step in claim.steps:
        match step:
            case Member(position, type_):
                value = _test(space, cells[position], type_)
            case Connective(name, operands):
                value = CONNECTIVES[name](*[values[operand] for operand in operands])
            case Reference(subject, positions):
                args = [
                    tuple(_test(space, cells[position], type_) for type_ in features)
                    for position, (_, features) in zip(positions, signatures[subject], strict=True)
                ]
                value = known[subject].substitute(placing(space, signatures[subject], args))
            case _:
                value = space.true if step else space.false
        values.append(value)
    return values[claim.whole]


def _test(space: Space, cell: Cell, type_: Type) -> Bdd:
    if type_ is NONVAR and type_ not in cell.features:
        return ~space.test(cell, VAR)  # exact, even where there are too many states to list
    return space.test(cell, type_)


def is_in(term: Term, type_: Type) -> bool:
    return type_ in types_of(term, [type_])


def types_of(term: Term, features: Iterable[Type]) -> set[Type]:
    """The types that hold the term, among the features and the types that they use."""
    types = reachable(features)
    done: list[set[Type]] = []
    for part in reversed(list(subterms(term))):
        if isinstance(part, Var):
            done.append({type_ for type_ in types if type_.variables})
            continue
        args = [done.pop() for _ in part.args] if isinstance(part, Struct) else []
        functor = functor_of(part)
        done.append(
            {
                t
                for t in types
                if any(all(map(set.__contains__, args, case)) for case in t.alternatives(functor))
            }
        )
    return done[0]
