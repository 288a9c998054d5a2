"""The results of `infer`, as text and as JSON."""

import re
from collections.abc import Iterator, Sequence

from floundercheck.domain.domains import View
from floundercheck.domain.formula import And, Formula, Member, Omitted, abridge, join, leaves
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
from floundercheck.report.terminal import Line, can_show, note_json, with_progress
from floundercheck.syntax.writer import write_atom
from floundercheck.verdict.summaries import Inference, Summary

MAX_TESTS = 40  # in a formula that has a line to itself
MAX_BRIEF_TESTS = 20  # in the one line of a predicate that never flounders
MAX_MODES = 6
MAX_ASSUMPTIONS = 3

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
    lines: list[Line] = []
    apart = False
    for summary in _summaries(inference):
        in_full = bool(summary.models.f) or not brief
        if lines and (in_full or apart):
            lines.append([])
        lines += page.in_full(summary) if in_full else [page.in_brief(summary)]
        lines += _reservations(summary)
        apart = in_full
    legend = page.legend()
    return [*lines, [], *legend] if legend else lines


def _summaries(inference: Inference) -> Iterator[Summary]:
    return with_progress(inference, len(inference.predicates), "Inferring")


class _Page:
    """Writes formulas, and remembers what the legend has to explain."""

    def __init__(self, inference: Inference, views: Sequence[View]) -> None:
        self._inference = inference
        self._views: Sequence[View | None] = views or [None]
        self._gutter = max((len(view.name) + 2 for view in views), default=0)
        self._ascii = not can_show("".join(UNICODE))
        self._types: dict[Type, None] = {}
        self._suffixes: set[str] = set()
        self._abridged = False

    def in_full(self, summary: Summary) -> list[Line]:
        models = summary.models
        stages = {"_f": models.f, "_sf": models.sf, "": models.p} if models.f else {"": models.p}
        self._suffixes.update(stages)
        heads = {suffix: self._head(summary, suffix) for suffix in stages}
        width = max(map(len, heads.values()))
        lines: list[Line] = []
        for view in self._views:
            label = view.name if view else ""
            for suffix, tuples in stages.items():
                part = _through(view, models.f) if suffix == "_sf" else None
                formula = abridge(shorten(_through(view, tuples), part), MAX_TESTS)
                text = self._write(formula, summary, heads.get("_f", ""))
                lines.append(
                    [(label.ljust(self._gutter), "dim"), (heads[suffix].ljust(width), "bold"), f" = {text}"]
                )
                label = ""
        return [*lines, [" " * self._gutter or "  ", _verdict(summary)]]

    def in_brief(self, summary: Summary) -> Line:
        line: Line = [(self._head(summary), "bold"), " ", _verdict(summary)]
        if not summary.models.p:
            return [*line, ", and never succeeds"]
        limit = MAX_BRIEF_TESTS // len(self._views)
        facts = [abridge(shorten(_through(view, summary.models.p)), limit) for view in self._views]
        formula = abridge(join(And, facts), MAX_BRIEF_TESTS)
        return [*line, f"; on success {self._write(formula, summary)}"] if leaves(formula) else line

    def legend(self) -> list[Line]:
        symbols = ASCII if self._ascii else UNICODE
        entries = []
        if "_f" in self._suffixes:
            entries += [
                ("p_f", "holds of every floundered answer of p, and of its instances"),
                ("p_sf", "likewise of every answer, floundered or not"),
                ("p", "likewise of every success, with delays ignored"),
            ]
        names = self._inference.type_names
        for type_, words in _IN_WORDS.items():
            if type_ in self._types:
                entries.append((symbols.member.format("X", names[type_]), f"X is {words}"))
        if self._abridged:
            entries.append((symbols.omitted, "more than is worth reading; --format json has it whole"))
        width = max((len(term) for term, _ in entries), default=0)
        lines = [f"{term.ljust(width)}  {meaning}" for term, meaning in entries]
        return [[(line, "dim")] for line in [*lines, *self._inference.type_definitions]]

    def _head(self, summary: Summary, suffix: str = "") -> str:
        module = f"{write_atom(summary.module)}:" if self._inference.has_modules else ""
        args = f"({', '.join(summary.args)})" if summary.args else ""
        return module + write_atom(summary.name + suffix) + args

    def _write(self, formula: Formula, summary: Summary, part: str = "") -> str:
        for leaf in leaves(formula):
            if isinstance(leaf, Member):
                self._types[leaf.type] = None
            self._abridged |= isinstance(leaf, Omitted)
        return write_formula(formula, summary.args, summary.type_names, self._ascii, part)


def _through(view: View | None, tuples: Tuples) -> Tuples:
    return tuples.converted((view.features,) * len(tuples.signature)) if view else tuples


def _verdict(summary: Summary) -> tuple[str, str]:
    if not summary.models.f:
        return "never flounders", "green"
    modes = summary.safe_modes
    if not modes:
        return "may flounder, and no mode is proved safe" if summary.args else "may flounder", "bold red"
    conditions = [_mode_in_words(mode, summary.args) for mode in modes[:MAX_MODES]]
    more = f", and in {len(modes) - MAX_MODES} more modes" if len(modes) > MAX_MODES else ""
    return f"never flounders if {', or '.join(conditions)}{more}", "yellow"


def _mode_in_words(mode: Mode, names: Sequence[str]) -> str:
    """Such as "A and B are ground and C is a list"."""
    alike: dict[Argument, list[str]] = {}
    for name, argument in zip(names, mode.args, strict=True):
        if argument.type is not ANY:
            alike.setdefault(argument, []).append(name)
    return " and ".join(_claim(subjects, argument) for argument, subjects in alike.items())


def _claim(subjects: list[str], argument: Argument) -> str:
    words = _IN_WORDS.get(argument.type, f"in {argument.type_name}")
    if len(subjects) == 1:
        return f"{subjects[0]} is {words}"
    plural = re.sub(r"\ban? (\w+)", r"\1s", words)
    return f"{', '.join(subjects[:-1])} and {subjects[-1]} are {plural}"


def _reservations(summary: Summary) -> list[Line]:
    lines: list[Line] = [
        ["  ", ("assumption:", "cyan"), f" {note.place}: {note.message}"]
        for note in summary.assumptions[:MAX_ASSUMPTIONS]
    ]
    if (more := len(summary.assumptions) - MAX_ASSUMPTIONS) > 0:
        lines.append([f"  and {more} more; --format json lists them all"])
    if not summary.exact:
        lines.append(
            [
                "  ",
                ("not exact:", "cyan"),
                " a budget ran out, so this is true but may not be the most that is",
            ]
        )
    return lines
