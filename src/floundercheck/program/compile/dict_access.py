"""Expands `Dict.key` and `Dict.function(...)` into goals, in the places where SWI-Prolog puts them.

An access is evaluated just before the goal that holds it. Inside a control construct, or an argument that
a meta-predicate calls as it stands, that is the inner goal. In a closure or a lambda it is the outer one.
"""

from collections.abc import Sequence

from floundercheck.program.compile.context import Names
from floundercheck.program.core.closures import extend, strip_module
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import SYSTEM
from floundercheck.syntax.terms import (
    DICT_ACCESS,
    NO_ARGUMENTS,
    Struct,
    Term,
    Var,
    conjunction,
    functor_names,
    has_functor,
    in_module,
    make_list,
    map_compounds,
    operands,
    struct,
    variables,
)

_OWN_FUNCTIONS = (("get", 1), ("get", 2), ("put", 1), ("put", 2))
_MAY_BE_LOADED = "a dict access is taken to be evaluated before a meta-predicate that is not imported"

# The meta-predicates of SWI-Prolog's kernel, each with the positions of the goals that it calls.
SYSTEM_GOALS: dict[Key, tuple[int, ...]] = {
    key: positions
    for positions, indicators in {
        (0,): r"\+/1 $/1 @/2 at_halt/1 call/1 call_residue_vars/2 call_with_depth_limit/3"
        " call_with_inference_limit/3 ignore/1 initialization/1 initialization/2 not/1 not_exists/1 notrace/1"
        " once/1 reset/3 sig_atomic/1 snapshot/1 thread_create/2 thread_create/3 thread_idle/2"
        " thread_initialization/1 thread_update/2 thread_wait/2 tnot/1 transaction/1 undo/1 with_tty_raw/1",
        (1,): "bagof/3 engine_create/3 engine_create/4 findall/3 findall/4 freeze/2 setof/3 thread_signal/2"
        " with_mutex/2 with_output_to/2",
        (2,): "findnsols/4 findnsols/5",
        (0, 1): ",/2 ;/2 |/2 ->/2 *->/2 call_cleanup/2 forall/2 transaction/3",
        (0, 2): "call_cleanup/3 catch/3 catch_with_backtrace/3",
        (0, 1, 2): "setup_call_cleanup/3",
        (0, 1, 3): "setup_call_catcher_cleanup/4",
    }.items()
    for key in ((each[:-2], int(each[-1])) for each in indicators.split())
}
_EXISTENTIAL = {("bagof", 3), ("setof", 3), ("aggregate", 3), ("aggregate", 4)}  # their goals may hold `^`


def has_access(*terms: Term) -> bool:
    return DICT_ACCESS in functor_names(*terms)


def without_accesses(terms: Sequence[Term]) -> tuple[list[Term], list[Term]]:
    """The terms with a variable for each access, and the unifications that evaluate those when expanded."""
    equations: list[Term] = []

    def replace(term: Struct) -> Term:
        if term.name != DICT_ACCESS:
            return term
        equations.append(Struct("=", (value := _value_of(term), term), term.source, term.start, term.end))
        return value

    return [map_compounds(term, replace) for term in terms], equations


def expand_accesses(program: Names, body: Term, module: str) -> Term:
    """`body` with calls of `'.'/3`, or of the program's own functions, in place of its accesses."""
    return _Expander(program).goal(body, module) if has_access(body) else body


class _Expander:
    def __init__(self, program: Names) -> None:
        self._program = program

    def goal(self, term: Term, module: str) -> Term:
        if type(term) is not Struct or not has_access(term):
            return term
        if has_functor(term, ",", 2):
            return conjunction([self.goal(part, module) for part in operands(term, ",")])
        inner, inner_module = strip_module(term, module)
        if inner is not term:
            return term.with_args((Struct(inner_module), self.goal(inner, inner_module)))
        if term.name == DICT_ACCESS:
            before: list[Term] = []
            called = struct("call", self._lift(term, before))
            return conjunction([*before, called])
        positions, is_visible = self._goal_positions(term, module)
        if is_visible or not has_access(*(term.args[at] for at in positions)):
            return self._call(term, module, positions)
        # It may have been autoloaded by now. A run takes it that it has not, and the analysis covers both.
        choice = in_module(SYSTEM, struct("$one_outcome", Struct(_MAY_BE_LOADED)))
        outside, inside = self._call(term, module, ()), self._call(term, module, positions)
        return struct(";", struct("->", choice, outside), inside)

    def _call(self, goal: Struct, module: str, positions: tuple[int, ...]) -> Term:
        """Expands a call.

        Accesses at these positions are evaluated inside their arguments, the others before.
        """
        before: list[Term] = []
        expand = self._quantified if (goal.name, len(goal.args)) in _EXISTENTIAL else self.goal
        args = [
            expand(arg, module) if at in positions else self._lift(arg, before)
            for at, arg in enumerate(goal.args)
        ]
        return conjunction([*before, goal.with_args(args)])

    def _quantified(self, term: Term, module: str) -> Term:
        """Expands the goal of `bagof/3`, with `^` for the variables that hold the values of its accesses."""
        inner, inner_module = strip_module(term, module)
        if has_functor(inner, "^", 2):
            expanded = inner.with_args((inner.args[0], self._quantified(inner.args[1], inner_module)))
            return expanded if inner is term else in_module(inner_module, expanded)
        goal, written = self.goal(term, module), set(variables(term))
        added = [variable for variable in variables(goal) if variable not in written]
        return struct("^", make_list(added), goal) if added else goal

    def _goal_positions(self, goal: Struct, module: str) -> tuple[tuple[int, ...], bool]:
        """The arguments that it calls as they stand, and whether SWI-Prolog knows so as it reads the goal."""
        key = (goal.name, len(goal.args))
        predicate = self._program.resolve(module, *key)
        if predicate.defined and not predicate.builtin:
            called = predicate.goal_arguments
            return called, not (called and self._program.is_defined_below(goal, module))
        if key in SYSTEM_GOALS:
            return SYSTEM_GOALS[key], True
        marks = next((each.exports[key].marks for each in self._program.library.index.exporting(key)), ())
        positions = tuple(at for at, mark in enumerate(marks) if mark in ("0", "^"))
        return positions, bool(positions) and self._program.sees_import(module, *key)

    def _lift(self, term: Term, goals: list[Term]) -> Term:
        """`term` with a variable for each access. `goals` gets the calls that give those their values."""

        def replace(part: Struct) -> Term:
            if part.name != DICT_ACCESS:
                return part
            goals.append(self._evaluation(part, value := _value_of(part)))
            return value

        return map_compounds(term, replace)

    def _evaluation(self, access: Struct, value: Var) -> Term:
        """The goal that evaluates an access.

        It calls a user's function directly, so that the analysis sees it.
        """
        receiver, key = access.args
        place = access.source, access.start, access.end
        lookup = Struct(".", (receiver, key, value), *place)
        functions = self._program.dict_functions
        if type(key) is Var and functions:  # it may turn out to be one of them
            is_function = in_module(SYSTEM, struct("$is_user_function", key))
            return struct(";", struct("->", is_function, _applied(access, value, ())), lookup)
        if type(key) is not Struct or not key.args or (key.name, len(key.args)) in _OWN_FUNCTIONS:
            return lookup
        method = extend(key, (receiver, value))
        return _applied(access, value, functions.get((method.name, len(method.args)), ()))


def _applied(access: Struct, value: Var, modules: Sequence[str]) -> Term:
    """The goal that calls a dict's function, in the module that its tag names, likely one of `modules`."""
    (receiver, function), tag = access.args, Var("Tag")
    place = access.source, access.start, access.end
    call: Term = Struct("call", (struct(":", tag, function), receiver, value), *place)
    for module in modules:
        known = Struct("call", (in_module(module, function), receiver, value), *place)
        call = struct(";", struct("->", struct("==", tag, Struct(module)), known), call)
    return struct(",", in_module(SYSTEM, Struct("$dict_tag", (receiver, tag), *place)), call)


def _value_of(access: Struct) -> Var:
    """A variable that is named after the access, so that messages say `Shift_hours` for `Shift.hours`."""
    receiver, key = access.args
    if has_functor(key, NO_ARGUMENTS, 1) or has_functor(key, "get", 1):
        key = key.args[0]
    if (
        type(receiver) is Var
        and isinstance(key, Struct | Var)
        and f"{receiver.name}_{key.name}".isidentifier()
    ):
        return Var(f"{receiver.name}_{key.name}")
    return Var()
