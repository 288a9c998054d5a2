"""Notes what goes wrong at a built-in: it needs, refuses or prints a term that the state knows."""

from floundercheck.analysis.summaries import needs
from floundercheck.analysis.summaries.domain.facts import UNBOUND
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.analysis.summaries.faults import failures
from floundercheck.analysis.summaries.faults.comparisons import (
    COMPARISONS,
    after_test,
    at_comparison,
    outcome,
)
from floundercheck.analysis.summaries.faults.gaps import singletons
from floundercheck.analysis.summaries.faults.later import is_store
from floundercheck.analysis.summaries.faults.noting import (
    clause_of,
    fault_of,
    name_of,
    note,
    note_all,
    note_named,
    note_refusable,
    steps_of,
    unbound,
)
from floundercheck.analysis.summaries.faults.records import (
    Fault,
    Need,
    Use,
)
from floundercheck.analysis.summaries.faults.refusals import (
    facts_of_sorts,
    name_of_type,
    parts,
    refusal,
    refused_outlines,
)
from floundercheck.analysis.summaries.occurrences import own_terms
from floundercheck.analysis.summaries.walk import Context, Walk, same
from floundercheck.program.core.argument_types import EVERY_SORT, TYPES, ArgumentType, Degree, Sort
from floundercheck.program.core.argument_types import NONVAR as BOUND
from floundercheck.program.core.format_directives import missed_count
from floundercheck.program.core.goals import Call, Collect, subgoals
from floundercheck.program.core.predicates import SYSTEM, Predicate
from floundercheck.program.core.signatures import Act, Signature, Typed
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    NIL,
    Struct,
    Term,
    Var,
    functor_names,
    has_functor,
    occurrences,
    split_list,
    variables,
)
from floundercheck.syntax.wording import counted


def at_built_in(walk: Walk, call: Call) -> None:
    """Notes what goes wrong in a call that has a signature. The paths on which it raises end here."""
    predicate = call.predicate
    if not _is_known_here(walk, predicate):
        return
    if predicate.name == "var":
        after_test(walk, call, Context(same), succeeds=True)
    elif predicate.name in COMPARISONS and predicate.arity == 2:
        at_comparison(walk, call)
        walk.paths = [state for state in walk.paths if outcome(state, call, Context(same)) is not False]
    elif signature := _signature(walk, call):
        lacking = [(state, _culprits(walk, state, signature)) for state in walk.paths]
        note_all(walk, Use("unbound", name_of(call), call.span), call.args, lacking)
        walk.paths = [state for state, culprits in lacking if not culprits]
        if walk.is_general and len(signature.needs) > 1:
            _at_other_direction(walk, call, signature)
        if not walk.table.program.dialect.own_built_ins:
            _at_types(walk, call, signature)
            failures.at_signature(walk, call, signature)
            _at_output(walk, call, signature)
            _at_store(walk, call, signature)
            _take_results(walk, signature)


def at_unknown_goal(walk: Walk, closure: Term, span: Span | None, name: str = "call/1") -> None:
    """Notes a call of an unbound variable. It raises an error, so its path ends here."""
    if not walk.table.program.dialect.sound_control:
        while has_functor(closure, ":", 2):
            closure = closure.args[1]
        lacking = [(state, unbound(state, [closure])) for state in walk.paths]
        note_all(walk, Use("unbound", name, span), [closure], lacking)
        walk.paths = [state for state, culprits in lacking if not culprits]


def at_collecting(walk: Walk, goal: Collect, result: Term) -> None:
    """Notes a result of `findall/3` or its kin that is no list, and a singleton in the template."""
    if walk.is_general and goal.written == goal.kind and (named := variables(goal.template)):
        once = singletons(clause_of(walk))
        lonely = [var for var in named if var in once]
        note_named(walk, Use("stored", f"{goal.kind}/3", goal.span), lonely)
    is_whole = has_functor(goal.tail, NIL, 0)
    if is_whole and goal.written == goal.kind and goal.span and not walk.table.program.dialect.own_built_ins:
        signature = Signature(goal.kind, (result,), takes=(Typed(result, TYPES["open_list"]),))
        _at_types(walk, Call(Predicate(SYSTEM, goal.kind, 3), (result,), SYSTEM, goal.span), signature)


def at_matching_head(walk: Walk, predicate: Predicate) -> bool:
    """Whether a `=>` rule may match. Its head binds nothing, and if no rule matches, the call raises."""
    pairs = enumerate(zip(walk.rule.head, walk.shapes, strict=True))
    lacking = [n for n, (arg, shape) in pairs if shape == UNBOUND and type(arg) is not Var]
    is_plain = len(walk.shapes) == predicate.arity and not walk.rule.values
    for n in (
        n for n in lacking if is_plain and all(type(each.args[n]) is not Var for each in predicate.clauses)
    ):
        use = Use("unbound", "=>", None)
        walk.faults.paths.latent[Need(use, (n,))] = [
            Fault(use, clause_of(walk), None, None, None, [], True, False)
        ]
    return not lacking


def _is_known_here(walk: Walk, predicate: Predicate) -> bool:
    """Whether the signature, which is SWI-Prolog's, holds in this dialect. Elsewhere only ISO's do."""
    dialect = walk.table.program.dialect
    if predicate.delays:
        return False
    if dialect.name == "swi" or not predicate.builtin:
        return True
    return predicate.has_trait("iso") and (not dialect.own_built_ins or predicate.has_trait("arithmetic"))


def _signature(walk: Walk, call: Call) -> Signature | None:
    """The signature of the call, if it asks anything of its arguments. It is cached for written goals."""
    known = walk.rule.signatures if call is walk.current else {}
    if call not in known:
        known[call] = _restated(walk, call)
    return known[call]


def _restated(walk: Walk, call: Call) -> Signature | None:
    """`must_be/2` asks for what the test of its type gives, and `format/2` for one term to a directive."""
    general = call.predicate.signature
    assert general
    if call.predicate.key == ("must_be", 2) and (
        test := walk.table.program.library["is_of_type", 2].signature
    ):
        given = tuple([each for each in test.of_call(call.args).gives if each.term is call.args[1]])
        return Signature(general.name, call.args, needs=(given,), takes=given)
    if call.predicate.key == ("instantiation_error", 1):
        return Signature(general.name, call.args, needs=((Typed(call.args[0], BOUND),),))
    if not general.says_anything:
        return None
    signature = general.of_call(call.args)
    for formatted in signature.acted_on(Act.FORMATS):
        assert type(formatted) is Struct
        if (count := missed_count(*formatted.args)) is not None:
            wanted = ArgumentType(f"list of {counted(count, 'term')} for this template", Sort(0), Degree.ANY)
            return signature._replace(takes=(*signature.takes, Typed(formatted.args[1], wanted)))
    return signature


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
        return is_lonely, _has_gap(state, var), not is_new

    return max(ways, key=lambda way: max(map(looks_forgotten, way))) if len(ways) > 1 else ways[0]


def _at_other_direction(walk: Walk, call: Call, signature: Signature) -> None:
    """Notes a variable that a branch or a callee has left unbound, where only an argument can make up for it.

    In `atom_chars(Word, Letters)`, a gap in Letters is a fault if Word is the clause's result.
    """
    for state in walk.paths:
        given = [end for end, facts, _ in map(state.followed, walk.args) if not facts]
        ways = needs.lacking_ways(state, signature)
        others = [way for way, lacking in zip(signature.needs, ways, strict=True) if not lacking]
        if all(any(state.followed(term)[0] in given for term, _ in way) for way in others):
            curable = (way for way in ways if all(_has_gap(state, var) for var in way))
            for var in dict.fromkeys(var for way in curable for var in way):
                fault = fault_of(
                    walk, state, Use("unbound", name_of(call), call.span), call.span, call.args, var, False
                )
                fault.is_unless_input = True
                note(walk, state, fault, var)


def _has_gap(state: State, var: Var) -> bool:
    return any(step.leaves_unbound for step in steps_of(state, var))


def _at_types(walk: Walk, call: Call, signature: Signature) -> None:
    if not signature.takes:
        return
    found = []
    for state in walk.paths:
        checked = [each for taken in signature.takes for each in parts(state, *taken)]
        found.append((state, next(filter(None, (refusal(state, *each) for each in checked)), None)))
        for part, wanted in checked if walk.is_general else ():
            members = wanted.element.sorts if wanted.element else EVERY_SORT
            note_refusable(
                walk, state, part, refused_outlines(wanted.sorts, members, wanted.name == "expression")
            )
    is_everywhere = all(each for _, each in found)
    may_pass = not all(each and each.is_sure for _, each in found)
    for state, refused in found:
        if refused:
            use = Use("refused", name_of(call), call.span, name_of_type(refused.wanted))
            fault = fault_of(walk, state, use, call.span, call.args, refused.term, is_everywhere)
            fault.got = refused.got
            fault.may_pass = may_pass
            note(walk, state, fault, refused.term)
    walk.paths = [state for state, each in found if not (each and each.is_sure)]


def _at_output(walk: Walk, call: Call, signature: Signature) -> None:
    """Notes an unbound variable that is printed by itself. One inside a term may be meant to stay open."""
    for printed in signature.acted_on(Act.PRINTS):
        items, end = split_list(printed)
        is_template = signature.name == "format" and has_functor(end, NIL, 0)
        note_named(walk, Use("printed", name_of(call), call.span), items if is_template else [printed])


def _at_store(walk: Walk, call: Call, signature: Signature) -> None:
    """Notes the unbound variables in a fact or a value that is stored.

    Those of a rule are its own, and so is one that the term has twice, as in `assertz(same(X, X))`.
    """
    for stored in signature.acted_on(Act.STORES, Act.STRIPS):
        if is_store(call) and functor_names(stored).isdisjoint((":-", "=>", "-->")):
            alone = [var for var, count in occurrences(stored).items() if count == 1 and _is_value(walk, var)]
            note_named(walk, Use("stored", name_of(call), call.span), alone)


def _is_value(walk: Walk, var: Var) -> bool:
    """Whether the variable is meant to get a value, and is no wildcard that several stored facts have."""
    goals = [each for each in subgoals(walk.rule.goal) if var in variables(*own_terms(each))]
    return len(goals) == 1 or not all(type(each) is Call and is_store(each) for each in goals)


def _take_results(walk: Walk, signature: Signature) -> None:
    """Gives each unbound result its sort before the call, after which it is no longer known to be new."""
    if "exact" in signature.traits or "observer" in signature.traits:
        return
    for state in walk.paths:
        results = [
            each
            for given in (*signature.yields, *signature.gives)
            if given.type.element
            for each in parts(state, *given)
        ]
        for term, type_ in (*signature.yields, *results):
            if type_.degree in (Degree.GROUND, Degree.COMPLETE) and state.followed(term)[1] == UNBOUND:
                state.learn(term, facts_of_sorts(type_.sorts))
