"""The calls of a run with stand-ins: which are stood in for, with what, and what the others tell of that."""

from collections.abc import Callable

from floundercheck.execution.interpreter import resolution
from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled, instantiation_error
from floundercheck.execution.interpreter.interpreter import HANDLERS
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Activation, Bindings, Frame, Ref, deref, is_atom
from floundercheck.execution.stand_ins.made_up import FEW, GROUND, Choices, Path
from floundercheck.execution.stand_ins.trial import Basis, StandIn, Trial
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.goals import Call, Unify
from floundercheck.program.core.predicates import CHR_CONSTRAINT, SYSTEM, Predicate
from floundercheck.program.core.signatures import Act, Signature
from floundercheck.syntax.terms import Struct, Term, Var, make_list, variables

MAX_HEADS = 16  # of one predicate, that are looked at for clues

_COMPARING = frozenset({"==", "\\==", "=@=", "compare", ":<", ">:<"})  # their last two arguments
_FOREIGN = frozenset(
    {"use_foreign_library", "load_foreign_library", "load_foreign_files", "foreign_resource"}
)
# No ground result stands for what these do.
_BEYOND = tuple(set(Act) - {Act.COPIES, Act.PRINTS, Act.COMPUTES})
# The library only chooses between its own branches with these, so that one fails is no clue.
_TESTS = frozenset(
    {"var", "nonvar", "ground", "compound", "is_list", "is_dict", "atom", "string", *_COMPARING}
)
_STREAM = "<stream>"
_LIST = Struct("list")


class Calls:
    """The handlers of an interpreter that stands in. They work for one `trial` at a time."""

    def __init__(self) -> None:
        self.trial = Trial({})
        self.handlers: Handlers = {**HANDLERS, Call: self._call, Unify: self._unify}
        self._helpers: dict[str, Callable[..., bool]] = {
            "$made_up": self._made_up,
            "$read": self._read,
            "$at_end": self._at_end,
        }
        self._current: dict[Activation, StandIn] = {}

    def start(self, choices: Choices) -> Trial:
        self.trial, self._current = Trial(choices), {}
        return self.trial

    def _unify(self, machine: Machine, goal: Unify, frame: Frame) -> bool:
        if goal.span:
            self.trial.reached.add(goal.span)
        left, right = machine.build_all((goal.left, goal.right), frame.bindings)
        if self.trial.made_up.parts:
            self.trial.clues.meet([left], [right])
        return machine.unify(left, right)

    def _call(self, machine: Machine, goal: Call, frame: Frame) -> bool:
        trial, predicate = self.trial, goal.predicate
        trial.calls += 1
        trial.entered.add(predicate)
        if goal.span and goal.span.source in machine.program.sources:
            trial.reached.add(goal.span)
        args = tuple(map(deref, machine.build_all(goal.args, frame.bindings)))
        if predicate.builtin and predicate.name in self._helpers:
            activation = machine.activate(goal, args, frame)
            user = next((each for each in activation.ancestry() if each in self._current), None)
            if user is None:
                raise Unmodelled(f"{predicate} is not defined in the files that were read")
            return self._helpers[predicate.name](machine, self._current[user], *args)
        if (succeeded := self._stand_in(machine, goal, args, frame)) is not None:
            return succeeded
        if predicate.builtin and args and self._is_stream(args[0]) and _takes_stream(predicate):
            goal = Call(predicate, (Struct("user_error"), *goal.args[1:]), goal.module, goal.span)
        if not trial.made_up.parts:
            return resolution.call(machine, goal, frame)
        self._look_for_clues(machine, predicate, args)
        succeeded = False
        try:
            succeeded = resolution.call(machine, goal, frame)
        finally:
            if (
                not succeeded
                and predicate.builtin
                and not predicate.clauses
                and (goal.span or predicate.name not in _TESTS)
            ):
                trial.clues.refused(predicate.name, args)
        return succeeded

    def _look_for_clues(self, machine: Machine, predicate: Predicate, args: tuple[Term, ...]) -> None:
        clues = self.trial.clues
        if predicate.builtin and predicate.name in _COMPARING and len(args) > 1:
            clues.meet(args[-2:-1], args[-1:])
        elif predicate.builtin and predicate.key in (("get_dict", 3), (".", 3)):
            key, term = args[:2] if predicate.name == "get_dict" else args[1::-1]
            if is_atom(key):
                clues.ask_for_keys(term, [key.name])
        if predicate.dynamic:
            clauses = [
                rule.clause for rule in resolution.current_procedure(machine, predicate).rules[:MAX_HEADS]
            ]
        else:
            clauses = predicate.clauses[:MAX_HEADS]
        for clause in reversed(clauses):
            clues.meet(args, clause.args)

    def _stand_in(self, machine: Machine, goal: Call, args: tuple[Term, ...], frame: Frame) -> bool | None:
        """Whether the stand-in for this call succeeds, or None if the call is to be made."""
        predicate = goal.predicate
        if predicate.dynamic and not predicate.clauses:
            return self._rows(machine, goal, args, frame)
        if predicate.builtin and (signature := predicate.signature):
            return self._by_signature(machine, goal, signature, args, frame)
        if predicate.opaque == CHR_CONSTRAINT or (not predicate.defined and _is_foreign(machine, predicate)):
            stand_in = self._begin(machine, goal, args, frame, "guess")
            return self._fill(machine, stand_in, [(arg, GROUND) for arg in args if _is_plain_variable(arg)])
        return None

    def _by_signature(
        self, machine: Machine, goal: Call, general: Signature, args: tuple[Term, ...], frame: Frame
    ) -> bool | None:
        has_own = any(each.stand_in is not None for each in (general, *general.cases))
        if not has_own and _can_run(machine, goal.predicate):
            return None
        names = [arg if is_atom(arg) else Var() for arg in args]
        bindings: Bindings = {name: arg for name, arg in zip(names, args, strict=True) if type(name) is Var}
        signature = general.of_call(names)
        if signature.stand_in is None and (
            _can_run(machine, goal.predicate) or signature.closures or signature.acted_on(*_BEYOND)
        ):
            return None
        if "never_returns" in signature.traits:
            return None
        is_described = bool(signature.stand_in or signature.takes or signature.gives or not args)
        stand_in = self._begin(machine, goal, args, frame, "signature" if is_described else "guess")
        lacking = [
            [ref for term, _ in need if type(ref := deref(machine.build(term, bindings))) is Ref]
            for need in signature.needs
        ]
        if all(lacking):
            raise instantiation_error(*lacking[0])
        if signature.stand_in is not None:
            body = compile_goal(machine.program, signature.stand_in, SYSTEM, None)
            machine.push(body, machine.scope(bindings, machine.activation))
            return True
        results = [(deref(machine.build(term, bindings)), type_.as_term()) for term, type_ in signature.gives]
        if not is_described:
            results += [(arg, GROUND) for arg in args if _is_plain_variable(arg)]
        return self._fill(machine, stand_in, results)

    def _rows(self, machine: Machine, goal: Call, args: tuple[Term, ...], frame: Frame) -> bool | None:
        """An empty table gets rows like those that the program asserts, if that takes the run further."""
        predicate, trial = goal.predicate, self.trial
        procedure = resolution.current_procedure(machine, predicate)
        if predicate.builtin or procedure.rules or procedure.passing:  # then the run itself has emptied it
            return None
        if (predicate,) not in trial.choices:
            trial.clues.empty_tables[predicate,] = None
            return None
        stand_in = self._begin(machine, goal, args, frame, "asserts")
        asserted = [each.args for each in machine.program.assertions.rules(predicate)[:MAX_HEADS]]
        rows = []
        for which, head in enumerate(asserted or [tuple(Var() for _ in args)]):
            unknowns = variables(*head)
            for number in range(FEW if unknowns else 1):
                paths = [(predicate, f"#{which}", number, f"{n}") for n in range(len(unknowns))]
                values = (trial.made_up.term(path, GROUND) for path in paths)
                rows.append(row := machine.build_all(head, dict(zip(unknowns, values, strict=True))))
                trial.clues.meet(args, row)
        table = make_list([Struct(predicate.name, row) for row in rows])
        stand_in.results[predicate,] = machine.snapshot(table)
        return machine.choose(args, rows)

    def _begin(
        self, machine: Machine, goal: Call, args: tuple[Term, ...], frame: Frame, basis: Basis
    ) -> StandIn:
        activation = machine.activate(goal, args, frame)
        key = goal.predicate, activation.span
        machine.choose_outcome(f"a stand-in took the place of {goal.predicate}")
        self._current[activation] = self.trial.stand_ins.setdefault(key, StandIn(*key, basis))
        return self._current[activation]

    def _fill(self, machine: Machine, stand_in: StandIn, results: list[tuple[Term, Struct]]) -> bool:
        """Make up each of these that is not ground yet."""
        for number, (term, sort) in enumerate(results):
            parts: list[tuple[Term, Struct]] = [(ref, GROUND) for ref in machine.unbound(term)]
            if parts and (type(deref(term)) is Ref or sort.name == "list"):
                parts = [(term, sort)]
            for at, (part, part_sort) in enumerate(parts):
                if not self._give(
                    machine, stand_in, (*_origin(stand_in), f"#{number}.{at}"), part_sort, part
                ):
                    return False
        return True

    def _give(self, machine: Machine, stand_in: StandIn, path: Path, sort: Struct, result: Term) -> bool:
        trial = self.trial
        if sort.name == "stream":
            name = f"{_STREAM}({len(trial.streams) + 1})"
            trial.streams[name] = path
            return machine.unify(result, Struct(name))
        term = trial.made_up.term(path, sort)
        stand_in.results[path] = machine.snapshot(term)
        machine.charge(len(trial.made_up.parts) // 4)
        trial.clues.meet([term], [result])
        return machine.unify(result, term)

    def _made_up(self, machine: Machine, stand_in: StandIn, sort: Term, result: Term) -> bool:
        """`'$made_up'(Sort, Result)`."""
        resolved = machine.rebuild(sort, lambda _: Ref())
        assert type(resolved) is Struct
        return self._give(machine, stand_in, (*_origin(stand_in), f"#{resolved.name}"), resolved, result)

    def _read(
        self,
        machine: Machine,
        stand_in: StandIn,
        stream: Term,
        step: Term,
        sort: Term,
        end: Term,
        result: Term,
    ) -> bool:
        """`'$read'(Stream, Step, Sort, End, Item)`: a stream holds a few items. A step of 0 only looks."""
        resolved = machine.rebuild(sort, lambda _: Ref())
        assert type(step) is int and type(resolved) is Struct
        if self._at_end(machine, stand_in, stream):
            return machine.unify(result, end)
        name = _stream_name(stream)
        path = (*self._source(name), self.trial.positions[name], f"#{resolved.name}")
        self.trial.positions[name] += step
        return self._give(machine, stand_in, path, resolved, result)

    def _at_end(self, machine: Machine, _: StandIn, stream: Term) -> bool:
        machine.require_order()
        name = _stream_name(stream)
        length: int = self.trial.made_up.shape(self._source(name), _LIST).detail
        return self.trial.positions[name] >= length

    def _source(self, stream: str) -> Path:
        return self.trial.streams.get(stream, (stream,))

    def _is_stream(self, term: Term) -> bool:
        """Once a stream is open, any atom may be its alias."""
        return is_atom(term) and (bool(self.trial.streams) or term.name == "current_output")


def _origin(stand_in: StandIn) -> Path:
    return ((stand_in.predicate, stand_in.span),)


def _stream_name(stream: Term) -> str:
    if not is_atom(stream):
        raise Unmodelled("reading from what is not a stream is not modelled")
    return stream.name


def _is_plain_variable(term: Term) -> bool:
    return type(term) is Ref and not term.attribute


def _takes_stream(predicate: Predicate) -> bool:
    signature = predicate.signature
    if signature is None:
        return False
    is_first = any(term is signature.args[0] and type_.name == "stream" for term, type_ in signature.takes)
    return is_first or predicate.key == ("format", 3)


def _can_run(machine: Machine, predicate: Predicate) -> bool:
    if predicate.clauses or predicate.key in machine.code.primitives:
        return True
    try:
        machine.code.definition(predicate)
    except Unmodelled:
        return False
    return True


def _is_foreign(machine: Machine, predicate: Predicate) -> bool:
    """Whether a predicate that has no definition may come from a foreign library that the program loads."""
    program = machine.program
    loads = any(not _FOREIGN.isdisjoint(each.names) for each in program.directives)
    return loads and predicate not in program.assertions
