"""Instances of rules in small concrete terms, to show why a claim fails."""

from typing import NamedTuple

from floundercheck.analysis.bdd.solver import Analysis, Stage
from floundercheck.analysis.horn.formulas import (
    Both,
    Equal,
    Formula,
    Guarded,
    HornClause,
    Woken,
    variables_of,
)
from floundercheck.domain.space import TOO_LARGE
from floundercheck.domain.states import Features, states
from floundercheck.domain.tuples import Tuples, in_order
from floundercheck.model.claims import Model
from floundercheck.model.closure import Escape, solved_as
from floundercheck.program.core.conditions import Condition, IsVar, NonGround, holds
from floundercheck.program.core.goals import And, Call, Goal, Unify
from floundercheck.program.core.predicates import Clause, Delay
from floundercheck.program.program import Program
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    occurrences,
    rename,
    substitute,
    variables,
    variant_key,
)
from floundercheck.syntax.writer import letter_name, write_term

MAX_VARIABLES = 20  # of a clause whose body is shown
MAX_TEXT = 400

Bindings = dict[Var, Term]


class Instance(NamedTuple):
    """A head outside a claim, and the values of the rule's variables that give it, if they were found."""

    head: Struct
    bindings: Bindings | None


def find_instance(analysis: Analysis, model: Model, escape: Escape) -> Instance | None:
    """Concrete terms that show a rule breaking a claim, or None if there are too many states to list."""
    (predicate, stage), rule, heads = escape
    example = heads.example()
    if example is None:
        return None
    bindings = _bindings(analysis, escape)
    if bindings is not None:
        args = tuple(substitute(arg, bindings) for arg in rule.head)
        if not model.allows(predicate, stage, args):
            return Instance(Struct(predicate.name, args), bindings)
    return Instance(Struct(predicate.name, tuple(example)), None)


def _bindings(analysis: Analysis, escape: Escape) -> Bindings | None:
    """Applies the rule again, with its variables as further arguments of the head."""
    subject, rule, heads = escape
    own = variables(*rule.head, *variables_of(rule.body))
    if len(own) > MAX_VARIABLES:
        return None
    wider = HornClause((*rule.head, *own), rule.body)
    signature = (
        heads.signature + in_order(heads.columns + (_features(analysis, heads),) * len(own))[len(rule.head) :]
    )
    try:
        example = (
            analysis.evaluate(wider, signature, solved_as(analysis.horn, subject)[1])
            .where(heads.bdd)
            .example()
        )
    except TOO_LARGE:
        return None
    if example is None:
        return None
    # The two sides of an equation have one state, so making them one term changes no state.
    solved = _solved(rule.body)
    values: Bindings = dict(zip(own, example[len(rule.head) :], strict=True))
    return values | {var: substitute(term, values) for var, term in solved.items()}


def _features(analysis: Analysis, heads: Tuples) -> Features:
    base = analysis.layout.domain.features
    every = tuple(dict.fromkeys([*base, *(type_ for features in heads.columns for type_ in features)]))
    return every if len(every) <= analysis.space.width and states(every) else base


def _solved(body: Formula) -> Bindings:
    """The solution of the equations that hold whichever way the body goes."""
    solved: Bindings = {}
    stack = [body]
    while stack:
        part = stack.pop()
        if isinstance(part, Both | Woken | Guarded):
            stack += part.parts if isinstance(part, Both) else [part.body]
        elif isinstance(part, Equal):
            var, term = substitute(part.variable, solved), substitute(part.term, solved)
            if isinstance(var, Var) and var not in variables(term):
                solved = {old: substitute(value, {var: term}) for old, value in solved.items()} | {var: term}
    return solved


def is_literally_true(program: Program, escape: Escape, instance: Instance, model: Model | None) -> bool:
    """Whether the body is true of these very terms, and not just of their states.

    Its calls are judged by the claims of `model`, if there is one.
    """
    origin, stage, bindings = escape.rule.origin, escape.subject.stage, instance.bindings
    if isinstance(origin, Delay):
        return _waits(origin.condition, dict(zip(origin.params, instance.head.args, strict=True)))
    if origin is None or bindings is None or stage is Stage.E:
        return False
    body = program.body(origin)
    goals = body.goals if isinstance(body, And) else (body,)

    def is_true(goal: Goal, stage: Stage) -> bool:
        if isinstance(goal, Unify):
            left, right = substitute(goal.left, bindings), substitute(goal.right, bindings)
            return stage is not Stage.F and variant_key(left, right) == variant_key(left, left)
        if not isinstance(goal, Call) or goal.predicate.meta_arguments or model is None:
            return False
        return bool(model.allows(goal.predicate, stage, [substitute(arg, bindings) for arg in goal.args]))

    succeeds = all(is_true(goal, min(stage, Stage.SF)) for goal in goals)
    return succeeds and (stage is not Stage.F or any(is_true(goal, Stage.F) for goal in goals))


def _waits(condition: Condition, bindings: Bindings) -> bool:
    def test(part: Condition) -> bool:
        if type(part) is IsVar:
            return type(substitute(part.term, bindings)) is Var
        return type(part) is NonGround and bool(variables(substitute(part.term, bindings)))

    return holds(condition, test)


def instance_text(program: Program, escape: Escape, instance: Instance) -> str:
    """The head, and for a clause the body too."""
    origin, term = escape.rule.origin, instance.head
    if (
        isinstance(origin, Clause)
        and instance.bindings is not None
        and not has_functor(origin.body, "true", 0)
    ):
        term = Struct(":-", (term, rename(origin.body, dict(instance.bindings))))
    return term_text(program, escape.subject.predicate.module, term)


def term_text(program: Program, module: str, term: Term) -> str:
    """The term, with `_` for a variable that occurs once, and cut short if it is long."""
    uses = occurrences(term)
    shared = [var for var, count in uses.items() if count > 1]
    names = dict.fromkeys(uses, "_") | {var: letter_name(number) for number, var in enumerate(shared)}
    text = write_term(term, program.syntax(module).operators, names)
    return text if len(text) <= MAX_TEXT else f"{text[:MAX_TEXT]}..."
