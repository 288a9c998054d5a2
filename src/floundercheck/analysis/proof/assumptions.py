"""What a verdict takes on trust: the hazards that can matter to it, with their places."""

from collections.abc import Iterable, Mapping, Sequence

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.horn.formulas import Relation
from floundercheck.analysis.horn.hazards import Hazards, Reached, is_conditional
from floundercheck.analysis.proof.triggers import triggered
from floundercheck.syntax.places import Note, Span


def predicate_assumptions(analysis: Analysis, relations: Sequence[Relation]) -> dict[Relation, list[Note]]:
    """For each predicate, what its models assume of any call."""
    hazards = Hazards(analysis.horn)
    reached = possible(analysis, hazards, {each: hazards.assumed(each) for each in relations})
    return {
        relation: [
            *hazards.caveats,
            *notes(
                [*reached[relation], *hazards.amid_propagation(relation)],
                relation.predicate.span if relation.predicate else None,
            ),
        ]
        for relation in relations
    }


def possible(
    analysis: Analysis, hazards: Hazards, reached: Mapping[Relation, list[Reached]]
) -> dict[Relation, list[Reached]]:
    """Leaves out the hazards that no call of these relations can trigger."""
    conditional = {each.hazard for found in reached.values() for each in found if is_conditional(each.hazard)}
    if conditional:
        entries = [entry for entry, found in reached.items() if any(e.hazard in conditional for e in found)]
        conditional -= triggered(analysis, hazards, entries, conditional)
    return {
        entry: [each for each in found if each.hazard not in conditional] for entry, found in reached.items()
    }


def notes(reached: Iterable[Reached], fallback: Span | None, lead: str = "assumes that") -> list[Note]:
    placed = ((span or fallback, hazard) for hazard, span in reached)
    return sorted({Note(span.place, f"{lead} {hazard.message}") for span, hazard in placed if span})
