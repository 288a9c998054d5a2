"""Gathers the answers of a summary into a few alternatives, since callers follow each as a path."""

from dataclasses import dataclass
from functools import reduce

from floundercheck.analysis.summaries.domain import shapes
from floundercheck.analysis.summaries.domain.facts import FREE
from floundercheck.analysis.summaries.domain.shapes import Shape, Shapes
from floundercheck.analysis.summaries.walk import MAX_PATHS

MAX_ALTERNATIVES = 4  # where faults are sought, there may be `MAX_PATHS`


@dataclass(slots=True)
class Answers:
    """Answers with the same arguments unbound are joined. Once there are too many kinds, all are."""

    alternatives: tuple[Shapes, ...] = ()
    is_joined: bool = False

    def add(self, new: Shapes, *, for_faults: bool) -> tuple[Shapes, ...]:
        """Gives the alternatives. For faults, a few with a number in place of an atom are kept apart too."""
        gives, unbound = list(self.alternatives), _holes if for_faults else _unbound
        alike = [n for n, old in enumerate(gives) if unbound(old) == unbound(new)]
        if for_faults and len(gives) < MAX_ALTERNATIVES:
            alike = [n for n in alike if not any(map(shapes.are_number_and_text, gives[n], new))]
        elif for_faults:
            alike.sort(key=lambda n: _joined(gives[n], new) != gives[n])  # one that has it already
        if alike and not self.is_joined:
            gives[alike[0]] = _joined(gives[alike[0]], new)
        elif len(gives) < (MAX_PATHS if for_faults else MAX_ALTERNATIVES) and not self.is_joined:
            gives.append(new)
        else:
            self.is_joined = True
            whole = tuple([0 if shape == FREE else shape for shape in reduce(_joined, gives, new)])
            gives = [_joined(gives[0], whole) if len(gives) == 1 else whole]
        self.alternatives = tuple(gives)
        return self.alternatives


def outlined(shape: Shape) -> Shape:
    """An atom is kept as it is written, so that a caller's test for it is decided."""
    is_atom = type(shape) is shapes.Written and len(shape.terms) == 1 and not shape.terms[0].args
    return shape if is_atom else shapes.outline(shape)


def _unbound(known: Shapes) -> list[bool]:
    return [type(shape) is int and bool(shape & FREE) for shape in known]


def _holes(known: Shapes) -> list[object]:
    return list(map(shapes.holes, known))


def _joined(one: Shapes, other: Shapes) -> Shapes:
    return tuple(map(shapes.join, one, other))
