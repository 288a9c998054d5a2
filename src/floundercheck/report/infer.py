"""The results of `infer`, as text and as JSON."""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.domain.domains import View
from floundercheck.domain.formula import Formula, Member, Omitted, abridge, conjoin, leaves
from floundercheck.domain.formula_text import ASCII, UNICODE, write_formula
from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.shortening import shorten
from floundercheck.domain.tuples import Tuples
from floundercheck.domain.types import (
    ANY,
    ATOM,
    ATOMIC,
    FLOAT,
    GROUND,
    INT,
    LIST,
    NONVAR,
    NUMBER,
    PARTIAL_LIST,
    STRING,
    VAR,
    Type,
)
from floundercheck.model.claim_names import ClaimNames
from floundercheck.model.type_text import type_definitions
from floundercheck.report.terminal import Line, can_show, note_json, with_progress
from floundercheck.syntax.places import Note
from floundercheck.syntax.wording import listed
from floundercheck.syntax.writer import write_atom
from floundercheck.verdict.summaries import Inference, Summary

MAX_TESTS = 40  # in a formula that has a line to itself
MAX_BRIEF_TESTS = 16  # in the one line of a predicate that never flounders
MAX_MODES = 6
MAX_ASSUMPTIONS = 3

_Choices: TypeAlias = tuple[tuple[Argument, ...], ...]  # a mode with alternatives for each argument

# Each completes "X is ...".
_IN_WORDS = {
    VAR: "a variable",
    NONVAR: "not a variable",
    PARTIAL_LIST: "an incomplete list: a variable, or a list that ends in one",
    LIST: "a list",
    GROUND: "ground",
    INT: "an integer",
    FLOAT: "a float",
    NUMBER: "a number",
    ATOM: "an atom",
    STRING: "a string",
    ATOMIC: "atomic",
}


def inference_json(inference: Inference) -> dict[str, object]:
    predicates = [
        {
            "name": summary.name,
            "arity": summary.arity,
            **({"module": summary.module} if inference.has_modules else {}),
            "args": summary.args,
            "p": summary.p,
            "sf": summary.sf,
            "f": summary.f,
            "safe": summary.safe,
            "exact": summary.exact,
            "assumptions": [note_json(note) for note in summary.assumptions],
        }
        for summary in _summaries(inference)
    ]
    return {"types": inference.type_definitions, "predicates": predicates}


def inference_lines(inference: Inference, views: Sequence[View], *, brief: bool) -> list[Line]:
    """Models are shown through each of the `views`, or whole if there are none.

    If `brief`, a predicate that never flounders takes one line.
    """
    page = _Page(inference, views)
    caveats = inference.program.caveats  # every summary has them, so they are said once
    paragraphs: list[list[Line]] = []
    module, one_liners = None, False
    for summary in _summaries(inference):
        if inference.has_modules and summary.module != module:
            module, one_liners = summary.module, False
            paragraphs.append([[(f"module {write_atom(module)}", "bold underline")]])
        one_line = brief and not summary.models.f
        if not (one_line and one_liners):
            paragraphs.append([])
        one_liners = one_line
        paragraphs[-1] += [page.in_brief(summary)] if one_line else page.in_full(summary)
        paragraphs[-1] += _reservations(summary, caveats)
    if paragraphs and caveats:
        paragraphs.append([["All of this rests on:"], *(_remark(f"{n.place}: {n.message}") for n in caveats)])
    if paragraphs and (legend := page.legend()):
        paragraphs.append(legend)
    return [line for paragraph in paragraphs for line in ([], *paragraph)][1:]


def _summaries(inference: Inference) -> Iterator[Summary]:
    return with_progress(inference, len(inference.predicates), "Inferring")


class _Page:
    """Writes formulas, and remembers what the legend has to explain."""

    def __init__(self, inference: Inference, views: Sequence[View]) -> None:
        self._inference = inference
        self._claim_names = ClaimNames(inference.program)
        self._views: Sequence[View | None] = views or [None]
        self._gutter = max((len(view.name) + 2 for view in views), default=0)
        self._ascii = not can_show("".join(UNICODE))
        self._in_formulas: dict[Type, None] = {}
        self._in_modes: dict[Type, None] = {}
        self._flounders = False
        self._abridged = False

    def in_full(self, summary: Summary) -> list[Line]:
        p, sf, f, _ = summary.models
        stages = {Stage.F: f, Stage.SF: sf, Stage.P: p} if f else {Stage.P: p}
        if f:
            self._flounders = True
            self._in_modes.update((arg.type, None) for mode in summary.safe_modes for arg in mode.args)
        heads = {stage: self._head(summary, stage) for stage in stages}
        width = max(map(len, heads.values()))
        lines: list[Line] = []
        for view in self._views:
            label = view.name if view else ""
            for stage, tuples in stages.items():
                formula = shorten(_through(view, tuples), _through(view, f) if stage is Stage.SF else None)
                text = self._write(abridge(formula, MAX_TESTS), summary, heads.get(Stage.F, ""))
                head = heads[stage].ljust(width)
                lines.append([(label.ljust(self._gutter), "dim"), (head, "bold"), f" = {text}"])
                label = ""
        return [*lines, [" " * self._gutter or "  ", _verdict(summary)]]

    def in_brief(self, summary: Summary) -> Line:
        line: Line = [(self._head(summary, Stage.P), "bold"), " ", _verdict(summary)]
        if not summary.models.p:
            return [*line, ", and never succeeds"]
        facts = [shorten(_through(view, summary.models.p)) for view in self._views]
        formula = abridge(conjoin(facts), MAX_BRIEF_TESTS)
        return [*line, f"; on success {self._write(formula, summary)}"] if leaves(formula) else line

    def legend(self) -> list[Line]:
        symbols = ASCII if self._ascii else UNICODE
        entries = []
        if self._flounders:
            entries += [
                ("p_f", "the arguments of p, as a call that flounders may leave them"),
                ("p_sf", "as any answer may leave them, floundered or not"),
                ("p", "as a success may leave them"),
            ]
        names = self._inference.type_names
        for type_, words in _IN_WORDS.items():
            if type_ in self._in_formulas:
                entries.append((symbols.member.format("X", names[type_]), f"X is {words}"))
        if self._abridged:
            entries.append((symbols.omitted, "more than is worth reading; --format json has it whole"))
        width = max((len(term) for term, _ in entries), default=0)
        lines = [f"{term.ljust(width)}  {meaning}" for term, meaning in entries]
        return [
            [(line, "dim")] for line in [*lines, *type_definitions(self._in_formulas | self._in_modes, names)]
        ]

    def _head(self, summary: Summary, stage: Stage) -> str:
        return self._claim_names.write(summary.predicate, stage, summary.args)

    def _write(self, formula: Formula, summary: Summary, part: str = "") -> str:
        for leaf in leaves(formula):
            if isinstance(leaf, Member):
                self._in_formulas[leaf.type] = None
            self._abridged |= isinstance(leaf, Omitted)
        return write_formula(formula, summary.args, summary.type_names, self._ascii, part)


def _through(view: View | None, tuples: Tuples) -> Tuples:
    if view is None:
        return tuples
    return tuples.seen_through(view.features if features else () for features in tuples.columns)


def _verdict(summary: Summary) -> tuple[str, str]:
    proviso = " (on the assumptions below)" if summary.assumptions else ""
    if not summary.models.f:
        return f"never flounders{proviso}", "yellow" if proviso else "green"
    modes = _merged(summary.safe_modes)
    if not modes:
        return "may flounder in every mode that has answers" if summary.args else "may flounder", "bold red"
    conditions = [_mode_in_words(mode, summary.args) for mode in modes[:MAX_MODES]]
    more = ", among other modes" if len(modes) > MAX_MODES else ""
    return f"never flounders if {', or '.join(conditions)}{more}{proviso}", "yellow"


def _merged(modes: Sequence[Mode]) -> list[_Choices]:
    """Makes one of the modes that differ in only one argument."""
    merged: list[_Choices] = [tuple((argument,) for argument in mode.args) for mode in modes]
    for position in range(len(merged[0]) if merged else 0):
        groups: dict[tuple[_Choices, _Choices], list[Argument]] = {}
        for mode in merged:
            groups.setdefault((mode[:position], mode[position + 1 :]), []).extend(mode[position])
        merged = [(*before, tuple(choices), *after) for (before, after), choices in groups.items()]
    return merged


def _mode_in_words(mode: _Choices, names: Sequence[str]) -> str:
    """Such as "A and B are ground and C is a list or an atom"."""
    alike: dict[tuple[Argument, ...], list[str]] = {}
    for name, choices in zip(names, mode, strict=True):
        if choices[0].type is not ANY:
            alike.setdefault(choices, []).append(name)
    return " and ".join(_claim(subjects, choices) for choices, subjects in alike.items())


def _claim(subjects: list[str], choices: Sequence[Argument]) -> str:
    words = " or ".join(_IN_WORDS.get(choice.type, f"in {choice.type_name}") for choice in choices)
    if len(subjects) == 1:
        return f"{subjects[0]} is {words}"
    plural = f"each {words}" if len(choices) > 1 else re.sub(r"\ban? (\w+)", r"\1s", words)
    return f"{listed(subjects)} are {plural}"


def _reservations(summary: Summary, caveats: Sequence[Note]) -> list[Line]:
    own = [note for note in summary.assumptions if note not in caveats]
    firsts: dict[str, Note] = {}
    for note in own:
        firsts.setdefault(note.message, note)
    remarks = [f"{note.place}: {note.message}" for note in list(firsts.values())[:MAX_ASSUMPTIONS]]
    if len(own) > len(remarks):
        remarks.append(f"and {len(own) - len(remarks)} more; --format json lists every assumption")
    if not summary.exact:
        remarks.append("not exact: a budget ran out, so the models are sound but may not be the least")
    return [_remark(remark) for remark in remarks]


def _remark(text: str) -> Line:
    return ["  ", (text, "cyan")]
