"""The rules of a predicate are the ways in which a call of it can go: a delay, a clause, or code not seen."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from floundercheck.analysis.horn.conditions import awake, unified
from floundercheck.analysis.horn.formulas import ALWAYS, NEVER, Formula, both
from floundercheck.analysis.horn.type_tests import failure_before_cut
from floundercheck.analysis.sites import Risk, Site
from floundercheck.analysis.summaries.occurrences import Occurrences
from floundercheck.program.assertions import Assertions
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.closures import LAMBDA_NAMES, open_lambda, strip_module
from floundercheck.program.core.goals import FAIL, TRUE, And, Call, Goal, Or, Wait
from floundercheck.program.core.predicates import LEFT_OUT, Clause, Delay, Predicate
from floundercheck.program.core.signatures import Signature
from floundercheck.program.library.rows import rows_of
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, rename, substitute, subterms, variables

Closures: TypeAlias = Mapping[int, Term]  # by their positions among the arguments

_MERGING_MODES = {"lattice": 3, "po": 2}  # of a table, each with the arity of the predicate that it names


@dataclass(eq=False)
class Rule:
    """One way in which a call can go, as a head and a goal.

    If the predicate is specialised on closures, `values` has the parts of them that the clause's variables
    stand for.
    """

    head: tuple[Term, ...]  # the arguments other than the closures, and then the closures' variables
    goal: Goal
    span: Span | None
    origin: Clause | Delay | None = None
    values: dict[Var, Term] = field(default_factory=dict)
    given: Formula = ALWAYS  # what else must hold for it to apply
    awake: Formula | None = None  # if the predicate has delays, what holds once they have let it run
    unknown: Sequence[Term] = ()  # these may be bound or shared in any way from the start
    sites: Sequence[Site] = ()
    raises: bool = False
    passes_over: Formula | None = None  # if the head matches, later rules are tried only if this holds then
    signatures: dict[Call, Signature | None] = field(default_factory=dict)  # of its goals, once restated

    @cached_property
    def occurrences(self) -> Occurrences:
        return Occurrences([*self.head, *self.values, *self.unknown], self.goal)


def arguments(args: Sequence[Term], closures: Closures) -> tuple[Term, ...]:
    """The arguments of a predicate that is specialised on the closures among them."""
    if not closures:
        return tuple(args)
    return (*(arg for n, arg in enumerate(args) if n not in closures), *variables(*closures.values()))


def query_rule(program: Program, goal: Term, module: str, span: Span | None, given: Formula = ALWAYS) -> Rule:
    """The one rule of a question. Its head has the goal's variables."""
    head = tuple(variables(goal))
    rule = Rule(head, compile_goal(program, goal, module, span, head), span, given=given)
    if Assertions([Clause((), goal, module, None)]).changes_rules:
        rule.sites = [Site(Risk.SUSPENDS, "what it changes in the program leaves no goal waiting", span)]
    return rule


def rules_of(program: Program, predicate: Predicate, closures: Closures) -> list[Rule]:
    assertions = program.assertions
    rules = [_delay_rule(predicate, delay, closures) for delay in predicate.delays]
    # A static predicate can be made dynamic, or hidden by one that another module asserts.
    changes = (
        predicate.dynamic or not predicate.defined or (not predicate.builtin and predicate in assertions)
    )
    has_other_answers = changes or predicate.multifile or predicate.aggregated or predicate.opaque
    may_lose_clauses = not predicate.builtin and assertions.may_make_dynamic(predicate)
    is_fixed = not (has_other_answers or may_lose_clauses or predicate.uncertain)
    clauses = () if predicate.opaque == LEFT_OUT else predicate.clauses
    rules += [_clause_rule(program, predicate, each, closures, is_fixed) for each in clauses]
    for clause in assertions.rules(predicate) if changes else ():
        # What is asserted is an instance of the text, in which any variable may be bound or shared.
        rules.append(rule := _clause_rule(program, predicate, clause, closures, False))
        rule.unknown = [substitute(term, rule.values) for term in (*clause.args, clause.body)]
        if predicate in program.assumed:
            rule.goal = And((rule.goal, _as_assumed(program, predicate, clause.args)))
    if has_other_answers:
        args = [closures.get(position, Var()) for position in range(predicate.arity)]
        head = arguments(args, closures)
        merged = tuple(Var() for _ in range(max(_MERGING_MODES.values())))
        answer = _as_assumed(program, predicate, args) if predicate in program.assumed else TRUE
        goal = Or((*(And((each, FAIL)) for each in _merging(program, predicate, merged)), answer))
        sites = _unseen_clauses(program, predicate)
        rules.append(Rule(head, goal, predicate.span, unknown=(*head, *merged), sites=sites))
    return rules


def open_facts(program: Program, predicate: Predicate) -> list[Rule]:
    """A rule for each assert that puts an unbound variable in the predicate.

    The rule for unseen clauses covers these answers too, but does not show that variable.
    """
    rules = []
    for each in program.assertions.heads(predicate) if predicate.dynamic or not predicate.defined else ():
        if (unbound := each.open_variables) and each.module == predicate.module and not predicate.builtin:
            fact = Clause(each.args, Struct("true"), each.module, each.call.span)
            others = [var for var in variables(*each.args) if var not in unbound]
            rules.append(Rule(each.args, TRUE, fact.span, fact, unknown=others))
    return rules


def _delay_rule(predicate: Predicate, delay: Delay, closures: Closures) -> Rule:
    """The rule for a call that the delay declaration makes wait, and that is never woken."""
    goal = Wait(
        delay.condition, FAIL, Struct(predicate.name, delay.params), False, predicate.module, delay.span
    )
    values = {delay.params[position]: closure for position, closure in closures.items()}
    return Rule(arguments(delay.params, closures), goal, delay.span, delay, values)


def _clause_rule(
    program: Program, predicate: Predicate, clause: Clause, closures: Closures, is_fixed: bool
) -> Rule:
    """The rule for a clause. `is_fixed` says that the predicate has just its written clauses, in order."""
    values, given = _bind(clause.args, closures, _copied_by_lambdas(clause)) if closures else ({}, ALWAYS)
    args = [substitute(arg, values) for arg in clause.args]
    goal = (
        FAIL
        if given is NEVER
        else TRUE
        if has_functor(clause.body, "true", 0)
        else program.noted_body(clause)
    )
    rule = Rule(arguments(args, closures), goal, clause.span, clause, values, given)
    # A call raises an error if no `=>` rule matches it, or if it is tabled and has a waiting variable.
    rule.raises = clause.matching or predicate.tabled
    if predicate.delays:
        rule.awake = both([_awake(delay, args) for delay in predicate.delays])
    if is_fixed and not clause.matching and given is ALWAYS and goal is not TRUE:
        rule.passes_over = failure_before_cut(goal, lambda term: substitute(term, values))
    return rule


def _awake(delay: Delay, args: Sequence[Term]) -> Formula:
    values: dict[Var, Term] = dict(zip(delay.params, args, strict=True))
    return awake(delay.condition, lambda term: rename(term, values))


def _bind(head: Sequence[Term], closures: Closures, fixed: set[Var]) -> tuple[dict[Var, Term], Formula]:
    """Unifies a head with closures: the values of its variables outside `fixed`, and what else must hold."""
    values: dict[Var, Term] = {}
    left_over: list[tuple[Term, Term]] = []
    stack = [(head[position], closure) for position, closure in closures.items()]
    while stack:
        pattern, term = stack.pop()
        if type(pattern) is Var and pattern not in values and pattern not in fixed:
            values[pattern] = term
        elif type(pattern) is Struct and has_functor(term, pattern.name, len(pattern.args)):
            stack += zip(pattern.args, term.args, strict=True)
        else:
            left_over.append((pattern, term))
    equal = [unified(substitute(pattern, values), term) for pattern, term in left_over]
    return values, NEVER if NEVER in equal else both(equal)


def _copied_by_lambdas(clause: Clause) -> set[Var]:
    """The variables that a lambda in the clause does not declare. Compiled, it never sees their values."""
    copied: set[Var] = set()
    for term in () if LAMBDA_NAMES.isdisjoint(clause.names) else subterms(clause.body):
        if type(term) is Struct and term.name in LAMBDA_NAMES:
            for size in range(1, min(len(term.args), 2) + 1):
                if opened := open_lambda(term.with_args(term.args[:size]), ()):
                    copied |= set(variables(*term.args[:size])) - set(variables(opened[0]))
    return copied


def _merging(program: Program, predicate: Predicate, answers: tuple[Var, ...]) -> Iterator[Goal]:
    """The calls that a table makes to merge or compare its answers."""
    for mode in predicate.table_modes:
        if type(mode) is Struct and mode.args and (arity := _MERGING_MODES.get(mode.name)):
            named, module = strip_module(mode.args[0], predicate.module)
            named = strip_module(named.args[0], module)[0] if has_functor(named, "/", 2) else named
            call = Struct(named.name, answers[:arity]) if type(named) is Struct else named
            yield compile_goal(program, call, module, mode.span, answers)


def unread(predicate: Predicate, span: Span | None) -> Site:
    """The assumption about a predicate that is not defined, or whose definition is outside the theory."""
    message = f"{predicate}, which {predicate.opaque or 'is not defined here'}, leaves no goal waiting"
    return Site(Risk.SUSPENDS, message, span, is_absent=True)


def assumed_sites(program: Program, predicate: Predicate) -> list[Site]:
    """The user's statements about the predicate, as assumptions of the proofs that reach it."""
    clean = f", and that {predicate} leaves no goal waiting"
    return [
        Site(Risk.SUSPENDS, f"{each.text} is true{'' if each.may_wait else clean}", each.span, is_absent=True)
        for each in program.assumed.get(predicate, ())
    ]


def _as_assumed(program: Program, predicate: Predicate, args: Sequence[Term]) -> Goal:
    """A goal that holds of the answers that the user has said the predicate gives."""
    assert predicate.signature
    (row,) = rows_of(predicate.signature.of_call(args))
    return compile_goal(program, row.body, row.module, None, args)


def _unseen_clauses(program: Program, predicate: Predicate) -> list[Site]:
    if predicate in program.assumed:
        return assumed_sites(program, predicate)
    sites = []
    if predicate.multifile or (predicate.dynamic and predicate not in program.own):
        message = f"clauses that other files add to {predicate} leave no goal waiting"
        sites.append(Site(Risk.SUSPENDS, message, predicate.span, is_absent=True))
    if predicate.opaque:
        sites.append(unread(predicate, predicate.span))
    if predicate.dynamic or not predicate.defined:
        message = "what is asserted here leaves no goal waiting when it is called"
        sites += [Site(Risk.SUSPENDS, message, span) for span in program.assertions.unknown]
    return sites
