"""A built-in's signature: all that is known of it, other than how to run it.

`docs/developers/builtins.md` gives the notation. `Predicate.signature` holds a built-in's own, and
`Signature.of_call` restates that for the arguments of one call.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.program.core.argument_types import ANY, GROUND, ArgumentType
from floundercheck.program.core.format_directives import formatted_arguments
from floundercheck.syntax.terms import Struct, Term, match, rename


class Typed(NamedTuple):
    term: Term
    type: ArgumentType


# It holds if, in one of its alternatives, every term is bound to the degree that its type asks.
Need: TypeAlias = tuple[tuple[Typed, ...], ...]
NO_NEED: Need = ((),)


class Act(Enum):
    """What a built-in does with a term, besides binding it."""

    COPIES = "copies"  # with the goals that wait on it
    STORES = "stores"  # such a copy, which outlasts the call
    FETCHES = "fetches"  # it is bound to a copy of what was stored
    STRIPS = "strips"  # it is stored without its goals
    MUTATES = "mutates"  # it is changed in place
    ATTRIBUTES = "attributes"  # it is given raw attributes
    UNMODELLED = "unmodelled"  # goals may be left waiting on it, in a way that is not described
    CATCHES = "catches"  # an error of a goal that it calls, which holds a copy of its culprit
    CALLS = "calls"  # a goal, whose bindings and waiting goals stay
    MAY_CALL = "may_call"
    TRIES = "tries"  # a goal, which is then undone; only what it stores stays
    COLLECTS = "collects"  # Template^Goal: the goal is undone, and the template of each answer is copied
    PRINTS = "prints"
    FORMATS = "formats"  # Template-Arguments. `of_call` replaces it by what the directives say, if it can
    CONSTRAINS = "constrains"  # its variables can from then on become only integers
    SOLVES = "solves"  # a list, each member of which is taken to be a variable or ground
    LOOKS_UP = "looks_up"  # a dict's key, which is taken not to be the call of a function
    BOUNDS = "bounds"  # its variables get a finite domain
    LABELS = "labels"
    COMPUTES = "computes"  # it is the result of a calculation on the arguments that are needed


class Effect(NamedTuple):
    act: Act
    term: Term


Trait: TypeAlias = Literal[
    "exact",  # its clauses, its macro or the compiler give its meaning, so the signature makes no row
    "never_returns",
    "culprit_free",  # no error of it holds a copy of an argument
    "observer",  # it binds nothing, and keeps nothing of its arguments
    "type_test",  # an observer that succeeds on just the terms of its argument's type
    "iso",  # no program may redefine it
    "relation",  # it means the same whenever it is called, unless it raises an instantiation error
    "guard",  # the constants in its arguments are worth trying as inputs
    "spells",  # its last argument, if that is unbound at the call, becomes a list, and no other text
    "builder",  # it makes its first argument from the others
    "constraint",
    "defined_constraint",  # a constraint that is defined by others, and that answers show as it was written
    "inspector",  # a test that calls it looks at what is waiting
    "reflection",  # a clause that calls it wants to know how far propagation has got
    "tests_variable",  # what it does depends on whether its argument is bound,
    "tests_variables",  # or on which variables its arguments hold,
    "tests_identity",  # or on whether they are the same
    "collects_variables",
    # These follow from the rest of a signature, and are not written.
    "arithmetic",  # it is a relation on expressions
    "printing",
    "labelling",
]


class Signature(NamedTuple):
    """What a built-in needs, takes, gives and does, in terms of the variables in `args` and a few local ones.

    A call that does not meet `needs` raises an error. One that meets `suffices` raises no instantiation
    error, unless a goal that it calls or wakes does. Between the two, nothing is known.
    """

    name: str
    args: tuple[Term, ...]
    needs: Need = NO_NEED
    suffices: Need = NO_NEED
    takes: tuple[Typed, ...] = ()  # a call raises an error if the type refuses the term
    unbound: tuple[Term, ...] = ()  # a call raises an error if one of these is bound
    gives: tuple[Typed, ...] = ()  # true of every answer, so a call that one refuses cannot succeed
    yields: tuple[Typed, ...] = ()  # true of every answer, if the term was an unbound variable at the call
    relation: tuple[Term, ...] = ()  # goals of the library that every answer satisfies as well
    closures: Mapping[int, ArgumentType] = {}  # the meta-arguments, by their positions from 0
    effects: tuple[Effect, ...] = ()  # in the order in which they happen
    traits: frozenset[Trait] = frozenset()
    stand_in: Term | None = None  # a goal that makes up a ground result, for a run that cannot do the call
    cases: "tuple[Signature, ...]" = ()  # sharper ones, for the calls that are instances of their `args`

    @property
    def says_anything(self) -> bool:
        """Whether it says anything of what the arguments must be, or of what becomes of them."""
        return bool(
            self.needs != NO_NEED or self.takes or self.gives or self.yields or self.cases or self.effects
        )

    def of_call(self, args: Sequence[Term]) -> "Signature":
        """The first case that the call is an instance of, or else the general one, on the call's terms."""
        for each in (*self.cases, self):
            if (bindings := match(Struct("", each.args), Struct("", tuple(args)))) is not None:
                return _with_directives(each.mapped(partial(rename, renaming=bindings)))
        raise ValueError(f"{self.name} does not take {len(args)} arguments")

    def mapped(self, change: Callable[[Term], Term]) -> "Signature":
        """The signature without its cases, and with each of its terms changed."""

        def typed(group: Iterable[Typed]) -> tuple[Typed, ...]:
            return tuple(Typed(change(each.term), each.type) for each in group)

        return Signature(
            self.name,
            tuple(map(change, self.args)),
            tuple(map(typed, self.needs)),
            tuple(map(typed, self.suffices)),
            typed(self.takes),
            tuple(map(change, self.unbound)),
            typed(self.gives),
            typed(self.yields),
            tuple(map(change, self.relation)),
            self.closures,
            tuple(Effect(each.act, change(each.term)) for each in self.effects),
            self.traits,
            None if self.stand_in is None else change(self.stand_in),
        )

    def acted_on(self, *acts: Act) -> list[Term]:
        return [effect.term for effect in self.effects if effect.act in acts]


def _with_directives(signature: Signature) -> Signature:
    """The signature of a call of `format/2` or its kin, with what its directives need and call."""
    match signature.acted_on(Act.FORMATS):
        case [Struct(args=(template, arguments))]:
            found = formatted_arguments(template, arguments)
        case _:
            return signature
    if found is None:
        return signature
    typed = tuple(Typed(term, type_) for term, type_ in found if type_ is not ANY)
    surely = tuple(Typed(term, GROUND if type_.is_loose else type_) for term, type_ in typed)
    tried = (Effect(Act.TRIES, term) for term, type_ in typed if type_.extra == 0)
    return signature._replace(
        needs=tuple(way + typed for way in signature.needs),
        suffices=tuple((*(t for t in way if t.term is not arguments), *surely) for way in signature.suffices),
        takes=signature.takes + typed,
        gives=signature.gives + typed,
        effects=(*tried, *(each for each in signature.effects if each.act is not Act.FORMATS)),
    )
