"""The rule `undefined-call`."""

from collections.abc import Container, Iterator
from contextlib import suppress

from floundercheck.lint import policy
from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.program.core.dialects import SWI
from floundercheck.program.core.goals import Call
from floundercheck.program.core.predicates import USER, Clause, Directive, Predicate
from floundercheck.program.library.index import swi_names
from floundercheck.program.program import Program
from floundercheck.program.unseen_definitions import UnseenDefinitions
from floundercheck.program.written_calls import WrittenCalls
from floundercheck.syntax.places import InputError, Note, Source, Span
from floundercheck.syntax.terms import has_functor
from floundercheck.syntax.wording import listed, similar

RULE = Rule(
    "undefined-call",
    ERROR,
    summary="A predicate is called that nothing defines.",
    explanation="""\
The call raises an existence error when it is reached. Closures and grammar bodies count as calls. It is an
error if the code is evidently for SWI-Prolog, and a directive, a test or an exported predicate leads to the
call. It is a warning if the file may be for another Prolog, or a part of a program that is loaded by a
script which is not in sight.

Nothing is reported if the predicate could come from elsewhere: another file of the project, a file or
library that was not read, foreign code, an expansion, or an `assert`, unless that is of a term which is not
written out and the name has clauses of another arity. Nor is a call that is guarded by
`current_predicate/1`, `catch/3` or an `:- if` that cannot be decided, nor code in any dialect but `swi`. In a
file that another program consults beside a library that was not found, only a near miss is reported.""",
    remedy="""\
Correct the name or the number of arguments, or define or import the predicate. If it may have no clauses,
declare it `dynamic`.""",
    fires="""\
:- module(shapes, [area/2]).
area(square(Side), Area) :- product(Side, Area), writeln(Area).
product(X, Y, Z) :- Z is X * Y.""",
    silent="""\
:- module(shapes, [area/2]).
area(square(Side), Area) :- product(Side, Side, Area), writeln(Area).
product(X, Y, Z) :- Z is X * Y.""",
)

MAX_ADVISED = 100  # missing predicates, since each is compared with every name
MAX_RELATED = 3  # other calls of the same predicate

# A clause that names one of these asks what its Prolog has, expects the error, or is a test that may not run.
_GUARDS = {"current_predicate", "predicate_property", "current_prolog_flag", "current_module"}
_GUARDS |= {"exists_source", "existence_error", "blocked", "fixme", "condition"}


def check(evidence: Evidence) -> Iterator[Finding]:
    program = evidence.program
    if program.dialect is not SWI:  # we do not know all the built-ins of any other
        return
    unseen = UnseenDefinitions(program)
    if not _undefined_calls(program, unseen, set(evidence.sources)):  # this spares compiling the other files
        return
    calls = _undefined_calls(program, unseen, set(program.sources))
    # A declaration that SWI-Prolog does not have is a sign of another Prolog.
    callers = (clause for each in calls.values() for clause in each.values())
    is_odd = any(type(each) is Directive and each.phase == "load" for each in callers)
    if is_odd and program.dialect_is_a_default:
        return
    units = {test.unit.module for test in program.tests}
    tests = (each for each in program.clauses if each.module in units)
    exported = (clause for predicate in program.exported for clause in predicate.clauses)
    live = set(program.reached_by_name([*program.directives, *exported, *tests]))
    for count, (predicate, clauses) in enumerate(calls.items()):
        first, *others = sorted(clauses, key=lambda span: clauses[span] not in live)
        if first.source not in evidence.sources:
            continue
        is_sure = not (is_odd or program.dialect_is_a_default or unseen.may_depend_on_loading(predicate))
        is_shared = unseen.is_shared_with_unknown_library(first.source)
        severity = policy.severity(
            "every-path", is_taken=is_sure and not is_shared and clauses[first] in live
        )
        if severity:
            advice, notes = _advice(program, predicate, clauses[first]) if count < MAX_ADVISED else ("", [])
            if is_shared and not notes:  # only a near miss of the program's own is likelier than the library
                continue
            yield Finding(
                RULE.name,
                severity,
                first.place,
                f"{predicate} is called here, and nothing defines it{advice}",
                (*notes, *(Note(span.place, "it is also called here") for span in others[:MAX_RELATED])),
                label="raises an existence error",
                evidence="every-path",
            )


def _undefined_calls(
    program: Program, unseen: UnseenDefinitions, sources: Container[Source]
) -> dict[Predicate, dict[Span, Clause]]:
    """Each predicate that is surely missing, with its calls in these files and their clauses."""
    found: dict[Predicate, dict[Span, Clause]] = {}
    written = WrittenCalls(program)
    clauses = [
        each for predicate in program.predicates if not predicate.uncertain for each in predicate.clauses
    ]
    clauses = [each for each in clauses if not has_functor(each.body, "true", 0)]
    clauses += (each for each in program.directives if each.is_certain)
    for clause in (each for each in clauses if each.span and each.span.source in sources):
        with suppress(InputError):  # it is past a limit, which checking the entries reports
            for call in written.of(clause):
                if (
                    call.span
                    and _is_unguarded(call, clause)
                    and not unseen.may_define(call.predicate, clause)
                ):
                    found.setdefault(call.predicate, {})[call.span] = clause
    return found


def _is_unguarded(call: Call, clause: Clause) -> bool:
    """Whether the predicate is undefined, and the clause does not allow for that.

    One that calls `user:p` from a module does: it relies on the program that loads it.
    """
    if call.predicate.defined or call.module == USER != clause.module:
        return False
    return _GUARDS.isdisjoint(clause.all_names)


def _advice(program: Program, missing: Predicate, caller: Clause) -> tuple[str, list[Note]]:
    """The end of the message, and the definitions that it speaks of."""
    if caller.module != missing.module:
        return f" in {missing.module}", []
    for other in program.predicates:
        if other.key == missing.key and other.span:
            cure = "import it" if other in program.exported else "export and import it"
            where = Note(other.span.place, "it is defined here")
            return f" in {missing.module}; {other.module} has it, so {cure}", [where]
    if libraries := program.library.exporting(missing.key):
        return f"; library({min(libraries, key=len)}) has it, so load that", []
    own = [each for each in program.predicates if program.resolve(missing.module, *each.key) is each]
    known = {str(each): each.span for each in own} | dict.fromkeys(sorted(swi_names()))
    meant = [each for each in known if each.rpartition("/")[0] == missing.name]
    if not meant:
        alike = [each.rpartition("/")[0] for each in known if each.endswith(f"/{missing.arity}")]
        meant = [f"{name}/{missing.arity}" for name in similar(missing.name, alike, likeness=0.8)]
    notes = [Note(span.place, f"{each} is defined here") for each in meant if (span := known[each])]
    return f"; did you mean {listed(meant, 'or')}?" if meant else "", notes
