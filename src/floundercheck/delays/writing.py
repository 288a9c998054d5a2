"""The edits that give a site its new delay, in the style of its file."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from floundercheck.delays import wakes
from floundercheck.delays.sites import Changes, Site
from floundercheck.delays.styles import CONDITIONAL, Form, form_of, has_block_library, style_of
from floundercheck.delays.wakes import Test, Wake
from floundercheck.program.core.dialects import SCRYER
from floundercheck.program.program import Program
from floundercheck.syntax.editing import Replacement
from floundercheck.syntax.places import Source, Span
from floundercheck.syntax.prescan import code_of, names_in
from floundercheck.syntax.reader import Syntax, first_offset
from floundercheck.syntax.terms import Struct, Term, variables
from floundercheck.syntax.tokens import scan
from floundercheck.syntax.writer import write_atom, write_term

_ONLY_A_COMMA = re.compile(r"\s*,\s*")
_BLOCK_START = re.compile(r"[:?]-\s*block\s*\Z")
_FULL_STOP = re.compile(r"\s*\.[ \t]*\n?")
_OPENING = re.compile(r"[:?]-\s*\(?(?:module|use_module|encoding|expects_dialect|ensure_loaded)\b")
_COMMENT_LINES = re.compile(r"(?:^%(?!.*-\*-).*\n)*\Z", re.MULTILINE)
_MODULE = re.compile(r"[:?]-\s*\(?module\(")


class Written:
    """A site's new delay: its `text` to show, the `edits` at the site, and the `imports` that it needs."""

    def __init__(self, program: Program, site: Site, wake: Wake, others: Changes | None = None) -> None:
        """A file with no style yet gets no `block` if one of the `others` brings `when/2` into it."""
        self._program, self._site, self._wake = program, site, wake
        self._source = site.span.source
        self._libraries: list[str] = []
        form = form_of(program, site, wake)
        assert form
        beside = (each for each in (others or {}).items() if each[0].key[0] == site.key[0])
        if form == "block" and style_of(program, self._source) == "plain":
            form = form if all(form_of(program, *each) == "block" for each in beside) else "wrapper"
        if form == "goal":
            self.text, self.edits = self._goal()
        elif form == "wrapper":
            self.text, self.edits = self._wrapper()
        else:
            self.text, self.edits = self._declaration(form)
        self.imports = [self._import(each) for each in self._libraries]

    # freeze/2 and when/2

    def _goal(self) -> tuple[str, list[Replacement]]:
        """Wraps the goal in a delay, or replaces the condition of the delay that it is."""
        site, text = self._site, self._source.text
        assert site.goal
        opening, (_, start, end) = self._opening(site.params), site.span
        if site.wake:
            comma = _first_comma(text, start, self._program.syntax(site.predicate.module))
            return opening + text[comma:end], [self._at(start, comma, opening)]
        before, after = "", ")"
        if site.goal.name in (";", "->", "*->"):
            left, right = len(text[:start].rstrip()) - 1, len(text) - len(text[end:].lstrip())
            if (text[left], text[right : right + 1]) == ("(", ")"):
                start, end = left, right + 1
            else:
                before, after = "(", "))"
        opening = f"{opening}, {before}"
        return opening + text[start:end] + after, [self._at(start, start, opening), self._at(end, end, after)]

    def _opening(self, params: Sequence[Term]) -> str:
        """The start of a delay, `freeze(X` or `when(Condition`. It notes the import that Scryer needs."""
        condition = wakes.when_condition(self._wake, params)
        assert type(condition) is Struct
        is_freeze = condition.name == "nonvar" and not re.search(r"\bwhen\(", code_of(self._source))
        name, first = ("freeze", condition.args[0]) if is_freeze else ("when", condition)
        if self._program.dialect is SCRYER and not re.search(rf"library\({name}\)", code_of(self._source)):
            self._libraries.append(name)
        return f"{name}({_condition_text(first)}"

    def _wrapper(self) -> tuple[str, list[Replacement]]:
        """The clauses get a new name, and the old one waits and then calls them."""
        predicate, params = self._site.predicate, self._site.params
        taken = set().union(*map(names_in, self._program.sources))
        inner = next(name for n in count(1) if (name := predicate.name + "_" * n) not in taken)
        arguments = f"({', '.join(var.name for var in params)})"
        old, new = write_atom(predicate.name), write_atom(inner)
        text = f"{old}{arguments} :-\n    {self._opening(params)}, {new}{arguments})."
        starts = [clause.span.start for clause in predicate.clauses if clause.span]
        others = (c.span for p in self._program.predicates if p is not predicate for c in p.clauses if c.span)
        is_apart = any(each.source is self._source and starts[0] < each.start < starts[-1] for each in others)
        heading = f"{text}\n\n" + f":- discontiguous({new}/{len(params)}).\n" * is_apart
        renamed = (self._at(start, start + len(old), new) for start in starts)
        return text, [self._at(starts[0], starts[0], heading), *renamed]

    # Declarations

    def _declaration(self, form: Form) -> tuple[str, list[Replacement]]:
        """Adds a declaration, or puts one in place of all those that the predicate has."""
        site = self._site
        specs = self._block_specs()
        text = f":- block {specs}." if form == "block" else self._conditional(form)
        if not site.declarations:
            before = Source(self._source.path, self._source.text[: site.span.start])
            if form == "block" and self._program.dialect.block_library and not has_block_library(before):
                self._libraries.append("dialect/sicstus/block")
            return text, [self._at(site.span.start, site.span.start, f"{text}\n")]
        if form != "block":
            (_, start, end), *others = site.declarations
            removed = (self._at(a, b + self._source.text.startswith("\n", b), "") for _, a, b in others)
            return text, [self._at(start, end, text), *removed]
        first, *rest = self._runs_of_specs()
        return text, [self._at(*first, specs), *(self._without_specs(*each, specs) for each in rest)]

    def _block_specs(self) -> str:
        site = self._site
        comma = "," if site.declarations and re.search(r",\S", site.span.text) else ", "
        marks = (
            comma.join("-" if Test(n) in spec else "?" for n in range(len(site.params)))
            for spec in wakes.ordered(self._wake)
        )
        return ", ".join(f"{write_atom(site.predicate.name)}({each})" for each in marks)

    def _runs_of_specs(self) -> Iterator[tuple[int, int]]:
        """The stretches of text in which the predicate's own `block` specs follow one another."""
        (_, start, end), *rest = self._site.declarations
        for span in rest:
            if not _ONLY_A_COMMA.fullmatch(self._source.text, end, span.start):
                yield start, end
                start = span.start
            end = span.end
        yield start, end

    def _without_specs(self, start: int, end: int, specs: str) -> Replacement:
        """Deletes specs with their comma or directive. Where a comment is in the way, it repeats `specs`."""
        text = self._source.text
        if comma := _ONLY_A_COMMA.match(text, end):
            return self._at(start, comma.end(), "")
        line = text.rfind("\n", 0, start) + 1
        if comma := re.compile(r",[ \t]*\Z").search(text, line, start):
            return self._at(comma.start(), end, "")
        if (opening := _BLOCK_START.search(text, line, start)) and (stop := _FULL_STOP.match(text, end)):
            return self._at(opening.start(), stop.end(), "")
        return self._at(start, end, specs)

    def _conditional(self, form: Form) -> str:
        """The text of a `delay` or `when` declaration.

        The first says when a call waits, the second when it runs.
        """
        names = [var.name for var in self._site.params]

        def head(tests: list[list[Test]]) -> str:
            used = {test.position for each in tests for test in each}
            args = (name if n in used or form == "paper" else "_" for n, name in enumerate(names))
            return f"{write_atom(self._site.predicate.name)}({', '.join(args)})"

        def waits(spec: list[Test]) -> str:
            return ", ".join(f"{'nonground' if is_ground else 'var'}({names[n]})" for n, is_ground in spec)

        def runs(way: list[Test]) -> str:
            return " and ".join(f"ground({names[n]})" if is_ground else names[n] for n, is_ground in way)

        specs, ways = wakes.ordered(self._wake), wakes.ordered(wakes.transversals(self._wake))
        if form == "nu":
            return f"?- {head(ways)} when {' or '.join(map(runs, ways))}."
        if form == "eclipse":
            return "\n".join(f"delay {head([spec])} if {waits(spec)}." for spec in specs)
        return f":- delay {head(specs)} if {' ; '.join(map(waits, specs))}."

    # Imports

    def _import(self, library: str) -> Replacement:
        """The edit that imports a library, after the opening directives or else above the first clause."""
        source, directive = self._source, f":- use_module(library({library})).\n"
        last, first = _opening_directives(source, self._program)
        if last is None:
            return self._at(first, first, f"{directive}\n")
        line_end = source.text.find("\n", last)
        if 0 <= line_end < first and "/*" not in source.text[last:line_end]:
            return self._at(line_end + 1, line_end + 1, directive)
        return self._at(last, last, f"\n{directive}")

    def _at(self, start: int, end: int, text: str) -> Replacement:
        return Replacement(Span(self._source, start, end), text)


def edits_of(written: Sequence[Written]) -> list[Replacement]:
    """All the edits, with each import once, and before whatever else goes in at the same place."""
    imports = dict.fromkeys(edit for each in written for edit in each.imports)
    return [*imports, *(edit for each in written for edit in each.edits)]


def _opening_directives(source: Source, program: Program) -> tuple[int | None, int]:
    """The end of the directives that open the file, if any do, and the start of what follows them.

    That start includes the `%` lines just above a clause, but not a first line that speaks to an editor.
    Nothing may come before `module/2`, so whatever stands above that directive opens the file too.
    """
    text, syntax = source.text, program.syntax(program.main_module)
    tokens = list(scan(text, first_offset(text), syntax))
    module = next((at for kind, at, _ in tokens if kind != "comment" and _MODULE.match(text, at)), 0)
    last, begins, depth, floor = None, True, 0, 0
    for kind, start, end in tokens:
        if kind == "comment":
            floor = end
            continue
        if begins and not (depth or start < module or _OPENING.match(text, start)):
            comment = _COMMENT_LINES.search(text, floor, start)
            return last, comment.start() if comment and last is None else start
        if begins and (conditional := CONDITIONAL.match(text, start)):
            depth += {"if": 1, "endif": -1}.get(conditional[1], 0)
        begins = kind == "full_stop"
        last = start + 1 if begins else last
    return last, len(text)


def _first_comma(text: str, start: int, syntax: Syntax) -> int:
    """The offset of the comma after the first argument of the goal that starts there."""
    depth = 0
    for kind, at, end in scan(text, start, syntax):
        if kind != "comment":
            depth += (text[end - 1] in "([{") - (text[at] in ")]}")
            if text[at] == "," and depth == 1:
                return at
    raise AssertionError("a delay has two arguments")


def _condition_text(condition: Term, within: str = "") -> str:
    if type(condition) is Struct and condition.name in (",", ";"):
        parts = (_condition_text(part, condition.name) for part in condition.args)
        text = (", " if condition.name == "," else " ; ").join(parts)
        return text if within in (condition.name, ";") else f"({text})"
    return write_term(condition, names={var: var.name for var in variables(condition)})
