"""A program's normal form as SWI-Prolog text, for programs that SWI-Prolog would not load as they are."""

from collections.abc import Callable, Iterator
from functools import cache

from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core import conditions, goals
from floundercheck.program.core.closures import GRAMMAR_BODY
from floundercheck.program.core.conditions import Condition
from floundercheck.program.core.dialects import SWI
from floundercheck.program.core.goals import Goal
from floundercheck.program.core.predicates import SYSTEM, USER, Clause, Predicate
from floundercheck.program.library.library import Library
from floundercheck.program.program import Program
from floundercheck.syntax.terms import (
    NIL,
    Struct,
    Term,
    Var,
    conjunction,
    disjunction,
    has_functor,
    in_module,
    make_list,
    struct,
    substitute,
    variables,
)
from floundercheck.syntax.writer import write_term

UNTRANSLATED = "floundercheck_untranslated"  # thrown where SWI-Prolog has no faithful counterpart
LIBRARY = "floundercheck_library"
DRIVER = "floundercheck_replay"
MAX_ARITY = 8  # of a closure's goal

_COUNTERPARTS = {"clpz": "clpfd"}


def _if(test: Term, then: Term, otherwise: Term, arrow: str = "->") -> Term:
    return struct(";", struct(arrow, test, then), otherwise)


def _holds(test: Term) -> Term:
    return struct("\\+", struct("\\+", test))


_GIVE_UP = struct("throw", Struct(UNTRANSLATED))
# What stands for those helpers of our library that have no clauses.
_HELPERS: dict[str, Callable[[Term], Term]] = {
    "$one_outcome": lambda _: Struct("true"),
    "$arguments": lambda arguments: struct("=", arguments, Struct(NIL)),
    "$raise_roughly": lambda error: struct("throw", struct("error", error, Var())),
    "$unspecified": lambda _: _GIVE_UP,
}


class Translation:
    """A program as SWI-Prolog text. Call `query` before `text`, so that the text has what the goal needs."""

    def __init__(self, program: Program, *, with_main: bool = True) -> None:
        self._program = program
        self._directives = [each for each in program.directives if with_main or each.phase != "main"]
        self._predicates = list(program.predicates)
        self._known = set(self._predicates)

    def query(self, goal: Term, module: str) -> Term:
        named = [var for var in variables(goal) if var.name != "_"]
        return in_module(module, self._goal(compile_goal(self._program, goal, module, None, named), module))

    def text(self) -> str:
        startup = [in_module(each.module, self._body(each, each.module)) for each in self._directives]
        stand_ins = list(self._stand_ins())
        clauses = [clause for predicate in self._predicates for clause in self._definition(predicate)]
        directives = [*self._exports(), *startup]
        terms = [
            *self._imports(),
            *clauses,
            *stand_ins,
            *(struct(":-", directive) for directive in directives),
        ]
        return "".join(f"{write_term(term)} .\n" for term in terms)

    def _imports(self) -> Iterator[Term]:
        names = (name for name in self._program.loaded_libraries if not name.startswith("dialect/"))
        for name in dict.fromkeys(names):
            library = struct("library", Struct(_COUNTERPARTS.get(name, name)))
            yield struct(
                ":-", _if(struct("exists_source", library), struct("use_module", library), Struct("true"))
            )

    def _stand_ins(self) -> Iterator[Term]:
        """Clauses for the library predicates that SWI-Prolog lacks and a closure may name, such as `=/3`."""
        names = {name for clause in self._program.clauses for name in clause.names}
        for key in sorted((name, arity) for name in names for arity in range(1, MAX_ARITY + 1)):
            if _is_lacking(self._program.library.lookup(*key)) and self._program.resolve(USER, *key).builtin:
                head = Struct(key[0], tuple(Var() for _ in range(key[1])))
                yield struct(
                    ":-", head, self._goal(compile_goal(self._program, head, USER, None, head.args), USER)
                )

    def _exports(self) -> Iterator[Term]:
        """Directives that import each export into `user`, so that a closure finds it from any module."""
        for predicate in self._program.predicates:
            visible = self._program.resolve(USER, predicate.name, predicate.arity)
            if (
                predicate in self._program.exported
                and predicate.module != USER
                and not (visible.defined and visible.module == USER and not visible.builtin)
            ):
                indicator = self._indicator(predicate)
                exported = struct(
                    ",", struct("export", indicator), in_module(USER, struct("import", indicator))
                )
                yield struct("catch", exported, Var(), Struct("true"))

    def _indicator(self, predicate: Predicate) -> Term:
        return in_module(_home(predicate), struct("/", Struct(_name(predicate)), predicate.arity))

    def _definition(self, predicate: Predicate) -> Iterator[Term]:
        home, name = _home(predicate), _name(predicate)
        params = tuple(Var() for _ in range(predicate.arity))
        head = Struct(name, params)
        if predicate.meta_arguments:
            marks = [Struct(":" if n in predicate.meta_arguments else "?") for n in range(predicate.arity)]
            yield struct(":-", struct("meta_predicate", in_module(home, head.with_args(marks))))
        if predicate.opaque or predicate.uncertain or predicate.aggregated:
            yield in_module(home, struct(":-", head, _GIVE_UP))
            return
        if predicate.dynamic or not predicate.clauses:
            yield struct(":-", struct("dynamic", self._indicator(predicate)))
        elif predicate.tabled:
            yield struct(":-", struct("table", self._indicator(predicate)))
        if predicate.delays:
            yield in_module(home, struct(":-", head, _delaying(predicate, params, in_module(home, head))))
        for clause in predicate.clauses:
            args, body = clause.args, self._body(clause, home)
            if clause.matching:
                args, body = params, struct(",", _match(struct("v", *params), struct("v", *args)), body)
            yield in_module(home, struct(":-", Struct(name, args), body))

    def _body(self, clause: Clause, home: str) -> Term:
        return self._goal(self._program.body(clause), home)

    def _goal(self, goal: Goal, home: str) -> Term:
        """The goal, as it must be written in the module `home`."""
        match goal:
            case goals.Call():
                return self._call(goal, home)
            case goals.MetaCall(closure, extra, module):
                if has_functor(closure, GRAMMAR_BODY, 1):
                    return struct("call_dcg", in_module(module, closure.args[0]), *extra)
                return struct("call", in_module(module, closure), *extra)
            case goals.Unify(left, right):
                return struct("=", left, right)
            case goals.Cut():
                return Struct("!")
            case goals.And(parts):
                return conjunction([self._goal(part, home) for part in parts])
            case goals.Or(parts):
                return disjunction([self._goal(part, home) for part in parts])
            case goals.IfThenElse(test, then, otherwise, soft):
                test_, then_, otherwise_ = [self._goal(part, home) for part in (test, then, otherwise)]
                return _if(test_, then_, otherwise_, "*->" if soft else "->")
            case goals.Not(inner):
                return struct("\\+", self._goal(inner, home))
            case goals.Scope(inner):
                return struct("call", self._goal(inner, home))
            case goals.Wait(condition, inner):
                if (ready := ready_condition(condition)) is None:
                    return _if(
                        _holds(waiting_test(condition)), _GIVE_UP, struct("call", self._goal(inner, home))
                    )
                return struct("when", ready, self._goal(inner, home))
            case goals.Collect():
                return self._collect(goal, home)
            case goals.Catch(inner, catcher, recovery):
                return struct("catch", self._goal(inner, home), catcher, self._goal(recovery, home))

    def _call(self, call: goals.Call, home: str) -> Term:
        predicate = call.predicate
        if predicate.builtin and not self._is_translated(predicate):
            goal = Struct(predicate.name, call.args)
            if predicate.name in _HELPERS:
                return _HELPERS[predicate.name](*call.args)
            if has_functor(goal, "copy_term", 2) and not self._program.dialect.copies_goals:
                goal = Struct("copy_term_nat", call.args)
            if not self._program.resolve(call.module, predicate.name, predicate.arity).builtin:
                return in_module(SYSTEM, goal)
            return goal if call.module == home else in_module(call.module, goal)
        if predicate.defined and predicate not in self._known:
            self._known.add(predicate)
            self._predicates.append(predicate)
        goal = Struct(_name(predicate), call.args)
        if _home(predicate) == home == call.module:
            return goal
        return struct("@", in_module(_home(predicate), goal), Struct(call.module))

    def _is_translated(self, builtin: Predicate) -> bool:
        """Whether the text needs our definition of a built-in, which SWI-Prolog lacks or has otherwise."""
        is_foreign = builtin.name.startswith("$") or self._program.dialect.own_built_ins
        return (is_foreign and bool(builtin.clauses)) or _is_lacking(builtin)

    def _collect(self, collect: goals.Collect, home: str) -> Term:
        goal, template = self._goal(collect.goal, home), collect.template
        if not self._program.dialect.copies_goals:
            template = Var()
            goal = struct(",", goal, struct("copy_term_nat", collect.template, template))
        if collect.kind == "findall":
            tail = () if has_functor(collect.tail, NIL, 0) else (collect.tail,)
            return struct("findall", template, goal, collect.result, *tail)
        free = set(variables(collect.goal_term)) - set(variables(collect.template, *collect.hidden))
        bound = make_list([var for var in variables(goal) if var not in free])
        return struct(collect.kind, template, struct("^", bound, goal), collect.result)


@cache
def _swi_library() -> Library:
    library = Library(SWI.name)
    for name in ("clpfd", "dcg/basics", "dcg/high_order"):
        library.use(name)
    return library


def _is_lacking(builtin: Predicate | None) -> bool:
    """Whether our library defines it, for another Prolog or for a pack."""
    return bool(builtin and builtin.clauses and _swi_library().lookup(*builtin.key) is None)


def _home(predicate: Predicate) -> str:
    return LIBRARY if predicate.builtin else predicate.module


def _name(predicate: Predicate) -> str:
    return f"library {predicate.name}" if predicate.builtin else predicate.name


def _delaying(predicate: Predicate, params: tuple[Var, ...], call: Term) -> Term:
    """The body of a first clause that takes over the calls that must wait."""
    tests = [
        substitute(waiting_test(delay.condition), dict(zip(delay.params, params, strict=True)))
        for delay in predicate.delays
    ]
    retry = in_module(DRIVER, struct("retry", make_list(params), call))
    return conjunction([_holds(disjunction(tests)), Struct("!"), retry])


def _match(term: Term, pattern: Term) -> Term:
    return struct(",", struct("subsumes_term", pattern, term), struct("=", pattern, term))


def waiting_test(condition: Condition) -> Term:
    """A goal that succeeds while the condition holds."""
    match condition:
        case conditions.IsVar(term):
            return struct("var", term)
        case conditions.NonGround(term):
            return struct("\\+", struct("ground", term))
        case conditions.Undecided(left, right):
            return struct("\\+", struct("?=", left, right))
        case conditions.Matches(term, pattern):
            return _match(term, pattern)
        case conditions.AllOf(parts):
            return conjunction([waiting_test(part) for part in parts])
        case conditions.AnyOf(parts):
            return disjunction([waiting_test(part) for part in parts])
        case conditions.Opaque():
            return _GIVE_UP


def ready_condition(condition: Condition) -> Term | None:
    """The opposite condition, for `when/2`; None if that cannot express it."""
    match condition:
        case conditions.IsVar(term):
            return struct("nonvar", term)
        case conditions.NonGround(term):
            return struct("ground", term)
        case conditions.Undecided(left, right):
            return struct("?=", left, right)
        case conditions.AllOf(parts) | conditions.AnyOf(parts) if parts:
            opposites = [ready for part in parts if (ready := ready_condition(part)) is not None]
            join = disjunction if type(condition) is conditions.AllOf else conjunction
            return join(opposites) if len(opposites) == len(parts) else None
    return None
