"""What a program's `assert`s may add to its dynamic predicates."""

from collections.abc import Iterable, Iterator

from floundercheck.program.compile.dict_access import without_accesses
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor

ASSERTS = frozenset({"assert", "asserta", "assertz"})


class Assertions:
    """Found in the text, and matched by name and arity in any module: more than can happen, never less."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self._rules: dict[tuple[str, int], list[Clause]] = {}
        self.unknown: list[Span | None] = []  # where any clause at all may be asserted
        for clause in clauses:
            if not ASSERTS.isdisjoint(clause.names):
                for call, module in _asserts(clause):
                    self._add(call, module, call.span or clause.span)

    def __contains__(self, predicate: Predicate) -> bool:
        return (predicate.name, predicate.arity) in self._rules

    @property
    def adds_rules(self) -> bool:
        return bool(self.unknown) or any(self._rules.values())

    def rules(self, predicate: Predicate) -> list[Clause]:
        """The clauses with a body. An asserted clause is an instance of one of these."""
        return self._rules.get((predicate.name, predicate.arity), [])

    def _add(self, call: Struct, module: str, span: Span | None) -> None:
        body: Term | None = None
        (written,), _ = without_accesses(call.args[:1] or (Var(),))  # `Dict.key` stands for any term
        head, module = strip_module(written, module)
        if has_functor(clause := head, ":-", 2):
            head, body = strip_module(clause.args[0], module)[0], clause.args[1]
        if type(head) is not Struct or (head.name in (":", "=>", "?=>") and len(head.args) == 2):
            self.unknown.append(span)
            return
        rules = self._rules.setdefault((head.name, len(head.args)), [])
        if body is not None:
            rules.append(Clause(head.args, body, module, span))


def _asserts(clause: Clause) -> Iterator[tuple[Struct, str]]:
    """Each term that may be an assert, with the module that it would run in."""
    stack = [(clause.body, clause.module)]
    while stack:
        term, module = strip_module(*stack.pop())
        if type(term) is Struct:
            if term.name in ASSERTS:
                yield term, module
            stack += [(arg, module) for arg in reversed(term.args)]
