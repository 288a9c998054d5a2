"""ECLiPSe's `suspend/3`, which makes a goal wait for the next event on any variable of some terms.

Unlike `freeze/2` it always waits, so on terms that have no variable left it waits for ever.
"""

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.conditions import AllOf, Condition, IsVar, NonGround, Opaque
from floundercheck.program.core.goals import And, Call, Goal, IfThenElse, Wait
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor, make_list, split_list, variables

# Binding a variable to a value is each of these events. The last two also happen in other ways.
_EVENTS = ("inst", "bound", "constrained")


def compile_suspend(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """`suspend(Goal, Priority, Terms -> Event)`, or a list of such triggers. None for other events."""
    goal, priority, written = term.args
    triggers, rest = split_list(written)
    triggers += [] if has_functor(rest, NIL, 0) else [rest]
    events = [(each.args[0], _event(each.args[1])) for each in triggers if has_functor(each, "->", 2)]
    watched = variables(*(terms for terms, event in events if event))
    if not any(event for _, event in events):
        return None
    is_exact = [event for _, event in events] == ["inst"] * len(triggers)
    woken = compiler.goal(goal, site)

    def waiting(*conditions: Condition) -> Goal:
        unknown = () if is_exact else (Opaque(site.shown),)
        return Wait(AllOf((*conditions, *unknown)), woken, site.shown, False, site.module, site.span)

    def test(name: str, *subjects: Term) -> Goal:
        return And(
            tuple(Call(compiler.library[name, 1], (each,), site.module, site.span) for each in subjects)
        )

    # The variables of a bound term are not known here, but one of them is bound before it is ground.
    whole = make_list(watched)
    cases = [
        (test("var", *watched), waiting(*map(IsVar, watched))),
        (test("ground", whole), waiting()),
    ]
    otherwise = waiting(NonGround(whole))
    if is_exact:
        otherwise = Call(
            compiler.library["$suspend_on_parts", 3], (goal, priority, whole), site.module, site.span
        )
    for condition, then in reversed(cases):
        otherwise = IfThenElse(condition, then, otherwise, False, site.span, term.name)
    return otherwise


def _event(term: Term) -> str | None:
    """The name of an event that a binding causes, such as `inst` or `suspend:inst`; None for any other."""
    if has_functor(term, ":", 2) and has_functor(term.args[0], "suspend", 0):
        term = term.args[1]
    return next((name for name in _EVENTS if has_functor(term, name, 0)), None)
