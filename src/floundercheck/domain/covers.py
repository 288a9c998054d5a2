"""Small sums of products that hold on one set of bit vectors and nowhere on another."""

from collections.abc import Mapping
from functools import cache
from typing import TypeAlias

from floundercheck.domain.space import Bdd, OverBudget, Space

Literal: TypeAlias = tuple[int, bool]  # a BDD variable and its value
Cube: TypeAlias = tuple[Literal, ...]  # a product, in the order of the variables

MAX_STEPS = 500  # for one cover
# Espresso cannot be stopped once it has started, so it gets only problems that are sure to be quick.
MAX_ESPRESSO_VARIABLES = 12
MAX_ESPRESSO_CUBES = 40


def literal_count(cubes: list[Cube]) -> int:
    return sum(map(len, cubes))


def prime_cover(space: Space, on: Bdd, off: Bdd, limit: int) -> list[Cube] | None:
    """A cover from which no cube or literal can be dropped; None if that takes over `limit` cubes.

    This is the algorithm of Minato and Morreale. Its cost follows the cover's size, not the BDDs' paths.
    """
    cubes: list[Cube] = []
    true, false = space.true, space.false
    variable_bdd = true.manager.var
    steps = 0

    def cover(on: Bdd, off: Bdd, prefix: Cube) -> Bdd:
        nonlocal steps
        if on == false:
            return false
        steps += 1
        if steps > MAX_STEPS or len(cubes) == limit:
            raise OverBudget
        if off == false:
            cubes.append(prefix)
            return true
        on_top, off_top = on.node_var(), off.node_var()
        assert on_top is not None and off_top is not None
        top = min(on_top, off_top)
        on_high, on_low = (on_top == top and on.cofactors()) or (on, on)
        off_high, off_low = (off_top == top and off.cofactors()) or (off, off)
        high = cover(on_high & off_low, off_high, (*prefix, (top, True)))
        low = cover(on_low & off_high, off_low, (*prefix, (top, False)))
        either = cover(high.imp_strict(on_high) | low.imp_strict(on_low), off_high | off_low, prefix)
        return variable_bdd(top).ite(high, low) | either

    try:
        cover(on, off, ())
    except OverBudget:
        return None
    return cubes


def minimised(space: Space, cubes: list[Cube], care: Bdd, bits: Mapping[int, Bdd]) -> list[Cube]:
    """The cover after Espresso, if that is installed, which may change it wherever `care` does not hold."""
    used = sorted({variable for cube in cubes for variable, _ in cube})
    if not 2 < len(cubes) <= MAX_ESPRESSO_CUBES or len(used) > MAX_ESPRESSO_VARIABLES or not has_espresso():
        return cubes
    care = care.exists(
        space.all_of(bit for variable, bit in reversed(list(bits.items())) if variable not in used)
    )
    free = prime_cover(space, ~care, care, MAX_ESPRESSO_CUBES)
    if free is None:
        return cubes
    return min(cubes, _espresso(cubes, free, used), key=literal_count)


@cache
def has_espresso() -> bool:
    try:
        import pyeda.boolalg.espresso  # noqa: F401
    except ImportError:
        return False
    return True


def _espresso(cubes: list[Cube], free: list[Cube], variables: list[int]) -> list[Cube]:
    from pyeda.boolalg import espresso

    def row(cube: Cube) -> tuple[int, ...]:
        """In positional notation: 1 for false, 2 for true, 3 for either."""
        values = {variable: 1 + value for variable, value in cube}
        return tuple(values.get(variable, 3) for variable in variables)

    espresso.set_config(
        single_expand=False,
        remove_essential=True,
        force_irredundant=True,
        unwrap_onset=True,
        recompute_onset=False,
        use_super_gasp=False,
    )
    rows = [(row(cube), (1,)) for cube in cubes] + [(row(cube), (2,)) for cube in free]
    result = espresso.espresso(len(variables), 1, rows, intype=espresso.FTYPE | espresso.DTYPE)
    return sorted(
        tuple((variable, value == 2) for variable, value in zip(variables, inputs, strict=True) if value != 3)
        for inputs, _ in result
    )
