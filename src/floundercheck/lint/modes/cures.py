"""The likely cure for a variable that is unbound, or a term of the wrong type: advice, never evidence."""

from collections.abc import Iterator
from itertools import permutations
from math import inf

from floundercheck.analysis.summaries.faults.candidates import Candidate
from floundercheck.analysis.summaries.faults.later import binder, following
from floundercheck.analysis.summaries.faults.records import Fault
from floundercheck.analysis.summaries.faults.survey import Survey
from floundercheck.analysis.summaries.occurrences import Occurrences, own_terms
from floundercheck.lint.findings import Edit, Fix
from floundercheck.program.core.goals import Call, Collect, Goal, MetaCall, Unify, subgoals
from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Var, occurrences, variables
from floundercheck.syntax.tokens import scan
from floundercheck.syntax.wording import clipped, similar

MAX_BINDINGS = 3
MAX_GOAL = 40  # characters of one that is quoted
MAX_SWAPPED_ARITY = 8


class Cures:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._program = survey.table.program

    def of(self, candidate: Candidate) -> str:
        """The end of a message: what to do, if anything shows that."""
        fault = candidate.chain[0]
        if not (fault.clause and fault.goal):
            return ""
        is_refused = bool(fault.use.wanted)
        if not is_refused and (meant := self._misspelt(fault, fault.clause)):
            return f"; did you mean {meant}?"
        if fault.use.name == "==/2" and type(fault.goal) is Call and fault.variable not in fault.goal.args:
            return ", so the test fails; write = to bind it"
        if fault.use.wanted in ("list", "open_list") and candidate.chain[-1].got.startswith('`"'):
            return "; for a list of codes, write it in backquotes"
        if fault.use.wanted == "list" and fault.use.kind == "futile" and fault.got == "a string":
            return "; string_codes/2 or string_chars/2 makes a list of it"
        if type(fault.goal) is Call and fault.goal.predicate.name == "." and not is_refused:
            advice = "; an access is made before the whole goal that it stands in, so use get_dict/3 there"
            return advice if self.later_binding(candidate) else ""
        cures, is_near = [], candidate.is_sure or len(candidate.chain) <= 2
        if is_near and (fault.use.raises or is_refused) and (swapped := self._swapped(fault, fault.clause)):
            cures.append(f"swap arguments {swapped[0]} and {swapped[1]}")
        if not is_refused and (later := self.later_binding(candidate)):
            is_far = not fault.span or fault.span.place.line != later.place.line
            goal = f"the goal on line {later.place.line}" if is_far else f"`{clipped(later.text, MAX_GOAL)}`"
            cures.append(f"move {goal} before this one")
        if cures or is_refused:
            return "".join(f"{'; ' if n == 0 else ', or '}{cure}" for n, cure in enumerate(cures))
        return "; nothing before it binds it" if not any(self.other_bindings(candidate)) else ""

    def fix(self, candidate: Candidate) -> Fix | None:
        """The quick fix for a misspelt variable: the name that is written just once becomes the other."""
        fault = candidate.chain[0]
        clause = fault.clause
        if fault.use.wanted or not (clause and clause.span and fault.goal and fault.variable):
            return None
        if not (meant := self._misspelt(fault, clause)):
            return None
        source, start, end = clause.span
        scanned = scan(source.text[start:end], 0, self._program.syntax(clause.module))
        tokens = [Span(source, start + first, start + last) for _, first, last in scanned]
        for old, new in permutations([fault.variable.name, meant]):
            if len(written := [each for each in tokens if each.text == old]) == 1:
                return Fix(f"Change {old} to {new}", (Edit(written[0].place, new),))
        return None

    def later_binding(self, candidate: Candidate) -> Span | None:
        """The goal that binds the variable afterwards, if there is one."""
        fault = candidate.chain[0]
        if fault.use.wanted or not (fault.clause and fault.goal and fault.variable):
            return None
        later = binder(self._program.body(fault.clause), fault.goal, fault.variable)
        return _span(later) if later and self._may_bind(later, fault.variable) else None

    def other_bindings(self, candidate: Candidate) -> Iterator[Span]:
        """The goals before the fault that bind the variable on another path, or only for a while."""
        fault = candidate.chain[0]
        if fault.use.wanted or not (fault.clause and fault.goal and fault.variable):
            return
        on_path = {gap.span for gap in candidate.history.gaps}
        body, count, after = self._program.body(fault.clause), 0, set[Goal]()
        for goal in subgoals(body):
            if goal is fault.goal or count == MAX_BINDINGS:
                return
            is_binding = goal not in after and fault.variable in variables(*own_terms(goal))
            if (
                is_binding
                and (span := _span(goal))
                and span not in on_path
                and self._may_bind(goal, fault.variable)
            ):
                after.update(each for later in following(body, goal) for each in subgoals(later))
                count += 1
                yield span

    def _may_bind(self, goal: Goal, variable: Var) -> bool:
        if type(goal) is not Call or not goal.span:
            return type(goal) is not Collect or variable in variables(goal.result)
        term = Struct(goal.predicate.name, goal.args)
        return not goal.predicate.has_trait("observer") and self._survey.is_faultless(
            term, goal.module, goal.span, [variable]
        )

    def _swapped(self, fault: Fault, clause: Clause) -> tuple[int, int] | None:
        """Two arguments, counted from 1, such that nothing is wrong with the call once they change places."""
        goal = fault.goal
        if (
            type(goal) is not Call
            or not goal.span
            or goal.span != fault.span
            or len(goal.args) > MAX_SWAPPED_ARITY
        ):
            return None
        if goal.predicate.has_trait("printing") and fault.variable is None:  # a text would just be lost
            return None
        known = Occurrences(clause.args, self._program.body(clause))
        unbound = [*known.new.get(goal, ()), *filter(None, [fault.variable] * (not fault.use.wanted))]
        is_literal = bool(fault.use.wanted) and fault.variable is None
        wrong = [n for n, arg in enumerate(goal.args) if arg is fault.variable or is_literal]
        found, sorts = set(), [(fault.variable, fault.known)] if fault.variable and fault.known else []
        for one, other in ((one, other) for one in wrong for other in range(len(goal.args)) if other != one):
            args = list(goal.args)
            args[one], args[other] = args[other], args[one]
            if self._survey.is_faultless(
                Struct(goal.predicate.name, tuple(args)), goal.module, goal.span, unbound, *sorts
            ):
                found.add((min(one, other) + 1, max(one, other) + 1))
        return found.pop() if len(found) == 1 else None

    def _misspelt(self, fault: Fault, clause: Clause) -> str | None:
        """The name that was likely meant, if it or the variable occurs just once in the clause.

        Only a name that occurs before the goal can have a value there.
        """
        if not (fault.variable and fault.goal) or fault.variable.name.startswith("_"):
            return None
        counts = {variable.name: count for variable, count in occurrences(*clause.args, clause.body).items()}
        name = fault.variable.name
        others = [other for other in counts if other != name and not other.startswith("_")]
        lonely = [other for other in others if counts[other] == 1]
        found = similar(name, lonely, most=len(counts))
        if counts.get(name) == 1:
            found += similar(name, others, most=len(counts)) + (lonely if len(lonely) == 1 else [])
        known = Occurrences(clause.args, self._program.body(clause))
        too_late = {var.name for var, first in known.first.items() if first >= known.end.get(fault.goal, inf)}
        return next((other for other in found if other not in too_late), None)


def _span(goal: Goal) -> Span | None:
    return goal.span if isinstance(goal, Call | MetaCall | Unify | Collect) else None
