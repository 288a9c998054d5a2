"""What `infer` finds out about each predicate."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from floundercheck import activity
from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.solver import Analysis, Models
from floundercheck.analysis.horn.formulas import Atom, Hazard, Relation
from floundercheck.analysis.proof.assumptions import predicate_assumptions, predicate_error_assumptions
from floundercheck.analysis.proof.doubts import open_delay
from floundercheck.analysis.proof.error_prover import ErrorProver
from floundercheck.analysis.proof.prover import Question
from floundercheck.analysis.proof.safe_modes import safe_calls, useful_modes
from floundercheck.analysis.proof.triggers import open_goal
from floundercheck.analysis.sites import Site
from floundercheck.analysis.summaries.raising import RaisingSummaries
from floundercheck.analysis.summaries.summary import TESTS_KINDS, TESTS_UNBOUND
from floundercheck.domain.domains import AUTO, POS, Domain
from floundercheck.domain.formula_text import write_formula
from floundercheck.domain.modes import Mode
from floundercheck.domain.shortening import shorten
from floundercheck.domain.tuples import Tuples
from floundercheck.domain.types import GROUND, Type
from floundercheck.graphs import breadth_first
from floundercheck.model.domain_files import read_domain
from floundercheck.model.type_text import name_types, type_definitions
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.naming import argument_names, find_predicates
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.verdict.inferred_modes import Args, InferredMode, inferred_modes

MAX_TRIED_GOALS = 250  # in all that a predicate calls, if its modes are to be tried with their call patterns


@dataclass(frozen=True)
class Inferred:
    """One predicate's models. The formulas are in the model language, and are made when first asked for."""

    predicate: Predicate
    args: tuple[str, ...]
    assumptions: list[Note]
    models: Models = field(repr=False)
    type_names: Mapping[Type, str] = field(repr=False)
    inference: "Inference" = field(repr=False)

    @property
    def name(self) -> str:
        return self.predicate.name

    @property
    def module(self) -> str:
        return self.predicate.module

    @property
    def arity(self) -> int:
        return len(self.args)

    @property
    def exact(self) -> bool:
        """False if a budget made the models coarser than the least ones."""
        return self.models.exact and self.errors.exact and (not self.models.f or self._safe_calls is not None)

    @property
    def p(self) -> str:
        """The successes."""
        return self._write(self.models.p)

    @property
    def sf(self) -> str:
        """The answers, floundered or not."""
        return self._write(self.models.sf)

    @property
    def f(self) -> str:
        """The floundered answers."""
        return self._write(self.models.f)

    @property
    def e(self) -> str:
        """The arguments at the moment when a call raises an instantiation error."""
        return self._write(self.errors.sf)

    @cached_property
    def errors(self) -> Models:
        """The models of its instantiation errors, in E(P). They are solved only when they are asked for."""
        return self.inference.analysis.models(self.inference.errors_of(self.predicate))

    @property
    def error_assumptions(self) -> list[Note]:
        return self.inference.error_assumptions[self.predicate]

    @cached_property
    def modes(self) -> list[InferredMode]:
        activity.working_on(self.predicate)
        is_proved = self.inference.mode_prover(self.predicate)
        return inferred_modes(self.models.f | self.errors.sf, self.models.sf, self.type_names, is_proved)

    @property
    def mode_texts(self) -> list[str]:
        return [mode.pldoc(self.name, self.args) for mode in self.modes]

    @cached_property
    @deep_recursion()
    def open_site(self) -> Note | None:
        """One of its own goals that may raise an error, if possible even when every argument is ground."""
        errors, every = self.inference.errors_of(self.predicate), self.errors.sf
        ground = every.where(every.space.all_of(every.test(at, GROUND) for at in range(self.arity)))
        match open_goal(self.inference.analysis, errors, ground or every):
            case Hazard(Site(span=Span() as span, message=message)):
                return Note(span.place, message)
            case Atom(callee, span=Span() as span):
                return Note(span.place, f"{callee.predicate} may raise an instantiation error")
        own = self.predicate.span
        return Note(own.place, "its recursion may raise an instantiation error") if own and every else None

    @cached_property
    @deep_recursion()
    def open_delay(self) -> Note | None:
        """A goal that may be left waiting, if possible even when every argument is ground."""
        analysis, f = self.inference.analysis, self.models.f
        ground = f.where(f.space.all_of(f.test(position, GROUND) for position in range(self.arity)))
        found = open_delay(analysis, analysis.horn.relation(self.predicate), ground)
        return found.chain[-1] if found and found.chain else None

    @property
    def safe(self) -> str:
        """The calls none of whose instances is in `f`."""
        if not self.models.f:
            return "true"
        return "false" if self._safe_calls is None else self._write(self._safe_calls)

    @cached_property
    def _safe_calls(self) -> Tuples | None:
        return safe_calls(self.models.f)

    @cached_property
    def safe_modes(self) -> list[Mode]:
        return [Mode(self.name, args) for args in useful_modes(self.models, self.type_names)]

    def _write(self, tuples: Tuples) -> str:
        if tuples not in self._texts:
            self._texts[tuples] = write_formula(shorten(tuples), self.args, self.type_names)
        return self._texts[tuples]

    @cached_property
    def _texts(self) -> dict[Tuples, str]:
        """A formula can be long, and `sf` is usually `p`."""
        return {}


class Inference:
    """The summaries of a program's predicates, or of those `wanted`. Only what they need is solved."""

    def __init__(
        self, program: Program, domains: Sequence[str] = (), wanted: Sequence[str | Predicate] = ()
    ) -> None:
        self.program = program
        domain = read_domain(domains)
        chosen = find_predicates(program.predicates, [each for each in wanted if isinstance(each, str)])
        chosen = [*chosen, *(each for each in wanted if isinstance(each, Predicate))] or program.predicates
        modules = list(dict.fromkeys(predicate.module for predicate in program.predicates))
        self.has_modules = len(modules) > 1
        modules += (predicate.module for predicate in chosen)
        self.predicates = sorted(chosen, key=lambda predicate: modules.index(predicate.module))
        horn = self._table = RaisingSummaries(program)
        self._relations = [horn.relation(predicate) for predicate in self.predicates]
        if AUTO in domains:
            from floundercheck.analysis.types.inference import inferred_layout

            # From the whole program, so that `check` infers the same types for a model of only a part.
            layout = inferred_layout(horn, [horn.relation(each) for each in program.predicates], domain)
        else:
            layout = Layout(domain)
        self.analysis = Analysis(horn, layout)
        arguments = dict.fromkeys(arg for relation in self._relations for arg in layout.columns(relation))
        self.features = list(dict.fromkeys(feature for arg in arguments for feature in arg))
        self.type_names = name_types(self.features, layout.names)

    @property
    def type_definitions(self) -> list[str]:
        """The `type` lines of the types that formulas may name, unless they are shipped."""
        return type_definitions(self.features, self.type_names)

    def __iter__(self) -> Iterator[Inferred]:
        assumptions = predicate_assumptions(self.analysis, self._table, self._relations)
        for predicate, relation in zip(self.predicates, self._relations, strict=True):
            activity.working_on(predicate)
            yield Inferred(
                predicate,
                argument_names(predicate),
                assumptions.get(relation, []),
                self.analysis.models(relation),
                self.type_names,
                self,
            )

    def errors_of(self, predicate: Predicate) -> Relation:
        return self._table.errors.relation(self._table.relation(predicate))

    @cached_property
    def error_assumptions(self) -> dict[Predicate, list[Note]]:
        found = predicate_error_assumptions(self.analysis, self._table, self._relations)
        return {
            predicate: found[each] for predicate, each in zip(self.predicates, self._relations, strict=True)
        }

    def mode_prover(self, predicate: Predicate) -> Callable[[Args], bool] | None:
        """A function that tries to prove one mode of the predicate, by its call pattern.

        None if the predicate tests no type, so that this would add nothing, or if it calls too much.
        """
        relation = self._table.relation(predicate)
        if not self._table.reach.effects(relation) & (TESTS_UNBOUND | TESTS_KINDS):
            return None
        sizes = (
            self._table.outline(each).goals for each in breadth_first([relation], lambda each: each.callees())
        )
        if any(total > MAX_TRIED_GOALS for total in accumulate(sizes)):
            return None

        def is_proved(args: Args) -> bool:
            question = Question.of_mode(Mode(predicate.name, args), predicate.module)
            may_flounder = self.analysis.models(relation).f
            return self._prover.raises_none(question) and (not may_flounder or self._prover.is_safe(question))

        return is_proved

    @cached_property
    def _prover(self) -> ErrorProver:
        """A prover with the domain `pos` alone, since the modes that it tries speak only of groundness."""
        return ErrorProver(self.program, Domain((POS,)), refine=False, written=self._table)
