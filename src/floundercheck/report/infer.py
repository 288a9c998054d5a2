"""The results of `infer`, as text and as JSON."""

from collections.abc import Callable, Iterator, Sequence

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.analysis.proof.assumptions import reworded
from floundercheck.domain.domains import LISTS, POS
from floundercheck.domain.formula import (
    FALSE,
    TRUE,
    Formula,
    Member,
    Omitted,
    Or,
    Part,
    abridge,
    conjoin,
    join,
    leaves,
    size,
)
from floundercheck.domain.formula_text import ASCII, UNICODE, write_formula
from floundercheck.domain.modes import Mode
from floundercheck.domain.shortening import shorten
from floundercheck.domain.states import Features
from floundercheck.domain.tuples import Columns, Tuples
from floundercheck.domain.types import (
    ANY,
    GROUND,
    LIST,
    NONVAR,
    PARTIAL_LIST,
    VAR,
    Type,
)
from floundercheck.model.claim_names import ClaimNames
from floundercheck.model.mode_words import IN_WORDS, merged_modes, mode_in_words
from floundercheck.model.type_text import type_definitions
from floundercheck.model.vacuity import for_outputs
from floundercheck.report.progress import with_progress
from floundercheck.report.terminal import Line, can_show, note_json
from floundercheck.syntax.places import Note
from floundercheck.syntax.writer import write_atom
from floundercheck.verdict.checker import in_full
from floundercheck.verdict.inference import Inference, Inferred
from floundercheck.verdict.inferred_modes import InferredMode

MAX_TESTS = 40  # in one formula
MAX_MODES = 6
MAX_ASSUMPTIONS = 3

_GIVEN = {GROUND: "ground", LIST: "list", NONVAR: "nonvar", ANY: "any"}
_MODE_LEGEND = (
    ("mode", "calls that neither raise an instantiation error nor flounder"),
    ("++X", "X is ground at the call; +X is bound, or is in the type after it; --X is unbound"),
    ("-X", "any term, which the call leaves ground, or in the type after it; ?X may stay unbound"),
)


def inference_json(inference: Inference, *, brief: bool = False) -> dict[str, object]:
    predicates = [
        {
            "name": summary.name,
            "arity": summary.arity,
            **({"module": summary.module} if inference.has_modules else {}),
            "args": summary.args,
            **({} if brief else {"p": summary.p, "sf": summary.sf, "f": summary.f, "e": summary.e}),
            "safe": summary.safe,
            "exact": summary.exact,
            "assumptions": [note_json(note) for note in summary.assumptions],
            "modes": [_mode_json(mode, summary) for mode in summary.modes],
            "error_assumptions": [note_json(note) for note in summary.error_assumptions],
        }
        for summary in _summaries(inference)
    ]
    return {"types": inference.type_definitions, "predicates": predicates}


def _mode_json(mode: InferredMode, summary: Inferred) -> dict[str, object]:
    return {
        "mode": str(in_full(Mode(summary.name, mode.args))),
        "pldoc": mode.pldoc(summary.name, summary.args),
        "gives": [_GIVEN[type_] for type_ in mode.gives],
    }


def pldoc_text(inference: Inference) -> str:
    """A structured comment for each predicate. One with no mode gets a plain comment, which PlDoc skips."""
    paragraphs, module = [], None
    for summary in _summaries(inference):
        if inference.has_modules and summary.module != module:
            paragraphs.append(f"% In the module {write_atom(module := summary.module)}:")
        lines = [f"%!  {text}." for text in summary.mode_texts[:MAX_MODES]]
        remarks = [f"%   {remark}" for remark in _assumed(summary, ())]
        lines += ["%", *remarks] if lines and remarks else []
        name = f"{write_atom(summary.name)}/{summary.arity}"
        paragraphs.append("\n".join(lines) or f"% No mode of {name} is proved.")
    return "".join(f"{paragraph}\n\n" for paragraph in paragraphs).removesuffix("\n")


def inference_lines(inference: Inference, *, whole: bool, brief: bool) -> list[Line]:
    """The safe calls and then, unless `brief`, the models: `whole`, or else only what is worth reading."""
    page, summaries = _Page(inference, whole), list(_summaries(inference))
    if not summaries:
        return []
    # Those that every summary has are said once.
    caveats = [n for n in inference.program.caveats if all(n in each.assumptions for each in summaries)]
    safe_calls = [
        [page.safe_calls(each), *page.modes(each), *_reservations(each, caveats)] for each in summaries
    ]
    paragraphs = [_section("" if brief else "Safe calls", inference, summaries, safe_calls)]
    if not (whole or brief) and any(each.models.f and not each.safe_modes for each in summaries):
        paragraphs[0].append([("With --domain auto, more calls may be proved safe.", "dim")])
    if caveats:
        paragraphs.append([["All of this rests on:"], *(_remark(f"{n.place}: {n.message}") for n in caveats)])
    if not brief and any(models := list(map(page.models, summaries))):
        paragraphs.append(_section("What the answers look like", inference, summaries, models))
    paragraphs.append(page.legend(with_modes=not brief))
    return [line for paragraph in paragraphs if paragraph for line in ([], *paragraph)][1:]


def _section(
    title: str, inference: Inference, summaries: list[Inferred], parts: list[list[Line]]
) -> list[Line]:
    """What `parts` says of each predicate, module by module."""
    lines: list[Line] = [[(title, "bold underline")]] if title else []
    module = None
    for summary, part in zip(summaries, parts, strict=True):
        if part and inference.has_modules and summary.module != module:
            module = summary.module
            lines.append([(f"module {write_atom(module)}", "underline")])
        lines += part
    return lines


def _summaries(inference: Inference) -> Iterator[Inferred]:
    return with_progress(inference, len(inference.predicates), "Inferring")


class _Page:
    """Writes formulas, and remembers what the legend has to explain."""

    def __init__(self, inference: Inference, whole: bool) -> None:
        self._inference = inference
        self._whole = whole
        self._claim_names = ClaimNames(inference.program)
        self._ascii = not can_show("".join(UNICODE))
        self._in_formulas: dict[Type, None] = {}
        self._in_modes: dict[Type, None] = {}
        self._flounders = self._has_modes = False
        self._abridged = False

    def safe_calls(self, summary: Inferred) -> Line:
        if summary.models.f:
            self._in_modes.update((arg.type, None) for mode in summary.safe_modes for arg in mode.args)
        return [(self._head(summary, Stage.P), "bold"), " ", _verdict(summary)]

    def modes(self, summary: Inferred) -> list[Line]:
        """The lines on a predicate's modes.

        If it has none, they name the goal that may raise an error. They do so only if some call is safe from
        floundering, and the domain has `ground`.
        """
        if not summary.modes:
            is_safe = summary.safe_modes or not summary.models.f
            site = (
                summary.open_site
                if is_safe and GROUND in self._inference.analysis.layout.domain.features
                else None
            )
            cause = f": {site.place}: {site.message}" if site else ""
            return (
                [["  ", ("no mode is proved free of instantiation errors", "yellow"), cause]] if site else []
            )
        shown = summary.modes[:MAX_MODES]
        self._in_modes.update((arg.type, None) for mode in shown for arg in mode.args)
        self._has_modes |= bool(summary.args)
        return [["  mode ", (text, "green")] for text in summary.mode_texts[:MAX_MODES]]

    def models(self, summary: Inferred) -> list[Line]:
        p, sf, f, _ = summary.models
        views = [p.columns] if self._whole else _views(p or sf)
        if f:
            self._flounders = True
            formulas = {
                Stage.F: _formula(f, views),
                Stage.SF: _formula(sf, views, f),
                Stage.P: _formula(p, views),
            }
        else:
            formulas = {Stage.P: _formula(p, views)}
            if formulas[Stage.P] == TRUE and not self._whole:
                return []
        heads = {stage: self._head(summary, stage) for stage in formulas}
        width = max(map(len, heads.values()))
        return [
            [
                (heads[stage].ljust(width), "bold"),
                f" = {self._write(formula, summary, heads.get(Stage.F, ''))}",
            ]
            for stage, formula in formulas.items()
        ]

    def legend(self, *, with_modes: bool) -> list[Line]:
        symbols = ASCII if self._ascii else UNICODE
        entries = [*_MODE_LEGEND] if self._has_modes and with_modes else []
        if self._flounders:
            entries += [
                ("p_f", "the arguments of p, as a call that flounders may leave them"),
                ("p_sf", "as any answer may leave them, floundered or not"),
                ("p", "as a success may leave them"),
            ]
        names = self._inference.type_names
        for type_, words in IN_WORDS.items():
            if type_ in self._in_formulas:
                entries.append((symbols.member.format("X", names[type_]), f"X is {words}"))
        if self._abridged:
            entries.append((symbols.omitted, "more than is worth reading; --format json has it whole"))
        width = max((len(term) for term, _ in entries), default=0)
        lines = [f"{term.ljust(width)}  {meaning}" for term, meaning in entries]
        return [
            [(line, "dim")] for line in [*lines, *type_definitions(self._in_formulas | self._in_modes, names)]
        ]

    def _head(self, summary: Inferred, stage: Stage) -> str:
        return self._claim_names.write(summary.predicate, stage, summary.args)

    def _write(self, formula: Formula, summary: Inferred, part: str) -> str:
        formula = abridge(formula, MAX_TESTS)
        for leaf in leaves(formula):
            if isinstance(leaf, Member):
                self._in_formulas[leaf.type] = None
            self._abridged |= isinstance(leaf, Omitted)
        return write_formula(formula, summary.args, summary.type_names, self._ascii, part)


def _views(answers: Tuples) -> list[Columns]:
    """The types through which to show each argument. Those of lists are noise unless it can be a list."""

    def is_within(position: int, *types: Type) -> bool:
        tests = answers.space.any_of(answers.test(position, type_, surely=True) for type_ in types)
        return not answers.where(~tests)

    def can_be_list(position: int) -> bool:
        return bool(answers.where(answers.test(position, LIST)))

    def view(types: Callable[[int], Features]) -> Columns:
        return tuple(types(position) if has else () for position, has in enumerate(answers.columns))

    positions = range(len(answers.columns))
    if not any(is_within(each, LIST, PARTIAL_LIST) and not is_within(each, VAR) for each in positions):
        return [view(lambda _: (VAR, GROUND))]
    # Two short formulas read better than their product.
    return [view(lambda each: LISTS.features if can_be_list(each) else (VAR,)), view(lambda _: POS.features)]


def _formula(tuples: Tuples, views: list[Columns], part: Tuples | None = None) -> Formula:
    """What holds of the tuples in each of the views. It refers to `part`, a subset, if that is shorter."""
    if len(views) == 1:
        return shorten(tuples.seen_through(views[0]), part.seen_through(views[0]) if part else None)
    if not tuples:
        return FALSE
    whole = conjoin([shorten(tuples.seen_through(view)) for view in views])
    if part is None:
        return whole
    rest = tuples.where(~part.bdd)
    either = join(Or, [Part(part.bdd), _formula(rest, views)])
    return min(whole, either, key=size)


def _verdict(summary: Inferred) -> tuple[str, str]:
    proviso = " (on the assumptions below)" if summary.assumptions else ""
    if not summary.models.f:
        words = "never flounders" if summary.models.p else "never flounders, and never succeeds"
        return words + proviso, "yellow" if proviso else "green"
    modes = merged_modes(summary.safe_modes)
    if not modes:
        return "may flounder in every mode that has answers" if summary.args else "may flounder", "bold red"
    conditions = [mode_in_words(mode, summary.args) for mode in modes[:MAX_MODES]]
    more = ", among other modes" if len(modes) > MAX_MODES else ""
    return f"never flounders if {', or '.join(conditions)}{more}{proviso}", "yellow"


def _assumed(summary: Inferred, caveats: Sequence[Note]) -> list[str]:
    """The predicate's assumptions. If some code is assumed neither to wait nor to raise, that is one line."""
    for_errors = dict.fromkeys(summary.error_assumptions if summary.modes else ())
    own = []
    for note, alike in zip(summary.assumptions, reworded(summary.assumptions), strict=True):
        is_both = for_errors.pop(alike, False) is None and alike != note
        if note not in caveats:
            own.append(Note(note.place, note.message + ", and likewise for instantiation errors" * is_both))
    own += [note for note in for_errors if note not in caveats]
    firsts: dict[str, Note] = {}
    for note in own:
        firsts.setdefault(note.message, note)
    remarks = [f"{note.place}: {note.message}" for note in list(firsts.values())[:MAX_ASSUMPTIONS]]
    if len(own) > len(remarks):
        remarks.append(f"and {len(own) - len(remarks)} more; --format json lists every assumption")
    return remarks


def _reservations(summary: Inferred, caveats: Sequence[Note]) -> list[Line]:
    remarks = _assumed(summary, caveats)
    if summary.models.f and not summary.safe_modes and (cause := summary.open_delay):
        remarks.insert(0, f"{cause.place}: {cause.message}")
    elif summary.models.f and (why := for_outputs(summary.predicate, summary.safe_modes)):
        remarks.insert(0, why)
    if not summary.exact:
        remarks.append("not exact: a budget ran out, so the models are sound but may not be the least")
    return [_remark(remark) for remark in remarks]


def _remark(text: str) -> Line:
    return ["  ", (text, "cyan")]
