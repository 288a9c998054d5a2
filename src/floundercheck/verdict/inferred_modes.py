"""A predicate's modes: the calls that neither flounder nor raise instantiation errors, and what they bind."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from floundercheck.analysis.proof.safe_modes import safe_modes
from floundercheck.domain.modes import ANYTHING, INPUT, UNBOUND, Argument
from floundercheck.domain.space import TOO_LARGE
from floundercheck.domain.states import is_subtype
from floundercheck.domain.tuples import Tuples
from floundercheck.domain.types import ANY, GROUND, INT, LIST, NONVAR, VAR, Type
from floundercheck.syntax.writer import write_atom

MAX_TRIED_ARITY = 8  # of a predicate for which call patterns are tried one by one

Args: TypeAlias = tuple[Argument, ...]

_RESULTS = {GROUND: "", LIST: ":list", NONVAR: ":nonvar"}  # the strongest first, each as PlDoc is told it
_INPUTS = {GROUND: "++{}", NONVAR: "+{}", LIST: "+{}:list", INT: "++{}:integer", VAR: "--{}"}


class InferredMode(NamedTuple):
    """A call whose arguments are in the types of `args` leaves each in its type in `gives`."""

    args: Args
    gives: tuple[Type, ...]  # ground, a list, not a variable, or any term

    @property
    def results(self) -> dict[int, Type]:
        """What it binds that the caller has not, by position."""
        pairs = enumerate(zip(self.args, self.gives, strict=True))
        return {at: given for at, (arg, given) in pairs if not is_subtype(arg.type, given)}

    def pldoc(self, name: str, variables: Sequence[str]) -> str:
        """`++` is ground at the call, and a plain `-` is ground in every answer."""
        written = []
        for arg, given, variable in zip(self.args, self.gives, variables, strict=True):
            if arg.type is not ANY:
                written.append(_INPUTS.get(arg.type, f"+{{}}:{arg.type_name}").replace("{}", variable, 1))
            else:
                written.append(f"?{variable}" if given is ANY else f"-{variable}{_RESULTS[given]}")
        return write_atom(name) + (f"({', '.join(written)})" if written else "")


def inferred_modes(
    faults: Tuples, answers: Tuples, names: Mapping[Type, str], is_proved: Callable[[Args], bool] | None
) -> list[InferredMode]:
    """The weakest modes with no instance among the `faults`, and the weakest that leave all arguments ground.

    The models cannot say that a variable is unbound at some moment. For a predicate that tests this,
    `is_proved` tries a mode with its call pattern.
    """
    positions = range(len(answers.signature))
    found = safe_modes(faults, names)
    try:
        ground = answers.space.all_of(answers.test(at, GROUND, surely=True) for at in positions)
        grounding = safe_modes(faults | answers.where(~ground), {GROUND: "ground"})
        found += [args for args in grounding if ANYTHING in args]
        if is_proved and faults and len(positions) <= MAX_TRIED_ARITY:
            known = [*found]
            found += _tried(len(positions), lambda args: _is_among(args, known) or is_proved(args))
        modes = [
            InferredMode(args, tuple(_given(own, at) for at in positions))
            for args in dict.fromkeys(found)
            if (own := _answers_in(args, answers)) or not answers
        ]
        kept: list[InferredMode] = []
        for mode in sorted(modes, key=_rank):
            if not any(_says_as_much(other, mode, answers) for other in kept):
                kept = [*(other for other in kept if not _says_as_much(mode, other, answers)), mode]
    except TOO_LARGE:
        answers.space.tidy()
        return [InferredMode(args, (ANY,) * len(args)) for args in found]
    return kept


def _tried(arity: int, is_proved: Callable[[Args], bool]) -> Iterator[Args]:
    """Finds weak modes by trial.

    It starts with every argument ground, and drops that demand from one after another: from the right, and
    then from the left.
    """
    holds, start = cache(is_proved), (INPUT,) * arity
    for order in (range(arity)[::-1], range(arity)) if holds(start) else ():
        args = start
        for at in order:
            args = weaker if holds(weaker := _with(args, at, ANYTHING)) else args
        yield args
    for at in range(arity) if holds(start) else ():
        if not holds(_with(start, at, ANYTHING)) and holds(unbound := _with(start, at, UNBOUND)):
            yield unbound


def _with(args: Args, position: int, new: Argument) -> Args:
    return (*args[:position], new, *args[position + 1 :])


def _is_among(args: Args, modes: Sequence[Args]) -> bool:
    return any(all(is_subtype(a.type, b.type) for a, b in zip(args, mode, strict=True)) for mode in modes)


def _answers_in(args: Args, answers: Tuples) -> Tuples:
    tests = (answers.test(at, arg.type) for at, arg in enumerate(args) if arg.type is not VAR)
    return answers.where(answers.space.all_of(tests))


def _is_always(answers: Tuples, position: int, type_: Type) -> bool:
    return not answers.where(~answers.test(position, type_, surely=True))


def _given(answers: Tuples, position: int) -> Type:
    return next((each for each in _RESULTS if answers and _is_always(answers, position, each)), ANY)


def _rank(mode: InferredMode) -> tuple[object, ...]:
    """Sorts modes: first those that leave most ground, and of those the ones whose inputs stand first."""
    return sum(given is not GROUND for given in mode.gives), [arg.type.variables for arg in mode.args]


def _says_as_much(one: InferredMode, other: InferredMode, answers: Tuples) -> bool:
    """Whether each call in `other` that can succeed is in `one`, and `one` promises as much of it."""
    own = _answers_in(other.args, answers)
    for at, (weak, strong) in enumerate(zip(one.args, other.args, strict=True)):
        is_decided = strong.type is GROUND and weak.type is not VAR and _is_always(own, at, weak.type)
        if not (is_subtype(strong.type, weak.type) or is_decided):
            return False
    return all(is_subtype(one.gives[at], given) for at, given in other.results.items())
