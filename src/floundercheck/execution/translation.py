"""A program's normal form as SWI-Prolog text, for programs that SWI-Prolog would not load as they are."""

import re
from collections.abc import Iterator, Sequence

from floundercheck.program import conditions, goals
from floundercheck.program.bodies import compile_goal
from floundercheck.program.closures import GRAMMAR_BODY, conjunction
from floundercheck.program.conditions import Condition
from floundercheck.program.goals import Goal
from floundercheck.program.predicates import SYSTEM, USER, Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, make_list, substitute, variables
from floundercheck.syntax.writer import write_term

UNTRANSLATED = "floundercheck_untranslated"  # thrown where SWI-Prolog has no faithful counterpart
LIBRARY = "floundercheck_library"

_IMPORTED = re.compile(r"use_module\(\s*library\((?!dialect)([a-z][\w/]*)\)")


def _term(name: str, *args: Term) -> Struct:
    return Struct(name, args)


def _within(module: str, term: Term) -> Struct:
    return _term(":", Struct(module), term)


def _disjunction(terms: Sequence[Term]) -> Term:
    result = terms[-1] if terms else Struct("fail")
    for term in reversed(terms[:-1]):
        result = _term(";", term, result)
    return result


def _if(test: Term, then: Term, otherwise: Term, arrow: str = "->") -> Term:
    return _term(";", _term(arrow, test, then), otherwise)


def _holds(test: Term) -> Term:
    return _term("\\+", _term("\\+", test))


_GIVE_UP = _term("throw", Struct(UNTRANSLATED))


class Translation:
    """Translate the goal first: the text then holds the library predicates that it needs, too."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._predicates = list(program.predicates)
        self._known = set(self._predicates)

    def query(self, goal: Term, module: str) -> Term:
        named = [var for var in variables(goal) if var.name != "_"]
        return _within(module, self._goal(compile_goal(self._program, goal, module, None, named), module))

    def text(self) -> str:
        program = self._program
        startup = [_within(each.module, self._body(each, each.module)) for each in program.directives]
        clauses = [clause for predicate in self._predicates for clause in self._definition(predicate)]
        directives = [*self._exports(), *startup]
        terms = [*self._imports(), *clauses, *(_term(":-", directive) for directive in directives)]
        return "".join(f"{write_term(term)} .\n" for term in terms)

    def _imports(self) -> Iterator[Term]:
        names = (name for source in self._program.sources for name in _IMPORTED.findall(source.text))
        for name in dict.fromkeys(names):
            library = _term("library", Struct(name))
            yield _term(
                ":-", _if(_term("exists_source", library), _term("use_module", library), Struct("true"))
            )

    def _exports(self) -> Iterator[Term]:
        """Closures are looked up by name when they are called, and every module sees what `user` does."""
        for predicate in self._program.predicates:
            visible = self._program.resolve(USER, predicate.name, predicate.arity)
            if (
                predicate in self._program.exported
                and predicate.module != USER
                and not (visible.defined and visible.module == USER and not visible.builtin)
            ):
                indicator = self._indicator(predicate)
                exported = _term(",", _term("export", indicator), _within(USER, _term("import", indicator)))
                yield _term("catch", exported, Var(), Struct("true"))

    def _indicator(self, predicate: Predicate) -> Term:
        return _within(_home(predicate), _term("/", Struct(_name(predicate)), predicate.arity))

    def _definition(self, predicate: Predicate) -> Iterator[Term]:
        home, name = _home(predicate), _name(predicate)
        params = tuple(Var() for _ in range(predicate.arity))
        head = Struct(name, params)
        if predicate.meta_arguments:
            marks = [Struct(":" if n in predicate.meta_arguments else "?") for n in range(predicate.arity)]
            yield _term(":-", _term("meta_predicate", _within(home, head.with_args(marks))))
        if predicate.opaque or predicate.uncertain or predicate.aggregated:
            yield _within(home, _term(":-", head, _GIVE_UP))
            return
        if predicate.dynamic or not predicate.clauses:
            yield _term(":-", _term("dynamic", self._indicator(predicate)))
        elif predicate.tabled:
            yield _term(":-", _term("table", self._indicator(predicate)))
        if predicate.delays:
            yield _within(home, _term(":-", head, _delaying(predicate, params, _within(home, head))))
        for clause in predicate.clauses:
            args, body = clause.args, self._body(clause, home)
            if clause.matching:
                args, body = params, _term(",", _match(_term("v", *params), _term("v", *args)), body)
            yield _within(home, _term(":-", Struct(name, args), body))

    def _body(self, clause: Clause, home: str) -> Term:
        return self._goal(self._program.body(clause), home)

    def _goal(self, goal: Goal, home: str) -> Term:
        """The goal, as it must be written in the module `home`."""
        match goal:
            case goals.Call():
                return self._call(goal, home)
            case goals.MetaCall(closure, extra, module):
                if has_functor(closure, GRAMMAR_BODY, 1):
                    return _term("call_dcg", _within(module, closure.args[0]), *extra)
                return _term("call", _within(module, closure), *extra)
            case goals.Unify(left, right):
                return _term("=", left, right)
            case goals.Cut():
                return Struct("!")
            case goals.And(parts):
                return conjunction([self._goal(part, home) for part in parts])
            case goals.Or(parts):
                return _disjunction([self._goal(part, home) for part in parts])
            case goals.IfThenElse(test, then, otherwise, soft):
                test_, then_, otherwise_ = [self._goal(part, home) for part in (test, then, otherwise)]
                return _if(test_, then_, otherwise_, "*->" if soft else "->")
            case goals.Not(inner):
                return _term("\\+", self._goal(inner, home))
            case goals.Scope(inner):
                return _term("call", self._goal(inner, home))
            case goals.Wait(condition, inner):
                if (ready := _ready(condition)) is None:
                    return _if(_holds(_test(condition)), _GIVE_UP, _term("call", self._goal(inner, home)))
                return _term("when", ready, self._goal(inner, home))
            case goals.Collect():
                return self._collect(goal, home)
            case goals.Catch(inner, catcher, recovery):
                return _term("catch", self._goal(inner, home), catcher, self._goal(recovery, home))

    def _call(self, call: goals.Call, home: str) -> Term:
        predicate = call.predicate
        if predicate.builtin and not self._is_translated(predicate):
            goal = Struct(predicate.name, call.args)
            if has_functor(goal, "copy_term", 2) and not self._program.dialect.copies_goals:
                goal = Struct("copy_term_nat", call.args)
            if not self._program.resolve(call.module, predicate.name, predicate.arity).builtin:
                return _within(SYSTEM, goal)
            return goal if call.module == home else _within(call.module, goal)
        if predicate.defined and predicate not in self._known:
            self._known.add(predicate)
            self._predicates.append(predicate)
        goal = Struct(_name(predicate), call.args)
        if _home(predicate) == home == call.module:
            return goal
        return _term("@", _within(_home(predicate), goal), Struct(call.module))

    def _is_translated(self, builtin: Predicate) -> bool:
        """SWI-Prolog lacks our library's helpers, and gives some of these dialects' names other meanings."""
        is_foreign = builtin.name.startswith("$") or self._program.dialect.name in ("nu", "eclipse")
        return is_foreign and bool(builtin.clauses)

    def _collect(self, collect: goals.Collect, home: str) -> Term:
        goal, template = self._goal(collect.goal, home), collect.template
        if not self._program.dialect.copies_goals:
            template = Var()
            goal = _term(",", goal, _term("copy_term_nat", collect.template, template))
        if collect.kind == "findall":
            tail = () if has_functor(collect.tail, NIL, 0) else (collect.tail,)
            return _term("findall", template, goal, collect.result, *tail)
        free = set(variables(collect.goal_term)) - set(variables(collect.template, *collect.hidden))
        bound = make_list([var for var in variables(goal) if var not in free])
        return _term(collect.kind, template, _term("^", bound, goal), collect.result)


def _home(predicate: Predicate) -> str:
    return LIBRARY if predicate.builtin else predicate.module


def _name(predicate: Predicate) -> str:
    return f"library {predicate.name}" if predicate.builtin else predicate.name


def _delaying(predicate: Predicate, params: tuple[Var, ...], call: Term) -> Term:
    """The body of a first clause that takes over the calls that must wait."""
    tests = [
        substitute(_test(delay.condition), dict(zip(delay.params, params, strict=True)))
        for delay in predicate.delays
    ]
    retry = _within("floundercheck_replay", _term("retry", make_list(params), call))
    return conjunction([_holds(_disjunction(tests)), Struct("!"), retry])


def _match(term: Term, pattern: Term) -> Term:
    return _term(",", _term("subsumes_term", pattern, term), _term("=", pattern, term))


def _test(condition: Condition) -> Term:
    """A goal that succeeds while the condition holds."""
    match condition:
        case conditions.IsVar(term):
            return _term("var", term)
        case conditions.NonGround(term):
            return _term("\\+", _term("ground", term))
        case conditions.Undecided(left, right):
            return _term("\\+", _term("?=", left, right))
        case conditions.Matches(term, pattern):
            return _match(term, pattern)
        case conditions.AllOf(parts):
            return conjunction([_test(part) for part in parts])
        case conditions.AnyOf(parts):
            return _disjunction([_test(part) for part in parts])
        case conditions.Opaque():
            return _GIVE_UP


def _ready(condition: Condition) -> Term | None:
    """The opposite condition, for `when/2`; None if that cannot express it."""
    match condition:
        case conditions.IsVar(term):
            return _term("nonvar", term)
        case conditions.NonGround(term):
            return _term("ground", term)
        case conditions.Undecided(left, right):
            return _term("?=", left, right)
        case conditions.AllOf(parts) | conditions.AnyOf(parts) if parts:
            opposites = [ready for part in parts if (ready := _ready(part)) is not None]
            join = _disjunction if type(condition) is conditions.AllOf else conjunction
            return join(opposites) if len(opposites) == len(parts) else None
    return None
