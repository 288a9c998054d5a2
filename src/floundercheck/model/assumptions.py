"""The `assume` lines of a model. Like a comment, each gives its predicate a signature."""

from collections.abc import Iterable, Mapping, Sequence

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.analysis.horn.type_tests import row_name
from floundercheck.model.claim_names import Subject, readings
from floundercheck.model.claims import Claim, Connective, Member, Reference
from floundercheck.model.parsing import Node
from floundercheck.program.assumed_modes import Assumed, read_assumed
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Signature
from floundercheck.program.load.assuming import assume, describe, unseen_predicates
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import Struct, Term, Var, conjunction, disjunction, struct

MAX_STEPS = 1_000  # in the formula of an assumed claim, with its definitions and references written out


def assume_mode(node: Node, program: Program) -> None:
    """Applies a line such as `assume weight(-int).` to the program."""
    text = node.text.removeprefix("assume").lstrip()
    assume(program, read_assumed(Span(node.span.source, node.span.end - len(text), node.span.end)))


def assumed_predicates(claim: Node, program: Program) -> list[Predicate]:
    """The predicates that an assumed claim may be about. If there is none, the program is told why."""
    head = claim.children[0]
    (name,), arity = head.all("NAME", "SYMBOLIC_NAME"), len(head.all("VARIABLE"))
    qualifier, mark = head.first("module"), head.first("STAGE")
    if mark and mark.text == "@e":
        raise mark.error("to assume what a predicate needs, give a mode, as in `assume p(+, -).`")
    modules = [qualifier.children[0].name] if qualifier else None
    stems = [stem for stem, _ in readings(name.name, mark.text if mark else None)]
    found = [unseen_predicates(program, (stem, arity), modules) for stem in stems]
    if not (used := [each for predicates, why in found if not why for each in predicates]):
        program.unused_assumed[claim.span] = f"{found[-1][1]}"
    return used


def assume_claims(assumed: Iterable[Claim], claims: Mapping[Subject, Claim], program: Program) -> None:
    """Takes the unread clauses of each predicate to keep its claims, and to flounder only as they allow."""
    by_predicate: dict[Predicate, dict[Stage, Claim]] = {}
    for claim in assumed:
        by_predicate.setdefault(claim.subject.predicate, {})[claim.subject.stage] = claim
    for predicate, own in by_predicate.items():
        args = tuple(Var() for _ in range(predicate.arity))
        said = {
            stage: _Goal(claims, claim).of(claim, claim.whole, args, holds=True)
            for stage, claim in own.items()
        }
        ways = [said.get(Stage.P, Struct("true"))]
        if Stage.F in said:
            ways.append(conjunction([said[Stage.F], struct("$pending", Struct(predicate.name, args))]))
        relation = (*([said[Stage.SF]] if Stage.SF in said else []), disjunction(ways))
        signature = Signature(predicate.name, args, relation=relation)
        for claim in own.values():
            describe(program, predicate, Assumed(signature, None, claim.span, may_wait=Stage.F in own))


class _Goal:
    """Writes a claim as a goal of the built-in library, with negation only at its tests."""

    def __init__(self, claims: Mapping[Subject, Claim], assumed: Claim) -> None:
        self._claims, self._span, self._left = claims, assumed.span, MAX_STEPS

    def of(self, claim: Claim, step: int, args: Sequence[Term], *, holds: bool) -> Term:
        self._left -= 1
        if self._left < 0:
            raise InputError(f"an assumed claim may have at most {MAX_STEPS:,} parts", self._span.place)
        match claim.steps[step]:
            case Member(position, type_):
                return struct("$in" if holds else "$not_in", Struct(row_name(type_)), args[position])
            case Reference(subject, positions):
                other = self._claims[subject]
                return self.of(other, other.whole, [args[at] for at in positions], holds=holds)
            case Connective(name, operands):
                ways = _WAYS[name][not holds]
                return disjunction(
                    [
                        conjunction(
                            [self.of(claim, operands[at], args, holds=value) for at, value in way.items()]
                        )
                        for way in ways
                    ]
                )
            case value:
                return Struct("true" if value == holds else "fail")


# For each connective, the values of its operands that make it true, and those that make it false.
_WAYS = {
    "not": ([{0: False}], [{0: True}]),
    "and": ([{0: True, 1: True}], [{0: False}, {1: False}]),
    "or": ([{0: True}, {1: True}], [{0: False, 1: False}]),
    "implies": ([{0: False}, {1: True}], [{0: True, 1: False}]),
    "iff": ([{0: True, 1: True}, {0: False, 1: False}], [{0: True, 1: False}, {0: False, 1: True}]),
}
