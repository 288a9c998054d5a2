"""Summaries whose rules also mark each place where an instantiation error may be raised.

Each such place is a hazard of the risk `NEEDS`, whose trigger holds at that moment if the error is raised.
A place that the call pattern rules out gets none. Only proofs about errors ask for these summaries.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from floundercheck.analysis.horn.conditions import nonground
from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    NEVER,
    Formula,
    Guarded,
    Test,
    both,
    either,
    variables_of,
)
from floundercheck.analysis.sites import Risk, Site, Status
from floundercheck.analysis.summaries import transfer
from floundercheck.analysis.summaries.domain.facts import UNBOUND
from floundercheck.analysis.summaries.errors import CAUGHT, Errors
from floundercheck.analysis.summaries.occurrences import all_terms
from floundercheck.analysis.summaries.summary import WAITS
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.walk import Context, Walk
from floundercheck.domain.types import ANY, GROUND, LIST, NONVAR, PARTIAL_LIST, VAR, Type, canonical, list_of
from floundercheck.program.core.argument_types import ArgumentType, Degree
from floundercheck.program.core.closures import GRAMMAR_BODY, strip_module
from floundercheck.program.core.goals import Call, Catch, Goal, MetaCall
from floundercheck.program.core.predicates import USER
from floundercheck.program.core.signatures import Act, Signature
from floundercheck.program.load.caveats import changed_flags, is_monotonic
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    make_list,
    match,
    may_unify,
    split_list,
    struct,
    variables,
)
from floundercheck.syntax.wording import listed

_FORMAL = Struct("instantiation_error")
_NO_ERROR = "raises no instantiation error"
_OTHER_ERRORS = (
    struct("existence_error", Struct("matching_rule"), Var()),
    struct("assertion_error", Var(), Var()),
    struct("determinism_error", Var(), Var(), Var(), Var()),
)
(_QUALIFIED_VARIABLE,) = canonical(Type(cases={(":", 2): [(ANY, VAR), (VAR, ANY)]}))
_STRICT_FLAGS = (Struct("iso"), Struct("clpfd_monotonic"))
_PORTRAY, _HAS_TYPE = (USER, ("portray", 1)), ("error", ("has_type", 2))
_HOOKS = {  # that the built-ins of these names may call
    **{name: [_PORTRAY] for name in ("print", "format", "write_term", "debug", "portray_clause")},
    **{name: [_HAS_TYPE] for name in ("must_be", "is_of_type")},
    "print_message": [_PORTRAY, (USER, ("message_hook", 3)), ("prolog", ("message", 3))],
}


def _transfer(walk: Walk, goal: Goal, at: Context) -> Formula:
    """As `transfer.transfer`, with the hazard of the goal ahead of its formula."""
    hazard: Formula = ALWAYS
    if type(goal) is Call and not at.call:  # the goals of a row only describe the answers of a built-in
        hazard = _of_call(walk, Call(goal.predicate, tuple(map(at.term, goal.args)), goal.module, goal.span))
    elif type(goal) is MetaCall:
        closure = strip_module(at.term(goal.closure), "")[0]
        closure = strip_module(closure.args[0], "")[0] if has_functor(closure, GRAMMAR_BODY, 1) else closure
        parts = closure.args if has_functor(closure, ":", 2) else (closure,)
        hazard = _hazard(walk, "this call", at.span(goal.span), either(map(_is_no_goal, parts)))
    elif type(goal) is Catch and _catches(walk, goal, at):
        outer, tried = walk.transfer, goal.goal

        def guarding(walk: Walk, inner: Goal, at: Context) -> Formula:
            walk.transfer = outer
            formula = outer(walk, inner, at)
            return Guarded(CAUGHT, formula) if inner is tried and formula is not NEVER else formula

        walk.transfer = guarding
    return both([hazard, transfer.transfer(walk, goal, at)])


def _is_no_goal(term: Term) -> Formula:
    """Holds if it is a variable, or one under a module, as an unbound meta-argument is when it arrives."""
    if type(term) is not Var:
        return NEVER
    return either([Test(VAR, term), both([nonground(term), Test(_QUALIFIED_VARIABLE, term)])])


class RaisingSummaries(Summaries):
    follow_goal = staticmethod(_transfer)
    assumed_effects = WAITS  # so that patterns tell lists and numbers apart for any test, as before a delay

    @cached_property
    def errors(self) -> Errors:
        """E(P), for the summaries of this table and of those that are refined from it."""
        return Errors(self.reach)

    @cached_property
    def is_monotonic(self) -> bool:
        return is_monotonic(self.program)

    @cached_property
    def is_iso(self) -> bool:
        return "iso" in changed_flags(self.program)


def _of_call(walk: Walk, call: Call) -> Formula:
    predicate, args, name = call.predicate, call.args, str(call.predicate)
    for message in _assumed(walk, call):
        walk.reach(Site(Risk.RAISES, message, call.span))
    signature = predicate.signature
    if signature and predicate in walk.table.program.assumed:
        return _hazard(walk, name, call.span, _lack(signature, args))
    assert isinstance(walk.table, RaisingSummaries)
    trigger = trigger_of(call, partial(_may_be, walk), monotonic=walk.table.is_monotonic)
    hazard = _hazard(walk, "this call" if name.startswith("$") else name, call.span, trigger)
    if signature and signature.acted_on(Act.MUTATES) and not predicate.is_indexed:  # noqa: SIM102
        if variables(args[-1]) and walk.may_hold(new_value := nonground(args[-1])):
            unbinds = Site(Risk.NEEDS, f"{name} may leave a term less bound than it was", call.span)
            return both([hazard, walk.hazard(unbinds, new_value)])
    return hazard


def trigger_of(call: Call, may_be: Callable[[Term, Term], bool], *, monotonic: bool) -> Formula:
    """What holds if a built-in raises the error. One that has clauses, or is only indexed, never does."""
    predicate, args = call.predicate, call.args
    if predicate.is_indexed or not (predicate.builtin and predicate.relation and predicate.signature):
        return NEVER
    if predicate.key in (("throw", 1), ("$raise", 1)):
        ball = struct("error", _FORMAL, Var()) if predicate.name == "throw" else _FORMAL
        return ALWAYS if may_be(args[0], ball) else NEVER
    if predicate.name == "$raise_roughly" and is_other_error(args[0]):
        return NEVER
    if {"constraint", "defined_constraint"} & predicate.signature.traits and monotonic:
        return nonground(make_list(args))
    return _lack(predicate.signature, args)


def _assumed(walk: Walk, call: Call) -> Iterator[str]:
    """What a call may run that the analysis does not follow, and that has no bearing on floundering."""
    predicate, modules = call.predicate, walk.table.program.modules
    if predicate.is_indexed and predicate not in walk.table.program.assumed:
        yield f"{predicate}, which is not modelled, {_NO_ERROR}"
    if predicate.aggregated:
        yield f"the table of {predicate} {_NO_ERROR} when it merges answers"
    if not (predicate.builtin and predicate.signature):
        return
    if predicate.signature.acted_on(Act.FORMATS):
        own = predicate.signature.of_call(call.args)
        if own.acted_on(Act.FORMATS, Act.TRIES):
            yield f"a goal that {predicate} may call for ~@ {_NO_ERROR}"
    if predicate.key == ("set_prolog_flag", 2) and any(
        may_unify(call.args[0], each) for each in _STRICT_FLAGS
    ):
        yield "this flag makes no built-in need more than it does by default"
    for module, key in _HOOKS.get(predicate.name, ()):
        if module in modules and (hook := modules[module].predicates.get(key)) and hook.clauses:
            yield f"the hook {hook}, which {predicate} may call, {_NO_ERROR}"


def _hazard(walk: Walk, name: str, span: Span | None, trigger: Formula) -> Formula:
    if trigger is NEVER:
        return ALWAYS
    if not walk.may_hold(trigger):
        walk.reach(Site(Risk.NEEDS, f"{name} {_NO_ERROR}", span), Status.MET)
        return ALWAYS
    unsure = [
        var.name
        for var in variables_of(trigger)
        if var.name != "_" and not (walk.prunes and all(state.is_ground(var) for state in walk.paths))
    ]
    lacking = f" for want of {listed(list(dict.fromkeys(unsure)), 'or')}" if unsure else ""
    return walk.hazard(Site(Risk.NEEDS, f"{name} may raise an instantiation error{lacking}", span), trigger)


def _lack(signature: Signature, args: Sequence[Term]) -> Formula:
    """Holds unless the arguments suffice. A goal among them is judged where the built-in's row calls it."""
    own = signature.of_call([Struct("true") if n in signature.closures else a for n, a in enumerate(args)])
    ways = [either(_too_open(*each) for each in way) for way in own.suffices]
    return NEVER if NEVER in ways else both(ways)


def _too_open(term: Term, type_: ArgumentType) -> Formula:
    """A formula for "the term is not bound enough for the type".

    It never holds of a ground term: if that is of the wrong type, the error is of another kind.
    """
    enough = _enough(type_)
    if enough is ANY or not variables(term):
        return NEVER
    if type_.name == "callable":  # as in assertz/1, where the head is needed too, and its module
        while has_functor(term := strip_module(term, "")[0], ":-", 2):
            term = term.args[0]
        return nonground(term) if type(term) is Var or has_functor(term, ":", 2) else NEVER
    if enough is NONVAR:
        return Test(VAR, term) if type(term) is Var else NEVER
    if enough is GROUND:
        return nonground(term)
    if enough is LIST and type(split_list(term)[1]) is not Var:
        return NEVER
    is_partial = [Test(PARTIAL_LIST, term)] if enough is LIST else []
    return both([nonground(term), Test(enough, term, holds=False), *is_partial])


def _enough(type_: ArgumentType) -> Type:
    """The terms that are as bound as the type asks. The models cannot tell a variable with a domain."""
    if type_.degree is Degree.COMPLETE:
        element = _enough(type_.element) if type_.element else ANY
        return GROUND if element is GROUND else list_of(element)
    return {Degree.ANY: ANY, Degree.NONVAR: NONVAR}.get(type_.degree, GROUND)


def is_other_error(formal: Term) -> bool:
    """Whether an error that the library raises only roughly is surely no instantiation error in Prolog."""
    return any(match(each, formal) is not None for each in _OTHER_ERRORS)


def _may_be(walk: Walk, term: Term, pattern: Term) -> bool:
    return any(state.copy().unify(term, pattern) is not False for state in walk.paths)


def parts_to_be_new(catcher: Term) -> Sequence[Term]:
    """The parts of a catcher that must be new variables for it to catch every instantiation error."""
    if not has_functor(catcher, "error", 2):
        return [catcher]
    return catcher.args[1:] if has_functor(catcher.args[0], _FORMAL.name, 0) else catcher.args


def _catches(walk: Walk, goal: Catch, at: Context) -> bool:
    """Whether the catcher surely unifies with every instantiation error."""
    parts = parts_to_be_new(at.term(goal.catcher))
    tried = make_list([*map(at.term, all_terms(goal.goal))])  # it is matched before their bindings are undone
    if walk.prunes:
        return all(known == UNBOUND for state in walk.paths for known in state.describe([tried, *parts])[1:])
    new = {*(() if at.depth else walk.rule.occurrences.new.get(goal, ()))} - {*variables(tried)}
    return len(set(parts)) == len(parts) and all(part in new for part in parts)
