"""The stand-ins of directed runs.

While a run is being sought, their results are unknowns, and what they do is decided like anything else about
an input. The exact run that follows is given those results, and can use no others.
"""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar, cast

from floundercheck.execution.interpreter import resolution
from floundercheck.execution.interpreter.control import ExitNegation, ExitTest
from floundercheck.execution.interpreter.errors import Unmodelled, rough_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.procedures import Database, IndexedClause, Procedure
from floundercheck.execution.interpreter.values import Frame, deref, is_atom
from floundercheck.execution.stand_ins.made_up import FEW, Path
from floundercheck.execution.stand_ins.outside import (
    Outside,
    check,
    is_described,
    is_helper,
    kinds_in_row,
    signature_to_follow,
)
from floundercheck.execution.stand_ins.trial import Basis, Outcome, Record, StandIn
from floundercheck.execution.unknowns.conditions import Difference
from floundercheck.execution.unknowns.machine import LazyMachine, Leaning
from floundercheck.execution.unknowns.unknown import GROUND
from floundercheck.program.core.dialects import SWI
from floundercheck.program.core.goals import TRUE, And, Call, Cut, IfThenElse, Or, inner_goals, subgoals
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.core.signatures import Signature
from floundercheck.program.library.index import swi_names
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    make_list,
    may_unify,
    struct,
    variant_key,
)

# Given a predicate and its ground arguments: those that are ground once it succeeds, or None if not known.
Grounds: TypeAlias = Callable[[Predicate, frozenset[int]], frozenset[int] | None]
Site: TypeAlias = tuple[Predicate, Span | None]

MAX_TEMPLATES = 4  # of the asserts for one table, after which a row may be made
MAX_GUARD = 4  # goals from a call that has no signature to the end of a test, for it to be what fails

_Option = TypeVar("_Option", bound=Hashable)
_LOOK_UPS = {("retract", 1), ("clause", 2), ("retractall", 1)}
_FETCHES = {("nb_getval", 2), ("b_getval", 2)}


@dataclass(slots=True)
class Script:
    """All that has been made up for the stand-ins of a run."""

    skipped: Container[Site]  # the calls that are stood in for because a run did not get through them
    seed: int  # of its random numbers
    values: dict[Path, Term] = field(default_factory=dict)
    choices: dict[Path, Hashable] = field(default_factory=dict)
    rows: dict[Site, list[Term]] = field(default_factory=dict)  # by the look-up that called for them


class DirectedStandIns(Outside[Record]):
    """Stands in for calls by a `Script`.

    On a `LazyMachine` it writes the script, and on any other follows it.
    """

    def __init__(self, script: Script, grounds: Grounds | None, initial: Callable[[], Database]) -> None:
        super().__init__(Record())
        self.script = script
        self._grounds = grounds
        self._initial = initial
        self._is_database_known = True
        self._paths: dict[object, Path] = {}  # by the call, so that the same call has the same outcome
        self._counts: Counter[Site] = Counter()
        self.consulted: list[Site] = []  # the calls that have found nothing in a world that may have more
        self._looked_up: dict[Predicate, list[Term]] = {}

    def database(self) -> Database:
        """What the directives leave. If they cannot be run, the tables start as they are written."""
        try:
            return self._initial()
        except Unmodelled:
            self._is_database_known = False
            return Database()

    def call(self, machine: Machine, goal: Call, frame: Frame) -> bool:
        predicate = goal.predicate
        is_skipped = (predicate, goal.span) in self.script.skipped
        if predicate.clauses and not (predicate.dynamic or predicate.signature or is_skipped):
            return resolution.call(machine, goal, frame)
        args = tuple(map(deref, machine.build_all(goal.args, frame.bindings)))
        if is_helper(predicate):
            return self.helper(machine, goal, args, frame)
        if not (predicate.builtin or is_skipped) and _is_table(machine, predicate):
            machine.activate(goal, args, frame)
            self._look_up(machine, predicate, Struct(predicate.name, args), goal.span)
        elif signature := signature_to_follow(machine, predicate, args, always=is_skipped):
            machine.activate(goal, args, frame)
            check(machine, signature)
            is_known = bool(args and is_described(signature)) or not predicate.is_indexed
            return self._stand_in(machine, goal, frame, signature, "signature" if is_known else "index")
        elif not predicate.defined and machine.program.dialect is SWI and str(predicate) in swi_names():
            return self._stand_in(machine, goal, frame, Signature(predicate.name, args), "index")
        elif is_skipped and self._is_vouched_for(machine, goal, args):
            return self._stand_in(machine, goal, frame, Signature(predicate.name, args), "analysis")
        elif predicate.builtin and predicate.key in _LOOK_UPS:
            head, module = strip_module(machine, args[0], goal.module)
            if type(head) is Struct:
                table = machine.program.resolve(module, head.name, len(head.args))
                if not table.builtin and _is_table(machine, table):
                    machine.activate(goal, args, frame)
                    self._look_up(machine, table, head, goal.span, may_add=predicate.name != "retractall")
        elif predicate.builtin and predicate.key in _FETCHES and (name := _unset_global(machine, args[0])):
            stand_in, _ = self.begin(machine, goal, args, frame, "asserts")
            value = stand_in.results[name,] = self._term(machine, ("global", name), GROUND, args[1])
            machine.database.variables[name] = value
        elif predicate.builtin and goal.span and _asks_the_world(predicate, args):
            self.consulted.append((predicate, goal.span))
        return resolution.call(machine, self.on_known_stream(goal, args), frame)

    def _is_vouched_for(self, machine: Machine, goal: Call, args: tuple[Term, ...]) -> bool:
        given = frozenset(at for at, arg in enumerate(args) if not machine.unbound(arg, first=True))
        ground = self._grounds(goal.predicate, given) if self._grounds else None
        return ground is not None and all(
            at in given or at in ground or (type(arg) is Var and arg.name == "_")
            for at, arg in enumerate(goal.args)
        )

    def _stand_in(
        self, machine: Machine, goal: Call, frame: Frame, signature: Signature, basis: Basis
    ) -> bool:
        if basis != "signature" and _may_be_a_throw(machine, goal, frame, signature):
            machine.activate(goal, signature.args, frame)
            raise Unmodelled(f"{goal.predicate} may never return")
        site, call = (goal.predicate, goal.span), machine.snapshot(Struct("", signature.args))
        self._counts[site] += 1
        path = self._paths.setdefault((goal.predicate, variant_key(call)), (site, f"#{self._counts[site]}"))
        begun = self.begin(machine, goal, signature.args, frame, basis, path)
        outcome = begun[0].outcome = self._choice(
            machine, path, lambda lazy: _outcomes(lazy, signature, basis)
        )
        if outcome == "raise":
            raise rough_error(struct("existence_error", Struct("source_sink"), *signature.args[:1]))
        return outcome == "succeed" and self.succeed(machine, begun, signature)

    def _term(self, machine: Machine, path: Path, sort: Struct, result: Term) -> Term:
        if path not in self.script.values:
            self.script.values[path] = _lazy(machine).unknown(sort)
        return self.script.values[path]

    def _has_item(self, machine: Machine, source: Path, position: int) -> bool:
        return self._choice(machine, (*source, position), lambda _: (position < FEW, position >= FEW))

    def _choice(
        self, machine: Machine, path: Path, options: Callable[[LazyMachine], Sequence[_Option]]
    ) -> _Option:
        if path not in self.script.choices:
            lazy = _lazy(machine)
            self.script.choices[path] = lazy.decisions.choose(path, options(lazy))
        return cast(_Option, self.script.choices[path])

    def _look_up(
        self, machine: Machine, table: Predicate, head: Struct, span: Span | None, *, may_add: bool = True
    ) -> None:
        """May give a dynamic predicate made-up rows, provided that no earlier look-up would find them."""
        is_first, earlier = table not in self._looked_up, self._looked_up.setdefault(table, [])
        procedures = machine.database.procedures
        is_shared = table not in procedures and machine.program.is_filled_by_libraries(table)
        if is_shared:
            procedures[table] = Procedure(map(IndexedClause, table.clauses))
        if is_first and (is_shared or not self._is_database_known):
            self.record.stand_ins[table, span] = StandIn(table, span, "asserts")
        rules = resolution.current_procedure(machine, table).rules
        if not isinstance(machine, LazyMachine):
            for site, rows in self.script.rows.items() if is_first else ():
                if site[0] is table:
                    self._add(machine, site, rows)
            return
        pattern = machine.snapshot(head)
        heads = [Struct(table.name, each.args) for each in machine.program.assertions.heads(table)]
        if not (heads or table.clauses):
            heads = [Struct(table.name, tuple(Var() for _ in head.args))]
        shape = machine.conditions.plain.snapshot(head)
        heads = [each for each in heads if may_unify(each, shape)][:MAX_TEMPLATES]
        if may_add and heads and not machine.conditions.is_instance(head, earlier):
            options = [*((at, 1) for at in range(len(heads))), (0, FEW)]
            is_needed = machine.lean() > Leaning.EITHER and not any(
                each.may_apply(head.args) for each in rules
            )
            options.insert(len(options) - 1 if is_needed else 0, (0, 0))
            at, count = machine.decisions.choose((table, "rows"), options) or (0, 0)
            machine.refusals.append(machine.decisions.latest)
            if rows := [row for _ in range(count) if (row := _row(machine, table, heads[at], earlier))]:
                self.script.rows.setdefault((table, span), []).extend(rows)
                self._add(machine, (table, span), rows)
        earlier.append(pattern)

    def _add(self, machine: Machine, site: Site, rows: Sequence[Term]) -> None:
        table, body = site[0], Struct("true")
        added = [
            IndexedClause(Clause(cast(Struct, row).args, body, table.module, None), TRUE) for row in rows
        ]
        rules = resolution.current_procedure(machine, table).rules
        machine.database.procedures[table] = Procedure([*rules, *added], passing=True)
        self.record.stand_ins.setdefault(site, StandIn(*site, "asserts")).results[site,] = make_list(rows)


def _row(machine: LazyMachine, table: Predicate, head: Struct, earlier: Sequence[Term]) -> Term | None:
    unbound = {var for each in machine.program.assertions.heads(table) for var in each.open_variables}
    kinds = kinds_in_row(table, head.args).items()
    row = machine.build(head, {each: machine.unknown(kind) for each, kind in kinds if each not in unbound})
    if machine.conditions.is_instance(row, earlier):
        return None
    machine.conditions.differences += (Difference(row, each, machine.decisions.latest) for each in earlier)
    return row


def _is_table(machine: Machine, predicate: Predicate) -> bool:
    return predicate.dynamic or (not predicate.defined and predicate in machine.program.assertions)


def _may_be_a_throw(machine: Machine, goal: Call, frame: Frame, signature: Signature) -> bool:
    """Whether a call ends one of several branches or clauses and has no result, as one that throws would."""
    caller = frame.activation.site
    if frame.clause is None or type(caller) is not Call or machine.unbound(*signature.args, first=True):
        return False
    body = machine.program.body(frame.clause)
    branches = [
        part
        for each in subgoals(body)
        if type(each) in (Or, IfThenElse)
        for part in inner_goals(each)[type(each) is IfThenElse :]
    ]
    branches += [body] * (len(caller.predicate.clauses) > 1 or body is goal)
    return any(goal is (each.goals[-1] if type(each) is And and each.goals else each) for each in branches)


def _asks_the_world(predicate: Predicate, args: tuple[Term, ...]) -> bool:
    is_command_line = predicate.key == ("current_prolog_flag", 2) and has_functor(args[0], "argv", 0)
    return is_command_line or predicate.name in ("getenv", "nb_current", "recorded")


def _unset_global(machine: Machine, key: Term) -> str | None:
    if not is_atom(key) or key.name in machine.backtrackable or key.name in machine.database.variables:
        return None
    return key.name


def _lazy(machine: Machine) -> LazyMachine:
    if not isinstance(machine, LazyMachine):
        raise Unmodelled("nothing has been made up for this call")
    return machine


def _is_tested(machine: Machine, reach: int) -> bool:
    """Whether a condition, a negation or a guard ends within so many goals of the one at hand."""
    continuation = machine.continuation
    for _ in range(reach):
        if continuation is None or continuation[1].bindings is not machine.frame.bindings:
            break
        step, _frame, continuation = continuation
        if type(step) in (ExitTest, ExitNegation, Cut):
            return True
    return False


def _outcomes(machine: LazyMachine, signature: Signature, basis: Basis) -> list[Outcome]:
    """A stand-in's possible outcomes.

    It may fail only where it is tested, and raise only to reach a handler.
    """
    outcomes: list[Outcome] = ["succeed"]
    types = {type_.name for _, type_ in signature.takes}
    reach = 1 if basis == "signature" else MAX_GUARD
    if _is_tested(machine, reach) and not ("stream" in types or signature.unbound):
        outcomes.insert(int(machine.lean() is not Leaning.FAILURE), "fail")
    if signature.args and machine.wants_error():
        outcomes.insert(0, "raise")
    return outcomes
