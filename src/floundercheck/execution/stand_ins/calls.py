"""Runs the calls of `run --stand-ins`: stands in for those that cannot be made, and watches the others."""

from floundercheck.execution.interpreter import resolution
from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.interpreter import HANDLERS
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Frame, deref, is_atom
from floundercheck.execution.stand_ins.made_up import FEW, Choices, Path
from floundercheck.execution.stand_ins.outside import (
    Outside,
    check,
    is_described,
    is_helper,
    kinds_in_row,
    signature_to_follow,
)
from floundercheck.execution.stand_ins.trial import Basis, Trial
from floundercheck.program.core.goals import Call, Unify
from floundercheck.program.core.predicates import CHR_CONSTRAINT, Predicate
from floundercheck.program.core.signatures import Act, Signature
from floundercheck.syntax.terms import Struct, Term, Var, make_list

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
_LIST = Struct("list")


class Calls(Outside[Trial]):
    """The handlers of an interpreter that stands in. They work for one `trial` at a time."""

    def __init__(self, *, stops_at_guess: bool) -> None:
        super().__init__(Trial({}))
        self._stops_at_guess = stops_at_guess
        self.handlers: Handlers = {**HANDLERS, Call: self._call, Unify: self._unify}

    def start(self, choices: Choices) -> Trial:
        self.record = Trial(choices)
        return self.record

    def _unify(self, machine: Machine, goal: Unify, frame: Frame) -> bool:
        if goal.span:
            self.record.reached.add(goal.span)
        left, right = machine.build_all((goal.left, goal.right), frame.bindings)
        if self.record.made_up.parts:
            self.record.clues.meet([left], [right])
        return machine.unify(left, right)

    def _call(self, machine: Machine, goal: Call, frame: Frame) -> bool:
        trial, predicate = self.record, goal.predicate
        if trial.has_guessed and self._stops_at_guess:
            raise Unmodelled("the run rests on a call of which nothing is known")
        trial.calls += 1
        trial.entered.add(predicate)
        if goal.span and goal.span.source in machine.program.sources:
            trial.reached.add(goal.span)
        args = tuple(map(deref, machine.build_all(goal.args, frame.bindings)))
        if (succeeded := self._stand_in(machine, goal, args, frame)) is not None:
            return succeeded
        goal = self.on_known_stream(goal, args)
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
        clues = self.record.clues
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
        if is_helper(predicate):
            return self.helper(machine, goal, args, frame)
        if predicate.dynamic and not predicate.clauses:
            return self._rows(machine, goal, args, frame)
        if not predicate.dynamic and (signature := signature_to_follow(machine, predicate, args)):
            if signature.stand_in is None and (signature.closures or signature.acted_on(*_BEYOND)):
                return None
            basis: Basis = "signature" if is_described(signature) else "guess"
            check(machine, signature)
            return self.succeed(machine, self.begin(machine, goal, args, frame, basis), signature)
        if predicate.opaque == CHR_CONSTRAINT or (not predicate.defined and _is_foreign(machine, predicate)):
            stand_in = self.begin(machine, goal, args, frame, "guess")
            return self.succeed(machine, stand_in, Signature(predicate.name, args))
        return None

    def _rows(self, machine: Machine, goal: Call, args: tuple[Term, ...], frame: Frame) -> bool | None:
        """An empty table gets rows like those that the program asserts, if that takes the run further."""
        predicate, trial = goal.predicate, self.record
        procedure = resolution.current_procedure(machine, predicate)
        if predicate.builtin or procedure.rules or procedure.passing:  # then the run itself has emptied it
            return None
        if (predicate,) not in trial.choices:
            trial.clues.empty_tables[predicate,] = None
            return None
        stand_in, _ = self.begin(machine, goal, args, frame, "asserts")
        asserted = [each.args for each in machine.program.assertions.rules(predicate)[:MAX_HEADS]]
        rows = []
        for which, head in enumerate(asserted or [tuple(Var() for _ in args)]):
            unknowns = kinds_in_row(predicate, head)
            for number in range(FEW if unknowns else 1):
                paths = [(predicate, f"#{which}", number, f"{n}") for n in range(len(unknowns))]
                values = map(trial.made_up.term, paths, unknowns.values())
                rows.append(row := machine.build_all(head, dict(zip(unknowns, values, strict=True))))
                trial.clues.meet(args, row)
        table = make_list([Struct(predicate.name, row) for row in rows])
        stand_in.results[predicate,] = machine.snapshot(table)
        return machine.choose(args, rows)

    def _term(self, machine: Machine, path: Path, sort: Struct, result: Term) -> Term:
        term = self.record.made_up.term(path, sort)
        machine.charge(len(self.record.made_up.parts) // 4)
        self.record.clues.meet([term], [result])
        return term

    def _has_item(self, machine: Machine, source: Path, position: int) -> bool:
        return bool(position < self.record.made_up.shape(source, _LIST).detail)


def _is_foreign(machine: Machine, predicate: Predicate) -> bool:
    """Whether a predicate that has no definition may come from a foreign library that the program loads."""
    program = machine.program
    loads = any(not _FOREIGN.isdisjoint(each.names) for each in program.directives)
    return loads and predicate not in program.assertions
