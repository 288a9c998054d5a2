"""Reads the notation of a signature, `Head, Property, ...`, which `docs/developers/builtins.md` describes."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple, cast, get_args

from floundercheck.program.core.argument_types import (
    ANY,
    GROUND,
    NONVAR,
    TYPES,
    ArgumentType,
    Degree,
    closure,
    list_of,
    one_of,
)
from floundercheck.program.core.signatures import Act, Effect, Need, Signature, Trait, Typed
from floundercheck.program.library.rows import tests_of
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    make_list,
    operands,
    split_list,
    struct,
    substitute,
    variables,
)
from floundercheck.syntax.writer import write_term

_MARKS = ("+", "?", "-", "--")
_ACTS = {act.value: act for act in Act}
_TRAITS = frozenset(get_args(Trait))
# The relations that `gives` knows by a plain name. Each is a helper in the tables.
_RELATIONS = frozenset({"part", "same_variables", "members", "same_members", "pending"})


class _Parameter(NamedTuple):
    mark: str  # empty if nothing is known of what a call needs there
    term: Term
    type: ArgumentType


def read_signature(term: Term) -> Signature:
    """Reads a signature from a term. Raises `ValueError` if it is none."""
    head, *properties = operands(term, ",")
    if type(head) is not Struct:
        raise ValueError(f"not the head of a signature: {write_term(head)}")
    parameters = [_parameter(arg) for arg in head.args]
    *cases, general = (
        _signature(head.name, parameters, own, bindings) for bindings, own in _cases(properties)
    )
    return general._replace(cases=tuple(cases))


def declared_signature(kind: str, name: str, arity: int) -> Signature:
    """What a declaration such as `:- inert close/1-2.` says of each predicate that it names."""
    args = [Var() for _ in range(arity)]
    every = make_list(args)
    properties = {
        "inert": [],
        "primitive": [Struct("exact")],
        "grounds": [struct("gives", struct(":", every, Struct("ground")))],
        "fetch": [struct("fetches", every)],
        "attribute": [struct("attributes", every)],
        "unmodelled": [struct("unmodelled", every)],
    }[kind]
    return _signature(name, [_Parameter("", arg, ANY) for arg in args], properties, {})


def _parameter(term: Term) -> _Parameter:
    """`+Name:type`, where any two of the three parts may be left out."""
    term, type_ = term.args if has_functor(term, ":", 2) else (term, None)
    mark = ""
    if type(term) is Struct and term.name in _MARKS and len(term.args) == 1:
        mark, term = term.name, term.args[0]
    if type(term) is not Var:
        term, type_ = Var(), term
    return _Parameter(mark, term, _type(type_) if type_ else NONVAR if mark == "+" else ANY)


def _type(term: Term) -> ArgumentType:
    match term:
        case Struct(name="list", args=(element,)):
            return list_of(_type(element))
        case Struct(name="one_of", args=(choices,)):
            return one_of([each for each in split_list(choices)[0] if type(each) is Struct])
        case Struct(name="closure", args=(int(extra),)):
            return closure(extra)
        case Struct(name=name, args=()) if name in TYPES:
            return TYPES[name]
    raise ValueError(f"not a type: {write_term(term)}")


def _cases(properties: list[Term]) -> Iterator[tuple[dict[Var, Term], list[Term]]]:
    """The patterns and the properties of each case in turn. The last is the general one, with no patterns."""
    for at, choice in enumerate(properties):
        if has_functor(choice, ";", 2) or has_functor(choice, "->", 2):
            before, after, otherwise = properties[:at], properties[at + 1 :], list[Term]()
            for branch in operands(choice, ";"):
                if not has_functor(branch, "->", 2):
                    otherwise = operands(branch, ",")
                    continue
                for equations in _alternatives(branch.args[0]):
                    patterns = dict(cast("tuple[Var, Term]", cast(Struct, each).args) for each in equations)
                    yield patterns, [*before, *operands(branch.args[1], ","), *after]
            properties = [*before, *otherwise, *after]
            break
    yield {}, properties


def _alternatives(condition: Term) -> list[list[Term]]:
    """A condition made with `,` and `;`, as a disjunction of conjunctions."""
    if has_functor(condition, ";", 2):
        return [each for part in condition.args for each in _alternatives(part)]
    if has_functor(condition, ",", 2):
        return [left + right for left, right in product(*map(_alternatives, condition.args))]
    return [[condition]]


def _signature(
    name: str, parameters: Sequence[_Parameter], properties: Sequence[Term], patterns: dict[Var, Term]
) -> Signature:
    args = tuple(each.term for each in parameters)
    parameters = list(parameters)  # those of the head, and then the parts that `takes` names
    conditions: dict[str, list[Term]] = {"needs": [], "may_need": []}
    given: list[Term] = []
    yields: list[Typed] = []
    effects: list[Effect] = []
    traits: set[Trait] = set()
    stand_in = None
    for each in properties:
        match each:
            case Struct(name="takes", args=parts):
                parameters += map(_parameter, parts)
            case Struct(name="needs" | "may_need" as kind, args=parts):
                conditions[kind] += parts
            case Struct(name="gives", args=parts):
                given += parts
            case Struct(name="yields", args=parts):
                yields += (Typed(each.term, each.type) for each in map(_parameter, parts))
            case Struct(name="stand_in", args=parts):
                results = (each for each in parameters if each.mark in ("-", "--"))
                stand_in = conjunction(
                    parts or [struct("$made_up", r.type.as_term(), r.term) for r in results]
                )
            case Struct(name=word, args=(term,)) if word in _ACTS:
                effects.append(Effect(_ACTS[word], term))
            case Struct(name=word, args=()) if word in _TRAITS:
                traits.add(cast(Trait, word))
            case Struct(name="true", args=()):
                pass
            case _:
                raise ValueError(f"not a property of a signature: {write_term(each)}")
    gives = [Typed(each.term, each.type) for each in parameters if _is_given(each)]
    visible, relation = set(variables(*args, *patterns.values())), []
    for each in given:
        if has_functor(each, ":", 2) and visible.issuperset(variables(each)):
            gives.append(Typed(each.args[0], _type(each.args[1])))
        else:
            relation.append(_goal(each))
    yields += (Typed(term, TYPES["name"]) for term, type_ in gives if type_ is TYPES["atom"])
    signature = Signature(
        name,
        args,
        *_needs(parameters, conditions["needs"], conditions["may_need"]),
        tuple(Typed(p.term, p.type) for p in parameters if p.mark in ("+", "?") and p.type is not ANY),
        tuple(each.term for each in parameters if each.mark == "--"),
        tuple(gives),
        tuple(yields),
        tuple(relation),
        {at: each.type for at, each in enumerate(parameters) if each.type.extra is not None},
        tuple(effects),
        frozenset(traits | _implied(traits, gives, effects)),
        stand_in,
    )
    return signature.mapped(partial(substitute, bindings=patterns)) if patterns else signature


def _is_given(parameter: _Parameter) -> bool:
    """Whether every answer has the argument in its type. A closure that is not needed may be any term."""
    return parameter.type is not ANY and (parameter.type.extra is None or parameter.mark == "+")


def _needs(parameters: Sequence[_Parameter], needed: list[Term], perhaps: list[Term]) -> tuple[Need, Need]:
    """What a call needs, and what suffices. To suffice, an argument of no known type must be ground."""
    types = {each.term: each.type for each in parameters if each.type is not ANY}

    def typed(term: Term, default: ArgumentType | None) -> Typed:
        if has_functor(term, ":", 2):
            return Typed(term.args[0], _type(term.args[1]))
        return Typed(term, default or types.get(term, NONVAR))

    def need(always: list[Typed], conditions: list[Term], default: ArgumentType | None) -> Need:
        ways = _alternatives(conjunction(conditions)) if conditions else [[]]
        return tuple((*always, *(typed(each, default) for each in way)) for way in ways)

    def surely(each: Typed) -> Typed:
        return Typed(each.term, GROUND) if each.type.is_loose else each

    always = [Typed(p.term, p.type) for p in parameters if p.mark == "+" and p.type.degree is not Degree.ANY]
    needs = need(always, needed, None)
    marked = {each.term for each in parameters if each.mark}
    further = need([Typed(p.term, GROUND) for p in parameters if p.term not in marked], perhaps, GROUND)
    return needs, tuple(tuple(map(surely, one + other)) for one, other in product(needs, further))


def _goal(term: Term) -> Term:
    """What `gives` says of an answer, as a goal of the library."""
    match term:
        case Struct(name="," | ";", args=(left, right)):
            return struct(term.name, _goal(left), _goal(right))
        case Struct(name=":", args=(subject, type_)):
            return conjunction(tests_of(Typed(subject, _type(type_))))
        case Struct(name="\\+", args=(Struct(name=":", args=(subject, type_)),)):
            return struct("$not_in", type_, subject)
        case Struct(name=name, args=args) if name in _RELATIONS:
            return Struct(f"${name}", args)
    return term


def _implied(traits: set[Trait], gives: list[Typed], effects: list[Effect]) -> set[Trait]:
    acts = {effect.act for effect in effects}
    rules: dict[Trait, bool] = {
        "observer": "type_test" in traits,
        "culprit_free": "type_test" in traits,
        "arithmetic": "relation" in traits and any(each.type.name == "expression" for each in gives),
        "printing": Act.PRINTS in acts,
        "labelling": Act.LABELS in acts,
    }
    return {trait for trait, holds in rules.items() if holds}
