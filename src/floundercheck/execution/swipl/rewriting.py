"""A program as its author wrote it, but with `when/2` for its delay declarations, for SWI-Prolog to load."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from floundercheck.execution.swipl.translation import Translation, ready_condition, waiting_test
from floundercheck.program.core.dialects import delay_operators, has_dotted_lists
from floundercheck.program.core.predicates import SYSTEM, Clause, Predicate
from floundercheck.program.naming import argument_names
from floundercheck.program.program import Program
from floundercheck.syntax.operators import ARGUMENT_PRIORITY, Operators
from floundercheck.syntax.places import InputError, Note, Source, Span
from floundercheck.syntax.reader import Reader, ReadTerm, Syntax, read_term
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    conjunction,
    disjunction,
    has_functor,
    in_module,
    occurrences,
    operands,
    struct,
    substitute,
    variant_key,
)
from floundercheck.syntax.writer import name_variables, write_term

ADVICE = "to try a witness in SWI-Prolog, load what `floundercheck transform --to swi` prints"

# What a `Translation` leaves to whoever loads it.
_RETRY = """
floundercheck_replay:(retry(Term, Goal) :-
    term_variables(Term, [Var|Vars]), foldl(or_bound, Vars, nonvar(Var), Ready), when(Ready, Goal)).
floundercheck_replay:or_bound(Var, Ready, (Ready ; nonvar(Var))).
"""


class Rewritten(NamedTuple):
    text: str
    left_out: list[Note]  # the files that it loads, and that need rewriting too


def for_swi(program: Program, paths: Sequence[str]) -> Rewritten:
    """The files at `paths`, rewritten for SWI-Prolog. A program with other built-ins is translated whole."""
    if program.dialect.own_built_ins:
        return Rewritten(f":- style_check(-singleton).\n{Translation(program).text()}{_RETRY}", [])
    wanted = set(map(os.path.realpath, paths))
    given = [s for s in program.sources if os.path.realpath(s.path) in wanted or not os.path.isfile(s.path)]
    if len(given) > 1 and program.exported:
        raise InputError("a module needs a file to itself, so give --to swi one file at a time")
    spans = [delay.span for predicate in _waiting(program) for delay in predicate.delays if delay.span]
    others = {span.source: span for span in reversed(spans) if span.source not in given}
    notes = [
        Note(span.place, "this file is not printed, and may need --to swi too") for span in others.values()
    ]
    return Rewritten("\n".join(_rewritten(program, source) for source in given), notes)


def needs_rewriting(program: Program) -> bool:
    """Whether it has a delay declaration that SWI-Prolog cannot load."""
    waiting = _waiting(program)
    if not program.dialect.block_library:
        return bool(waiting)
    return any("delay" in program.syntax(predicate.module).operators for predicate in waiting)


def _waiting(program: Program) -> list[Predicate]:
    """The predicates that the program's own files declare delays for, built-ins among them."""
    declared = (each for module in program.modules.values() for each in module.predicates.values())
    return [
        each for each in declared if any(d.span and d.span.source in program.sources for d in each.delays)
    ]


def _rewritten(program: Program, source: Source) -> str:
    spans = [(each.module, each.span) for each in program.clauses if each.span and each.span.source is source]
    syntax = program.syntax(spans[0][0] if spans else program.main_module).copy()
    syntax.dot_is_cons = has_dotted_lists(program.dialect, source)
    target = syntax.copy() if syntax.dialect == "swi" else Syntax()
    target.operators, target.dot_is_cons = syntax.operators.copy(), False
    for _, kind, name in delay_operators(program.dialect, source):
        target.operators.add(0, kind, name)
    edits = list(_added_clauses(program, source, target.operators))
    for item in Reader(source, syntax):
        if not isinstance(item, ReadTerm):
            continue
        if _is_foreign_declaration(item.term):
            edits.append((item.span, _commented(item.span)))
        elif not _reads_alike(item, target):
            edits.append((item.span, _clause_text(item.term, target.operators)))
    pieces, position = [], 0
    for span, text in sorted(edits, key=lambda edit: (edit[0].start, edit[0].end)):
        pieces += [source.text[position : span.start], text]
        position = max(position, span.end)
    return "".join([*pieces, source.text[position:]]).rstrip("\n") + "\n"


def _is_foreign_declaration(term: Term) -> bool:
    match term:
        case Struct(name=":-" | "?-", args=(Struct(name="block" | "mode", args=(_,)),)):
            return True
        case Struct(name=":-" | "?-", args=(Struct(name="delay", args=(inner,)),)):
            return has_functor(inner, "if", 2) or has_functor(inner, "when", 2)
    return False


def _commented(span: Span) -> str:
    rest_of_line = span.source.line(span.place.end_line)[span.place.end_column - 1 :]
    return "% " + span.text.replace("\n", "\n% ") + "\n" * bool(rest_of_line.strip())


def _reads_alike(item: ReadTerm, syntax: Syntax) -> bool:
    with suppress(InputError):
        return variant_key(read_term(item.span.text, syntax)) == variant_key(item.term)
    return False


def _added_clauses(program: Program, source: Source, operators: Operators) -> Iterator[tuple[Span, str]]:
    """For each predicate that waits, a new first clause that takes the calls that must."""
    for predicate in _waiting(program):
        first = predicate.clauses[0] if predicate.clauses else None
        if first is None or first.span is None or first.span.source is not source:
            continue
        text = _clause_text(_delaying_clause(predicate, first), operators) + "\n"
        if any(
            delay.span and first.span.start <= delay.span.start < first.span.end for delay in predicate.delays
        ):
            # The declaration is for a built-in, which this clause of no text calls.
            head = Struct(predicate.name, tuple(map(Var, argument_names(predicate))))
            permit = struct(":-", struct("redefine_system_predicate", head))
            text = f"\n{_clause_text(permit, operators)}\n{text}"
            text += _clause_text(struct(":-", head, in_module(SYSTEM, head)), operators)
            end = source.text.find("\n", first.span.end) % (len(source.text) + 1)
            yield Span(source, end, end), text
        else:
            yield Span(source, first.span.start, first.span.start), text


def _delaying_clause(predicate: Predicate, first: Clause) -> Term:
    params = tuple(map(Var, argument_names(predicate)))
    head = Struct(predicate.name, params)
    tests, readies = [], []
    for delay in predicate.delays:
        renaming: dict[Var, Term] = dict(zip(delay.params, params, strict=True))
        tests.append(substitute(waiting_test(delay.condition), renaming))
        readies.append(substitute(ready_condition(delay.condition) or struct("nonvar", Var()), renaming))
    test, wait = disjunction(tests), struct("when", conjunction(readies), head)
    if first.matching:
        return struct("=>", struct(",", head, test), wait)
    return struct(":-", head, conjunction([*operands(test, ","), Struct("!"), wait]))


def _clause_text(clause: Term, operators: Operators) -> str:
    anonymous = {var: "_" for var, count in occurrences(clause).items() if count == 1}
    names = name_variables(clause) | anonymous
    if has_functor(clause, ":-", 2):
        parts = (clause.args[0], *operands(clause.args[1], ","))
        head, *goals = (write_term(part, operators, names, ARGUMENT_PRIORITY) for part in parts)
        text = f"{head} :-\n    " + ",\n    ".join(goals)
    else:
        text = write_term(clause, operators, names)
    return text + ("." if text[-1].isalnum() or text[-1] in "_)]}'\"!" else " .")
