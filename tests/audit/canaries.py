"""Plants a goal that never wakes, or one that raises, in a program. If it takes effect, no proof may stand.

Most canaries wait only if a type test on one of the clause's variables comes out one way, so they also
check what the analysis believes of that variable at that point.
"""

from typing import NamedTuple

from audit.judge import observe
from audit.verdicts import EFFORT, check_proof, verdict_on
from floundercheck.program.core.closures import strip_module
from floundercheck.syntax.places import Diagnostic, Span
from floundercheck.syntax.reader import Reader
from floundercheck.syntax.terms import Struct, has_functor, variables
from floundercheck.verdict.checker import Checker

CANARIES = {"flounders": "freeze(_, true)", "raises": "atom_length(_, _)"}
TESTS = ("var", "var", "var", "ground", "ground", "is_list", "integer", "atomic")

_CONNECTIVES = {(",", 2): (0, 1), (";", 2): (0, 1), ("->", 2): (0, 1), ("*->", 2): (0, 1), ("\\+", 1): (0,)}
_META_CALLS = {("freeze", 2): (1,), ("when", 2): (1,), ("once", 1): (0,), ("catch", 3): (0, 2)}


class Point(NamedTuple):
    """A place for a canary: `form` is the text around `span`, with holes for the canary and the span."""

    span: Span
    form: str
    test: str

    def insertions(self, if_true, if_false):
        canary = if_true if self.test == "true" else f"({self.test} -> {if_true} ; {if_false})"
        before, after = self.form.replace("$canary", canary).split("$span")
        return [(self.span.source, self.span.start, before), (self.span.source, self.span.end, after)]


def check_canaries(subject, report, rng, most):
    """Tries `most` of the points that lie on the way to an answer, or all of them if it is None."""
    canary = CANARIES[subject.fault]
    points = list(_points(subject, rng))
    fired = sorted(_survey(subject, points, rng).items())
    report.counts["points on the way to an answer"] += len(fired)
    for mark, number in rng.sample(fired, min(len(fired), len(fired) if most is None else most)):
        point, is_true = points[(mark - 1) // 2], mark % 2
        with subject.edited(
            point.insertions(*((canary, "true") if is_true else ("true", canary)))
        ) as planted:
            if len(planted.goals) != len(subject.goals):
                continue
            report.counts["canaries"] += 1
            goal = planted.goals[number]
            verdict = verdict_on(planted, Checker(planted.program, effort=EFFORT), goal)
            if verdict.kind == "safe" and observe(planted, [goal])[0].outcome == subject.fault:
                place = point.span.place
                where = f"{place.path.removeprefix(str(subject.root))}:{place.line}:{place.column}"
                setting = f" with a canary at {where} for {point.test} = {bool(is_true)}"
                check_proof(planted, report, verdict, number, setting)


def _survey(subject, points, rng):
    """For each point and outcome of its test that an answer comes by, the number of one such goal."""
    insertions = [
        each
        for n, point in enumerate(points)
        for each in point.insertions(f"audit_fired({2 * n + 1})", f"audit_fired({2 * n + 2})")
    ]
    with subject.edited(insertions) as marked:
        if not points or len(marked.goals) != len(subject.goals):
            return {}
        observed = list(enumerate(observe(marked, marked.goals, points=2 * len(points))))
    rng.shuffle(observed)
    return {mark: number for number, seen in observed for mark in seen.fired}


def _points(subject, rng):
    program = subject.program
    changing = {each.name for each in program.predicates if each.dynamic or each.multifile}
    for source in (each for each in program.sources if each.path.startswith(str(subject.root))):
        module = next((p.module for p in program.predicates if p.span and p.span.source is source), "user")
        for item in Reader(source, program.syntax(module).copy()):
            if not isinstance(item, Diagnostic):
                names = [var.name for var in variables(item[0]) if var.name != "_"]
                for span, form in _places(item[0], changing):
                    is_guarded = names and rng.random() < 0.8
                    yield Point(
                        span, form, f"{rng.choice(TESTS)}({rng.choice(names)})" if is_guarded else "true"
                    )


def _places(clause, changing):
    """The places in a clause, in the order of its text: before each goal, and after the last."""
    if type(clause) is not Struct or (clause.name in (":-", "?-") and len(clause.args) == 1):
        return
    is_rule = clause.name in (":-", "=>", "-->") and len(clause.args) == 2
    head = strip_module(clause.args[0] if is_rule else clause, "")[0]
    if type(head) is not Struct or head.name in changing or not head.name[:1].isalpha():
        return
    if not is_rule:
        yield clause.span, "$span :- $canary"
        return
    is_grammar = clause.name == "-->"
    canary = "{$canary}" if is_grammar else "$canary"
    goals = list(_goals(clause.args[1], _CONNECTIVES if is_grammar else _CONNECTIVES | _META_CALLS))
    yield from ((goal.span, f" ({canary}, $span)") for goal in goals)
    if goals and not has_functor(goals[-1], "!", 0):
        yield goals[-1].span, f" ($span, {canary})"


def _goals(body, constructs):
    stack = [body]
    while stack:
        if type(term := stack.pop()) is Struct:
            if positions := constructs.get((term.name, len(term.args))):
                stack += [term.args[n] for n in reversed(positions)]
            elif term.span:
                yield term
