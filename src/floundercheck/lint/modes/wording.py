"""The words of a finding about a mode or a type: its message, and its path as notes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from floundercheck.analysis.summaries.faults.candidates import Candidate
from floundercheck.analysis.summaries.faults.records import Fault
from floundercheck.analysis.summaries.faults.survey import Survey
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.lint.findings import EvidenceKind, Finding
from floundercheck.lint.modes.cures import Cures
from floundercheck.lint.rules import unbound_input, unbound_output, unbound_test, wrong_type
from floundercheck.lint.rules.advice import where
from floundercheck.lint.rules.messages import distinct, in_file, with_replay
from floundercheck.program.naming import argument_names
from floundercheck.syntax.places import Note, Place, Span
from floundercheck.syntax.wording import listed
from floundercheck.verdict.faults import Judged

if TYPE_CHECKING:
    from floundercheck.execution.witness.directed import Shown

_VERBS = {
    "unbound": "needs",
    "printed": "prints",
    "stored": "stores",
    "tested": "tests",
    "refused": "refuses",
    "futile": "gets",
}
_TYPES = {
    "int": "an integer",
    "expression": "a number or an expression",
    "text": "text",
    "open_list": "a list",
    "atomic": "an atomic term",
    "finite": "an integer or a variable with a domain",
    "fd": "an integer or a variable",
    "fd_expression": "an integer, a variable or an expression",
    "options": "a list of options",
    "compound": "a compound term",
    "callable": "a goal",
    "char": "a character",
    "grammar": "a grammar body",
    "name": "an atom",
    "sink": "a stream, or a term such as atom(A)",
    "assoc": "an association list",
}


class Wording:
    def __init__(self, survey: Survey) -> None:
        self._cures = Cures(survey)

    def finding(
        self, judged: Judged, severity: str, evidence: EvidenceKind | None, entry: Entry | None
    ) -> Finding:
        candidate, shown, unconfirmed = judged
        first, cause = candidate.chain[0], candidate.history.cause
        passing = next(each for each in candidate.chain if each.span)
        assert passing.span
        span = first_line(cause.span) if cause else passing.span
        place = in_file(span.place, entry) if entry else span.place
        if entry and not (first.clause or first.span):
            place = entry.span.place
        rule, message = self._message(candidate, place)
        notes = [*_start(candidate, entry), *self._path(candidate), *_stand_ins(shown)]
        name = _name(candidate)
        return Finding(
            rule,
            severity,
            place,
            with_replay(message, unconfirmed),
            distinct(notes, place),
            "" if first.use.wanted or not name else f"{name} {'stays' if cause else 'is'} unbound",
            shown.text if shown and evidence == "witness" else None,
            cause=(place,),
            fix=None if cause else self._cures.fix(candidate),
            evidence=evidence,
        )

    def _message(self, candidate: Candidate, place: Place) -> tuple[str, str]:
        first, cause = candidate.chain[0], candidate.history.cause
        use, name = first.use, _name(candidate) or _part(first)
        assert use.span
        built_in = f"{use.name}{where(use.span, place)}"
        cure = "" if cause else self._cures.of(candidate)
        if use.wanted:
            got = candidate.chain[-1].got if not first.got else first.got
            subject = f"{name}, which is {got}" if _name(candidate) else got
            wanted = _TYPES.get(use.wanted) or f"{'an' if use.wanted[0] in 'aeiou' else 'a'} {use.wanted}"
            wanted = use.wanted if use.wanted.startswith("one of ") else wanted
            if use.kind == "futile":
                return (
                    wrong_type.RULE.name,
                    f"{built_in} cannot succeed: it takes {wanted}, but gets {subject}{cure}",
                )
            return wrong_type.RULE.name, f"{built_in} takes {wanted}, but gets {subject}{cure}"
        verb = _VERBS[use.kind]
        if cause and cause.predicate:
            result = argument_names(cause.predicate)[cause.position]
            if cause.part:
                result = f"all of {result}" if cause.part == "_" else cause.part
            subject = f"this {cause.kind} of {cause.predicate} succeeds without binding {result}"
            message = f"{subject}, and {built_in} then {verb} it; bind it here, or fail"
            return unbound_output.RULE.name, message
        if cause:
            message = (
                f"this branch leaves {name} unbound, and {built_in} then {verb} it; bind it in every branch"
            )
            return unbound_input.RULE.name, message
        rule = unbound_test.RULE if use.kind == "tested" else unbound_input.RULE
        return rule.name, f"{name} is still unbound when {built_in} {verb} it{cure}"

    def _path(self, candidate: Candidate) -> Iterator[Note]:
        first, name = candidate.chain[0], _name(candidate) or "it"
        for span in self._cures.other_bindings(candidate):
            yield Note(span.place, f"{name} is bound here, but not on this path")
        for gap in candidate.history.gaps:
            if gap.kind == "call":
                yield Note(
                    gap.span.place, f"{gap.predicate} returns with its argument {gap.position + 1} unbound"
                )
            else:
                yield Note(first_line(gap.span).place, f"this {gap.kind} does not bind it")
        for fault in candidate.chain:
            if fault.span and fault.span != first.use.span:
                yield Note(fault.span.place, f"{_named(fault) or 'it'} is passed on here")
        assert first.use.span
        yield Note(first.use.span.place, f"{first.use.name} {_VERBS[first.use.kind]} it here")
        if later := self._cures.later_binding(candidate):
            yield Note(later.place, f"{name} is bound only here")


def _name(candidate: Candidate) -> str | None:
    """What the variable is called in the first of the user's clauses on the path."""
    return next(filter(None, (_named(each) for each in candidate.chain if _is_written(each))), None)


def _part(fault: Fault) -> str:
    """Words for a variable that has no name of its own."""
    return f"a part of {fault.holder.name}" if fault.holder else "a variable"


def _is_written(fault: Fault) -> bool:
    """Whether its variable is the user's, and not one of the library's definition of a built-in."""
    is_own = not fault.clause or fault.clause.span
    return bool(fault.span and (is_own or (fault.variable and fault.variable.name in fault.span.text)))


def _named(fault: Fault) -> str | None:
    return fault.variable.name if fault.variable and fault.variable.name != "_" else None


def first_line(span: Span) -> Span:
    """The first line of a clause, or of a branch."""
    return span._replace(end=span.start + len(span.text.partition("\n")[0].rstrip()))


def _start(candidate: Candidate, entry: Entry | None) -> Iterator[Note]:
    if entry and entry.is_guess:
        source = "is taken from here" if entry.origin is Origin.DOCUMENTED else "is a guess"
        yield Note(entry.span.place, f"the mode {entry} {source}")
    for span in candidate.calls:
        yield Note(span.place, "reached through this call")


def _stand_ins(shown: "Shown | None") -> Iterator[Note]:
    by_place: dict[Place, list[str]] = {}
    for each in shown.stand_ins if shown else ():
        if each.span:
            by_place.setdefault(each.span.place, []).append(each.name)
    for place, names in by_place.items():
        yield Note(place, f"the run that shows it had a made-up result for {listed(names)}")
