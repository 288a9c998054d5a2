"""Notes the faults that a walk meets: at a built-in, at a test, and at a call whose callee has a need.

A fault is latent if its variable comes from the call pattern, and then the callers go on with it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import islice

from floundercheck.analysis.summaries import needs
from floundercheck.analysis.summaries.domain.facts import LIST, NONVAR, UNBOUND
from floundercheck.analysis.summaries.domain.shapes import Compound, Shape, holes
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.analysis.summaries.faults.directions import doubted
from floundercheck.analysis.summaries.faults.later import binder
from floundercheck.analysis.summaries.faults.records import (
    OTHER_MODE,
    Fault,
    Faults,
    Kind,
    Need,
    Position,
    Step,
    Turn,
    Unbinding,
    Use,
)
from floundercheck.analysis.summaries.faults.refusals import in_words, parts, refusal, refused_outlines
from floundercheck.analysis.summaries.occurrences import own_terms
from floundercheck.analysis.summaries.walk import Context, Walk, same
from floundercheck.program.core.argument_types import EVERY_SORT
from floundercheck.program.core.argument_types import NONVAR as BOUND
from floundercheck.program.core.goals import TRUE, Call, Goal, Not, Unify, subgoals
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.core.signatures import NO_NEED, Act, Signature, Typed
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Var,
    has_functor,
    may_unify,
    occurrences,
    split_list,
    variables,
)

MAX_HOLES = 3  # of one argument, whose histories are kept

_MEMBERSHIP = ("member", "memberchk")
_COMPARISONS = frozenset({"\\=", "==", "\\==", "@<", "@>", "@=<", "@>="})
_ERRORS = [
    Struct("error", (formal, Var()))
    for formal in (Struct("instantiation_error"), Struct("type_error", (Var(), Var())))
]


def at_built_in(walk: Walk, call: Call) -> None:
    """Notes what goes wrong in a call that has a signature. The paths on which it raises end here."""
    predicate = call.predicate
    if not _is_known_here(walk, predicate):
        return
    if predicate.name == "var":
        after_test(walk, call, Context(same), succeeds=True)
    elif predicate.name in _COMPARISONS and predicate.arity == 2:
        _at_comparison(walk, call)
        walk.paths = [state for state in walk.paths if outcome(state, call, Context(same)) is not False]
    elif signature := _signature(walk, call):
        lacking = [(state, _culprits(walk, state, signature)) for state in walk.paths]
        _note_all(walk, Use("unbound", _name(call), call.span), call.args, lacking)
        walk.paths = [state for state, culprits in lacking if not culprits]
        if not walk.table.program.dialect.own_built_ins:
            _at_types(walk, call, signature)
            _at_results(walk, call, signature)
            _at_output(walk, call, signature)


def after_test(walk: Walk, test: Goal, at: Context, *, succeeds: bool) -> None:
    """Marks the paths on which the test has taken a term that may well be an input for something else."""
    terms = [at.term(each) for each in doubted(test, succeeds=succeeds)]
    for state in walk.paths if terms else ():
        if len(_unbound(state, terms)) < len(terms):
            state.trail = OTHER_MODE._replace(before=state.trail)


def outcome(state: State, test: Goal, at: Context) -> bool | None:
    """Whether a comparison succeeds, if that follows from a variable's being unbound."""
    if type(test) is Not:
        inner = outcome(state, test.goal, at)
        return None if inner is None else not inner
    if (
        type(test) is not Call
        or not test.predicate.builtin
        or test.predicate.name not in ("==", "\\==", "\\=")
    ):
        return None
    if len(args := [at.term(arg) for arg in test.args]) != 2:
        return None
    if test.predicate.name == "\\=":
        return False if _unbound(state, args) else None
    if state.followed(args[0])[0] is state.followed(args[1])[0]:
        return test.predicate.name == "=="
    return test.predicate.name != "==" if _unmatched(state, args) else None


def _unmatched(state: State, sides: Sequence[Term]) -> list[Var]:
    """The unbound variables that are on one side alone, so that the two are not identical."""
    return [
        var
        for one, other in (sides, sides[::-1])
        for var in state.free_variables(one)
        if state.facts(var) == UNBOUND and var not in state.reached([other])
    ]


def catching(catcher: Term) -> int:
    """How far `catch/3` expects an error of modes or types, as `Walk.catching` counts it."""
    if not any(may_unify(catcher, error) for error in _ERRORS):
        return 0
    return 2 if type(catcher) is Struct and type(catcher.args[0]) is Struct else 1


def at_matching_head(walk: Walk) -> bool:
    """Whether a `=>` rule may match. Its head binds nothing, and if no rule matches, the call raises."""
    pairs = enumerate(zip(walk.rule.head, walk.shapes, strict=True))
    lacking = [n for n, (arg, shape) in pairs if shape == UNBOUND and type(arg) is not Var]
    for n in lacking:
        use = Use("unbound", "=>", None)
        walk.faults.latent[Need(use, (n,))] = [Fault(use, _clause(walk), None, None, None, [], True, False)]
    return not lacking


def at_unknown_goal(walk: Walk, closure: Term, span: Span | None) -> None:
    """A call of an unbound variable raises an error."""
    if not walk.table.program.dialect.sound_control:
        while has_functor(closure, ":", 2):
            closure = closure.args[1]
        lacking = [(state, _unbound(state, [closure])) for state in walk.paths]
        _note_all(walk, Use("unbound", "call/1", span), [closure], lacking)
        walk.paths = [state for state, culprits in lacking if not culprits]


def at_negation(walk: Walk, goal: Not, at: Context) -> None:
    """Notes the variables that a negation may have been meant to test, and not to search for.

    One that several goals inside it share is its own. So is a result of the clause, where the negated goal has
    inputs to search on: that asks whether another way of getting the result applies.
    """
    inner = [each for each in subgoals(goal.goal) if type(each) is Not or own_terms(each)]
    if at.depth or goal.written not in ("\\+", "not") or any(type(each) is Not for each in inner):
        return
    if all(type(each) is Call and each.predicate.has_trait("observer") for each in inner):
        return
    counts = Counter(var for each in inner for var in variables(*own_terms(each)) if var.name[0] != "_")
    members = [
        each.args[0]
        for each in inner
        if type(each) is Call and each.args and each.predicate.name in _MEMBERSHIP
    ]
    results = variables(*walk.rule.head) if len(counts) > 1 else []
    tested = [var for var, count in counts.items() if count == 1 and (var not in results or var in members)]
    _note_named(walk, Use("tested", goal.written, goal.span), [var for var in tested if at.term(var) is var])


def at_call(walk: Walk, callees: dict[Faults, list[State]], args: Sequence[Term], span: Span | None) -> None:
    """Takes over the needs of a callee, which has a summary for the pattern of each path."""
    for callee, states in callees.items():
        for n, outline in callee.general.refusable if walk.is_general and callee.general else ():
            _note_refusable(walk, states[0], args[n], {outline})
        for need in list(callee.latent):
            use = need.use
            if use.span is None and span:
                use = use._replace(name=str(callee.predicate), span=span)
            is_everywhere = all(need in each.latent for each in callees)
            for state in states:
                term = _at(state, args, need.position)
                fault = _fault(walk, state, use, span, args, term, is_everywhere)
                fault.inner = callee, need
                _note(walk, state, fault, term)


def after_call(
    state: State, callee: Faults, args: Sequence[Term], answer: Sequence[Shape], span: Span
) -> None:
    """Adds to a path's trail that the callee has left some arguments unbound."""
    left = [
        (var, n) for n, shape in enumerate(answer) if holes(shape) for var in state.free_variables(args[n])
    ]
    if left:
        state.trail = Turn(
            span, tuple([var for var, _ in left]), state.trail, callee, tuple([n for _, n in left])
        )


def after_collecting(walk: Walk, template: Term, result: Term, trail: Turn | None) -> None:
    """Adds the paths on which the first answer that was collected is a copy of an unbound template."""
    for state in walk.paths.copy():
        if type(end := state.followed(result)[0]) is Var and type(template) is Var:
            other, first, rest = state.copy(), Var(), Var()
            other.cells[end], other.cells[rest] = (0, Struct(CONS, (first, rest))), (LIST, None)
            other.trail = None
            for step in _steps(state, state.followed(template)[0], trail):
                callee, position = step.left or (None, 0)
                other.trail = Turn(
                    step.span, (first,) * step.leaves_unbound, other.trail, callee, (position,)
                )
            walk.paths.append(other)


def at_exit(walk: Walk, state: State) -> None:
    """Notes which of the arguments that were unbound a path has bound, and how it has left the others."""
    walk.faults.returns = True
    for n, (arg, shape) in enumerate(zip(walk.args, walk.shapes, strict=True)):
        if holes(shape) and (left := state.free_variables(arg)):
            for end in left[:MAX_HOLES]:
                own = (var for var in variables(walk.rule.head[n]) if state.followed(var)[0] is end)
                path = Unbinding(
                    _clause(walk), _steps(state, end), next(own, None), end is state.followed(arg)[0]
                )
                walk.faults.unbinding.setdefault(n, []).append(path)
        elif holes(shape):
            walk.faults.bound.add(n)
            own = walk.rule.head[n]
            if (
                shape == UNBOUND
                and type(own) is Var
                and walk.rule.goal is not TRUE
                and occurrences(*walk.rule.head)[own] == 1
            ):
                walk.faults.computed.add(n)


def _is_known_here(walk: Walk, predicate: Predicate) -> bool:
    """Signatures are SWI-Prolog's. Of another system, only what ISO Prolog fixes is known."""
    dialect = walk.table.program.dialect
    if predicate.delays:
        return False
    if dialect.name == "swi" or not predicate.builtin:
        return True
    return predicate.has_trait("iso") and (not dialect.own_built_ins or predicate.has_trait("arithmetic"))


def _signature(walk: Walk, call: Call) -> Signature | None:
    """That of the call, if it asks for anything. One that is written in the rule is worked out once."""
    known = walk.rule.signatures if call is walk.current else {}
    if call not in known:
        known[call] = _restated(walk, call)
    return known[call]


def _restated(walk: Walk, call: Call) -> Signature | None:
    """`must_be/2` asks for what the test of its type gives."""
    general = call.predicate.signature
    assert general
    if call.predicate.key == ("must_be", 2) and (
        test := walk.table.program.library["is_of_type", 2].signature
    ):
        given = tuple([each for each in test.of_call(call.args).gives if each.term is call.args[1]])
        return Signature(general.name, call.args, needs=(given,), takes=given)
    if call.predicate.key == ("instantiation_error", 1):
        return Signature(general.name, call.args, needs=((Typed(call.args[0], BOUND),),))
    return general.of_call(call.args) if general.asks_anything else None


def _culprits(walk: Walk, state: State, signature: Signature) -> list[Var]:
    """The unbound variables to blame. Where either of two would do, they are those that look forgotten."""
    ways = [
        [var for var in way if state.facts(var) == UNBOUND] for way in needs.lacking_ways(state, signature)
    ]
    if not all(ways):
        return []
    called = [variables(signature.args[n]) for n in signature.closures]
    if any(sum(var in each for each in called) > 1 for way in ways for var in way):
        return []  # one of its goals may bind another, as a setup does its cleanup
    known = walk.rule.occurrences

    def looks_forgotten(var: Var) -> tuple[bool, ...]:
        first, last = known.first.get(var), known.last.get(var)
        is_new = first is not None and first == known.end.get(walk.current or walk.rule.goal)
        is_lonely = is_new and first == last and not var.name.startswith("_")
        return is_lonely, any(step.leaves_unbound for step in _steps(state, var)), not is_new

    return max(ways, key=lambda way: max(map(looks_forgotten, way))) if len(ways) > 1 else ways[0]


def _at_types(walk: Walk, call: Call, signature: Signature) -> None:
    if not signature.takes:
        return
    found = []
    for state in walk.paths:
        checked = [each for taken in signature.takes for each in parts(state, *taken)]
        found.append((state, next(filter(None, (refusal(state, *each) for each in checked)), None)))
        for part, wanted in checked if walk.is_general else ():
            members = wanted.element.sorts if wanted.element else EVERY_SORT
            _note_refusable(
                walk, state, part, refused_outlines(wanted.sorts, members, wanted.name == "expression")
            )
    is_everywhere = all(each and each.is_sure for _, each in found)
    for state, refused in found:
        if refused:
            use = Use("refused", _name(call), call.span, refused.wanted.name)
            fault = _fault(walk, state, use, call.span, call.args, refused.term, is_everywhere)
            fault.got = refused.got
            _note(walk, state, fault, refused.term)
    walk.paths = [state for state, each in found if not (each and each.is_sure)]


def _note_refusable(walk: Walk, state: State, term: Term, outlines: Set[object]) -> None:
    """If the term is an argument, notes that a call in which it has one of these outlines may go wrong."""
    end, facts, _ = state.followed(term)
    for n, arg in enumerate(walk.args) if type(end) is Var and not facts & NONVAR else ():
        if state.followed(arg)[0] is end:
            walk.faults.refusable.update((n, each) for each in outlines)


def _at_results(walk: Walk, call: Call, signature: Signature) -> None:
    """Notes a calculation whose result has a term of another sort written for it, as in `N + 1 is M`."""
    is_written = call.span and walk.paths and not walk.catching and not walk.rule.values
    for term, type_ in signature.gives if is_written and signature.needs != NO_NEED else ():
        if type(term) is not Var and type_.refuses(term) and any(parts(walk.paths[0], term, BOUND)):
            use = Use("futile", _name(call), call.span, type_.name)
            fault = _fault(walk, walk.paths[0], use, call.span, call.args, term, True)
            fault.got = in_words(term)
            walk.faults.manifest.append(fault)


def _at_output(walk: Walk, call: Call, signature: Signature) -> None:
    """Only a variable that is printed by itself counts: one inside a term may be meant to stay open."""
    for printed in signature.acted_on(Act.PRINTS):
        items, end = split_list(printed)
        is_template = signature.name == "format" and has_functor(end, NIL, 0)
        _note_named(walk, Use("printed", _name(call), call.span), items if is_template else [printed])


def _at_comparison(walk: Walk, call: Call) -> None:
    """Two unbound variables are compared to ask whether they are the same one."""
    if call.predicate.name == "\\=" and walk.is_negated:
        return  # `\+ X \= Y` asks whether they can be unified
    if call.predicate.name == "\\=" or not any(len(_unbound(state, call.args)) > 1 for state in walk.paths):
        inside = variables(*call.args) if call.predicate.name == "==" else []
        new = walk.rule.occurrences.new.get(call, ())
        _note_named(
            walk,
            Use("tested", _name(call), call.span),
            list(dict.fromkeys([*call.args, *(var for var in inside if var in new)])),
        )


def _note_named(walk: Walk, use: Use, terms: Sequence[Term]) -> None:
    named = [each for each in terms if type(each) is Var and not each.name.startswith("_")]
    for var in named if use.span else ():
        _note_all(walk, use, [var], [(state, _unbound(state, [var])) for state in walk.paths])


def _note_all(walk: Walk, use: Use, args: Sequence[Term], found: list[tuple[State, list[Var]]]) -> None:
    is_everywhere = all(culprits for _, culprits in found)
    for state, culprits in found:
        for var in culprits:
            _note(walk, state, _fault(walk, state, use, use.span, args, var, is_everywhere), var)


def _fault(
    walk: Walk, state: State, use: Use, span: Span | None, args: Sequence[Term], term: Term, everywhere: bool
) -> Fault:
    end, written = state.followed(term)[0], variables(*args)
    named = (var for var in (term, *written) if var in written and state.followed(var)[0] is end)
    held = (var for var in state.reached(args) if var.name != "_" and state.followed(var)[0] is end)
    variable = next(named, None) or next(held, None)
    assert variable is None or type(variable) is Var
    is_other = any(turn.span is None for turn in _turns(state.trail))
    return Fault(use, _clause(walk), walk.current, span, variable, _steps(state, end), everywhere, is_other)


def _note(walk: Walk, state: State, fault: Fault, term: Term) -> None:
    """A test is at fault only where its variable is bound afterwards. A print is then only a trace."""
    use, variable = fault.use, fault.variable
    position = _position(walk, state, term, use.kind)
    later = (
        binder(walk.rule.goal, fault.goal, variable) if not use.raises and variable and fault.goal else None
    )
    fault.is_caught = bool(walk.catching)
    if use.raises and walk.catching and (position or walk.catching > 1 or not _is_used_apart(walk, variable)):
        return
    if position and not use.raises and not _unbound(state, [_at(state, walk.args, position)]):
        return  # the clause has built a term around it, which its caller is to fill in
    if use.kind == "tested":
        is_outside = bool(position or fault.inner)  # then the test may be there to tell the mode of the call
        if not fault.is_on_every_path or (is_outside and (not _is_on_failure(use) or type(later) is Unify)):
            return
        if not (later or position):
            return
        position = None if later else position
    elif use.kind == "printed" and later and (position or fault.inner):
        return
    if position:
        walk.faults.latent.setdefault(Need(use, position), []).append(fault)
    else:
        walk.faults.manifest.append(fault)


def _is_on_failure(use: Use) -> bool:
    """`==` and the orderings are made for terms that may be unbound. Negation and `\\=` are not."""
    return use.name in ("\\+", "not", "\\=/2")


def _is_used_apart(walk: Walk, variable: Var | None) -> bool:
    """Whether it is in other goals too, and so is not there just to provoke the error that is caught."""
    known = walk.rule.occurrences
    return variable is not None and known.first.get(variable) != known.last.get(variable)


def _position(walk: Walk, state: State, term: Term, kind: Kind) -> Position | None:
    """The part of the call pattern that is the cause, if any is."""
    end = state.followed(term)[0]
    for position, leaf, shape in _leaves(walk.args, walk.shapes, ()) if walk.rule.origin else ():
        if kind == "refused":
            if type(shape) is int and shape & NONVAR and state.followed(leaf)[0] is end:
                return position
        elif shape == UNBOUND and end in state.reached([leaf]):
            return position
    return None


def _leaves(
    terms: Sequence[Term], shapes: Sequence[Shape], above: Position
) -> Iterator[tuple[Position, Term, Shape]]:
    for n, (term, shape) in enumerate(zip(terms, shapes, strict=True)):
        if type(shape) is Compound and type(term) is Struct:
            yield from _leaves(term.args, shape.args, (*above, n))
        else:
            yield (*above, n), term, shape


def _at(state: State, args: Sequence[Term], position: Position) -> Term:
    term = args[position[0]]
    for n in islice(position, 1, None):
        outer = state.followed(term)[0]
        assert type(outer) is Struct
        term = outer.args[n]
    return term


def _unbound(state: State, terms: Sequence[Term]) -> list[Var]:
    ends = map(state.followed, terms)
    return [end for end, facts, _ in ends if type(end) is Var and facts == UNBOUND]


def _steps(state: State, end: Term, trail: Turn | None = None) -> list[Step]:
    """The path's trail, or another, as it bears on the variable at the `end` of a chain."""
    steps = []
    for turn in _turns(trail or state.trail):
        own = [n for n, var in enumerate(turn.unbound) if state.followed(var)[0] is end]
        left = (turn.callee, turn.positions[own[0]]) if own and turn.callee else None
        if turn.span and (own or not turn.callee):
            steps.append(Step(turn.span, bool(own), left))
    return steps[::-1]


def _turns(turn: Turn | None) -> Iterator[Turn]:
    while turn:
        yield turn
        turn = turn.before


def _name(call: Call) -> str:
    """A helper of the library has the name of the goal that was written."""
    if call.predicate.name.startswith("$") and call.span:
        return call.span.text.partition("(")[0]
    return "this access to a dict" if call.predicate.name == "." else str(call.predicate)


def _clause(walk: Walk) -> Clause | None:
    return walk.rule.origin if isinstance(walk.rule.origin, Clause) else None
