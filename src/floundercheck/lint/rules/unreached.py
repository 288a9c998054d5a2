"""Constraints that are lost where no run arrives, as behind a file or a table that is filled at run time.

The models must allow the loss, and the text must show that the variable has a domain by then and is
labelled only later.
"""

from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.lint.findings import WARNING, Finding
from floundercheck.lint.rules.advice import as_written, lost_constraint
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.roles import Body, Role, Roles, Use
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import Struct, Var, subterms, variables

_NEGATIONS = ("forall", "\\+", "not")


class _Loss(NamedTuple):
    constraint: Struct
    construct: Struct
    place: Place  # as the models give it: for `->`, the condition's


def unreached_losses(evidence: Evidence, rule: str, *, commits: bool) -> Iterator[Finding]:
    entered = {span.place for each in evidence.checked for span in each.verdict.entered if span}
    allowed = {note.place: each.entry for each in evidence.checked for note in each.verdict.possible_losses}
    if not allowed.keys() - entered:
        return
    finder = _Finder(evidence.roles)
    for clause in evidence.program.clauses:
        for constraint, construct, place in finder.losses(clause):
            span = constraint.span
            if span and place in allowed and place not in entered and commits == (construct.name == "->"):
                message = lost_constraint(as_written(span), construct.name, commits=commits)
                notes = (Note(place, "no run gets here, so there is no witness"),)
                yield Finding(
                    rule, WARNING, span.place, message, notes, entry=str(allowed[place]), construct=place
                )


class _Finder:
    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        self._seen: set[tuple[Predicate, frozenset[int], _Loss | None]] = set()

    def losses(self, clause: Clause) -> Iterator[_Loss]:
        """Those on the variables that this clause first gives a domain, and then labels."""
        body = self._roles.body(clause.body, clause.module)
        for number, use in enumerate(body.uses if Role.LABELLED in body.anywhere else ()):
            if Role.CONSTRAINED in use.summary.anywhere:
                before, after = body.uses[:number], body.uses[number + 1 :]
                open_ = body.having(Role.DOMAIN, before) & body.having(Role.LABELLED, after)
                yield from self._at(clause, body, use, open_ - body.having(Role.LABELLED, before), None)

    def _at(
        self, clause: Clause, body: Body, use: Use, open_: set[Var], around: _Loss | None
    ) -> Iterator[_Loss]:
        """`around` is a loss that a caller's construct would make of any constraint here."""
        arguments = zip(use.goal.args, use.summary.arguments, strict=True)
        positions = frozenset(
            n
            for n, (arg, role) in enumerate(arguments)
            if Role.CONSTRAINED in role and open_ & set(variables(arg))
        )
        if not positions or Role.LABELLED in use.summary.anywhere:
            return
        around = around or _enclosing(body, use)
        predicate = self._roles.program.resolve(clause.module, use.goal.name, len(use.goal.args))
        if predicate.builtin:
            yield from [around._replace(constraint=use.goal)] if around else []
        elif (predicate, positions, around) not in self._seen:
            self._seen.add((predicate, positions, around))
            for inner in predicate.clauses:
                called = self._roles.body(inner.body, inner.module)
                given = variables(*(inner.args[n] for n in positions))
                shared = called.sharing_with((variable, None) for variable in given)
                for each in called.uses:
                    yield from self._at(inner, called, each, shared, around)


def _enclosing(body: Body, use: Use) -> _Loss | None:
    """The construct that loses the goal, unless it labels too or is a double negation."""
    if sum(construct.name in _NEGATIONS for construct in use.inside) > 1:
        return None
    for construct in use.inside:
        test = construct.args[0] if construct.name == "->" else construct
        is_inside = construct.name in _NEGATIONS or (construct.name == "->" and use.goal in subterms(test))
        labels = any(
            Role.LABELLED in each.summary.anywhere and construct in each.inside for each in body.uses
        )
        if is_inside and not labels and type(test) is Struct and test.span:
            return _Loss(use.goal, construct, test.span.place)
    return None
